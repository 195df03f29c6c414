//! How a command ends.

use std::fmt::Display;

pub(super) const PROBLEMS: u8 = 1;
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
    pub message: String,
    pub status: u8,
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
