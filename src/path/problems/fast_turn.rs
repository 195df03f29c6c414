//! Turns too fast to watch.

use super::remedy::Cure;
use super::turn_rate::{TOO_FAST, turn_rates};
use super::{Finding, Remedy, keys_round};
use crate::path::ShotSampler;

/// Fast stretches closer than this, about the time of a glance, are one problem.
const GAP_SECS: f64 = 0.25;
struct Stretch {
    legs: [usize; 2],
    times: [f64; 2],
    peak: f64,
}

pub(super) fn find(played: &ShotSampler) -> Vec<Finding> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for leg in 0..played.leg_times().len() - 1 {
        // The margin lets a turn keyed at exactly the limit pass, with the spline's ripple.
        for (times, rate) in turn_rates(played, leg).filter(|&(_, rate)| rate > 1.02 * TOO_FAST) {
            match stretches.last_mut().filter(|last| times[0] - last.times[1] < GAP_SECS) {
                Some(last) => (last.legs[1], last.times[1], last.peak) = (leg, times[1], last.peak.max(rate)),
                None => stretches.push(Stretch { legs: [leg; 2], times, peak: rate }),
            }
        }
    }
    let finding = |Stretch { legs: [first, last], times, peak }| Finding {
        times,
        message: format!(
            "The camera turns at up to {peak:.0} degrees a second between {}.",
            keys_round(played, first, last)
        ),
        remedy: Some(Remedy(Cure::Slow { first, last })),
    };
    stretches.into_iter().map(finding).collect()
}
