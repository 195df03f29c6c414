//! The continuous check. A stretch of the curve lies in a capsule round its chord; a clear capsule settles the whole
//! stretch, and any other is halved. No speed is high enough to slip between two samples, because there are none.

use glam::DVec3;

use super::{Planner, words};
use crate::path::{Document, Problem, ProblemKind, Sampler, ShotSampler, find_problems};
use crate::progress::Cancelled;
use crate::scene::{Ruler, Segment};

// These are shares of the clearance.
/// A miss smaller than this may pass, so that a path at exactly the clearance needs no endless halving.
pub(super) const TOLERANCE: f64 = 1e-4;
/// The same, for the distance to something that moves.
const MOVER_TOLERANCE: f64 = 2e-3;
/// How closely the ends of a stretch, and its least distance, are found.
const RESOLUTION: f64 = 0.01;

/// A stretch of one shot that comes closer to the scene than the clearance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Collision {
    pub shot: usize,
    /// In seconds from the start of the path, like `end`.
    pub start: f64,
    pub end: f64,
    /// The least distance.
    pub distance: f64,
}

impl Collision {
    pub fn problem(&self, sampler: &Sampler, clearance: f64, ruler: Ruler) -> Problem {
        let Self { shot, start, end, distance } = *self;
        let times = sampler.shot(shot).map_or(&[][..], ShotSampler::key_times);
        let offset = sampler.shot_range(shot).start;
        let before = times.partition_point(|&key| offset + key < start);
        let place = match (before + 1, times.partition_point(|&key| offset + key <= end)) {
            (first, last) if first == last => format!("at key {first}"),
            (first, last) if first < last => format!("at keys {first} to {last}"),
            (1, _) => "before key 1".to_owned(),
            (next, _) => format!("between keys {before} and {}", if next > times.len() { 1 } else { next }),
        };
        let message = if distance <= TOLERANCE * clearance.max(1e-6) {
            format!("The camera hits the scene {place}.")
        } else {
            let [distance, clearance] = [distance, clearance].map(|length| words::measured(length, ruler));
            format!("The camera comes within {distance} of the scene {place}; the clearance is {clearance}.")
        };
        Problem { kind: ProblemKind::Collision, shot, start, end, message, remedy: None }
    }
}

/// The problems of the motion and the collisions together, in order of time.
pub fn all_problems(planner: &Planner, document: &Document, sampler: &Sampler) -> Result<Vec<Problem>, Cancelled> {
    let collisions = find_collisions(planner, sampler, document.shots.len())?;
    let mut problems: Vec<_> = collisions
        .iter()
        .map(|collision| collision.problem(sampler, planner.clearance, planner.obstacles.ruler))
        .collect();
    problems.extend(find_problems(document, sampler));
    problems.sort_by(|a, b| a.start.total_cmp(&b.start));
    Ok(problems)
}

/// Every stretch that is too close, in order of time. Each shot is checked alone, since a cut is not travel.
pub fn find_collisions(planner: &Planner, sampler: &Sampler, shots: usize) -> Result<Vec<Collision>, Cancelled> {
    let mut all = Vec::new();
    for (shot, curve) in (0..shots).filter_map(|shot| Some((shot, sampler.shot(shot)?))) {
        let offset = sampler.shot_range(shot).start;
        let mut sweep = Sweep::new(planner, curve, offset);
        let mut from = sweep.instant(0.0);
        for &time in curve.leg_times() {
            planner.progress.set(((offset + time) / sampler.duration()) as f32);
            let to = sweep.instant(time);
            sweep.between(from, to)?;
            from = to;
        }
        let in_path =
            |Stretch { start, end, distance }| Collision { shot, start: offset + start, end: offset + end, distance };
        all.extend(sweep.stretches.into_iter().map(in_path));
    }
    Ok(all)
}

/// A collision in its shot's own time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub start: f64,
    pub end: f64,
    pub distance: f64,
}

