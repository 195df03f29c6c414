//! Reducing a shot, or a flight just recorded, to few keys, with a live preview.

use std::ops::Range;

use egui::Ui;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::fitting::{self, Fitting};
use super::tool::apply_when_ready;
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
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
    pub fn of_current_shot(project: &Project, stage: &Stage) -> Self {
        let index = project.current_shot().unwrap_or(0);
        Self::new(project.document(), stage, project.document().shots[index].clone(), index..index + 1, false)
    }

    pub fn of_recording(project: &Project, stage: &Stage, shot: Shot) -> Self {
        Self::new(project.document(), stage, shot, project.place_for_new_shots(), true)
    }

    fn new(
        &Document { up, fps, .. }: &Document,
        stage: &Stage,
        shot: Shot,
        replaces: Range<usize>,
        is_recording: bool,
    ) -> Self {
        let poses = Document { up, fps, ..Document::new(vec![shot]) };
        let tolerance = fitting::usual_tolerance(&poses, stage.size(), if is_recording { 3.0 } else { 1.0 });
        Self { fitting: Fitting::new(poses, Follow::Curve, tolerance), replaces, is_recording, has_begun: false }
    }
}

impl Dialog for Reduce {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        if self.is_recording { "Keep this flight?" } else { "Reduce keys" }
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        self.fitting.rows(ui, context.stage.ruler());
        let Ok(is_new) = self.fitting.update(context.tasks) else { return Flow::Close };
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if is_new || is_first {
            let shots = self.fitting.fitted().unwrap_or(self.fitting.poses()).shots.clone();
            context.project.preview(if self.is_recording { "Record" } else { "Reduce keys" }, |document, selection| {
                document.shots.splice(self.replaces.clone(), shots);
                selection.clear();
            });
        }
        if is_first {
            fitting::show_original(context, Some(self.fitting.poses()));
        }
        if is_first && self.is_recording {
            context.project.go_to_shot(self.replaces.start);
            fitting::frame(context, self.fitting.poses());
        }
        self.fitting.report(ui, context.stage.ruler());
        apply_when_ready(context, ui, if self.is_recording { "Add shot" } else { "Reduce" }, self.fitting.is_current())
    }
}
