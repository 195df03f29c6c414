//! Sag: a leg that should be about level, and sinks well under both its keys.

use super::remedy::Cure;
use super::{Finding, Remedy, keys_round};
use crate::path::{Height, Shot, ShotSampler, UpAxis};

/// For each leg. The lowest of these is within half a percent of a sag's depth.
const SAMPLES: usize = 16;
/// Of the leg's length. A walk of 20 m then sinks by more than a quarter of the eye's height.
const NOTICED: f64 = 0.025;
/// Of the whole route's length. Under this it is the jitter of dense keys.
const UNSEEN: f64 = 0.003;

/// An overshoot's sag has the overshoot's cure, and is not listed again.
pub(super) fn find(shot: &Shot, played: &ShotSampler, up: UpAxis, overshoots: &[Finding]) -> Vec<Finding> {
    if shot.height == Height::BetweenKeys {
        return Vec::new();
    }
    let (times, unseen) = (played.leg_times(), UNSEEN * played.length());
    let finding = |leg: usize| {
        let [from, to] = [0.0, 1.0].map(|u| played.position_on(leg, u));
        let rise = (to - from).dot(up.vector());
        let height = |step: usize| (played.position_on(leg, step as f64 / SAMPLES as f64) - from).dot(up.vector());
        let depth = rise.min(0.0) - (1..SAMPLES).map(height).fold(0.0, f64::min);
        let sags = depth > rise.abs().max(NOTICED * from.distance(to)).max(unseen);
        let is_listed = || overshoots.iter().any(|it| it.times[0] <= times[leg] && times[leg + 1] <= it.times[1]);
        (sags && !is_listed()).then(|| Finding {
            times: [times[leg], times[leg + 1]],
            message: format!(
                "The camera sinks {depth:.0$} under its keys between {1}.",
                (1.0 - depth.log10().floor()).max(0.0) as usize,
                keys_round(played, leg, leg)
            ),
            remedy: Some(Remedy(Cure::KeepHeight)),
        })
    };
    (0..times.len() - 1).filter_map(finding).collect()
}
