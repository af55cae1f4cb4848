//! Stand-ins for the programs that evcxr and rustc call: rustup, cargo and the linker.

use std::env;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::Result;

use crate::{build, wire};

pub const RUSTUP: &str = "rustup";
pub const CARGO: &str = "cell-cargo";
pub const LINKER: &str = "cell-linker";
const USERS_PATH: &str = "COTEJO_USERS_PATH";

pub fn stand_in(name: &str) -> Result<PathBuf> {
    Ok(wire::work_folder()?.join("tools").join(name))
}

/// Puts our `rustup` first on the search path, since evcxr asks it where cargo is.
///
/// # Safety
/// No other thread may be running.
pub unsafe fn install() -> Result<()> {
    let folder = stand_in("")?;
    std::fs::create_dir_all(&folder)?;
    for name in [RUSTUP, CARGO, LINKER] {
        std::os::unix::fs::symlink(env::current_exe()?, folder.join(name))?;
    }
    let users = env::var_os("PATH").unwrap_or_default();
    let ours = env::join_paths([folder].into_iter().chain(env::split_paths(&users)))?;
    unsafe {
        env::set_var(USERS_PATH, users);
        env::set_var("PATH", ours);
    }
    Ok(())
}

/// A command that finds the real tools.
pub fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command.envs(env::var_os(USERS_PATH).map(|path| ("PATH", path)));
    command
}

/// The toolchain's own copy, which starts sooner than rustup's proxy.
pub fn real(tool: &str) -> Result<PathBuf> {
    let own = wire::sysroot()?.join("bin").join(tool);
    Ok(if own.exists() { own } else { tool.into() })
}

pub fn rustup(arguments: &[String]) -> Result<ExitCode> {
    let path = match arguments {
        [.., which, tool] if which == "which" && tool == "cargo" => stand_in(CARGO)?,
        [.., which, tool] if which == "which" && tool == "rustc" => real(tool)?,
        _ => return Err(command(RUSTUP).args(arguments).exec().into()),
    };
    println!("{}", path.display());
    Ok(ExitCode::SUCCESS)
}

pub fn cargo(arguments: &[String]) -> Result<ExitCode> {
    let order = arguments.iter().find(|word| !word.starts_with('-'));
    match order.map(String::as_str) {
        Some("build") => build::run(),
        // evcxr checks a cell only to word an error, and cleans only for settings that we ignore.
        Some("check" | "clean") => Ok(ExitCode::SUCCESS),
        _ => Err(command(real("cargo")?).args(arguments).exec().into()),
    }
}

/// Links a cell against no shared library: reading the helper's symbols would take longer than
/// the rest. The process that loads the cell has them all.
pub fn link(arguments: &[String]) -> Result<ExitCode> {
    let hosts = std::fs::read_dir(wire::sysroot()?.join("lib/rustlib"))?.flatten();
    let lld = (hosts.map(|host| host.path().join("bin/rust-lld"))).find(|lld| lld.exists());
    let mut linker = command(lld.as_deref().unwrap_or("ld".as_ref()));
    if lld.is_some() {
        linker.args(["-flavor", "gnu", "--threads=1"]);
    }
    linker.args([
        "-shared",
        "--eh-frame-hdr",
        "--gc-sections",
        "-znoexecstack",
    ]);
    let mut words = arguments.iter();
    while let Some(word) = words.next() {
        if word == "-o" {
            linker.arg(word).args(words.next());
        } else if word.starts_with("-Wl,--version-script=") {
            linker.arg(word.trim_start_matches("-Wl,"));
        } else if word.ends_with(".o") || word.ends_with(".rlib") {
            linker.arg(word);
        }
    }
    Err(linker.exec().into())
}
