//! Cascaded shadow maps for the sun: one over the whole subject, and two finer ones around the camera.
//!
//! The finer maps depend on where the camera is, not on where it looks, and move in steps of whole texels. So they are
//! seldom redrawn, their edges do not crawl, and a frame never depends on the frames before it.

use glam::{DMat3, DMat4, DVec3, Vec3Swizzles};

use super::camera::{Camera, Projection};
use super::formats;
use super::frame::Frame;
use super::globals::Globals;
use crate::path::UpAxis;
use crate::render::Gpu;
use crate::render::gpu::describe_texture;
use crate::scene::{Bounds, ClipTime};

/// One for the whole scene, and two finer ones round the camera.
pub const CASCADES: usize = 3;
/// Each map is this many times finer than the last, which blending between them still hides.
const REFINEMENT: f64 = 3.0;
/// A fine map moves in steps of this part of its half width: a whole number of texels at every size of map.
const STEP: f64 = 0.25;

/// All that the content of one map depends on.
#[derive(Clone, Copy, PartialEq)]
pub struct Cascade {
    centre: DVec3,
    half_width: f64,
    half_depth: f64,
    eye_from_world: DMat3,
    sun_from_eye: DMat3,
    at: Option<ClipTime>,
    pub cutaway: Option<f64>,
}

impl Cascade {
    /// The maps for a camera, from coarse to fine; fewer when it is too far from the subject to need them all.
    pub fn plan(camera: &Camera, to_sun: DVec3, focus: &Bounds, frame: &Frame) -> Vec<Self> {
        let sun_from_eye = DMat3::from_quat(UpAxis::Y.look_along(-to_sun).conjugate());
        let sun_from_world = sun_from_eye * camera.eye_from_world;
        let radius = 0.5 * focus.diagonal();
        let whole = Self {
            centre: focus.centre(),
            half_width: 1.1 * radius,
            half_depth: 2.0 * radius,
            eye_from_world: camera.eye_from_world,
            sun_from_eye,
            at: frame.at,
            cutaway: frame.cutaway,
        };
        let eye = camera.pose.position;
        let (to_subject, seen_from_sun) =
            (eye.distance(eye.clamp(focus.min, focus.max)), (sun_from_world * (eye - whole.centre)).xy());
        let finer = |map: &Self| {
            let half_width = map.half_width / REFINEMENT;
            let snapped = (seen_from_sun / (STEP * half_width)).round() * STEP * half_width;
            let finer =
                Self { centre: whole.centre + sun_from_world.transpose() * snapped.extend(0.0), half_width, ..whole };
            (to_subject < finer.reach()).then_some(finer)
        };
        std::iter::successors(Some(whole), finer).take(CASCADES).collect()
    }

    /// How far from the camera a fine map is sure to reach, less the border in which it fades.
    fn reach(&self) -> f64 {
        self.half_width * (0.96 - STEP / 2.0)
    }

    pub fn projection(&self) -> Projection {
        let scale = 1.0 / DVec3::new(self.half_width, self.half_width, 2.0 * self.half_depth);
        let clip_from_sun = DMat4::from_translation(0.5 * DVec3::Z) * DMat4::from_scale(scale);
        let clip_from_eye = clip_from_sun * DMat4::from_mat3(self.sun_from_eye);
        Projection { origin: self.centre, eye_from_world: self.eye_from_world, clip_from_eye }
    }

    /// Tells the shaders where this map, which is `side` texels wide, lies for a camera at `eye`.
    pub fn describe(&self, index: usize, side: u32, eye: DVec3, globals: &mut Globals) {
        let scale = 0.5 / DVec3::new(self.half_width, -self.half_width, self.half_depth);
        let offset = self.sun_from_eye * self.eye_from_world * (eye - self.centre) * scale + 0.5;
        globals.sun_from_eye = [0, 1, 2].map(|column| self.sun_from_eye.col(column).extend(0.0).as_vec4());
        globals.cascade_scale[index] = scale.extend(2.0 * self.half_width / f64::from(side)).as_vec4();
        globals.cascade_offset[index] = offset.extend(self.reach()).as_vec4();
    }
}

/// The maps of one view, and what each now holds.
pub struct CascadeMaps {
    pub all: wgpu::TextureView,
    pub side: u32,
    pub held: [Option<Cascade>; CASCADES],
}

impl CascadeMaps {
    pub fn new(gpu: &Gpu, side: u32) -> Self {
        let mut descriptor = describe_texture([side; 2], formats::DEPTH, wgpu::TextureUsages::RENDER_ATTACHMENT);
        descriptor.size.depth_or_array_layers = CASCADES as u32;
        Self {
            all: gpu.device.create_texture(&descriptor).create_view(&Default::default()),
            side,
            held: [None; CASCADES],
        }
    }

    /// The width of the maps for a frame. In traced light, a patch of sun is far brighter than the room, and its edge shows.
    pub fn side_for(gpu: &Gpu, frame: &Frame) -> u32 {
        let side = match frame.size[0].max(frame.size[1]) {
            ..=480 if !frame.look.is_physical() => 1024,
            ..=1400 => 2048,
            _ if gpu.is_software() => 2048,
            _ => 4096,
        };
        side.min(gpu.largest_texture())
    }

    pub fn layer(&self, index: usize) -> wgpu::TextureView {
        self.all.texture().create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer: index as u32,
            array_layer_count: Some(1),
            ..Default::default()
        })
    }
}
