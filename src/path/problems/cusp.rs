//! Cusps: instants at which the route, or the curve on the quaternion sphere, has no velocity and reverses.
//!
//! Turning back at a stop or a hold is what the keys ask for, and is no cusp.

use glam::DVec3;

use super::remedy::Cure;
use super::{Finding, Remedy};
use crate::path::{Aim, Shot, ShotSampler};

/// For each leg. A quintic's speed has at most four minima, so each gets a few.
const SAMPLES: usize = 16;
/// Under this share of the top speed nearby, the curve has as good as stopped: a second then covers what a frame did.
const STOPPED: f64 = 0.03;
/// The cosine of 154 degrees. Between neighbouring samples, that is a reversal at any speed.
const HAIRPIN: f64 = -0.9;
/// Degrees a second squared: a pan of 25 degrees a second that reverses over two seconds is ordinary camera work.
const GENTLE_REVERSAL: f64 = 25.0;

pub(super) fn find(shot: &Shot, played: &ShotSampler, overshoots: &[Finding]) -> Vec<Finding> {
    let finding = |time: f64, what: &str, cure: fn(usize) -> Cure| {
        let times = played.leg_times();
        let after = times.partition_point(|&knot| knot < time).clamp(1, times.len() - 1);
        let key = (after - usize::from(time - times[after - 1] < times[after] - time)) % played.key_times().len();
        let overshoot = overshoots.get(overshoots.partition_point(|overshoot| overshoot.times[1] < time));
        let overshoots = overshoot.is_some_and(|overshoot| overshoot.times[0] <= time);
        Finding {
            times: [time; 2],
            message: format!("{what} near key {}.", key + 1),
            remedy: Some(Remedy(if overshoots { Cure::Pace } else { cure(key) })),
        }
    };
    let travel = reversals(played, |time| played.velocity(time), |knot| played.rests_at(knot));
    let travel = travel.into_iter().filter(|&time| !played.ramps_at(time));
    let mut findings: Vec<_> =
        travel.map(|time| finding(time, "The camera stops dead and doubles back", Cure::Stop)).collect();
    if shot.aim == Aim::Keys {
        let holds = |leg: usize| played.leg_angle(leg % (played.leg_times().len() - 1)) < 1e-12;
        let rests = |knot: usize| {
            shot.keys.get(knot % shot.keys.len()).is_some_and(|key| key.stop) || holds(knot - 1) || holds(knot)
        };
        let turns = reversals(played, |time| played.turning(time).velocity, rests).into_iter();
        let sharp = turns.filter(|&time| is_sharp(played, time));
        findings.extend(sharp.map(|time| finding(time, "The camera's turn reverses sharply", Cure::PauseTurn)));
    }
    findings
}

/// By the change of angular velocity over a short while, which also sees the corner that slerp has at a key.
fn is_sharp(played: &ShotSampler, time: f64) -> bool {
    // To each side: a frame and a half.
    const SECS: f64 = 0.05;
    let [before, after] = [-SECS, SECS].map(|step| played.turning(wrapped(played, time + step)).velocity);
    (before.distance(after) / (2.0 * SECS)).to_degrees() > GENTLE_REVERSAL
}

fn wrapped(played: &ShotSampler, time: f64) -> f64 {
    let times = played.leg_times();
    let (start, end) = (times[0], times[times.len() - 1]);
    if played.is_loop() { start + (time - start).rem_euclid(end - start) } else { time }
}

/// When `velocity` reverses, other than at a knot that `rests`, which is not asked about knot 0.
fn reversals(played: &ShotSampler, velocity: impl Fn(f64) -> DVec3, rests: impl Fn(usize) -> bool) -> Vec<f64> {
    let times = played.leg_times();
    let legs = times.len() - 1;
    // Samples lie between keys and never on one, where a cusp is most likely.
    let samples = |leg: usize| -> [(f64, DVec3); SAMPLES] {
        let (start, width) = (times[leg % legs], times[leg % legs + 1] - times[leg % legs]);
        let lap = if leg == legs { times[legs] - times[0] } else { 0.0 };
        std::array::from_fn(|step| start + width * (step as f64 + 0.5) / SAMPLES as f64)
            .map(|time| (time + lap, velocity(time)))
    };
    let top = |samples: &[(f64, DVec3)]| samples.iter().map(|sample| sample.1.length()).fold(0.0, f64::max);
    let mut found = Vec::new();
    let mut examine = |(mut from, leaving): (f64, DVec3), (mut to, arriving): (f64, DVec3), top: f64| {
        if leaving.dot(arriving) >= 0.0 {
            return;
        }
        for _ in 0..30 {
            let middle = 0.5 * (from + to);
            let onward = velocity(wrapped(played, middle)).dot(leaving - arriving) > 0.0;
            *(if onward { &mut from } else { &mut to }) = middle;
        }
        let time = wrapped(played, to);
        if velocity(time).length() < STOPPED * top || leaving.normalize().dot(arriving.normalize()) < HAIRPIN {
            found.push(time);
        }
    };
    let mut current = samples(0);
    for leg in 0..legs {
        let top_speed = top(&current);
        current.windows(2).for_each(|pair| examine(pair[0], pair[1], top_speed));
        if leg + 1 < legs || played.is_loop() {
            let next = samples(leg + 1);
            if !rests(leg + 1) {
                examine(current[SAMPLES - 1], next[0], top_speed.max(top(&next)));
            }
            current = next;
        }
    }
    found
}
