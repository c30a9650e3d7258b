//! The `regex` command.

#[global_allocator]
static ALLOCATOR: kleene::cli::Allocator = kleene::cli::ALLOCATOR;

fn main() -> std::process::ExitCode {
    kleene::cli::main()
}
