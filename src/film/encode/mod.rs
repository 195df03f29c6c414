//! From pictures to files, and back to those that an earlier run has finished.

mod folder;
mod formats;
mod spherical;
mod video;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use self::folder::Folder;
pub use self::folder::existing;
pub use self::formats::{read_stamp, write_picture};
pub use self::video::{Container, Video};
use super::error::FilmError;
use super::picture::Numbered;
use super::settings::{Film, PictureFormat};
use super::stamp::Stamp;
use crate::files;
use crate::path::Document;
use crate::progress::Progress;

/// A name that ends in one of these was not meant as a folder's.
const OTHER_MEDIA: [&str; 9] = ["avi", "jpeg", "jpg", "m4v", "mkv", "mpeg", "mpg", "ogv", "wmv"];

#[derive(Clone, Copy)]
pub enum Output {
    Video(Container),
    Still,
    Folder,
}

impl Output {
    pub fn of(film: &Film) -> Result<Self, FilmError> {
        let ending = files::ending(&film.output);
        match Container::of(&film.output) {
            Some(_) if film.format == PictureFormat::Exr => Err(FilmError::ExrVideo),
            Some(container) if film.is_transparent && !container.has_alpha() => Err(FilmError::OpaqueVideo),
            Some(container) => Ok(Self::Video(container)),
            None if film.still_format().is_some() => Ok(Self::Still),
            None if OTHER_MEDIA.contains(&&*ending) && !film.output.is_dir() => Err(FilmError::UnknownFormat(ending)),
            None => Ok(Self::Folder),
        }
    }
}

enum Sink {
    /// With the folder that its frames are kept in until it is whole.
    Video(Video, Option<Folder>),
    Still(PathBuf, Stamp),
    Folder(Folder),
}

pub struct Encoder {
    sink: Sink,
    frames: Range<u64>,
    finished: BTreeMap<u64, PathBuf>,
    change: Option<&'static str>,
}

impl Encoder {
    pub fn start(
        film: &Film,
        output: Output,
        document: &Document,
        stamp: Stamp,
        frames: Range<u64>,
        progress: &Progress,
    ) -> Result<Self, FilmError> {
        let sink = match output {
            Output::Video(container) => Sink::Video(
                Video::start(&film.output, container, document, stamp, frames.clone(), progress)?,
                Folder::for_video(&film.output, stamp),
            ),
            Output::Still => {
                // A still can take minutes, so a name that will not do is refused first.
                files::draft_of(&film.output).map_err(|error| FilmError::writing(&film.output, &error))?;
                Sink::Still(film.output.clone(), stamp)
            }
            Output::Folder => Sink::Folder(Folder::open(&film.output, film.format, stamp)?),
        };
        let (finished, change) = match &sink {
            Sink::Video(_, Some(folder)) | Sink::Folder(folder) if !(film.is_fresh || film.is_scene_outdated) => {
                folder.resume(&frames)
            }
            _ => Default::default(),
        };
        Ok(Self { sink, frames, finished, change })
    }

    /// The frames that it needs, in order.
    pub fn missing(&self) -> Vec<u64> {
        self.frames.clone().filter(|number| !self.finished.contains_key(number)).collect()
    }

    /// What has changed since an earlier run.
    pub fn change(&self) -> Option<&'static str> {
        self.change
    }

    /// Hangs up on `frames` only with an error.
    pub fn write_all(&mut self, frames: Receiver<Numbered>, progress: &Progress) -> Result<(), FilmError> {
        match &mut self.sink {
            Sink::Video(video, kept) => {
                let keep = |frame: &Numbered| kept.iter().for_each(|folder| folder.keep(frame));
                video.write_all(&self.finished, frames, keep, &progress.unreported())
            }
            Sink::Still(file, stamp) => frames.iter().try_for_each(|(_, picture)| formats::save(&picture, stamp, file)),
            Sink::Folder(folder) => folder.write_all(frames),
        }
    }

    pub fn finish(self, progress: &Progress) -> Result<(), FilmError> {
        let Sink::Video(video, kept) = self.sink else { return Ok(()) };
        video.keep(progress).map(|()| kept.into_iter().for_each(Folder::remove))
    }
}

/// Whether a film of this name is a video.
pub fn is_video(output: &Path) -> bool {
    Container::of(output).is_some()
}

/// What is odd about the output of a film that has `count` frames in all.
pub fn warning(film: &Film, count: u64) -> Option<String> {
    match Output::of(film).ok()? {
        Output::Video(container) => container.warning(&Stamp::blank(film)).map(str::to_owned),
        Output::Still => None,
        Output::Folder => folder::leftover_warning(&film.output, film.format, count),
    }
}

pub fn replaced_files(film: &Film, frames: &Range<u64>) -> Vec<PathBuf> {
    [film.output.clone()].into_iter().chain(existing(&film.output, film.format, frames).into_values()).collect()
}
