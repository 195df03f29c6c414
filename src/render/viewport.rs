//! One picture on the screen, which is redrawn only as far as it changed, and more coarsely while it moves.

use std::time::{Duration, Instant};

use super::gpu::target;
use super::overlay::Overlay;
use super::renderer::{Canvas, Renderer, Subframe};
use super::view::{Frame, Governor, Quality, formats};

/// What [`Viewport::draw`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Drawn {
    /// [`Viewport::texture`] is a new one.
    pub texture_changed: bool,
    /// Drawing the same frame again, not moving, will improve it.
    pub is_draft: bool,
}

/// It belongs with one renderer.
#[derive(Default)]
pub struct Viewport {
    pub(super) canvas: Canvas,
    output: Option<wgpu::TextureView>,
    governor: Option<Governor>,
    /// What the canvas shows, at which quality, and after how many subframes.
    pub(super) shown: Option<(Frame, Quality, u32)>,
    overlays: Vec<Overlay>,
    pixels_per_point: f32,
    overlays_changed: bool,
    is_thumbnail: bool,
    light_revision: u64,
}

/// The time that a moving picture may take: 30 ms leaves a software adapter 25 frames a second with the interface. A
/// small picture gets less, since it shares the frame with a large one.
fn budget(size: [u32; 2]) -> Duration {
    Duration::from_secs_f64((f64::from(size[0]) * f64::from(size[1]) * 1e-7).clamp(0.012, 0.030))
}

impl Viewport {
    /// One that only ever draws a draft at its full size, at once.
    pub fn for_thumbnails() -> Self {
        Self { is_thumbnail: true, ..Self::default() }
    }

    /// The picture as `Rgba8Unorm` holding sRGB values, once it has been drawn.
    pub fn texture(&self) -> Option<&wgpu::TextureView> {
        self.output.as_ref()
    }

    /// Replaces the overlays. Later ones are drawn over earlier ones.
    pub fn set_overlays(&mut self, overlays: &[Overlay], pixels_per_point: f32) {
        self.overlays_changed |= self.overlays.len() != overlays.len() || self.pixels_per_point != pixels_per_point;
        self.overlays.resize(overlays.len(), Overlay::default());
        self.pixels_per_point = pixels_per_point;
        for (held, overlay) in self.overlays.iter_mut().zip(overlays).filter(|(held, overlay)| held != overlay) {
            held.lines.clone_from(&overlay.lines);
            held.dots.clone_from(&overlay.dots);
            self.overlays_changed = true;
        }
    }

    /// Brings the picture up to date. While it `is_moving`, the next frame follows at once, so speed matters most.
    pub fn draw(&mut self, renderer: &mut Renderer, frame: &Frame, is_moving: bool) -> Drawn {
        if renderer.gpu.is_lost() {
            return Drawn::default();
        }
        let (started, is_software) = (Instant::now(), renderer.gpu.is_software());
        let frame = Frame { size: renderer.drawable_size(frame.size), ..frame.clone() };
        let governor = self.governor.get_or_insert_with(|| Governor::new(is_software));
        let (count, is_new_scene) = (renderer.subframes(&frame), self.canvas.scene_revision != renderer.scene_revision);

        if std::mem::replace(&mut self.light_revision, renderer.light_revision) != renderer.light_revision {
            self.shown = None;
        }
        let (quality, done, is_current) = match self.shown.take().filter(|(shown, ..)| *shown == frame && !is_new_scene)
        {
            _ if self.is_thumbnail => (Quality::THUMBNAIL, 0, false),
            Some((_, quality, done)) if is_moving => (quality, done, true),
            Some((_, Quality::FINE, done)) => (Quality::FINE, done, done >= count),
            // A software adapter takes a while to compile the fine shaders, so a new scene starts with a draft.
            _ if is_moving || is_new_scene && is_software => (governor.quality(), 0, false),
            _ => (Quality::FINE, 0, false),
        };
        // One of many subframes would show jagged edges, so a moving picture is whole in itself.
        let stands_alone = quality != Quality::FINE || (is_moving && count > 1);
        if !is_current {
            let count = if stands_alone { 1 } else { count };
            renderer.accumulate(
                &mut self.canvas,
                &frame,
                Subframe { quality, index: done, count, supersampling: 1, is_shown: true },
            );
        }
        self.output.take_if(|output| [output.texture().width(), output.texture().height()] != frame.size);
        let texture_changed = self.output.is_none();
        let output = self.output.get_or_insert_with(|| target(&renderer.gpu, frame.size, formats::PICTURE, 1));
        if std::mem::take(&mut self.overlays_changed) || !is_current {
            renderer.present(&self.canvas, &frame, &self.overlays, self.pixels_per_point, output);
        }
        // A scene's first picture also pays for shaders and shadow maps.
        if is_moving && !is_current && self.canvas.subframes > 1 && governor.wants_timing() {
            renderer.gpu.wait(None);
            governor.record(started.elapsed().div_duration_f64(budget(frame.size)));
        }
        let done = done + u32::from(!is_current && !stands_alone);
        self.shown = Some((frame, quality, done));
        Drawn { texture_changed, is_draft: quality != Quality::FINE || done < count }
    }
}
