//! Constant-speed timing: one speed for the whole shot, with a ramp into and out of each rest.

use crate::curve::arc_length::ArcLength;
use crate::curve::knots::Knots;
use crate::curve::quintic::{Jet, solve_rising};

/// How long a ramp takes, where the shot has the time.
const RAMP_SECS: f64 = 1.0;
/// All ramps together take no more than this share of the time spent moving.
const RAMP_SHARE: f64 = 0.4;

/// The legs from one rest, or end of the shot, to the next.
#[derive(Clone, Debug, Default)]
struct Run {
    first_leg: usize,
    length: f64,
    /// Whether it starts from rest, and whether it ends at rest.
    ramps: [bool; 2],
    start: f64,
    secs: f64,
    ramp_secs: f64,
    speed: f64,
}

impl Run {
    fn ramp_count(&self) -> f64 {
        f64::from(u8::from(self.ramps[0]) + u8::from(self.ramps[1]))
    }

    /// The duration, ramp time and top speed when the shot cruises at `speed`. A ramp covers half the ground that
    /// cruising would. With too little room, a hop between two rests goes slower; a run with one moving end, which
    /// can be a loop's seam, keeps the speed and ramps faster.
    fn plan(&self, speed: f64, ramp_secs: f64) -> (f64, f64, f64) {
        let (ramps, cruise_secs) = (self.ramp_count(), self.length / speed);
        if cruise_secs >= 0.5 * ramps * ramp_secs {
            (cruise_secs + 0.5 * ramps * ramp_secs, ramp_secs, speed)
        } else if self.ramps == [true, true] {
            (2.0 * ramp_secs, ramp_secs, self.length / ramp_secs)
        } else {
            (2.0 * cruise_secs, 2.0 * cruise_secs, speed)
        }
    }

    /// Distance, speed and acceleration `secs` into the run. On a ramp, speed follows a smoothstep.
    fn travel(&self, secs: f64) -> Jet<f64> {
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
}

#[derive(Clone, Debug)]
pub(super) struct Cruise {
    runs: Vec<Run>,
    /// For each leg, its run and the distance into the run at which it starts; `None` for a hold.
    legs: Vec<Option<(usize, f64)>>,
}

impl Cruise {
    /// Plans the flight, and moves `times` to when each knot is reached. The first and last stay, and every leg of
    /// no length keeps its duration. Both ends of such a leg must be among the rests of `knots`.
    pub fn new(lengths: &ArcLength, knots: &Knots, times: &mut [f64]) -> Self {
        let (mut runs, mut legs, mut moving_secs) = (Vec::<Run>::new(), Vec::with_capacity(knots.legs()), 0.0);
        for (leg, &width) in knots.widths.iter().enumerate() {
            if lengths.leg_length(leg) == 0.0 {
                legs.push(None);
                continue;
            }
            if runs.is_empty() || knots.rests[leg] {
                runs.push(Run { first_leg: leg, ramps: [knots.rests[leg], false], ..Run::default() });
            }
            let index = runs.len() - 1;
            legs.push(Some((index, runs[index].length)));
            runs[index].length += lengths.leg_length(leg);
            runs[index].ramps[1] = knots.rests[leg + 1];
            moving_secs += width;
        }
        if runs.is_empty() {
            return Self { runs, legs };
        }

        let ramp_secs = RAMP_SECS.min(RAMP_SHARE * moving_secs / runs.iter().map(Run::ramp_count).sum::<f64>());
        let speed = cruising_speed(&runs, lengths.total(), moving_secs, ramp_secs);
        let last = knots.legs();
        for leg in 0..last {
            let arrival = match legs[leg] {
                None => times[leg] + knots.widths[leg],
                Some((index, before)) => {
                    let run = &mut runs[index];
                    if run.first_leg == leg {
                        run.start = times[leg];
                        (run.secs, run.ramp_secs, run.speed) = run.plan(speed, ramp_secs);
                    }
                    run.start + run.secs_to(before + lengths.leg_length(leg))
                }
            };
            if leg + 1 < last {
                times[leg + 1] = arrival.max(times[leg].next_up());
            }
        }
        // A leg too short for its time to be told apart must still end after it starts.
        for knot in (1..last).rev() {
            times[knot] = times[knot].min(times[knot + 1].next_down());
        }
        Self { runs, legs }
    }

    /// The distance into `leg` at `time`, with speed and acceleration.
    pub fn travel(&self, leg: usize, time: f64) -> Jet<f64> {
        let Some((index, before)) = self.legs[leg] else { return Jet::default() };
        let travel = self.runs[index].travel(time - self.runs[index].start);
        Jet { value: travel.value - before, ..travel }
    }
}

impl Run {
    fn secs_to(&self, distance: f64) -> f64 {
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

/// The speed at which the runs take `moving_secs` in all. Their time is piecewise linear in seconds per unit length.
fn cruising_speed(runs: &[Run], length: f64, moving_secs: f64, ramp_secs: f64) -> f64 {
    let total = |slowness: f64| runs.iter().map(|run| run.plan(1.0 / slowness, ramp_secs).0).sum::<f64>();
    let with_slope = |slowness: f64| {
        let secs = total(slowness);
        (secs, (total(slowness * (1.0 + 1e-6)) - secs) / (slowness * 1e-6))
    };
    let unramped = moving_secs / length;
    1.0 / solve_rising(with_slope, moving_secs, [0.0, unramped], unramped, 1e-15 * moving_secs)
}
