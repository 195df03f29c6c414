//! Straight segments, and their distance from simple shapes. parry's own are in f32, too coarse for a thin margin
//! beside a large triangle.

use glam::DVec3;

use super::Bounds;

/// Its ends may be the same point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub from: DVec3,
    pub to: DVec3,
}

impl From<DVec3> for Segment {
    fn from(point: DVec3) -> Self {
        Self::new(point, point)
    }
}

impl Segment {
    pub fn new(from: DVec3, to: DVec3) -> Self {
        Self { from, to }
    }

    /// How far along, from 0 to 1, the segment comes nearest to `point`.
    pub fn fraction_nearest(&self, point: DVec3) -> f64 {
        let along = self.to - self.from;
        let (reach, squared) = (along.dot(point - self.from), along.length_squared());
        if reach <= 0.0 {
            0.0
        } else if reach >= squared {
            1.0
        } else {
            reach / squared
        }
    }

    /// The point of the segment nearest to `point`.
    pub fn nearest(&self, point: DVec3) -> DVec3 {
        self.from + (self.to - self.from) * self.fraction_nearest(point)
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        self.nearest(point).distance(point)
    }

    /// A lower bound on the distance to anything in `bounds`; exact when the segment is a point.
    #[inline]
    pub fn gap_to(&self, bounds: &Bounds) -> f64 {
        let apart = (bounds.min - self.from.max(self.to)).max(self.from.min(self.to) - bounds.max);
        let between_boxes = apart.max(DVec3::ZERO).length();
        if self.from == self.to {
            return between_boxes;
        }
        // The box round a slanting segment is mostly empty, so the direction to the other's centre is tried too.
        let outward = bounds.centre() - self.nearest(bounds.centre());
        let beyond = outward.length_squared() - outward.abs().dot(bounds.size()) / 2.0;
        if beyond > 0.0 { between_boxes.max(beyond / outward.length()) } else { between_boxes }
    }

    /// The point of a triangle nearest to the segment. May be `None` if that is no closer than `within`.
    pub fn nearest_of_triangle(&self, corners: [DVec3; 3], within: f64) -> Option<DVec3> {
        let [a, b, c] = corners;
        if self.gap_to(&Bounds { min: a.min(b).min(c), max: a.max(b).max(c) }) >= within {
            return None;
        }
        let edges = [Self::new(a, b), Self::new(b, c), Self::new(c, a)];
        let normal = (b - a).cross(c - a);
        if normal.length_squared() > 1e-24 * a.distance_squared(b) * a.distance_squared(c) {
            let normal = normal.normalize();
            let [first, second] = [self.from, self.to].map(|end| normal.dot(end - a));
            // Where the segment is nearest to the plane. If that is over the triangle, nothing is nearer.
            let (lowest, height) = match () {
                () if first * second < 0.0 => (self.from + (self.to - self.from) * (first / (first - second)), 0.0),
                () if first.abs() <= second.abs() => (self.from, first),
                () => (self.to, second),
            };
            if height.abs() >= within {
                return None;
            }
            let is_over = |point: DVec3| {
                edges.iter().all(|edge| (edge.to - edge.from).cross(point - edge.from).dot(normal) >= 0.0)
            };
            if is_over(lowest) {
                return Some(lowest - height * normal);
            }
        }
        // Otherwise the segment sinks toward the plane as it leaves the triangle, and an edge is nearest.
        let on_edges = edges.map(|edge| self.nearest_of(&edge));
        let measured = on_edges.into_iter().map(|point| (self.nearest(point).distance_squared(point), point));
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
    }

    /// The point of `other` nearest to this segment.
    fn nearest_of(&self, other: &Self) -> DVec3 {
        let (along, across) = (self.to - self.from, other.to - other.from);
        let normal = along.cross(across);
        let squared = normal.length_squared();
        let fraction = if squared > 0.0 { (other.from - self.from).cross(across).dot(normal) / squared } else { 0.0 };
        other.nearest(self.from + along * fraction.clamp(0.0, 1.0))
    }
}
