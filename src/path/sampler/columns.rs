//! A shot's keys, laid out in columns and made safe to spline.

use glam::{DVec3, DVec4};

use crate::curve::knots::Knots;
use crate::path::Shot;

/// Keys that an edit in progress has put at one time, or out of order, are played this far apart.
const LEAST_LEG_SECS: f64 = 1e-9;
/// Rotations this close, as a chord of the quaternion sphere, are the same one written differently.
const SAME_ROTATION: f64 = 1e-10;

/// One entry for each knot: the keys, and the first again if the shot is a loop or has no other.
///
/// Neighbours that agree but for rounding are made equal, so that holds can be found with `==` and are exactly still.
pub(super) struct Columns {
    pub times: Vec<f64>,
    pub positions: Vec<DVec3>,
    /// Unit, and sign-continuous.
    pub rotations: Vec<DVec4>,
    /// Over `times`, with the rests that every channel shares.
    pub knots: Knots,
}

impl Columns {
    /// `shot` must have a key.
    pub fn new(shot: &Shot) -> Self {
        let count = shot.keys.len() + 1;
        let (mut times, mut positions) = (Vec::<f64>::with_capacity(count), Vec::<DVec3>::with_capacity(count));
        let mut rotations = Vec::<DVec4>::with_capacity(count);
        let closing = shot.loop_secs.or((shot.keys.len() == 1).then_some(1.0));
        let closing = closing.map(|secs| (&shot.keys[0], shot.keys[shot.keys.len() - 1].time + secs));
        for (key, time) in shot.keys.iter().map(|key| (key, key.time)).chain(closing) {
            let (mut time, mut position) = (time.max(0.0), key.position);
            let mut rotation = unit(key.rotation.into());
            if let (Some(&then), Some(&there), Some(&facing)) = (times.last(), positions.last(), rotations.last()) {
                if time < then + LEAST_LEG_SECS {
                    time = (then + LEAST_LEG_SECS).max(then.next_up());
                }
                if same_position(position, there) {
                    position = there;
                }
                if rotation.dot(facing) < 0.0 {
                    rotation = -rotation;
                }
                if rotation.distance_squared(facing) < SAME_ROTATION * SAME_ROTATION {
                    rotation = facing;
                }
            }
            times.push(time);
            positions.push(position);
            rotations.push(rotation);
        }

        let mut knots = Knots::at(&times, closing.is_some());
        for (knot, _) in shot.keys.iter().enumerate().filter(|(_, key)| key.stop) {
            knots.rest_at(knot);
        }
        // Waiting for the first key is a hold.
        if times[0] > LEAST_LEG_SECS {
            knots.rest_at(0);
        }
        Self { times, positions, rotations, knots }
    }
}

#[inline]
fn unit(rotation: DVec4) -> DVec4 {
    let squared = rotation.length_squared();
    if (squared - 1.0).abs() < 1e-15 {
        return rotation;
    }
    // Scaled first, in case its square overflows or vanishes.
    (rotation / rotation.abs().max_element()).normalize_or(DVec4::W)
}

#[inline]
fn same_position(a: DVec3, b: DVec3) -> bool {
    a.distance_squared(b) <= 1e-30 * a.length_squared() + 1e-60
}
