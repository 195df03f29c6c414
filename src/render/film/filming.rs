//! Draws a film's frames and reads them back.

use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::{Film, FilmError, Numbered, shutter};
use crate::path::{Document, Sampler};
use crate::progress::Progress;
use crate::render::quality::Quality;
use crate::render::readback::Readback;
use crate::render::renderer::{Canvas, Exposure};
use crate::render::{Frame, Gpu, Renderer};
use crate::scene::{ClipTime, Scene};

pub(super) struct Filming<'a> {
    film: &'a Film,
    document: &'a Document,
    sampler: &'a Sampler,
    renderer: Renderer,
    canvas: Canvas,
}

impl<'a> Filming<'a> {
    pub fn new(gpu: &Gpu, film: &'a Film, document: &'a Document, sampler: &'a Sampler) -> Result<Self, FilmError> {
        let renderer = Renderer::new(gpu);
        if renderer.drawable_size(film.size) != film.size
            || Readback::bytes(film.size) > gpu.device.limits().max_buffer_size
        {
            return Err(FilmError::TooLarge { adapter: gpu.description(), size: film.size });
        }
        Ok(Self { film, document, sampler, renderer, canvas: Canvas::default() })
    }

    /// Sends the frames in order. If the receiver hangs up, this stops with no error: the receiver knows why.
    pub fn run(
        mut self,
        scene: Arc<Scene>,
        frames: Range<u64>,
        out: SyncSender<Numbered>,
        progress: &Progress,
    ) -> Result<(), FilmError> {
        let clip = self.document.clip.as_ref().and_then(|name| scene.clip_index(name));
        self.renderer.set_scene(scene);
        let gpu = self.renderer.gpu.clone();
        let [mut this, mut previous] = [(); 2].map(|()| Readback::new(&gpu, self.film.size));
        // Each frame is collected only once the next is under way.
        for number in frames.start..=frames.end {
            if number < frames.end {
                self.draw(number, clip, &mut this, progress)?;
            }
            if number > frames.start {
                let frame = number - 1;
                let picture = previous.finish(&gpu).map_err(|cause| FilmError::Drawing { frame, cause })?;
                if out.send((frame, picture)).is_err() {
                    break;
                }
                progress.set((number - frames.start) as f32 / (frames.end - frames.start) as f32);
            }
            std::mem::swap(&mut this, &mut previous);
        }
        Ok(())
    }

    fn draw(
        &mut self,
        number: u64,
        clip: Option<usize>,
        readback: &mut Readback,
        progress: &Progress,
    ) -> Result<(), FilmError> {
        let Film { size, fps, supersampling, motion_blur, plain, .. } = *self.film;
        let (quality, fewest_passes) =
            if plain { (Quality::PLAIN, 1) } else { (Quality::FINE, self.renderer.passes_to_antialias(size)) };
        let (open_secs, blur_passes) = motion_blur.map_or((0.0, 1), |blur| (blur.shutter / fps, blur.samples));
        let count = supersampling.pow(2).max(blur_passes).max(fewest_passes);

        let Document { up, look, .. } = self.document;
        for (index, (time, pose)) in (0..).zip(shutter::instants(self.sampler, number as f64 / fps, open_secs, count)) {
            progress.check()?;
            let frame = Frame::still(pose, size, *up, look, clip.map(|clip| ClipTime { clip, time }));
            self.renderer.expose(&mut self.canvas, &frame, Exposure { quality, index, count, supersampling });
            if index + 1 == count && self.canvas.developed().is_none() {
                self.renderer.present(&mut self.canvas, &frame);
            } else if index % 4 == 3 {
                // A long queue would hold every pass's uploads in memory, and put off a cancel.
                self.renderer.gpu.wait(None);
            }
        }
        let picture = self.canvas.developed().or(self.canvas.output.as_ref()).ok_or(FilmError::NoKeys)?;
        readback.start(&self.renderer.gpu, picture.texture());
        Ok(())
    }
}
