//! Bind group 0, which every shader reads: the camera, the light and the shadows.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, Mat4, Vec2, Vec3, Vec4};
use wgpu::BindingResource;

use super::camera::Camera;
use crate::light::{Ambient, Daylight};
use crate::path::Look;
use crate::render::gpu::{Gpu, bilinear_sampler, bind, binding, empty_buffer, layout};
use crate::render::world::{FrameLight, LightTextures, World};

/// Of the scene's size: about half a metre in a flat.
const SSAO_REACH: f64 = 0.04;
/// In cells, where the light is traced: SSAO adds only what is too small for those.
const TRACED_SSAO_REACH: f64 = 2.0;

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
    pub ssao_reach: f32,
    pub mist: f32,
    pub bloom: f32,
    pub fill: f32,
    pub gain: Vec4,
    pub usual_light: Vec4,
    pub open_light: [Vec4; 3],
    pub grid_from_eye: [Vec4; 3],
    pub grid_size: Vec3,
    pub atlas_unit: f32,
    pub knows_sun: f32,
    pub blur_pixels: f32,
    pub focus_depth: f32,
    pub padding: f32,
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
            mist: (look.haze / span) as f32,
            ssao_reach: (SSAO_REACH * span) as f32,
            bloom: look.bloom as f32,
            ..Self::default()
        }
    }

    /// With physical light in the place of the even.
    pub fn lit_by(mut self, FrameLight { light, sky, exposure }: &FrameLight, camera: &Camera) -> Self {
        if let Some(baked) = &light.baked {
            let (grid, fine) = (baked.grid(), (TRACED_SSAO_REACH * baked.grid().cell) as f32);
            let from_eye = DAffine3::from_mat3_translation(camera.eye_from_world.transpose(), camera.pose.position);
            self.grid_from_eye = [0, 1, 2].map(|row| DMat4::from(grid.from_world * from_eye).row(row).as_vec4());
            (self.grid_size, self.atlas_unit) = (grid.size().as_vec3(), baked.atlas_unit);
            // While the light lags behind a sun that is dragged, it does not know where that shines.
            self.knows_sun = f32::from(baked.to_sun.angle_between(sky.to_sun) < 0.02);
            // Fill light has no shade of its own.
            self.ssao_reach = fine + (self.ssao_reach - fine).max(0.0) * exposure.fill.min(1.0).powi(2);
        }
        Self {
            to_sun: sky.to_sun,
            sun_colour: sky.sun,
            sun_gain: 1.0,
            horizon_colour: sky.horizon(),
            fill: exposure.fill,
            // From a room, the sky is held back, and keeps some of its colour.
            gain: exposure.gain.extend(if exposure.evens_out {
                (3.0 * exposure.openness).min(1.0).powf(0.85)
            } else {
                1.0
            }),
            usual_light: exposure.usual.extend(exposure.evens_out.into()),
            // An environment shows its own air, and a room has none to speak of.
            haze_density: if sky.environment.is_some() { 0.0 } else { self.haze_density * exposure.openness },
            open_light: rows(&sky.open),
            ..self
        }
    }

    pub fn cut_at(self, height: Option<f64>) -> Self {
        // Shaders need not handle infinity.
        Self { cut_height: (height.unwrap_or(f64::INFINITY) as f32).clamp(f32::MIN, f32::MAX), ..self }
    }
}

/// Times a normal with 1 after it, they give the three colours.
pub fn rows(light: &Ambient) -> [Vec4; 3] {
    [0, 1, 2].map(|colour| light.slopes[colour].extend(light.mean[colour]))
}

pub struct GlobalsBinding {
    pub light: LightTextures,
    light_sampler: wgpu::Sampler,
    atlas_sampler: wgpu::Sampler,
    pub layout: wgpu::BindGroupLayout,
    buffer: wgpu::Buffer,
    shadow_sampler: wgpu::Sampler,
}

impl GlobalsBinding {
    pub fn new(gpu: &Gpu) -> Self {
        use binding::{COMPARISON, CUBE, DEPTH_ARRAY, FILTER, INTEGER_VOLUME, TEXELS, UNIFORM, VOLUME};
        let linear = wgpu::FilterMode::Linear;
        Self {
            light: LightTextures::new(gpu),
            light_sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: linear,
                min_filter: linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            }),
            atlas_sampler: bilinear_sampler(gpu, wgpu::AddressMode::ClampToEdge, None),
            layout: layout(
                gpu,
                &[UNIFORM, DEPTH_ARRAY, COMPARISON, TEXELS, INTEGER_VOLUME, VOLUME, VOLUME, FILTER, CUBE, FILTER],
            ),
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
            BindingResource::TextureView(&self.light.pages),
            BindingResource::TextureView(&self.light.walls),
            BindingResource::TextureView(&self.light.atlas),
            BindingResource::Sampler(&self.atlas_sampler),
            BindingResource::TextureView(&self.light.surroundings.cube),
            BindingResource::Sampler(&self.light_sampler),
        ];
        bind(gpu, &self.layout, resources)
    }
}
