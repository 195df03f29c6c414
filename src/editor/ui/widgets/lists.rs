//! Rows of long lists, which are painted and not laid out.

use std::ops::Range;

use egui::{Color32, FontId, Painter, Rect, Response, Sense, Ui, WidgetType, vec2};

use super::named;
use crate::editor::ui::theme;

/// A row of a list, whose contents the caller paints.
pub fn list_row(ui: &mut Ui, height: f32, name: &str, selected: bool) -> (Response, Rect) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
    if selected || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect.shrink(0.5), 4.0, if selected { theme::SELECTED } else { theme::RAISED });
    }
    (named(response, WidgetType::SelectableLabel, name), rect)
}

/// Scrolls a list that is laying out the rows `shown` to `row`.
pub fn reveal_row(ui: &Ui, height: f32, row: usize, shown: &Range<usize>) {
    let top = ui.max_rect().top() + (row as f32 - shown.start as f32) * height;
    ui.scroll_to_rect(Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + height), None);
}

/// Paints one line at the left of `room`. Says whether it had to end in an ellipsis.
pub fn paint_fitted(painter: &Painter, room: Rect, text: &str, font: FontId, colour: Color32) -> bool {
    let mut job = egui::text::LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(room.width().max(0.0));
    let line = painter.layout_job(job);
    let is_cut = line.elided;
    painter.galley(room.left_center() - vec2(0.0, line.size().y / 2.0), line, colour);
    is_cut
}
