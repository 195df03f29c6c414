//! Between the world and the screen, in f64.

use egui::{Pos2, Rect, vec2};
use glam::DVec3;

use crate::path::Pose;
use crate::scene::Bounds;

/// How near a cloud's point must be to the pointer, in egui points.
const POINT_REACH: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Projection {
    pub pose: Pose,
    pub rect: Rect,
    /// With no perspective, everything shows as large as it would at this depth.
    pub flat_at: Option<f64>,
}

impl Projection {
    pub fn new(pose: Pose, rect: Rect) -> Self {
        Self { pose, rect, flat_at: None }
    }

    /// The angle within which a ray meets a cloud's point.
    pub fn cone(&self) -> f64 {
        Self::new(self.pose, self.rect).units_per_point(1.0) * POINT_REACH
    }

    /// Where the view axis meets the picture.
    fn principal_point(&self) -> Pos2 {
        self.rect.center() + vec2(0.0, self.pose.shift as f32 * self.rect.height())
    }

    /// The world length of one egui point at `depth`.
    pub fn units_per_point(&self, depth: f64) -> f64 {
        2.0 * self.flat_at.unwrap_or(depth) * self.pose.half_height() / f64::from(self.rect.height().max(1.0))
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
        (local.z < -1e-9).then(|| self.principal_point() + vec2((local.x / scale) as f32, (-local.y / scale) as f32))
    }

    /// The point that shows at `at`, `depth` in front of the camera.
    pub fn unproject(&self, at: Pos2, depth: f64) -> DVec3 {
        self.pose.position + self.offset(at, depth)
    }

    pub fn ray(&self, at: Pos2) -> DVec3 {
        if self.flat_at.is_some() { self.pose.forward() } else { self.offset(at, 1.0).normalize() }
    }

    /// Whether all of a box lies beyond one plane of the frustum.
    pub fn misses(&self, bounds: Bounds) -> bool {
        let (rect, eye) = (self.rect, self.pose.position);
        if self.flat_at.is_some() {
            return !Rect::from_points(&Vec::from_iter(bounds.corners().into_iter().filter_map(|at| self.project(at))))
                .intersects(rect);
        }
        let rays = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()].map(|at| self.ray(at));
        let mut inward = (0..4).map(|edge| rays[edge].cross(rays[(edge + 1) % 4])).chain([self.pose.forward()]);
        inward.any(|inward| bounds.corners().iter().all(|corner| (*corner - eye).dot(inward) < 0.0))
    }

    fn offset(&self, at: Pos2, depth: f64) -> DVec3 {
        let (from_centre, scale) = (at - self.principal_point(), self.units_per_point(depth));
        self.pose.rotation * DVec3::new(f64::from(from_centre.x) * scale, f64::from(-from_centre.y) * scale, -depth)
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
        let projection = Projection::new(pose, Rect::from_min_max(pos2(10.0, 20.0), pos2(810.0, 420.0)));
        let at = pos2(123.0, 45.0);
        assert!(projection.project(projection.unproject(at, 0.5)).unwrap().distance(at) < 1e-3);
        let top = projection.ray(projection.rect.center_top());
        assert!((top.angle_between(pose.forward()).to_degrees() - 45.0).abs() < 1e-9);
    }
}
