//! Opening and closing dialogs, and what closing a tool puts back.

use std::path::{Path, PathBuf};

use super::Editor;
use crate::editor::commands::Action;
use crate::editor::model::file_request::FileRequest;
use crate::editor::ui::dialogs::{Chooser, Dialog, Flow, Kind, Message, Record, show_framed};
use crate::editor::ui::view::Mode;

impl Editor {
    pub fn open_dialog(&mut self, dialog: impl Dialog) {
        if dialog.kind() == Kind::Tool {
            self.project.commit();
            self.close_tool();
            self.view.pick = None;
            if let Mode::Through(_) = self.view.mode {
                self.navigator().set_mode(Mode::Free);
            }
        }
        self.playback.pause();
        self.dialogs.stack.push(Box::new(dialog));
        self.context.request_repaint();
    }

    /// For a failure that the user must not miss.
    pub(super) fn report_error(&mut self, title: impl Into<String>, cause: impl ToString) {
        self.open_dialog(Message::new(title, cause.to_string()));
    }

    pub(super) fn choose_file(&mut self, request: FileRequest, chosen: impl FnOnce(PathBuf) -> Action + 'static) {
        let last = self.dialogs.last_opened.as_ref().filter(|_| !request.is_save());
        let near = last.into_iter().chain(self.saved.namesake(&self.project).or(self.preferences.recent.first()));
        let folder = near.filter_map(|file| file.parent()).find(|folder| folder.is_dir());
        let folder = folder.map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned);
        self.open_dialog(Chooser::new(request, folder, self.preferences.recent.clone(), Box::new(chosen)));
    }

    /// Shows the newest dialog; those under it wait.
    pub(super) fn show_dialog(&mut self) {
        let (window, tool_room) = (self.context.clone(), self.side.tool_room);
        let (dialogs, mut context) = self.dialogs_with_context();
        let Some(dialog) = dialogs.stack.last_mut() else { return };
        let then = match show_framed(&mut **dialog, &mut context, &window, tool_room) {
            Flow::Stay => return,
            Flow::Close => None,
            Flow::Then(action) => Some(action),
            Flow::Opened(file, action) => {
                dialogs.last_opened = Some(file);
                Some(action)
            }
        };
        if dialogs.stack.pop().is_some_and(|dialog| dialog.kind() == Kind::Tool) {
            self.drop_preview();
        }
        self.context.request_repaint();
        self.controls.actions.extend(then);
    }

    pub fn close_tool(&mut self) {
        if self.dialogs.has(Kind::Tool) {
            self.dialogs.stack.retain(|dialog| dialog.kind() != Kind::Tool);
            self.drop_preview();
        }
    }

    fn drop_preview(&mut self) {
        self.project.cancel();
        self.navigator().return_from_tool();
    }

    pub(super) fn toggle_recording(&mut self) {
        match self.dialogs.recording() {
            Some(recording) => recording.stop(),
            None => {
                let recording = Record::new(self.navigator());
                self.open_dialog(recording);
            }
        }
    }
}
