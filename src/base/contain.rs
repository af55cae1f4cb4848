//! Runs code that is not ours, and may panic on bad input.

use super::{interrupt, panic_hook};

/// The result of `work`, or the message of its panic. An interrupt still unwinds.
pub(crate) fn quietly<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let outcome = panic_hook::catch_silently(work);
    interrupt::checkpoint();
    outcome
}
