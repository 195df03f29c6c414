//! The view, as the preferences keep it.

use std::path::PathBuf;

use glam::{DQuat, DVec3};

use super::View;
use crate::editor::model::camera::Viewpoint;
use crate::editor::model::preferences::LastView;
use crate::path::limits;

impl View {
    pub fn to_remember(&self, file: PathBuf, scene: Option<PathBuf>, eye_height: f64) -> LastView {
        let Viewpoint { eye, rotation, distance, fov_degrees } = self.own_viewpoint();
        LastView {
            file,
            scene,
            eye: eye.into(),
            rotation: rotation.into(),
            distance,
            fov_degrees,
            cutaway: self.cutaway,
            eye_height,
        }
    }

    /// False if the preferences were edited into nonsense.
    pub fn restore(&mut self, last: &LastView) -> bool {
        let (eye, rotation, LastView { distance, fov_degrees, .. }) =
            (DVec3::from(last.eye), DQuat::from_array(last.rotation), last);
        let is_sound = rotation.is_normalized()
            && limits::FOV_DEGREES.contains(fov_degrees)
            && *distance > 0.0
            && [eye.abs().max_element(), *distance, last.eye_height]
                .iter()
                .all(|size| (0.0..limits::MAX_COORDINATE).contains(size));
        if is_sound {
            self.camera.set(Viewpoint { eye, rotation, distance: *distance, fov_degrees: *fov_degrees });
            self.cutaway = last.cutaway.map(|share| share.clamp(0.0, 1.0));
        }
        is_sound
    }
}
