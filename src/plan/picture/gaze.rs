//! Where to look from each of a run of places: at what is worth seeing, without turning much.

use std::f64::consts::TAU;

use rayon::prelude::*;

use glam::DQuat;

use super::{COARSE_GRID, Freshness, Patch, Viewer, ramp};
use crate::path::Pose;
use crate::progress::Cancelled;

const HEADINGS: usize = 24;
/// From one station to the next, in steps between headings.
const MOST_TURN: isize = 3;
/// Of turning by one step, where a perfect picture gains 1.
const TURN_COST: f64 = 0.13;
const STEP: f64 = TAU / HEADINGS as f64;
/// So many stations are planned together, and the first few of those are kept.
const HORIZON: usize = 32;
const KEPT: usize = 8;

pub struct Station {
    /// As the camera would look if nothing were in its way.
    pub pose: Pose,
    /// What looking at right angles to that costs. Infinity allows no other way.
    pub loyalty: f64,
    /// How much the picture counts here.
    pub weight: f64,
}

/// One way of looking from a station.
#[derive(Default)]
struct Outlook {
    /// Apart from what the picture gains.
    cost: f64,
    blocking: f64,
    /// Of turning past it: the film spends time on what a turn sweeps over.
    sweep_cost: f64,
    gain: f64,
    patches: Vec<(Patch, f32)>,
}

impl Viewer<'_> {
    /// The yaw at each station, in radians, with no jump of a whole turn. What has just been shown gains less.
    pub(in crate::plan) fn gaze(&self, stations: &[Station]) -> Result<Vec<f64>, Cancelled> {
        let up = self.planner.up;
        let first = up.yaw_pitch_roll(stations[0].pose.rotation)[0];
        let turned = |station: &Station, heading: isize| {
            let turn = first + STEP * heading as f64 - up.yaw_pitch_roll(station.pose.rotation)[0];
            (turn, Pose { rotation: DQuat::from_axis_angle(up.vector(), turn) * station.pose.rotation, ..station.pose })
        };
        let outlooks = |station: &Station| {
            self.planner.progress.check()?;
            Ok(std::array::from_fn(|heading| {
                let (turn, pose) = turned(station, heading.cast_signed());
                if station.loyalty.is_infinite() {
                    return Outlook { cost: 1e3 * (1.0 - turn.cos()), ..Outlook::default() };
                }
                let picture = self.judge(pose);
                let (blocking, quality) = (4.0 * ramp(0.25, 0.6, picture.near), picture.indoors.sqrt());
                let cost = station.loyalty * (1.0 - turn.cos()) + blocking;
                Outlook {
                    blocking,
                    cost,
                    sweep_cost: 0.7 * blocking + 0.35 * (1.0 - ramp(0.05, 0.45, quality)),
                    gain: station.weight * quality,
                    patches: picture.patches,
                }
            }))
        };
        let mut outlooks: Vec<[Outlook; HEADINGS]> =
            stations.par_iter().map(outlooks).collect::<Result<_, Cancelled>>()?;
        // The turns are rounded afterwards, so a heading beside a blocked one is in danger too.
        let blocking = Vec::from_iter(outlooks.iter().map(|round| round.each_ref().map(|it| it.blocking)));
        for (station, heading) in
            (0..stations.len()).flat_map(|station| (0..HEADINGS).map(move |heading| (station, heading)))
        {
            let beside = blocking[station.saturating_sub(1)..stations.len().min(station + 2)].iter();
            let most = beside
                .flat_map(|round| [HEADINGS - 1, 0, 1].map(|step| round[(heading + step) % HEADINGS]))
                .fold(0.0, f64::max);
            outlooks[station][heading].cost += 0.4 * most;
        }
        let (mut headings, mut freshness) = (Vec::new(), Freshness::default());
        while headings.len() < stations.len() {
            let start = headings.len();
            let planned =
                cheapest(&outlooks[start..stations.len().min(start + HORIZON)], headings.last().copied(), &freshness);
            headings.extend(planned.into_iter().take(if start + HORIZON < stations.len() { KEPT } else { HORIZON }));
            let frame = |index: usize| {
                self.frame(turned(&stations[index], headings[index]).1, COARSE_GRID.map(|side| 2 * side))
            };
            freshness.spend(&self.taste, (start..headings.len()).map(frame), 0.12);
        }
        Ok(headings.into_iter().map(|heading| first + STEP * heading as f64).collect())
    }
}

/// The cheapest run of headings after `before`, by dynamic programming.
fn cheapest(outlooks: &[[Outlook; HEADINGS]], before: Option<isize>, freshness: &Freshness) -> Vec<isize> {
    let slot = |heading: isize| heading.rem_euclid(HEADINGS.cast_signed()).cast_unsigned();
    let mut totals: [f64; HEADINGS] =
        std::array::from_fn(|it| if before.is_none_or(|before| slot(before) == it) { 0.0 } else { f64::INFINITY });
    let mut turns = Vec::new();
    for outlooks in outlooks {
        let best: [(f64, isize); HEADINGS] = std::array::from_fn(|heading| {
            let way = |turn: isize| {
                let swept =
                    (0..turn.abs()).map(|back| outlooks[slot(heading.cast_signed() - back * turn.signum())].sweep_cost);
                (
                    totals[slot(heading.cast_signed() - turn)] + TURN_COST * (turn * turn) as f64 + swept.sum::<f64>(),
                    turn,
                )
            };
            (-MOST_TURN..=MOST_TURN).map(way).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        });
        totals = std::array::from_fn(|heading| {
            let (Outlook { cost, gain, patches, .. }, (total, _)) = (&outlooks[heading], best[heading]);
            let (fresh, all) = freshness.of(patches);
            total + cost - gain * (0.3 + 1.3 * fresh / all.max(1e-9))
        });
        turns.push(best.map(|(_, turn)| turn));
    }
    let mut headings = vec![(0..HEADINGS).min_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or(0).cast_signed()];
    for turns in turns.iter().rev() {
        let heading = headings[headings.len() - 1];
        headings.push(heading - turns[slot(heading)]);
    }
    let origin = headings.pop().unwrap_or(0);
    let whole_turns = before.map_or(0, |before| origin - before);
    headings.into_iter().rev().map(|heading| heading - whole_turns).collect()
}

/// Each pass spreads a value over its two neighbours. The ends stay.
pub fn blur<T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>>(values: &mut [T], passes: usize) {
    for _ in 0..passes {
        let mut before = values[0];
        for index in 1..values.len().max(1) - 1 {
            let blurred = (before + values[index + 1]) * 0.25 + values[index] * 0.5;
            before = std::mem::replace(&mut values[index], blurred);
        }
    }
}
