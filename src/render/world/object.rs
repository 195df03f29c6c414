//! One placing of a mesh.

use glam::DAffine3;

use crate::render::gpu::Features;

#[derive(Clone)]
pub struct Object {
    pub mesh: usize,
    pub world_from_mesh: DAffine3,
    pub features: Features,
    pub first_joint: usize,
    /// The scene's instance, if a clip may move it.
    pub moves_with: Option<usize>,
    /// Of one that moves, in the scene.
    pub middle: glam::DVec3,
}

impl Object {
    /// An unlit mesh has its light painted on, and is often a sky dome that would shade everything.
    pub fn casts_shadow(&self) -> bool {
        !self.features.intersects(Features::UNLIT | Features::BLEND | Features::DECAL_LAYER)
    }
}
