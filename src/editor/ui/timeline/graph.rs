//! Graphs of the camera's motion under the timeline.

use egui::{Color32, Painter, Rangef, pos2};

use super::plot::Plot;
use super::{Axis, Layout, TimelinePanel};
use crate::editor::model::graph_kind::GraphKind;
use crate::editor::model::project::Project;
use crate::editor::model::words;
use crate::editor::ui::theme;
use crate::path::{Orientation, Shot, ShotSampler};
use crate::scene::Ruler;

const POINTS_PER_SAMPLE: f32 = 1.5;
/// A shot that would get less than the height over this has the scale to itself.
const DWARFING: f64 = 10.0;

/// One shot's stretch of a graph: screen positions and values.
struct Series {
    shot: usize,
    points: Vec<(f32, f64)>,
}

#[derive(Default)]
pub struct Graph {
    pub comparison: Option<Orientation>,
    sampled_for: Option<(u64, Axis, GraphKind, Option<Orientation>, Ruler)>,
    own: Vec<Series>,
    compared: Vec<Series>,
}

impl Graph {
    pub fn update(&mut self, project: &Project, axis: Axis, kind: GraphKind, ruler: Ruler) {
        let comparison = self.comparison.filter(|_| kind.depends_on_orientation());
        let wanted = (project.revision(), axis, kind, comparison, ruler);
        if self.sampled_for.replace(wanted) == Some(wanted) {
            return;
        }
        (self.own, self.compared) = Default::default();
        let document = project.document();
        for (shot, keys) in document.shots.iter().enumerate() {
            let range = project.sampler().shot_range(shot);
            let shown = Rangef::new(axis.x_of(range.start), axis.x_of(range.end))
                .intersection(axis.x.expand(super::SIDE_MARGIN));
            let Some(sampler) = project.sampler().shot(shot).filter(|_| shown.span() > 0.0) else { continue };
            let steps = (shown.span() / POINTS_PER_SAMPLE).ceil();
            let series = |sampler: &ShotSampler| {
                let places = (0..=steps as u32).map(|step| shown.min + shown.span() * step as f32 / steps);
                Series {
                    shot,
                    points: places
                        .map(|x| {
                            (
                                x,
                                kind.unit(ruler).0
                                    * kind.of(sampler.motion(axis.time_at(x) - range.start), &document.look),
                            )
                        })
                        .collect(),
                }
            };
            self.own.push(series(sampler));
            let other =
                comparison.and_then(|orientation| ShotSampler::new(&Shot { orientation, ..keys.clone() }, document.up));
            self.compared.extend(other.as_ref().map(series));
        }
    }

    /// The values that the height covers. Whatever would flatten the `current` shot's own curve may leave it: a far
    /// faster shot, or the spikes of a comparison.
    fn range(&self, current: Option<usize>) -> (f64, f64) {
        let extent = |all: &[Series], only: Option<usize>| {
            let points = all
                .iter()
                .filter(|series| only.is_none_or(|shot| shot == series.shot))
                .flat_map(|series| &series.points);
            points.fold((0.0, 0.0), |(low, high): (f64, f64), (_, value)| (low.min(*value), high.max(*value)))
        };
        let (all, alone) = (extent(&self.own, None), extent(&self.own, current));
        let is_dwarfed = (0.01..(all.1 - all.0) / DWARFING).contains(&(alone.1 - alone.0));
        let (own, other) = (if is_dwarfed { alone } else { all }, extent(&self.compared, None));
        let most = if own.1 - own.0 > 1e-3 { 2.0 * own.1.max(-own.0) } else { f64::INFINITY };
        let (low, high) = (own.0.min(other.0.max(-most)), own.1.max(other.1.min(most)));
        // Rounding noise must not be drawn as if it were motion.
        (low, high.max(low + 0.01))
    }

    fn caption(&self, project: &Project, kind: GraphKind, ruler: Ruler, span: f64) -> Vec<(String, Color32)> {
        let (factor, unit) = kind.unit(ruler);
        let amount = |value: f64| format!("{}{}", words::trimmed(value, if span < 10.0 { 2 } else { 1 }), unit);
        let peak = |all: &[Series]| {
            amount(
                all.iter().flat_map(|series| &series.points).fold(0.0, |peak: f64, (_, value)| peak.max(value.abs())),
            )
        };
        let motion =
            project.current_shot().and_then(|shot| Some(project.sampler().shot(shot)?.motion(project.time_in(shot))));
        let now = motion.map(|motion| amount(factor * kind.of(motion, &project.document().look))).unwrap_or_default();
        let own =
            [format!("{}  {now}", kind.name()), format!("peak {}", peak(&self.own))].map(|text| (text, theme::WEAK));
        let method =
            self.comparison.filter(|_| !self.compared.is_empty()).map(|method| format!("{method:?}").to_lowercase());
        let compared = method.map(|method| (format!("— {method}, peak {}", peak(&self.compared)), theme::CAUTION));
        own.into_iter().chain(compared).collect()
    }
}

impl TimelinePanel<'_> {
    pub(super) fn paint_graph(&mut self, painter: &Painter, layout: &Layout) -> Option<Plot> {
        let (rect, kind, painter) = (layout.graph, *self.graph_kind, painter.with_clip_rect(layout.graph));
        if rect.height() < 32.0 {
            return None;
        }
        match kind {
            GraphKind::Clearance => return self.paint_clearance_graph(&painter, layout),
            GraphKind::Nearness | GraphKind::Flow => return self.paint_picture_graph(&painter, layout),
            _ => {}
        }
        let (graph, project) = (&mut self.timeline.graph, &*self.project);
        graph.update(project, layout.axis, kind, self.stage.ruler());
        if graph.own.is_empty() {
            return None;
        }
        let (low, high) = graph.range(project.current_shot());
        let plot = Plot { rect, low, high, caption: graph.caption(project, kind, self.stage.ruler(), high - low) };
        let curve =
            |series: &Series| series.points.iter().map(|(x, value)| pos2(*x, plot.y_of(*value))).collect::<Vec<_>>();
        plot.paint_lines(&painter);
        for series in &graph.own {
            let (colour, points) = (theme::shot_colour(project, series.shot), curve(series));
            plot.paint_area(&painter, &points, colour);
            painter.line(points, (1.6, colour));
        }
        for series in &graph.compared {
            painter.line(curve(series), (1.1, theme::CAUTION));
        }
        Some(plot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_far_faster_shot_does_not_flatten_the_current_one() {
        let own = [7.0, 226.0, 100.0, 0.0]
            .into_iter()
            .enumerate()
            .map(|(shot, peak)| Series { shot, points: vec![(0.0, peak)] });
        let graph = Graph { own: own.collect(), ..Graph::default() };
        assert_eq!([0, 1, 2, 3].map(|shot| graph.range(Some(shot)).1), [7.0, 226.0, 226.0, 226.0]);
    }
}
