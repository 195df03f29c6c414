//! Bind group 0, which every shader reads: the camera, the light and the shadows.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec4};
use wgpu::BindingResource;

use super::camera::Camera;
use crate::path::Look;
use crate::render::gpu::{Gpu, bilinear_sampler, bind, binding, empty_buffer, layout};
use crate::render::world::{Daylight, World};

/// Mirrors `Globals` in globals.wgsl, which explains the fields.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Globals {
    pub clip_from_eye: Mat4,
    pub right: Vec3,
    pub near: f32,
    pub up: Vec3,
    pub focal_pixels: f32,
    pub forward: Vec3,
    pub exposure: f32,
    pub size: Vec2,
    pub noise_shift: f32,
    pub mip_bias: f32,
    pub to_sun: Vec3,
    pub haze_start: f32,
    pub sun_colour: Vec3,
    pub haze_density: f32,
    pub horizon_colour: Vec3,
    pub scene_size: f32,
    pub light_from_above: Vec3,
    pub sun_gain: f32,
    pub light_from_below: Vec3,
    pub cut_height: f32,
    pub sun_from_eye: [Vec4; 3],
    pub cascade_scale: [Vec4; 3],
    pub cascade_offset: [Vec4; 3],
}

impl Globals {
    /// Everything but the shadows and the cutaway.
    pub fn new(camera: &Camera, look: &Look, world: &World) -> Self {
        let [right, up, forward] = camera.rays().map(|ray| ray.as_vec3());
        let (light, focus, gain) = (Daylight::new(look), world.focus(), world.light_gain);
        let (span, to_focus) = (focus.diagonal(), camera.pose.position.distance(focus.centre()));
        // Where the meter dims the sun by half, it dims the sky light by a sixth, which keeps interiors readable.
        let sky_gain = if gain < 1.0 { gain.powf(0.28) } else { gain };
        Self {
            clip_from_eye: camera.projection().clip_from_eye.as_mat4(),
            right,
            up,
            forward,
            near: camera.near as f32,
            focal_pixels: camera.focal_pixels() as f32,
            exposure: look.exposure.exp2() as f32,
            size: camera.size.as_vec2(),
            scene_size: span as f32,
            to_sun: light.to_sun.as_vec3(),
            sun_colour: light.sun,
            sun_gain: gain,
            horizon_colour: light.horizon,
            light_from_above: light.from_above * sky_gain,
            light_from_below: light.from_below * sky_gain,
            // Haze starts behind the subject, and takes an eighth of the light in each further length of the scene.
            haze_start: to_focus.hypot(0.5 * span) as f32,
            haze_density: if look.background.is_none() { (0.15 / span) as f32 } else { 0.0 },
            ..Self::default()
        }
    }

    pub fn cut_at(self, height: Option<f64>) -> Self {
        // Shaders need not handle infinity.
        Self { cut_height: (height.unwrap_or(f64::INFINITY) as f32).clamp(f32::MIN, f32::MAX), ..self }
    }
}

pub struct GlobalsBinding {
    pub layout: wgpu::BindGroupLayout,
    buffer: wgpu::Buffer,
    shadow_sampler: wgpu::Sampler,
}

impl GlobalsBinding {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            layout: layout(gpu, &[binding::UNIFORM, binding::DEPTH_ARRAY, binding::COMPARISON, binding::TEXELS]),
            buffer: empty_buffer(gpu, wgpu::BufferUsages::UNIFORM, size_of::<Globals>() as u64),
            shadow_sampler: bilinear_sampler(
                gpu,
                wgpu::AddressMode::ClampToEdge,
                Some(wgpu::CompareFunction::GreaterEqual),
            ),
        }
    }

    /// Sets the globals of the next submission.
    pub fn bind(&self, gpu: &Gpu, globals: &Globals, cascades: &wgpu::TextureView, world: &World) -> wgpu::BindGroup {
        gpu.queue.write_buffer(&self.buffer, 0, bytemuck::bytes_of(globals));
        let resources = [
            self.buffer.as_entire_binding(),
            BindingResource::TextureView(cascades),
            BindingResource::Sampler(&self.shadow_sampler),
            BindingResource::TextureView(&world.joints),
        ];
        bind(gpu, &self.layout, resources)
    }
}
