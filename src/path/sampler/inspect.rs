//! What the editor and the planner ask of a compiled shot, beyond its poses.

use std::ops::Range;

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::rotation::Curve;
use super::route::Clock;
use super::shot::{Facing, ShotSampler};
use crate::curve::knots::locate;
use crate::curve::quintic::Quintic;
use crate::path::{Pose, Shot, UpAxis};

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
    pub fov_degrees: f64,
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
            fov_degrees: pose.fov_degrees,
        }
    }

    /// A speed that the camera never exceeds during `times`. It comes from the hulls of Bezier points, not from
    /// samples, and tightens as the range shrinks.
    pub fn max_speed(&self, times: Range<f64>) -> f64 {
        let route = &self.route;
        let (first, start) = locate(&route.times, times.start.min(times.end));
        let (last, end) = locate(&route.times, times.end.max(times.start));
        let on_leg = |leg: usize| {
            let (from, to) = (if leg == first { start } else { 0.0 }, if leg == last { end } else { 1.0 });
            let width = route.knots.widths[leg];
            match &route.clock {
                Clock::Natural => {
                    route.legs[leg].velocity_hull(from, to).map(DVec3::length).into_iter().fold(0.0, f64::max) / width
                }
                Clock::Paced(pace) => {
                    let progress = pace.progress[leg].velocity_hull(from, to).into_iter().fold(0.0, f64::max);
                    let span = [pace.parameter(leg, from), pace.parameter(leg, to)];
                    progress / width * max_stretch(&route.legs[leg], &pace.straightened[leg], span, 8)
                }
                Clock::Cruise(cruise) => cruise.max_speed(leg, route.time(leg, from), route.time(leg, to)),
            }
        };
        (first..=last).map(on_leg).fold(0.0, f64::max) * (1.0 + 1e-6)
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
            match &track.curve {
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
        if let Curve::Rational(lifted) = &track.curve {
            view.lifted.extend(places.iter().map(|&(leg, u)| lifted.legs[leg].value(track.parameter(leg, u))));
        }
        view.control_polygon.iter_mut().chain(&mut view.lifted).for_each(|point| *point = to_world * *point);
        view
    }
}

/// A bound on the route's length for each unit of progress over `from..=to`. A ratio of two Bezier curves is at most
/// the largest ratio of their points, once the divisor's are positive; where both vanish, at a rest, there is none.
fn max_stretch(route: &Quintic<DVec3>, line: &Quintic<f64>, [from, to]: [f64; 2], depth: u32) -> f64 {
    let nothing = 1e-12 * line.value(1.0);
    if nothing <= 0.0 {
        return 0.0;
    }
    // Widened a little, so that a span inside a rest does not vanish altogether.
    let (from, to) = ((from - 1e-3).max(0.0), (to + 1e-3).min(1.0));
    let pairs = route.velocity_hull(from, to).map(DVec3::length).into_iter().zip(line.velocity_hull(from, to));
    let pairs = pairs.filter(|&(length, progress)| length > 100.0 * nothing || progress > nothing);
    let bound = pairs.map(|(length, progress)| length / progress.max(nothing)).fold(0.0, f64::max);
    if bound < 4.0 || depth == 0 {
        return bound;
    }
    let middle = 0.5 * (from + to);
    max_stretch(route, line, [from, middle], depth - 1).max(max_stretch(route, line, [middle, to], depth - 1))
}
