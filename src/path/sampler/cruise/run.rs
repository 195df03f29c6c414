//! The flight from one rest to the next.

use crate::curve::quintic::{Jet, solve_rising};

/// The route from one rest, or end of the shot, to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Run {
    pub first_leg: usize,
    /// How far into that leg it starts.
    pub offset: f64,
    pub length: f64,
    /// Whether it starts from rest, and whether it ends at rest.
    pub ramps: [bool; 2],
    pub start: f64,
    pub secs: f64,
    pub ramp_secs: f64,
    pub speed: f64,
}

impl Run {
    pub fn ramp_count(&self) -> f64 {
        f64::from(u8::from(self.ramps[0]) + u8::from(self.ramps[1]))
    }

    /// The duration, ramp time and top speed when the shot cruises at `speed`. A ramp covers half the ground that
    /// cruising would. With too little room, a hop between two rests goes slower; a run with one moving end, which
    /// can be a loop's seam, keeps the speed and ramps faster.
    pub fn plan(&self, speed: f64, ramp_secs: f64) -> (f64, f64, f64) {
        let (ramps, cruise_secs) = (self.ramp_count(), self.length / speed);
        if cruise_secs >= 0.5 * ramps * ramp_secs {
            (cruise_secs + 0.5 * ramps * ramp_secs, ramp_secs, speed)
        } else if self.ramps == [true, true] {
            // The cube root keeps the jerk of a full ramp.
            let ramp_secs = ramp_secs * (cruise_secs / ramp_secs).cbrt().max(0.25);
            (2.0 * ramp_secs, ramp_secs, self.length / ramp_secs)
        } else {
            (2.0 * cruise_secs, 2.0 * cruise_secs, speed)
        }
    }

    /// Distance, speed and acceleration `secs` into the run. On a ramp, speed follows a smoothstep.
    pub fn travel(&self, secs: f64) -> Jet<f64> {
        let ramp = |secs: f64| {
            let x = (secs / self.ramp_secs).max(0.0);
            Jet {
                value: self.speed * self.ramp_secs * x * x * x * (1.0 - 0.5 * x),
                velocity: self.speed * x * x * (3.0 - 2.0 * x),
                acceleration: self.speed / self.ramp_secs * 6.0 * x * (1.0 - x),
            }
        };
        if self.ramps[0] && secs < self.ramp_secs {
            ramp(secs)
        } else if self.ramps[1] && self.secs - secs < self.ramp_secs {
            let left = ramp(self.secs - secs);
            Jet { value: self.length - left.value, velocity: left.velocity, acceleration: -left.acceleration }
        } else {
            let lost = if self.ramps[0] { 0.5 * self.ramp_secs } else { 0.0 };
            Jet { value: self.speed * (secs - lost), velocity: self.speed, acceleration: 0.0 }
        }
    }

    pub fn secs_to(&self, distance: f64) -> f64 {
        if distance >= self.length {
            return self.secs;
        }
        let distance_and_speed = |secs: f64| {
            let travel = self.travel(secs);
            (travel.value, travel.velocity)
        };
        solve_rising(distance_and_speed, distance, [0.0, self.secs], distance / self.speed, 1e-15 * self.length)
    }
}

/// The speed at which the runs take `moving_secs` in all. Their time rises with the seconds per unit length.
pub(super) fn cruising_speed(runs: &[Run], length: f64, moving_secs: f64, ramp_secs: f64) -> f64 {
    let total = |slowness: f64| runs.iter().map(|run| run.plan(1.0 / slowness, ramp_secs).0).sum::<f64>();
    let with_slope = |slowness: f64| {
        let secs = total(slowness);
        (secs, (total(slowness * (1.0 + 1e-6)) - secs) / (slowness * 1e-6))
    };
    let unramped = moving_secs / length;
    1.0 / solve_rising(with_slope, moving_secs, [0.0, unramped], unramped, 1e-15 * moving_secs)
}
