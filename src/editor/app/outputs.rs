//! Making films and camera files in the background, and opening them.

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::Editor;
use crate::blender;
use crate::editor::jobs::tasks::{TaskKind, apart};
use crate::editor::model::render_settings::RenderSettings;
use crate::editor::model::words::{self, file_name};
use crate::exchange::{self, ExportOptions};
use crate::film::Film;
use crate::plan;

impl Editor {
    pub(super) fn render(&mut self, output: PathBuf, settings: RenderSettings) {
        let (document, Some(scene)) = (self.project.document().clone(), self.stage.scene().cloned()) else { return };
        self.dialogs.last_render = Some(settings);
        let (name, film) = (file_name(&output), settings.film(&self.project, output.clone()));
        let film = Film { is_scene_outdated: !self.shown_files.are_current(), ..film };
        self.notices.tell("Rendering in the background. The status line shows how far it is.");
        self.notices.warn_all(&film.warnings(&document, &scene));
        let work = move |progress: &_| apart(|| crate::film::render_film(&document, scene, &film, progress));
        self.start_task(TaskKind::Render(name.clone()), work, move |editor, rendered| match rendered {
            Ok(rendered) => {
                let remark = rendered.remark().map_or(String::new(), |remark| format!(". {remark}"));
                editor.notices.announce(
                    format!("Rendered {} to {name}{remark}", words::counted(rendered.frames, "frame")),
                    output,
                )
            }
            Err(error) if error.is_cancelled() => editor.notices.tell(format!("Cancelled {name}")),
            Err(error) => editor.report_error("The film could not be made", error),
        });
    }

    pub(super) fn export(&mut self, output: PathBuf, options: ExportOptions) {
        let (document, name) = (self.project.document().clone(), file_name(&output));
        let surroundings = self.analysis.surroundings(&self.project).filter(|_| options.format.names_cameras());
        let write = move |progress: &_| {
            let seen_depths =
                surroundings.and_then(|(obstacles, _)| plan::seen_depths(&document, &obstacles, progress).ok());
            exchange::export(&document, &output, &ExportOptions { seen_depths, ..options })
                .map(|frames| (frames, output))
        };
        self.start_task(TaskKind::Export(name.clone()), write, move |editor, written| match written {
            Ok((frames, output)) => {
                editor.notices.announce(format!("Exported {} to {name}", words::counted(frames, "frame")), output)
            }
            Err(error) => editor.report_error("The camera could not be exported", error),
        });
    }

    pub(super) fn export_to_blender(&mut self, output: PathBuf) {
        let (document, Some(scene)) = (self.project.document().clone(), self.stage.scene().cloned()) else { return };
        let (name, notes) = (file_name(&output), blender::notes(&document, &scene));
        let write =
            move |progress: &_| apart(|| blender::write_project(&document, &scene, &output, progress)).map(|_| output);
        self.start_task(TaskKind::Export(name.clone()), write, move |editor, written| match written {
            Ok(output) => {
                editor.notices.warn_all(&notes);
                editor.notices.announce(format!("Exported the project to {name}"), output);
            }
            Err(error) => editor.report_error("The Blender project could not be made", error),
        });
    }

    pub(super) fn collect(&mut self, folder: PathBuf) {
        let (document, stem) = (self.project.document().clone(), self.saved.suggested_stem(&self.project));
        let copy =
            move |progress: &_| crate::collect::collect(&document, &stem, &folder, progress).map(|it| (it, folder));
        self.start_task(TaskKind::Collect, copy, |editor, copied| match copied {
            Ok((collected, folder)) => {
                editor.notices.warn_all(&collected.warnings);
                let files = words::counted(collected.files, "file");
                editor.notices.announce(format!("Collected {files} in {}", file_name(&folder)), folder);
            }
            Err(error) => editor.report_error("The files could not be collected", error),
        });
    }

    /// Opens a file or a folder in the desktop's own program.
    pub(super) fn launch(&mut self, path: PathBuf) {
        let (name, (sender, outcome)) = (file_name(&path), mpsc::channel());
        // Some launchers run for as long as the program that they start, so only a quick failure is waited for.
        thread::spawn(move || sender.send(open::that(path).is_err()));
        let wait = move |_: &_| outcome.recv_timeout(Duration::from_secs(3)) == Ok(true);
        self.start_task(TaskKind::Launch(name.clone()), wait, move |editor, has_failed| {
            if has_failed {
                editor.notices.warn(format!("This desktop has no program that opens {name}."));
            }
        });
    }
}