impl Planner<'_> {
    /// The stretches of one leg that are too close, in a shot that starts at `offset`.
    pub(super) fn sweep_leg(&self, curve: &ShotSampler, offset: f64, leg: usize) -> Result<Vec<Stretch>, Cancelled> {
        self.sweep(curve, offset, [curve.leg_times()[leg], curve.leg_times()[leg + 1]])
    }

    /// The same for the time before the first key, when the camera waits.
    pub(super) fn sweep_wait(&self, curve: &ShotSampler, offset: f64) -> Result<Vec<Stretch>, Cancelled> {
        self.sweep(curve, offset, [0.0, curve.leg_times()[0]])
    }

    fn sweep(&self, curve: &ShotSampler, offset: f64, times: [f64; 2]) -> Result<Vec<Stretch>, Cancelled> {
        let mut sweep = Sweep::new(self, curve, offset);
        let [from, to] = times.map(|time| sweep.instant(time));
        sweep.between(from, to)?;
        Ok(sweep.stretches)
    }

    pub(super) fn is_too_close(&self, point: DVec3, time: f64) -> bool {
        !self.obstacles.is_clear_at(point, self.clearance * (1.0 - TOLERANCE / 2.0), time)
    }
}

#[derive(Clone, Copy)]
struct Instant {
    time: f64,
    is_too_close: bool,
}

struct Sweep<'a> {
    planner: &'a Planner<'a>,
    curve: &'a ShotSampler,
    offset: f64,
    stretches: Vec<Stretch>,
}

impl<'a> Sweep<'a> {
    fn new(planner: &'a Planner<'a>, curve: &'a ShotSampler, offset: f64) -> Self {
        Self { planner, curve, offset, stretches: Vec::new() }
    }

    fn instant(&self, time: f64) -> Instant {
        Instant { time, is_too_close: self.planner.is_too_close(self.curve.position(time), self.offset + time) }
    }

    /// Both instants are on one leg.
    fn between(&mut self, from: Instant, to: Instant) -> Result<(), Cancelled> {
        let Planner { obstacles, clearance, progress, .. } = *self.planner;
        progress.check()?;
        let hull = self.curve.hull(from.time, to.time);
        let chord = Segment::new(hull[0], hull[5]);
        let sag = hull[1..5].iter().map(|&point| chord.distance(point)).fold(0.0, f64::max);
        let travel: f64 = hull.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let radius = clearance * (1.0 - TOLERANCE) + sag;
        let times = self.offset + from.time..self.offset + to.time;
        let threat = |radius: f64| obstacles.threat(chord, radius, times.clone());
        let moves_within = |limit: f64| travel <= limit && travel + threat(radius).unwrap_or(0.0) <= limit;

        let is_settled = match (from.is_too_close, to.is_too_close) {
            (false, false) => {
                if obstacles.is_clear(chord, radius) && threat(radius - MOVER_TOLERANCE * clearance).is_none() {
                    return Ok(());
                }
                false
            }
            // A way out and back in over so short a distance is not worth a second entry.
            (true, true) => {
                let size = self.planner.scene_size();
                sag <= RESOLUTION * clearance.clamp(size / 2000.0, size / 200.0)
                    && moves_within(clearance.max(size / 1000.0))
            }
            _ => moves_within(RESOLUTION * clearance),
        };
        let middle = from.time.midpoint(to.time);
        if !is_settled && from.time < middle && middle < to.time {
            let middle = self.instant(middle);
            self.between(from, middle)?;
            return self.between(middle, to);
        }
        // Time runs out of digits where an object jumps, or the camera is fast beyond reason.
        if from.is_too_close || to.is_too_close || !obstacles.is_clear(chord, radius) {
            self.mark(from.time, to.time, chord);
        }
        Ok(())
    }

    fn mark(&mut self, start: f64, end: f64, chord: Segment) {
        let open = self.stretches.pop_if(|last| last.end >= start);
        let mut stretch = open.unwrap_or(Stretch { start, end, distance: self.planner.clearance });
        let nearest = self.planner.obstacles.nearest_at(chord, stretch.distance, self.offset + start.midpoint(end));
        (stretch.end, stretch.distance) = (end, nearest.map_or(stretch.distance, |nearest| nearest.distance));
        self.stretches.push(stretch);
    }
}
