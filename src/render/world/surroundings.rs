//! What glossy surfaces mirror: a cube map of all that lies round the camera, with its distances.

use glam::{DVec3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::light::FrameLight;
use crate::render::gpu::{Gpu, describe_texture, write_level};

/// In texels. Each halving is a level, for a rougher surface. This is also in traced.wgsl.
const SIDE: usize = 128;
const LEVELS: u32 = 6;
/// In sizes of the scene.
const SKY_DISTANCE: f32 = 8.0;
/// After the exposure's gain. A brighter texel would flicker as rays hit and miss it.
const BRIGHTEST: f32 = 48.0;

pub struct Surroundings {
    /// Colours have the exposure's gain.
    pub cube: wgpu::TextureView,
    taken: Option<(DVec3, Vec3)>,
}

impl Surroundings {
    pub fn new(gpu: &Gpu) -> Self {
        let mut descriptor =
            describe_texture([SIDE as u32; 2], wgpu::TextureFormat::Rgba16Float, wgpu::TextureUsages::COPY_DST);
        (descriptor.size.depth_or_array_layers, descriptor.mip_level_count) = (6, LEVELS);
        let view =
            wgpu::TextureViewDescriptor { dimension: Some(wgpu::TextureViewDimension::Cube), ..Default::default() };
        Self { cube: gpu.device.create_texture(&descriptor).create_view(&view), taken: None }
    }

    pub fn forget(&mut self) {
        self.taken = None;
    }

    pub fn take(&mut self, gpu: &Gpu, FrameLight { light, sky, exposure }: &FrameLight, eye: DVec3, scene_size: f64) {
        if self.taken.replace((eye, exposure.gain)) == Some((eye, exposure.gain)) {
            return;
        }
        let brightest = BRIGHTEST * (exposure.gain * exposure.usual).max_element().max(1.0);
        let texel = |index: usize| {
            let way = through(index);
            let (colour, distance) = match light.baked.as_ref().and_then(|baked| baked.see(sky, eye, way)) {
                Some(seen) => {
                    (seen.radiance() * exposure.gain + seen.albedo * exposure.fill, (seen.distance / scene_size) as f32)
                }
                None => (sky.backdrop(way) * exposure.gain, SKY_DISTANCE),
            };
            // Reciprocals are averaged, so that a window does not push the wall round it far away.
            colour.min(Vec3::splat(brightest.min(6e4))).extend(distance.clamp(1e-4, SKY_DISTANCE).recip())
        };
        let mut texels: Vec<Vec4> = (0..6 * SIDE * SIDE).into_par_iter().map(texel).collect();
        for level in 0..LEVELS {
            let halves = Vec::from_iter(texels.iter().map(|texel| texel.to_array().map(half::f16::from_f32)));
            write_level(gpu, self.cube.texture(), level, bytemuck::cast_slice(&halves));
            let side = SIDE >> (level + 1);
            let mean = |index: usize| {
                let first = index / side * 4 * side + index % side * 2;
                [0, 1, 2 * side, 2 * side + 1].map(|offset| texels[first + offset]).into_iter().sum::<Vec4>() / 4.0
            };
            texels = (0..6 * side * side).map(mean).collect();
        }
    }
}

/// The way through a texel of the faces +X, -X, +Y, -Y, +Z and -Z.
fn through(index: usize) -> Vec3 {
    let Vec2 { x, y } =
        (Vec2::new((index % SIDE) as f32, (index / SIDE % SIDE) as f32) + 0.5) * (2.0 / SIDE as f32) - 1.0;
    let faces = [[1.0, -y, -x], [-1.0, -y, x], [x, 1.0, y], [x, -1.0, -y], [x, -y, 1.0], [-x, -y, -1.0]];
    Vec3::from(faces[index / (SIDE * SIDE)]).normalize()
}
