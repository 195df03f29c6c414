//! A tour in one take: a walk from view to view, or where there are no rooms, a flight round the subject.

use std::f64::consts::TAU;

use glam::DQuat;

use super::Scouted;
use super::opening::Opening;
use super::reel::Reel;
use super::rooms::Building;
use super::views::{Setting, View};
use crate::path::keying::empty_shot;
use crate::path::{Aim, Document, Key, Retime, Shot, ShotSampler, retime};
use crate::plan::walk::{MANNERS, Visit};
use crate::plan::{PlanError, Planner, Scope, Viewer, fix};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// What a walk is reckoned by, before it is filmed: metres a second, and seconds of looking round at each view.
const RECKONED_SPEED: f64 = 0.85;
const VISIT_SECS: f64 = 2.5;
/// A walk may be hurried by this much to fit, which keeps its flow under 0.4.
const MOST_HURRY: f64 = 1.035;
const MOST_VISITS: usize = 40;
/// Several walks are filmed, and the best is kept: whether small rooms repay a visit depends on the building.
const TEMPERS: [Temper; 3] = [
    Temper { least_room: 0.42, fussiness: 0.5 },
    Temper { least_room: 0.3, fussiness: 0.5 },
    Temper { least_room: 0.3, fussiness: 1.1 },
];

#[derive(Clone, Copy)]
struct Temper {
    /// In metres, where it turns round.
    least_room: f64,
    fussiness: f64,
}

impl Scouted {
    pub(super) fn walk_through(&self, viewer: &Viewer, building: &mut Building, secs: f64) -> Result<Shot, PlanError> {
        let (mut best, mut failure, part) = (None, PlanError::NothingToTour, self.main_part(building));
        let opening = self.opening(viewer, building, secs, |place| {
            Some(place.part) == part && building.floor.nodes[place.node as usize].room >= TEMPERS[0].least_room
        })?;
        for (index, temper) in TEMPERS.into_iter().enumerate() {
            let progress = &viewer.planner.progress.part(index, TEMPERS.len());
            progress.set(0.0);
            match self.walk_by(
                &Viewer { planner: Planner { progress, ..viewer.planner }, ..*viewer },
                building,
                opening.as_ref(),
                secs,
                temper,
            ) {
                Ok(shot) => {
                    best = best
                        .into_iter()
                        .chain([(merit(viewer, &shot, secs)?, shot)])
                        .max_by(|a: &(f64, Shot), b| a.0.total_cmp(&b.0))
                }
                Err(PlanError::Cancelled) => return Err(PlanError::Cancelled),
                Err(error) => failure = error,
            }
        }
        best.map(|(_, shot)| shot).ok_or(failure)
    }

