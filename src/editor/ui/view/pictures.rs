//! The 3D pictures that panels ask for. The window draws them once the frame's layout is known.

use egui::{Color32, Rect, TextureId, pos2};

use super::Projection;
use crate::path::Pose;

/// The ids that egui-wgpu gives to the first two textures registered with it.
pub const TEXTURES: [TextureId; 2] = [TextureId::User(0), TextureId::User(1)];

#[derive(Clone, Copy)]
pub enum Slot {
    Large,
    Small,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    pub pose: Pose,
    pub size: [u32; 2],
    pub flat_at: Option<f64>,
    /// The editing view, as opposed to the film's picture.
    pub with_overlays: bool,
}

#[derive(Default)]
pub struct Requests {
    pub large: Option<Request>,
    pub small: Option<Request>,
}

impl Requests {
    /// Paints a picture of the scene, pixel for pixel.
    pub fn paint(&mut self, painter: &egui::Painter, slot: Slot, projection: Projection, with_overlays: bool) {
        let Projection { pose, rect, flat_at } = projection;
        let pixels = rect.size() * painter.pixels_per_point();
        let size = [pixels.x, pixels.y].map(|side| side.round().max(1.0) as u32);
        *match slot {
            Slot::Large => &mut self.large,
            Slot::Small => &mut self.small,
        } = Some(Request { pose, size, flat_at, with_overlays });
        painter.image(
            TEXTURES[slot as usize],
            rect,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
    }
}
