//! Loading the scene that the document names.

use std::path::Path;
use std::sync::Arc;

use super::Editor;
use crate::editor::jobs::arrival::Arrival;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::jobs::watch::{Stamps, Watch};
use crate::editor::model::preferences::LastView;
use crate::editor::model::stage::State;
use crate::editor::model::staging_edits::first_stance;
use crate::editor::model::words::file_name;
use crate::editor::ui::side::Tab;
use crate::exchange::{self, Follow, ImportOptions};
use crate::progress::Progress;
use crate::scene::{Scene, SceneError, Spatial};
use crate::staging::{Model, Sources};

impl Editor {
    /// Loads the document's scene if another is showing, as after Open or Undo, or if its files have changed.
    pub(super) fn follow_scene(&mut self) {
        let wanted = self.project.document().sources();
        self.stage.in_feet = self.preferences.in_feet;
        if self.stage.sources.as_ref() != Some(&wanted) {
            self.fetch_scene(wanted);
        } else if !self
            .tasks
            .shown()
            .any(|task| matches!(task.kind, TaskKind::LoadScene(_)) && !task.progress.is_cancelled())
        {
            if let Some(file) = self.watch.as_ref().and_then(Watch::take_change) {
                self.reload_scene(wanted, file_name(&file));
            } else if !self.stage.is_showing(&wanted) && !matches!(self.stage.state, State::Absent(_)) {
                self.stage.state = State::Absent("Loading was cancelled.".into());
            }
        }
        self.stage.restage(&self.project.document().staging);
    }

    /// While only its models change, the scene stays in view.
    fn fetch_scene(&mut self, sources: Sources) {
        if sources == Sources::default() {
            return self.show_scene(Arrival { sources, scene: Scene::built_in(), stamps: Stamps::default() });
        }
        self.tasks.cancel(|kind| matches!(kind, TaskKind::LoadScene(_)));
        if self.stage.loaded().is_none_or(|loaded| loaded.sources.scene != sources.scene) {
            self.tasks.cancel(|kind| *kind == TaskKind::IndexScene);
            self.stage.state = State::Loading;
        }
        (self.stage.sources, self.watch) = (Some(sources.clone()), None);
        self.load_scene(sources, |editor, loaded| match loaded {
            Ok(arrival) => editor.show_if_wanted(arrival),
            Err((cause, stamps)) => {
                editor.stage.state = State::Absent(cause.to_string());
                editor.watch = Some(Watch::new(stamps, editor.context.clone()));
            }
        });
    }

    /// A file that cannot be read, perhaps because it is half written, leaves the scene as it was.
    fn reload_scene(&mut self, sources: Sources, name: String) {
        self.load_scene(sources, move |editor, loaded| {
            let had = |fault: &String| {
                editor
                    .stage
                    .loaded()
                    .is_none_or(|old| old.whole.models.iter().any(|it| it.fault.as_ref() == Some(fault)))
            };
            let new_fault =
                |arrival: &Arrival| arrival.scene.models.iter().filter_map(|it| it.fault.clone()).find(|it| !had(it));
            match loaded
                .map_err(|(cause, _)| cause.to_string())
                .and_then(|arrival| new_fault(&arrival).map_or(Ok(arrival), Err))
            {
                Ok(arrival) => {
                    editor.notices.tell(format!("{name} has changed, and was loaded again."));
                    editor.show_if_wanted(arrival);
                }
                Err(cause) => {
                    editor.notices.warn(format!("The scene has changed, and could not be loaded again: {cause}"))
                }
            }
        });
    }

    fn show_if_wanted(&mut self, arrival: Arrival) {
        if arrival.sources == self.project.document().sources() {
            self.show_scene(arrival);
        }
    }

    pub(super) fn load_scene(
        &mut self,
        sources: Sources,
        finish: impl FnOnce(&mut Editor, Result<Arrival, (SceneError, Stamps)>) + Send + 'static,
    ) {
        let kind = load_task(&sources);
        self.start_task(kind, move |progress: &Progress| Arrival::load(sources, progress), finish);
    }

    pub(super) fn show_scene(&mut self, Arrival { sources, scene, stamps }: Arrival) {
        // A file that the user has asked for since goes on loading.
        let replaced = self.stage.sources.as_ref().filter(|asked| !self.stage.is_showing(asked)).map(load_task);
        self.tasks.cancel(|kind| *kind == TaskKind::IndexScene || Some(kind) == replaced.as_ref());
        let old =
            self.stage.loaded().filter(|old| old.sources.scene == sources.scene).map(|old| old.scene.warnings.clone());
        self.shown_files = stamps.clone();
        self.watch = sources.files().next().map(|_| Watch::new(stamps, self.context.clone()));
        self.stage.show(sources, Arc::new(scene), &self.project.document().staging);
        let Some(scene) = self.stage.scene().cloned() else { return };
        let faults = scene.models.iter().filter_map(|model| model.fault.as_ref());
        let news = faults.chain(&scene.warnings).filter(|it| old.as_ref().is_none_or(|old| !old.contains(it)));
        self.notices.warn_all(&Vec::from_iter(news.cloned()));
        let is_new = old.is_none();
        if is_new && !scene.unit.is_stated && scene.unit.metres != 1.0 {
            self.notices.tell(format!("The scene seems to be in {}. The Scene tab changes that.", scene.unit.name()));
        }
        self.start_task(
            TaskKind::IndexScene,
            |progress| Spatial::new(scene, progress),
            move |editor, spatial| {
                spatial.into_iter().for_each(|spatial| editor.stage.take_index(spatial.into()));
                if is_new && editor.last_view().is_none() {
                    editor.navigator().open_up_closed_scene();
                }
            },
        );
        if is_new {
            self.view.cutaway = None;
            self.restore_view();
        }
    }

