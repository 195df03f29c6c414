//! Between the world and the screen, in f64.

use egui::{Pos2, Rect, vec2};
use glam::DVec3;

use crate::path::Pose;
use crate::scene::Bounds;

#[derive(Clone, Copy, PartialEq)]
pub struct Projection {
    pub pose: Pose,
    pub rect: Rect,
}

impl Projection {
    /// The world length of one egui point at `depth`.
    pub fn units_per_point(&self, depth: f64) -> f64 {
        2.0 * depth * (self.pose.fov_degrees / 2.0).to_radians().tan() / f64::from(self.rect.height().max(1.0))
    }

    pub fn aspect(&self) -> f64 {
        f64::from(self.rect.width().max(1.0) / self.rect.height().max(1.0))
    }

    pub fn depth(&self, point: DVec3) -> f64 {
        (point - self.pose.position).dot(self.pose.forward())
    }

    /// Where a point shows, unless it is behind the camera.
    pub fn project(&self, point: DVec3) -> Option<Pos2> {
        let local = self.pose.rotation.conjugate() * (point - self.pose.position);
        let scale = self.units_per_point(-local.z);
        (local.z < -1e-9).then(|| self.rect.center() + vec2((local.x / scale) as f32, (-local.y / scale) as f32))
    }

    /// The point that shows at `at`, `depth` in front of the camera.
    pub fn unproject(&self, at: Pos2, depth: f64) -> DVec3 {
        self.pose.position + self.offset(at) * depth
    }

    pub fn ray(&self, at: Pos2) -> DVec3 {
        self.offset(at).normalize()
    }

    /// Whether all of a box lies beyond one plane of the frustum.
    pub fn misses(&self, bounds: Bounds) -> bool {
        let (rect, eye) = (self.rect, self.pose.position);
        let rays = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()].map(|at| self.ray(at));
        let mut inward = (0..4).map(|edge| rays[edge].cross(rays[(edge + 1) % 4])).chain([self.pose.forward()]);
        inward.any(|inward| bounds.corners().iter().all(|corner| (*corner - eye).dot(inward) < 0.0))
    }

    fn offset(&self, at: Pos2) -> DVec3 {
        let (from_centre, scale) = (at - self.rect.center(), self.units_per_point(1.0));
        self.pose.rotation * DVec3::new(f64::from(from_centre.x) * scale, f64::from(-from_centre.y) * scale, -1.0)
    }
}

#[cfg(test)]
mod tests {
    use egui::pos2;

    use super::*;
    use crate::path::UpAxis;

    #[test]
    fn projecting_inverts_unprojecting_at_map_coordinates() {
        let pose = Pose::new(DVec3::new(5e6, 7e6, 90.0), UpAxis::Z.rotation(0.4, -0.3, 0.2), 90.0);
        let projection = Projection { pose, rect: Rect::from_min_max(pos2(10.0, 20.0), pos2(810.0, 420.0)) };
        let at = pos2(123.0, 45.0);
        assert!(projection.project(projection.unproject(at, 0.5)).unwrap().distance(at) < 1e-3);
        let top = projection.ray(projection.rect.center_top());
        assert!((top.angle_between(pose.forward()).to_degrees() - 45.0).abs() < 1e-9);
    }
}
