//! Takes the needless twist out of a stretch that looks nearly straight up or down.
//!
//! A level camera's heading follows the small level part of its view. In a lift that part is only the route's wobble, and
//! it can go round and round. All that the camera needs is to leave with the right heading.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

/// The sine of 60 degrees of pitch. Beyond it the horizon is out of the usual picture, so bank does not show.
const STEEP: f64 = 0.866;
/// The sine of 80 degrees. A stretch that stays under it is a steep climb, whose turns are meant.
const NEAR_VERTICAL: f64 = 0.985;
/// Needless twist under this, a right angle and back, is left as old files have always flown it.
const NEEDLESS: f64 = PI;

/// Changes `twists` so that each such stretch turns once, the short way, and marks the steps that it changed.
pub(super) fn steep_stretches(
    clocks: &[f64],
    twists: &mut [f64],
    forwards: &[DVec3],
    up: DVec3,
    closed: bool,
) -> Vec<bool> {
    let (last, before) = (twists.len() - 1, twists.to_vec());
    let (mut changed, mut next, mut laps) = (vec![false; last], 0, 0.0);
    let pitch = |forward: &DVec3| forward.dot(up).abs();
    for run in forwards.chunk_by(|a, b| (pitch(a) > STEEP) == (pitch(b) > STEEP)) {
        let (from, to) = (next, next + run.len() - 1);
        next = to + 1;
        twists[from..=to].iter_mut().for_each(|twist| *twist -= laps);
        let (starts, ends) = (from == 0, to == last);
        let net = before[to] - before[from];
        // An open end has no heading to meet.
        let needed = if starts || ends { 0.0 } else { (net + PI).rem_euclid(TAU) - PI };
        let turned: f64 = before[from..=to].windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        let is_lift = run.iter().any(|forward| pitch(forward) > NEAR_VERTICAL) && clocks[to] > clocks[from];
        if !is_lift || turned < needed.abs() + NEEDLESS || (closed && (starts || ends)) {
            continue;
        }
        let entering = twists[if starts { to } else { from }];
        for station in from..=to {
            let x = (clocks[station] - clocks[from]) / (clocks[to] - clocks[from]);
            twists[station] = entering + needed * x * x * (3.0 - 2.0 * x);
        }
        laps += if starts { 0.0 } else { net - needed };
        changed[from..to].fill(true);
    }
    changed
}
