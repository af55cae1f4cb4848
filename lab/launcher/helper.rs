//! Builds the helper crate as one shared library, which every cell then links.
//!
//! One work folder and one target folder serve every checkout, so polars is built once.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::files::{self, At, Files};
use super::step::Step;
use super::{Home, Result, Toolchain, messages, outline};

/// What the library is built from, and nothing else.
pub fn source(root: &Path) -> Result<Files> {
    let mut source = files::read(root, &["Cargo.toml", "Cargo.lock", "src"])?;
    source.retain(|path, _| !path.starts_with("src/bin"));
    if let Some(manifest) = source.get_mut(Path::new("Cargo.toml")) {
        *manifest = library_only(&String::from_utf8_lossy(manifest)).into();
    }
    Ok(source)
}

/// The manifest without the targets and workspace members whose files are not copied.
fn library_only(manifest: &str) -> String {
    let mut kept = String::from("[workspace]\n");
    let mut is_wanted = true;
    for line in manifest.lines() {
        if line.starts_with('[') {
            is_wanted = !line.starts_with("[[") && line.trim_end() != "[workspace]";
        }
        if is_wanted && !line.starts_with("default-run") {
            kept.extend([line, "\n"]);
        }
    }
    kept
}

/// The helper's shared library within a kernel's folder.
pub fn library(kernel: &Path) -> PathBuf {
    kernel.join(format!("lib/{DLL_PREFIX}cotejo{DLL_SUFFIX}"))
}

/// Puts the library, its dependencies and its outline in `kernel`, where later builds leave them be.
pub fn build(home: &Home, toolchain: &Toolchain, source: &Files, kernel: &Path) -> Result<()> {
    let (workspace, target) = (home.join("workspace"), home.join("target"));
    let has_built = home.join("target/built-with");
    let is_first = fs::read_to_string(&has_built).ok().as_ref() != Some(&toolchain.version);
    let step = Step::start(home, "cotejo", &messages::building_helper(is_first));
    files::mirror(&workspace, source)?;
    // Every version is built to one file name, so cargo must not take an earlier one for fresh.
    let crate_root = workspace.join("src/lib.rs");
    files::write(&crate_root, fs::read(&crate_root).at(&crate_root)?)?;
    let cargo = |arguments: &[&str]| {
        let mut cargo = toolchain.cargo();
        cargo
            .env("CARGO_TARGET_DIR", &target)
            .current_dir(&workspace);
        step.run(cargo.args(arguments))
    };
    let host = toolchain.host();
    let graph = cargo(&["metadata", "--format-version=1", "--filter-platform", host])?;
    let graph = serde_json::from_slice(&graph)
        .map_err(Into::into)
        .at(&workspace)?;
    let report = cargo(&[
        "rustc",
        "--release",
        "--lib",
        "--crate-type=dylib",
        "--message-format=json-render-diagnostics",
        "--",
        "-Cprefer-dynamic",
        // For this crate alone, so that the dependencies stay those of a plain release build.
        &format!("-Cincremental={}", target.join("incremental").display()),
    ])?;
    keep_artifacts(&report, kernel)?;
    outline::write(&graph, &kernel.join("outline"))?;
    files::write(&has_built, &toolchain.version)?;
    step.finish();
    Ok(())
}

fn keep_artifacts(report: &[u8], kernel: &Path) -> Result<()> {
    for line in report.split(|&byte| byte == b'\n') {
        let message: Value = serde_json::from_slice(line).unwrap_or_default();
        if message["target"]["kind"][0] == "custom-build" {
            continue;
        }
        let names = message["filenames"].as_array().into_iter().flatten();
        for built in names.filter_map(Value::as_str).map(Path::new) {
            let kept = kernel
                .join("lib")
                .join(built.file_name().unwrap_or_default());
            if kept == library(kernel) {
                // A copy, because some linkers write the next version over this one.
                files::write(&kept, fs::read(built).at(built)?)?;
            } else {
                files::link(built, &kept)?;
            }
        }
    }
    Ok(())
}
