//! What a ray meets first.

use glam::DVec3;

use super::{Element, Spatial};
use crate::scene::{Bounds, ClipTime, Instance};

/// Where a ray met the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub point: DVec3,
    /// Of unit length, on the side that the ray came from. For a cloud's point it looks back along the ray.
    pub normal: DVec3,
    pub distance: f64,
    /// Index into the scene's objects.
    pub object: usize,
}

impl Spatial {
    /// The first thing seen from `origin` along the unit vector `direction`.
    ///
    /// The ray passes through the backs of single-sided triangles, which are not drawn. A cloud's point is met when
    /// the ray comes within `cone` radians of it, or within half the cloud's spacing.
    pub fn pick(&self, origin: DVec3, direction: DVec3, cone: f64, at: Option<ClipTime>) -> Option<Hit> {
        self.pick_where(origin, direction, cone, at, true, |_| true)
    }

    /// As [`Spatial::pick`] in a cutaway, which has no backs of triangles and nothing above `height` along `up`.
    pub fn pick_inside(
        &self,
        origin: DVec3,
        direction: DVec3,
        cone: f64,
        at: Option<ClipTime>,
        up: DVec3,
        height: f64,
    ) -> Option<Hit> {
        self.pick_where(origin, direction, cone, at, false, |point| point.dot(up) <= height)
    }

    fn pick_where(
        &self,
        origin: DVec3,
        direction: DVec3,
        cone: f64,
        at: Option<ClipTime>,
        shows_backs: bool,
        is_shown: impl Fn(DVec3) -> bool,
    ) -> Option<Hit> {
        let slope = if self.has_points { cone.tan() } else { 0.0 };
        // A huge number stands in for infinity, which would give NaN for a ray that lies in a box's face.
        let inverse = direction.recip().clamp(DVec3::splat(-1e200), DVec3::splat(1e200));
        let box_cost = |bounds: &Bounds| {
            let (low, high) = (bounds.min - origin, bounds.max - origin);
            let farthest = (low * direction).max(high * direction).element_sum().max(0.0);
            let margin = slope * farthest + 1e-12 * (farthest + origin.abs().max_element());
            let (to_low, to_high) = ((low - margin) * inverse, (high + margin) * inverse);
            let entry = to_low.min(to_high).max_element().max(0.0);
            if entry <= to_low.max(to_high).min_element() { entry } else { f64::INFINITY }
        };
        let element_cost = |&Instance { object, .. }: &Instance, element| {
            let hit = match element {
                Element::Triangle { corners, double_sided } => {
                    meet_triangle(origin, direction, corners, double_sided && shows_backs)?
                }
                Element::Point { centre, radius } => {
                    let distance = (centre - origin).dot(direction);
                    let miss_squared = (centre - origin - distance * direction).length_squared();
                    let hit = Hit { point: centre, normal: -direction, distance, object };
                    (miss_squared <= radius.max(slope * distance).powi(2)).then_some(hit)?
                }
            };
            (hit.distance > 0.0 && is_shown(hit.point)).then_some((hit.distance, Hit { object, ..hit }))
        };
        self.find_best(at, f64::INFINITY, box_cost, element_cost).map(|(_, hit)| hit)
    }
}

/// Tests the ray against each edge's plane. Neighbours get opposite values for a shared edge, so no ray slips between.
fn meet_triangle(origin: DVec3, direction: DVec3, corners: [DVec3; 3], double_sided: bool) -> Option<Hit> {
    let [a, b, c] = corners.map(|corner| corner - origin);
    let sides = DVec3::new(direction.dot(a.cross(b)), direction.dot(b.cross(c)), direction.dot(c.cross(a)));
    if sides.max_element() > 0.0 && (!double_sided || sides.min_element() < 0.0) {
        return None;
    }
    let normal = (b - a).cross(c - a).try_normalize()?;
    let approach = normal.dot(direction);
    let distance = normal.dot(a) / approach;
    let normal = -approach.signum() * normal;
    (approach.abs() > 1e-12).then(|| Hit { point: origin + distance * direction, normal, distance, object: 0 })
}
