//! From pictures to files.

mod pictures;
mod video;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use self::pictures::Pictures;
pub use self::video::Container;
use self::video::Video;
use super::error::FilmError;
use super::settings::{Film, Numbered};
use crate::progress::Progress;

pub enum Encoder {
    Video(Video),
    Pictures(Pictures),
}

impl Encoder {
    pub fn start(film: &Film, container: Option<Container>) -> Result<Self, FilmError> {
        match container {
            Some(container) => Video::start(film, container).map(Self::Video),
            None => Pictures::open(&film.output, film.format).map(Self::Pictures),
        }
    }

    /// Hangs up on `frames` only with an error.
    pub fn write_all(&mut self, frames: Receiver<Numbered>, progress: &Progress) -> Result<(), FilmError> {
        match self {
            Self::Video(video) => video.write_all(frames, progress),
            Self::Pictures(pictures) => pictures.write_all(frames),
        }
    }

    pub fn finish(self) -> Result<(), FilmError> {
        if let Self::Video(video) = self { video.keep() } else { Ok(()) }
    }
}

/// Whether a film of this name is a video.
pub fn is_video(output: &Path) -> bool {
    matches!(Container::of(output), Ok(Some(_)))
}

/// What is odd about the output of a film that has `count` frames in all.
pub fn warning(film: &Film, count: u64) -> Option<String> {
    match Container::of(&film.output).ok()? {
        Some(container) => container.warning(film.size),
        None => pictures::leftover_warning(&film.output, film.format, count),
    }
}

pub fn replaced_files(film: &Film, frames: &Range<u64>) -> Vec<PathBuf> {
    [film.output.clone()].into_iter().chain(pictures::existing(&film.output, film.format, frames)).collect()
}
