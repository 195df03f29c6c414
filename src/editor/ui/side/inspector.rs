//! Typed values of the selected keys.

use egui::{RichText, Ui};
use glam::DVec3;

use super::SidePanel;
use crate::editor::commands::Command;
use crate::editor::model::words;
use crate::editor::ui::theme;
use crate::editor::ui::widgets::{self, Number};
use crate::path::keying::{KeyRef, keys, selected_in};
use crate::path::{Aim, Key, Leg, limits};

const LEGS: [(Leg, &str, &str); 3] = [
    (Leg::Curve, "Curve", "A smooth curve to the next key."),
    (Leg::Straight, "Straight", "Exactly straight to the next key."),
    (Leg::Arc, "Arc", "Round the target to the next key, with distance and height changing evenly."),
];

impl SidePanel<'_> {
    pub(super) fn inspector(&mut self, ui: &mut Ui) {
        let (document, selection) = (self.project.document(), &self.project.cursor.selection);
        let Some((at, key)) = selection.first().and_then(|at| Some((*at, at.get(document)?.clone()))) else {
            let empty = document.key_count() == 0;
            return widgets::note(
                ui,
                if empty {
                    "Find a view that you like, then press K."
                } else {
                    "Select a key to see and type its values."
                },
            );
        };
        let (title, remark) = match selection.len() {
            1 => (format!("Key {}", at.key + 1), words::shot_name(at.shot, &document.shots[at.shot])),
            count => (words::counted(count, "key"), "all follow the first".into()),
        };
        ui.horizontal(|ui| {
            ui.label(RichText::new(title).font(theme::bold(13.0)));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                [Command::Delete, Command::Duplicate, Command::PlaceTarget]
                    .into_iter()
                    .for_each(|command| self.controls.icon_button(ui, command));
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    ui.add(egui::Label::new(RichText::new(remark).weak()).truncate())
                });
            });
        });
        // Text typed for one key must not land in the next one that is selected.
        ui.push_id(at, |ui| {
            self.time_row(ui, at, &key);
            let mut position = key.position;
            if widgets::point_row(ui, "Position", &mut position, self.stage.size()) {
                self.project
                    .adjust_selected("Move keys", |each, _| each.position = position + (each.position - key.position));
            }
            self.angles_row(ui, at, &key);
            self.target_row(ui, at);
            self.lens_row(ui, &key);
            self.leg_row(ui, at, &key);
            self.focus_and_light(ui, at, &key);
        });
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let width = widgets::share_of_line(ui, 3);
            self.controls.wide_button(ui, Command::LookThrough, "Look through", 1.44 * width);
            self.controls.wide_button(ui, Command::Hold, "Hold", 0.78 * width);
            let stop = egui::Button::new(format!("{}  Stop", Command::ToggleStop.spec().icon)).selected(key.stop);
            let add = |ui: &mut Ui| {
                widgets::named(ui.add_sized([ui.available_width(), 26.0], stop), egui::WidgetType::Button, "Stop")
            };
            self.controls.control(ui, Command::ToggleStop, add);
        });
    }

    fn target_row(&mut self, ui: &mut Ui, at: KeyRef) {
        let Some(mut target) = self.project.document().shots[at.shot].key_targets().get(at.key).copied() else {
            return;
        };
        if widgets::point_row(ui, "Target", &mut target, self.stage.size()) {
            self.project.adjust_selected("Move target", |each, _| each.target = Some(target));
        }
    }

    fn leg_row(&mut self, ui: &mut Ui, at: KeyRef, key: &Key) {
        let has_leg = self.project.document().shots[at.shot].has_leg(at.key);
        widgets::row(ui, "Next leg", |ui| {
            let width = widgets::share_of_line(ui, LEGS.len());
            for (leg, name, help) in LEGS {
                let button =
                    egui::Button::new(name).selected(has_leg && key.leg == leg).min_size(egui::vec2(width, 24.0));
                let button = ui.add_enabled(has_leg, button).on_hover_text(help);
                if button.on_disabled_hover_text("The shot ends at this key.").clicked() {
                    self.project.set_leg(leg);
                }
            }
        });
        if self.project.selected_corners().next().is_some() {
            widgets::row(ui, "Stops here", |ui| {
                self.controls.wide_button(ui, Command::RoundCorner, "Round the corner", ui.available_width())
            });
        }
    }

    fn time_row(&mut self, ui: &mut Ui, at: KeyRef, key: &Key) {
        let help =
            "Seconds from the start of the shot. A later time than the next key's pushes the keys after it along.";
        let number =
            Number { name: "Time", help, range: 0.0..=limits::MAX_DURATION_SECS, step: 0.01, decimals: 3, unit: " s" };
        let mut time = key.time;
        if number.row(ui, &mut time) {
            self.project.adjust("Retime keys", |document, selection| {
                let (shot, mut moving) = (&mut document.shots[at.shot], selected_in(selection, at.shot));
                if shot.keys.get(at.key + 1).is_some_and(|next| time >= next.time) {
                    moving = (at.key..shot.keys.len()).collect();
                }
                keys::shift(shot, &moving, time - key.time, document.fps);
            });
            self.project.seek_key(at);
        }
    }

    fn angles_row(&mut self, ui: &mut Ui, at: KeyRef, key: &Key) {
        let document = self.project.document();
        let before = DVec3::from(document.up.yaw_pitch_roll(key.rotation)).map(f64::to_degrees);
        let (aimed, mut angles) = (document.shots[at.shot].aim != Aim::Keys, before);
        let fields = [
            ("Yaw", "Yaw: turns left.", 360.0),
            ("Pitch", "Pitch: tilts up.", 90.0),
            ("Roll", "Roll: banks anticlockwise.", 360.0),
        ];
        if document.shots[at.shot].aim == Aim::Targets {
            return;
        }
        let changed = widgets::row(ui, "Yaw, pitch, roll", |ui| {
            if aimed {
                ui.label(RichText::new("set by the shot's aim").weak())
                    .on_hover_text("Change the aim in the Shot tab.");
                return false;
            }
            let width = widgets::share_of_line(ui, 3);
            fields.into_iter().enumerate().fold(false, |changed, (index, (name, help, most))| {
                changed
                    | Number { name, help, range: -most..=most, step: 0.3, decimals: 1, unit: "°" }.show(
                        ui,
                        width,
                        &mut angles[index],
                    )
            })
        });
        if changed {
            self.project.adjust_selected("Rotate keys", |each, up| {
                let turned = DVec3::from(up.yaw_pitch_roll(each.rotation)) + (angles - before).map(f64::to_radians);
                each.rotation = up.rotation(turned.x, turned.y, turned.z);
            });
        }
    }
}
