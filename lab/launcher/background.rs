//! The build that goes on beside JupyterLab. It is a second launcher, since the first becomes
//! JupyterLab.

use std::path::Path;
use std::process::Command;

use super::files::At;
use super::kernel::Kernel;
use super::{Result, Session, messages};

pub const COMMAND: &str = "build-beside-jupyterlab";

pub fn start(kernel: &Kernel) -> Result<()> {
    let launcher = std::env::current_exe().at(Path::new("cotejo-lab"))?;
    let mut builder = Command::new(&launcher);
    // It inherits the promise, so that no cell finds a moment with nobody building.
    builder.arg(COMMAND).stdin(kernel.promise_build()?);
    // JupyterLab asks before it obeys Ctrl-C, and the answer may be no.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut builder, 0);
    let started = builder.spawn();
    started
        .map(drop)
        .map_err(|cause| messages::cannot_start(&launcher, &cause))
}

pub fn build(session: &Session) -> Result<()> {
    #[cfg(unix)]
    end_with_parent();
    session.build()?;
    eprintln!("{}", messages::built());
    Ok(())
}

#[cfg(unix)]
fn end_with_parent() {
    use std::os::unix::process::parent_id;

    const SIGTERM: i32 = 15;
    unsafe extern "C" {
        safe fn kill(process: i32, signal: i32) -> i32;
    }
    let parent = parent_id();
    std::thread::spawn(move || {
        while parent_id() == parent {
            std::thread::sleep(std::time::Duration::from_millis(250));
        }
        // The group that this process leads: itself, cargo and the compilers.
        kill(-std::process::id().cast_signed(), SIGTERM);
    });
}
