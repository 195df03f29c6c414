//! What the film shows: how near the view is, how fast the picture moves, and the problems that follow from those.

mod composition;
pub(super) mod features;
mod frame;
mod gaze;
mod novelty;
mod pacing;
mod remedy;

use glam::DVec3;

pub(super) use self::composition::{Composition, Patch, Taste, ramp};
pub(super) use self::frame::{Camera, Frame, median};
pub(super) use self::gaze::{Station, blur};
pub(super) use self::novelty::{Freshness, Gist};
pub use self::remedy::mend_picture;
use super::{Planner, words};
use crate::path::{Document, Pose, Problem, ProblemKind, Sampler, Shot, ShotSampler, shot_problems};
use crate::progress::Cancelled;
pub(super) use crate::sight::{Glimpse, Sight, Spot};

/// In picture widths a second. A pan across the whole picture then takes two seconds.
pub const RUSH_FLOW: f64 = 0.5;
/// In eye heights: about an arm's length and a half.
const BLOCKING_DISTANCE: f64 = 0.6;
/// A door's frame sweeps by in less, and nobody minds.
const SHORTEST_PROBLEM_SECS: f64 = 0.45;
const READINGS_PER_SEC: f64 = 10.0;
/// A longer film is read less often.
const MOST_READINGS: f64 = 3000.0;
const GRID: [usize; 2] = [32, 18];
/// For choosing among thousands of views.
pub(super) const COARSE_GRID: [usize; 2] = [20, 12];

/// The picture at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub time: f64,
    /// Half of the picture is nearer than this.
    pub nearness: f64,
    /// In picture widths a second.
    pub flow: f64,
}

/// For each shot that plays, its index and its readings, at the path's times.
pub type Readings = Vec<(usize, Vec<Reading>)>;

/// A planner that can see.
#[derive(Clone, Copy)]
pub struct Viewer<'a> {
    pub(super) planner: Planner<'a>,
    pub(super) sight: &'a Sight,
    pub(super) aspect: f64,
    pub(super) taste: Taste,
}

impl<'a> Viewer<'a> {
    /// The first one in a scene takes a moment.
    pub fn new(planner: &Planner<'a>, document: &Document) -> Self {
        let (scene, look) = (planner.obstacles.scene(), &document.look);
        let [azimuth, elevation] = [look.sun_azimuth_degrees, look.sun_elevation_degrees].map(f64::to_radians);
        let (metre, sun) = (scene.visitors_metre(), planner.up.rotation(azimuth, elevation, 0.0) * DVec3::NEG_Z);
        let taste = Taste {
            up: planner.up.vector(),
            metre,
            sun,
            origin: scene.focus.centre(),
            patch_size: 0.35 * metre,
            top_of_ground: None,
            flatness: 1.0,
        };
        let aspect = f64::from(document.size[0]) / f64::from(document.size[1]);
        Self { planner: *planner, sight: planner.obstacles.sight(), aspect, taste }
    }

    pub(super) fn frame(&self, pose: Pose, grid: [usize; 2]) -> Frame {
        Frame::take(self.sight, Camera { pose, aspect: self.aspect }, grid)
    }

    pub(super) fn judge(&self, pose: Pose) -> Composition {
        self.taste.judge(self.sight, &self.frame(pose, COARSE_GRID))
    }

    /// A view is blocked when half of it is nearer than this.
    pub fn blocking_distance(&self) -> f64 {
        BLOCKING_DISTANCE * self.planner.obstacles.scene().usual_eye_height()
    }

    pub fn read(&self, document: &Document, sampler: &Sampler) -> Result<Readings, Cancelled> {
        let rate = READINGS_PER_SEC.min(MOST_READINGS / sampler.duration());
        let read = |(shot, curve): (usize, &ShotSampler)| {
            let start = sampler.shot_range(shot).start;
            self.planner.progress.set((start / sampler.duration()) as f32);
            let readings =
                self.read_shot(curve, rate, GRID)?.into_iter().map(|it| Reading { time: start + it.time, ..it });
            Ok((shot, readings.collect()))
        };
        (0..document.shots.len()).filter_map(|shot| Some((shot, sampler.shot(shot)?))).map(read).collect()
    }

