//! Lets the notebook's kernel stop long work without ending the process, and its variables.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const LOOK_EVERY: Duration = Duration::from_millis(100);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// For the Cotejo kernel alone. While this is set, long work unwinds at its next step.
#[doc(hidden)]
pub fn set_interrupted(interrupted: bool) {
    INTERRUPTED.store(interrupted, Ordering::Relaxed);
}

/// Unwinds to the cell if it has been interrupted. Outside the kernel it does nothing.
pub(crate) fn checkpoint() {
    if INTERRUPTED.load(Ordering::Relaxed) {
        resume_unwind(Box::new("interrupted"));
    }
}

/// As `recv_timeout`, unless the cell is interrupted first.
pub(crate) fn receive<T>(from: &Receiver<T>, patience: Duration) -> Result<T, RecvTimeoutError> {
    let started = Instant::now();
    loop {
        checkpoint();
        match from.recv_timeout(LOOK_EVERY.min(patience)) {
            Err(RecvTimeoutError::Timeout) if started.elapsed() < patience => {}
            outcome => return outcome,
        }
    }
}

/// Runs another crate's code, which has no checkpoints. If the cell is interrupted, the work goes
/// on to its end unseen.
pub(crate) fn abandonable<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (working, ended) = channel::<()>();
    let worker = std::thread::spawn(move || {
        let _working = working;
        super::contain::quietly(work).unwrap_or_else(|words| resume_unwind(Box::new(words)))
    });
    _ = receive(&ended, Duration::MAX);
    worker.join().unwrap_or_else(|panic| resume_unwind(panic))
}
