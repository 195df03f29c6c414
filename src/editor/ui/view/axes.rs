//! The axis widget: it shows the world's axes, and a click on one looks along it.

use egui::{Align2, Rect, Sense, Ui, WidgetType, vec2};
use glam::DVec3;

use super::ViewPanel;
use crate::editor::ui::{theme, widgets};

const REACH: f32 = 29.0;
const KNOB: f32 = 8.5;

/// In a narrower view, the widget goes under the row of tools.
const ROOMY: f32 = 380.0;

pub(super) fn centre(view: Rect) -> egui::Pos2 {
    view.right_top() + vec2(-52.0, if view.width() < ROOMY { 90.0 } else { 52.0 })
}

impl ViewPanel<'_> {
    pub(super) fn axes_widget(&mut self, ui: &mut Ui, view: Rect) {
        let centre = centre(view);
        let (painter, view_from_world) = (ui.painter_at(view), self.view.camera.now().rotation.conjugate());
        painter.circle_filled(centre, REACH + KNOB + 4.0, theme::SCRIM.gamma_multiply(0.55));
        let mut ends: Vec<_> = (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).collect();
        let seen = |(axis, sign): (usize, f64)| view_from_world * DVec3::AXES[axis] * sign;
        ends.sort_by(|a, b| seen(*a).z.total_cmp(&seen(*b).z));
        for (axis, sign) in ends {
            let (way, letter) = (seen((axis, sign)), ["X", "Y", "Z"][axis]);
            let at = centre + vec2(way.x as f32, -way.y as f32) * REACH;
            let name = format!("View from {}{letter}", if sign > 0.0 { "+" } else { "-" });
            let response =
                ui.interact(Rect::from_center_size(at, vec2(KNOB, KNOB) * 2.0), ui.id().with(&name), Sense::click());
            let response = widgets::named(response, WidgetType::Button, &name).on_hover_text(&name);
            let colour = if response.hovered() { egui::Color32::WHITE } else { theme::AXES[axis] };
            if sign > 0.0 {
                painter.line_segment([centre, at], (2.0, theme::AXES[axis]));
                painter.circle_filled(at, KNOB, colour);
                painter.text(at, Align2::CENTER_CENTER, letter, theme::bold(11.0), theme::WELL);
            } else {
                painter.circle(at, KNOB - 2.5, theme::SCRIM, (1.3, colour));
            }
            if response.hovered() {
                self.controls.hint = "Click: look along this axis, with no perspective";
            }
            if response.clicked() {
                // A second click on the same knob looks from the other side.
                let toward = DVec3::AXES[axis] * if way.z > 0.9999 && self.view.is_flat() { sign } else { -sign };
                self.navigator().look_flat(toward);
            }
        }
    }
}
