//! The camera's picture: the small preview, and its guides.

use egui::emath::GuiRounding;
use egui::{Align2, Color32, Painter, Rect, Sense, StrokeKind, Ui, WidgetType, vec2};

use super::pictures::Slot;
use super::{Mode, Projection, ViewPanel};
use crate::editor::commands::Command;
use crate::editor::ui::side::SHAPES;
use crate::editor::ui::{theme, widgets};
use crate::film::Mix;
use crate::path::Pose;

/// Action-safe and title-safe, as fractions of the picture (SMPTE ST 2046-1).
const SAFE_FRAMES: [f32; 2] = [0.93, 0.9];

/// The largest rectangle of the output's shape in the middle of `space`.
pub fn fit(space: Rect, [width, height]: [u32; 2]) -> Rect {
    let shape = vec2(width as f32, height as f32);
    Rect::from_center_size(space.center(), shape * (space.size() / shape).min_elem())
}

/// The field of view is vertical, so a narrower film is the middle of this one.
fn paint_narrower_shapes(painter: &Painter, rect: Rect) {
    for (aspect, name, _) in SHAPES.into_iter().filter(|(aspect, ..)| (*aspect as f32) < 0.99 * rect.aspect_ratio()) {
        let kept = Rect::from_center_size(rect.center(), vec2(aspect as f32, 1.0) * rect.height());
        for edge in [[kept.left_top(), kept.left_bottom()], [kept.right_top(), kept.right_bottom()]] {
            painter.extend(egui::Shape::dashed_line(&edge, (1.0, theme::ACCENT), 5.0, 4.0));
        }
        if rect.height() > 240.0 {
            painter.text(
                kept.left_bottom() + vec2(5.0, -3.0),
                Align2::LEFT_BOTTOM,
                name,
                theme::bold(11.0),
                theme::ACCENT,
            );
        }
    }
}

impl ViewPanel<'_> {
    pub fn preview(&mut self, ui: &mut Ui, height: f32) {
        let (space, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
        let is_picking = self.view.pick.is_some() && self.view.mode == Mode::Free;
        let (painter, space) = (ui.painter_at(space), space.round_to_pixels(ui.pixels_per_point()));
        painter.rect_filled(space, 0.0, theme::WELL);
        let caption = if self.view.mode == Mode::Free {
            let rect = fit(space, self.project.document().size).round_to_pixels(ui.pixels_per_point());
            // While recording, the view is the camera, but without its cutaway and overlays.
            let live = self.controls.is_recording.then(|| self.view.camera.now().pose());
            self.paint_film(&painter, Slot::Small, rect, live.or(self.project.pose()));
            if let Some(at) = response.interact_pointer_pos().filter(|_| is_picking && response.clicked()) {
                self.pick_in_film(rect, at);
            }
            "Camera"
        } else {
            let free = self.view.parked.unwrap_or(self.view.camera.now());
            self.view.pictures.paint(&painter, Slot::Small, self.view.projection_from(free, space), true);
            "Editing view"
        };
        let text = painter.layout_no_wrap(caption.into(), theme::font(11.0), theme::TEXT);
        let tag = Rect::from_min_size(space.min + vec2(6.0, 6.0), text.size() + vec2(12.0, 6.0));
        painter.rect_filled(tag, 4.0, theme::SCRIM);
        painter.galley(tag.min + vec2(6.0, 3.0), text, theme::TEXT);
        if is_picking {
            response.on_hover_cursor(egui::CursorIcon::Crosshair);
            return;
        }
        if response.hovered() {
            self.controls.hint = "Click or V: swap with the large view";
        }
        if widgets::named(response, WidgetType::Button, "Preview")
            .on_hover_text("Swap with the large view (V).")
            .clicked()
        {
            self.controls.run(if self.view.mode == Mode::Free || self.view.mode == Mode::Film {
                Command::Swap
            } else {
                Command::LookThrough
            });
        }
        if ui.rect_contains_pointer(space) {
            self.floating_row(
                ui,
                space.right_top() + vec2(-6.0, 6.0),
                Align2::RIGHT_TOP,
                &[Command::Guides, Command::SideBySide, Command::Swap],
            );
        }
    }

    pub(super) fn paint_film(&mut self, painter: &Painter, slot: Slot, rect: Rect, pose: Option<Pose>) {
        let Some(pose) = pose else {
            let text = "The camera's picture shows here\nonce there is a key.";
            let mut job = egui::text::LayoutJob::simple(text.into(), theme::font(12.0), theme::WEAK, f32::INFINITY);
            job.halign = egui::Align::Center;
            let galley = painter.layout_job(job);
            return painter.galley(rect.center() - vec2(0.0, galley.size().y / 2.0), galley, theme::WEAK);
        };
        let (project, request) =
            (&*self.project, self.view.pictures.paint(painter, slot, Projection::new(pose, rect), false));
        if let Some(shot) = project.current_shot().filter(|_| Some(pose) == project.pose()) {
            let (mix, size) = (Mix::at(project.document(), project.sampler(), shot, project.cursor.time), request.size);
            request.take = Some(mix.own);
            self.paint_finish(painter, rect, size, pose, mix);
        }
        if self.preferences.guides {
            paint_narrower_shapes(painter, rect);
        }
        if self.preferences.guides || matches!(self.view.mode, Mode::Through(_)) {
            let stroke = (1.0, Color32::from_white_alpha(110));
            for third in [1.0 / 3.0, 2.0 / 3.0] {
                painter.vline(rect.left() + rect.width() * third, rect.y_range(), stroke);
                painter.hline(rect.x_range(), rect.top() + rect.height() * third, stroke);
            }
            for share in SAFE_FRAMES.into_iter().filter(|_| self.preferences.guides) {
                painter.rect_stroke(rect.scale_from_center(share), 0.0, stroke, StrokeKind::Inside);
            }
        }
    }
}
