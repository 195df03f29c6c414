//! The plan and the side views, which have no perspective.

use egui::Rect;
use glam::DVec3;

use super::{Mode, Navigator, Projection, View};
use crate::editor::commands::Command;
use crate::editor::model::camera::Viewpoint;
use crate::path::keying::KeyRef;
use crate::path::{Pose, UpAxis};
use crate::scene::Bounds;

#[derive(Clone, Copy)]
pub struct Flat {
    /// The view to go back to.
    before: Viewpoint,
    /// All that is to be seen is nearer than this to the plane of the pivot.
    reach: f64,
}

/// The way that a view's command looks.
pub fn flat_direction(command: Command, up: UpAxis) -> DVec3 {
    up.world_from_y_up()
        * match command {
            Command::PlanView => DVec3::NEG_Y,
            Command::SideView => DVec3::NEG_X,
            _ => DVec3::NEG_Z,
        }
}

impl View {
    pub fn is_flat(&self) -> bool {
        self.flat.is_some()
    }

    pub fn is_flat_toward(&self, direction: DVec3) -> bool {
        self.is_flat() && self.camera.destination().pose().forward().dot(direction) > 0.999
    }

    /// A flat view shows everything as large as perspective shows it at the pivot, and from outside the scene.
    pub(super) fn projection_from(&self, viewpoint: Viewpoint, rect: Rect) -> Projection {
        let pose = viewpoint.pose();
        let Some(Flat { reach, .. }) = self.flat else { return Projection::new(pose, rect) };
        let distance = reach.max(viewpoint.distance);
        let fov_degrees = 2.0 * (pose.half_height() * viewpoint.distance / distance).atan().to_degrees();
        let pose = Pose { position: viewpoint.pivot() - pose.forward() * distance, fov_degrees, ..pose };
        Projection { pose, rect, flat_at: Some(distance) }
    }
}

impl Navigator<'_> {
    pub fn toggle_flat(&mut self, toward: DVec3) {
        if self.view.mode == Mode::Free && self.view.is_flat_toward(toward) {
            self.leave_flat()
        } else {
            self.look_flat(toward)
        }
    }

    /// Shows the scene and the keys whole, from straight along an axis.
    pub(super) fn look_flat(&mut self, toward: DVec3) {
        self.set_mode(Mode::Free);
        let keys = Bounds::of(KeyRef::all(self.project.document()).map(|(_, key)| key.position));
        let shown = self.stage.focus().union(keys);
        let all = self.stage.scene().map_or(shown, |scene| shown.union(scene.bounds));
        let before = self.view.flat.map_or(self.view.camera.destination(), |flat| flat.before);
        (self.view.flat, self.view.flying) = (Some(Flat { before, reach: 4.0 * all.diagonal() }), false);
        let (rotation, aspect) = (self.project.document().up.look_along(toward), self.view.projection().aspect());
        let size = (rotation.inverse() * shown.size()).abs();
        let half_height = 0.6 * size.y.max(size.x / aspect).max(0.01 * shown.diagonal());
        let mut viewpoint = Viewpoint::framing(shown.centre(), 1.0, rotation);
        viewpoint.distance = half_height / viewpoint.pose().half_height();
        self.view
            .camera
            .glide_to(Viewpoint { eye: shown.centre() - toward * viewpoint.distance, ..viewpoint }, self.now);
    }

    pub fn leave_flat(&mut self) {
        if let Some(Flat { before, .. }) = self.view.flat.take() {
            self.view.camera.glide_to(before, self.now);
        }
    }
}

impl View {
    /// The view with perspective that the user last had.
    pub(super) fn own_viewpoint(&self) -> Viewpoint {
        self.flat.map(|flat| flat.before).or(self.parked).unwrap_or(self.camera.destination())
    }
}
