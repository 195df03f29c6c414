//! The buttons that end a dialog.

use egui::{Align, Key, Layout, Modifiers, Ui, vec2};

use crate::editor::ui::widgets;

/// A row of buttons at the bottom right. The first is the main one, which Enter presses too.
pub fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    buttons_when(ui, labels, true)
}

/// The same, with all but the last waiting until it `is_ready`.
pub fn buttons_when(ui: &mut Ui, labels: &[&str], is_ready: bool) -> Option<usize> {
    // Enter in a field only ends the typing; by now the field has let go of the focus.
    let (memory, focused) = (ui.id().with("had focus"), ui.memory(|memory| memory.focused().is_some()));
    let had_focus = ui.data_mut(|data| data.get_temp(memory).unwrap_or(false));
    ui.data_mut(|data| data.insert_temp(memory, focused));
    let entered = !focused && !had_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
    button_row(ui, labels, is_ready, "Enter").or((entered && is_ready).then_some(0))
}

/// The buttons alone, for a dialog that reads the main one's `keys` itself.
pub fn button_row(ui: &mut Ui, labels: &[&str], is_ready: bool, keys: &str) -> Option<usize> {
    ui.add_space(8.0);
    let row =
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 28.0), Layout::right_to_left(Align::Center), |ui| {
            let clicked = |(index, label): (usize, &&str)| {
                let button = if index == 0 { widgets::primary_button(*label) } else { egui::Button::new(*label) };
                ui.spacing_mut().button_padding.x = 14.0;
                let response = ui.add_enabled(is_ready || index + 1 == labels.len(), button.min_size(vec2(0.0, 28.0)));
                let keys = if index == 0 {
                    &format!(" ({keys})")
                } else if index + 1 == labels.len() {
                    " (Escape)"
                } else {
                    ""
                };
                let tooltip = format!("{}{keys}", label.trim_end_matches('…'));
                response.on_hover_text(&tooltip).on_disabled_hover_text(&tooltip).clicked()
            };
            labels.iter().enumerate().map(clicked).collect::<Vec<_>>()
        });
    row.inner.into_iter().position(|clicked| clicked)
}
