//! The rational map for keys that all turn about one axis, such as a pan or any two keys.
//!
//! Such keys lie on one great circle. A pole off the circle would make the curve wobble about it, by degrees when the
//! keys are far apart. With the pole on it, the map just doubles an angle, so lifting by halving the angle turned so
//! far is regular everywhere, and the curve stays on the circle exactly.

use glam::{DVec2, DVec4};

/// How far from the plane a key may lie.
const TOLERANCE: f64 = 1e-13;

/// A plane through the origin of R4, by two orthonormal vectors.
#[derive(Clone, Copy)]
pub(super) struct Plane([DVec4; 2]);

impl Plane {
    /// The plane that holds all of the unit `keys`, if there is just one.
    pub fn of(keys: &[DVec4]) -> Option<Self> {
        let first = keys[0];
        let across = |key: DVec4| key - first * key.dot(first);
        let widest =
            keys.iter().map(|&key| across(key)).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
        let plane = Self([first, across(widest.try_normalize()?).try_normalize()?]);
        let holds = |&key: &DVec4| key.distance_squared(plane.point(plane.place(key))) < TOLERANCE * TOLERANCE;
        (widest.length() > TOLERANCE && keys.iter().all(holds)).then_some(plane)
    }

    pub fn pole(self) -> DVec4 {
        -self.0[0]
    }

    /// Replaces each of the sign-continuous `keys` by the point at half its angle.
    pub fn lift(self, keys: &mut [DVec4]) {
        let mut before = DVec2::X;
        for key in keys {
            // Of two ways to write the half angle, the one that does not cancel.
            let DVec2 { x, y } = self.place(*key);
            let half = if x > 0.0 { DVec2::new(1.0 + x, y) } else { DVec2::new(y, 1.0 - x) }.normalize();
            before = half * half.dot(before).signum();
            *key = self.point(before);
        }
    }

    /// `vector`, turned in the plane as far as it is from the unit `from` to the unit `to`.
    pub fn carry(self, vector: DVec4, from: DVec4, to: DVec4) -> DVec4 {
        let (from, to) = (self.place(from), self.place(to));
        self.point(DVec2::new(from.dot(to), from.perp_dot(to)).rotate(self.place(vector)))
    }

    fn place(self, point: DVec4) -> DVec2 {
        DVec2::new(point.dot(self.0[0]), point.dot(self.0[1]))
    }

    fn point(self, place: DVec2) -> DVec4 {
        self.0[0] * place.x + self.0[1] * place.y
    }
}
