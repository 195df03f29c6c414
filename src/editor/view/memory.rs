//! A path reopens as it was last seen. That belongs to the user and not to the film, so it is kept in the preferences.

use std::path::PathBuf;

use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::Viewpoint;
use crate::editor::Editor;
use crate::path::limits;

const REMEMBERED: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LastView {
    file: PathBuf,
    /// The view means nothing in another scene.
    scene: Option<PathBuf>,
    eye: [f64; 3],
    rotation: [f64; 4],
    distance: f64,
    fov_degrees: f64,
    cutaway: Option<f64>,
    eye_height: f64,
}

impl LastView {
    /// `None` if the preferences were edited into nonsense.
    fn viewpoint(&self) -> Option<Viewpoint> {
        let (eye, rotation, reach) = (DVec3::from(self.eye), DQuat::from_array(self.rotation), limits::MAX_COORDINATE);
        let is_sound = rotation.is_normalized()
            && limits::FOV_DEGREES.contains(&self.fov_degrees)
            && self.distance > 0.0
            && [eye.abs().max_element(), self.distance, self.eye_height].iter().all(|size| (0.0..reach).contains(size));
        is_sound.then_some(Viewpoint { eye, rotation, distance: self.distance, fov_degrees: self.fov_degrees })
    }
}

impl Editor {
    pub fn remember_view(&mut self) {
        let scene = self.project.document().scene.clone();
        let (Some(file), true) = (self.saved.file.clone(), self.stage.is_showing(scene.as_deref())) else { return };
        // JSON cannot hold a name that is not Unicode.
        if scene.iter().chain([&file]).any(|name| name.to_str().is_none()) {
            return;
        }
        let Viewpoint { eye, rotation, distance, fov_degrees } =
            self.view.parked.unwrap_or(self.view.camera.destination());
        let (eye, rotation, cutaway, eye_height) =
            (eye.into(), rotation.into(), self.view.cutaway, self.stage.eye_height);
        let views = &mut self.preferences.views;
        views.retain(|view| view.file != file);
        views.insert(0, LastView { file, scene, eye, rotation, distance, fov_degrees, cutaway, eye_height });
        views.truncate(REMEMBERED);
    }

    pub fn last_view(&self) -> Option<&LastView> {
        let (file, scene) = (self.saved.file.as_ref(), &self.project.document().scene);
        self.preferences.views.iter().find(|view| Some(&view.file) == file && view.scene == *scene)
    }

    /// The view in which the open file was left, or else its first.
    pub fn restore_view(&mut self) {
        self.go_home();
        if let Some((last, viewpoint)) =
            self.last_view().cloned().and_then(|last| last.viewpoint().map(|viewpoint| (last, viewpoint)))
        {
            self.view.camera.set(viewpoint);
            (self.view.cutaway, self.stage.eye_height) =
                (last.cutaway.map(|share| share.clamp(0.0, 1.0)), last.eye_height);
        }
    }
}
