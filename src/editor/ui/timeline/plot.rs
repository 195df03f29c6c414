//! What every graph under the timeline has: a vertical scale, filled curves and a caption.

use egui::text::LayoutJob;
use egui::{Align2, Color32, Painter, Pos2, Rect, TextFormat, pos2, vec2};

use crate::editor::model::words;
use crate::editor::ui::theme;

const CAPTION_HEIGHT: f32 = 19.0;
const BOTTOM_MARGIN: f32 = 5.0;
/// Lines of the scale are at least this far apart.
const LINE_GAP: f32 = 16.0;

/// A graph's place on the screen, and the values that its height covers.
pub struct Plot {
    pub rect: Rect,
    pub low: f64,
    pub high: f64,
    pub caption: Vec<(String, Color32)>,
}

impl Plot {
    fn height(&self) -> f32 {
        self.rect.height() - CAPTION_HEIGHT - BOTTOM_MARGIN
    }

    pub fn y_of(&self, value: f64) -> f32 {
        let share = ((value - self.low) / (self.high - self.low)).clamp(-2.0, 3.0);
        self.rect.bottom() - BOTTOM_MARGIN - share as f32 * self.height()
    }

    /// The round values that get a line, and the decimals that they need.
    fn scale(&self) -> (Vec<f64>, usize) {
        let least = (self.high - self.low) * f64::from(LINE_GAP / self.height().max(1.0));
        if !least.is_normal() {
            return (Vec::new(), 0);
        }
        let power = least.log10().floor();
        let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * 10_f64.powf(power) >= least).unwrap_or(10.0);
        let step = step * 10_f64.powf(power);
        let lines = (self.low / step).ceil() as i32..=(self.high / step).floor() as i32;
        (lines.map(|line| f64::from(line) * step).collect(), (-power).max(0.0) as usize)
    }

    pub fn paint_lines(&self, painter: &Painter) {
        painter.hline(self.rect.x_range(), self.rect.top() + 0.5, (1.0, theme::PANEL));
        for value in self.scale().0 {
            let colour = if value == 0.0 { theme::BORDER } else { theme::POPUP };
            painter.hline(self.rect.x_range(), self.y_of(value), (1.0, colour));
        }
    }

    /// Tints the area between a curve and zero.
    pub fn paint_area(&self, painter: &Painter, points: &[Pos2], colour: Color32) {
        let (mut mesh, colour) = (egui::Mesh::default(), colour.gamma_multiply(0.13));
        for (index, point) in (0..).step_by(2).zip(points) {
            mesh.colored_vertex(*point, colour);
            mesh.colored_vertex(pos2(point.x, self.y_of(0.0)), colour);
            if index > 0 {
                mesh.indices.extend([index - 2, index - 1, index, index - 1, index, index + 1]);
            }
        }
        painter.add(mesh);
    }

    /// The caption and the scale's numbers. They go over the playhead, which would strike them through.
    pub fn paint_words(&self, painter: &Painter) {
        let label = |at: Pos2, anchor: Align2, parts: &[(String, Color32)]| {
            let mut job = LayoutJob::default();
            for (text, colour) in parts {
                let gap = if job.is_empty() { 0.0 } else { 14.0 };
                job.append(text, gap, TextFormat::simple(theme::font(10.5), *colour));
            }
            let text = painter.layout_job(job);
            let rect = anchor.anchor_size(at, text.size());
            painter.rect_filled(rect.expand2(vec2(3.0, 0.0)), 3.0, theme::WELL);
            painter.galley(rect.min, text, theme::WEAK);
        };
        label(self.rect.left_top() + vec2(super::SIDE_MARGIN + 7.0, 3.0), Align2::LEFT_TOP, &self.caption);
        let (values, decimals) = self.scale();
        for value in values {
            let at = pos2(self.rect.right() - 6.0, self.y_of(value).min(self.rect.bottom() - 7.0));
            label(at, Align2::RIGHT_CENTER, &[(words::trimmed(value, decimals), theme::WEAK)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_has_round_values_that_do_not_crowd() {
        let labels = |low, high, height: f32| {
            let rect = Rect::from_min_size(Pos2::ZERO, vec2(900.0, height + CAPTION_HEIGHT + BOTTOM_MARGIN));
            let (values, decimals) = Plot { rect, low, high, caption: Vec::new() }.scale();
            values.into_iter().map(|value| words::trimmed(value, decimals)).collect::<Vec<_>>()
        };
        assert_eq!(labels(0.0, 11.3, 48.0), ["0", "5", "10"]);
        assert_eq!(labels(-0.031, 0.05, 80.0), ["-0.02", "0", "0.02", "0.04"]);
        assert_eq!(labels(0.0, 2400.0, 48.0), ["0", "1000", "2000"]);
        assert_eq!(labels(0.0, 0.0, 48.0), [""; 0]);
    }
}
