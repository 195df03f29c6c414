//! The edits that cure problems.

use super::heading::{Spin, spins};
use super::turn_rate::{TOO_FAST, turn_rates};
use crate::path::edit::{leg_secs, set_leg_secs};
use crate::path::limits::{MIN_KEY_GAP_SECS, clamp_position};
use crate::path::{Height, Key, Leg, Shot, ShotSampler, Timing, UpAxis};

/// How long a turn pauses, where the leg has the time: about a glance.
const PAUSE_SECS: f64 = 0.25;
/// More time changes the curve, so slowing a turn is measured and repeated. This only bounds the work.
const SLOWING_ROUNDS: usize = 8;
/// How far beside its subject a camera passes, over its height: a pitch of 53 degrees, at which nothing spins.
const PASSING_WIDTH: f64 = 0.75;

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
    KeepHeight,
    /// Of the spin that starts on this leg.
    Unspin {
        first: usize,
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
            Cure::KeepHeight => "Keep the height between keys",
            Cure::Unspin { .. } => "Steer clear of the spin",
        }
    }

    /// Edits the problem's shot. Keys that the shot no longer has are passed over.
    pub fn apply(&self, shot: &mut Shot, up: UpAxis) {
        match self.0 {
            Cure::Pace => shot.timing = Timing::Paced,
            Cure::Stop(key) => shot.keys.get_mut(key).into_iter().for_each(|key| key.stop = true),
            Cure::PauseTurn(key) => pause_turn(shot, up, key),
            Cure::Slow { first, last } => slow(shot, up, first, last),
            Cure::KeepHeight => shot.height = Height::BetweenKeys,
            Cure::Unspin { first } => unspin(shot, up, first),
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
    let (time, rotation) = (shot.keys[key].time + pause, shot.keys[key].rotation);
    let paused = Key { time, rotation, ..played.key_on(shot, key, pause / secs) };
    if key + 1 == shot.keys.len() {
        shot.loop_secs = Some(secs - pause);
    }
    shot.keys.insert(key + 1, paused);
}

/// Straightens a leg whose swing causes the spin. If none does, the route really crosses the vertical, and is led past it.
fn unspin(shot: &mut Shot, up: UpAxis, first: usize) {
    let find = |shot: &Shot, legs: [usize; 2]| {
        let played = ShotSampler::new(shot, up)?;
        let spin =
            spins(shot, &played, up).into_iter().find(|spin| spin.legs[0] <= legs[1] && legs[0] <= spin.legs[1])?;
        Some((spin, played))
    };
    let Some((Spin { legs, steepest: (leg, u), .. }, played)) = find(shot, [first; 2]) else { return };
    for straight in [legs[0]..=legs[0], leg..=leg, legs[0]..=legs[1]] {
        let mut trial = shot.clone();
        trial.keys[straight].iter_mut().for_each(|key| key.leg = Leg::Straight);
        if find(&trial, legs).is_none() {
            return *shot = trial;
        }
    }
    let secs = leg_secs(shot)[leg];
    let (passing, (times, vertical)) = (played.key_on(shot, leg, u), (played.leg_times(), up.vector()));
    let time = times[leg] + u * (times[leg + 1] - times[leg]);
    let Some(offset) = played.subject(time).map(|subject| passing.position - subject) else { return };
    let travel = played.position_on(legs[1], 1.0) - played.position_on(legs[0], 0.0);
    let aside = vertical.cross(travel).normalize_or(vertical.any_orthonormal_vector());
    let step = aside * (PASSING_WIDTH * offset.dot(vertical).abs()).copysign(offset.dot(aside))
        - offset.project_onto_normalized(aside);
    // A key within a quarter of the leg is moved, where a new one would crowd it.
    let key = if (0.25..0.75).contains(&u) && secs > 10.0 * MIN_KEY_GAP_SECS {
        shot.loop_secs =
            shot.loop_secs.map(|closing| if leg + 1 == shot.keys.len() { (1.0 - u) * secs } else { closing });
        shot.keys.insert(leg + 1, Key { time: shot.keys[leg].time + u * secs, ..passing });
        leg + 1
    } else {
        (leg + u.round() as usize) % shot.keys.len()
    };
    shot.keys[key].position = clamp_position(shot.keys[key].position + step);
    shot.keys[key.saturating_sub(1)..=key].iter_mut().for_each(|key| key.leg = Leg::Curve);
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
