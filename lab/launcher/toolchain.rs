//! The Rust toolchain. A cell can only link a library that the very same compiler built.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use super::step::answer;
use super::{Home, Result, messages};

pub struct Toolchain {
    /// Everything that `rustc -vV` says.
    pub version: String,
    pub sysroot: PathBuf,
}

impl Toolchain {
    pub fn find(home: &Home) -> Result<Self> {
        let ask = |program: &str, question: &str| {
            answer(command(program).arg(question).current_dir(home.path()))
                .ok_or_else(|| messages::no_rust(program))
        };
        ask("cargo", "--version")?;
        Ok(Self {
            version: ask("rustc", "-vV")?,
            sysroot: ask("rustc", "--print=sysroot")?.into(),
        })
    }

    pub fn host(&self) -> &str {
        let mut lines = self.version.lines();
        lines
            .find_map(|line| line.strip_prefix("host: "))
            .unwrap_or_default()
    }

    /// Such as `rustc 1.95.0 (59807616e 2026-04-14)`.
    pub fn name(&self) -> &str {
        self.version.lines().next().unwrap_or_default()
    }

    /// Such as `1.95.0`.
    pub fn number(&self) -> &str {
        self.name().split(' ').nth(1).unwrap_or_default()
    }

    /// A command for which `cargo` and `rustc` are this toolchain's, in any folder.
    pub fn command(&self, program: &str) -> Command {
        let mut command = command(program);
        command
            .env("RUSTUP_TOOLCHAIN", &self.sysroot)
            .env("CARGO_TERM_COLOR", "never");
        command
    }
}

/// A command without the variables that `cargo run` adds. Build scripts watch them, so a build
/// started through `cargo lab` would otherwise redo one started without it.
pub fn command(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(&name);
        }
    }
    command
}
