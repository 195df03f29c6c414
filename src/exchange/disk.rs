//! Reading and writing whole files, with errors in a conversion's words.

use std::io::{self, Write};
use std::path::Path;

use super::report::{Fault, fail};
use crate::files;
use crate::path::limits;

pub(super) fn read_text(path: &Path) -> Result<String, Fault> {
    let bytes =
        files::read_limited(path, limits::MAX_FILE_BYTES).map_err(|error| Fault::new(files::describe(&error)))?;
    let text = match files::decode_text(&bytes) {
        // In an old code page only titles, comments and names differ, and no pose depends on those.
        Err(files::TextError::NotUtf8 { .. }) => files::decode_text(String::from_utf8_lossy(&bytes).as_bytes()),
        decoded => decoded,
    };
    match text.map_err(Fault::new)? {
        text if text.contains('\0') => fail!("it is not a text file"),
        text if text.trim().is_empty() => fail!("it is empty"),
        text => Ok(text),
    }
}

pub(super) fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    files::write_atomically(path, write)
        .map_err(|error| Fault::new(format_args!("cannot write it: {}", files::describe(&error))))
}
