//! Catches a panic without printing it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static SILENCED: Cell<bool> = const { Cell::new(false) };
}

/// The result of `work`, or what its panic said. The caller reports the cause, so a panic on this
/// thread prints nothing.
pub(super) fn catch_silently<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    // A panic that aborts needs its message, and a hook cannot be set while unwinding.
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        HOOK.call_once(|| {
            let earlier = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !SILENCED.get() {
                    earlier(info);
                }
            }));
        });
    }
    let outer = SILENCED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    SILENCED.set(outer);
    outcome.map_err(|panic| match panic.downcast::<String>() {
        Ok(message) => *message,
        Err(panic) => (*panic.downcast_ref::<&str>().unwrap_or(&"panic")).to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_panic_inside_is_silenced() {
        let inner = || catch_silently(|| panic!("inner")).err();
        let after_inner = catch_silently(|| (inner(), SILENCED.get()));
        assert_eq!(after_inner, Ok((Some("inner".into()), true)));
        assert!(!SILENCED.get());
    }
}