    fn walk_by(
        &self,
        viewer: &Viewer,
        building: &mut Building,
        opening: Option<&Opening>,
        secs: f64,
        temper: Temper,
    ) -> Result<Shot, PlanError> {
        let progress = viewer.planner.progress;
        progress.set_stage("Choosing a way");
        let mut sights = self.sights(viewer, building, (secs / 3.0).clamp(4.0, MOST_VISITS as f64) as usize, temper);
        if sights.is_empty() {
            return Err(PlanError::NothingToTour);
        }
        sights.splice(..0, opening.map(|it| (0.0, &it.landing)));
        let (fixed, on_foot) = (usize::from(opening.is_some()), secs - opening.map_or(0.0, |it| it.glide.duration()));
        let nodes =
            Vec::from_iter(sights.iter().filter_map(|(_, view)| view.place).map(|place| building.places[place].node));
        let lengths: Vec<Vec<f64>> = nodes.iter().map(|&from| building.distances(from, &nodes)).collect();
        let secs_of = |order: &[usize]| {
            order
                .windows(2)
                .map(|pair| lengths[pair[0]][pair[1]].max(lengths[pair[1]][pair[0]]) / RECKONED_SPEED + VISIT_SECS)
                .sum::<f64>()
        };

        // Each view goes in where it lengthens the walk least, the best bargain first.
        let mut orders = vec![vec![0]];
        while let Some(order) = orders.last() {
            let with = |(sight, at): (usize, usize)| [&order[..at], &[sight], &order[at..]].concat();
            let bargain =
                |it: (usize, usize)| sights[it.0].0 / (secs_of(&with(it)) - secs_of(order) + 2.0 * VISIT_SECS);
            let choices = (0..sights.len())
                .filter(|it| !order.contains(it))
                .flat_map(|sight| (fixed..=order.len()).map(move |at| (sight, at)));
            let fitting = choices.filter(|&it| secs_of(&with(it)) < 1.35 * on_foot);
            let Some(best) = fitting.max_by(|&a, &b| bargain(a).total_cmp(&bargain(b))) else { break };
            orders.push(with(best));
        }
        let (mut budget, mut failure) = (f64::INFINITY, PlanError::NothingToTour);
        for mut order in orders.into_iter().skip(1).rev() {
            if secs_of(&order) > budget && order.len() > 2 {
                continue;
            }
            // From the ground up, and else toward the better view.
            let [first, last] = [order[0], order[order.len() - 1]].map(|it| sights[it].1);
            let climb = (last.position - first.position).dot(viewer.taste.up) / viewer.taste.metre;
            let is_backward = if climb.abs() > 1.5 { climb < 0.0 } else { last.quality < first.quality };
            if is_backward && opening.is_none() {
                order.reverse();
            }
            let mut visits = Vec::new();
            for pair in order.windows(2) {
                let way = building.floor.way(&vec![(nodes[pair[0]], 0.0)], &vec![(nodes[pair[1]], 0.0)], progress)?;
                let view = sights[pair[1]].1;
                let yaw =
                    viewer.planner.up.yaw_pitch_roll(viewer.planner.up.look_along(view.target - view.position))[0];
                visits.push(Visit { way, yaw: Some(yaw) });
            }
            let landed = opening.and_then(|it| it.glide.keys.last());
            let walk = viewer.film_walk(&building.floor, &visits, landed, [None; 2], MANNERS[0]);
            match walk.map(|walk| opening.into_iter().fold(walk, |walk, opening| opening.before(walk))) {
                Ok(mut shot) if shot.duration() <= MOST_HURRY * secs || order.len() == 2 => {
                    // Where even two views are too far apart, the walk ends on the way.
                    let kept = shot.keys.partition_point(|key| key.time <= MOST_HURRY * secs).max(2);
                    shot.keys.truncate(kept);
                    shot.keys.last_mut().into_iter().for_each(|key| key.stop = true);
                    retime(&mut shot, viewer.planner.up, Retime::Duration(secs));
                    return Ok(Shot { name: "Walk".into(), ..shot });
                }
                Ok(shot) => budget = secs_of(&order) * MOST_HURRY * on_foot / (shot.duration() - secs + on_foot),
                Err(PlanError::Cancelled) => return Err(PlanError::Cancelled),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    /// The part of the building that has most to see.
    fn main_part(&self, building: &Building) -> Option<usize> {
        let mut worths = std::collections::BTreeMap::<usize, f64>::new();
        for view in &self.room_views {
            *worths.entry(view.place.map_or(0, |place| building.places[place].part)).or_default() += view.quality;
        }
        worths.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(part, _)| part)
    }

    /// The views there that are worth walking to, each with its worth.
    fn sights(&self, viewer: &Viewer, building: &Building, count: usize, temper: Temper) -> Vec<(f64, &View)> {
        let (place, part) = (|view: &View| view.place.map(|place| building.places[place]), self.main_part(building));
        let suits = |view: &&View| {
            place(view).is_some_and(|it| {
                Some(it.part) == part && building.floor.nodes[it.node as usize].room >= temper.least_room
            })
        };
        let (mut reel, mut sights) = (Reel::new(viewer, self, []), Vec::<(f64, &View)>::new());
        reel.fussiness = temper.fussiness;
        while sights.len() < count && !viewer.planner.progress.is_cancelled() {
            let is_apart = |view: &&View| {
                sights.iter().all(|(_, other)| other.position.distance(view.position) > viewer.taste.metre)
            };
            let Some(&(worth, view)) = reel.ranked(self.room_views.iter().filter(suits).filter(is_apart)).first()
            else {
                break;
            };
            reel.spend(view.setting, vec![view.pose(viewer); 2]);
            sights.push((worth, view));
        }
        sights
    }

    /// From the best overview round the subject, coming nearer and lower, and out again.
    pub(super) fn fly_round(&self, viewer: &Viewer, secs: f64) -> Result<Shot, PlanError> {
        /// In turns a second.
        const FASTEST: f64 = 1.0 / 36.0;
        let (planner, up) = (&viewer.planner, viewer.taste.up);
        let best =
            self.overviews.iter().max_by(|a, b| a.quality.total_cmp(&b.quality)).ok_or(PlanError::NothingToTour)?;
        let (turns, offset) = ((FASTEST * secs).min(1.0), best.position - best.target);
        let legs = (turns * 8.0).ceil().max(2.0);
        // An object would lose its head.
        let approach = 0.35 * (1.0 - self.uprightness(viewer));
        let key = |key: u32| {
            let gone = f64::from(key) / legs;
            let closeness = (0.8 * std::f64::consts::PI * gone).sin().powi(2) * turns;
            let flatter = offset - up * offset.dot(up) * 0.3 * closeness;
            let position =
                best.target + DQuat::from_axis_angle(up, TAU * turns * gone) * flatter * (1.0 - approach * closeness);
            Key::from_pose(secs * gone, Setting::Overview.pose(viewer, position, best.target))
        };
        let shot = Shot {
            name: "Flight".into(),
            aim: Aim::Target(best.target),
            keys: (0..=legs as u32).map(key).collect(),
            ..empty_shot()
        };
        let mut fixed = fix(planner, &Document { up: planner.up, ..Document::new(vec![shot]) }, &Scope::Everything)?;
        Ok(fixed.document.shots.remove(0))
    }
}

/// How much a walk shows, and how well.
fn merit(viewer: &Viewer, shot: &Shot, secs: f64) -> Result<f64, PlanError> {
    let Some(curve) = ShotSampler::new(shot, viewer.planner.up) else { return Ok(0.0) };
    let count = (2.0 * secs).min(400.0) as u32;
    let pictures: Vec<_> = (0..=count)
        .into_par_iter()
        .map(|it| viewer.judge(curve.pose(secs * f64::from(it) / f64::from(count))))
        .collect();
    let shown =
        FxHashSet::from_iter(pictures.iter().flat_map(|picture| picture.patches.iter().map(|(patch, _)| *patch))).len();
    let quality = pictures.iter().map(|picture| picture.indoors).sum::<f64>() / pictures.len() as f64;
    let problems = viewer.faults(shot)?;
    Ok(shown as f64 * quality.powf(0.2) * 0.7_f64.powi(problems as i32))
}

impl Building<'_> {
    /// The metres on foot from one node to each of some others.
    fn distances(&self, from: u32, to: &[u32]) -> Vec<f64> {
        let mut lengths = vec![f64::INFINITY; self.floor.nodes.len()];
        let mut waiting = std::collections::BinaryHeap::from([std::cmp::Reverse((0_u64, from))]);
        while let Some(std::cmp::Reverse((length, node))) = waiting.pop() {
            if lengths[node as usize].is_infinite() {
                let (length, feet) = (f64::from_bits(length), |node: u32| self.floor.nodes[node as usize].feet);
                lengths[node as usize] = length;
                let onward = self.floor.known_links(node).filter(|&next| lengths[next as usize].is_infinite());
                waiting.extend(
                    onward.map(|next| std::cmp::Reverse(((length + feet(node).distance(feet(next))).to_bits(), next))),
                );
            }
        }
        to.iter().map(|&node| lengths[node as usize]).collect()
    }
}
