//! The lens and the light of the selected keys.

use egui::{Button, RichText, Ui, WidgetType};
use egui_phosphor::regular as icon;

use super::SidePanel;
use crate::editor::commands::Command;
use crate::editor::model::lens::{self, USUAL_F_STOP};
use crate::editor::ui::theme;
use crate::editor::ui::widgets::{self, Number};
use crate::path::keying::KeyRef;
use crate::path::{CHANNELS, ChannelKind, FOV, Key};

/// Of an icon button, with its gap.
const BUTTON_WIDTH: f32 = 32.0;

impl SidePanel<'_> {
    pub(super) fn lens_row(&mut self, ui: &mut Ui, key: &Key) {
        let (size, channel, mut fov) = (self.project.document().size, &CHANNELS[FOV], key.fov_degrees);
        widgets::row(ui, "Lens", |ui| {
            let width = ((ui.available_width() - BUTTON_WIDTH - 4.0) / 2.0).floor();
            let (help, range) = (&format!("The {}.", channel.meaning), channel.range.clone());
            Number { name: channel.label, help, range, step: 0.2, decimals: 1, unit: channel.unit }
                .show(ui, width, &mut fov);
            let mut length = lens::millimetres(fov, size);
            let help = "The focal length that gives this field of view on a full-frame camera.";
            let number = Number { name: "Focal length", help, range: 0.1..=1e5, step: 0.2, decimals: 1, unit: " mm" };
            let mut chosen = number.show(ui, width, &mut length).then_some(length);
            let presets = widgets::icon_button(ui, icon::CARET_DOWN, "Usual lenses", false)
                .on_hover_text("Choose one of the usual lenses.");
            egui::Popup::menu(&presets).show(|ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for (length, purpose) in lens::USUAL_LENSES {
                    let name = format!("{length} mm");
                    let button = ui.add(Button::new(&name).shortcut_text(purpose).min_size(egui::vec2(170.0, 0.0)));
                    if widgets::named(button, WidgetType::Button, &name)
                        .on_hover_text("Use this focal length.")
                        .clicked()
                    {
                        chosen = Some(length);
                    }
                }
            });
            fov = chosen.map_or(fov, |length| channel.clamp(lens::fov_degrees(length, size)));
        });
        if fov != key.fov_degrees {
            self.project.adjust_selected("Change lens", |each, _| each.fov_degrees = fov);
        }
    }

    /// The channels that a key may leave out, folded away until they are wanted.
    pub(super) fn focus_and_light(&mut self, ui: &mut Ui, at: KeyRef, key: &Key) {
        let (is_open, given) = (self.side.shows_focus_and_light, key.channels().into_iter().flatten().count() - 1);
        let caret = if is_open { icon::CARET_DOWN } else { icon::CARET_RIGHT };
        let text = RichText::new(format!(
            "{caret}  Focus and light{}",
            if given > 0 { format!("  ·  {given} set") } else { String::new() }
        ));
        let fold = ui.add(Button::new(text.size(12.0).color(theme::WEAK)).frame(false).small());
        let fold = widgets::named(fold, WidgetType::Button, "Focus and light")
            .on_hover_text("Focus, aperture, exposure and the sun, key by key.");
        self.side.shows_focus_and_light ^= fold.clicked();
        for (index, before) in key.channels().into_iter().enumerate().filter(|(index, _)| is_open && *index != FOV) {
            let value = widgets::row(ui, CHANNELS[index].label, |ui| self.channel_field(ui, at, index, before));
            if value != before {
                // Not the other end of a hold: the light may change while the camera stands.
                self.project.adjust("Change focus or light", |document, selection| {
                    selection.iter().for_each(|at| document.shots[at.shot].keys[at.key].set_channel(index, value));
                });
            }
        }
    }

    fn channel_field(&mut self, ui: &mut Ui, at: KeyRef, index: usize, given: Option<f64>) -> Option<f64> {
        let (channel, document) = (&CHANNELS[index], self.project.document());
        let (mut value, mut result) = (given.unwrap_or(channel.otherwise(&document.look)), given);
        let (is_focus, mut width) =
            (matches!(channel.kind, ChannelKind::Distance), ui.available_width() - BUTTON_WIDTH);
        if is_focus && document.shots[at.shot].focuses_on_target {
            ui.label(RichText::new("on the target").weak()).on_hover_text("Change that in the Shot tab.");
            return given;
        }
        if value.is_finite() {
            let step = 0.2 * channel.per_degree * if channel.is_reciprocal() { value } else { 1.0 };
            let (name, help, decimals) =
                (channel.label, &format!("The {}.", channel.meaning), (-step.log10()).ceil().max(0.0) as usize);
            width -= if is_focus { BUTTON_WIDTH } else { 0.0 };
            let range = channel.range.clone();
            if is_focus {
                if (widgets::Length { name, help, range, step, ruler: self.stage.ruler() }).show(ui, width, &mut value)
                {
                    result = Some(value);
                }
            } else if (Number { name, help, range, step, decimals, unit: channel.unit }).show(ui, width, &mut value) {
                result = Some(value);
            }
            if is_focus {
                self.controls.icon_button(ui, Command::PlaceFocus);
            }
        } else if is_focus {
            self.controls.wide_button(ui, Command::PlaceFocus, "Click to focus", width);
        } else if ui
            .add_sized([width, 24.0], Button::new("All sharp"))
            .on_hover_text("Give this key an aperture.")
            .clicked()
        {
            result = Some(USUAL_F_STOP);
        }
        let name = format!("Clear {}", channel.label.to_lowercase());
        let clear = given
            .map(|_| widgets::icon_button(ui, icon::X, &name, false).on_hover_text("Take this value off the key."));
        result.filter(|_| !clear.is_some_and(|clear| clear.clicked()))
    }
}
