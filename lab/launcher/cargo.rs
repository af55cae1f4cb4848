//! A build by cargo, of a copy of its sources, which reports each crate to the progress.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::progress::Progress;
use super::step::Step;
use super::{Result, Toolchain};

/// One work folder and one target folder serve every checkout, so each dependency is built once.
pub struct Workspace<'a> {
    rust: &'a Toolchain,
    folder: PathBuf,
    target: PathBuf,
    niceness: i32,
}

impl<'a> Workspace<'a> {
    pub fn new(rust: &'a Toolchain, folder: PathBuf, target: PathBuf) -> Self {
        Self {
            rust,
            folder,
            target,
            niceness: 0,
        }
    }

    /// With a lower priority, as the `nice` command gives.
    pub fn nicer_by(self, niceness: i32) -> Self {
        Self { niceness, ..self }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn cargo(&self) -> Command {
        let mut cargo = self.rust.command("cargo");
        cargo
            .env("CARGO_TARGET_DIR", &self.target)
            .env("CARGO_BUILD_BUILD_DIR", &self.target)
            // rust-analyzer's crates read it, and would be built again whenever it changes.
            .env_remove("CI")
            .current_dir(&self.folder);
        #[cfg(unix)]
        {
            unsafe extern "C" {
                safe fn nice(increment: i32) -> i32;
            }
            let niceness = self.niceness;
            let lower = move || {
                nice(niceness);
                Ok(())
            };
            // Safety: `nice` only makes system calls, which is allowed before an exec.
            unsafe { std::os::unix::process::CommandExt::pre_exec(&mut cargo, lower) };
        }
        cargo
    }

    /// Downloads what is missing, and tells `progress` what there is to build.
    pub fn plan(&self, step: &Step, options: &[&str], progress: &Progress) -> Result<()> {
        let mut tree = self.cargo();
        tree.args(["tree", "--edges=normal,build", "--prefix=none"]);
        let listed = step.run(tree.args(options))?;
        progress.expect(
            step.name(),
            listed.lines().filter_map(|line| line.split(' ').next()),
        );
        Ok(())
    }

    /// Returns cargo's messages, as JSON lines.
    pub fn build(&self, step: &Step, arguments: &[&str], progress: &Progress) -> Result<String> {
        let mut cargo = self.cargo();
        cargo.args([
            "rustc",
            "--release",
            "--message-format=json-render-diagnostics",
        ]);
        step.watch(cargo.args(arguments), |line| {
            if let Some(rest) = line.trim_start().strip_prefix("Compiling ") {
                progress.begin(step.name(), rest.split(' ').next().unwrap_or(rest));
            } else if let Some(name) = built_crate(line) {
                progress.end(step.name(), name, line.contains(r#""fresh":true"#));
            }
        })
    }
}

/// The package that a message reports as built. Its id ends in `#name@version`.
fn built_crate(message: &str) -> Option<&str> {
    let rest = message.strip_prefix(r#"{"reason":"compiler-artifact","package_id":""#)?;
    let name = rest
        .split_once('"')?
        .0
        .rsplit_once('#')?
        .1
        .split_once('@')?
        .0;
    (!message.contains(r#""kind":["custom-build"]"#)).then_some(name)
}
