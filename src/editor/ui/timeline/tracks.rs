//! Drawing the ruler, the keys, the problems and the playhead.

use egui::{Color32, Painter, Pos2, Rangef, Rect, Shape, Stroke, pos2, vec2};

use super::gestures::Hover;
use super::{Axis, Layout, TimelinePanel};
use crate::editor::model::project::Project;
use crate::editor::model::words;
use crate::editor::ui::theme;
use crate::path::keying::{KeyRef, holds};

/// A shot of no length still needs something to click on.
const EMPTY_SHOT_WIDTH: f32 = 26.0;
/// The two keys at a cut share an instant, so each is drawn this far into its own shot.
const CUT_NUDGE: f32 = 6.0;

impl Axis {
    pub(super) fn shot_span(self, project: &Project, shot: usize) -> Rangef {
        let range = project.sampler().shot_range(shot);
        // Several of no length at one instant stand side by side.
        let is_empty = |shot: &usize| range.is_empty() && project.sampler().shot_range(*shot).is_empty();
        let left =
            self.x_of(range.start) + EMPTY_SHOT_WIDTH * (0..shot).rev().take(16).take_while(is_empty).count() as f32;
        Rangef::new(left, if range.is_empty() { left + EMPTY_SHOT_WIDTH } else { self.x_of(range.end) })
    }

    /// The keys in sight, each at the time when it is really reached.
    pub fn key_marks(self, project: &Project) -> impl Iterator<Item = (KeyRef, f32)> {
        let (sampler, shots) = (project.sampler(), project.document().shots.len());
        let marks = (0..shots).flat_map(move |shot| {
            let (range, times) =
                (sampler.shot_range(shot), sampler.shot(shot).map_or(&[][..], |shot| shot.key_times()));
            times.iter().enumerate().map(move |(key, time)| {
                let nudge = match range.start + time {
                    _ if shot > 0 && *time == 0.0 => CUT_NUDGE,
                    time if shot + 1 < shots && time >= range.end - 1e-9 => -CUT_NUDGE,
                    _ => 0.0,
                };
                (KeyRef { shot, key }, self.x_of(range.start + time) + nudge)
            })
        });
        marks.filter(move |(_, x)| self.x.expand(24.0).contains(*x))
    }
}

impl TimelinePanel<'_> {
    pub(super) fn paint_ruler(&self, painter: &Painter, layout: &Layout) {
        let Layout { axis, ruler, graph, .. } = *layout;
        let step = axis.label_step(64.0);
        for tick in (axis.start / step * 5.0).floor() as i64..=(axis.end() / step * 5.0).ceil() as i64 + 2 {
            let time = tick as f64 * step / 5.0;
            let x = axis.x_of(time);
            if tick % 5 != 0 {
                painter.vline(x, ruler.bottom() - 3.0..=ruler.bottom(), (1.0, theme::HOVER));
                continue;
            }
            painter.vline(x, ruler.top() + 6.0..=ruler.bottom(), (1.0, theme::HOVER));
            painter.vline(x, ruler.bottom()..=graph.bottom(), (1.0, theme::PANEL));
            let clock = words::clock(time);
            let label = if axis.end() < 100.0 {
                format!("{} s", words::trimmed(time, 2))
            } else {
                clock.trim_end_matches(".00").into()
            };
            // Clear of the playhead's head, which often rests on a round time.
            let (label, at) =
                (painter.layout_no_wrap(label, theme::font(10.5), theme::WEAK), pos2(x + 7.0, ruler.top() + 3.0));
            if at.x >= ruler.left() && at.x + label.size().x < ruler.right() {
                painter.galley(at, label, theme::WEAK);
            }
        }
        for problem in self.analysis.problems() {
            let span = Rangef::new(axis.x_of(problem.start), axis.x_of(problem.end)).expand(2.0);
            let colour = theme::problem_colour(problem.kind);
            painter.rect_filled(Rect::from_x_y_ranges(span, ruler.bottom() - 5.0..=ruler.bottom()), 2.0, colour);
            painter.rect_filled(
                Rect::from_x_y_ranges(span, ruler.bottom()..=graph.bottom()),
                0.0,
                colour.gamma_multiply(0.09),
            );
        }
    }

    pub(super) fn paint_keys(&self, painter: &Painter, layout: &Layout, hover: Option<Hover>) {
        let (document, middle) = (self.project.document(), layout.keys.center().y);
        let mut drawn = (f32::NEG_INFINITY, false);
        for (at, x) in layout.axis.key_marks(self.project) {
            let (selected, hovered) = (self.project.cursor.selection.contains(&at), hover == Some(Hover::Key(at)));
            // Keys closer than this cannot be told apart, and there may be thousands.
            if x - drawn.0 < 3.0 && drawn.1 == selected && !hovered {
                continue;
            }
            let (keys, previous_x) = (&document.shots[at.shot].keys, std::mem::replace(&mut drawn, (x, selected)).0);
            let key = &keys[at.key];
            if holds::ends_at(keys, at.key) && x - previous_x > 14.0 {
                let hold = previous_x.max(layout.keys.left()) + 7.0..=x - 7.0;
                painter.hline(hold, middle, (6.0, theme::shot_colour(self.project, at.shot).gamma_multiply(0.55)));
            }
            let colour = if selected { theme::ACCENT } else { theme::shot_colour(self.project, at.shot) };
            let colour = if hovered { colour.lerp_to_gamma(Color32::WHITE, 0.5) } else { colour };
            painter.add(key_shape(pos2(x, middle), if selected || hovered { 7.5 } else { 6.5 }, key.stop, colour));
        }
    }

    pub(super) fn paint_playhead(&self, painter: &Painter, layout: &Layout) {
        let (x, top) = (layout.axis.x_of(self.project.cursor.time), layout.ruler.top() + 2.0);
        painter.vline(x, top..=layout.graph.bottom(), (1.5, Color32::WHITE));
        let head = [vec2(-5.5, 0.0), vec2(5.5, 0.0), vec2(5.5, 8.0), vec2(0.0, 14.0), vec2(-5.5, 8.0)];
        painter.add(Shape::convex_polygon(
            head.map(|corner| pos2(x, top) + corner).to_vec(),
            Color32::WHITE,
            Stroke::NONE,
        ));
    }
}

/// A diamond, or a square for a key where the camera stops.
pub fn key_shape(centre: Pos2, radius: f32, stop: bool, colour: Color32) -> Shape {
    let corners = if stop { [vec2(-0.75, -0.75), vec2(0.75, -0.75)] } else { [vec2(0.0, -1.0), vec2(1.0, 0.0)] };
    let points = [corners[0], corners[1], -corners[0], -corners[1]].map(|corner| centre + corner * radius);
    Shape::convex_polygon(points.to_vec(), colour, (1.0, theme::WELL))
}
