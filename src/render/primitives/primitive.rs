//! What the renderer asks of a primitive.

use crate::render::cull::Visible;
use crate::render::gpu::{Features, Gpu};
use crate::render::overlay::Overlay;
use crate::render::phases::Draw;
use crate::render::view::{Camera, Frame, Quality};
use crate::render::world::{FrameLight, LightTextures, World};
use crate::scene::Mesh;

/// Of the bind groups that primitives share.
pub struct Layouts<'a> {
    pub globals: &'a wgpu::BindGroupLayout,
    pub material: &'a wgpu::BindGroupLayout,
}

/// The scene, as the camera sees it or as the sun does.
pub struct ScenePass<'a> {
    pub gpu: &'a Gpu,
    pub world: &'a World,
    pub frame: &'a Frame,
    pub camera: &'a Camera,
    pub quality: Quality,
    pub features: Features,
    pub visible: &'a [Visible<'a>],
    pub light: Option<&'a FrameLight>,
    pub light_textures: &'a LightTextures,
}

/// The scene once its solid things have been drawn.
pub struct LayerPass<'a> {
    pub gpu: &'a Gpu,
    pub world: &'a World,
    pub frame: &'a Frame,
    pub camera: &'a Camera,
    pub quality: Quality,
    pub features: Features,
    pub supersampling: u32,
    /// Where it is one colour.
    pub background: Option<[u8; 3]>,
    /// As [`formats::DEPTH_RANGE`](crate::render::view::formats::DEPTH_RANGE), if anything solid shows.
    pub solid_depths: Option<&'a wgpu::TextureView>,
    /// The processor draws faster by itself than as the adapter.
    pub prefers_processor: bool,
}

/// What lies over the finished picture.
pub struct OverlayPass<'a> {
    pub gpu: &'a Gpu,
    pub camera: &'a Camera,
    pub overlays: &'a [Overlay],
    pub pixels_per_point: f32,
    pub scene_depth: &'a wgpu::TextureView,
}

/// The draws of each pass are submitted before the next is asked for, so buffers can be filled anew each time.
pub trait Primitive: Send {
    /// Takes a mesh of the world's, or its new shape, if it is of this primitive's kind.
    fn upload(&mut self, _gpu: &Gpu, _index: usize, _mesh: &Mesh) {}

    /// Frees what was uploaded.
    fn unload(&mut self) {}

    fn shadow_draws(&mut self, _pass: &ScenePass<'_>, _draws: &mut Vec<Draw>) {}

    fn scene_draws(&mut self, _pass: &ScenePass<'_>, _draws: &mut Vec<Draw>) {}

    fn layer_draws(&mut self, _pass: &LayerPass<'_>, _draws: &mut Vec<Draw>) {}

    fn overlay_draws(&mut self, _pass: &OverlayPass<'_>, _draws: &mut Vec<Draw>) {}
}
