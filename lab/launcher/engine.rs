//! Builds the kernel's engine, which holds evcxr.

use std::fs;
use std::path::Path;

use super::cargo::Workspace;
use super::files::{self, At, Files};
use super::progress::Progress;
use super::step::Step;
use super::{Home, Result, Toolchain, messages};

const PROGRAM: &str = "cotejo-engine";

pub fn source(root: &Path) -> Result<Files> {
    let folder = root.join("lab/engine");
    let mut source = Files::new();
    for name in files::list(&folder)? {
        let copy = match name.to_str() {
            Some("manifest.toml") => "package/Cargo.toml".into(),
            Some("manifest.lock") => "package/Cargo.lock".into(),
            _ if name.starts_with("package") => continue,
            _ => name.clone(),
        };
        source.insert(copy, fs::read(folder.join(&name)).at(&folder.join(name))?);
    }
    Ok(source)
}

/// Its copy of `source`, ready for cargo. Hold the lock `engine` while using it.
pub fn workspace<'a>(home: &Home, rust: &'a Toolchain, source: &Files) -> Result<Workspace<'a>> {
    let folder = home.join("engine");
    files::mirror(&folder.join("source"), source)?;
    Ok(Workspace::new(
        rust,
        folder.join("source/package"),
        folder.join("target"),
    ))
}

pub fn build(
    home: &Home,
    rust: &Toolchain,
    source: &Files,
    kernel: &Path,
    progress: &Progress,
) -> Result<()> {
    let _lock = home.lock("engine")?;
    let step = Step::start(home, "engine", &messages::building_engine());
    // This is under half the helper's work. With that share of the cores the two end together, and
    // this one fills the helper's single-core stretches.
    let workspace = workspace(home, rust, source)?.nicer_by(4);
    workspace.plan(&step, &["--locked"], progress)?;
    let arguments = ["--locked", "--example", PROGRAM, "--", "-Cstrip=symbols"];
    workspace.build(&step, &arguments, progress)?;
    // A copy, because some linkers write the next version over this one.
    let built = workspace.target().join("release/examples").join(PROGRAM);
    fs::copy(&built, kernel.join(PROGRAM)).at(&built)?;
    step.finish();
    Ok(())
}
