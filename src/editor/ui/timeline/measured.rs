//! Graphs of what is measured in the scene, each with a limit that it should keep to.

use egui::{Painter, Shape, pos2};

use super::plot::Plot;
use super::{Layout, TimelinePanel};
use crate::editor::model::graph_kind::GraphKind;
use crate::editor::ui::theme;
use crate::plan::{RUSH_FLOW, Reading, words};

/// For each shot, its number, and times with their values.
pub type Profile = Vec<(usize, Vec<(f64, f64)>)>;

#[derive(Clone, Copy)]
pub enum Bound {
    Least(f64),
    Most(f64),
}

impl TimelinePanel<'_> {
    pub(super) fn paint_picture_graph(&self, painter: &Painter, layout: &Layout) -> Option<Plot> {
        let picture = self.analysis.picture()?;
        let (value, bound, ceiling): (fn(&Reading) -> f64, _, _) = match *self.graph_kind {
            GraphKind::Flow => (|it| it.flow, Bound::Most(RUSH_FLOW), 2.0 * RUSH_FLOW),
            _ => (|it| it.nearness, Bound::Least(picture.blocking_distance), 6.0 * picture.blocking_distance),
        };
        let of_shot = |(shot, readings): &(usize, Vec<Reading>)| {
            (*shot, readings.iter().map(|it| (it.time, value(it))).collect())
        };
        let profile: Profile = picture.readings.iter().map(of_shot).collect();
        // Over a landscape, the scale of a room would show nothing.
        let least =
            profile.iter().flat_map(|(_, samples)| samples).map(|sample| sample.1).fold(f64::INFINITY, f64::min);
        self.paint_measured(
            painter,
            layout,
            &profile,
            bound,
            if least.is_finite() { ceiling.max(4.0 * least) } else { ceiling },
        )
    }

    pub(super) fn paint_measured(
        &self,
        painter: &Painter,
        layout: &Layout,
        profile: &Profile,
        bound: Bound,
        ceiling: f64,
    ) -> Option<Plot> {
        let (rect, kind, samples) =
            (layout.graph, *self.graph_kind, || profile.iter().flat_map(|(_, samples)| samples));
        let from_playhead = |sample: &&(f64, f64)| (sample.0 - self.project.cursor.time).abs();
        let &(_, now) = samples().min_by(|a, b| from_playhead(a).total_cmp(&from_playhead(b)))?;
        let (values, (factor, unit)) = (samples().map(|sample| sample.1), kind.unit(self.stage.ruler()));
        let amount = |value: f64| match bound {
            Bound::Most(_) => format!("{value:.2}{unit}"),
            Bound::Least(_) if value >= ceiling => format!("over {}{unit}", words::length(ceiling * factor)),
            Bound::Least(_) => {
                format!("{}{unit}", words::length((value / ceiling * 1e4).round() / 1e4 * ceiling * factor))
            }
        };
        let (limit, extreme) = match bound {
            Bound::Least(limit) => (limit, format!("least {}", amount(values.fold(ceiling, f64::min)))),
            Bound::Most(limit) => (limit, format!("peak {}", amount(values.fold(0.0, f64::max)))),
        };
        let caption = [format!("{}  {}", kind.name(), amount(now)), extreme].map(|text| (text, theme::WEAK)).into();
        let plot = Plot { rect, low: 0.0, high: ceiling * factor, caption };

        let (limit, alarm) =
            (plot.y_of(limit * factor), if kind == GraphKind::Clearance { theme::DANGER } else { theme::CAUTION });
        let (above, below) = rect.split_top_bottom_at_y(limit);
        let (within, beyond) = if let Bound::Least(_) = bound { (above, below) } else { (below, above) };
        plot.paint_lines(painter);
        for (shot, samples) in profile {
            let point =
                |&(time, value): &(f64, f64)| pos2(layout.axis.x_of(time), plot.y_of(value.min(ceiling) * factor));
            let (points, colour) = (Vec::from_iter(samples.iter().map(point)), theme::shot_colour(self.project, *shot));
            plot.paint_area(painter, &points, colour);
            for (part, colour) in [(within, colour), (beyond, alarm)] {
                painter.with_clip_rect(part).line(points.clone(), (1.6, colour));
            }
        }
        let across = [pos2(rect.left(), limit), pos2(rect.right(), limit)];
        painter.extend(Shape::dashed_line(&across, (1.0, alarm.gamma_multiply(0.6)), 4.0, 4.0));
        Some(plot)
    }
}
