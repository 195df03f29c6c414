//! New, Open, Save and Quit, none of which loses work without asking.

use std::path::{Path, PathBuf};

use super::Editor;
use crate::editor::commands::{Action, Departure};
use crate::editor::jobs::arrival::Arrival;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::file_request::FileRequest;
use crate::editor::model::saved::Saved;
use crate::editor::model::stage::State;
use crate::editor::model::staging_edits::first_stance;
use crate::editor::model::words::file_name;
use crate::editor::ui::dialogs::{Import, Message};
use crate::editor::ui::timeline::Timeline;
use crate::exchange;
use crate::light::Environment;
use crate::path::Document;
use crate::scene::Scene;
use crate::staging::{Model, Sources};

impl Editor {
    pub fn is_unsaved(&self) -> bool {
        self.saved.is_behind(&self.project)
    }

    pub fn title(&self) -> String {
        format!("{}{} - flypath", self.saved.name(), if self.is_unsaved() { "*" } else { "" })
    }

    pub(super) fn set_document(&mut self, document: Document, file: Option<PathBuf>) {
        self.close_tool();
        self.remember_view();
        self.project.replace(document);
        self.saved = Saved::new(&self.project, file);
        self.journal.restart();
        self.playback.pause();
        (self.timeline, self.dialogs.last_render) = (Timeline::default(), None);
        self.view.reset();
        self.stage.retry();
    }

    pub fn open(&mut self, file: PathBuf) {
        let file = std::path::absolute(&file).unwrap_or(file);
        if Scene::is_scene_file(&file) {
            self.open_scene(Sources::of_file(&file));
        } else if Environment::EXTENSIONS.contains(&&*crate::files::ending(&file)) {
            self.use_environment(file);
        } else if crate::film::sound::EXTENSIONS.contains(&&*crate::files::ending(&file)) {
            self.use_music(file);
        } else if exchange::is_camera_file(&file) {
            self.import(file);
        } else {
            self.leave(Departure::Path(file));
        }
    }

    /// Several scene files open as one scene. Of any others, the first opens.
    pub(super) fn open_all(&mut self, files: Vec<PathBuf>) {
        match files.split_first() {
            Some((first, rest)) if !rest.is_empty() && files.iter().all(|file| Scene::is_scene_file(file)) => {
                self.open_scene(Sources { scene: Some(first.clone()), models: rest.to_vec() })
            }
            Some((first, _)) => self.open(first.clone()),
            None => {}
        }
    }

    fn open_scene(&mut self, sources: Sources) {
        self.load_scene(sources, |editor, loaded| match loaded {
            Ok(arrival) => editor.leave(Departure::Scene(Box::new(arrival))),
            Err((cause, _)) if cause.is_empty() && exchange::is_camera_file(&cause.path) => editor.import(cause.path),
            Err((cause, _)) => editor.report_unopened(&cause.path, &cause),
        });
    }

    /// Only a picture that can be read goes into the document.
    pub(super) fn use_environment(&mut self, file: PathBuf) {
        let (kind, read) = (TaskKind::ReadEnvironment, file.clone());
        self.start_task(
            kind,
            move |_| Environment::load(&read).map(drop),
            move |editor, loaded| match loaded {
                Ok(()) => {
                    editor.close_tool();
                    // The picture brings its own sun, or is meant to have none.
                    editor.project.edit("Change sky", |document, _| {
                        (document.look.environment, document.look.sun_strength) = (Some(file.clone()), 0.0);
                    });
                }
                Err(error) => editor.report_unopened(&file, error),
            },
        );
    }

    pub fn import(&mut self, file: PathBuf) {
        self.close_tool();
        self.open_dialog(Import::new(file, &self.project));
    }

    pub(super) fn report_unopened(&mut self, file: &Path, cause: impl ToString) {
        self.report_error(format!("{} could not be opened", file_name(file)), cause);
    }

    /// Departs at once if nothing is unsaved, and otherwise when the user has saved or let the changes go.
    pub(super) fn leave(&mut self, departure: Departure) {
        self.close_tool();
        self.project.commit();
        if !self.is_unsaved() {
            return self.depart(departure);
        }
        let question =
            Message::new(format!("Save the changes to {}?", self.saved.name()), "If you don't, they are lost.");
        self.open_dialog(question.choices(&["Save", "Don't save", "Cancel"], |choice| match choice {
            0 => Action::Save(Some(departure)),
            _ => Action::Depart(departure),
        }));
    }

