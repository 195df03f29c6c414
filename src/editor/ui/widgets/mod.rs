//! Controls that every panel shares. Each takes a name for screen readers and a tooltip.

mod controls;
mod lists;
mod menus;
mod numbers;
mod thumbnails;

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::{Align, Button, Layout, Rect, Response, RichText, Ui, WidgetInfo, WidgetType, vec2};

pub use self::controls::{CommandState, Controls};
pub use self::lists::{list_row, paint_fitted, reveal_row};
pub use self::numbers::{Length, Number, point_row};
pub use self::thumbnails::{SHEET_TEXTURE, Thumbnails};
use super::theme;

const LABEL_WIDTH: f32 = 88.0;

pub fn named(response: Response, kind: WidgetType, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(kind, response.enabled(), name));
    response
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(text.to_uppercase()).font(theme::bold(10.5)).extra_letter_spacing(0.6).color(theme::WEAK));
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).weak()).wrap());
}

/// A line of a form: a label, and controls that share the rest of the width.
pub fn row<R>(ui: &mut Ui, label: &str, controls: impl FnOnce(&mut Ui) -> R) -> R {
    let line = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, 24.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.label(RichText::new(label).weak());
        });
        ui.spacing_mut().item_spacing.x = 4.0;
        controls(ui)
    });
    line.inner
}

/// The width of each of `count` controls that fill the rest of a line.
pub fn share_of_line(ui: &Ui, count: usize) -> f32 {
    ((ui.available_width() - ui.spacing().item_spacing.x * (count as f32 - 1.0)) / count as f32).floor()
}

pub fn primary_button(text: impl Into<String>) -> Button<'static> {
    Button::new(RichText::new(text).font(theme::bold(13.0)).color(theme::WELL)).fill(theme::ACCENT)
}

/// A flat button that shows only an icon.
pub fn icon_button(ui: &mut Ui, icon: &str, name: &str, selected: bool) -> Response {
    let button = Button::selectable(selected, RichText::new(icon).size(16.0)).min_size(vec2(28.0, 26.0));
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding, vec2(6.0, 2.0));
    let response = ui.add(button);
    ui.spacing_mut().button_padding = padding;
    named(response, WidgetType::Button, name)
}

/// An icon in a column of its own, then the text.
pub fn menu_atoms(icon: RichText, text: &str) -> (egui::Atom<'static>, &str) {
    (egui::AtomExt::atom_size(icon.size(15.0), vec2(20.0, 16.0)), text)
}

/// A form line with one tick box.
pub fn switch_row(ui: &mut Ui, label: &str, text: &str, help: &str, value: &mut bool) -> bool {
    row(ui, label, |ui| ui.checkbox(value, text).on_hover_text(help).changed())
}

/// A form line that picks one of `options`: value, name and explanation. Says whether the value changed.
pub fn choice_row<T: PartialEq + Clone>(ui: &mut Ui, label: &str, value: &mut T, options: &[(T, &str, &str)]) -> bool {
    row(ui, label, |ui| choice(ui, label, ui.available_width(), value, options))
}

/// A form line of small buttons, of which one may be on: text, name and explanation. Returns the one that was clicked.
pub fn button_row(ui: &mut Ui, label: &str, on: Option<usize>, buttons: &[[String; 3]]) -> Option<usize> {
    row(ui, label, |ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        let (width, mut clicked) = (share_of_line(ui, buttons.len()), None);
        for (index, [text, name, help]) in buttons.iter().enumerate() {
            let button = ui.add_sized([width, 24.0], Button::new(text).selected(on == Some(index)));
            if named(button, WidgetType::Button, name).on_hover_text(help).clicked() {
                clicked = Some(index);
            }
        }
        clicked
    })
}

pub fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    value: &mut T,
    options: &[(T, &str, &str)],
) -> bool {
    let (shown, help) =
        options.iter().find(|option| option.0 == *value).map_or(("Custom", name), |option| (option.1, option.2));
    let before = value.clone();
    let combo = egui::ComboBox::from_id_salt(name).width(width).truncate().selected_text(shown).icon(caret);
    let shown = combo.show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (option, text, help) in options {
            ui.selectable_value(value, option.clone(), *text).on_hover_text(*help);
        }
    });
    named(shown.response, WidgetType::ComboBox, name).on_hover_text(help);
    *value != before
}

fn caret(ui: &Ui, rect: Rect, _: &egui::style::WidgetVisuals, _: bool) {
    let icon = egui_phosphor::regular::CARET_DOWN;
    ui.painter().text(rect.center(), egui::Align2::CENTER_CENTER, icon, theme::font(12.0), theme::WEAK);
}

/// Gives a text field the keyboard, with these `characters` ready to be typed over.
pub fn focus_with_selection(field: &Response, characters: Range<usize>) {
    let mut state = egui::TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(characters.start), CCursor::new(characters.end))));
    state.store(&field.ctx, field.id);
    field.request_focus();
    field.ctx.request_repaint();
}
