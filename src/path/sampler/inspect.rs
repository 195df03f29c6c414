//! What the editor and the planner ask of a compiled shot, beyond its poses.

use std::ops::Range;

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::rotation_curve::Curve;
use super::shot::{Facing, ShotSampler};
use crate::curve::knots::locate;
use crate::path::{Aim, Key, PerChannel, Pose, Shot, UpAxis};

/// A shot of fewer keys compiles within a frame, whatever its aim.
const FEWEST_KEYS_TO_DRAFT: usize = 200;
/// Legs to each side of a moved key. Its effect falls by 3.7 at each, so it is a millionth at the last.
const DRAFT_REACH: usize = 12;

/// How the camera is moving at one instant. Rates are per second.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Motion {
    pub speed: f64,
    /// The length of the acceleration vector.
    pub acceleration: f64,
    pub turn_rate_degrees: f64,
    pub angular_acceleration_degrees: f64,
    /// How far the camera's right points above the horizon.
    pub bank_degrees: f64,
    pub channels: PerChannel<Option<f64>>,
}

/// A shot's rotation on the sphere of quaternions. Signs are those of the sampled poses.
#[derive(Clone, Debug, Default)]
pub(crate) struct SphereView {
    pub keys: Vec<DQuat>,
    /// At even times over the shot.
    pub curve: Vec<DQuat>,
    /// Of the curve before it is levelled: six points to a leg for `rational` and three for the other methods, then
    /// the last key. Empty under an aim.
    pub control_polygon: Vec<DVec4>,
    /// The spline in R4 at the times of `curve`. Empty unless the keys are joined by `rational`.
    pub lifted: Vec<DVec4>,
}

impl ShotSampler {
    pub(super) fn plays(&self, shot: &Shot, up: UpAxis) -> bool {
        self.source.1 == up && self.source.0 == *shot
    }

    /// Whether `shot` is the one that this plays, but for the positions of its keys and of what they look at.
    pub(super) fn plays_but_for_positions(&self, shot: &Shot, up: UpAxis) -> bool {
        let settings = |shot: &Shot| {
            let aim = if let Aim::Target(_) = shot.aim { Aim::Target(DVec3::ZERO) } else { shot.aim };
            Shot { name: String::new(), unknown: None, aim, ..shot.settings() }
        };
        let unplaced = |key: &Key| Key { position: DVec3::ZERO, target: None, unknown: None, ..*key };
        let (old, old_up) = &self.source;
        *old_up == up
            && settings(old) == settings(shot)
            && old.keys.iter().map(unplaced).eq(shot.keys.iter().map(unplaced))
    }

    /// The legs round the first key that `shot` has moved, if it is long enough that a draft is worth making.
    pub(super) fn legs_to_draft(&self, shot: &Shot) -> Option<Range<usize>> {
        let is_moved = |(old, new): (&Key, &Key)| (old.position, old.target) != (new.position, new.target);
        let moved = (shot.keys.len() >= FEWEST_KEYS_TO_DRAFT)
            .then(|| self.source.0.keys.iter().zip(&shot.keys).position(is_moved))?;
        Some(moved.map_or(0..1, |key| key.saturating_sub(DRAFT_REACH)..(key + DRAFT_REACH).min(self.route.legs.len())))
    }

    /// [`ShotSampler::key_on`] at a time.
    pub fn key_at(&self, shot: &Shot, time: f64) -> Key {
        let (leg, u) = locate(&self.route.times, time);
        self.key_on(shot, leg, u)
    }

    /// Whether the legs on both sides of a key can only meet with a stop.
    pub fn has_corner(&self, key: usize) -> bool {
        self.route.corners.binary_search(&key).is_ok()
    }

    pub fn position(&self, time: f64) -> DVec3 {
        let (leg, u) = locate(&self.route.times, time);
        self.position_on(leg, u)
    }

    pub fn rotation(&self, time: f64) -> DQuat {
        let (leg, u) = locate(&self.route.times, time);
        self.rotation_on(leg, u)
    }

    /// Replaces the contents of `out` with the pose at each of `times`.
    pub fn poses(&self, times: &[f64], out: &mut Vec<Pose>) {
        out.clear();
        out.reserve(times.len());
        while out.len() < times.len() {
            self.extend_poses(&times[out.len()..], 0.0, f64::NEG_INFINITY..f64::INFINITY, out);
        }
    }

    pub fn motion(&self, time: f64) -> Motion {
        let (pose, travel, turning) = (self.pose(time), self.route.jet(time), self.turning(time));
        Motion {
            speed: travel.velocity.length(),
            acceleration: travel.acceleration.length(),
            turn_rate_degrees: turning.velocity.length().to_degrees(),
            angular_acceleration_degrees: turning.acceleration.length().to_degrees(),
            bank_degrees: (pose.rotation * DVec3::X).dot(self.source.1.vector()).clamp(-1.0, 1.0).asin().to_degrees(),
            channels: pose.channels(),
        }
    }

    /// With `samples` points on the curve.
    pub fn sphere_view(&self, samples: usize) -> SphereView {
        let step = self.duration() / samples.saturating_sub(1).max(1) as f64;
        let places: Vec<_> = (0..samples).map(|sample| locate(&self.route.times, sample as f64 * step)).collect();
        let mut view = SphereView {
            keys: self.key_times().iter().map(|&time| self.rotation(time)).collect(),
            curve: places.iter().map(|&(leg, u)| self.rotation_on(leg, u)).collect(),
            ..SphereView::default()
        };
        let Facing::Keys(track) = &self.facing else { return view };
        let to_world = track.level.as_ref().map_or(DMat4::IDENTITY, |level| level.world_from_split);
        let legs = self.route.legs.len();
        for leg in 0..legs {
            match &*track.curve {
                Curve::Rational(lifted) => {
                    let bezier = lifted.bezier(leg);
                    // A weight near zero puts its point out of sight; it is drawn nearer, in the same direction.
                    let points = bezier.weighted_points().into_iter().zip(bezier.weights());
                    view.control_polygon.extend(points.take(6).map(|(point, weight)| point / weight.max(0.05)));
                }
                Curve::Arcs(arcs) => view.control_polygon.extend(&arcs.controls(leg)[..3]),
            }
        }
        view.control_polygon.push(track.curve.point(legs - 1, 1.0));
        if let Curve::Rational(lifted) = &*track.curve {
            view.lifted.extend(places.iter().map(|&(leg, u)| lifted.legs[leg].value(track.parameter(leg, u))));
        }
        view.control_polygon.iter_mut().chain(&mut view.lifted).for_each(|point| *point = to_world * *point);
        view
    }
}
