//! The settings of the shot at the playhead.

use egui::{Ui, WidgetType};

use super::SidePanel;
use crate::editor::commands::Command;
use crate::editor::model::lens::USUAL_F_STOP;
use crate::editor::ui::widgets::{self, Number};
use crate::path::keying::dolly_zoom;
use crate::path::{Height, Horizon, Orientation, Shot, Timing, Zoom, limits};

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

const HEIGHTS: [(Height, &str, &str); 2] = [
    (Height::BetweenKeys, "Between the keys", "A level leg stays level, and a descent never sinks below its key."),
    (Height::Free, "Free", "Whatever is smoothest, which may be to sag under a key or to rise over it."),
];

const ZOOMS: [(Zoom, &str, &str); 3] = [
    (Zoom::Even, "Even", "The picture grows at a steady rate."),
    (Zoom::Subject, "Dolly zoom", "The lens makes up for the camera's travel, so the target keeps its size."),
    (Zoom::Angle, "By angle", "The field of view changes at a steady rate, so a zoom in seems to speed up."),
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
                self.project.stretch_shot(index, duration);
            }
            self.loop_row(ui, index, &mut settings);
            widgets::choice_row(ui, "Timing", &mut settings.timing, &TIMINGS);
            widgets::choice_row(ui, "Rise and fall", &mut settings.height, &HEIGHTS);
            widgets::heading(ui, "Orientation");
            self.aim_rows(ui, index, &mut settings);
            let (help, mut percent) =
                ("How much the camera leans into turns. At 100% it banks as an aircraft would.", 100.0 * settings.bank);
            if (Number {
                name: "Bank",
                help,
                range: 0.0..=100.0 * limits::BANK.end(),
                step: 0.5,
                decimals: 0,
                unit: "%",
            })
            .row(ui, &mut percent)
            {
                settings.bank = percent / 100.0;
            }
            widgets::choice_row(ui, "Horizon", &mut settings.horizon, &HORIZONS);
            widgets::choice_row(ui, "Method", &mut settings.orientation, &ORIENTATIONS);
            widgets::heading(ui, "Lens");
            widgets::choice_row(ui, "Zoom", &mut settings.zoom, &ZOOMS);
            let help = "Shift the lens instead of tilting the camera, for a two-point perspective.";
            widgets::switch_row(ui, "Verticals", "Keep upright", help, &mut settings.verticals);
            let help = "The target stays in focus, whatever the keys' own focus.";
            widgets::switch_row(ui, "Focus", "On the target", help, &mut settings.focuses_on_target);
        });
        if settings != before {
            self.project.adjust("Change shot", |document, _| {
                let shot = &mut document.shots[index];
                *shot = Shot { keys: std::mem::take(&mut shot.keys), ..settings };
                if shot.focuses_on_target
                    && !before.focuses_on_target
                    && shot.keys.iter().all(|key| key.f_stop.is_none())
                {
                    shot.keys.iter_mut().for_each(|key| key.f_stop = Some(USUAL_F_STOP));
                }
                if shot.zoom == Zoom::Subject && before.zoom != Zoom::Subject {
                    dolly_zoom::hold_size(shot, document.up);
                }
            });
        }
    }

    pub(super) fn shot_buttons(&mut self, ui: &mut Ui) {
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
}
