//! Lengths, angles and rates of a compiled shot.

use glam::DVec3;

use super::rotation_curve::Curve;
use super::route::Clock;
use super::shot::{Facing, ShotSampler};
use crate::curve::knots::locate;
use crate::curve::quintic::Jet;
use crate::curve::spherical;

impl ShotSampler {
    /// When each key is really reached.
    pub fn key_times(&self) -> &[f64] {
        &self.route.times[..self.key_count]
    }

    /// The key times, and then the end of a loop: leg `i` runs from entry `i` to the next.
    pub fn leg_times(&self) -> &[f64] {
        if self.is_loop { &self.route.times } else { self.key_times() }
    }

    pub fn is_loop(&self) -> bool {
        self.is_loop
    }

    /// Whether the camera's position is at rest at an entry of [`ShotSampler::leg_times`].
    pub fn rests_at(&self, knot: usize) -> bool {
        self.route.knots.rests[knot]
    }

    /// Whether a camera at constant speed is on its way into or out of a rest, which can lie between keys.
    pub fn ramps_at(&self, time: f64) -> bool {
        matches!(&self.route.clock, Clock::Cruise(cruise) if cruise.ramps_at(locate(&self.route.times, time).0, time))
    }

    /// The length of the route.
    pub fn length(&self) -> f64 {
        self.route.lengths().total()
    }

    /// The length of the route from key `leg` to the next.
    pub fn leg_length(&self, leg: usize) -> f64 {
        self.route.lengths().leg_length(leg)
    }

    /// The angle in radians between the rotations at the two ends of `leg`.
    pub fn leg_angle(&self, leg: usize) -> f64 {
        spherical::turn_angle(self.rotation_on(leg, 0.0), self.rotation_on(leg, 1.0))
    }

    /// The angle in radians that the camera turns through on `leg`: from the Bezier form, before levelling, where the
    /// leg has one, and from chords otherwise.
    pub fn leg_turn(&self, leg: usize) -> f64 {
        if let Facing::Keys(track) = &self.facing
            && let Curve::Rational(lifted) = &*track.curve
            && lifted.legs[leg].is_cubic()
        {
            return lifted.bezier(leg).turn_angle(1e-3);
        }
        // An even half turn is then measured in arcs of under 6 degrees.
        const CHORDS: usize = 32;
        let points: [_; CHORDS + 1] = std::array::from_fn(|step| self.rotation_on(leg, step as f64 / CHORDS as f64));
        points.windows(2).map(|pair| spherical::turn_angle(pair[0], pair[1])).sum()
    }

    /// What the aim, the zoom or the focus goes by, if one does.
    pub fn subject(&self, time: f64) -> Option<DVec3> {
        let (leg, u) = locate(&self.route.times, time);
        Some(self.subject.as_ref()?.at(&self.route, leg, u))
    }

    pub fn velocity(&self, time: f64) -> DVec3 {
        self.route.jet(time).velocity
    }

    /// Angular velocity and acceleration in the world, in radians and seconds. The value is zero.
    pub fn turning(&self, time: f64) -> Jet<DVec3> {
        // Differences stay inside the leg, so that a kink at a key shows as a step and not as a spike of any height.
        const STEP: f64 = 1e-4;
        let (leg, u) = locate(&self.route.times, time);
        let middle = u.clamp(STEP, 1.0 - STEP);
        let undo = self.rotation_on(leg, middle).conjugate();
        let [back, on] = [-STEP, STEP].map(|step| 2.0 * (self.rotation_on(leg, middle + step) * undo).xyz());
        let velocity = (on - back) * 0.5 + (on + back) * ((u - middle) / STEP);
        Jet { value: DVec3::ZERO, velocity, acceleration: on + back }.per(1.0 / (STEP * self.route.knots.widths[leg]))
    }
}
