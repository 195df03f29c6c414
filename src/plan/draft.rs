//! A shot's route while keys are being added to it, with its real curve always compiled.

use std::ops::Range;

use glam::{DQuat, DVec3, FloatExt};

use crate::path::{Height, Horizon, Key, Leg, Orientation, Shot, ShotSampler, UpAxis};

#[derive(Clone)]
pub struct Draft {
    /// Without its rotations, which do not move the camera and are the slow part of compiling.
    pub shot: Shot,
    /// For each key, whether the planner added it and so may move or remove it.
    pub is_added: Vec<bool>,
    pub curve: ShotSampler,
    up: UpAxis,
}

impl Draft {
    /// `shot` must have a key.
    pub fn new(shot: &Shot, up: UpAxis) -> Self {
        // Without rotations, an arc needs to be told what it goes round.
        let centres = if shot.keys.iter().any(|key| key.leg == Leg::Arc) { shot.arc_centres() } else { Vec::new() };
        let bare = |(index, key): (usize, &Key)| Key {
            stop: key.stop,
            leg: key.leg,
            target: centres.get(index).copied(),
            ..Key::new(key.time, key.position, DQuat::IDENTITY)
        };
        let shot = Shot {
            height: shot.height,
            loop_secs: shot.loop_secs,
            timing: shot.timing,
            orientation: Orientation::Slerp,
            horizon: Horizon::Free,
            ..Shot::new(shot.keys.iter().enumerate().map(bare).collect())
        };
        let is_added = vec![false; shot.keys.len()];
        Self::compile(shot, is_added, up)
    }

    fn compile(shot: Shot, is_added: Vec<bool>, up: UpAxis) -> Self {
        Self { curve: ShotSampler::new(&shot, up).expect("a draft has a key"), shot, is_added, up }
    }

    /// With the keys in `range` replaced by added ones at these times and places. The duration stays.
    pub fn spliced(&self, range: Range<usize>, keys: &[(f64, DVec3)]) -> Self {
        let (mut shot, mut is_added) = (self.shot.clone(), self.is_added.clone());
        shot.keys.splice(range.clone(), keys.iter().map(|&(time, place)| Key::new(time, place, DQuat::IDENTITY)));
        // A detour cannot be straight, or an arc.
        if let Some(before) = range.start.checked_sub(1) {
            shot.keys[before].leg = Leg::Curve;
        }
        is_added.splice(range, keys.iter().map(|_| true));
        let [before, after] = [&self.shot, &shot].map(|shot| shot.keys[shot.keys.len() - 1].time);
        shot.loop_secs = shot.loop_secs.map(|secs| secs + (before - after));
        Self::compile(shot, is_added, self.up)
    }

    pub fn with_moved(&self, moves: &[(usize, DVec3)]) -> Self {
        let mut shot = self.shot.clone();
        moves.iter().for_each(|&(key, step)| shot.keys[key].position += step);
        Self::compile(shot, self.is_added.clone(), self.up)
    }

    pub fn with_stop(&self, key: usize) -> Self {
        let mut shot = self.shot.clone();
        shot.keys[key].stop = true;
        Self::compile(shot, self.is_added.clone(), self.up)
    }

    pub fn with_height(&self, height: Height) -> Self {
        Self::compile(Shot { height, ..self.shot.clone() }, self.is_added.clone(), self.up)
    }

    pub fn legs(&self) -> usize {
        self.curve.leg_times().len() - 1
    }

    /// The times written in the keys at a leg's ends. At constant speed the leg is flown at other times.
    pub fn span(&self, leg: usize) -> Range<f64> {
        self.shot.keys[leg].time..self.shot.keys.get(leg + 1).map_or(self.shot.duration(), |next| next.time)
    }

    /// When the share `gone` of a leg's time has passed.
    pub fn time_on(&self, leg: usize, gone: f64) -> f64 {
        self.curve.leg_times()[leg].lerp(self.curve.leg_times()[leg + 1], gone)
    }

    /// The inverse of [`Draft::time_on`].
    pub fn share_of(&self, leg: usize, time: f64) -> f64 {
        f64::inverse_lerp(self.curve.leg_times()[leg], self.curve.leg_times()[leg + 1], time)
    }

    pub fn position_on(&self, leg: usize, gone: f64) -> DVec3 {
        self.curve.position(self.time_on(leg, gone))
    }

    /// Part of a leg as a polyline, at even times.
    pub fn trace(&self, leg: usize, shares: Range<f64>, steps: usize) -> Vec<DVec3> {
        (0..=steps)
            .map(|step| self.position_on(leg, shares.start.lerp(shares.end, step as f64 / steps as f64)))
            .collect()
    }

    /// The legs no further than `reach` from `leg`, the near ones first. A change fades to a quarter with each.
    pub fn legs_around(&self, leg: usize, reach: usize) -> Vec<usize> {
        let (count, mut legs) = (self.legs().cast_signed(), Vec::new());
        for other in (0..=reach.cast_signed()).flat_map(|away| [away, -away]).map(|away| leg.cast_signed() + away) {
            let other = if self.shot.loop_secs.is_some() { other.rem_euclid(count) } else { other };
            if (0..count).contains(&other) && !legs.contains(&other.cast_unsigned()) {
                legs.push(other.cast_unsigned());
            }
        }
        legs
    }
}
