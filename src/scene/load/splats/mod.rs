//! The formats that hold nothing but Gaussian splats, and the encodings that they share.

pub mod records;
pub mod sog;
pub mod spz;

use glam::{DAffine3, DVec3, Quat, Vec3};

use super::vertices::plain_material;
use crate::progress::Progress;
use crate::scene::splats::{CONSTANT_HARMONIC, Capture};
use crate::scene::{Fault, Instance, Scene};
use crate::up_axis::UpAxis;

/// Splats are trained in COLMAP's frame, where Y points down.
pub const TRAINED_UP: UpAxis = UpAxis::NegY;

impl Scene {
    pub fn of_capture(capture: Capture, origin: DVec3, up: UpAxis, progress: &Progress) -> Result<Self, Fault> {
        let mut scene = Self { up, ..Self::default() };
        for mesh in scene.meshes_of(capture, progress)? {
            scene.instances.push(Instance::fixed(scene.meshes.len(), DAffine3::from_translation(origin)));
            scene.materials = vec![plain_material(&mesh)];
            scene.meshes.push(mesh);
        }
        Ok(scene)
    }
}

/// The colour that the constant harmonic stands for.
pub fn base_colour(constant_term: Vec3) -> Vec3 {
    0.5 + CONSTANT_HARMONIC * constant_term
}

pub fn sigmoid(logit: f32) -> f32 {
    1.0 / (1.0 + (-logit).exp())
}

pub fn from_wxyz([w, x, y, z]: [f32; 4]) -> Quat {
    Quat::from_xyzw(x, y, z, w)
}

/// A unit quaternion's components, from the place of the largest and the three others, which run from -1 to 1.
pub fn smallest_three(largest: usize, others: Vec3) -> [f32; 4] {
    let others = others * std::f32::consts::FRAC_1_SQRT_2;
    let mut components = others.extend((1.0 - others.length_squared()).max(0.0).sqrt()).to_array();
    components[largest..].rotate_right(1);
    components
}

pub fn floats_of(bytes: &[u8]) -> Vec3 {
    Vec3::new(bytes[0].into(), bytes[1].into(), bytes[2].into())
}

/// The number of harmonics up to a degree, without the constant one.
pub fn terms_of(degree: usize) -> usize {
    (degree + 1).pow(2) - 1
}
