//! Controls that send a command.

use egui::{Button, Response, RichText, Ui, WidgetType, vec2};

use super::{icon_button, menu_atoms, named, note};
use crate::editor::command::Command;
use crate::editor::{Editor, theme};

impl Editor {
    pub fn icon_button(&mut self, ui: &mut Ui, command: Command) {
        let (spec, on) = (command.spec(), self.is_on(command).unwrap_or(false));
        self.control(ui, command, |ui| icon_button(ui, spec.icon, spec.label, on));
    }

    /// A flat button with the command's icon and a short name.
    pub fn tool_button(&mut self, ui: &mut Ui, command: Command, text: &str) {
        let (icon, on) = (RichText::new(command.spec().icon).size(16.0), self.is_on(command).unwrap_or(false));
        self.control(ui, command, |ui| {
            named(ui.add(Button::selectable(on, (icon, text)).min_size(vec2(0.0, 26.0))), WidgetType::Button, text)
        });
    }

    pub fn wide_button(&mut self, ui: &mut Ui, command: Command, text: &str, width: f32) {
        let button =
            Button::new(format!("{}  {text}", command.spec().icon)).selected(self.is_on(command).unwrap_or(false));
        self.control(ui, command, |ui| named(ui.add_sized([width, 26.0], button), WidgetType::Button, text));
    }

    pub fn menu_item(&mut self, ui: &mut Ui, command: Command) {
        self.menu_item_named(ui, command, command.spec().label);
    }

    pub fn menu_item_named(&mut self, ui: &mut Ui, command: Command, text: &str) {
        let icon = match self.is_on(command) {
            Some(true) => RichText::new(egui_phosphor::regular::CHECK).color(theme::ACCENT),
            Some(false) => RichText::new(""),
            None => RichText::new(command.spec().icon).weak(),
        };
        let button = Button::new(menu_atoms(icon, text)).shortcut_text(command.keys_text(ui.ctx()));
        self.control(ui, command, |ui| named(ui.add(button), WidgetType::Button, text));
    }

    /// Gives any widget a command's tooltip, enabled state and effect.
    pub fn control(&mut self, ui: &mut Ui, command: Command, widget: impl FnOnce(&mut Ui) -> Response) {
        let tooltip = |ui: &mut Ui| {
            let spec = command.spec();
            ui.set_max_width(300.0);
            ui.horizontal(|ui| {
                ui.label(RichText::new(spec.label.trim_end_matches('…')).font(theme::bold(13.0)));
                ui.label(RichText::new(command.keys_text(ui.ctx())).color(theme::ACCENT));
            });
            note(ui, spec.help);
        };
        let response = ui.add_enabled(self.looks_enabled(command), widget);
        if response.on_hover_ui(tooltip).on_disabled_hover_ui(tooltip).clicked() {
            self.send(command);
        }
    }
}
