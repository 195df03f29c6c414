//! Axis-aligned boxes.

use glam::{BVec3, DAffine3, DMat3, DVec3, Vec3};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    /// The box that holds nothing, and is the identity of [`Bounds::union`].
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    pub fn of_vertices(vertices: &[Vec3]) -> Self {
        let empty = (Vec3::INFINITY, Vec3::NEG_INFINITY);
        let (min, max) = vertices.iter().fold(empty, |(min, max), &vertex| (min.min(vertex), max.max(vertex)));
        Self { min: min.as_dvec3(), max: max.as_dvec3() }
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    /// Whether every coordinate is a number of at most this magnitude.
    pub fn is_within(&self, limit: f64) -> bool {
        (self.min.abs().cmple(DVec3::splat(limit)) & self.max.abs().cmple(DVec3::splat(limit))).all()
    }

    pub fn contains(&self, point: DVec3) -> bool {
        (point.cmpge(self.min) & point.cmple(self.max)).all()
    }

    pub fn centre(&self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }

    pub fn diagonal(&self) -> f64 {
        self.size().length()
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    /// The smallest box around this one after `transform`.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        if self.is_empty() {
            return Self::EMPTY;
        }
        let centre = transform.transform_point3(self.centre());
        let half = DMat3::abs(&transform.matrix3) * self.size() / 2.0;
        Self { min: centre - half, max: centre + half }
    }
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}
