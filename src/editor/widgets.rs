//! Controls that every panel shares. Each takes a name for screen readers and a tooltip.

use std::ops::{Range, RangeInclusive};

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Button, Color32, DragValue, FontId, Layout, Painter, Rect, Response, RichText, Sense, Ui, WidgetInfo,
    WidgetType, vec2,
};
use glam::DVec3;

use super::command::Command;
use super::{Editor, theme};
use crate::path::Shot;

const LABEL_WIDTH: f32 = 88.0;
const AXIS_NAMES: [&str; 3] = ["X", "Y", "Z"];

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

/// A number that can be dragged or typed.
pub struct Number<'a> {
    pub name: &'a str,
    pub help: &'a str,
    pub range: RangeInclusive<f64>,
    /// The change for each point that it is dragged.
    pub step: f64,
    pub decimals: usize,
    pub unit: &'a str,
}

impl<'a> Number<'a> {
    pub fn shot_duration(help: &'a str) -> Self {
        let range = 0.1..=crate::path::limits::MAX_DURATION_SECS;
        Self { name: "Duration", help, range, step: 0.05, decimals: 2, unit: " s" }
    }

    /// Says whether the user changed the value.
    pub fn show(&self, ui: &mut Ui, width: f32, value: &mut f64) -> bool {
        let (mut edited, decimals) = (*value, self.decimals);
        let shown = trimmed(*value, decimals);
        let current = *value;
        let field = DragValue::new(&mut edited)
            .range(self.range.clone())
            .clamp_existing_to_range(false)
            .update_while_editing(false)
            .speed(self.step)
            .suffix(self.unit)
            .custom_formatter(move |number, _| trimmed(number, decimals))
            // Leaving the field without typing must not round the value to what it shows.
            .custom_parser(move |text| if text == shown { Some(current) } else { parse_number(text) });
        let padding = std::mem::replace(&mut ui.spacing_mut().button_padding.x, 3.0);
        let response = ui.add_sized([width, 24.0], field);
        ui.spacing_mut().button_padding.x = padding;
        named(response, WidgetType::DragValue, self.name)
            .on_hover_text(format!("{}\nDrag, or click to type.", self.help));
        let edited = if edited == current { edited } else { edited.clamp(*self.range.start(), *self.range.end()) };
        std::mem::replace(value, edited) != edited
    }

    /// A form line that holds only this number.
    pub fn row(&self, ui: &mut Ui, value: &mut f64) -> bool {
        row(ui, self.name, |ui| self.show(ui, ui.available_width(), value))
    }
}

fn parse_number(text: &str) -> Option<f64> {
    let digits = text.trim().trim_end_matches(|c: char| !c.is_ascii_digit());
    digits.replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
}

/// `number` to at most `decimals` places.
pub fn trimmed(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".into() } else { text.into() }
}

/// A form line for a point in a scene of size `scale`.
pub fn point_row(ui: &mut Ui, label: &str, point: &mut DVec3, scale: f64) -> bool {
    let limit = crate::path::limits::MAX_COORDINATE;
    // Map coordinates are too long to share a line.
    let is_far_off = point.abs().max_element() > 50.0 * scale;
    let decimals = (if is_far_off { 5.0 } else { 3.0 } - scale.log10().floor()).clamp(0.0, 9.0) as usize;
    let digits = |value: f64| ui.painter().layout_no_wrap(trimmed(value, decimals), theme::font(13.0), theme::TEXT);
    let widest = point.map(|value| digits(value).size().x.into()).max_element() as f32;
    let field = |ui: &mut Ui, axis: usize, width: f32, value: &mut f64| {
        let name = format!("{label} {}", AXIS_NAMES[axis]);
        let help = format!("{name}, in the scene's own units.");
        let corner = ui.cursor().min;
        let number = Number { name: &name, help: &help, range: -limit..=limit, step: scale * 5e-4, decimals, unit: "" };
        let changed = number.show(ui, width, value);
        if widest < width - 28.0 && !ui.ctx().text_edit_focused() {
            let at = corner + vec2(4.0, 12.5);
            ui.painter().text(at, egui::Align2::LEFT_CENTER, AXIS_NAMES[axis], theme::bold(10.0), theme::AXES[axis]);
        } else {
            ui.painter().vline(corner.x + 1.0, corner.y + 6.0..=corner.y + 18.0, (2.0, theme::AXES[axis]));
        }
        changed
    };
    if is_far_off {
        let line = |changed, axis| {
            changed
                | row(ui, if axis == 0 { label } else { "" }, |ui| {
                    field(ui, axis, ui.available_width(), &mut point[axis])
                })
        };
        return (0..3).fold(false, line);
    }
    row(ui, label, |ui| {
        let width = share_of_line(ui, 3);
        (0..3).fold(false, |changed, axis| changed | field(ui, axis, width, &mut point[axis]))
    })
}

