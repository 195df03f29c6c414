//! A path as a film. `source` says what each frame shows, `compositor` draws that into a picture, and `encode` turns
//! the pictures into files.

mod cards;
mod compositor;
mod encode;
mod error;
mod estimate;
mod ffmpeg;
mod join;
mod mix;
mod panels;
mod picture;
mod settings;
mod shutter;
pub mod sound;
mod source;
mod stamp;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::{panic, thread};

pub use self::cards::{Card, Cards, LOGO_EXTENSIONS, load_logo};
use self::compositor::Compositor;
pub use self::encode::is_video;
use self::encode::{Encoder, Output};
pub use self::error::FilmError;
pub use self::estimate::estimate_secs;
pub use self::join::join;
pub use self::mix::{Mix, Overlap, Take};
pub use self::settings::{Film, LONGEST_STILL_SIDE, PictureFormat, Projection};
pub use self::shutter::MotionBlur;
use self::source::Source;
use self::stamp::Stamp;
use crate::path::{Document, Sampler};
use crate::progress::Progress;
use crate::render::Gpu;
use crate::scene::Scene;

pub const LIGHT_STAGE: &str = "Tracing light";
/// Frames that may wait for the encoder before drawing pauses.
const QUEUED_FRAMES: usize = 2;

/// How a film came about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rendered {
    pub frames: u64,
    /// Of those, the ones that an earlier run had finished.
    pub resumed: u64,
    /// What has changed since an earlier run, whose frames were therefore drawn again.
    pub change: Option<&'static str>,
}

impl Rendered {
    pub fn remark(&self) -> Option<String> {
        match (self.change, self.resumed) {
            (Some(change), _) => Some(format!("An earlier render's frames were drawn again, since {change} changed.")),
            (None, 0) => None,
            (None, resumed) => Some(format!("Resumed an earlier render, which had finished {resumed} of the frames.")),
        }
    }
}

impl Film {
    /// What will not turn out as the user may expect.
    pub fn warnings(&self, document: &Document, scene: &Scene) -> Vec<String> {
        let clip = document.clip.as_deref().and_then(|name| scene.missing_clip_warning(name));
        let (sampler, finish) = (Sampler::new(document), &document.finish);
        let stray = crate::plan::stray_warning(scene, &sampler, document.shots.len());
        let is_bare = self.is_raw() && (finish.logo.is_some() || !finish.titles.is_empty());
        let bare = is_bare.then(|| "EXR holds the scene's light, so it has no titles and no logo".to_owned());
        let ([width, height], [_, due]) = (self.size, self.projection.size_for(self.size));
        let shape =
            (height != due).then(|| format!("players expect this to be {width} x {due}, not {width} x {height}"));
        let output = encode::warning(self, sampler.film_frames(self.fps));
        [clip, stray, bare, shape, cards::missing_letters_warning(finish), output].into_iter().flatten().collect()
    }

    /// The frames for several machines to draw, if the output is one that they can make.
    pub fn frames_to_share(&self, sampler: &Sampler) -> Result<std::ops::Range<u64>, FilmError> {
        match Output::of(self)? {
            Output::Still => Err(FilmError::Parts("a still is one frame, so it cannot be split".to_owned())),
            _ => self.frames_to_draw(sampler),
        }
    }

    /// The output, and the pictures already in it that the film would replace.
    pub fn replaced_files(&self, document: &Document) -> Vec<PathBuf> {
        encode::replaced_files(self, &self.frames_to_draw(&Sampler::new(document)).unwrap_or_default())
    }
}

/// Renders a film on a device of its own. Frames that an earlier run of the same film finished are not drawn again.
///
/// While the adapter draws one frame, the one before is read back, and earlier ones are encoded on other threads.
pub fn render_film(
    document: &Document,
    scene: Arc<Scene>,
    film: &Film,
    progress: &Progress,
) -> Result<Rendered, FilmError> {
    let source = Source::new(document, scene, film);
    let (frames, output) = (film.frames_to_draw(&source.sampler)?, Output::of(film)?);
    let compositor = Compositor::new(&Gpu::headless()?, &source)?;
    progress.set_stage("Looking for finished frames");
    let stamp = Stamp::new(&source, progress)?;
    let mut encoder = Encoder::start(film, output, document, stamp, frames.clone(), progress)?;
    let (missing, change) = (encoder.missing(), encoder.change());

    let (sender, receiver) = mpsc::sync_channel(QUEUED_FRAMES);
    let (drawn, written) = thread::scope(|scope| {
        let writer = scope.spawn(|| encoder.write_all(receiver, progress));
        let drawn = compositor.run(&missing, sender, progress);
        (drawn, writer.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    });
    progress.check()?;
    drawn.and(written)?;
    encoder.finish(progress)?;
    let frames = frames.end - frames.start;
    Ok(Rendered { frames, resumed: frames - missing.len() as u64, change })
}
