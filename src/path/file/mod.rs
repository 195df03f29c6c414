//! The `.flypath` file: JSON with one key a line.

mod error;
mod finish;
mod json;
mod names;
mod place;
mod read;
mod scene_link;
mod staging;
#[cfg(test)]
mod tests;
mod unknown;
mod validate;
mod write;

use std::path::Path;

pub use error::FileError;
#[cfg(feature = "app")]
pub(crate) use write::Number;

use super::{Document, limits};
use crate::files::{self, TextError};

/// The newest version of the format.
const VERSION: u32 = 2;

/// A document that was read, and what was odd about its file.
///
/// ```
/// let loaded = flypath::path::Document::from_json(r#"{"shots": [], "fsp": 24}"#)?;
/// assert!(loaded.warnings[0].contains("fsp") && loaded.document.to_json().contains("fsp"));
/// # Ok::<(), flypath::path::FileError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The document; it passes [`Document::validate`].
    pub document: Document,
    /// One sentence for each field that this version does not know.
    pub warnings: Vec<String>,
}

impl Document {
    /// Reads a path file in UTF-8 or UTF-16. [`Document::scene`] comes back as an absolute path.
    ///
    /// ```no_run
    /// let loaded = flypath::path::Document::load("tour.flypath")?;
    /// for warning in &loaded.warnings {
    ///     eprintln!("{warning}");
    /// }
    /// println!("{} s", loaded.document.duration());
    /// # Ok::<(), flypath::path::FileError>(())
    /// ```
    pub fn load(file: impl AsRef<Path>) -> Result<Loaded, FileError> {
        let file = file.as_ref();
        let mut loaded =
            read_text(file).and_then(|text| Self::from_json(&text)).map_err(|error| error.in_file(file))?;
        loaded.document.named_files_mut().for_each(|named| *named = scene_link::resolve(named, file));
        for warning in &mut loaded.warnings {
            *warning = format!("{}: {warning}", file.display());
        }
        Ok(loaded)
    }

    /// Reads the text of a path file. [`Document::scene`] stays as it is written.
    ///
    /// ```
    /// use flypath::path::Document;
    ///
    /// let text = r#"{"shots": [{"keys": [{"time": 0, "position": [0, 2, 8], "fov": 60}]}]}"#;
    /// assert_eq!(Document::from_json(text)?.document.key_count(), 1);
    ///
    /// let error = Document::from_json(&text.replace("60", "200")).unwrap_err();
    /// assert_eq!(error.to_string(), "line 1: shot 1, key 1, fov: must be from 0.01 to 179, not 200");
    /// # Ok::<(), flypath::path::FileError>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Loaded, FileError> {
        let text = text.trim_start_matches('\u{FEFF}');
        let loaded = read::document(text)?;
        loaded.document.validate().map_err(|error| error.located_in(text))?;
        Ok(loaded)
    }

    /// The text of a path file. For a valid document, [`Document::from_json`] gives every number back bit for bit.
    pub fn to_json(&self) -> String {
        write::document(self, Path::to_owned)
    }

    /// Writes a path file, with the scene's path made relative to it.
    ///
    /// The old file is replaced only once the new one is whole and on disk. A document that fails
    /// [`Document::validate`] is refused.
    ///
    /// ```
    /// use flypath::glam::{DQuat, DVec3};
    /// use flypath::path::{Document, Key, Shot};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let file = folder.path().join("tour.flypath");
    /// let document = Document::new(vec![Shot::new(vec![Key::new(0.0, DVec3::Y, DQuat::IDENTITY)])]);
    /// document.save(&file)?;
    /// assert_eq!(Document::load(&file)?.document, document);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, file: impl AsRef<Path>) -> Result<(), FileError> {
        let file = file.as_ref();
        self.write_to(file).map_err(|error| error.in_file(file))
    }

    /// Checks that every value is finite and within the format's limits, and that key times increase.
    pub fn validate(&self) -> Result<(), FileError> {
        validate::document(self)
    }

    fn write_to(&self, file: &Path) -> Result<(), FileError> {
        self.validate()?;
        let link = |scene: &Path| scene_link::relative(scene, file);
        if let Some(named) = self.named_files().iter().find(|named| link(named).to_str().is_none()) {
            let named = named.display();
            return Err(FileError::new(format!("{named} is not Unicode, so it cannot be saved; rename that file")));
        }
        let text = write::document(self, link);
        if text.len() as u64 > limits::MAX_FILE_BYTES {
            return Err(FileError::new(format!("would be over the limit of {} MiB", limits::MAX_FILE_BYTES >> 20)));
        }
        // Copies of a key multiply its unknown fields, and only the reader counts those against their limit.
        if unknown::any_in(self) {
            read::document(&text)?;
        }
        files::write_atomically(file, |out| out.write_all(text.as_bytes()))
            .map_err(|error| FileError::io("cannot be saved", &error))
    }
}

fn read_text(file: &Path) -> Result<String, FileError> {
    let bytes =
        files::read_limited(file, limits::MAX_FILE_BYTES).map_err(|error| FileError::io("cannot be read", &error))?;
    files::decode_text(&bytes).map_err(|error| match error {
        TextError::NotUtf8 { .. } if bytes.contains(&0) => FileError::new("is not a path file: it holds binary data"),
        _ => FileError::new(error.to_string()),
    })
}
