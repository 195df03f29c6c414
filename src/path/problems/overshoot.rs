//! Overshoot: a leg that natural timing makes much longer than its keys call for.
//!
//! The paced curves are the measure, since key times cannot bend them. A wide but fair corner is then no problem.

use super::remedy::Cure;
use super::{Finding, Remedy, keys_round};
use crate::path::{Aim, Shot, ShotSampler, Timing, UpAxis};

/// For each leg: finer than the share that it may run back.
const SAMPLES: usize = 32;
/// Running back by this share of the distance between two keys is an overshoot. It is a frame or two of a short leg.
const BACKWARD: f64 = 0.05;
/// So is a leg, or a turn, this many times as long as the paced one: a bulge of a third of its length.
const DETOUR: f64 = 1.3;
/// An excess under this share of the mean leg is too small to see: about a frame's travel on a leg of two seconds.
const UNSEEN: f64 = 0.02;
/// The same for a turn: a fifth of the usual field of view.
const UNSEEN_TURN_DEGREES: f64 = 10.0;

pub(super) fn find(shot: &Shot, played: &ShotSampler, up: UpAxis) -> Vec<Finding> {
    if shot.timing != Timing::Natural {
        return Vec::new();
    }
    let paced = ShotSampler::new(&Shot { timing: Timing::Paced, ..shot.aimed_by_keys() }, up);
    let times = played.leg_times();
    let Some(paced) = paced.filter(|paced| paced.leg_times().len() == times.len()) else { return Vec::new() };
    let unseen = UNSEEN * paced.length() / (times.len() - 1) as f64;
    let swings = |leg: usize| {
        let (length, fair) = (played.leg_length(leg), paced.leg_length(leg));
        let limit = unseen.max(BACKWARD * fair);
        let back = backward(played, leg);
        length > (DETOUR * fair).max(fair + unseen) || (back > limit && back - backward(&paced, leg) > limit)
    };
    let overturns = |leg: usize| {
        let beyond = |fair: f64| DETOUR * fair + UNSEEN_TURN_DEGREES.to_radians();
        let turn = played.leg_turn(leg);
        turn > beyond(played.leg_angle(leg)) && turn > beyond(paced.leg_turn(leg))
    };
    let fault = |leg: usize| match () {
        () if swings(leg) => Some((leg, "swings wide of its keys, or runs backward,")),
        () if shot.aim == Aim::Keys && overturns(leg) => Some((leg, "turns past its keys and back")),
        () => None,
    };
    let faults: Vec<_> = (0..times.len() - 1).filter_map(fault).collect();
    let finding = |run: &[(usize, &str)]| {
        let ((first, what), (last, _)) = (run[0], run[run.len() - 1]);
        let keys = keys_round(played, first, last);
        Finding {
            times: [times[first], times[last + 1]],
            message: format!("The camera {what} between {keys}, because the key times are uneven."),
            remedy: Some(Remedy(Cure::Pace)),
        }
    };
    faults.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1).map(finding).collect()
}

/// How far the camera goes against the direction from the leg's first key to its second.
fn backward(shot: &ShotSampler, leg: usize) -> f64 {
    let start = shot.position_on(leg, 0.0);
    let direction = (shot.position_on(leg, 1.0) - start).normalize_or_zero();
    let along: [f64; SAMPLES + 1] =
        std::array::from_fn(|step| (shot.position_on(leg, step as f64 / SAMPLES as f64) - start).dot(direction));
    along.windows(2).map(|pair| (pair[0] - pair[1]).max(0.0)).sum()
}
