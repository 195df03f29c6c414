//! Distance along a curve, and the way back from distance to the curve's parameter.
//!
//! The inverse is solved for, not interpolated in the table, so that motion by distance is as smooth as the curve.

use glam::DVec3;

use super::quintic::{Quintic, solve_rising};

/// Eight-point Gauss-Legendre quadrature: the positive nodes on -1..1, and their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];
/// The error allowed in each stretch of the table, as a share of its leg's length.
const TOLERANCE: f64 = 1e-11;
/// Bounds the halving at a cusp, where speed has a corner.
const MAX_DEPTH: u32 = 20;

/// One leg of a curve in space, over 0..=1.
pub(crate) trait Shape {
    fn velocity(&self, u: f64) -> DVec3;
    /// Whether `other` is this leg, wherever it starts. It may say no when unsure.
    fn is_shifted(&self, other: &Self) -> bool;
}

impl Shape for Quintic<DVec3> {
    #[inline]
    fn velocity(&self, u: f64) -> DVec3 {
        Quintic::velocity(self, u)
    }

    fn is_shifted(&self, other: &Self) -> bool {
        self.0[1..] == other.0[1..]
    }
}

/// The end of a stretch that one quadrature measures well.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    u: f64,
    /// From the start of the leg.
    distance: f64,
}

/// The lengths of a curve's legs. Methods take the legs that it was built from.
#[derive(Clone, Debug)]
pub(crate) struct ArcLength {
    marks: Vec<Mark>,
    /// Where each leg's marks begin, and where the last leg's end.
    first_marks: Vec<usize>,
    /// The distance to each knot.
    distances: Vec<f64>,
}

impl ArcLength {
    pub fn new(legs: &[impl Shape]) -> Self {
        Self::reusing(legs, None)
    }

    /// The same as [`ArcLength::new`], but copies from an `earlier` curve's table for each leg that has its shape.
    pub fn reusing<S: Shape>(legs: &[S], earlier: Option<(&[S], &Self)>) -> Self {
        let mut table = Self { marks: Vec::with_capacity(3 * legs.len()), first_marks: vec![0], distances: vec![0.0] };
        for (index, leg) in legs.iter().enumerate() {
            if let Some((_, old)) = earlier.filter(|(old, _)| old.get(index).is_some_and(|old| old.is_shifted(leg))) {
                table.marks.extend_from_slice(old.marks_of(index));
            } else {
                let estimate = quadrature(leg, 0.0, 1.0);
                table.marks.push(Mark::default());
                table.measure(leg, [0.0, 1.0], estimate, TOLERANCE * estimate, MAX_DEPTH);
            }
            table.first_marks.push(table.marks.len());
            table.distances.push(table.total() + table.leg_length(index));
        }
        table
    }

    fn measure(&mut self, leg: &impl Shape, [from, to]: [f64; 2], estimate: f64, tolerance: f64, depth: u32) {
        let middle = 0.5 * (from + to);
        let (first, second) = (quadrature(leg, from, middle), quadrature(leg, middle, to));
        if depth > 0 && (first + second - estimate).abs() > tolerance {
            self.measure(leg, [from, middle], first, tolerance, depth - 1);
            self.measure(leg, [middle, to], second, tolerance, depth - 1);
        } else {
            let distance = self.marks[self.marks.len() - 1].distance + first;
            self.marks.extend([Mark { u: middle, distance }, Mark { u: to, distance: distance + second }]);
        }
    }

    pub fn total(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    pub fn leg_length(&self, leg: usize) -> f64 {
        self.marks[self.first_marks[leg + 1] - 1].distance
    }

    /// The distance from the start of the curve to `u` on `leg`.
    pub fn distance(&self, legs: &[impl Shape], leg: usize, u: f64) -> f64 {
        self.distances[leg] + self.distance_into(legs, leg, u)
    }

    /// The distance from the start of `leg` to `u` on it.
    pub fn distance_into(&self, legs: &[impl Shape], leg: usize, u: f64) -> f64 {
        let [from, _] = self.stretch(leg, |mark| mark.u <= u);
        from.distance + quadrature(&legs[leg], from.u, u)
    }

    /// The parameter that lies `distance` into `leg`, clamped to the leg.
    pub fn parameter(&self, legs: &[impl Shape], leg: usize, distance: f64) -> f64 {
        let [from, to] = self.stretch(leg, |mark| mark.distance <= distance);
        if distance <= from.distance {
            return from.u;
        }
        if distance >= to.distance {
            return to.u;
        }
        let (curve, goal) = (&legs[leg], distance - from.distance);
        let guess = from.u + (to.u - from.u) * goal / (to.distance - from.distance);
        let length_and_speed = |u: f64| (quadrature(curve, from.u, u), curve.velocity(u).length());
        solve_rising(length_and_speed, goal, [from.u, to.u], guess, 1e-15 * self.leg_length(leg))
    }

    /// The leg and parameter that lie `distance` from the start of the curve, clamped to it.
    pub fn locate(&self, legs: &[impl Shape], distance: f64) -> (usize, f64) {
        let leg = self.distances[1..legs.len()].partition_point(|&knot| knot <= distance);
        (leg, self.parameter(legs, leg, distance - self.distances[leg]))
    }

    fn marks_of(&self, leg: usize) -> &[Mark] {
        &self.marks[self.first_marks[leg]..self.first_marks[leg + 1]]
    }

    fn stretch(&self, leg: usize, is_passed: impl Fn(&Mark) -> bool) -> [Mark; 2] {
        let marks = self.marks_of(leg);
        let index = marks[1..marks.len() - 1].partition_point(is_passed);
        [marks[index], marks[index + 1]]
    }
}

fn quadrature(leg: &impl Shape, from: f64, to: f64) -> f64 {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    let speed = |node: f64| leg.velocity(middle + half * node).length();
    half * GAUSS.iter().map(|&(node, weight)| weight * (speed(-node) + speed(node))).sum::<f64>()
}
