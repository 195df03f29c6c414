//! The Fix command: `plan::fix` as a task, and its result as an edit.

use super::Editor;
use crate::editor::commands::Command;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::words;
use crate::path::keying::KeyRef;
use crate::plan::{self, Fixed, Planner, Scope};

impl Editor {
    pub(super) fn reroute(&mut self, scope: Scope) {
        let Some((obstacles, clearance)) = self.analysis.surroundings(&self.project) else { return };
        self.tasks.cancel(|kind| *kind == TaskKind::Reroute);
        let document = self.project.document().clone();
        let work = move |progress: &_| {
            let fixed = plan::fix(&Planner::new(&obstacles, clearance, document.up, progress), &document, &scope);
            Some((fixed.ok()?, document))
        };
        self.start_task(TaskKind::Reroute, work, |editor, result| match result {
            Some((fixed, before)) if before == *editor.project.document() && editor.is_enabled(Command::AddKey) => {
                editor.apply_fix(fixed)
            }
            _ => {
                editor.notices.warn("The path was edited while it was being rerouted, so it was left alone. Try again.")
            }
        });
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
