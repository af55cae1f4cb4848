//! The pinned evcxr Jupyter kernel.

use std::path::PathBuf;

use super::step::Step;
use super::{Home, Result, Toolchain, files, messages};

const VERSION: &str = "0.22.0";

/// Large crates that no cell waits for. Type inference, which every `let` needs, stays optimised.
const UNOPTIMISED: &[&str] = &[
    "evcxr",
    "evcxr_jupyter",
    "gimli",
    "notify",
    "ra_ap_ide",
    "ra_ap_ide_assists",
    "ra_ap_ide_completion",
    "ra_ap_ide_diagnostics",
    "ra_ap_ide_ssr",
    "ra_ap_load-cargo",
    "ra_ap_proc_macro_api",
    "ra_ap_project_model",
    "ra_ap_test_fixture",
    "ra_ap_test_utils",
    "tokio",
    "tracing-subscriber",
    "zeromq",
];

pub fn program(home: &Home) -> PathBuf {
    root(home).join("bin/evcxr_jupyter")
}

fn root(home: &Home) -> PathBuf {
    home.join(format!("evcxr-{VERSION}"))
}

pub fn install(home: &Home, toolchain: &Toolchain) -> Result<()> {
    let _lock = home.lock("evcxr")?;
    if program(home).exists() {
        return Ok(());
    }
    let step = Step::start(home, "evcxr", &messages::installing_evcxr(VERSION));
    // Kept until the install succeeds, so that an interrupted one resumes.
    let target = root(home).join("target");
    let mut cargo = toolchain.cargo();
    cargo
        .args(["install", "evcxr_jupyter", "--locked", "--force"])
        .args(["--version", VERSION])
        .args(["--config", "profile.release.opt-level=2"]);
    for name in UNOPTIMISED {
        cargo.arg(format!(
            "--config=profile.release.package.{name}.opt-level=0"
        ));
    }
    cargo.arg("--root").arg(root(home));
    step.run(
        cargo
            .arg("--target-dir")
            .arg(&target)
            .current_dir(home.path()),
    )?;
    files::remove_folder(&target)?;
    step.finish();
    Ok(())
}
