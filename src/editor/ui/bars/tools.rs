//! The top bar: the menus, and the common commands beside them.

use std::path::PathBuf;

use egui::{Align, Layout, Ui, WidgetType};

use crate::editor::commands::Command;
use crate::editor::model::project::Project;
use crate::editor::ui::widgets::{self, Controls};

/// The width below which the tools lose their names.
const ROOMY: f32 = 1180.0;

pub fn top_bar(ui: &mut Ui, controls: &mut Controls, project: &Project, recent: &[PathBuf]) {
    use Command::*;
    let roomy = ui.available_width() >= ROOMY;
    ui.spacing_mut().interact_size.y = 26.0;
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 8.0;
        super::menus::menus(ui, controls, project, recent);
        divider(ui);
        [Open, Save, Undo, Redo].into_iter().for_each(|command| controls.icon_button(ui, command));
        divider(ui);
        for (command, text) in
            [(Tour, "Tour"), (AddKey, "Add key"), (Cut, "Cut"), (Orbit, "Orbit"), (Route, "Route"), (Record, "Record")]
        {
            if roomy { controls.tool_button(ui, command, text) } else { controls.icon_button(ui, command) }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let render = widgets::primary_button(format!("{}  Render", Render.spec().icon));
            controls.control(ui, Render, |ui| widgets::named(ui.add(render), WidgetType::Button, "Render"));
        });
    });
}

fn divider(ui: &mut Ui) {
    ui.add(egui::Separator::default().spacing(14.0).shrink(4.0));
}
