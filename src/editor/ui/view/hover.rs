//! What is under the pointer in the view.

use egui::Pos2;
use glam::DVec3;

use super::{Mode, View, ViewPanel};
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::path::Aim;
use crate::path::keying::KeyRef;
use crate::scene::Hit;

/// In egui points.
const KEY_REACH: f32 = 11.0;
const PATH_REACH: f32 = 7.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Hover {
    #[default]
    Nothing,
    Key(KeyRef),
    /// The point that a shot aims at.
    Target(usize),
    KeyTarget(KeyRef),
    Gizmo,
    /// A shot, and a time in it.
    Path(usize, f64),
}

impl View {
    /// The surface under a place in the view, with a normal that faces the viewer.
    pub fn pick(&self, project: &Project, stage: &Stage, at: Pos2) -> Option<Hit> {
        self.picker(project, stage)?.pick(at)
    }

    pub(super) fn picker(&self, project: &Project, stage: &Stage) -> Option<Picker> {
        Some(Picker {
            projection: self.projection(),
            cutaway: self.cutaway_height(project, stage).filter(|_| self.mode == Mode::Free),
            spatial: stage.spatial()?.clone(),
            at: stage.clip_time(project),
            up: project.document().up.vector(),
        })
    }
}

/// All that it takes to find the scene under a place in the view, also on another thread.
pub(super) struct Picker {
    pub projection: super::Projection,
    pub cutaway: Option<f64>,
    spatial: std::sync::Arc<crate::scene::Spatial>,
    at: Option<crate::scene::ClipTime>,
    up: glam::DVec3,
}

impl Picker {
    pub fn pick(&self, at: Pos2) -> Option<Hit> {
        let (eye, ray, cone) = (self.projection.unproject(at, 0.0), self.projection.ray(at), self.projection.cone());
        match self.cutaway {
            Some(height) => self.spatial.pick_inside(eye, ray, cone, self.at, self.up, height),
            None => self.spatial.pick(eye, ray, cone, self.at),
        }
    }
}

impl ViewPanel<'_> {
    pub(super) fn hover_at(&self, at: Pos2) -> Hover {
        if self.view.mode != Mode::Free || !self.controls.can_edit || self.view.pick.is_some() {
            return Hover::Nothing;
        }
        let (projection, document) = (self.view.projection(), self.project.document());
        let nearest_shown = self.stage.nearest_shown();
        let on_screen = |point: DVec3| projection.project(point).filter(|_| projection.depth(point) > nearest_shown);
        let keys = KeyRef::all(document).map(|(key, value)| (Hover::Key(key), value.position));
        let targets = document.shots.iter().enumerate().filter_map(|(index, shot)| match shot.aim {
            Aim::Target(point) => Some((Hover::Target(index), point)),
            _ => None,
        });
        let own = self.project.current().into_iter().flat_map(|(shot, it)| {
            it.key_targets()
                .into_iter()
                .enumerate()
                .map(move |(key, point)| (Hover::KeyTarget(KeyRef { shot, key }), point))
        });
        // Of keys in one place, as in a hold or at a cut, the selected one is meant.
        let favour = |hover| matches!(hover, Hover::Key(key) if self.project.cursor.selection.contains(&key));
        let distances = keys.chain(targets).chain(own).filter_map(|(hover, point)| {
            Some((hover, on_screen(point)?.distance(at) - if favour(hover) { 1.0 } else { 0.0 }))
        });
        if let Some((hover, _)) =
            distances.filter(|(_, distance)| *distance < KEY_REACH).min_by(|a, b| a.1.total_cmp(&b.1))
        {
            return hover;
        }
        if self.gizmo_is_under(at) {
            return Hover::Gizmo;
        }
        let mut nearest = (Hover::Nothing, PATH_REACH);
        for (shot, samples) in self.view.trace.shots.iter().enumerate() {
            for pair in samples.windows(2) {
                let (Some(from), Some(to)) = (on_screen(pair[0].position), on_screen(pair[1].position)) else {
                    continue;
                };
                let along = ((at - from).dot(to - from) / (to - from).length_sq().max(1e-6)).clamp(0.0, 1.0);
                let distance = from.lerp(to, along).distance(at);
                if distance < nearest.1 {
                    nearest =
                        (Hover::Path(shot, pair[0].time + (pair[1].time - pair[0].time) * f64::from(along)), distance);
                }
            }
        }
        nearest.0
    }
}
