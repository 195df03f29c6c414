//! What a conversion has to tell the user.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::Format;
use crate::path::FileError;

/// Why a camera file could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum ExchangeError {
    /// The user has to name the format.
    #[error("{}: its name and content do not show its format; it could be {}", file.display(), either(candidates))]
    Ambiguous { file: PathBuf, candidates: Vec<Format> },
    #[error("{}{}: {cause}", file.display(), line.map_or(String::new(), |line| format!(", line {line}")))]
    Invalid { file: PathBuf, line: Option<usize>, cause: String },
    #[error("{}: its places are longitudes and latitudes, which need a scene that states its projection", file.display())]
    NeedsScene { file: PathBuf },
    #[error(transparent)]
    Path(#[from] FileError),
}

fn either(formats: &[Format]) -> String {
    let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// A cause, not yet tied to a file's name.
#[derive(Debug)]
pub struct Fault {
    line: Option<usize>,
    cause: String,
    needs_scene: bool,
}

impl Fault {
    pub fn needs_scene() -> Self {
        Self { needs_scene: true, ..Self::new("") }
    }

    pub fn new(cause: impl Display) -> Self {
        Self { line: None, cause: cause.to_string(), needs_scene: false }
    }

    pub fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Names the part of the file that has the fault.
    pub fn within(self, part: impl Display) -> Self {
        Self { cause: format!("{part}: {}", self.cause), ..self }
    }

    /// For a file whose lines stand for something else.
    pub fn counting(self, item: &str) -> Self {
        match self.line {
            Some(line) => Self::new(self.cause).within(format_args!("{item} {line}")),
            None => self,
        }
    }

    /// For a file that lies beside the one that the user named.
    pub fn in_companion(self, name: &str) -> Self {
        match self.line {
            Some(line) => Self::new(self.cause).within(format_args!("{name}, line {line}")),
            None => self.within(name),
        }
    }

    pub fn into_cause(self) -> String {
        self.cause
    }

    pub fn in_file(self, file: &Path) -> ExchangeError {
        if self.needs_scene {
            return ExchangeError::NeedsScene { file: file.to_owned() };
        }
        ExchangeError::Invalid { file: file.to_owned(), line: self.line, cause: self.cause }
    }
}

/// Returns a [`Fault`] with a formatted cause.
macro_rules! fail {
    ($($cause:tt)*) => { return Err($crate::exchange::report::Fault::new(format_args!($($cause)*))) };
}
pub(super) use fail;

/// Something that a conversion assumed, changed or had to leave out.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub text: String,
    /// The command-line option that bears on it. The editor shows the matching control instead.
    pub option: Option<&'static str>,
    /// The result lacks something, or is likely to be wrong.
    pub is_loss: bool,
}

impl Note {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), option: None, is_loss: false }
    }

    pub fn loss(text: impl Into<String>) -> Self {
        Self { is_loss: true, ..Self::new(text) }
    }

    pub fn see(self, option: &'static str) -> Self {
        Self { option: Some(option), ..self }
    }
}

/// "1 key", "2 keys".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few of some items.
pub fn some_of<T: Display>(items: &[T]) -> String {
    const SHOWN: usize = 5;
    let shown = items.iter().take(SHOWN).map(T::to_string).collect::<Vec<_>>().join(", ");
    if items.len() > SHOWN { format!("{shown} and {} more", items.len() - SHOWN) } else { shown }
}

/// A piece of the user's file, short and safe to print.
pub fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}
