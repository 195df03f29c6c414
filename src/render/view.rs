//! One picture on the screen: what is asked of it, and what is kept between frames.

use std::time::{Duration, Instant};

use super::Renderer;
use super::quality::{Governor, Quality};
use super::renderer::{Canvas, Exposure};
use crate::path::{Look, Pose, UpAxis};
use crate::scene::ClipTime;

/// What to draw.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub pose: Pose,
    /// In pixels.
    pub size: [u32; 2],
    pub up: UpAxis,
    pub look: &'a Look,
    pub at: Option<ClipTime>,
    /// Opens a building: leaves out the backs of all triangles, and whatever is above this height along `up`.
    pub cutaway: Option<f64>,
    /// The next frame follows at once, so speed matters more than quality.
    pub moving: bool,
    pub overlays: bool,
    pub grid: bool,
    pub pixels_per_point: f32,
}

impl<'a> Frame<'a> {
    /// The scene alone, at its best.
    pub(super) fn still(pose: Pose, size: [u32; 2], up: UpAxis, look: &'a Look, at: Option<ClipTime>) -> Self {
        Self {
            pose,
            size,
            up,
            look,
            at,
            cutaway: None,
            moving: false,
            overlays: false,
            grid: false,
            pixels_per_point: 1.0,
        }
    }
}

/// What [`Renderer::draw`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Drawn {
    /// [`View::texture`] is a new one.
    pub texture_changed: bool,
    /// Drawing the same frame again, not `moving`, will improve it.
    pub is_draft: bool,
}

/// One picture's targets and cache.
#[derive(Default)]
pub struct View {
    pub(super) canvas: Canvas,
    governor: Option<Governor>,
    /// What the scene's picture shows, at which quality, and after how many passes.
    picture: Option<(Subject, Quality, u32)>,
    /// The overlays' version and scale, if they are on the output.
    overlays: Option<(u64, f32)>,
}

/// All that the scene's picture depends on.
#[derive(PartialEq)]
struct Subject {
    scene: u64,
    pose: Pose,
    size: [u32; 2],
    up: UpAxis,
    look: Look,
    at: Option<ClipTime>,
    cutaway: Option<f64>,
    grid: bool,
}

impl View {
    pub fn new() -> Self {
        Self::default()
    }

    /// The picture as `Rgba8Unorm` holding sRGB values, once it has been drawn.
    pub fn texture(&self) -> Option<&wgpu::TextureView> {
        self.canvas.output.as_ref()
    }

    #[cfg(test)]
    pub(super) fn quality(&self) -> Option<Quality> {
        self.picture.as_ref().map(|picture| picture.1)
    }
}

/// The time that a moving picture may take: less for a small one, which shares the frame with a large one.
fn budget(size: [u32; 2]) -> Duration {
    Duration::from_secs_f64((f64::from(size[0]) * f64::from(size[1]) * 1e-7).clamp(0.012, 0.030))
}

impl Renderer {
    /// Brings `view` up to date with `frame`, redoing only what changed.
    pub fn draw(&mut self, view: &mut View, frame: &Frame<'_>) -> Drawn {
        if self.gpu.is_lost() {
            return Drawn::default();
        }
        let started = Instant::now();
        if view.canvas.renderer != self.identity {
            *view = View::new();
        }
        let frame = &Frame { size: self.drawable_size(frame.size), at: self.known_clip(frame.at), ..*frame };
        let Frame { pose, size, up, at, cutaway, grid, .. } = *frame;
        let subject =
            Subject { scene: self.scene_version, pose, size, up, look: frame.look.clone(), at, cutaway, grid };
        let governor = view.governor.get_or_insert_with(|| Governor::new(self.gpu.is_software()));
        let count = self.passes_to_antialias(size);

        let (quality, done, is_current) = match view.picture.take() {
            Some((shown, quality, done)) if shown == subject && frame.moving => (quality, done, true),
            Some((shown, Quality::FINE, done)) if shown == subject => (Quality::FINE, done, done >= count),
            _ if frame.moving => (governor.quality(), 0, false),
            // A software adapter takes a while to compile the fine shaders, so a new scene starts with a draft.
            _ if view.canvas.scene != self.scene_version && self.gpu.is_software() => (governor.quality(), 0, false),
            _ => (Quality::FINE, 0, false),
        };
        if !is_current {
            let count = if quality == Quality::FINE { count } else { 1 };
            self.expose(&mut view.canvas, frame, Exposure { quality, index: done, count, supersampling: 1 });
        }
        let done = done + u32::from(!is_current);
        view.picture = Some((subject, quality, done));

        let overlays = frame.overlays.then_some((self.overlay_version, frame.pixels_per_point));
        let mut texture_changed = false;
        if std::mem::replace(&mut view.overlays, overlays) != overlays || !is_current {
            texture_changed = self.present(&mut view.canvas, frame);
        }
        // A scene's first picture also pays for shaders and shadow maps.
        if frame.moving && !is_current && view.canvas.exposures > 1 && governor.wants_timing() {
            self.gpu.wait(None);
            governor.record(started.elapsed().div_duration_f64(budget(size)));
        }
        Drawn { texture_changed, is_draft: quality != Quality::FINE || done < count }
    }
}
