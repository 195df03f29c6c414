//! Taking a logo, music and captions into the film. Only a file that can be read goes into the document.

use std::path::PathBuf;

use super::Editor;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::words;
use crate::editor::ui::side::Tab;
use crate::film::{self, FilmError};
use crate::path::{Audio, Finish, Logo};
use crate::progress::Progress;

impl Editor {
    pub(super) fn use_logo(&mut self, file: PathBuf) {
        let read = file.clone();
        self.finish_with(
            TaskKind::ReadLogo,
            "Change logo",
            move |_| film::load_logo(&read).map(drop),
            |finish| {
                finish.logo = Some(Logo { file: file.clone(), ..finish.logo.take().unwrap_or(Logo::new(file)) });
            },
        );
    }

    pub(super) fn use_music(&mut self, file: PathBuf) {
        let read = file.clone();
        let check = move |progress: &_| film::sound::peaks(&read, progress).map(drop);
        self.finish_with(TaskKind::ReadMusic, "Change music", check, |finish| finish.audio = Some(Audio::new(file)));
    }

    fn finish_with(
        &mut self,
        kind: TaskKind,
        label: &'static str,
        check: impl FnOnce(&Progress) -> Result<(), FilmError> + Send + 'static,
        change: impl FnOnce(&mut Finish) + Send + 'static,
    ) {
        self.start_task(kind, check, move |editor, checked| match checked {
            Ok(()) => {
                editor.close_tool();
                editor.project.edit(label, |document, _| change(&mut document.finish));
                (editor.side.tab, editor.project.cursor.title) = (Tab::Film, None);
            }
            Err(error) => editor.report_error("That file cannot be used", error),
        });
    }

    pub(super) fn add_captions(&mut self) {
        let (Some(scene), before) = (self.stage.scene(), self.project.document().finish.titles.len()) else { return };
        self.project.edit("Add captions", |document, _| crate::plan::add_captions(document, scene));
        match self.project.document().finish.titles.len() - before {
            0 => self.notices.tell("There is nothing more to caption. Name the shots first, or press N for a title."),
            count => self
                .notices
                .tell(format!("Added {}. Click one on the timeline to change it.", words::counted(count, "caption"))),
        }
    }
}
