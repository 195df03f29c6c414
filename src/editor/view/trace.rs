//! The path as polylines, for drawing and for the pointer.

use glam::DVec3;

use crate::editor::project::Project;
use crate::path::ShotSampler;

/// Enough for a smooth line, and few enough to rebuild in every frame of a drag.
const SAMPLE_BUDGET: usize = 12_000;
const MOST_SAMPLES_PER_LEG: usize = 40;

#[derive(Clone, Copy)]
pub struct Sample {
    /// From the start of the shot.
    pub time: f64,
    pub position: DVec3,
}

#[derive(Default)]
pub struct Trace {
    revision: Option<u64>,
    pub shots: Vec<Vec<Sample>>,
}

impl Trace {
    pub fn update(&mut self, project: &Project) {
        if self.revision.replace(project.revision()) == Some(project.revision()) {
            return;
        }
        let document = project.document();
        let per_leg = (SAMPLE_BUDGET / document.key_count().max(1)).clamp(2, MOST_SAMPLES_PER_LEG);
        let trace = |shot| project.sampler().shot(shot).map_or(Vec::new(), |sampler| samples(sampler, per_leg));
        self.shots = (0..document.shots.len()).map(trace).collect();
    }
}

fn samples(sampler: &ShotSampler, per_leg: usize) -> Vec<Sample> {
    let starts = sampler.key_times();
    let ends = starts.iter().copied().skip(1).chain([sampler.duration()]);
    let legs = starts.iter().copied().zip(ends).filter(|(start, end)| start < end);
    let times = legs
        .flat_map(|(start, end)| (0..per_leg).map(move |step| start + (end - start) * step as f64 / per_leg as f64));
    times.chain([sampler.duration()]).map(|time| Sample { time, position: sampler.position(time) }).collect()
}