    pub(super) fn depart(&mut self, departure: Departure) {
        match departure {
            Departure::NewPath => {
                let Document { scene, up, look, clip, staging, .. } = self.project.document().settings();
                self.set_document(Document { scene, up, look, clip, staging, ..Document::default() }, None);
            }
            Departure::Demo => match Document::from_json(crate::scene::DEMO_PATH) {
                Ok(loaded) => {
                    self.set_document(loaded.document, None);
                    self.saved.is_demo = true;
                    self.navigator().go_home();
                }
                Err(error) => self.report_error("The demo could not be opened", error),
            },
            Departure::Path(file) => match Document::load(&file) {
                Ok(loaded) => {
                    self.preferences.remember(&file);
                    self.set_document(loaded.document, Some(file));
                    self.notices.warn_all(&loaded.warnings);
                    self.restore_view();
                }
                Err(error) => self.report_unopened(&file, error),
            },
            Departure::Scene(arrival) => {
                let Arrival { sources: Sources { scene: file, models }, scene, .. } = &*arrival;
                let mut document = Document {
                    scene: file.clone(),
                    up: scene.up,
                    clip: scene.usual_clip.clone(),
                    look: crate::light::usual_look(scene, scene.up),
                    ..Document::default()
                };
                for (file, model) in models.iter().zip(&scene.models) {
                    let stance =
                        model.fault.is_none().then(|| first_stance(model, scene, scene.up, scene.focus.centre()));
                    document.staging.models.push(Model { file: file.clone(), stance: stance.flatten() });
                }
                if let Some(normal) = scene.usual_normal() {
                    document.level_to(normal);
                    self.notices.tell("The capture was tilted, and now stands level. The Scene tab changes that.");
                }
                self.set_document(document, None);
                if let Some(file) = file {
                    self.preferences.remember(file);
                    self.offer_cameras(file);
                }
                self.stage.state = State::Loading;
                self.show_scene(*arrival);
            }
            Departure::Quit => self.wants_to_quit = true,
        }
    }

    pub(super) fn save(&mut self, then: Option<Departure>) {
        let Some(file) = self.saved.file.clone() else { return self.save_as(then) };
        if !self.saved.was_changed_elsewhere() {
            return self.write(file, then);
        }
        let question = Message::new(
            format!("{} was changed by another program", file_name(&file)),
            "Overwriting it loses those changes. Saving under another name keeps both.",
        );
        self.open_dialog(question.choices(&["Save as…", "Overwrite", "Cancel"], |choice| match choice {
            0 => Action::SaveAs(then),
            _ => Action::Write(file, then),
        }));
    }

    pub(super) fn save_as(&mut self, then: Option<Departure>) {
        let request = FileRequest::save("Save the path", &self.saved.suggested_stem(&self.project), ".flypath");
        self.choose_file(request, |file| Action::Write(file, then));
    }

    pub(super) fn write(&mut self, file: PathBuf, then: Option<Departure>) {
        self.project.commit();
        if let Err(error) = self.project.document().save(&file) {
            let advice = "Your work is still open here, and the old file is as it was. Try Save as, in another folder.";
            return self
                .report_error(format!("{} could not be saved", file_name(&file)), format!("{error}\n\n{advice}"));
        }
        self.preferences.remember(&file);
        self.notices.tell(format!("Saved {}", file_name(&file)));
        self.saved = Saved::new(&self.project, Some(file));
        self.remember_view();
        then.into_iter().for_each(|departure| self.depart(departure));
    }

    pub fn quit(&mut self) {
        self.close_tool();
        self.dialogs.stack.clear();
        self.project.cancel();
        let long_work = self
            .tasks
            .shown()
            .find(|task| task.elapsed_secs() > 10.0 && task.kind != TaskKind::TraceLight)
            .map(|task| task.kind.title());
        let Some(title) = long_work else { return self.leave(Departure::Quit) };
        let question = Message::new("Quit before the work is done?", format!("{title} will be cancelled."));
        self.open_dialog(question.choices(&["Quit", "Cancel"], |_| Action::Leave(Departure::Quit)));
    }
}
