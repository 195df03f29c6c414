//! Holds, and turns and zooms on the spot or nearly so, which cruising would pass in an instant.

use crate::curve::arc_length::ArcLength;

/// A leg is nearly on the spot when cruising would leave it under this share of its time: four times the keyed turn
/// rate.
const SHORT: f64 = 0.25;
/// Radians over seconds squared. At this a right angle takes 0.6 s, and one degree 0.06 s.
const BRISKEST_CHANGE: f64 = 4.4;
/// Six frames. Legs that last less than this together are a wobble in dense keys, and not worth a stop.
const LEAST_SECS: f64 = 0.2;
/// Each leg that keeps its time makes the others faster, so they are looked at again. This only bounds the work.
const ROUNDS: usize = 4;

/// For each leg, whether it keeps its time. `view_change` is how far it turns and zooms, in radians.
pub(super) fn keeping_their_time(lengths: &ArcLength, secs: &[f64], view_change: impl Fn(usize) -> f64) -> Vec<bool> {
    let holds = |leg: usize| lengths.leg_length(leg) == 0.0;
    let mut kept: Vec<bool> = (0..secs.len()).map(holds).collect();
    for _ in 0..ROUNDS {
        let flown = || (0..secs.len()).filter(|&leg| !kept[leg]);
        let slowness =
            flown().map(|leg| secs[leg]).sum::<f64>() / flown().map(|leg| lengths.leg_length(leg)).sum::<f64>();
        let is_rushed = |leg: usize| {
            let left = lengths.leg_length(leg) * slowness;
            left < SHORT * secs[leg] && view_change(leg) > BRISKEST_CHANGE * left * left
        };
        let mut next: Vec<bool> = (0..secs.len()).map(|leg| kept[leg] || is_rushed(leg)).collect();
        let mut first = 0;
        for group in next.chunk_by_mut(|a, b| a == b) {
            let legs = first..first + group.len();
            first = legs.end;
            if secs[legs.clone()].iter().sum::<f64>() < LEAST_SECS {
                group.copy_from_slice(&kept[legs]);
            }
        }
        if next == kept {
            break;
        }
        kept = next;
    }
    kept
}
