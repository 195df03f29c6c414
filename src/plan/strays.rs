//! Where a film leaves the places that its capture was photographed from.

use crate::path::{Problem, ProblemKind, Sampler};
use crate::scene::Scene;

const READINGS_PER_SEC: f64 = 10.0;
/// A longer film is read less often.
const MOST_READINGS: f64 = 3000.0;

/// In order of time. There are none in a scene whose cameras are not known.
pub fn strays(scene: &Scene, sampler: &Sampler, shots: usize) -> Vec<Problem> {
    let (rate, mut problems) = (READINGS_PER_SEC.min(MOST_READINGS / sampler.duration()), Vec::new());
    for (shot, curve) in (0..shots).filter_map(|shot| Some((shot, sampler.shot(shot)?))) {
        let (start, steps) = (sampler.shot_range(shot).start, (curve.duration() * rate).ceil().max(1.0));
        let read = |step: u32| {
            let time = curve.duration() * f64::from(step) / steps;
            let pose = curve.pose(time).tilted();
            Some((start + time, scene.remoteness(pose.position, pose.forward())?))
        };
        let readings = Vec::from_iter((0..=steps as u32).map_while(read));
        for run in readings.split(|(_, remoteness)| *remoteness <= 1.0).filter(|run| !run.is_empty()) {
            let message = "No photograph of the capture was taken from near here and looking this way, so its picture may fall apart.".into();
            problems.push(Problem {
                kind: ProblemKind::Stray,
                shot,
                start: run[0].0,
                end: run[run.len() - 1].0,
                message,
                remedy: None,
            });
        }
    }
    problems
}

/// One sentence for all of them.
pub fn stray_warning(scene: &Scene, sampler: &Sampler, shots: usize) -> Option<String> {
    let first = strays(scene, sampler, shots).into_iter().next()?;
    Some(format!(
        "shot {} strays far from the capture's own cameras at {:.1} s, so its picture may fall apart; `check --picture` lists every such place",
        first.shot + 1,
        first.start
    ))
}
