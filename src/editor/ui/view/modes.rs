//! Commands that take the view somewhere.

use glam::{DQuat, DVec3};

use super::{Layer, Mode, View};
use crate::editor::model::camera::Viewpoint;
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::path::Key;
use crate::path::keying::KeyRef;

/// All that it takes to move the view.
pub struct Navigator<'a> {
    pub view: &'a mut View,
    /// A key that is looked through moves with the view.
    pub project: &'a mut Project,
    pub stage: &'a Stage,
    pub now: f64,
}

impl Navigator<'_> {
    pub fn set_mode(&mut self, mode: Mode) {
        if let Some(parked) = self.view.parked.take() {
            self.project.commit();
            self.view.camera.glide_to(parked, self.now);
        }
        self.view.mode = mode;
        if let Mode::Through(at) = mode {
            self.leave_flat();
            self.view.parked = Some(self.view.camera.destination());
            self.project.go_to_key(at);
            self.follow_key();
        }
    }

    /// Leaves the camera's picture for a free view from the same place.
    pub fn free_view_in_place(&mut self) {
        let pose = self.project.pose().filter(|_| self.view.mode != Mode::Free);
        self.set_mode(Mode::Free);
        self.leave_flat();
        if let Some(pose) = pose {
            self.view.camera.set(Viewpoint::from_pose(pose.tilted(), self.stage.size() / 8.0));
        }
    }

    pub fn swap(&mut self) {
        self.set_mode(if self.view.mode == Mode::Film { Mode::Free } else { Mode::Film });
    }

    /// Moves the view for a tool. It goes back if the tool is cancelled.
    pub fn glide_for_tool(&mut self, viewpoint: Viewpoint) {
        self.set_mode(Mode::Free);
        self.leave_flat();
        self.view.before_tool.get_or_insert((self.view.camera.destination(), self.project.state()));
        self.view.camera.glide_to(viewpoint, self.now);
    }

    pub fn return_from_tool(&mut self) {
        self.view.set_overlay(Layer::Tool, Default::default());
        if let Some((viewpoint, _)) = self.view.before_tool.take().filter(|(_, state)| *state == self.project.state()) {
            self.view.camera.glide_to(viewpoint, self.now);
        }
    }

    pub fn toggle_look_through(&mut self) {
        match (self.view.mode, self.project.key_in_hand()) {
            (Mode::Through(_), _) => self.set_mode(Mode::Free),
            (_, Some(at)) => self.set_mode(Mode::Through(at)),
            (_, None) => {}
        }
    }

    /// While looking through a key, keeps the view on whichever key is selected, wherever edits take it.
    pub(super) fn follow_key(&mut self) {
        let Mode::Through(_) = self.view.mode else { return };
        let selected = self.project.only_selected().filter(|_| !self.project.cursor.scrubbed);
        match selected.and_then(|at| Some((at, self.project.key_view(at)?))) {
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
        if let Mode::Through(at) = self.view.mode {
            let is_aimed = self.project.is_aimed(at);
            self.project.adjust_selected("Reframe key", |key, _| {
                if is_aimed { key.position = viewpoint.eye } else { key.set_pose(viewpoint.applied_to(key.pose())) }
            });
            self.project.seek_key(at);
            if !self.view.is_dragging() {
                self.project.open_until = self.now + 0.5;
            }
        }
    }

    pub fn go_home(&mut self) {
        self.set_mode(Mode::Free);
        self.leave_flat();
        self.view.camera.set(self.home_view());
    }

    /// The first view of a document: the scene's own, or one that holds the path, or the scene.
    pub fn home_view(&self) -> Viewpoint {
        let (document, focus) = (self.project.document(), self.stage.focus());
        // From here the default sun comes from the side, which shows shapes best.
        let rotation = document.up.rotation(-0.5, -0.55, 0.0);
        let own = self.stage.scene().and_then(|scene| scene.home_view.filter(|_| scene.up == document.up));
        match (own, ball(KeyRef::all(document).map(|(_, key)| key))) {
            (Some([eye, target]), _) => {
                let pose = Key::new(0.0, eye, document.up.look_along(target - eye)).pose();
                Viewpoint::from_pose(pose, eye.distance(focus.centre()))
            }
            (None, Some((centre, radius))) => Viewpoint::framing(centre, radius.max(0.2 * focus.diagonal()), rotation),
            (None, None) => self.framing_scene(rotation),
        }
    }

    pub fn frame_selection(&mut self) {
        self.set_mode(Mode::Free);
        let (document, focus) = (self.project.document(), self.stage.focus());
        match ball(self.project.cursor.selection.iter().filter_map(|at| at.get(document))) {
            Some((centre, radius)) => self.glide_to_frame(centre, (1.15 * radius).max(0.06 * focus.diagonal())),
            None if let Some(bounds) = self.stage.selected_bounds() => {
                self.glide_to_frame(bounds.centre(), (0.7 * bounds.diagonal()).max(0.002 * focus.diagonal()))
            }
            None if self.view.is_flat() => self.look_flat(self.view.camera.destination().pose().forward()),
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

    pub fn glide_to_frame(&mut self, centre: DVec3, radius: f64) {
        let rotation = self.view.camera.destination().rotation;
        self.view.camera.glide_to(Viewpoint::framing(centre, radius, rotation), self.now);
    }

    pub fn level_view(&mut self) {
        let (up, view) = (self.project.document().up, self.view.camera.destination());
        let [yaw, pitch, roll] = up.yaw_pitch_roll(view.rotation);
        let rotation = up.rotation(yaw, pitch, 0.0);
        match self.view.mode {
            _ if roll.abs() < 1e-12 || self.view.is_flat() => {}
            Mode::Through(_) => self.steer(|view| view.rotation = rotation),
            _ => self.view.camera.glide_to(Viewpoint { rotation, ..view }, self.now),
        }
    }

    pub fn toggle_fly(&mut self) {
        self.leave_flat();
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
