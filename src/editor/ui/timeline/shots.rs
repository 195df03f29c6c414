//! Drawing the shots, each as a strip of its own film.

use egui::{Align2, Color32, Painter, Rect, StrokeKind, pos2, vec2};
use egui_phosphor::regular as icon;

use super::gestures::Hover;
use super::{Layout, TimelinePanel};
use crate::editor::model::storyboard::Place;
use crate::editor::model::words;
use crate::editor::ui::widgets::Thumbnails;
use crate::editor::ui::{theme, widgets};

/// An upright film's pictures stand apart, or there would be hundreds.
const NARROWEST_TILE: f32 = 32.0;

impl TimelinePanel<'_> {
    /// Those that take no time come last, since they lie over the start of the next.
    pub(super) fn shots_bottom_up(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.project.document().shots.len());
        order.sort_by_key(|&shot| self.project.sampler().shot_range(shot).is_empty());
        order
    }

    pub(super) fn paint_shots(&mut self, painter: &Painter, layout: &Layout, hover: Option<Hover>) {
        if self.project.document().shots.is_empty() {
            let text = "Shots and keys show here. Press K to add the first key.";
            painter.text(layout.keys.center_top(), Align2::CENTER_CENTER, text, theme::font(12.0), theme::WEAK);
        }
        let current = self.project.current_shot();
        for index in self.shots_bottom_up() {
            let (span, colour) = (layout.axis.shot_span(self.project, index), theme::shot_colour(self.project, index));
            if !span.intersects(layout.shots.x_range()) {
                continue;
            }
            let block = Rect::from_x_y_ranges(span.shrink(1.0), layout.shots.top() + 3.0..=layout.shots.bottom() - 1.0);
            let lit = current == Some(index) || hover == Some(Hover::Shot(index));
            painter.rect_filled(block, 4.0, theme::WELL.lerp_to_gamma(colour, if lit { 0.36 } else { 0.22 }));
            if !self.project.sampler().shot_range(index).is_empty() {
                self.paint_strip(painter, layout, block.shrink(1.5), index);
                painter.hline(span.shrink(2.0), layout.keys.center().y, (2.0, colour.gamma_multiply(0.3)));
            }
            painter.rect_stroke(
                block,
                4.0,
                (2.0, colour.gamma_multiply(if lit { 1.0 } else { 0.45 })),
                StrokeKind::Inside,
            );
            let covered =
                index.checked_sub(1).map_or(span.min, |before| layout.axis.shot_span(self.project, before).max);
            self.paint_name(painter, block.with_min_x(covered + 1.0).intersect(layout.shots), index, colour);
        }
        if let Some(Hover::End(shot)) = hover {
            let x = layout.axis.x_of(self.project.sampler().shot_range(shot).end);
            painter.vline(x, layout.shots.union(layout.keys).y_range(), (2.0, Color32::WHITE));
        }
    }

    /// Each picture shows the instant under its middle.
    fn paint_strip(&mut self, painter: &Painter, layout: &Layout, strip: Rect, index: usize) {
        let (project, shown) = (&*self.project, strip.intersect(layout.shots));
        let ([width, height], range) = (project.document().size, project.sampler().shot_range(index));
        let tile = vec2((strip.height() * width as f32 / height as f32).max(NARROWEST_TILE), strip.height());
        let (painter, id) = (painter.with_clip_rect(shown), project.document().shots[index].id.number);
        let mut thumbnails = Thumbnails { storyboard: self.storyboard, project, stage: self.stage };
        let count = |x: f32| ((x - strip.left()) / (tile.x + 1.0)) as i64;
        for count in (count(shown.left())..=count(shown.right())).filter(|_| shown.width() > NARROWEST_TILE / 2.0) {
            let room = Rect::from_min_size(pos2(strip.left() + count as f32 * (tile.x + 1.0), strip.top()), tile);
            let time = layout.axis.time_at(room.center().x).min(range.end) - range.start;
            thumbnails.paint(&painter, room, Place::Strip(id, count), index, time);
        }
    }

    fn paint_name(&self, painter: &Painter, block: Rect, index: usize, colour: Color32) {
        let shot = &self.project.document().shots[index];
        let name = match shot.loop_secs {
            _ if shot.muted => icon::EYE_SLASH.into(),
            _ if block.width() < 44.0 => (index + 1).to_string(),
            Some(_) => format!("{}  {}", words::shot_name(index, shot), icon::REPEAT),
            None => words::shot_name(index, shot),
        };
        let font = theme::font(11.5);
        let width = painter.layout_no_wrap(name.clone(), font.clone(), colour).size().x + 11.0;
        let tag = Rect::from_min_size(block.min + vec2(2.0, 2.0), vec2(width, 16.0)).intersect(block.shrink(2.0));
        if tag.is_positive() {
            painter.rect_filled(tag, 2.0, theme::SCRIM);
            let room = tag.with_min_x(tag.left() + 5.0);
            widgets::paint_fitted(
                &painter.with_clip_rect(room),
                room,
                &name,
                font,
                colour.lerp_to_gamma(Color32::WHITE, 0.7),
            );
        }
    }
}
