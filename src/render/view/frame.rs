//! What to draw.

use crate::light::Metering;
use crate::path::{Look, Pose, UpAxis};
use crate::scene::ClipTime;

/// All that the scene's picture depends on, besides the scene.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub pose: Pose,
    /// In pixels.
    pub size: [u32; 2],
    pub up: UpAxis,
    pub look: Look,
    pub at: Option<ClipTime>,
    /// Opens a building: leaves out the backs of all triangles, and whatever is above this height along `up`.
    pub cutaway: Option<f64>,
    pub grid: bool,
    /// Makes the picture orthographic, with everything as large as it would be at this distance. Up to twice that shows.
    pub flat_at: Option<f64>,
    /// What physical light is exposed for. Without it, that is this picture alone.
    pub metering: Option<Metering>,
    /// The light is wanted as it is, with no exposure.
    pub is_raw: bool,
    /// Without it, splats are sorted along the line of sight.
    pub sorting: Option<super::Sorting>,
    /// The picture's alpha is what the scene covers, and its colours are multiplied by that.
    pub has_alpha: bool,
    pub interleave: Option<Interleave>,
}

/// A frame that holds one of each `step` x `step` pixels of a larger picture. Unlike tiles, such frames leave no seams.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interleave {
    pub step: u32,
    /// From the middle of the frame's own pixels, in those, to the right and down.
    pub offset: glam::DVec2,
}

impl Frame {
    /// The scene alone, with the pose's own light where it has any.
    pub fn new(pose: Pose, size: [u32; 2], up: UpAxis, look: &Look, at: Option<ClipTime>) -> Self {
        Self {
            pose,
            size,
            up,
            look: pose.lighting(look),
            at,
            cutaway: None,
            grid: false,
            flat_at: None,
            metering: None,
            is_raw: false,
            sorting: None,
            has_alpha: false,
            interleave: None,
        }
    }
}
