//! The graph of the distance to the scene. It is measured off the UI thread, at the timeline's own resolution.

use egui::{Painter, Rangef, Shape, pos2};

use super::plot::Plot;
use super::{Axis, Layout, TimelinePanel};
use crate::editor::jobs::analysis::Stamp;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::ui::theme;
use crate::path::Sampler;
use crate::plan::Obstacles;
use crate::progress::{Cancelled, Progress};
use crate::scene::Segment;

const POINTS_PER_SAMPLE: f32 = 2.0;
/// The top of the graph, as a multiple of the clearance. With more, the near misses would be too flat to read.
const CEILING: f64 = 8.0;

/// For each shot in sight, its number, and times with their distances.
type Profile = Vec<(usize, Vec<(f64, f64)>)>;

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
        let (rect, axis, project) = (layout.graph, layout.axis, &*self.project);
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
        let profile = self.timeline.clearance.answer()?;

        let samples = || profile.iter().flat_map(|(_, samples)| samples);
        let from_playhead = |sample: &&(f64, f64)| (sample.0 - project.cursor.time).abs();
        let &(_, now) = samples().min_by(|a, b| from_playhead(a).total_cmp(&from_playhead(b)))?;
        let least = samples().map(|&(_, distance)| distance).fold(ceiling, f64::min);
        let ruler = self.stage.ruler();
        let amount = |distance: f64| {
            let rounded = (distance / ceiling * 1e4).round() / 1e4 * ceiling;
            format!(
                "{}{}",
                if distance >= ceiling { "over " } else { "" },
                crate::plan::words::measured(rounded, ruler)
            )
        };
        let caption = [format!("Clearance  {}", amount(now)), format!("least {}", amount(least))];
        let plot = Plot {
            rect,
            low: 0.0,
            high: ceiling * ruler.factor,
            caption: caption.map(|text| (text, theme::WEAK)).into(),
        };

        let limit = plot.y_of(clearance * ruler.factor);
        let (above, below) = rect.split_top_bottom_at_y(limit);
        plot.paint_lines(painter);
        for (shot, samples) in profile {
            let points: Vec<_> = samples
                .iter()
                .map(|&(time, distance)| pos2(axis.x_of(time), plot.y_of(distance * ruler.factor)))
                .collect();
            plot.paint_area(painter, &points, theme::shot_colour(project, *shot));
            for (part, colour) in [(above, theme::shot_colour(project, *shot)), (below, theme::DANGER)] {
                painter.with_clip_rect(part).line(points.clone(), (1.6, colour));
            }
        }
        let across = [pos2(rect.left(), limit), pos2(rect.right(), limit)];
        painter.extend(Shape::dashed_line(&across, (1.0, theme::DANGER.gamma_multiply(0.6)), 4.0, 4.0));
        Some(plot)
    }
}
