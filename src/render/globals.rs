//! The uniform that every shader reads.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::camera::Camera;
use super::daylight::Daylight;
use crate::path::Look;
use crate::scene::Bounds;
use crate::scene::colour::linear_from_srgb;

/// Mirrors `Globals` in globals.wgsl, which explains the fields.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Globals {
    pub clip_from_eye: Mat4,
    right: Vec3,
    near: f32,
    up: Vec3,
    focal_pixels: f32,
    forward: Vec3,
    exposure: f32,
    size: Vec2,
    pub noise_shift: f32,
    occlusion_reach: f32,
    to_sun: Vec3,
    haze_start: f32,
    sun_colour: Vec3,
    haze_density: f32,
    zenith_colour: Vec3,
    eye_dome_pixels: f32,
    horizon_colour: Vec3,
    grid_height: f32,
    light_from_above: Vec3,
    grid_cell: f32,
    light_from_below: Vec3,
    grid_reach: f32,
    grid_offset: Vec2,
    grid_blend: f32,
    grid_brightness: f32,
    pub mip_bias: f32,
    sun_gain: f32,
    cut_height: f32,
    padding: f32,
    pub sun_from_eye: [Vec4; 3],
    pub shadow_scale: [Vec4; 3],
    pub shadow_offset: [Vec4; 3],
}

impl Globals {
    /// Everything but the shadows.
    pub fn new(camera: &Camera, look: &Look, focus: &Bounds) -> Self {
        let [right, up, forward] = camera.rays().map(|ray| ray.as_vec3());
        let light = Daylight::new(look);
        let (span, to_focus) = (focus.diagonal(), camera.pose.position.distance(focus.centre()));
        let mut globals = Self {
            clip_from_eye: camera.projection().clip_from_eye.as_mat4(),
            right,
            up,
            forward,
            near: camera.near as f32,
            focal_pixels: camera.focal_pixels() as f32,
            sun_gain: 1.0,
            exposure: look.exposure.exp2() as f32,
            size: camera.size.as_vec2(),
            occlusion_reach: (0.04 * span / camera.near) as f32,
            eye_dome_pixels: (camera.size.y / 600.0).round().max(1.0) as f32,
            to_sun: light.to_sun.as_vec3(),
            sun_colour: light.sun,
            zenith_colour: light.zenith,
            horizon_colour: light.horizon,
            light_from_above: light.from_above,
            light_from_below: light.from_below,
            // Haze gives depth to a distant landscape, and hardly touches the scene's subject.
            haze_start: to_focus.hypot(0.5 * span) as f32,
            haze_density: if look.background.is_none() { (0.15 / span) as f32 } else { 0.0 },
            grid_brightness: match look.background {
                Some(colour) if colour.map(linear_from_srgb).iter().sum::<f32>() > 1.0 => 0.0,
                _ => 0.45,
            },
            ..Self::default()
        };
        globals.place_grid(camera, focus);
        globals
    }

    pub fn cut_at(&mut self, height: Option<f64>) {
        // Shaders need not handle infinity.
        self.cut_height = (height.unwrap_or(f64::INFINITY) as f32).clamp(f32::MIN, f32::MAX);
    }

    /// Changes the light on surfaces, but not the sky. Sky light changes least, which keeps interiors readable.
    pub fn scale_light(&mut self, gain: f32) {
        let sky_gain = if gain < 1.0 { gain.powf(0.28) } else { gain };
        self.sun_gain = gain;
        self.light_from_above *= sky_gain;
        self.light_from_below *= sky_gain;
    }

    /// The grid lies just under the scene, and its spacing follows the camera's height.
    fn place_grid(&mut self, camera: &Camera, focus: &Bounds) {
        let span = focus.diagonal();
        let eye = camera.eye_from_world * camera.pose.position;
        let floor = (camera.eye_from_world * focus.min).y.min((camera.eye_from_world * focus.max).y);
        let height = floor - 1e-3 * span - eye.y;
        let scale = height.abs() + 0.1 * span;
        let decade = (0.3 * scale).log10();
        let cell = 10_f64.powf(decade.floor());
        self.grid_height = height as f32;
        self.grid_cell = cell as f32;
        self.grid_blend = (decade - decade.floor()) as f32;
        self.grid_reach = (14.0 * scale + camera.pose.position.distance(focus.centre())) as f32;
        self.grid_offset = eye.xz().map(|coordinate| coordinate.rem_euclid(100.0 * cell)).as_vec2();
    }
}
