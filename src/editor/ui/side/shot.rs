//! The settings of the shot at the playhead.

use egui::{Ui, WidgetType};

use super::SidePanel;
use crate::editor::commands::Command;
use crate::editor::ui::widgets::{self, Number};
use crate::path::{self, Aim, Horizon, Orientation, Retime, Shot, Timing, limits};

const TIMINGS: [(Timing, &str, &str); 3] = [
    (
        Timing::Natural,
        "Natural",
        "The smoothest motion through the keys at their times. Very uneven times can make it overshoot.",
    ),
    (Timing::Paced, "Paced", "Positions alone fix the route, and times only the pace. It never runs backward."),
    (
        Timing::ConstantSpeed,
        "Constant speed",
        "The paced route at one even speed. Stops, holds and turns on the spot keep their time.",
    ),
];

const ORIENTATIONS: [(Orientation, &str, &str); 4] = [
    (Orientation::Rational, "Rational spline (C2)", "No jump in turn rate or in angular acceleration."),
    (Orientation::Squad, "Squad (C1)", "Angular acceleration jumps at each key."),
    (Orientation::Shoemake, "Shoemake's Bezier (C1)", "Angular acceleration jumps at each key."),
    (Orientation::Slerp, "Slerp (C0)", "The turn rate jumps at each key."),
];

const HORIZONS: [(Horizon, &str, &str); 2] = [
    (Horizon::Level, "Level", "The camera banks only where its keys do."),
    (Horizon::Free, "Free", "The orientation curve may bank between level keys."),
];

impl SidePanel<'_> {
    pub(super) fn shot_form(&mut self, ui: &mut Ui) {
        let Some((index, shot)) = self.project.current() else {
            return widgets::note(ui, "There is no shot yet. Press K to start one from the view.");
        };
        let (before, can_retime) = (shot.settings(), shot.keys.len() > 1);
        let (mut settings, mut duration) = (before.clone(), shot.duration());
        ui.push_id(index, |ui| {
            let typing = widgets::row(ui, "Name", |ui| {
                let field = egui::TextEdit::singleline(&mut settings.name).hint_text(format!("Shot {}", index + 1));
                let response = ui.add(field.desired_width(f32::INFINITY).margin(egui::vec2(8.0, 4.0)));
                if std::mem::take(&mut self.side.is_renaming) {
                    widgets::focus_with_selection(&response, 0..before.name.chars().count());
                }
                widgets::named(response, WidgetType::TextEdit, "Name")
                    .on_hover_text("A name for the timeline (F2)")
                    .changed()
            });
            if typing {
                self.project.open_until = self.now + 1.0;
            }
            let help = "The shot's length. Changing it stretches the times of all its keys.";
            let number = Number::shot_duration(help);
            if ui.add_enabled_ui(can_retime, |ui| number.row(ui, &mut duration)).inner {
                self.project.preview("Change duration", |document, _| {
                    path::retime(&mut document.shots[index], document.up, Retime::Duration(duration))
                });
                self.project.go_to_shot(index);
            }
            self.loop_row(ui, index, &mut settings);
            widgets::choice_row(ui, "Timing", &mut settings.timing, &TIMINGS);
            widgets::heading(ui, "Orientation");
            self.aim_rows(ui, &mut settings.aim);
            widgets::choice_row(ui, "Horizon", &mut settings.horizon, &HORIZONS);
            widgets::choice_row(ui, "Method", &mut settings.orientation, &ORIENTATIONS);
        });
        if settings != before {
            self.project.adjust("Change shot", |document, _| {
                let shot = &mut document.shots[index];
                *shot = Shot { keys: std::mem::take(&mut shot.keys), ..settings };
            });
        }
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let width = widgets::share_of_line(ui, 3);
            for (command, text) in
                [(Command::Retime, "Retime"), (Command::Smooth, "Smooth"), (Command::DeleteShot, "Delete")]
            {
                self.controls.wide_button(ui, command, text, width);
            }
        });
    }

    fn loop_row(&self, ui: &mut Ui, index: usize, settings: &mut Shot) {
        widgets::row(ui, "Loop", |ui| {
            let mut closed = settings.loop_secs.is_some();
            if ui
                .checkbox(&mut closed, "Closed")
                .on_hover_text("Fly on from the last key back to the first, with no bump.")
                .changed()
            {
                let shot = &self.project.document().shots[index];
                let ends = shot.keys.last().zip(shot.keys.first());
                settings.loop_secs = closed.then(|| {
                    ends.map_or(2.0, |(last, first)| {
                        self.stage.pace(self.project).leg_secs(shot, &last.pose(), &first.pose())
                    })
                });
            }
            if let Some(secs) = &mut settings.loop_secs {
                let (help, range) =
                    ("The seconds from the last key back to the first.", 0.01..=limits::MAX_DURATION_SECS);
                ui.add_space(6.0);
                Number { name: "Closing leg", help, range, step: 0.02, decimals: 2, unit: " s" }.show(
                    ui,
                    ui.available_width(),
                    secs,
                );
            }
        });
    }

    fn aim_rows(&self, ui: &mut Ui, aim: &mut Aim) {
        let size = self.stage.size();
        let in_front = || {
            let pose = self.project.pose().unwrap_or_default();
            let hit = self.stage.cast(self.project, pose.position, pose.forward(), 0.01);
            pose.position + pose.forward() * hit.map_or(size / 6.0, |hit| hit.distance.min(size))
        };
        let target = if let Aim::Target(_) = aim { *aim } else { Aim::Target(in_front()) };
        let ahead = if let Aim::Ahead(_) = aim { *aim } else { Aim::Ahead(size / 15.0) };
        let aims = [
            (Aim::Keys, "As the keys look", "Each key's own rotation."),
            (target, "At a target", "Always at one point, which you can drag in the view."),
            (ahead, "Ahead along the path", "At a point further along the route."),
            (Aim::Frenet, "Frenet frame", "Exactly along the route, like a roller coaster."),
        ];
        widgets::choice_row(ui, "Aim", aim, &aims);
        match aim {
            Aim::Target(point) => drop(widgets::point_row(ui, "Target", point, size)),
            Aim::Ahead(distance) => {
                let (help, range) =
                    ("How far along the route the camera looks. Further is calmer.", size * 1e-4..=size * 10.0);
                Number { name: "Distance", help, range, step: size * 1e-3, decimals: 3, unit: "" }.row(ui, distance);
            }
            _ => {}
        }
    }
}
