//! What to render, and where to.

use std::ops::Range;
use std::path::PathBuf;

use super::error::FilmError;
use super::shutter::MotionBlur;
use crate::path::{Document, Sampler};

pub const LONGEST_STILL_SIDE: u32 = 65_535;

#[derive(Clone, Debug, PartialEq)]
pub struct Film {
    /// A video, one picture, or a folder for pictures.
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
    pub projection: Projection,
    pub is_transparent: bool,
    /// Frames of an earlier run are drawn again, even if nothing has changed.
    pub is_fresh: bool,
    /// The scene's files are no longer what was read, so these frames go with no others.
    pub is_scene_outdated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Projection {
    /// The camera's picture
    Flat,
    /// 360 degrees, centred on where the camera looks
    Equirect,
    /// The same for both eyes, the left over the right
    EquirectStereo,
}

impl Projection {
    /// With the height that it needs.
    pub fn size_for(self, [width, height]: [u32; 2]) -> [u32; 2] {
        let panorama = width.div_ceil(2);
        [width, [height, panorama, 2 * panorama][self as usize]]
    }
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
            projection: Projection::Flat,
            is_transparent: false,
            is_fresh: false,
            is_scene_outdated: false,
        }
    }

    /// The format of the one picture that the output names.
    pub fn still_format(&self) -> Option<PictureFormat> {
        let is_named = |format: &PictureFormat| format.extension() == crate::files::ending(&self.output);
        [PictureFormat::Png, PictureFormat::Exr].into_iter().find(is_named).filter(|_| !self.output.is_dir())
    }

    /// The pictures hold linear light.
    pub(super) fn is_raw(&self) -> bool {
        self.still_format().unwrap_or(self.format) == PictureFormat::Exr
    }

    pub(super) fn frames_to_draw(&self, sampler: &Sampler) -> Result<Range<u64>, FilmError> {
        let count = sampler.film_frames(self.fps);
        let asked = self.frames.clone().unwrap_or(0..count);
        match asked.start..asked.end.min(count) {
            _ if count == 0 => Err(FilmError::NoKeys),
            frames if frames.is_empty() => Err(FilmError::NoSuchFrames { count }),
            frames if self.still_format().is_some() => Ok(frames.start..frames.start + 1),
            frames => Ok(frames),
        }
    }
}
