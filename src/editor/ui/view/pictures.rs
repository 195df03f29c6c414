//! The 3D pictures that panels ask for. The window draws them once the frame's layout is known.

use egui::{Color32, Rect, TextureId, pos2};

use super::Projection;
use crate::film::Take;
use crate::path::Pose;

/// The ids that egui-wgpu gives to the first textures registered with it.
pub const TEXTURES: [TextureId; 3] = [TextureId::User(0), TextureId::User(1), TextureId::User(2)];
pub const WHOLE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));

#[derive(Clone, Copy)]
pub enum Slot {
    Large,
    Small,
    /// The other shot of a dissolve.
    Dissolving,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    pub pose: Pose,
    pub size: [u32; 2],
    pub flat_at: Option<f64>,
    /// The editing view, as opposed to the film's picture.
    pub with_overlays: bool,
    /// The shot that it shows at the playhead, which decides its exposure.
    pub take: Option<Take>,
}

/// One for each [`Slot`].
#[derive(Default)]
pub struct Requests(pub [Option<Request>; 3]);

impl Requests {
    #[cfg(test)]
    pub fn large(&self) -> Option<Request> {
        self.0[Slot::Large as usize]
    }

    #[cfg(test)]
    pub fn small(&self) -> Option<Request> {
        self.0[Slot::Small as usize]
    }

    /// Paints a picture of the scene, pixel for pixel.
    pub fn paint(
        &mut self,
        painter: &egui::Painter,
        slot: Slot,
        projection: Projection,
        with_overlays: bool,
    ) -> &mut Request {
        let Projection { pose, rect, flat_at } = projection;
        let pixels = rect.size() * painter.pixels_per_point();
        let size = [pixels.x, pixels.y].map(|side| side.round().max(1.0) as u32);
        painter.image(TEXTURES[slot as usize], rect, WHOLE, Color32::WHITE);
        self.0[slot as usize].insert(Request { pose, size, flat_at, with_overlays, take: None })
    }
}
