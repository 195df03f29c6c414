//! Directions that are evenly spread, and the light that they sum to.

use std::f32::consts::TAU;

use glam::{UVec2, Vec2, Vec3};

/// Light on a matt white surface, as a linear function of its normal: the first two bands of spherical harmonics.
#[derive(Clone, Copy, Default)]
pub struct Ambient {
    pub mean: Vec3,
    /// For each colour.
    pub slopes: [Vec3; 3],
}

impl Ambient {
    /// From the radiance in directions that cover the sphere evenly.
    pub(super) fn of(samples: impl ExactSizeIterator<Item = (Vec3, Vec3)>) -> Self {
        let (share, mut sum) = ((samples.len() as f32).recip(), Self::default());
        for (way, radiance) in samples {
            sum.mean += radiance * share;
            (0..3).for_each(|colour| sum.slopes[colour] += way * (2.0 * share * radiance[colour]));
        }
        sum
    }

    pub fn on(&self, normal: Vec3) -> Vec3 {
        (self.mean + Vec3::from(self.slopes.map(|slope| slope.dot(normal)))).max(Vec3::ZERO)
    }
}

/// A Fibonacci spiral.
pub(super) fn sphere(count: usize) -> impl ExactSizeIterator<Item = Vec3> {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    (0..count).map(move |index| {
        let height = 1.0 - (2 * index + 1) as f32 / count as f32;
        let round = Vec2::from_angle(GOLDEN_ANGLE * index as f32) * (1.0 - height * height).sqrt();
        Vec3::new(round.x, height, round.y)
    })
}

/// Roberts's R2 sequence, any first part of which covers the unit square evenly. `shift` moves it round.
pub(super) fn square(index: u32, shift: u64) -> Vec2 {
    const STEPS: UVec2 = UVec2::new(3_242_174_889, 2_447_445_414);
    let point = STEPS.wrapping_mul(UVec2::splat(index)).wrapping_add(UVec2::new(shift as u32, (shift >> 32) as u32));
    (point >> 8_u32).as_vec2() / (1 << 24) as f32
}

/// Maps the unit square to directions round a normal, with as many in each as a matt surface takes light from it.
pub(super) fn hemisphere(normal: Vec3, point: Vec2) -> Vec3 {
    let ((across, along), round) = (normal.any_orthonormal_pair(), Vec2::from_angle(TAU * point.y) * point.x.sqrt());
    across * round.x + along * round.y + normal * (1.0 - point.x).sqrt()
}

/// Bits that look random, and depend on nothing but the number.
pub(super) fn scramble(number: usize) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&(number as u64).to_le_bytes())
}
