//! Turns a calm, clear polyline into a shot: few keys, level, looking ahead, and slower in the turns.

use std::ops::RangeInclusive;

use glam::{DQuat, DVec3, FloatExt};

use super::draft::Draft;
use super::fit::Fit;
use super::guide::{self, Guide};
use super::{PlanError, Planner, words};
use crate::path::{Aim, Height, Key, ProblemKind, Shot, ShotSampler, Timing, shot_problems};

/// The speed gives way to keep the flight's duration in this range, before the turns are slowed.
const SECS: RangeInclusive<f64> = 3.0..=120.0;
/// About as far ahead as someone walking looks.
const LOOK_AHEAD_SECS: f64 = 1.2;
/// The camera looks less far ahead if a hairpin would turn it further than this from where it is going.
const MOST_GLANCE_DEGREES: f64 = 60.0;
/// A leg is slowed to turn no faster than this on average, and twice that at any moment.
const TURN_DEGREES_PER_SEC: f64 = 30.0;
/// A sharp turn slows its leg no more than this, or the flight would seem to stop.
const MOST_SLOWING: f64 = 8.0;
/// A long flight gets a key this far from each end, or it would take the whole of a long leg to get going.
const RAMP_SECS: f64 = 1.5;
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
        let secs = guide.times[guide.times.len() - 1];
        let is_long = secs > 5.0 * RAMP_SECS && guide.points.len() > 2;
        let times = if is_long { vec![0.0, RAMP_SECS, secs - RAMP_SECS, secs] } else { vec![0.0, secs] };
        let keys = times.into_iter().map(|time| Key::new(time, guide.at(time), DQuat::IDENTITY)).collect();

        // With paced timing the keys' places alone fix the curve, so no later change of pace can spoil it.
        let draft = Draft::new(&Shot { timing: Timing::Paced, ..Shot::new(keys) }, self.up);
        let fit = Fit { planner: self, guide: &guide, leeway: flight.leeway, excused: &[] };
        let sags =
            |keys: &Draft| shot_problems(&keys.shot, self.up).iter().any(|problem| problem.kind == ProblemKind::Sag);
        let keys = fit.run(draft.clone()).map(|free| match sags(&free) {
            true => fit.run(draft.with_height(Height::BetweenKeys)).unwrap_or(free),
            false => free,
        });
        self.progress.check()?;
        let keys = keys.map_err(|error| fit.explain(error))?;
        let ahead = words::length(look_ahead(&keys, speed * LOOK_AHEAD_SECS)).parse().unwrap_or(speed);
        let mut shot = Shot {
            timing: Timing::Paced,
            aim: Aim::Ahead(ahead),
            height: keys.shot.height,
            ..Shot::new(keys.shot.keys)
        };
        self.pace(&mut shot, speed);
        Ok(shot)
    }

    /// Sets the keys' times, and gives them the rotations of the aim, which stand if the aim is changed to the keys.
    fn pace(&self, shot: &mut Shot, speed: f64) {
        let Some(curve) = ShotSampler::new(shot, self.up) else { return };
        let (times, legs) = (curve.key_times(), shot.keys.len() - 1);
        let secs_per_length = |leg: usize| {
            // A right angle is then measured in arcs of 4 degrees.
            const STEPS: u32 = 24;
            let pose = |step| curve.pose(times[leg].lerp(times[leg + 1], f64::from(step) / f64::from(STEPS)));
            let (mut turn, mut sharpest) = (0.0, 0.0_f64);
            for (from, to) in (0..STEPS).map(|step| (pose(step), pose(step + 1))) {
                let degrees = from.forward().angle_between(to.forward()).to_degrees();
                (turn, sharpest) = (turn + degrees, sharpest.max(degrees / from.position.distance(to.position)));
            }
            let degrees_per_length = (turn / curve.leg_length(leg)).max(sharpest / 2.0);
            (degrees_per_length / TURN_DEGREES_PER_SEC).max(1.0 / speed).min(MOST_SLOWING / speed)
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
                let length = curve.leg_length(index);
                let braking = length.min(RAMP_SECS * speed) * (nearby / 1.4 - slowness[index]).max(0.0);
                let secs = length * slowness[index] + braking;
                let easings = f64::from(u8::from(index == 0) + u8::from(index + 1 == legs));
                ticks += ((secs + easings * EASING * secs) * TICKS_PER_SEC).ceil().max(1.0);
            }
        }
    }
}

/// The distance to look ahead: `most`, or less where the route has hairpins.
fn look_ahead(draft: &Draft, most: f64) -> f64 {
    let mut points: Vec<DVec3> = (0..draft.legs()).flat_map(|leg| draft.trace(leg, 0.0..1.0, 24)).collect();
    points.dedup();
    let route = Guide::by_length(points);
    let suits = |ahead: &f64| {
        route.points.windows(2).zip(&route.times).all(|(pair, gone)| {
            let (heading, glance) = (pair[1] - pair[0], route.at(gone + ahead) - pair[0]);
            heading.dot(glance) >= MOST_GLANCE_DEGREES.to_radians().cos() * heading.length() * glance.length()
        })
    };
    (0..6).map(|tries| most * 0.75_f64.powi(tries)).find(suits).unwrap_or(most * 0.75_f64.powi(6))
}
