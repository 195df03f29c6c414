//! Arguments and exit status.

/// Runs the `flypath` program on this process's arguments.
pub fn run() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
