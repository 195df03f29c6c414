//! Loading the scene that the document names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Editor;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::preferences::LastView;
use crate::editor::model::stage::State;
use crate::editor::model::words::file_name;
use crate::exchange::{self, Follow, ImportOptions};
use crate::progress::Progress;
use crate::scene::{Scene, SceneError, Spatial};

impl Editor {
    /// Loads the document's scene if another is showing, as after Open or Undo.
    pub(super) fn follow_scene(&mut self) {
        let wanted = self.project.document().scene.clone();
        if wanted == self.stage.source {
            let is_loading = self
                .tasks
                .shown()
                .any(|task| matches!(task.kind, TaskKind::LoadScene(_)) && !task.progress.is_cancelled());
            if matches!(self.stage.state, State::Loading) && !is_loading {
                self.stage.state = State::Absent("Loading was cancelled.".into());
            }
            return;
        }
        let Some(file) = wanted else { return self.show_scene(None, Scene::built_in()) };
        self.cancel_loading();
        (self.stage.source, self.stage.state) = (Some(file.clone()), State::Loading);
        self.load_scene(&file, |editor, file, loaded| match loaded {
            Ok(scene) => editor.show_scene(Some(file), scene),
            Err(cause) => editor.stage.state = State::Absent(cause.to_string()),
        });
    }

    pub(super) fn load_scene(
        &mut self,
        file: &Path,
        finish: impl FnOnce(&mut Editor, PathBuf, Result<Scene, SceneError>) + Send + 'static,
    ) {
        let (kind, file) = (TaskKind::LoadScene(file_name(file)), file.to_owned());
        let load = move |progress: &Progress| (Scene::load(&file, progress), file);
        self.start_task(kind, load, |editor, (loaded, file)| finish(editor, file, loaded));
    }

    pub(super) fn cancel_loading(&self) {
        self.tasks.cancel(|kind| matches!(kind, TaskKind::LoadScene(_) | TaskKind::IndexScene));
    }

    pub(super) fn show_scene(&mut self, source: Option<PathBuf>, scene: Scene) {
        // A file that the user has asked for since goes on loading.
        let replaced = self.stage.source.as_deref().filter(|_| matches!(self.stage.state, State::Loading));
        let replaced = replaced.map(|file| TaskKind::LoadScene(file_name(file)));
        self.tasks.cancel(|kind| *kind == TaskKind::IndexScene || Some(kind) == replaced.as_ref());
        let scene = Arc::new(scene);
        self.notices.warn_all(&scene.warnings);
        self.stage.show(source, scene.clone(), self.project.document().up);
        self.start_task(
            TaskKind::IndexScene,
            |progress| Spatial::new(scene, progress),
            |editor, spatial| {
                if let State::Ready(loaded) = &mut editor.stage.state {
                    loaded.spatial = spatial.ok().map(Arc::new);
                }
                if editor.last_view().is_none() {
                    editor.navigator().open_up_closed_scene();
                }
            },
        );
        self.view.cutaway = None;
        self.restore_view();
    }

    /// Keeps the path, and flies it through another scene.
    pub(super) fn change_scene(&mut self, file: &Path) {
        self.load_scene(file, |editor, file, loaded| match loaded {
            Ok(scene) => {
                editor.close_tool();
                editor.project.edit("Change scene", |document, _| {
                    document.scene = Some(file.clone());
                    // The objects that were followed are the old scene's, so their tracks now stand alone.
                    let tracks = document.shots.iter_mut().filter_map(|shot| shot.followed.as_mut());
                    tracks.for_each(|followed| Arc::make_mut(followed).source = None);
                    if document.clip.as_ref().is_none_or(|name| scene.clip_index(name).is_none()) {
                        document.clip.clone_from(&scene.usual_clip);
                    }
                    if document.key_count() == 0 {
                        document.up = scene.up;
                    }
                });
                editor.show_scene(Some(file), scene);
            }
            Err(cause) => editor.report_unopened(&file, cause),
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
        if let Some(file) = self.saved.file.clone().filter(|_| self.stage.is_showing(scene.as_deref())) {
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
