//! Smoothing keys, with a live preview.

use egui::Ui;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::tool::apply_or_cancel;
use crate::editor::model::project::Project;
use crate::editor::model::words;
use crate::editor::ui::widgets::{self, Number};
use crate::path::keying::{KeyRef, Selection, selected_in};
use crate::path::{self, Smoothing};

#[derive(Clone, Copy, PartialEq)]
struct Settings {
    method: Smoothing,
    passes: f64,
}

pub struct Smooth {
    keys: Selection,
    settings: Settings,
    previewed: Option<Settings>,
}

impl Smooth {
    pub fn new(project: &Project) -> Self {
        let mut keys = project.cursor.selection.clone();
        if let Some((shot, whole)) = project.current().filter(|_| keys.len() < 2) {
            keys = (0..whole.keys.len()).map(|key| KeyRef { shot, key }).collect();
        }
        Self { keys, settings: Settings { method: Smoothing::Cubic, passes: 1.0 }, previewed: None }
    }
}

impl Dialog for Smooth {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        "Smooth keys"
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        widgets::note(
            ui,
            format!("Evens out {}. A shot's end keys stay where they are.", words::counted(self.keys.len(), "key")),
        );
        let Settings { method, passes } = &mut self.settings;
        let reach = if let Smoothing::Box(reach) | Smoothing::Tent(reach) | Smoothing::Gaussian(reach) = *method {
            reach
        } else {
            2
        };
        let methods = [
            (Smoothing::Cubic, "Cubic", "Removes wobble and keeps the curve's shape."),
            (Smoothing::Linear, "Linear", "Pulls each key toward its neighbours, and flattens when repeated."),
            (Smoothing::Box(reach), "Box kernel", "An even mean of the keys in reach."),
            (Smoothing::Tent(reach), "Tent kernel", "A mean in which nearer keys count more."),
            (Smoothing::Gaussian(reach), "Gaussian kernel", "The gentlest mean of the keys in reach."),
        ];
        widgets::choice_row(ui, "Method", method, &methods);
        if let Smoothing::Box(reach) | Smoothing::Tent(reach) | Smoothing::Gaussian(reach) = method {
            let (mut keys, help) = (*reach as f64, "How many keys on each side take part.");
            Number { name: "Reach", help, range: 1.0..=50.0, step: 0.05, decimals: 0, unit: " keys" }
                .row(ui, &mut keys);
            *reach = keys.round() as usize;
        }
        Number {
            name: "Passes",
            help: "How often to smooth. More passes smooth more strongly.",
            range: 1.0..=50.0,
            step: 0.05,
            decimals: 0,
            unit: "",
        }
        .row(ui, passes);
        if self.previewed.replace(self.settings) != Some(self.settings) {
            context.project.preview("Smooth keys", |document, _| {
                for (index, shot) in document.shots.iter_mut().enumerate() {
                    path::smooth(
                        shot,
                        &selected_in(&self.keys, index),
                        self.settings.method,
                        self.settings.passes.round() as usize,
                    );
                }
            });
        }
        apply_or_cancel(context, ui, "Smooth")
    }
}
