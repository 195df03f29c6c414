//! The scene that the document names, loaded off the UI thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;

use super::Editor;
use super::files::file_name;
use super::view::{Mode, Projection};
use crate::plan::default_clearance;
use crate::progress::Progress;
use crate::scene::{Bounds, ClipTime, Hit, Scene, SceneError, Spatial};

const HUMAN_EYE_HEIGHT: f64 = 1.7;
/// How near a cloud's point must be to the pointer, in egui points.
const PICK_RADIUS: f64 = 4.0;

pub struct Loaded {
    pub scene: Arc<Scene>,
    /// Comes after the scene, so that the picture does not wait for it.
    pub spatial: Option<Arc<Spatial>>,
}

pub enum State {
    Loading(Progress),
    Ready(Loaded),
    /// Why there is no scene.
    Absent(String),
}

pub struct Stage {
    /// The file that `state` is about; `None` is the built-in scene.
    source: Option<PathBuf>,
    pub state: State,
    /// How far above a surface a placed key stands.
    pub eye_height: f64,
    indexing: Progress,
}

impl Default for Stage {
    fn default() -> Self {
        let state = State::Loading(Progress::default());
        Self { source: Some(PathBuf::new()), state, eye_height: HUMAN_EYE_HEIGHT, indexing: Progress::default() }
    }
}

impl Stage {
    pub fn loaded(&self) -> Option<&Loaded> {
        if let State::Ready(loaded) = &self.state { Some(loaded) } else { None }
    }

    pub fn is_showing(&self, source: Option<&Path>) -> bool {
        self.loaded().is_some() && self.source.as_deref() == source
    }

    pub fn scene(&self) -> Option<&Arc<Scene>> {
        self.loaded().map(|loaded| &loaded.scene)
    }

    pub fn spatial(&self) -> Option<&Arc<Spatial>> {
        self.loaded()?.spatial.as_ref()
    }

    pub fn focus(&self) -> Bounds {
        self.scene().map_or(Bounds { min: DVec3::splat(-10.0), max: DVec3::splat(10.0) }, |scene| scene.focus)
    }

    /// The length that speeds and steps follow.
    pub fn size(&self) -> f64 {
        self.focus().diagonal()
    }

    fn set(&mut self, source: Option<PathBuf>, state: State) {
        if let State::Loading(progress) = &self.state {
            progress.cancel();
        }
        self.indexing.cancel();
        (self.source, self.state) = (source, state);
    }
}

/// No file states its unit, so it is guessed from the scene's diagonal and its height.
fn guess_eye_height(size: f64, height: f64) -> f64 {
    let is_building = size < 1e5 && height > 0.1 * size;
    match size {
        ..4.0 => size / 18.0,
        ..3000.0 => HUMAN_EYE_HEIGHT,
        _ if is_building && height > 2000.0 => HUMAN_EYE_HEIGHT * 1000.0,
        _ if is_building => HUMAN_EYE_HEIGHT * 100.0,
        _ => size / 100.0,
    }
}

impl Editor {
    /// Loads the document's scene if another is showing, as after Open or Undo.
    pub(super) fn follow_scene(&mut self) {
        let wanted = self.project.document().scene.clone();
        if wanted == self.stage.source {
            if matches!(&self.stage.state, State::Loading(progress) if progress.is_cancelled()) {
                self.stage.state = State::Absent("Loading was cancelled.".into());
            }
            return;
        }
        let Some(file) = wanted else { return self.show_scene(None, Scene::built_in()) };
        let source = Some(file.clone());
        let progress = self.load_scene(&file, |editor, file, loaded| match loaded {
            Ok(scene) => editor.show_scene(Some(file), scene),
            Err(cause) => editor.stage.state = State::Absent(cause.to_string()),
        });
        self.stage.set(source, State::Loading(progress));
    }

    /// Makes the next frame load the document's scene again if it could not be loaded before.
    pub(super) fn retry_scene(&mut self) {
        if matches!(self.stage.state, State::Absent(_)) {
            self.stage = Stage::default();
        }
    }

    pub(super) fn load_scene(
        &mut self,
        file: &Path,
        finish: impl FnOnce(&mut Editor, PathBuf, Result<Scene, SceneError>) + Send + 'static,
    ) -> Progress {
        let (title, file) = (format!("Loading {}", file_name(file)), file.to_owned());
        let load = move |progress: &Progress| (Scene::load(&file, progress), file);
        self.start_task(title, load, |editor, (loaded, file)| finish(editor, file, loaded))
    }

    pub(super) fn show_scene(&mut self, source: Option<PathBuf>, scene: Scene) {
        let scene = Arc::new(scene);
        self.warn_all(&scene.warnings);
        let height = scene.focus.size().dot(self.project.document().up.vector()).abs();
        self.stage.eye_height = guess_eye_height(scene.focus.diagonal(), height).max(2.0 * default_clearance(&scene));
        self.stage.set(source, State::Ready(Loaded { scene: scene.clone(), spatial: None }));
        self.stage.indexing = self.start_task(
            "Preparing the scene for picking",
            |progress| Spatial::new(scene, progress),
            |editor, spatial| {
                if let State::Ready(loaded) = &mut editor.stage.state {
                    loaded.spatial = spatial.ok().map(Arc::new);
                }
                if editor.last_view().is_none() {
                    editor.open_up_closed_scene();
                }
            },
        );
        self.view.cutaway = None;
        self.restore_view();
    }

    /// The scene's animation at the playhead.
    pub fn clip_time(&self) -> Option<ClipTime> {
        let clip = self.stage.scene()?.clip_index(self.project.document().clip.as_deref()?)?;
        Some(ClipTime { clip, time: self.project.cursor.time })
    }

    /// How far it is from a point to the scene, along a unit vector.
    pub fn gap(&self, from: DVec3, way: DVec3) -> Option<f64> {
        Some(self.stage.spatial()?.pick(from, way, 0.0, self.clip_time())?.distance)
    }

    /// The surface under a place in the view, with a normal that faces the viewer.
    pub fn pick(&self, projection: &Projection, at: egui::Pos2) -> Option<Hit> {
        let (ray, cone) = (projection.ray(at), projection.units_per_point(1.0) * PICK_RADIUS);
        let (spatial, eye, up) = (self.stage.spatial()?, projection.pose.position, self.project.document().up.vector());
        match self.cutaway_height().filter(|_| self.view.mode == Mode::Free) {
            Some(height) => spatial.pick_inside(eye, ray, cone, self.clip_time(), up, height),
            None => spatial.pick(eye, ray, cone, self.clip_time()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_room_gets_standing_height_in_metres_centimetres_and_millimetres() {
        let rooms = [(12.1, 2.2), (4500.0, 1550.0), (12_100.0, 2200.0)];
        assert_eq!(rooms.map(|(size, height)| guess_eye_height(size, height)), [1.7, 170.0, 1700.0]);
    }
}
