//! The `lexbase` command.

#[global_allocator]
static ALLOCATOR: lexbase_cli::Allocator = lexbase_cli::Allocator;

fn main() -> std::process::ExitCode {
    lexbase_cli::run(std::env::args_os()).into()
}
