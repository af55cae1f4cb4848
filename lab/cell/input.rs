//! Turns a read of standard input into a prompt in the notebook.
//!
//! Nothing tells a process that one of its threads waits on a pipe. But this library comes before
//! libc in the loader's search, so `std` calls the `read` below.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::io::{self, Read, Write};
use std::sync::{Mutex, PoisonError};

use super::{engine, run};

const NO_DATA: c_int = 61;

#[repr(C)]
struct Buffer(*mut u8, usize);

unsafe extern "C" {
    fn readv(descriptor: c_int, buffers: *const Buffer, count: c_int) -> isize;
    fn __errno_location() -> *mut c_int;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn read(descriptor: c_int, start: *mut u8, length: usize) -> isize {
    // Safety: the caller passes a buffer of that length, as it would to libc.
    unsafe {
        if descriptor != 0 || length == 0 || !run::is_running() {
            return readv(descriptor, &Buffer(start, length), 1);
        }
        start.write_bytes(0, length);
        match typed(std::slice::from_raw_parts_mut(start, length)) {
            Some(count) => count.cast_signed(),
            None => {
                *__errno_location() = NO_DATA;
                -1
            }
        }
    }
}

/// The answer is `+` and a line, `.` for the end of input, or `-` if nobody can type.
fn typed(buffer: &mut [u8]) -> Option<usize> {
    static UNREAD: Mutex<VecDeque<u8>> = Mutex::new(VecDeque::new());
    let mut unread = UNREAD.lock().unwrap_or_else(PoisonError::into_inner);
    if unread.is_empty() {
        _ = io::stdout().flush();
        engine::say("EVCXR_INPUT_REQUEST:");
        let answer = engine::hear()?;
        if answer != "." {
            unread.extend(answer.strip_prefix('+')?.bytes().chain([b'\n']));
        }
    }
    unread.read(buffer).ok()
}
