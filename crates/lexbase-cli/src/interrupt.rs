//! Ctrl-C ends the process, unless the work at hand can wind up by itself.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static IS_DEFERRED: AtomicBool = AtomicBool::new(false);
static IS_PENDING: AtomicBool = AtomicBool::new(false);

/// During `work`, a first Ctrl-C only makes [`is_pending`] true. Also returns whether there was one.
pub(crate) fn deferred<T>(work: impl FnOnce() -> T) -> (T, bool) {
    IS_DEFERRED.store(true, Relaxed);
    // Without a handler, Ctrl-C merely ends the process as usual.
    _ = ctrlc::set_handler(|| {
        if !IS_DEFERRED.load(Relaxed) || IS_PENDING.swap(true, Relaxed) {
            exit();
        }
    });
    let result = work();
    IS_DEFERRED.store(false, Relaxed);
    (result, is_pending())
}

pub(crate) fn is_pending() -> bool {
    IS_PENDING.load(Relaxed)
}

pub(crate) fn exit() -> ! {
    std::process::exit(130)
}
