//! How a command ends.

use std::fmt::Display;
use std::process::ExitCode;

use super::output;

const PROBLEMS: u8 = 1;
const BAD_INPUT: u8 = 2;
/// What a shell reports for a program that Ctrl+C ended.
pub(super) const INTERRUPTED: u8 = 130;

/// The command ran to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Success,
    /// Problems were found or no route exists, and the command has said so.
    Problems,
}

/// The command could not do its work. `?` turns any error into bad input.
#[derive(Debug)]
pub(super) struct Failure {
    message: String,
    status: u8,
}

impl Failure {
    pub(super) fn bad_input(message: impl Display) -> Self {
        Self { message: message.to_string(), status: BAD_INPUT }
    }

    pub(super) fn interrupted() -> Self {
        Self { message: "interrupted".to_owned(), status: INTERRUPTED }
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::bad_input(error)
    }
}

pub(super) fn exit_status(result: Result<Outcome, Failure>) -> ExitCode {
    match result {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Problems) => PROBLEMS.into(),
        Err(Failure { message, status }) => {
            output::note(format_args!("error: {message}"));
            status.into()
        }
    }
}
