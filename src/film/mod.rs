//! A path as a film. `source` says what each frame shows, `compositor` draws that into a picture, and `encode` turns
//! the pictures into files.

mod compositor;
mod encode;
mod error;
mod settings;
mod shutter;
mod source;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::{panic, thread};

use self::compositor::Compositor;
use self::encode::Encoder;
pub use self::encode::is_video;
pub use self::error::FilmError;
pub use self::settings::{Film, PictureFormat};
pub use self::shutter::MotionBlur;
use self::source::Source;
use crate::path::{Document, Sampler};
use crate::progress::Progress;
use crate::render::Gpu;
use crate::scene::Scene;

/// Frames that may wait for the encoder before drawing pauses.
const QUEUED_FRAMES: usize = 2;

impl Film {
    /// What will not turn out as the user may expect.
    pub fn warnings(&self, document: &Document, scene: &Scene) -> Vec<String> {
        let clip = document.clip.as_deref().and_then(|name| scene.missing_clip_warning(name));
        let sampler = Sampler::new(document);
        let stray = crate::plan::stray_warning(scene, &sampler, document.shots.len());
        [clip, stray, encode::warning(self, sampler.film_frames(self.fps))].into_iter().flatten().collect()
    }

    /// The output, and the pictures already in it that the film would replace.
    pub fn replaced_files(&self, document: &Document) -> Vec<PathBuf> {
        encode::replaced_files(self, &self.frames_to_draw(&Sampler::new(document)).unwrap_or_default())
    }
}

/// Renders a film on a device of its own, and returns the number of frames.
///
/// While the adapter draws one frame, the one before is read back, and earlier ones are encoded on other threads.
pub fn render_film(document: &Document, scene: Arc<Scene>, film: &Film, progress: &Progress) -> Result<u64, FilmError> {
    let source = Source::new(document, &scene, film);
    let frames = film.frames_to_draw(&source.sampler)?;
    let container = encode::Container::of(&film.output)?;
    if container.is_some() && film.format == PictureFormat::Exr {
        return Err(FilmError::ExrVideo);
    }
    let mut compositor = Compositor::new(&Gpu::headless()?, film)?;
    progress.set_stage("Tracing light");
    compositor.light(source.light(&scene, frames.start), progress)?;
    progress.set_stage("Rendering");
    progress.set(0.0);
    let mut encoder = Encoder::start(film, container)?;

    let (sender, receiver) = mpsc::sync_channel(QUEUED_FRAMES);
    let (drawn, written) = thread::scope(|scope| {
        let writer = scope.spawn(|| encoder.write_all(receiver, progress));
        let drawn = compositor.run(scene, &source, frames.clone(), sender, progress);
        (drawn, writer.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    });
    progress.check()?;
    drawn.and(written)?;
    encoder.finish()?;
    Ok(frames.end - frames.start)
}
