//! The exact Bezier form of the rational quaternion spline.

use glam::{DQuat, DVec4};

use super::spherical;

/// Bounds the halving in [`RationalBezier::turn_angle`].
const MAX_DEPTH: u32 = 16;

/// A rational Bezier curve of degree 6 that lies exactly on the sphere of unit quaternions.
///
/// Its point at `u` is the sum of `B(k, u) * weighted_points[k]` over the sum of `B(k, u) * weights[k]`, where `B` is
/// the Bernstein basis. [`RationalSpline::beziers`](super::RationalSpline::beziers) makes them.
///
/// ```
/// use flypath::curve::RationalSpline;
/// use flypath::glam::DQuat;
///
/// let spline = RationalSpline::new(&[0.0, 1.0], &[DQuat::IDENTITY, DQuat::from_rotation_y(0.5)])?;
/// let turned: f64 = spline.beziers().map(|leg| leg.turn_angle(1e-9)).sum();
/// assert!((turned - 0.5).abs() < 1e-6);
/// # Ok::<(), flypath::curve::CurveError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RationalBezier {
    weighted_points: [DVec4; 7],
    weights: [f64; 7],
}

impl RationalBezier {
    /// The image of a cubic in R4. The map is quadratic, so its terms are products of two cubics.
    pub(super) fn from_lifted(cubic: [DVec4; 4], pole: DVec4) -> Self {
        const CUBIC: [f64; 4] = [1.0, 3.0, 3.0, 1.0];
        const SEXTIC: [f64; 7] = [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0];
        let mut curve = Self { weighted_points: [DVec4::ZERO; 7], weights: [0.0; 7] };
        for (i, first) in cubic.into_iter().enumerate() {
            for (j, second) in cubic.into_iter().enumerate() {
                let factor = CUBIC[i] * CUBIC[j] / SEXTIC[i + j];
                curve.weights[i + j] += factor * first.dot(second);
                curve.weighted_points[i + j] += factor * (pole * first.dot(second) - second * (2.0 * pole.dot(first)));
            }
        }
        curve
    }

    /// Each control point, as `[x, y, z, w]`, times its weight. Only the first and last lie on the sphere.
    pub fn weighted_points(&self) -> [DVec4; 7] {
        self.weighted_points
    }

    /// The control points' weights. An inner one can be zero or negative on a leg that swings widely.
    pub fn weights(&self) -> [f64; 7] {
        self.weights
    }

    /// The rotation at `u`, from 0 to 1.
    pub fn rotation(&self, u: f64) -> DQuat {
        DQuat::from_vec4(self.split(u).1.end(0))
    }

    /// The parts before and after `u`, by de Casteljau's construction.
    pub fn split(&self, u: f64) -> (Self, Self) {
        let (mut before, mut after) = (*self, *self);
        for level in 1..7 {
            for k in 0..7 - level {
                after.weighted_points[k] = after.weighted_points[k].lerp(after.weighted_points[k + 1], u);
                after.weights[k] = after.weights[k] * (1.0 - u) + after.weights[k + 1] * u;
            }
            (before.weighted_points[level], before.weights[level]) = (after.weighted_points[0], after.weights[0]);
        }
        (before, after)
    }

    /// The angle in radians that a body turns through along the curve: twice its length on the sphere.
    ///
    /// The length lies between that of the chord and that of the control polygon, both taken along the sphere. The
    /// curve is halved, at most 16 times over, until they agree within `tolerance`.
    pub fn turn_angle(&self, tolerance: f64) -> f64 {
        2.0 * self.length(0.5 * tolerance.max(1e-12), MAX_DEPTH)
    }

    fn length(&self, tolerance: f64, depth: u32) -> f64 {
        let points = self.weighted_points.map(DVec4::normalize_or_zero);
        let chord = spherical::angle(points[0], points[6]);
        let polygon: f64 = points.windows(2).map(|pair| spherical::angle(pair[0], pair[1])).sum();
        if depth == 0 || polygon - chord <= tolerance {
            // Gravesen's mix for degree n, (2 chord + (n - 1) polygon) / (n + 1), cancels the leading error.
            return (2.0 * chord + 5.0 * polygon) / 7.0;
        }
        let (before, after) = self.split(0.5);
        before.length(0.5 * tolerance, depth - 1) + after.length(0.5 * tolerance, depth - 1)
    }

    fn end(&self, index: usize) -> DVec4 {
        self.weighted_points[index] / self.weights[index]
    }
}
