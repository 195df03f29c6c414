//! Reads a camera file into a document.

use std::path::{Path, PathBuf};

use super::assemble::assemble;
use super::formats::{chan, colmap, csv, euroc, gltf, kitti, nerfstudio, splat, trajectory, transforms};
use super::report::{ExchangeError, Fault, Note, fail};
use super::table::Table;
use super::track::Track;
use super::{CameraAxes, EulerOrder, Follow, Format, detect, json};
use crate::files;
use crate::foreign::Foreign;
use crate::path::{Document, UpAxis, limits};
use crate::scene::Scene;

/// What the user says about a file. `None` leaves it to the file and its format.
#[derive(Clone, Debug, PartialEq)]
pub struct ImportOptions {
    pub format: Option<Format>,
    pub axes: Option<CameraAxes>,
    /// Which of the file's axes is up. Coordinates stay as they are.
    pub up: Option<UpAxis>,
    /// Multiplies positions.
    pub scale: f64,
    /// The document's frame rate.
    pub fps: Option<f64>,
    /// Poses a second, for a file without times; with none, `fps` stands in.
    pub rate: Option<f64>,
    pub euler_order: Option<EulerOrder>,
    /// One of a glTF file's cameras, by name.
    pub camera: Option<String>,
    /// Takes a nerfstudio path's frames although it has keys.
    pub prefer_frames: bool,
    /// Makes a cut of each jump.
    pub find_cuts: bool,
}

impl Default for ImportOptions {
    fn default() -> Self {
        Self {
            format: None,
            axes: None,
            up: None,
            scale: 1.0,
            fps: None,
            rate: None,
            euler_order: None,
            camera: None,
            prefer_frames: false,
            find_cuts: true,
        }
    }
}

/// A camera file as a valid document, with a key for each pose.
#[derive(Clone, Debug)]
pub struct Imported {
    pub document: Document,
    pub format: Format,
    pub notes: Vec<Note>,
    /// What a fit has to stay near.
    pub follow: Follow,
    /// The poses a second that were used, if the file has no times.
    pub rate: Option<f64>,
    /// The names that [`ImportOptions::camera`] can take.
    pub cameras: Vec<String>,
    /// The files that belong with the one that was named, such as a model's lenses or a glTF file's buffers.
    pub companions: Vec<PathBuf>,
}

pub fn import(path: &Path, options: &ImportOptions) -> Result<Imported, ExchangeError> {
    import_known(path, options).map_err(|error| match Foreign::of(path) {
        Some(format) if detect::by_name(path) != Some(Format::Usd) => Fault::new(format.refusal()).in_file(path),
        _ => error,
    })
}

fn import_known(path: &Path, options: &ImportOptions) -> Result<Imported, ExchangeError> {
    let in_file = |fault: Fault| fault.in_file(path);
    let (format, text) = match options.format.or_else(|| detect::by_name(path)) {
        Some(format) => (format, None),
        None if Scene::is_scene_file(path) => {
            return Err(in_file(Fault::new("this is a scene, of a format that holds no camera")));
        }
        None => {
            let text = read_text(path).map_err(in_file)?;
            (detect::by_content(path, &text)?, Some(text))
        }
    };
    if format == Format::Flypath {
        let loaded = Document::load(path)?;
        let notes = loaded.warnings.into_iter().map(Note::new).collect();
        let (mut document, follow) = (loaded.document, Follow::Curve);
        document.fps = options.fps.unwrap_or(document.fps);
        return Ok(Imported {
            document,
            format,
            notes,
            follow,
            rate: None,
            cameras: Vec::new(),
            companions: Vec::new(),
        });
    }
    read(path, text, format, options).map_err(in_file)
}

fn read(path: &Path, text: Option<String>, format: Format, options: &ImportOptions) -> Result<Imported, Fault> {
    let text = || text.map_or_else(|| read_text(path), Ok);
    let track = match format {
        Format::Flypath | Format::Usd => fail!("{} files can be written, but not imported", format.label()),
        Format::Gltf => return gltf::import(path, options),
        Format::Nerfstudio => return nerfstudio::import(&json::parse(&text()?)?, options),
        Format::Transforms => transforms::read(&json::parse(&text()?)?)?,
        Format::Splat => splat::read(&json::parse(&text()?)?)?,
        Format::Colmap => colmap::read(path)?,
        Format::Tum | Format::Osg => read_table(&text()?, trajectory::read)?,
        Format::Kitti => read_table(&text()?, |table| kitti::read(table, path))?,
        Format::Euroc => read_table(&text()?, euroc::read)?,
        Format::Chan => read_table(&text()?, |table| chan::read(table, options.euler_order))?,
        Format::Csv => read_table(&text()?, |table| csv::read(table, options))?,
    };
    assemble(track, format, options)
}

fn read_table(text: &str, read: impl FnOnce(&Table) -> Result<Track, Fault>) -> Result<Track, Fault> {
    let table = Table::parse(text)?;
    let mut track = read(&table)?;
    track.notes.extend(table.notes());
    Ok(track)
}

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
