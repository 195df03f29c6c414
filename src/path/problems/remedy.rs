//! The edits that cure problems.

use super::turn_rate::{TOO_FAST, turn_rates};
use crate::path::edit::{leg_secs, set_leg_secs};
use crate::path::limits::{MIN_KEY_GAP_SECS, clamp_position};
use crate::path::{Key, Pose, Shot, ShotSampler, Timing, UpAxis};

/// How long a turn pauses, where the leg has the time: about a glance.
const PAUSE_SECS: f64 = 0.25;
/// More time changes the curve, so slowing a turn is measured and repeated. This only bounds the work.
const SLOWING_ROUNDS: usize = 8;

/// An edit that cures a [`Problem`](super::Problem). [`find_problems`](super::find_problems) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Remedy(pub(super) Cure);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cure {
    Pace,
    Stop(usize),
    PauseTurn(usize),
    /// Gives these legs more time.
    Slow {
        first: usize,
        last: usize,
    },
}

impl Remedy {
    /// A few words for a button.
    pub fn label(&self) -> &'static str {
        match self.0 {
            Cure::Pace => "Use paced timing",
            Cure::Stop(_) => "Stop at the key",
            Cure::PauseTurn(_) => "Pause the turn at the key",
            Cure::Slow { .. } => "Give the turn more time",
        }
    }

    /// Edits the problem's shot. Keys that the shot no longer has are passed over.
    pub fn apply(&self, shot: &mut Shot, up: UpAxis) {
        match self.0 {
            Cure::Pace => shot.timing = Timing::Paced,
            Cure::Stop(key) => shot.keys.get_mut(key).into_iter().for_each(|key| key.stop = true),
            Cure::PauseTurn(key) => pause_turn(shot, up, key),
            Cure::Slow { first, last } => slow(shot, up, first, last),
        }
    }
}

/// Adds a key on the route that faces as `key` does, which makes a hold of the rotation alone.
fn pause_turn(shot: &mut Shot, up: UpAxis, key: usize) {
    let secs = leg_secs(shot).get(key).copied().filter(|&secs| secs > 10.0 * MIN_KEY_GAP_SECS);
    let (Some(secs), Some(played)) = (secs, ShotSampler::new(shot, up)) else {
        return Remedy(Cure::Stop(key)).apply(shot, up);
    };
    let pause = PAUSE_SECS.min(0.15 * secs);
    let passing = played.pose_on(key, pause / secs);
    let pose = Pose { position: clamp_position(passing.position), rotation: shot.keys[key].rotation, ..passing };
    if key + 1 == shot.keys.len() {
        shot.loop_secs = Some(secs - pause);
    }
    shot.keys.insert(key + 1, Key::from_pose(shot.keys[key].time + pause, pose));
}

fn slow(shot: &mut Shot, up: UpAxis, first: usize, last: usize) {
    for _ in 0..SLOWING_ROUNDS {
        let (Some(played), mut secs) = (ShotSampler::new(shot, up), leg_secs(shot)) else { return };
        let peak = |leg: usize| turn_rates(&played, leg).map(|(_, rate)| rate).fold(0.0, f64::max);
        let fast: Vec<_> = (first..secs.len().min(last + 1)).map(|leg| (leg, peak(leg) / TOO_FAST)).collect();
        let worst = fast.iter().map(|leg| leg.1).fold(0.0, f64::max);
        if worst <= 1.0 {
            return;
        }
        if shot.timing == Timing::ConstantSpeed {
            // One speed rules the whole shot, so a leg cannot slow alone.
            secs.iter_mut().for_each(|secs| *secs *= 1.1 * worst);
        } else {
            fast.into_iter().for_each(|(leg, excess)| secs[leg] *= (1.1 * excess).max(1.0));
        }
        set_leg_secs(shot, &secs);
    }
}
