//! The `flypath` program.

fn main() -> std::process::ExitCode {
    flypath::run()
}
