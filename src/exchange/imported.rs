//! What an import is asked, and what it gives.

use std::path::PathBuf;

use super::report::Note;
use super::{CameraAxes, EulerOrder, Follow, Format, Site};
use crate::path::{Document, UpAxis};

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
    /// One of the file's cameras, by name.
    pub camera: Option<String>,
    /// Takes a nerfstudio path's frames although it has keys.
    pub prefer_frames: bool,
    /// Makes a cut of each jump.
    pub find_cuts: bool,
    /// What longitudes and latitudes are brought onto.
    pub site: Option<Site>,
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
            site: None,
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
    /// The file has longitudes and latitudes, so the path is in the coordinates of the [`ImportOptions::site`].
    pub is_placed: bool,
    /// The names that [`ImportOptions::camera`] can take.
    pub cameras: Vec<String>,
    /// The files that belong with the one that was named, such as a model's lenses or a glTF file's buffers.
    pub companions: Vec<PathBuf>,
}
