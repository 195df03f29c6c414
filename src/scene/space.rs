//! A room that the file names. It is air, and is not drawn.

use glam::{DAffine3, DVec3};

use super::Bounds;

#[derive(Clone, Debug)]
pub struct Space {
    pub name: String,
    /// Its closed surface.
    triangles: Vec<[DVec3; 3]>,
    bounds: Bounds,
}

impl Space {
    pub fn new(name: String, triangles: Vec<[DVec3; 3]>) -> Self {
        Self { name, bounds: Bounds::of(triangles.iter().flatten().copied()), triangles }
    }

    pub fn transformed(&self, transform: &DAffine3) -> Self {
        Self::new(
            self.name.clone(),
            self.triangles.iter().map(|it| it.map(|corner| transform.transform_point3(corner))).collect(),
        )
    }

    /// Whether its floor is under a point that is within its height.
    pub fn holds(&self, point: DVec3, up: DVec3) -> bool {
        let is_under = |corners: &[DVec3; 3]| {
            let [a, b, c] = corners.map(|corner| corner - point);
            let sides = DVec3::new(up.dot(a.cross(b)), up.dot(b.cross(c)), up.dot(c.cross(a)));
            (sides.min_element() > 0.0 || sides.max_element() < 0.0) && (a + b + c).dot(up) < 0.0
        };
        point == point.clamp(self.bounds.min, self.bounds.max) && self.triangles.iter().any(is_under)
    }
}
