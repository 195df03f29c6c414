//! Recording a flight: the view's poses are taken down while the user flies.

use egui::{RichText, Ui};

use super::buttons::buttons;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use crate::editor::commands::{Action, Command};
use crate::editor::model::take::Take;
use crate::editor::model::words;
use crate::editor::ui::view::Navigator;
use crate::editor::ui::{theme, widgets};

/// How often a view that stands still is taken down.
const TICK_SECS: f32 = 0.05;

pub struct Record {
    take: Take,
    is_stopped: bool,
    was_flying: bool,
}

impl Record {
    /// Puts the view into flight.
    pub fn new(mut navigator: Navigator) -> Self {
        let was_flying = navigator.view.flying;
        navigator.free_view_in_place();
        if !was_flying {
            navigator.toggle_fly();
        }
        // A glide would count as the first move.
        let camera = &mut navigator.view.camera;
        camera.set(camera.destination());
        Self { take: Take::new(navigator.now, camera.now().pose()), is_stopped: false, was_flying }
    }

    pub fn stop(&mut self) {
        self.is_stopped = true;
    }
}

impl Dialog for Record {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        "Record a flight"
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        self.take.add(context.now, context.view.camera.now().pose());
        ui.horizontal(|ui| {
            let (lamp, _) = ui.allocate_exact_size(egui::vec2(14.0, 24.0), egui::Sense::hover());
            if let Some(secs) = self.take.secs() {
                ui.painter().circle_filled(lamp.center(), 6.0, theme::DANGER);
                ui.label(RichText::new(words::clock(secs)).font(theme::bold(15.0)));
                ui.ctx().request_repaint_after_secs(TICK_SECS);
            } else {
                ui.painter().circle_stroke(lamp.center(), 5.5, (1.5, theme::DANGER));
                ui.label("Starts with your first move");
            }
        });
        let stop = Command::Record.keys_text(ui.ctx());
        widgets::note(ui, format!("Fly with W A S D, and drag to look.\n{stop} stops."));
        let choice = buttons(ui, &["Stop", "Cancel"]).or(self.is_stopped.then_some(0));
        if choice.is_some() {
            context.view.flying = self.was_flying;
        }
        match choice {
            None => Flow::Stay,
            Some(0) => Flow::Then(Action::OfferRecording(self.take.steadied(context.project.document().up))),
            Some(_) => Flow::Close,
        }
    }
}
