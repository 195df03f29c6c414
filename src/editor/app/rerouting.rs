//! Fixing many problems at once: the work as a task, and its result as an edit.

use super::Editor;
use crate::editor::commands::Command;
use crate::editor::jobs::tasks::{TaskKind, apart};
use crate::editor::model::words;
use crate::path::keying::KeyRef;
use crate::path::{Document, Problem, ProblemKind, remedy_all};
use crate::plan::{self, Fixed, Planner, Scope, Viewer};
use crate::progress::Progress;

impl Editor {
    pub(super) fn reroute(&mut self, scope: Scope) {
        let Some((obstacles, clearance)) = self.analysis.surroundings(&self.project) else { return };
        let work = move |document: &Document, progress: &Progress| {
            plan::fix(&Planner::new(&obstacles, clearance, document.up, progress), document, &scope).ok()
        };
        self.start_fix(TaskKind::Reroute, work, Self::apply_fix);
    }

    pub(super) fn remedy_all(&mut self, kind: ProblemKind) {
        let work = move |document: &Document, progress: &Progress| {
            let mut mended = document.clone();
            Some((remedy_all(&mut mended, kind, progress), mended))
        };
        self.start_fix(TaskKind::Remedy, work, Self::apply_remedies);
    }

    pub(super) fn mend_picture(&mut self, kind: ProblemKind, times: std::ops::Range<f64>) {
        let Some((obstacles, clearance)) = self.analysis.surroundings(&self.project) else { return };
        let work = move |document: &Document, progress: &Progress| {
            let (viewer, mut mended) =
                (Viewer::new(&Planner::new(&obstacles, clearance, document.up, progress), document), document.clone());
            let is_meant =
                |problem: &Problem| problem.kind == kind && problem.start <= times.end && times.start <= problem.end;
            Some((apart(|| plan::mend_picture(&viewer, &mut mended, is_meant)).ok()?, mended))
        };
        self.start_fix(TaskKind::Remedy, work, Self::apply_remedies);
    }

    fn apply_remedies(&mut self, (left, mended): (usize, Document)) {
        self.project.edit("Fix problems", |document, _| *document = mended);
        if left > 0 {
            self.notices.warn(format!("{} could not be fixed this way.", words::counted(left, "problem")));
        }
    }

    fn start_fix<T: Send + 'static>(
        &mut self,
        kind: TaskKind,
        work: impl FnOnce(&Document, &Progress) -> Option<T> + Send + 'static,
        apply: fn(&mut Self, T),
    ) {
        self.tasks.cancel(|running| *running == kind);
        let document = self.project.document().clone();
        self.start_task(
            kind,
            |progress| (work(&document, progress), document),
            move |editor, result| match result {
                (Some(fixed), before) if before == *editor.project.document() && editor.is_enabled(Command::AddKey) => {
                    apply(editor, fixed)
                }
                _ => editor
                    .notices
                    .warn("The path was edited while it was being fixed, so it was left alone. Try again."),
            },
        );
    }

    fn apply_fix(&mut self, Fixed { document, added, moves, cautions, failures }: Fixed) {
        self.project.edit("Fix collisions", |edited, selection| {
            *edited = document;
            *selection = added.iter().map(|&(shot, key)| KeyRef { shot, key }).collect();
        });
        let notices = &mut self.notices;
        if !added.is_empty() {
            notices.tell(format!("Rerouted with {}.", words::counted(added.len(), "new key")));
        }
        match &moves[..] {
            [first, rest @ ..] if !rest.is_empty() => {
                notices.warn(format!("{first} {} moved too.", words::counted(rest.len(), "other key")))
            }
            _ => notices.warn_all(&moves),
        }
        notices.warn_all(&cautions);
        notices.warn_all(&failures.iter().map(|failure| failure.message.clone()).collect::<Vec<_>>());
        self.analysis.unmended = Some((self.analysis.stamp(&self.project), failures));
    }
}
