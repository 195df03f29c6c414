//! Draws each frame's instants into one picture, and reads that back.

use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::error::FilmError;
use super::settings::{Film, Numbered, PictureFormat};
use super::source::Source;
use crate::light::{Cache, Effort, Lighter, Request};
use crate::progress::Progress;
use crate::render::{Canvas, Gpu, Quality, Readback, Renderer, Subframe};
use crate::scene::Scene;

/// A longer queue would hold every subframe's uploads in memory, and put off a cancel.
const QUEUED_SUBFRAMES: u32 = 4;

pub struct Compositor<'a> {
    film: &'a Film,
    renderer: Renderer,
    canvas: Canvas,
    lighter: Lighter,
    lit_for: Option<Request>,
}

fn pixel_bytes(film: &Film) -> u32 {
    if film.format == PictureFormat::Exr { 8 } else { 4 }
}

impl<'a> Compositor<'a> {
    pub fn new(gpu: &Gpu, film: &'a Film) -> Result<Self, FilmError> {
        let renderer = Renderer::new(gpu);
        if renderer.drawable_size(film.size) != film.size
            || Readback::bytes(pixel_bytes(film), film.size) > gpu.device.limits().max_buffer_size
        {
            return Err(FilmError::TooLarge { adapter: gpu.description(), size: film.size });
        }
        Ok(Self { film, renderer, canvas: Canvas::default(), lighter: Lighter::new(Cache::of_user()), lit_for: None })
    }

    pub fn light(&mut self, request: Option<Request>, progress: &Progress) -> Result<(), FilmError> {
        if let Some(request) = request.filter(|request| Some(request) != self.lit_for.as_ref()) {
            self.renderer.set_light(Some(&Arc::new(self.lighter.light(&request, Effort::Final, progress)?)));
            self.lit_for = Some(request);
        }
        Ok(())
    }

    /// Sends the frames in order. If the receiver hangs up, this stops with no error: the receiver knows why.
    pub fn run(
        mut self,
        scene: Arc<Scene>,
        source: &Source<'_>,
        frames: Range<u64>,
        out: SyncSender<Numbered>,
        progress: &Progress,
    ) -> Result<(), FilmError> {
        self.renderer.set_scene(scene.clone());
        let gpu = self.renderer.gpu.clone();
        let [mut this, mut previous] = [(); 2].map(|()| Readback::new(&gpu, self.film.size, pixel_bytes(self.film)));
        // Each frame is collected only once the next is under way.
        for number in frames.start..=frames.end {
            if number < frames.end {
                self.light(source.light(&scene, number), &progress.unreported())?;
                this.start(&gpu, self.draw(source, number, progress)?);
            }
            if number > frames.start {
                let frame = number - 1;
                let picture = match self.film.format {
                    PictureFormat::Png => previous.finish(&gpu).map(Into::into),
                    PictureFormat::Exr => previous.finish_light(&gpu).map(Into::into),
                };
                let picture = picture.map_err(|cause| FilmError::Drawing { frame, cause })?;
                if out.send((frame, picture)).is_err() {
                    break;
                }
                progress.set((number - frames.start) as f32 / (frames.end - frames.start) as f32);
            }
            std::mem::swap(&mut this, &mut previous);
        }
        Ok(())
    }

    fn draw(&mut self, source: &Source<'_>, number: u64, progress: &Progress) -> Result<&wgpu::Texture, FilmError> {
        let Film { size, supersampling, plain, .. } = *self.film;
        let (quality, fewest) =
            if plain { (Quality::PLAIN, 1) } else { (Quality::FINE, self.renderer.subframes_to_antialias(size)) };
        let instants = source.instants(number, supersampling.pow(2).max(fewest));
        let count = instants.len() as u32;
        for (index, frame) in (0..).zip(&instants) {
            progress.check()?;
            let is_shown = index + 1 == count;
            self.renderer.accumulate(
                &mut self.canvas,
                frame,
                Subframe { quality, index, count, supersampling, is_shown },
            );
            if !is_shown && (index + 1) % QUEUED_SUBFRAMES == 0 {
                self.renderer.gpu.wait(None);
            }
        }
        if self.film.format == PictureFormat::Exr { self.canvas.light() } else { self.canvas.picture() }
            .ok_or(FilmError::NoKeys)
    }
}
