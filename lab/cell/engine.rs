//! The conversation with evcxr. It has descriptors of its own, so that nothing a cell prints or
//! reads can get mixed into it.

use std::ffi::c_int;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::{Mutex, OnceLock};

unsafe extern "C" {
    safe fn dup2(from: c_int, to: c_int) -> c_int;
}

struct Pipes {
    orders: Mutex<BufReader<File>>,
    replies: File,
}

static PIPES: OnceLock<Pipes> = OnceLock::new();

/// Takes over evcxr's pipes, and points standard output and error at the kernel's.
pub fn connect() -> io::Result<()> {
    let pipes = Pipes {
        orders: Mutex::new(BufReader::new(
            io::stdin().as_fd().try_clone_to_owned()?.into(),
        )),
        replies: io::stdout().as_fd().try_clone_to_owned()?.into(),
    };
    PIPES.get_or_init(|| pipes);
    dup2(File::open("/dev/null")?.as_raw_fd(), 0);
    for (name, stream) in [("COTEJO_STDOUT", 1), ("COTEJO_STDERR", 2)] {
        let number = std::env::var(name).map_err(io::Error::other)?;
        dup2(number.parse().map_err(io::Error::other)?, stream);
    }
    Ok(())
}

/// The next line from evcxr, unless it has gone.
pub fn hear() -> Option<String> {
    PIPES
        .get()?
        .orders
        .lock()
        .ok()?
        .by_ref()
        .lines()
        .next()?
        .ok()
}

pub fn say(line: &str) {
    if let Some(pipes) = PIPES.get() {
        // With evcxr gone, `hear` ends the process.
        _ = (&pipes.replies).write_all(format!("{line}\n").as_bytes());
    }
}

/// Hands the engine one fact about the cell. The bars keep its lines from being read as evcxr's.
pub fn report(name: &str, value: &str) {
    let value = value.replace('\n', "\n|");
    say(&format!(
        "EVCXR_BEGIN_CONTENT cotejo/{name}\n|{value}\nEVCXR_END_CONTENT"
    ));
}
