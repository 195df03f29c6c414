//! The top bar: the menus, and the common commands beside them.

use egui::{Align, Layout, Ui, WidgetType};

use crate::editor::command::Command;
use crate::editor::{Editor, widgets};

/// The width below which the tools lose their names.
const ROOMY: f32 = 1180.0;

impl Editor {
    pub fn top_bar(&mut self, ui: &mut Ui) {
        use Command::*;
        let roomy = ui.available_width() >= ROOMY;
        let tool = |editor: &mut Editor, ui: &mut Ui, command, text| {
            if roomy { editor.tool_button(ui, command, text) } else { editor.icon_button(ui, command) }
        };
        ui.spacing_mut().interact_size.y = 26.0;
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 8.0;
            self.menus(ui);
            divider(ui);
            [Open, Save, Undo, Redo].into_iter().for_each(|command| self.icon_button(ui, command));
            divider(ui);
            for (command, text) in
                [(AddKey, "Add key"), (Cut, "Cut"), (Orbit, "Orbit"), (Route, "Route"), (Record, "Record")]
            {
                tool(self, ui, command, text);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let render = widgets::primary_button(format!("{}  Render", Render.spec().icon));
                self.control(ui, Render, |ui| widgets::named(ui.add(render), WidgetType::Button, "Render"));
            });
        });
    }
}

fn divider(ui: &mut Ui) {
    ui.add(egui::Separator::default().spacing(14.0).shrink(4.0));
}
