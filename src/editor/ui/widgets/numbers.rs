//! Fields for numbers and points.

use std::ops::RangeInclusive;

use egui::{DragValue, Ui, WidgetType, vec2};
use glam::DVec3;

use super::{named, row, share_of_line};
use crate::editor::model::stage::Stage;
use crate::editor::model::words::trimmed;
use crate::editor::ui::theme;
use crate::scene::Ruler;

const AXIS_NAMES: [&str; 3] = ["X", "Y", "Z"];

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

/// A length in the scene's units, shown in metres or feet.
pub struct Length<'a> {
    pub name: &'a str,
    pub help: &'a str,
    pub range: RangeInclusive<f64>,
    pub step: f64,
    pub ruler: Ruler,
}

impl<'a> Length<'a> {
    /// One that may be as large as the scene.
    pub fn large(name: &'a str, help: &'a str, least: f64, stage: &Stage) -> Self {
        Self { name, help, range: least..=stage.size() * 100.0, step: stage.size() * 1e-3, ruler: stage.ruler() }
    }

    /// One that is small beside the scene.
    pub fn small(name: &'a str, help: &'a str, stage: &Stage) -> Self {
        Self { name, help, range: 0.0..=stage.size(), step: stage.size() * 1e-4, ruler: stage.ruler() }
    }

    pub fn clearance(stage: &Stage) -> Self {
        Self::small("Clearance", "How far the camera should stay from the scene.", stage)
    }

    /// Says whether the user changed the value.
    pub fn show(&self, ui: &mut Ui, width: f32, value: &mut f64) -> bool {
        let Self { name, help, ruler: Ruler { factor, suffixes: [unit, ..] }, .. } = *self;
        let (range, step, mut shown) =
            (self.range.start() * factor..=self.range.end() * factor, self.step * factor, *value * factor);
        let decimals = (-step.log10().floor()).clamp(2.0, 12.0) as usize;
        let is_changed = Number { name, help, range, step, decimals, unit }.show(ui, width, &mut shown);
        if is_changed {
            *value = (shown / factor).clamp(*self.range.start(), *self.range.end());
        }
        is_changed
    }

    pub fn row(&self, ui: &mut Ui, value: &mut f64) -> bool {
        row(ui, self.name, |ui| self.show(ui, ui.available_width(), value))
    }
}

fn parse_number(text: &str) -> Option<f64> {
    let digits = text.trim().trim_end_matches(|c: char| !c.is_ascii_digit());
    digits.replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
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
}
