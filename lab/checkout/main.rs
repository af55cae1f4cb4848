//! `cargo lab`: the launcher, working on the files of this checkout.

#[path = "../launcher/mod.rs"]
mod launcher;

use std::path::PathBuf;
use std::process::ExitCode;

use launcher::{HANDOUT_TOOLS, Home, Project, Result};

struct Checkout(PathBuf);

impl Project for Checkout {
    const COMMAND: &str = "cargo lab";

    fn root(&self, _: &Home) -> Result<PathBuf> {
        Ok(self.0.clone())
    }

    fn notebooks(&self) -> Result<PathBuf> {
        Ok(match self.0.parent() {
            Some(handout) if self.0.ends_with(HANDOUT_TOOLS) => handout.into(),
            _ => self.0.join("notebooks"),
        })
    }
}

fn main() -> ExitCode {
    // Read when run, since cargo does not rebuild a checkout that has moved.
    let package = std::env::var_os("CARGO_MANIFEST_DIR");
    let mut root = PathBuf::from(package.unwrap_or(env!("CARGO_MANIFEST_DIR").into()));
    root.pop();
    root.pop();
    launcher::main(&Checkout(root))
}
