//! Turns a calm, clear polyline into a shot: few keys, level, looking ahead, and slower in the turns.

use std::ops::RangeInclusive;

use glam::{DQuat, DVec3};

use super::draft::Draft;
use super::fit::{Fit, FitError};
use super::guide::{self, Guide};
use super::{PlanError, Planner, words};
use crate::path::{Aim, Key, Shot, ShotSampler, Timing};

/// The speed gives way to keep the flight's duration in this range, before the turns are slowed.
const SECS: RangeInclusive<f64> = 3.0..=120.0;
const LOOK_AHEAD_SECS: f64 = 1.2;
/// On average over a leg.
const TURN_DEGREES_PER_SEC: f64 = 30.0;
/// What easing in adds to the first leg, and easing out to the last, as a share of the leg.
const EASING: f64 = 0.6;
/// Key times are whole numbers of these.
const TICKS_PER_SEC: f64 = 100.0;

pub struct Flight {
    /// How far the curve may stray from the polyline.
    pub leeway: f64,
    pub speed: f64,
}

impl Planner<'_> {
    pub(super) fn fly(&self, points: Vec<DVec3>, flight: Flight) -> Result<Shot, PlanError> {
        self.progress.set_stage("Placing keys");
        let length = guide::length(&points);
        let speed = length / (length / flight.speed).clamp(*SECS.start(), *SECS.end());
        let mut guide = Guide::by_length(points);
        guide.times.iter_mut().for_each(|time| *time /= speed);
        let ends =
            [0, guide.points.len() - 1].map(|end| Key::new(guide.times[end], guide.points[end], DQuat::IDENTITY));

        // With paced timing the keys' places alone fix the curve, so no later change of pace can spoil it.
        let draft = Draft::new(&Shot { timing: Timing::Paced, ..Shot::new(ends.to_vec()) });
        let fit = Fit { planner: self, guide: &guide, leeway: flight.leeway, excused: &[] };
        let keys = fit.run(draft).map_err(|error| match error {
            FitError::Cancelled => PlanError::Cancelled,
            FitError::TooTight(time) => PlanError::TooTight { place: words::place(guide.at(time), self.clearance) },
        })?;
        let ahead = words::length(speed * LOOK_AHEAD_SECS).parse().unwrap_or(speed);
        let mut shot = Shot { timing: Timing::Paced, aim: Aim::Ahead(ahead), ..Shot::new(keys.shot.keys) };
        self.pace(&mut shot, speed);
        Ok(shot)
    }

    /// Sets the keys' times, and gives them the rotations of the aim, which stand if the aim is changed to the keys.
    fn pace(&self, shot: &mut Shot, speed: f64) {
        let Some(curve) = ShotSampler::new(shot, self.up) else { return };
        let (times, legs) = (curve.key_times(), shot.keys.len() - 1);
        let secs_per_length = |leg: usize| {
            let forward =
                |step: u32| curve.pose(times[leg] + (times[leg + 1] - times[leg]) * f64::from(step) / 16.0).forward();
            let turn: f64 = (0..16).map(|step| forward(step).angle_between(forward(step + 1))).sum();
            (turn.to_degrees() / TURN_DEGREES_PER_SEC / curve.leg_length(leg)).clamp(1.0 / speed, 4.0 / speed)
        };
        let slowness: Vec<f64> = (0..legs).map(secs_per_length).collect();
        let mut ticks = 0.0;
        for (index, key) in shot.keys.iter_mut().enumerate() {
            (key.time, key.rotation) = (ticks / TICKS_PER_SEC, curve.pose(times[index]).rotation);
            key.stop = index == 0 || index == legs;
            if index < legs {
                // The camera brakes before a turn, not in it.
                let nearby =
                    slowness[index.saturating_sub(1)..legs.min(index + 2)].iter().fold(0.0_f64, |a, &b| a.max(b));
                let secs = curve.leg_length(index) * slowness[index].max(nearby / 1.4);
                let easings = f64::from(u8::from(index == 0) + u8::from(index + 1 == legs));
                ticks += ((secs + easings * EASING * secs) * TICKS_PER_SEC).ceil().max(1.0);
            }
        }
    }
}
