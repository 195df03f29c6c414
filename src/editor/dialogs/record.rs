//! Recording a flight: the view's poses are taken down while the user flies.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use egui::{RichText, Ui};

use super::{Flow, Form, Kind, Reduce, buttons};
use crate::editor::command::Command;
use crate::editor::take::Take;
use crate::editor::{Editor, theme, widgets};

/// How often a view that stands still is taken down.
const TICK_SECS: f32 = 0.05;

/// Lets the Record command stop the recording, for as long as there is one.
#[derive(Default)]
pub struct StopSwitch(Weak<Cell<bool>>);

impl StopSwitch {
    pub fn is_recording(&self) -> bool {
        self.0.strong_count() > 0
    }
}

struct Record {
    take: Take,
    is_stopped: Rc<Cell<bool>>,
    was_flying: bool,
}

impl Editor {
    pub fn toggle_recording(&mut self) {
        if let Some(is_stopped) = self.stop_switch.0.upgrade() {
            is_stopped.set(true);
            return self.context.request_repaint();
        }
        let (is_stopped, was_flying) = (Rc::default(), self.view.flying);
        self.free_view_in_place();
        if !was_flying {
            self.toggle_fly();
        }
        // A glide would count as the first move.
        self.view.camera.set(self.view.camera.destination());
        self.stop_switch = StopSwitch(Rc::downgrade(&is_stopped));
        self.open_dialog(Record { take: Take::new(self.now, self.view.camera.now().pose()), is_stopped, was_flying });
    }
}

impl Form for Record {
    const KIND: Kind = Kind::Tool;

    fn title(&self) -> &str {
        "Record a flight"
    }

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow {
        self.take.add(editor.now, editor.view.camera.now().pose());
        ui.horizontal(|ui| {
            let (lamp, _) = ui.allocate_exact_size(egui::vec2(14.0, 24.0), egui::Sense::hover());
            if let Some(secs) = self.take.secs() {
                ui.painter().circle_filled(lamp.center(), 6.0, theme::DANGER);
                ui.label(RichText::new(widgets::clock(secs)).font(theme::bold(15.0)));
                ui.ctx().request_repaint_after_secs(TICK_SECS);
            } else {
                ui.painter().circle_stroke(lamp.center(), 5.5, (1.5, theme::DANGER));
                ui.label("Starts with your first move");
            }
        });
        let stop = Command::Record.keys_text(ui.ctx());
        widgets::note(ui, format!("Fly with W A S D, and drag to look.\n{stop} stops."));
        let choice = buttons(ui, &["Stop", "Cancel"]).or(self.is_stopped.get().then_some(0));
        if choice.is_some() {
            editor.view.flying = self.was_flying;
        }
        match choice {
            None => Flow::Stay,
            Some(0) => {
                let shot = self.take.steadied(editor.project.document().up);
                Flow::Then(Box::new(|editor| match shot {
                    Some(shot) => editor.open_dialog(Reduce::of_recording(editor, shot)),
                    None => editor.tell("Nothing was recorded, because the view did not move."),
                }))
            }
            Some(_) => Flow::Close,
        }
    }
}
