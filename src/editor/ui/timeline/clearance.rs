//! The graph of the distance to the scene. It is measured off the UI thread, at the timeline's own resolution.

use egui::{Painter, Rangef};

use super::measured::{Bound, Profile};
use super::plot::Plot;
use super::{Axis, Layout, TimelinePanel};
use crate::editor::jobs::analysis::Stamp;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::TaskKind;
use crate::path::Sampler;
use crate::plan::Obstacles;
use crate::progress::{Cancelled, Progress};
use crate::scene::Segment;

const POINTS_PER_SAMPLE: f32 = 2.0;
/// The top of the graph, as a multiple of the clearance. With more, the near misses would be too flat to read.
const CEILING: f64 = 8.0;

pub type ClearanceGraph = Latest<(Stamp, Axis), Profile>;

/// Each sample stands for the ground covered around its time, so that a thin wall shows however fast it is passed.
fn measure(
    obstacles: &Obstacles,
    sampler: &Sampler,
    shots: usize,
    axis: Axis,
    ceiling: f64,
    progress: &Progress,
) -> Result<Profile, Cancelled> {
    let mut profile = Profile::new();
    for (shot, curve) in (0..shots).filter_map(|shot| Some((shot, sampler.shot(shot)?))) {
        let range = sampler.shot_range(shot);
        let shown =
            Rangef::new(axis.x_of(range.start), axis.x_of(range.end)).intersection(axis.x.expand(super::SIDE_MARGIN));
        if shown.span() <= 0.0 {
            continue;
        }
        let steps = (shown.span() / POINTS_PER_SAMPLE).ceil();
        let time_at = |step: f32| axis.time_at(shown.min + shown.span() * step / steps);
        let sample = |step: f32| -> Result<(f64, f64), Cancelled> {
            progress.check()?;
            let [from, to] = [-0.5, 0.5].map(|side| curve.position(time_at(step + side) - range.start));
            let nearest = obstacles.nearest_at(Segment::new(from, to), ceiling, time_at(step));
            Ok((time_at(step), nearest.map_or(ceiling, |nearest| nearest.distance)))
        };
        profile.push((shot, (0..=steps as u32).map(|step| sample(step as f32)).collect::<Result<_, Cancelled>>()?));
    }
    Ok(profile)
}

impl TimelinePanel<'_> {
    pub(super) fn paint_clearance_graph(&mut self, painter: &Painter, layout: &Layout) -> Option<Plot> {
        let (obstacles, clearance) = self.analysis.surroundings(self.project)?;
        let (axis, project) = (layout.axis, &*self.project);
        let ceiling = CEILING * clearance.max(self.stage.size() / 2000.0);
        // Only a fault stops this work, and `Tasks::reap` reports that.
        let _ = self.timeline.clearance.ask(
            self.tasks,
            TaskKind::MeasureClearance,
            &(self.analysis.stamp(project), axis),
            || {
                let (sampler, shots) = (project.sampler().clone(), project.document().shots.len());
                move |progress: &Progress| measure(&obstacles, &sampler, shots, axis, ceiling, progress)
            },
        );
        self.paint_measured(painter, layout, self.timeline.clearance.answer()?, Bound::Least(clearance), ceiling)
    }
}