    /// Adds a file to the scene, and selects it.
    pub(super) fn add_model(&mut self, file: &Path) {
        let (before, file) = (self.project.document().sources(), file.to_owned());
        let sources = Sources { models: [&before.models[..], std::slice::from_ref(&file)].concat(), ..before.clone() };
        self.load_scene(sources, move |editor, loaded| {
            let arrival = match loaded {
                Ok(arrival) => arrival,
                Err((cause, _)) => return editor.report_unopened(&file, cause),
            };
            let shown = editor.stage.scene().filter(|_| editor.project.document().sources() == before);
            let Some((model, scene)) = arrival.scene.models.last().cloned().zip(shown) else { return };
            if let Some(fault) = model.fault {
                return editor.report_unopened(&file, fault);
            }
            let (view, up) = (editor.view.camera.destination(), editor.project.document().up);
            let ahead = editor.stage.cast(&editor.project, view.eye, view.pose().forward(), 0.01);
            let stance = first_stance(&model, scene, up, ahead.map_or(scene.focus.centre(), |hit| hit.point));
            editor.close_tool();
            editor.project.edit("Add model", |document, selection| {
                document.staging.models.push(Model { file, stance });
                selection.clear();
            });
            editor.show_if_wanted(arrival);
            editor.side.tab = Tab::Objects;
            editor.stage.selected_object = editor.stage.scene().and_then(|scene| Some(scene.models.last()?.object));
            editor.navigator().frame_selection();
        });
    }

    /// Keeps the path, and flies it through another scene.
    pub(super) fn change_scene(&mut self, file: &Path) {
        let file = file.to_owned();
        let sources = Sources { scene: Some(file.clone()), ..self.project.document().sources() };
        self.load_scene(sources, move |editor, loaded| match loaded {
            Ok(arrival) => {
                let scene = &arrival.scene;
                editor.close_tool();
                editor.project.edit("Change scene", |document, _| {
                    // A file that has only moved keeps the unit, the level and the crop that were chosen for it.
                    if document.scene.as_deref().and_then(Path::file_name) != file.file_name() {
                        (document.staging.unit, document.staging.level, document.staging.crop) = (None, None, None);
                    }
                    document.scene = Some(file.clone());
                    // The objects that were followed are the old scene's, so their tracks now stand alone.
                    let tracks = document.shots.iter_mut().filter_map(|shot| shot.followed.as_mut());
                    tracks.for_each(|followed| Arc::make_mut(followed).source = None);
                    if document.clip.as_ref().is_none_or(|name| scene.clip_index(name).is_none()) {
                        document.clip.clone_from(&scene.usual_clip);
                    }
                    if document.key_count() == 0 && document.staging.level.is_none() {
                        document.up = scene.up;
                    }
                    document.look.ground =
                        document.look.ground.map(|_| crate::light::ground_height(scene, document.up));
                });
                editor.show_if_wanted(arrival);
            }
            Err((cause, _)) => editor.report_unopened(&file, cause),
        });
    }

    /// Offers the camera path in a scene that was just opened, if it has one.
    pub(super) fn offer_cameras(&mut self, scene: &Path) {
        if !exchange::is_camera_file(scene) {
            return;
        }
        let (file, revision) = (scene.to_owned(), self.project.revision());
        let read = move |_: &_| (exchange::import(&file, &ImportOptions::default()), file);
        self.start_task(TaskKind::FindCameras, read, move |editor, (read, file)| {
            let Some(imported) = read.ok().filter(|imported| imported.document.key_count() > 1) else { return };
            let is_idle = editor.project.revision() == revision && editor.dialogs.stack.is_empty();
            if is_idle && imported.follow == Follow::Keys {
                editor.import(file);
            } else {
                editor
                    .notices
                    .tell(format!("{} has cameras of its own. File > Import camera brings them in.", file_name(&file)));
            }
        });
    }

    fn last_view(&self) -> Option<&LastView> {
        self.preferences.last_view(self.saved.file.as_deref(), &self.project.document().scene)
    }

    pub(super) fn remember_view(&mut self) {
        let scene = &self.project.document().scene;
        if let Some(file) =
            self.saved.file.clone().filter(|_| self.stage.is_showing(&self.project.document().sources()))
        {
            self.preferences.remember_view(self.view.to_remember(file, scene.clone(), self.stage.eye_height));
        }
    }

    /// The view in which the open file was left, or else its first.
    pub(super) fn restore_view(&mut self) {
        self.navigator().go_home();
        if let Some(last) = self.last_view().cloned()
            && self.view.restore(&last)
        {
            self.stage.eye_height = last.eye_height;
        }
    }
}

fn load_task(sources: &Sources) -> TaskKind {
    let name = sources.files().last().map(file_name).unwrap_or_default();
    TaskKind::LoadScene(if sources.files().count() > 1 { format!("the scene with {name}") } else { name })
}
