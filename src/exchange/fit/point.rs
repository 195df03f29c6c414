//! A pose as a row of numbers, scaled so that a difference of 1 in any of its parts is the tolerance.

use std::ops::Range;

use glam::{DQuat, DVec3};

use super::deviation::Tolerance;
use crate::path::{CHANNELS, PerChannel, Pose, limits};

const POSITION: Range<usize> = 0..3;
const ROTATION: Range<usize> = 3..7;
pub const WIDTH: usize = ROTATION.end + CHANNELS.len();

pub type Point = [f64; WIDTH];

/// The parts that the sampler can hold still by themselves: position, rotation, and each channel.
pub fn parts() -> impl Iterator<Item = Range<usize>> {
    [POSITION, ROTATION].into_iter().chain((ROTATION.end..WIDTH).map(|column| column..column + 1))
}

/// In the part where they differ most.
#[inline]
pub fn distance(a: &Point, b: &Point) -> f64 {
    let squares: Point = std::array::from_fn(|column| (a[column] - b[column]).powi(2));
    let [position, rotation] = [&squares[POSITION], &squares[ROTATION]].map(|part| part.iter().sum::<f64>());
    let worst = squares[ROTATION.end..].iter().fold(position.max(rotation), |worst, square| worst.max(*square));
    if (position + rotation).is_nan() { f64::INFINITY } else { worst.sqrt() }
}

/// Between poses and points. Points count from the first pose, so a part that never changes stays exact.
pub struct Scale {
    first: Pose,
    per_unit: f64,
    per_quaternion: f64,
    per_channel: PerChannel<f64>,
}

impl Scale {
    pub fn new(first: Pose, tolerance: Tolerance) -> Self {
        // Beyond a quarter turn, the chord between quaternions no longer stands for their angle.
        let chord = 2.0 * (tolerance.degrees.min(90.0).to_radians() / 4.0).sin();
        let per_channel = CHANNELS.map(|channel| (tolerance.degrees * channel.per_degree).recip());
        Self { first, per_unit: tolerance.distance.recip(), per_quaternion: chord.recip(), per_channel }
    }

    pub fn point(&self, pose: Pose) -> Point {
        let mut point = [0.0; WIDTH];
        ((pose.position - self.first.position) * self.per_unit).write_to_slice(&mut point[POSITION]);
        ((pose.rotation - self.first.rotation) * self.per_quaternion).write_to_slice(&mut point[ROTATION]);
        for (index, value) in point[ROTATION.end..].iter_mut().enumerate() {
            *value = {
                let [own, first] = [pose, self.first].map(|pose| pose.channels()[index]);
                if own == first {
                    0.0
                } else {
                    (CHANNELS[index].measure(own) - CHANNELS[index].measure(first)) * self.per_channel[index]
                }
            };
        }
        point
    }

    pub fn pose(&self, point: &Point) -> Pose {
        let position = self.first.position + DVec3::from_slice(&point[POSITION]) / self.per_unit;
        let rotation = self.first.rotation + DQuat::from_slice(&point[ROTATION]) / self.per_quaternion;
        let channel =
            |it: usize| CHANNELS[it].moved(self.first.channels()[it], point[ROTATION.end + it] / self.per_channel[it]);
        let rotation = if rotation.length() > 1e-6 { rotation.normalize() } else { self.first.rotation };
        Pose { position: limits::clamp_position(position), rotation, ..self.first }
            .with_channels(std::array::from_fn(channel))
    }
}
