//! Turns too fast to watch.

use super::remedy::Cure;
use super::{Finding, Remedy, keys_round};
use crate::curve::spherical;
use crate::path::ShotSampler;

/// Degrees a second.
pub(super) const TOO_FAST: f64 = 180.0;
/// Fast stretches closer than this are one problem.
const GAP_SECS: f64 = 0.25;
const SAMPLES_PER_SEC: f64 = 60.0;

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

/// Short spans of `leg`, each with its mean turn rate in degrees a second.
pub(super) fn turn_rates(played: &ShotSampler, leg: usize) -> impl Iterator<Item = ([f64; 2], f64)> {
    let (start, end) = (played.leg_times()[leg], played.leg_times()[leg + 1]);
    let steps = ((end - start) * SAMPLES_PER_SEC).clamp(8.0, 1024.0) as usize;
    let secs = (end - start) / steps as f64;
    let mut before = played.rotation_on(leg, 0.0);
    (1..=steps).map(move |step| {
        let now = played.rotation_on(leg, step as f64 / steps as f64);
        let angle = spherical::turn_angle(std::mem::replace(&mut before, now), now);
        ([step - 1, step].map(|step| start + secs * step as f64), angle.to_degrees() / secs)
    })
}
