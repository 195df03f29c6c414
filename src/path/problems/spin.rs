//! Spin: the picture turning over, as an aimed camera looks through or near the vertical.

use super::heading::{Spin, spins};
use super::remedy::Cure;
use super::{Finding, Remedy, keys_round};
use crate::path::{Aim, Shot, ShotSampler, UpAxis};

pub(super) fn find(shot: &Shot, played: &ShotSampler, up: UpAxis) -> Vec<Finding> {
    let finding = |Spin { times, legs: [first, last], degrees, .. }| Finding {
        times,
        message: format!(
            "The picture spins by {degrees:.0} degrees between {}, where the camera looks nearly straight up or down.",
            keys_round(played, first, last)
        ),
        remedy: Some(Remedy(Cure::Unspin { first })),
    };
    if shot.aim == Aim::Keys { Vec::new() } else { spins(shot, played, up).into_iter().map(finding).collect() }
}
