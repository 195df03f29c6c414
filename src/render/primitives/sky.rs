//! The backdrop: the built-in sky with its sun and clouds, or an environment, and the ground that fades into it.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use wgpu::BindingResource;

use super::primitive::{Layouts, Primitive, ScenePass};
use crate::light::{Daylight, GROUND_ALBEDO};
use crate::render::gpu::{
    Features, Gpu, Program, Shader, bilinear_sampler, bind, binding, buffer, data_texture, layout, shader,
};
use crate::render::phases::{Draw, Phase};
use crate::scene::colour::linear_from_srgb;

const SHADER: Shader = shader!("sky", uses "light", "traced", "lighting");

/// Mirrors `Backdrop` in sky.wgsl.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    zenith_colour: Vec3,
    environment_unit: f32,
    sun_colour: Vec3,
    environment_turn: f32,
    ground_albedo: Vec3,
    emptiness: f32,
    ground_centre: Vec3,
    ground_reach: f32,
    plain_colour: glam::Vec4,
}

pub struct Sky {
    program: Program,
    layout: wgpu::BindGroupLayout,
    uniform: wgpu::Buffer,
    noise: wgpu::TextureView,
    sampler: wgpu::Sampler,
}

impl Sky {
    pub fn new(gpu: &Gpu, layouts: &Layouts<'_>) -> Self {
        let layout = layout(gpu, &[binding::UNIFORM, binding::IMAGE, binding::FILTER]);
        Self {
            program: Program::new(gpu, SHADER, &[layouts.globals, &layout]),
            layout,
            uniform: buffer(gpu, wgpu::BufferUsages::UNIFORM, &[Uniform::default()]),
            noise: data_texture(gpu, [CLOUD_NOISE_SIDE; 2], wgpu::TextureFormat::R8Unorm, &cloud_noise()),
            sampler: bilinear_sampler(gpu, wgpu::AddressMode::Repeat, None),
        }
    }
}

impl Primitive for Sky {
    fn scene_draws(&mut self, pass: &ScenePass<'_>, draws: &mut Vec<Draw>) {
        if pass.features.contains(Features::PLAIN) {
            return;
        }
        let (look, camera, focus) = (&pass.frame.look, pass.camera, pass.world.focus());
        let sky = pass.light.map(|light| &light.sky);
        let daylight = sky.map_or_else(|| Daylight::new(look), |sky| sky.daylight);
        let has_environment = sky.is_some_and(|sky| sky.environment.is_some());
        // From below, and in a plan or a section, it would hide what is looked at.
        let ground = look.ground.map(|height| camera.projection().height_over_origin(height));
        let ground =
            ground.filter(|&height| height < 0.0 && pass.frame.flat_at.is_none() && pass.frame.cutaway.is_none());
        let centre = camera.eye_from_world * (focus.centre() - camera.pose.position);
        let uniform = Uniform {
            zenith_colour: daylight.zenith,
            environment_unit: pass.light_textures.environment_unit,
            sun_colour: daylight.sun,
            environment_turn: look.environment_turn_degrees as f32 / 360.0,
            ground_albedo: sky.map_or(GROUND_ALBEDO, |sky| sky.ground_albedo),
            emptiness: f32::from(ground.is_none()),
            ground_centre: centre.with_y(ground.unwrap_or(0.0)).as_vec3(),
            // An environment has a ground of its own to give way to.
            ground_reach: focus.diagonal() as f32
                * if has_environment || look.background.is_some() { 1.2 } else { 9.0 },
            plain_colour: look
                .background
                .map_or(glam::Vec4::ZERO, |it| Vec3::from(it.map(linear_from_srgb)).extend(1.0)),
        };
        pass.gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform));
        let picture = if has_environment { &pass.light_textures.environment } else { &self.noise };
        let resources = [
            self.uniform.as_entire_binding(),
            BindingResource::TextureView(picture),
            BindingResource::Sampler(&self.sampler),
        ];
        let bind_group = bind(pass.gpu, &self.layout, resources);
        let mut draw = |phase: Phase, features: Features, vertices: u32| {
            let features = features | Features::ENVIRONMENT.when(has_environment);
            let pipeline = self.program.pipeline(features, || phase.state(features));
            draws.push(Draw::new(phase, pipeline, vec![bind_group.clone()], 0..vertices));
        };
        if ground.is_some() {
            draw(Phase::Opaque, (pass.features - Features::CLAY) | Features::GROUND, 6);
        }
        if look.background.is_none() {
            draw(Phase::Sky, pass.features & (Features::MSAA | Features::DIRECT | Features::PHYSICAL), 3);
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
