//! The scene as the renderer keeps it: the objects to draw, their materials and joints, and the light on them.

mod arrangement;
mod batching;
mod coplanar;
mod light;
mod materials;
pub mod metering;
mod object;
mod surroundings;
mod textures;

use std::sync::Arc;

use glam::{DVec3, Mat4};

pub use self::arrangement::Arrangement;
pub use self::coplanar::TOP_LAYER;
pub use self::light::{FrameLight, LightTextures};
use self::materials::GpuMaterial;
pub use self::materials::material_layout;
pub use self::object::Object;
use super::gpu::{Features, Gpu, data_texture, write_level};
use crate::scene::{Bounds, ClipTime, Scene};

/// This width is also in mesh.wgsl.
const JOINTS_PER_ROW: usize = 256;

pub struct World {
    pub arrangement: Arrangement,
    pub materials: Vec<GpuMaterial>,
    pub joints: wgpu::TextureView,
    /// Mostly points, which get eye-dome lighting.
    pub is_cloud: bool,
    pub has_casters: bool,
    pub has_gloss: bool,
    pub light_gain: f32,
    posed_at: Option<ClipTime>,
}

impl World {
    pub fn new(gpu: &Gpu, material_layout: &wgpu::BindGroupLayout, scene: Arc<Scene>) -> Self {
        let (arrangement, materials) =
            rayon::join(|| Arrangement::new(scene.clone()), || materials::upload(gpu, material_layout, &scene));
        Self::arranged(gpu, arrangement, materials)
    }

    /// For a scene with the same meshes and materials.
    pub fn restage(&mut self, gpu: &Gpu, scene: Arc<Scene>) {
        *self = Self::arranged(gpu, Arrangement::new(scene), std::mem::take(&mut self.materials));
    }

    fn arranged(gpu: &Gpu, arrangement: Arrangement, materials: Vec<GpuMaterial>) -> Self {
        let scene = arrangement.scene.clone();
        let joints = joint_rows(&scene.placement(None).joint_matrices);
        let joints_size = [4 * JOINTS_PER_ROW as u32, (joints.len() / JOINTS_PER_ROW) as u32];
        Self {
            materials,
            joints: data_texture(gpu, joints_size, wgpu::TextureFormat::Rgba32Float, &joints),
            is_cloud: scene.drawn_point_count() > scene.triangle_count() + scene.splat_count(),
            has_casters: arrangement.objects.iter().any(Object::casts_shadow),
            has_gloss: arrangement.objects.iter().any(|object| object.features.contains(Features::GLOSSY)),
            light_gain: metering::light_gain(&scene),
            arrangement,
            posed_at: None,
        }
    }

    pub fn focus(&self) -> Bounds {
        let focus = self.arrangement.scene.focus;
        if focus.is_empty() { Bounds { min: DVec3::splat(-5.0), max: DVec3::splat(5.0) } } else { focus }
    }

    /// Splats have soft edges and their own light, and need neither antialiasing nor shading.
    pub fn is_all_splats(&self) -> bool {
        self.arrangement.objects.is_empty() && !self.arrangement.captures.is_empty()
    }

    /// A mesh's material, with the texture filters that suit a pass.
    pub fn material(&self, mesh: usize, pass: Features) -> wgpu::BindGroup {
        let material = &self.materials[self.arrangement.mesh(mesh).material];
        if pass.contains(Features::FINE) { material.fine.clone() } else { material.draft.clone() }
    }

    /// Moves the objects and joints to where a clip puts them, and returns the meshes whose vertices changed.
    pub fn pose(&mut self, gpu: &Gpu, at: Option<ClipTime>) -> Vec<usize> {
        if std::mem::replace(&mut self.posed_at, at) == at {
            return Vec::new();
        }
        let placement = self.arrangement.scene.placement(at);
        write_level(gpu, self.joints.texture(), 0, bytemuck::cast_slice(&joint_rows(&placement.joint_matrices)));
        self.arrangement.pose(&placement)
    }
}

fn joint_rows(skins: &[Vec<Mat4>]) -> Vec<Mat4> {
    let mut all = skins.concat();
    all.resize(all.len().max(1).next_multiple_of(JOINTS_PER_ROW), Mat4::IDENTITY);
    all
}
