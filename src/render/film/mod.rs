//! A path as a film: numbered pictures, or a video.

mod error;
mod filming;
mod pictures;
mod shutter;
mod video;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::{panic, thread};

pub use error::FilmError;
use filming::Filming;
use pictures::Pictures;
pub use shutter::MotionBlur;
use video::{Container, Video};

use super::Gpu;
use crate::path::{Document, Sampler};
use crate::progress::Progress;
use crate::scene::Scene;

/// Frames that may wait for the encoder before drawing pauses.
const QUEUED_FRAMES: usize = 2;

/// What to render, and where to.
#[derive(Clone, Debug)]
pub struct Film {
    /// An `.mp4` or `.webm` file, or a folder for PNG pictures.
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
}

/// A frame's number and its pixels, whose alpha means nothing.
type Numbered = (u64, image::RgbaImage);

impl Film {
    /// The whole of `document`, at its own size and rate.
    pub fn new(output: PathBuf, document: &Document) -> Self {
        let Document { size, fps, .. } = *document;
        Self { output, size, fps, frames: None, supersampling: 1, motion_blur: None, plain: false }
    }

    /// What will not turn out as the user may expect.
    pub fn warnings(&self, document: &Document, scene: &Scene) -> Vec<String> {
        let unknown_clip = document.clip.as_ref().filter(|name| scene.clip_index(name).is_none());
        let clip =
            unknown_clip.map(|name| format!("the scene has no animation clip named {name:?}, so it stands still"));
        let output = match Container::of(&self.output) {
            Ok(Some(container)) => container.warning(self.size),
            Ok(None) => pictures::leftover_warning(&self.output, self.frame_count(&Sampler::new(document))),
            Err(_) => None,
        };
        clip.into_iter().chain(output).collect()
    }

    /// The output, and the pictures already in it that the film would replace.
    pub fn replaced_files(&self, document: &Document) -> Vec<PathBuf> {
        let frames = self.frames_to_draw(&Sampler::new(document)).unwrap_or_default();
        [self.output.clone()].into_iter().chain(pictures::existing(&self.output, &frames)).collect()
    }

    fn frame_count(&self, sampler: &Sampler) -> u64 {
        sampler.film_frames(self.fps)
    }

    fn frames_to_draw(&self, sampler: &Sampler) -> Result<Range<u64>, FilmError> {
        let count = self.frame_count(sampler);
        let asked = self.frames.clone().unwrap_or(0..count);
        match asked.start..asked.end.min(count) {
            _ if count == 0 => Err(FilmError::NoKeys),
            frames if frames.is_empty() => Err(FilmError::NoSuchFrames { count }),
            frames => Ok(frames),
        }
    }
}

/// Whether a film of this name is a video.
pub fn is_video(output: &Path) -> bool {
    matches!(Container::of(output), Ok(Some(_)))
}

/// Renders a film on a device of its own, and returns the number of frames.
///
/// While the adapter draws one frame, the one before is read back, and earlier ones are encoded on other threads.
pub fn render_film(document: &Document, scene: Arc<Scene>, film: &Film, progress: &Progress) -> Result<u64, FilmError> {
    let sampler = Sampler::new(document);
    let frames = film.frames_to_draw(&sampler)?;
    let container = Container::of(&film.output)?;
    progress.set_stage("Rendering");
    progress.set(0.0);
    let filming = Filming::new(&Gpu::headless()?, film, document, &sampler)?;
    let mut output = match container {
        Some(container) => Output::Video(Video::start(film, container)?),
        None => Output::Pictures(Pictures::open(&film.output)?),
    };

    let (sender, receiver) = mpsc::sync_channel(QUEUED_FRAMES);
    let (drawn, written) = thread::scope(|scope| {
        let writer = scope.spawn(|| output.write_all(receiver, progress));
        let drawn = filming.run(scene, frames.clone(), sender, progress);
        (drawn, writer.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    });
    progress.check()?;
    drawn.and(written)?;
    if let Output::Video(video) = output {
        video.keep()?;
    }
    Ok(frames.end - frames.start)
}

enum Output {
    Video(Video),
    Pictures(Pictures),
}

impl Output {
    /// Hangs up on `frames` only with an error.
    fn write_all(&mut self, frames: Receiver<Numbered>, progress: &Progress) -> Result<(), FilmError> {
        match self {
            Self::Video(video) => video.write_all(frames, progress),
            Self::Pictures(pictures) => pictures.write_all(frames),
        }
    }
}
