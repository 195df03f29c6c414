//! Collisions on the problem list: the clearance setting, and the fix.

use egui::{Ui, WidgetType};
use egui_phosphor::regular as icon;

use super::SidePanel;
use crate::editor::commands::{Action, Command};
use crate::editor::ui::{theme, widgets};
use crate::path::Problem;
use crate::plan::{Failure, Scope};

impl SidePanel<'_> {
    /// The head of the problem list.
    pub(super) fn clearance_form(&mut self, ui: &mut Ui) {
        let Some((_, mut clearance)) = self.analysis.surroundings(self.project) else {
            return widgets::note(ui, "Collisions are checked once the scene is ready.");
        };
        widgets::row(ui, "Clearance", |ui| {
            if widgets::Length::clearance(self.stage).show(ui, ui.available_width() - 54.0, &mut clearance) {
                self.project.adjust("Change clearance", |document, _| document.clearance = Some(clearance));
            }
            let auto = egui::Button::new("Auto").selected(self.project.document().clearance.is_none());
            if ui
                .add_sized([50.0, 24.0], auto)
                .on_hover_text("A person's clearance, or more over a landscape.")
                .clicked()
            {
                self.project.edit("Change clearance", |document, _| document.clearance = None);
            }
        });
        if self.analysis.collisions().nth(1).is_some() {
            self.controls.wide_button(ui, Command::Fix, "Fix all collisions", ui.available_width());
        }
    }

    /// On a collision's card. Once a fix has failed, its reason stands there instead until the next edit.
    pub(super) fn reroute_button(&mut self, ui: &mut Ui, problem: &Problem) {
        let unmended = self.analysis.unmended.iter().filter(|(stamp, _)| *stamp == self.analysis.stamp(self.project));
        let middle = problem.start.midpoint(problem.end);
        let is_here = |it: &&Failure| it.shot == problem.shot && (it.times.start..=it.times.end).contains(&middle);
        if let Some(failure) = unmended.flat_map(|(_, failures)| failures).find(is_here) {
            let text = egui::RichText::new(format!("Not mended. {}", failure.message)).size(12.0).color(theme::CAUTION);
            ui.add(egui::Label::new(text).wrap());
            if self.stage.scene().is_some_and(|scene| scene.has_closed_doors()) {
                self.controls.wide_button(ui, Command::HideDoors, "Hide the closed doors", ui.available_width());
            }
            return;
        }
        let button = egui::Button::new(format!("{}  Reroute", icon::MAGIC_WAND)).min_size(egui::vec2(0.0, 24.0));
        let button = widgets::named(ui.add(button), WidgetType::Button, "Reroute");
        if button
            .on_hover_text("Steer this stretch clear, with as few new keys as will do. It can be undone.")
            .clicked()
        {
            self.controls
                .send(Action::Reroute(Scope::Stretch { shot: problem.shot, times: problem.start..problem.end }));
        }
    }
}
