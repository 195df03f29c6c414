//! What to render, and where to.

use std::ops::Range;
use std::path::PathBuf;

use super::error::FilmError;
use super::shutter::MotionBlur;
use crate::path::{Document, Sampler};

#[derive(Clone, Debug)]
pub struct Film {
    /// An `.mp4` or `.webm` file, or a folder for pictures.
    pub output: PathBuf,
    pub size: [u32; 2],
    pub fps: f64,
    /// `None` for all. The end may lie past the last frame.
    pub frames: Option<Range<u64>>,
    /// Each pixel is shaded this many times across, and as many times down.
    pub supersampling: u32,
    pub motion_blur: Option<MotionBlur>,
    /// Matt shading with no shadows, sky or antialiasing: the quickest.
    pub plain: bool,
    /// Splats fade from one order to the next as the camera turns, and so do not pop.
    pub has_steady_splats: bool,
    /// Of the pictures in a folder.
    pub format: PictureFormat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum PictureFormat {
    /// As a screen shows it
    Png,
    /// Linear light, before exposure and tone mapping
    Exr,
}

impl PictureFormat {
    pub fn extension(self) -> &'static str {
        if self == Self::Png { "png" } else { "exr" }
    }
}

/// A frame's number and its pixels: bytes with an alpha that means nothing, or for EXR, floats.
pub type Numbered = (u64, image::DynamicImage);

impl Film {
    /// The whole of `document`, at its own size and rate.
    pub fn new(output: PathBuf, document: &Document) -> Self {
        let Document { size, fps, .. } = *document;
        Self {
            output,
            size,
            fps,
            frames: None,
            supersampling: 1,
            motion_blur: None,
            plain: false,
            has_steady_splats: true,
            format: PictureFormat::Png,
        }
    }

    pub(super) fn frames_to_draw(&self, sampler: &Sampler) -> Result<Range<u64>, FilmError> {
        let count = sampler.film_frames(self.fps);
        let asked = self.frames.clone().unwrap_or(0..count);
        match asked.start..asked.end.min(count) {
            _ if count == 0 => Err(FilmError::NoKeys),
            frames if frames.is_empty() => Err(FilmError::NoSuchFrames { count }),
            frames => Ok(frames),
        }
    }
}
