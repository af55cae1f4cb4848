//! JSON lines to and from the kernel's Python side, and the paths that it names.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde_json::Value;

/// The kernel's requests. When it has gone, so does this process, with all that it started.
pub fn requests<T: DeserializeOwned + Send + 'static>() -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let input = serde_json::Deserializer::from_reader(std::io::stdin().lock());
        for request in input.into_iter().map_while(Result::ok) {
            _ = sender.send(request);
        }
        // Safety: no memory is involved. The kernel made this process its group's leader.
        unsafe { libc::killpg(libc::getpid(), libc::SIGKILL) };
        std::process::exit(0);
    });
    receiver
}

pub fn send(reply: &Value) {
    println!("{reply}");
}

fn path(variable: &str) -> Result<PathBuf> {
    let value = std::env::var_os(variable);
    Ok(value
        .with_context(|| format!("{variable} is not set"))?
        .into())
}

/// The folder of the helper's build, which every kernel of this version shares.
pub fn kernel_folder() -> Result<PathBuf> {
    path("COTEJO_KERNEL")
}

/// This kernel's own temporary folder.
pub fn work_folder() -> Result<PathBuf> {
    path("COTEJO_WORK")
}

/// The Rust toolchain that built the helper.
pub fn sysroot() -> Result<PathBuf> {
    path("COTEJO_SYSROOT")
}

/// Where this user may write compiled cells.
pub fn cache_folder() -> Result<PathBuf> {
    path("COTEJO_CELLS")
}