/// A form line that picks one of `options`: value, name and explanation. Says whether the value changed.
pub fn choice_row<T: PartialEq + Clone>(ui: &mut Ui, label: &str, value: &mut T, options: &[(T, &str, &str)]) -> bool {
    row(ui, label, |ui| choice(ui, label, ui.available_width(), value, options))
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

/// A row of a list, whose contents the caller paints.
pub fn list_row(ui: &mut Ui, height: f32, name: &str, selected: bool) -> (Response, Rect) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
    if selected || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect.shrink(0.5), 4.0, if selected { theme::SELECTED } else { theme::RAISED });
    }
    (named(response, WidgetType::SelectableLabel, name), rect)
}

/// Scrolls a list that is laying out the rows `shown` to `row`.
pub fn reveal_row(ui: &Ui, height: f32, row: usize, shown: &Range<usize>) {
    let top = ui.max_rect().top() + (row as f32 - shown.start as f32) * height;
    ui.scroll_to_rect(Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + height), None);
}

/// Paints one line at the left of `room`. Says whether it had to end in an ellipsis.
pub fn paint_fitted(painter: &Painter, room: Rect, text: &str, font: FontId, colour: Color32) -> bool {
    let mut job = egui::text::LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(room.width().max(0.0));
    let line = painter.layout_job(job);
    let is_cut = line.elided;
    painter.galley(room.left_center() - vec2(0.0, line.size().y / 2.0), line, colour);
    is_cut
}

pub fn shot_name(index: usize, shot: &Shot) -> String {
    if shot.name.is_empty() { format!("Shot {}", index + 1) } else { shot.name.clone() }
}

/// "Orbit", or "Orbit 2" if a shot has that name.
pub fn unused_name(name: &str, shots: &[Shot]) -> String {
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name} {number}")));
    names.find(|name| shots.iter().all(|shot| shot.name != *name)).unwrap_or_default()
}

/// "1 key", "2 keys", "12,000 keys".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let digits = count.try_into().unwrap_or(u64::MAX).to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if digits == "1" { "" } else { "s" })
}

/// Minutes, seconds and hundredths.
pub fn clock(secs: f64) -> String {
    let hundredths = (secs * 100.0).round() as u64;
    format!("{}:{:02}.{:02}", hundredths / 6000, hundredths / 100 % 60, hundredths % 100)
}

/// Controls that send a command.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_type_them() {
        for (text, expected) in
            [("1,5", Some(1.5)), (" −2.5° ", Some(-2.5)), ("3 s", Some(3.0)), ("1e999", None), ("nan", None)]
        {
            assert_eq!(parse_number(text), expected, "{text}");
        }
    }

    #[test]
    fn numbers_show_without_noise() {
        assert_eq!([trimmed(-0.0001, 2), trimmed(100.0, 0), trimmed(2.50, 3)], ["0", "100", "2.5"]);
        assert_eq!([counted(1, "key"), counted(1_234_567, "key")], ["1 key", "1,234,567 keys"]);
        assert_eq!(clock(59.999), "1:00.00");
    }
}
