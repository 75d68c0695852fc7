//! The allocator. Running out of memory ends the command with a message and exit code 1, not with a signal.
//!
//! Under a limit on address space an allocation fails, which [`Allocator`] sees. Under a cgroup's limit, or the
//! machine's, it succeeds and the kernel kills the process when the pages are used, so a thread [`watch`]es.

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use lexbase::frontend::free_memory;
use mimalloc::MiMalloc;

/// The watch refuses to go on with less free memory than this.
const RESERVE: u64 = 16 << 20;
/// No thread gets fresh pages faster than this many bytes a microsecond.
const FASTEST_GROWTH: u64 = 8000;

static IS_COMMAND: AtomicBool = AtomicBool::new(false);

/// mimalloc. A short run spends much of its time on fresh pages, which that takes in bulk and reuses.
/// Once [`run`](crate::run) has started, a failure to allocate is a refusal.
#[derive(Debug)]
pub struct Allocator;

// SAFETY: every call goes to `MiMalloc` unchanged, and `checked` returns its result or ends the process.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        checked(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() && IS_COMMAND.load(Relaxed) { refuse() } else { block }
}

/// For a large input, gives freed pages back after 10 ms instead of a second. That takes up to a quarter
/// off the peak, but would cost a short run a few percent.
pub(crate) fn prepare_for(input: &Path) {
    /// `mi_option_purge_delay`, which the bindings do not name.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    if input.metadata().ok().is_none_or(|file| !file.is_file() || file.len() > 16 << 20) {
        // SAFETY: it stores one number, which mimalloc only reads, and for which any value is valid.
        unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, 10) };
    }
}

/// Looks at the free memory again before it can have run out, for as long as the process lives.
pub(crate) fn watch(threads: usize) {
    IS_COMMAND.store(true, Relaxed);
    let growth = FASTEST_GROWTH * threads as u64;
    _ = thread::Builder::new().stack_size(128 << 10).spawn(move || {
        thread::sleep(Duration::from_millis(5));
        while let Some(free) = free_memory() {
            let Some(spare) = free.checked_sub(RESERVE) else { refuse() };
            thread::sleep(Duration::from_micros((spare / growth).clamp(1000, 200_000)));
        }
    });
}

/// It allocates nothing.
#[cold]
fn refuse() -> ! {
    const MESSAGE: &str = "error: there is not enough memory for this work; free some, raise the limit of the container or of `ulimit`, or solve a part of the graph\n";
    // The lock is never given back, so that only one thread speaks.
    let mut out = std::io::stderr().lock();
    _ = out.write_all(MESSAGE.as_bytes());
    #[cfg(target_os = "linux")]
    // SAFETY: it only ends the process. Unlike `exit`, it runs no handlers, which might allocate.
    unsafe {
        libc::_exit(1)
    }
    #[cfg(not(target_os = "linux"))]
    std::process::exit(1)
}
