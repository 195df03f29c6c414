//! The list of mouse and keyboard controls.

use egui::{Align2, Sense, Ui, vec2};

use super::buttons::buttons;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use crate::editor::commands::Command;
use crate::editor::ui::{theme, widgets};

const IN_THE_VIEW: [(&str, &str); 11] = [
    ("Orbit", "Drag"),
    ("Pan", "Shift+drag, middle"),
    ("Zoom", "Alt+drag, right"),
    ("Zoom to the pointer", if cfg!(target_os = "macos") { "Wheel, pinch" } else { "Wheel" }),
    ("Set the pivot", "Double-click"),
    ("Move", "W A S D, E Q"),
    ("Key on a surface", "Ctrl+click"),
    ("Key on the path", "Double-click"),
    ("Move a key", "Drag it"),
    ("Add to the selection", "Shift+click"),
    ("Select with a box", "Ctrl+drag"),
];

const ON_THE_TIMELINE: [(&str, &str); 7] = [
    ("Scrub", "Drag the ruler"),
    ("Retime a key", "Drag it"),
    ("Push later keys too", "Shift+drag"),
    ("Reorder shots", "Drag a block"),
    ("Stretch a shot", "Drag its end"),
    ("Remove a cut", "Double-click it"),
    ("Zoom, pan", "Wheel, Shift+wheel"),
];

pub struct Shortcuts;

impl Dialog for Shortcuts {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn width(&self) -> f32 {
        840.0
    }

    fn title(&self) -> &str {
        "Shortcuts"
    }

    fn ui(&mut self, _: &mut DialogContext, ui: &mut Ui) -> Flow {
        egui::ScrollArea::vertical()
            .auto_shrink([false, true])
            .max_height(ui.ctx().content_rect().height() - 170.0)
            .min_scrolled_height(520.0_f32.min(ui.ctx().content_rect().height() - 170.0))
            .show(ui, |ui| {
                // Room for the scroll bar.
                ui.set_max_width(ui.available_width() - 14.0);
                ui.spacing_mut().item_spacing = vec2(32.0, 1.0);
                ui.columns_const(|[mouse, editing, watching]| {
                    for (title, gestures) in [("In the view", &IN_THE_VIEW[..]), ("On the timeline", &ON_THE_TIMELINE)]
                    {
                        widgets::heading(mouse, title);
                        gestures.iter().for_each(|(effect, gesture)| line(mouse, effect, gesture));
                    }
                    for (title, commands) in Command::GROUPS {
                        let column = match *title {
                            "File" => &mut *mouse,
                            "The film" | "Objects" | "View" => &mut *watching,
                            _ => &mut *editing,
                        };
                        widgets::heading(column, title);
                        for command in commands.iter().filter(|command| !command.spec().keys.is_empty()) {
                            line(column, command.spec().label.trim_end_matches('…'), &command.keys_text(column.ctx()));
                        }
                    }
                });
            });
        let toggled = ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::F1));
        if buttons(ui, &["Close"]).is_some() || toggled { Flow::Close } else { Flow::Stay }
    }
}

fn line(ui: &mut Ui, effect: &str, keys: &str) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 19.0), Sense::hover());
    widgets::named(response, egui::WidgetType::Label, &format!("{effect}: {keys}"));
    let keys = if cfg!(target_os = "macos") { keys.replace("Ctrl", "Cmd") } else { keys.into() };
    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, effect, theme::font(12.5), theme::TEXT);
    ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, keys, theme::font(12.0), theme::ACCENT);
}
