//! The sky, with its sun and clouds.

use glam::{Vec2, Vec4};
use wgpu::BindingResource;

use super::primitive::{Layouts, Primitive, ScenePass};
use crate::render::gpu::{
    Features, Gpu, Program, Shader, bilinear_sampler, bind, binding, buffer, data_texture, layout, shader,
};
use crate::render::phases::{Draw, Phase};
use crate::render::world::Daylight;

const SHADER: Shader = shader!("sky", uses "light");

pub struct Sky {
    program: Program,
    zenith_colour: wgpu::Buffer,
    bind_group: wgpu::BindGroup,
}

impl Sky {
    pub fn new(gpu: &Gpu, layouts: &Layouts<'_>) -> Self {
        let layout = layout(gpu, &[binding::UNIFORM, binding::IMAGE, binding::FILTER]);
        let zenith_colour = buffer(gpu, wgpu::BufferUsages::UNIFORM, &[Vec4::ZERO]);
        let noise = data_texture(gpu, [CLOUD_NOISE_SIDE; 2], wgpu::TextureFormat::R8Unorm, &cloud_noise());
        let sampler = bilinear_sampler(gpu, wgpu::AddressMode::Repeat, None);
        let resources = [
            zenith_colour.as_entire_binding(),
            BindingResource::TextureView(&noise),
            BindingResource::Sampler(&sampler),
        ];
        let bind_group = bind(gpu, &layout, resources);
        Self { program: Program::new(gpu, SHADER, &[layouts.globals, &layout]), zenith_colour, bind_group }
    }
}

impl Primitive for Sky {
    fn scene_draws(&mut self, pass: &ScenePass<'_>, draws: &mut Vec<Draw>) {
        if pass.frame.look.background.is_none() && !pass.features.contains(Features::PLAIN) {
            pass.gpu.queue.write_buffer(
                &self.zenith_colour,
                0,
                bytemuck::bytes_of(&Daylight::new(&pass.frame.look).zenith),
            );
            let features = pass.features & (Features::MSAA | Features::DIRECT);
            let pipeline = self.program.pipeline(features, || Phase::Sky.state(features));
            draws.push(Draw::new(Phase::Sky, pipeline, vec![self.bind_group.clone()], 0..3));
        }
    }
}

const CLOUD_NOISE_SIDE: u32 = 256;

/// A tile of gradient noise in five octaves.
fn cloud_noise() -> Vec<u8> {
    let octave = |at: Vec2, cells: u32| {
        let at = at * cells as f32;
        let (cell, part) = (at.as_uvec2(), at.fract());
        let slope = |x: u32, y: u32| {
            let mut hash = ((cell.x + x) % cells + (cell.y + y) % cells * 977 + cells).wrapping_mul(0x9e37_79b9);
            hash = (hash ^ (hash >> 15)).wrapping_mul(0x85eb_ca6b);
            let gradient = Vec2::new((hash >> 24) as f32, (hash >> 16 & 255) as f32) / 127.5 - 1.0;
            gradient.dot(part - Vec2::new(x as f32, y as f32))
        };
        let weight = part.map(|t| t * t * (3.0 - 2.0 * t));
        Vec2::new(slope(0, 0), slope(0, 1))
            .lerp(Vec2::new(slope(1, 0), slope(1, 1)), weight.x)
            .dot(Vec2::new(1.0 - weight.y, weight.y))
    };
    (0..CLOUD_NOISE_SIDE.pow(2))
        .map(|index| {
            let at = Vec2::new((index % CLOUD_NOISE_SIDE) as f32, (index / CLOUD_NOISE_SIDE) as f32)
                / CLOUD_NOISE_SIDE as f32;
            let sum: f32 = (0..5).map(|level| octave(at, 5 << level) * 0.56_f32.powi(level)).sum();
            (127.5 + 200.0 * sum) as u8
        })
        .collect()
}

#[test]
fn its_shader_is_valid() {
    SHADER.assert_valid_with_any_two_features();
}
