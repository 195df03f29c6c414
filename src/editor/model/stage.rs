//! The scene that the document names, as far as it has loaded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;

use super::project::Project;
use crate::path::UpAxis;
use crate::path::keying::Pace;
use crate::plan::default_clearance;
use crate::scene::{Bounds, ClipTime, Hit, Scene, Spatial};

const HUMAN_EYE_HEIGHT: f64 = 1.7;

pub struct Loaded {
    pub scene: Arc<Scene>,
    /// Comes after the scene, so that the picture does not wait for it.
    pub spatial: Option<Arc<Spatial>>,
}

pub enum State {
    Loading,
    Ready(Loaded),
    /// Why there is no scene.
    Absent(String),
}

pub struct Stage {
    /// The file that `state` is about; `None` is the built-in scene.
    pub source: Option<PathBuf>,
    pub state: State,
    /// How far above a surface a placed key stands.
    pub eye_height: f64,
}

impl Default for Stage {
    fn default() -> Self {
        Self { source: Some(PathBuf::new()), state: State::Loading, eye_height: HUMAN_EYE_HEIGHT }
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

    /// How long new legs take in this scene.
    pub fn pace(&self, project: &Project) -> Pace {
        Pace { speed: self.size() / 20.0, fps: project.document().fps }
    }

    /// Keys nearer to the eye than this are left out: one just made from the view would otherwise sit on the lens.
    pub fn nearest_shown(&self) -> f64 {
        self.size() * 1e-3
    }

    pub fn show(&mut self, source: Option<PathBuf>, scene: Arc<Scene>, up: UpAxis) {
        let height = scene.focus.size().dot(up.vector()).abs();
        let eye_height = guess_eye_height(scene.focus.diagonal(), height).max(2.0 * default_clearance(&scene));
        *self = Self { source, state: State::Ready(Loaded { scene, spatial: None }), eye_height };
    }

    /// Has the document's scene loaded again if it could not be before.
    pub fn retry(&mut self) {
        if matches!(self.state, State::Absent(_)) {
            *self = Self::default();
        }
    }

    /// The scene's animation at the playhead.
    pub fn clip_time(&self, project: &Project) -> Option<ClipTime> {
        self.clip_at(project, project.cursor.time)
    }

    pub fn clip_at(&self, project: &Project, time: f64) -> Option<ClipTime> {
        Some(ClipTime { clip: self.scene()?.clip_index(project.document().clip.as_deref()?)?, time })
    }

    /// The first surface along a unit vector, at the playhead. A cloud's points count within `cone` radians of it.
    pub fn cast(&self, project: &Project, from: DVec3, way: DVec3, cone: f64) -> Option<Hit> {
        self.spatial()?.pick(from, way, cone, self.clip_time(project))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_room_gets_standing_height_in_metres_centimetres_and_millimetres() {
        let rooms = [(12.1, 2.2), (4500.0, 1550.0), (12_100.0, 2200.0)];
        assert_eq!(rooms.map(|(size, height)| guess_eye_height(size, height)), [1.7, 170.0, 1700.0]);
    }
}
