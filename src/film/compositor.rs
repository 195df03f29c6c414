//! Draws each frame's takes, panels and instants, reads them back, and makes one finished picture of them.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::cards::Cards;
use super::error::FilmError;
use super::mix::{Mix, Take};
use super::panels::Panels;
use super::picture::{Numbered, Picture};
use super::settings::Film;
use super::source::Source;
use crate::light::{Cache, Effort, Illumination, Lighter, Request};
use crate::progress::Progress;
use crate::render::{Canvas, Frame, Gpu, Quality, Readback, Renderer, Subframe};

/// A longer queue would hold every subframe's uploads in memory, and put off a cancel.
const QUEUED_SUBFRAMES: usize = 4;

pub struct Compositor<'a> {
    source: &'a Source<'a>,
    renderer: Renderer,
    canvas: Canvas,
    pub panels: Panels,
    cards: Cards,
    lighter: Lighter,
    /// The latest first. A dissolve goes back and forth between two.
    lights: Vec<(Request, Arc<Illumination>)>,
}

/// A frame that the adapter may still be drawing.
struct Begun {
    number: u64,
    mix: Mix,
    /// The panels of each take.
    takes: Vec<Vec<Readback>>,
}

impl<'a> Compositor<'a> {
    pub fn new(gpu: &Gpu, source: &'a Source<'a>) -> Result<Self, FilmError> {
        let (film, renderer, mut cards) = (source.film, Renderer::new(gpu), Cards::default());
        let panels = Panels::of(film, gpu.largest_texture());
        let is_too_large = |size| {
            renderer.drawable_size(size) != size
                || Readback::bytes(pixel_bytes(source), size) > gpu.device.limits().max_buffer_size
        };
        if (0..panels.count()).any(|panel| is_too_large(panels.size(panel, film.size))) {
            return Err(FilmError::TooLarge { adapter: gpu.description(), size: film.size });
        }
        cards.follow_logo(&source.document.finish)?;
        let (canvas, lighter) = (Canvas::default(), Lighter::new(Cache::of_user()));
        Ok(Self { source, renderer, canvas, panels, cards, lighter, lights: Vec::new() })
    }

    pub fn light(&mut self, request: Option<Request>, effort: Effort, progress: &Progress) -> Result<(), FilmError> {
        let Some(request) = request else { return Ok(()) };
        let light = match self.lights.iter().position(|(held, _)| *held == request) {
            Some(place) => self.lights.remove(place).1,
            None => Arc::new(self.lighter.light(&request, effort, progress)?),
        };
        self.renderer.set_light(Some(&light));
        self.lights.truncate(usize::from(self.source.document.shots.iter().any(|shot| shot.transition.is_some())));
        self.lights.insert(0, (request, light));
        Ok(())
    }

    /// Sends the frames in order. If the receiver hangs up, this stops with no error: the receiver knows why.
    pub fn run(mut self, frames: &[u64], out: SyncSender<Numbered>, progress: &Progress) -> Result<(), FilmError> {
        if let Some(time) = frames.first().map(|&first| self.source.time(first)) {
            progress.set_stage(super::LIGHT_STAGE);
            self.light(self.source.light(self.source.mix(time).own, time), Effort::Final, progress)?;
        }
        progress.set_stage("Rendering");
        progress.set(0.0);
        let mut previous = None;
        // Each frame is collected only once the next is under way.
        for index in 0..=frames.len() {
            let begun = frames.get(index).map(|&number| self.begin(number, &progress.part(index, frames.len())));
            let Some(earlier) = std::mem::replace(&mut previous, begun.transpose()?) else { continue };
            let frame = earlier.number;
            let picture = self.finish(earlier).map_err(|cause| FilmError::Drawing { frame, cause })?;
            if out.send((frame, picture)).is_err() {
                break;
            }
        }
        Ok(())
    }

