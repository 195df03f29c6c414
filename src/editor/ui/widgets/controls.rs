//! Controls that send a command, and what a panel knows of the rest of the editor.

use egui::{Button, Response, RichText, Ui, WidgetType, vec2};

use super::{icon_button, menu_atoms, named, note};
use crate::editor::commands::{Action, Command};
use crate::editor::ui::theme;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct CommandState {
    pub is_enabled: bool,
    /// For a command that is a switch.
    pub is_on: Option<bool>,
}

#[derive(Default)]
pub struct Controls {
    /// One for each command, as things stood when the frame began.
    pub states: Vec<CommandState>,
    /// False while a tool previews its own edit.
    pub can_edit: bool,
    pub is_modal: bool,
    pub is_recording: bool,
    pub was_typing: bool,
    /// What the mouse does where it is; the status line shows it.
    pub hint: &'static str,
    pub actions: Vec<Action>,
}

impl Controls {
    pub fn send(&mut self, action: Action) {
        self.actions.push(action);
    }

    pub fn run(&mut self, command: Command) {
        self.send(Action::Run(command));
    }

    pub fn state(&self, command: Command) -> CommandState {
        self.states[command as usize]
    }

    pub fn icon_button(&mut self, ui: &mut Ui, command: Command) {
        let (spec, on) = (command.spec(), self.state(command).is_on.unwrap_or(false));
        self.control(ui, command, |ui| icon_button(ui, spec.icon, spec.label, on));
    }

    /// A flat button with the command's icon and a short name.
    pub fn tool_button(&mut self, ui: &mut Ui, command: Command, text: &str) {
        let (icon, on) = (RichText::new(command.spec().icon).size(16.0), self.state(command).is_on.unwrap_or(false));
        self.control(ui, command, |ui| {
            named(ui.add(Button::selectable(on, (icon, text)).min_size(vec2(0.0, 26.0))), WidgetType::Button, text)
        });
    }

    pub fn wide_button(&mut self, ui: &mut Ui, command: Command, text: &str, width: f32) {
        let button = Button::new(format!("{}  {text}", command.spec().icon))
            .selected(self.state(command).is_on.unwrap_or(false));
        self.control(ui, command, |ui| named(ui.add_sized([width, 26.0], button), WidgetType::Button, text));
    }

    pub fn menu_item(&mut self, ui: &mut Ui, command: Command) {
        self.menu_item_named(ui, command, command.spec().label);
    }

    pub fn menu_item_named(&mut self, ui: &mut Ui, command: Command, text: &str) {
        let icon = match self.state(command).is_on {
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
        let response = ui.add_enabled(self.state(command).is_enabled, widget);
        if response.on_hover_ui(tooltip).on_disabled_hover_ui(tooltip).clicked() {
            self.run(command);
        }
    }
}
