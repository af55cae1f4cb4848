//! Lets the notebook's kernel stop long work without ending the process, and its variables.

use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// For the Cotejo kernel alone. While this is set, long work unwinds at its next step.
#[doc(hidden)]
pub fn set_interrupted(interrupted: bool) {
    INTERRUPTED.store(interrupted, Ordering::Relaxed);
}

/// Unwinds to the cell if it has been interrupted. Outside the kernel it does nothing.
pub(crate) fn checkpoint() {
    if INTERRUPTED.load(Ordering::Relaxed) {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}