    /// In the shot's own time, from its start to its end.
    pub(super) fn read_shot(
        &self,
        curve: &ShotSampler,
        rate: f64,
        grid: [usize; 2],
    ) -> Result<Vec<Reading>, Cancelled> {
        /// The flow is taken over one frame of a film.
        const SPAN_SECS: f64 = 1.0 / 30.0;
        let (secs, steps) = (curve.duration(), (curve.duration() * rate).ceil().clamp(1.0, MOST_READINGS));
        let reading = |step: u32| {
            self.planner.progress.check()?;
            let time = secs * f64::from(step) / steps;
            let other = if time + SPAN_SECS <= secs { time + SPAN_SECS } else { time - SPAN_SECS };
            let frame = self.frame(curve.pose(time), grid);
            Ok(Reading { time, nearness: frame.nearness(), flow: frame.shift_to(curve.pose(other)) / SPAN_SECS })
        };
        (0..=steps as u32).map(reading).collect()
    }

    /// The share of the film that is blocked, and the flow that 95% of it stays under.
    pub fn measures(&self, readings: &Readings) -> [f64; 2] {
        let (all, limit) = (|| readings.iter().flat_map(|(_, readings)| readings), self.blocking_distance());
        let mut flows = Vec::from_iter(all().map(|reading| reading.flow));
        flows.sort_by(f64::total_cmp);
        let blocked = all().filter(|reading| reading.nearness < limit).count() as f64 / flows.len().max(1) as f64;
        [blocked, flows.get(flows.len() * 95 / 100).copied().unwrap_or(0.0)]
    }

    /// The blocked views and the rushes, in order of time.
    pub fn problems(&self, readings: &Readings) -> Vec<Problem> {
        let (mut problems, limit) = (Vec::new(), self.blocking_distance());
        for (shot, readings) in readings {
            for kind in [ProblemKind::BlockedView, ProblemKind::Rush] {
                let is_bad =
                    |it: &Reading| if kind == ProblemKind::Rush { it.flow > RUSH_FLOW } else { it.nearness < limit };
                for run in readings.split(|it| !is_bad(it)).filter(|run| !run.is_empty()) {
                    let (start, end) = (run[0].time, run[run.len() - 1].time);
                    let message = if kind == ProblemKind::Rush {
                        let peak = run.iter().map(|it| it.flow).fold(0.0, f64::max);
                        format!(
                            "The picture moves by up to {peak:.1} of its widths a second; over {RUSH_FLOW} is hard to follow."
                        )
                    } else {
                        let least = run.iter().map(|it| it.nearness).fold(limit, f64::min);
                        let least = words::measured(least, self.planner.obstacles.ruler);
                        format!("Most of the picture is something close to the lens, as near as {least}.")
                    };
                    // A short, violent whip counts as much as a long hurry.
                    let weight = if kind == ProblemKind::Rush {
                        run.iter().map(|it| it.flow / RUSH_FLOW).fold(1.0, f64::max)
                    } else {
                        1.0
                    };
                    if (end - start + READINGS_PER_SEC.recip()) * weight > SHORTEST_PROBLEM_SECS
                        || run.len() == readings.len()
                    {
                        problems.push(Problem { kind, shot: *shot, start, end, message, remedy: None });
                    }
                }
            }
        }
        problems.sort_by(|a, b| a.start.total_cmp(&b.start));
        problems
    }

    /// How many problems a shot has, apart from collisions.
    pub(super) fn faults(&self, shot: &Shot) -> Result<usize, Cancelled> {
        let Some(curve) = ShotSampler::new(shot, self.planner.up) else { return Ok(0) };
        let readings = vec![(0, self.read_shot(&curve, READINGS_PER_SEC, GRID)?)];
        Ok(self.problems(&readings).len() + shot_problems(shot, self.planner.up).len())
    }

    /// For each of some points on surfaces, whether the film never shows it.
    pub fn never_shown(&self, sampler: &Sampler, points: &[Option<DVec3>]) -> Result<Vec<bool>, Cancelled> {
        const MOST_POSES: f64 = 400.0;
        let poses =
            sampler.frame_times(4_f64.min(MOST_POSES / sampler.duration())).filter_map(|time| sampler.pose(time));
        let cameras = Vec::from_iter(poses.map(|pose| Camera { pose, aspect: self.aspect }));
        // Neighbours are mostly seen by the same camera, so the search starts there.
        let mut last = 0;
        let is_unseen = |point: &Option<DVec3>| {
            self.planner.progress.check()?;
            let Some(point) = *point else { return Ok(false) };
            let sees =
                |&index: &usize| cameras[index].frames(point) && self.sight.shows(cameras[index].pose.position, point);
            let found = (last..cameras.len()).chain(0..last).find(sees);
            last = found.unwrap_or(last);
            Ok(found.is_none())
        };
        points.iter().map(is_unseen).collect()
    }
}
