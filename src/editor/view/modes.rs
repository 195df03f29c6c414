//! Commands that take the view somewhere.

use glam::{DQuat, DVec3};

use super::{Mode, Viewpoint};
use crate::editor::Editor;
use crate::editor::cursor::KeyRef;
use crate::editor::edits::keys;
use crate::path::{Aim, Key};

impl Editor {
    pub fn set_mode(&mut self, mode: Mode) {
        if let Some(parked) = self.view.parked.take() {
            self.project.commit();
            self.view.camera.glide_to(parked, self.now);
        }
        self.view.mode = mode;
        if let Mode::Through(at) = mode {
            self.view.parked = Some(self.view.camera.destination());
            self.project.go_to_key(at);
            self.follow_key();
        }
    }

    /// Leaves the camera's picture for a free view from the same place.
    pub fn free_view_in_place(&mut self) {
        let pose = self.project.pose().filter(|_| self.view.mode != Mode::Free);
        self.set_mode(Mode::Free);
        if let Some(pose) = pose {
            self.view.camera.set(Viewpoint::from_pose(pose, self.stage.size() / 8.0));
        }
    }

    pub fn toggle_look_through(&mut self) {
        match (self.view.mode, self.key_in_hand()) {
            (Mode::Through(_), _) => self.set_mode(Mode::Free),
            (_, Some(at)) => self.set_mode(Mode::Through(at)),
            (_, None) => {}
        }
    }

    /// While looking through a key, keeps the view on whichever key is selected, wherever edits take it.
    pub(super) fn follow_key(&mut self) {
        let Mode::Through(_) = self.view.mode else { return };
        let selected = self.project.only_selected().filter(|_| !self.project.cursor.scrubbed);
        match selected.and_then(|at| Some((at, self.project.key_pose(at)?))) {
            Some((at, pose)) => {
                self.view.mode = Mode::Through(at);
                self.view.camera.set(Viewpoint::from_pose(pose, self.stage.size() / 8.0));
            }
            None => self.set_mode(if self.project.cursor.scrubbed { Mode::Film } else { Mode::Free }),
        }
    }

    /// Moves the view by hand. A key that is looked through comes along.
    pub(super) fn steer(&mut self, change: impl FnOnce(&mut Viewpoint)) {
        if self.view.mode == Mode::Film {
            self.free_view_in_place();
        }
        let mut viewpoint = self.view.camera.destination();
        change(&mut viewpoint);
        let reach = crate::path::limits::MAX_COORDINATE;
        if viewpoint.eye.abs().cmplt(DVec3::splat(reach)).all() && viewpoint.distance < self.stage.size() * 1e4 {
            self.view.camera.set(viewpoint);
        }
        if let (Mode::Through(at), true) = (self.view.mode, self.can_edit()) {
            let is_aimed = self.is_aimed(at);
            self.adjust_selected("Reframe key", |key, _| {
                if is_aimed { key.position = viewpoint.eye } else { keys::set_pose(key, viewpoint.pose()) }
            });
            self.project.seek_key(at);
            if !self.view.is_dragging() {
                self.edit_open_until = self.now + 0.5;
            }
        }
    }

    /// Whether the shot's aim, and not the key, says where the camera looks.
    pub(super) fn is_aimed(&self, at: KeyRef) -> bool {
        self.project.document().shots.get(at.shot).is_some_and(|shot| shot.aim != Aim::Keys)
    }

    pub fn go_home(&mut self) {
        self.set_mode(Mode::Free);
        self.view.camera.set(self.home_view());
    }

    /// The first view of a document: the scene's own, or one that holds the path, or the scene.
    pub fn home_view(&self) -> Viewpoint {
        let (document, focus) = (self.project.document(), self.stage.focus());
        // From here the default sun comes from the side, which shows shapes best.
        let rotation = document.up.rotation(-0.5, -0.55, 0.0);
        let own = self.stage.scene().and_then(|scene| scene.home_view.filter(|_| scene.up == document.up));
        match (own, ball(KeyRef::all(document).map(|(_, key)| key))) {
            (Some(pose), _) => Viewpoint::from_pose(pose, pose.position.distance(focus.centre())),
            (None, Some((centre, radius))) => Viewpoint::framing(centre, radius.max(0.2 * focus.diagonal()), rotation),
            (None, None) => self.framing_scene(rotation),
        }
    }

    pub fn frame_selection(&mut self) {
        self.set_mode(Mode::Free);
        let (document, focus) = (self.project.document(), self.stage.focus());
        match ball(self.project.cursor.selection.iter().filter_map(|at| at.get(document))) {
            Some((centre, radius)) => self.glide_to_frame(centre, (1.15 * radius).max(0.06 * focus.diagonal())),
            None => self.view.camera.glide_to(self.framing_scene(self.view.camera.destination().rotation), self.now),
        }
    }

    fn framing_scene(&self, rotation: DQuat) -> Viewpoint {
        let focus = self.stage.focus();
        let flat = Viewpoint::framing_box(focus, rotation, self.view.projection().aspect());
        // A tall scene seldom reaches into the corners of its box.
        let round = Viewpoint::framing(focus.centre(), 0.42 * focus.diagonal(), rotation);
        if flat.distance < round.distance { flat } else { round }
    }

    /// Whether all of the scene lies beyond one edge of the view.
    pub(super) fn has_lost_scene(&self) -> bool {
        let (Some(scene), projection) = (self.stage.scene(), self.view.projection()) else { return false };
        let (rect, eye) = (projection.rect, projection.pose.position);
        let rays =
            [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()].map(|at| projection.ray(at));
        let inward = (0..4).map(|edge| rays[edge].cross(rays[(edge + 1) % 4])).chain([projection.pose.forward()]);
        inward.clone().any(|inward| scene.bounds.corners().iter().all(|corner| (*corner - eye).dot(inward) < 0.0))
    }

    pub fn glide_to_frame(&mut self, centre: DVec3, radius: f64) {
        let rotation = self.view.camera.destination().rotation;
        self.view.camera.glide_to(Viewpoint::framing(centre, radius, rotation), self.now);
    }

    pub fn level_view(&mut self) {
        let (up, view) = (self.project.document().up, self.view.camera.destination());
        let [yaw, pitch, roll] = up.yaw_pitch_roll(view.rotation);
        let rotation = up.rotation(yaw, pitch, 0.0);
        match self.view.mode {
            _ if roll.abs() < 1e-12 => {}
            Mode::Through(_) => self.steer(|view| view.rotation = rotation),
            _ => self.view.camera.glide_to(Viewpoint { rotation, ..view }, self.now),
        }
    }

    pub fn toggle_fly(&mut self) {
        self.view.flying ^= true;
        if self.view.flying && self.view.mode == Mode::Free {
            self.level_view();
        }
    }
}

/// A centre and a radius that hold all these keys.
fn ball<'a>(keys: impl Iterator<Item = &'a Key>) -> Option<(DVec3, f64)> {
    let corners = keys.map(|key| (key.position, key.position));
    let (min, max) = corners.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    Some((min.midpoint(max), min.distance(max) / 2.0))
}
