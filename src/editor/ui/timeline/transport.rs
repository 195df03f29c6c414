//! The row above the timeline: playback controls, the time, and the choice of graph.

use egui::{Align, Layout, RichText, Ui, WidgetType, vec2};
use egui_phosphor::regular as icon;

use super::TimelinePanel;
use crate::editor::commands::Command;
use crate::editor::model::graph_kind::GraphKind;
use crate::editor::model::words;
use crate::editor::ui::{theme, widgets};
use crate::path::Orientation;

const SPEEDS: [(f64, &str, &str); 5] = [
    (0.25, "0.25×", "Playback speed: a quarter."),
    (0.5, "0.5×", "Playback speed: half."),
    (1.0, "1×", "Playback speed: real time."),
    (2.0, "2×", "Playback speed: double."),
    (4.0, "4×", "Playback speed: four times."),
];

const COMPARISONS: [(Option<Orientation>, &str, &str); 5] = [
    (None, "Compare…", "Draw another orientation method on the same graph."),
    (Some(Orientation::Slerp), "with slerp", "Slerp is C0: its turn rate jumps at each key."),
    (Some(Orientation::Squad), "with squad", "Squad is C1: its angular acceleration jumps at each key."),
    (
        Some(Orientation::Shoemake),
        "with Shoemake",
        "Shoemake's curve is C1: its angular acceleration jumps at each key.",
    ),
    (Some(Orientation::Rational), "with rational", "The rational spline is C2: nothing jumps."),
];

impl TimelinePanel<'_> {
    pub(super) fn transport(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 2.0;
        self.controls.icon_button(ui, Command::GoToStart);
        self.controls.icon_button(ui, Command::PreviousKey);
        let symbol = if self.playback.is_playing() { icon::PAUSE } else { icon::PLAY };
        let play = egui::Button::new(RichText::new(symbol).size(17.0).color(theme::WELL))
            .fill(theme::ACCENT)
            .corner_radius(13);
        self.controls.control(ui, Command::Play, |ui| {
            widgets::named(ui.add_sized(vec2(44.0, 26.0), play), WidgetType::Button, "Play or pause")
        });
        for command in [Command::NextKey, Command::GoToEnd, Command::Repeat] {
            self.controls.icon_button(ui, command);
        }
        ui.spacing_mut().item_spacing.x = 6.0;
        ui.add_space(4.0);
        widgets::choice(ui, "Playback speed", 62.0, &mut self.playback.speed, &SPEEDS);
        ui.add_space(6.0);

        let (time, duration) = (self.project.cursor.time, self.project.sampler().duration());
        ui.label(RichText::new(words::clock(time)).font(theme::bold(15.0)));
        if ui.available_width() > 320.0 {
            ui.label(RichText::new(format!("/ {}", words::clock(duration))).weak());
        }
        if ui.available_width() > 440.0 {
            ui.add_space(4.0);
            ui.label(
                RichText::new(format!("frame {}", (time * self.project.document().fps).round())).size(12.0).weak(),
            );
        }

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.controls.icon_button(ui, Command::FitTimeline);
            let helps = Vec::from_iter(GraphKind::all().map(GraphKind::help));
            let kinds = Vec::from_iter(GraphKind::all().zip(&helps).map(|(kind, help)| (kind, kind.name(), &**help)));
            let compares = self.graph_kind.depends_on_orientation();
            let width = if compares { widgets::share_of_line(ui, 2) } else { ui.available_width() };
            widgets::choice(ui, "Graph", width.min(160.0), self.graph_kind, &kinds);
            if compares {
                widgets::choice(
                    ui,
                    "Compare with",
                    width.min(124.0),
                    &mut self.timeline.graph.comparison,
                    &COMPARISONS,
                );
            } else if ui.available_width() > 50.0 {
                ui.label(RichText::new("Graph").weak());
            }
        });
    }
}
