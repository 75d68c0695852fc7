//! The `lexbase` command.

// A short run spends much of its time on fresh pages, which this allocator takes in bulk and reuses.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    lexbase_cli::run(std::env::args_os()).into()
}
