//! Lets the notebook's kernel, or a time limit, stop long work without ending the process.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::panic_hook::catch_silently;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// For the Cotejo kernel alone. While this is set, long work unwinds at its next step.
#[doc(hidden)]
pub fn set_interrupted(interrupted: bool) {
    INTERRUPTED.store(interrupted, Ordering::Relaxed);
}

/// Unwinds to the cell if it has been interrupted, or to a [`Deadline`] that has come.
pub(crate) fn checkpoint() {
    if INTERRUPTED.load(Ordering::Relaxed) {
        resume_unwind(Box::new("interrupted"));
    }
    if DEADLINE.get().is_some_and(|end| Instant::now() >= end) {
        resume_unwind(Box::new(OutOfTime));
    }
}

/// As `recv_timeout`, unless the cell is interrupted first.
pub(crate) fn receive<T>(from: &Receiver<T>, timeout: Duration) -> Result<T, RecvTimeoutError> {
    let started = Instant::now();
    loop {
        checkpoint();
        match from.recv_timeout(POLL_INTERVAL.min(timeout)) {
            Err(RecvTimeoutError::Timeout) if started.elapsed() < timeout => {}
            outcome => return outcome,
        }
    }
}

/// Runs another crate's code, which has no checkpoints. If the cell is interrupted, the work
/// finishes in the background and its result is dropped.
pub(crate) fn abandonable<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (working, ended) = channel::<()>();
    let worker = std::thread::spawn(move || {
        let _working = working;
        catch_silently(work).unwrap_or_else(|message| resume_unwind(Box::new(message)))
    });
    _ = receive(&ended, Duration::MAX);
    worker.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// A time at which work unwinds from its next [`checkpoint`]. The work gets threads of its own, so
/// nothing else in the process is stopped.
pub(crate) struct Deadline {
    end: Instant,
    threads: Option<rayon::ThreadPool>,
}

struct OutOfTime;

impl Deadline {
    pub(crate) fn at(end: Instant) -> Self {
        let threads = rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads())
            .start_handler(move |_| DEADLINE.set(Some(end)));
        let threads = threads.build().ok();
        Self { end, threads }
    }

    /// `None` if the time came first.
    pub(crate) fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Option<T> {
        if Instant::now() >= self.end {
            return None;
        }
        let Some(threads) = &self.threads else {
            return Some(work());
        };
        match catch_unwind(AssertUnwindSafe(|| threads.install(work))) {
            Ok(done) => Some(done),
            Err(cause) if cause.is::<OutOfTime>() => None,
            Err(cause) => resume_unwind(cause),
        }
    }
}
