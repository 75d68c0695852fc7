//! The `lexbase` command.

// A page fault costs as much as parsing a hundred lines. This allocator asks for huge pages and
// keeps freed memory for reuse.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let code = lexbase_cli::run(std::env::args_os()).into();
    // The allocator's exit handler would hand memory back piece by piece, which takes a millisecond.
    #[cfg(unix)]
    // SAFETY: `_exit` has no preconditions, and `run` has flushed all output.
    unsafe {
        libc::_exit(code)
    }
    #[cfg(not(unix))]
    std::process::exit(code)
}
