//! Offering back the work of an editor that ended without saving.

use std::path::PathBuf;

use super::Editor;
use crate::editor::commands::Action;
use crate::editor::jobs::journal::Orphan;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::stage::Stage;
use crate::editor::model::words::{self, file_name};
use crate::editor::ui::dialogs::Message;

impl Editor {
    pub(super) fn offer_recovery(&mut self) {
        let Some(orphan) = Orphan::newest(&self.folders.recovery).map(Box::new) else { return };
        let name = orphan.entry.file.as_deref().map_or("an untitled path".into(), file_name);
        let keys = words::counted(orphan.entry.document.key_count(), "key");
        let text = format!("flypath did not close properly while {name} ({keys}) had unsaved changes.");
        let question = Message::new("Recover unsaved work?", text);
        self.open_dialog(question.choices(&["Recover", "Discard", "Ask me next time"], |choice| match choice {
            0 => Action::Recover(orphan),
            _ => Action::Discard(orphan),
        }));
    }

    pub(super) fn recover(&mut self, orphan: Orphan) {
        // A scene from the command line must not replace the recovered work.
        self.tasks.cancel(|kind| matches!(kind, TaskKind::LoadScene(_)));
        let modified = |file: &PathBuf| file.metadata().and_then(|data| data.modified()).ok();
        let changed_since = orphan.entry.file.as_ref().and_then(modified).is_some_and(|time| time > orphan.written);
        let entry = self.journal.adopt(orphan);
        self.stage = Stage::default();
        self.set_document(entry.document, entry.file);
        self.saved.state = None;
        self.saved.fingerprint.take_if(|_| changed_since);
    }
}
