//! The path as polylines, for drawing and for the pointer.

use glam::DVec3;

use crate::editor::model::project::Project;
use crate::path::ShotSampler;
use crate::path::keying::KeyRef;

/// Samples for the whole path: enough for a smooth line, and fewer while it is rebuilt in every frame of a drag.
const BUDGET_AT_REST: usize = 30_000;
const BUDGET_IN_A_DRAG: usize = 8_000;
const MOST_SAMPLES_PER_LEG: usize = 40;
/// Legs this near to the key in hand are always smooth.
const NEARBY_LEGS: usize = 12;

#[derive(Clone, Copy)]
pub struct Sample {
    /// From the start of the shot.
    pub time: f64,
    pub position: DVec3,
}

/// The document's revision, and the samples on each leg.
pub type Version = (u64, usize);

#[derive(Default)]
pub struct Trace {
    pub version: Option<Version>,
    pub shots: Vec<Vec<Sample>>,
}

impl Trace {
    pub fn update(&mut self, project: &Project) {
        let document = project.document();
        let budget = if project.is_editing() { BUDGET_IN_A_DRAG } else { BUDGET_AT_REST };
        let per_leg = (budget / document.key_count().max(1)).clamp(1, MOST_SAMPLES_PER_LEG);
        let version = Some((project.revision(), per_leg));
        if std::mem::replace(&mut self.version, version) == version {
            return;
        }
        let in_hand = project.cursor.selection.first();
        let trace = |shot| {
            let is_near = |leg: usize, at: &KeyRef| at.shot == shot && at.key.abs_diff(leg) <= NEARBY_LEGS;
            let steps = |leg| if in_hand.is_some_and(|at| is_near(leg, at)) { MOST_SAMPLES_PER_LEG } else { per_leg };
            project.sampler().shot(shot).map_or(Vec::new(), |sampler| samples(sampler, steps))
        };
        self.shots = (0..document.shots.len()).map(trace).collect();
    }
}

fn samples(sampler: &ShotSampler, steps_on: impl Fn(usize) -> usize) -> Vec<Sample> {
    let mut samples = Vec::new();
    for (leg, ends) in sampler.leg_times().windows(2).enumerate().filter(|(_, ends)| ends[0] < ends[1]) {
        let steps = steps_on(leg);
        samples.extend((0..steps).map(|step| {
            let share = step as f64 / steps as f64;
            Sample { time: ends[0] + (ends[1] - ends[0]) * share, position: sampler.position_on(leg, share) }
        }));
    }
    samples.push(Sample { time: sampler.duration(), position: sampler.position(sampler.duration()) });
    samples
}