    fn begin(&mut self, number: u64, progress: &Progress) -> Result<Begun, FilmError> {
        let time = self.source.time(number);
        let (mix, mut takes) = (self.source.mix(time), Vec::new());
        for take in [mix.own].into_iter().chain(mix.other.map(|(take, _)| take)) {
            self.light(self.source.light(take, time), Effort::Final, &progress.unreported())?;
            let count = self.panels.count();
            let panel = |panel| {
                let instants = self.instants(take, time, panel);
                self.draw(&instants, instants.len(), &progress.part(panel, count))
            };
            takes.push((0..count).map(panel).collect::<Result<_, _>>()?);
        }
        Ok(Begun { number, mix, takes })
    }

    /// The subframes of one panel.
    pub fn instants(&mut self, take: Take, time: f64, panel: usize) -> Vec<Frame> {
        let (source, panels) = (self.source, &self.panels);
        self.renderer.set_scene(source.scene.clone());
        let instants = |fewest| {
            let whole = source.instants(take, time, fewest).into_iter();
            Vec::from_iter(whole.map(|frame| panels.frame(panel, frame, source.scene.unit.metres)))
        };
        let asked = instants(source.film.supersampling.pow(2));
        let needed = asked.first().filter(|_| !source.film.plain).map_or(0, |frame| self.renderer.subframes(frame));
        if needed as usize > asked.len() { instants(needed) } else { asked }
    }

    /// Averages `instants`, the first of `count`, and starts to read that back.
    pub fn draw(&mut self, instants: &[Frame], count: usize, progress: &Progress) -> Result<Readback, FilmError> {
        let Film { supersampling, plain, .. } = *self.source.film;
        let quality = if plain { Quality::PLAIN } else { Quality::FINE };
        for (index, frame) in instants.iter().enumerate() {
            progress.check()?;
            progress.set(index as f32 / count as f32);
            let is_shown = index + 1 == instants.len();
            let subframe = Subframe { quality, index: index as u32, count: count as u32, supersampling, is_shown };
            self.renderer.accumulate(&mut self.canvas, frame, subframe);
            let is_queue_full = if is_shown { self.panels.count() > 1 } else { (index + 1) % QUEUED_SUBFRAMES == 0 };
            if is_queue_full {
                self.renderer.gpu.wait(None);
            }
        }
        let drawn = if self.source.is_raw { self.canvas.light() } else { self.canvas.picture() };
        let (drawn, gpu) = (drawn.ok_or(FilmError::NoKeys)?, &self.renderer.gpu);
        let mut readback = Readback::new(gpu, [drawn.width(), drawn.height()], pixel_bytes(self.source));
        readback.start(gpu, drawn);
        Ok(readback)
    }

    pub fn read(&self, mut panel: Readback) -> Result<Picture, String> {
        let gpu = &self.renderer.gpu;
        if self.source.is_raw { panel.finish_light(gpu).map(Into::into) } else { panel.finish(gpu).map(Into::into) }
    }

    fn finish(&mut self, Begun { number, mix, takes }: Begun) -> Result<Picture, String> {
        let (Source { document, film, sampler, is_raw, .. }, time) = (self.source, self.source.time(number));
        let assemble = |panels: Vec<Readback>| {
            self.panels.assemble(panels.into_iter().map(|panel| self.read(panel)).collect::<Result<_, _>>()?, film.size)
        };
        let mut takes = takes.into_iter().map(assemble).collect::<Result<Vec<_>, _>>()?;
        let mut picture = takes.remove(0);
        if let Some((other, (_, share))) = takes.pop().zip(mix.other) {
            picture.paint(|x, y, own| own.lerp(other.get(x, y), share as f32));
        }
        if mix.brightness < 1.0 {
            picture.paint(|_, _, pixel| pixel * mix.brightness as f32);
        }
        if !is_raw && Cards::any_at(document, time) {
            self.panels.overlay(&mut picture, mix.own.pose(sampler, time).unwrap_or_default(), |screen, pose| {
                self.cards.at(document, time, &mix, pose, screen.size).iter().for_each(|card| card.draw(screen));
            })?;
        }
        if film.is_transparent {
            picture.straighten();
        }
        Ok(picture)
    }
}

fn pixel_bytes(source: &Source<'_>) -> u32 {
    if source.is_raw { 8 } else { 4 }
}
