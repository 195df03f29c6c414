//! What is wrong with a path file, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::place::{Place, line_at};
use crate::files;

/// Why a document could not be read, checked or saved.
///
/// It displays as one line with as much as is known of the file, line, shot, key and field, then the cause:
/// `tour.flypath: line 9: shot 1, key 3, fov: must be from 0.01 to 179, not 200`. All of them count from 1.
///
/// ```
/// use flypath::path::Document;
///
/// assert_eq!(Document::from_json("{\n\"shots\": 7}").unwrap_err().line(), Some(2));
/// assert_eq!(Document::load("no such.flypath").unwrap_err().io_kind(), Some(std::io::ErrorKind::NotFound));
/// ```
#[derive(Clone, Debug)]
pub struct FileError {
    file: Option<PathBuf>,
    line: Option<usize>,
    place: Place,
    cause: String,
    io_kind: Option<io::ErrorKind>,
}

impl FileError {
    /// The line of the text that is at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The kind of failure, where the fault lies with the file system and not with the content.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }

    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, place: Place::default(), cause: cause.into(), io_kind: None }
    }

    pub(super) fn io(what: &str, error: &io::Error) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::new(format!("{what}: {}", files::describe(error))) }
    }

    /// A fault at a byte of the text.
    pub(super) fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line_at(text, offset)), place: Place::at(text, offset), ..Self::new(cause) }
    }

    /// Puts the fault inside a field.
    pub(super) fn in_field(mut self, name: &str) -> Self {
        self.place.put_in_field(name);
        self
    }

    /// Puts the fault inside an item of a list field.
    pub(super) fn in_item(mut self, list: &str, index: usize) -> Self {
        self.place.put_in_item(index);
        self.in_field(list)
    }

    /// Adds the line, from the text that the faulty document was read from.
    pub(super) fn located_in(self, text: &str) -> Self {
        Self { line: self.place.offset_in(text).map(|offset| line_at(text, offset)), ..self }
    }

    pub(super) fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.as_ref().map(|file| file.display().to_string());
        let line = self.line.map(|line| format!("line {line}"));
        for part in [file, line, self.place.describe()].into_iter().flatten() {
            write!(out, "{part}: ")?;
        }
        out.write_str(&self.cause)
    }
}

impl std::error::Error for FileError {}
