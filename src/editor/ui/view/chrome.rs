//! What floats over the large view: its tools, and cards that say what to do next.

use egui::{Align2, Pos2, Rect, RichText, Ui, UiBuilder, vec2};

use super::{Mode, Pick, ViewPanel};
use crate::editor::commands::{Action, Command};
use crate::editor::model::stage::State;
use crate::editor::model::words::file_name;
use crate::editor::ui::bars::hint_line;
use crate::editor::ui::theme;
use crate::editor::ui::widgets::{self, Controls};

/// In radians.
const NOTICEABLE_ROLL: f64 = 0.03;

impl ViewPanel<'_> {
    pub(super) fn view_chrome(&mut self, ui: &mut Ui, panel: Rect) {
        if self.view.mode == Mode::Free {
            use Command::*;
            let mut corner = panel.min + vec2(10.0, 10.0);
            for group in [&[MoveTool, RotateTool][..], &[Trackball, Turntable, Fly], &[Frame, PlanView, SeeInside]] {
                corner.x = self.floating_row(ui, corner, Align2::LEFT_TOP, group).right() + 6.0;
            }
            let has_room = corner.x + 290.0 < panel.right();
            self.cutaway_slider(ui, if has_room { corner } else { panel.min + vec2(10.0, 48.0) });
            self.level_button(ui, panel);
            if self.preferences.colour_by_speed {
                speed_legend(ui.painter(), panel.left_bottom() + vec2(10.0, -10.0));
            }
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            let painter = ui.painter();
            painter.rect(panel.shrink(8.0), 10.0, theme::SCRIM, (2.0, theme::ACCENT), egui::StrokeKind::Inside);
            painter.text(
                panel.center(),
                Align2::CENTER_CENTER,
                "Drop the file to open it",
                theme::bold(18.0),
                theme::TEXT,
            );
        }
        let prompt = self.view.prompt.take();
        match (&self.stage.state, self.view.mode) {
            (State::Absent(cause), _) => self.missing_scene_card(panel, cause.clone()),
            _ if let Some((text, command)) = self.view.pick.map(Pick::prompt) => {
                self.banner(panel.translate(vec2(0.0, 40.0)), text, "Cancel", command)
            }
            (_, Mode::Through(at)) if self.project.is_aimed(at) => {
                let text = format!("Key {} moves with the view; the shot's aim turns it", at.key + 1);
                self.banner(panel, &text, "Done", Command::LookThrough)
            }
            (_, Mode::Through(at)) => {
                self.banner(panel, &format!("Key {} follows the view", at.key + 1), "Done", Command::LookThrough)
            }
            (_, Mode::Film) if !self.playback.is_playing() => {
                self.banner(panel, "The camera's picture", "Back", Command::Swap)
            }
            (State::Ready(_), Mode::Free) => self.next_step_card(panel, prompt),
            _ => {}
        }
    }

    /// A small bar of icon buttons.
    pub(super) fn floating_row(&mut self, ui: &mut Ui, at: Pos2, anchor: Align2, commands: &[Command]) -> Rect {
        let rect = anchor.anchor_size(at, vec2(commands.len() as f32 * 30.0 + 4.0, 32.0));
        // Takes the pointer, so that the gaps between the buttons are not part of the view.
        ui.interact(rect, ui.id().with(commands[0].spec().label), egui::Sense::hover());
        let mut row =
            ui.new_child(UiBuilder::new().max_rect(rect).layout(egui::Layout::left_to_right(egui::Align::Center)));
        theme::floating_frame().show(&mut row, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            commands.iter().for_each(|command| self.controls.icon_button(ui, *command));
        });
        rect
    }

    fn card(&mut self, name: &str, at: Pos2, pivot: Align2, contents: impl FnOnce(&mut Controls, &mut Ui)) {
        let area = egui::Area::new(egui::Id::new(name)).pivot(pivot).fixed_pos(at).interactable(name != "next step");
        area.show(self.context, |ui| {
            theme::floating_frame().inner_margin(vec2(12.0, 6.0)).show(ui, |ui| contents(self.controls, ui))
        });
    }

    fn banner(&mut self, panel: Rect, text: &str, button: &str, command: Command) {
        self.card(button, panel.center_top() + vec2(0.0, 10.0), Align2::CENTER_TOP, |controls, ui| {
            ui.horizontal(|ui| {
                ui.label(RichText::new(command.spec().icon).size(16.0).color(theme::ACCENT));
                ui.add(egui::Label::new(text).extend());
                controls.control(ui, command, |ui| ui.button(button));
            });
        });
    }

    fn missing_scene_card(&mut self, panel: Rect, cause: String) {
        self.card("missing scene", panel.center_top() + vec2(0.0, 56.0), Align2::CENTER_TOP, |controls, ui| {
            ui.set_width(420.0);
            ui.add_space(4.0);
            ui.heading("This path's scene did not open");
            widgets::note(ui, cause);
            ui.horizontal(|ui| {
                controls.control(ui, Command::ChangeScene, |ui| ui.add(widgets::primary_button("Find the scene…")));
                if ui.button("Try again").on_hover_text("Load the same file again.").clicked() {
                    controls.send(Action::RetryScene);
                }
            });
            ui.add_space(4.0);
        });
    }

    /// The trackball rolls the view, and someone used to a turntable will not know the way back.
    fn level_button(&mut self, ui: &mut Ui, panel: Rect) {
        let (up, view) = (self.project.document().up, self.view.camera.destination());
        let rect = Rect::from_center_size(super::axes::centre(panel) + vec2(0.0, 60.0), vec2(84.0, 26.0));
        if self.view.is_flat() {
            let button = egui::Button::new(format!("{}  3D", egui_phosphor::regular::CUBE)).fill(theme::SCRIM);
            let button =
                ui.new_child(UiBuilder::new().id_salt("perspective").max_rect(rect)).add_sized(rect.size(), button);
            if widgets::named(button, egui::WidgetType::Button, "Back to 3D")
                .on_hover_text("Back to the view with perspective (Esc).")
                .clicked()
            {
                self.navigator().leave_flat();
            }
        } else if up.yaw_pitch_roll(view.rotation)[2].abs() > NOTICEABLE_ROLL && !self.view.is_dragging() {
            let button = egui::Button::new(format!("{}  Level", Command::LevelView.spec().icon)).fill(theme::SCRIM);
            let add =
                |ui: &mut Ui| widgets::named(ui.add_sized(rect.size(), button), egui::WidgetType::Button, "Level");
            self.controls.control(
                &mut ui.new_child(UiBuilder::new().id_salt("level").max_rect(rect)),
                Command::LevelView,
                add,
            );
        }
    }

    fn next_step_card(&mut self, panel: Rect, prompt: Option<&str>) {
        let (project, is_demo) = (&*self.project, self.saved.file.is_none() && !self.saved.is_behind(self.project));
        // At the top, since the nearest floor, which is clicked first, is at the bottom.
        let (mut at, mut pivot, mut last_file) = (panel.center_top() + vec2(0.0, 50.0), Align2::CENTER_TOP, None);
        let mut offers_tour = false;
        let steps = match (prompt, project.current().map_or(0, |(_, shot)| shot.keys.len())) {
            (Some(prompt), _) => prompt,
            _ if !self.controls.can_edit => return,
            _ if self.stage.scene().is_some_and(|scene| self.view.projection().misses(scene.bounds))
                && project.cursor.selection.is_empty() =>
            {
                "F: brings the scene back into view"
            }
            (_, 0 | 1) if self.view.is_flat() => "Ctrl+click: stands a key on the scene",
            (_, 0) if project.document().key_count() > 0 => {
                "K: starts the new shot from this view | Ctrl+click: on a surface"
            }
            (_, 0) => {
                offers_tour = true;
                "K: makes this view your first key | Ctrl+click: stands one on a surface"
            }
            (_, 1) => "K: adds the next key, once you have moved the view",
            _ if is_demo && project.cursor.time == 0.0 && self.notices.list.is_empty() => {
                (at, pivot) = (panel.center_bottom() - vec2(0.0, 12.0), Align2::CENTER_BOTTOM);
                last_file = self.preferences.recent.first().cloned();
                "Space: plays the demo | V: shows it large | Ctrl+O: opens your own scene"
            }
            _ => return,
        };
        if offers_tour {
            let button = widgets::primary_button(format!("{}  Make a tour", Command::Tour.spec().icon));
            egui::Area::new(egui::Id::new("first tour")).pivot(pivot).fixed_pos(at).show(self.context, |ui| {
                (ui.spacing_mut().button_padding, ui.style_mut().wrap_mode) =
                    (vec2(16.0, 7.0), Some(egui::TextWrapMode::Extend));
                self.controls.control(ui, Command::Tour, |ui| {
                    widgets::named(ui.add(button), egui::WidgetType::Button, "Make a tour")
                });
            });
            at.y += 38.0;
        }
        self.card("next step", at, pivot, |_, ui| {
            ui.set_max_width((panel.width() - 120.0).max(0.0));
            ui.horizontal(|ui| hint_line(ui, steps, theme::TEXT));
        });
        let Some(file) = last_file else { return };
        self.card("last file", panel.center_bottom() - vec2(0.0, 54.0), Align2::CENTER_BOTTOM, |controls, ui| {
            ui.set_max_width(360.0);
            let button = widgets::primary_button(format!("Reopen {}", file_name(&file))).truncate();
            if ui.add(button).on_hover_text(file.display().to_string()).clicked() {
                controls.send(Action::Open(file));
            }
        });
    }
}

fn speed_legend(painter: &egui::Painter, corner: Pos2) {
    let card = Align2::LEFT_BOTTOM.anchor_size(corner, vec2(150.0, 24.0));
    painter.rect_filled(card, 7.0, theme::SCRIM);
    painter.text(card.left_center() + vec2(8.0, 0.0), Align2::LEFT_CENTER, "Still", theme::font(11.0), theme::TEXT);
    painter.text(card.right_center() - vec2(8.0, 0.0), Align2::RIGHT_CENTER, "Fastest", theme::font(11.0), theme::TEXT);
    for step in 0..20_u8 {
        let patch = Rect::from_min_size(card.min + vec2(36.0 + 3.0 * f32::from(step), 9.0), vec2(3.0, 6.0));
        painter.rect_filled(patch, 0.0, theme::speed_colour(f32::from(step) / 19.0));
    }
}
