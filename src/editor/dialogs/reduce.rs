//! Reducing a shot, or a flight just recorded, to few keys, with a live preview.

use std::ops::Range;

use egui::Ui;

use super::fitting::{self, Fitting};
use super::{Flow, Form, Kind, apply_when_ready};
use crate::editor::Editor;
use crate::exchange::Follow;
use crate::path::{Document, Shot};

pub struct Reduce {
    fitting: Fitting,
    /// The shots that the result takes the place of.
    replaces: Range<usize>,
    is_recording: bool,
    has_begun: bool,
}

impl Reduce {
    pub fn of_current_shot(editor: &Editor) -> Self {
        let index = editor.project.current_shot().unwrap_or(0);
        let shot = editor.project.document().shots[index].clone();
        Self::new(editor, shot, index..index + 1, false)
    }

    pub fn of_recording(editor: &Editor, shot: Shot) -> Self {
        Self::new(editor, shot, editor.place_for_new_shots(), true)
    }

    fn new(editor: &Editor, shot: Shot, replaces: Range<usize>, is_recording: bool) -> Self {
        let Document { up, fps, .. } = *editor.project.document();
        let poses = Document { up, fps, ..Document::new(vec![shot]) };
        let tolerance = fitting::usual_tolerance(&poses, editor.stage.size(), if is_recording { 3.0 } else { 1.0 });
        Self { fitting: Fitting::new(poses, Follow::Curve, tolerance), replaces, is_recording, has_begun: false }
    }
}

impl Form for Reduce {
    const KIND: Kind = Kind::Tool;

    fn title(&self) -> &str {
        if self.is_recording { "Keep this flight?" } else { "Reduce keys" }
    }

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow {
        self.fitting.rows(ui);
        let Ok(is_new) = self.fitting.update(editor) else { return Flow::Close };
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if is_new || is_first {
            let shots = self.fitting.fitted().unwrap_or(self.fitting.poses()).shots.clone();
            editor.project.preview(if self.is_recording { "Record" } else { "Reduce keys" }, |document, selection| {
                document.shots.splice(self.replaces.clone(), shots);
                selection.clear();
            });
        }
        if is_first {
            fitting::show_original(editor, Some(self.fitting.poses()));
        }
        if is_first && self.is_recording {
            editor.project.go_to_shot(self.replaces.start);
            fitting::frame(editor, self.fitting.poses());
        }
        self.fitting.report(ui);
        apply_when_ready(editor, ui, if self.is_recording { "Add shot" } else { "Reduce" }, self.fitting.is_current())
    }
}
