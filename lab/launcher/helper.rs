//! Builds the helper crate as one shared library, which every cell then links.

use std::path::Path;
use std::{fs, thread};

use super::cargo::Workspace;
use super::files::{self, At, Files};
use super::kernel::Kernel;
use super::progress::Progress;
use super::step::Step;
use super::{Home, Result, Toolchain, messages};

/// The add-on with polars' expressions. Its file in the home folder says that it is wanted.
pub const POLARS_ADD_ON: &str = "add-ons/polars";

/// Half of the usual threshold. It shortens the build and slows no fit. At 90, linfa's fits slow down.
const LESS_INLINING: &str = "-Cllvm-args=-inline-threshold=125";

/// What the library is built from, and nothing else.
pub fn source(root: &Path) -> Result<Files> {
    let mut source = files::read(root, &["Cargo.toml", "Cargo.lock", "src", "lab/cell"])?;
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

/// Cargo's options for the add-ons that are wanted.
pub fn features(home: &Home) -> &'static [&'static str] {
    if home.join(POLARS_ADD_ON).exists() {
        &["--features=lazy"]
    } else {
        &[]
    }
}

/// Puts the library, its dependencies and its outline in `kernel`, where later builds leave them be.
pub fn build(home: &Home, rust: &Toolchain, kernel: &Kernel, progress: &Progress) -> Result<()> {
    let workspace = Workspace::new(rust, home.join("workspace"), home.join("target"));
    let step = Step::start(home, "cotejo", &messages::building_helper());
    files::mirror(workspace.folder(), &kernel.sources.helper)?;
    // Every version is built to one file name, so cargo must not take an earlier one for fresh.
    let crate_root = workspace.folder().join("src/lib.rs");
    files::write(&crate_root, fs::read(&crate_root).at(&crate_root)?)?;
    workspace.plan(&step, features(home), progress)?;

    let report = workspace.target().join("report.json");
    // For this crate alone, so that the dependencies stay those of a plain release build.
    let speed_up = if report.exists() {
        let cache = workspace.target().join("incremental");
        format!("-Cincremental={}", cache.display())
    } else {
        // Most users build only once. Each further unit repeats some work, and so does that cache.
        let cores = thread::available_parallelism().map_or(1, usize::from);
        format!("-Ccodegen-units={}", cores.min(16))
    };
    let arguments = [features(home), &["--lib", "--", &speed_up, LESS_INLINING]].concat();
    files::write(&report, workspace.build(&step, &arguments, progress)?)?;
    let mut describe = workspace.cargo();
    describe.args([
        "metadata",
        "--format-version=1",
        "--filter-platform",
        rust.host(),
    ]);
    let metadata = workspace.target().join("metadata.json");
    files::write(&metadata, step.run(describe.args(features(home)))?)?;

    for unfinished in ["lib", "outline"] {
        files::remove_folder(&kernel.folder.join(unfinished))?;
    }
    let library = workspace.folder().join("lab/cell/library.rs");
    let mut assemble = kernel.setup_step(rust, "assemble")?;
    step.run(assemble.args([&report, &metadata, &library, &kernel.folder]))?;
    step.finish();
    Ok(())
}
