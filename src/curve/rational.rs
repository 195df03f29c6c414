//! The rational quaternion spline of Johnstone and Williams.
//!
//! Their map takes (s, v) to (v, 1 - s) / sqrt(2 (1 - s)) after moving a pole p to the identity. Up to a fixed
//! rotation of R4, which a spline does not notice, that is the unit vector y from p toward the key; and the way back
//! is the mirror image of p in the plane square to y. This form needs no quaternion product, and holds in any
//! orthonormal basis.

use std::ops::Range;

use glam::{DQuat, DVec4};

use super::bezier::RationalBezier;
use super::knots::{CurveError, Knots, checked_times, locate};
use super::planar::Plane;
use super::quintic::{Jet, Quintic};
use super::vector::Lanes;
use super::{cubic, pole, spherical};

/// Keys added beyond each end. A natural end's effect falls by 3.7 at each, so 0.5% of it reaches the real keys.
const PHANTOMS: usize = 4;

/// A C2 curve through rotations, with an exact Bezier form. Each leg turns the short way.
///
/// It is the curve that a shot plays with `natural` timing, a `free` horizon, and no holds or stops.
///
/// ```
/// use flypath::curve::RationalSpline;
/// use flypath::glam::DQuat;
///
/// let keys = [DQuat::IDENTITY, DQuat::from_rotation_y(1.0), DQuat::from_rotation_x(0.5)];
/// let spline = RationalSpline::new(&[0.0, 2.0, 3.0], &keys)?;
/// let first_leg = spline.beziers().next().unwrap();
/// assert!(first_leg.rotation(0.25).abs_diff_eq(spline.rotation(0.5), 1e-14));
/// # Ok::<(), flypath::curve::CurveError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RationalSpline {
    times: Vec<f64>,
    lifted: Lifted,
}

impl RationalSpline {
    /// The open spline through `rotations`, which are normalised, at increasing `times`.
    pub fn new(times: &[f64], rotations: &[DQuat]) -> Result<Self, CurveError> {
        let times = checked_times(times, rotations.len(), None)?;
        let unit = |(key, &rotation)| DVec4::from(rotation).try_normalize().ok_or(CurveError::BadValue(key));
        let mut keys = rotations.iter().enumerate().map(unit).collect::<Result<Vec<_>, _>>()?;
        spherical::align_signs(&mut keys);
        Ok(Self { lifted: Lifted::new(&keys, &Knots::at(&times, false)), times })
    }

    /// The rotation at `time`, which is clamped to the keys.
    pub fn rotation(&self, time: f64) -> DQuat {
        let (leg, u) = locate(&self.times, time);
        DQuat::from_vec4(self.lifted.point(leg, u))
    }

    /// The exact Bezier form of each leg, from one key to the next.
    pub fn beziers(&self) -> impl ExactSizeIterator<Item = RationalBezier> {
        (0..self.lifted.legs.len()).map(|leg| self.lifted.bezier(leg))
    }
}

/// The spline in R4, and the pole that brings it back onto the sphere.
#[derive(Clone, Debug)]
pub(crate) struct Lifted {
    pub pole: DVec4,
    pub legs: Vec<Quintic<DVec4>>,
}

impl Lifted {
    /// Through unit, sign-continuous keys, one for each knot. A closed curve ends at its first key or at its negative.
    pub fn new(keys: &[DVec4], knots: &Knots) -> Self {
        let (last, plane) = (knots.legs(), Plane::of(keys));
        if knots.closed && keys[0].dot(keys[last]) > 0.0 {
            let (pole, points) = lift_all(keys.to_vec(), 0..last + 1, plane);
            if points[0].dot(points[last]) > 0.0 {
                return Self { pole, legs: cubic::through(&points, knots) };
            }
        }
        let (padded, padded_knots, before) = with_phantoms(keys, knots);
        // The outer phantoms of an open end barely touch the curve, and would crowd the pole toward the keys.
        let avoided =
            if knots.closed { 0..padded.len() } else { before.saturating_sub(1)..padded.len().min(before + last + 2) };
        let (pole, points) = lift_all(padded, avoided, plane);
        let mut lifted = Self { pole, legs: cubic::through(&points, &padded_knots) };
        lifted.legs.truncate(before + last);
        lifted.legs.drain(..before);
        if knots.closed && !knots.rests[0] {
            // A loop that turns round has no periodic image in R4. Its phantoms leave the seam nearly smooth; the last
            // leg takes up the rest, by arriving exactly as the image of the first leg leaves.
            let arriving = match plane {
                Some(plane) => {
                    let (Jet { value, velocity, acceleration }, end) = (lifted.legs[0].jet(0.0), points[before + last]);
                    let [velocity, acceleration] = [velocity, acceleration].map(|rate| plane.carry(rate, value, end));
                    Jet { value: end, velocity, acceleration }
                }
                None => Jet::of(|u| lift(-lifted.point(0, u), pole), 0.0),
            };
            let leaving = lifted.legs[last - 1].jet(0.0);
            lifted.legs[last - 1] = Quintic::hermite(leaving, arriving.per(knots.widths[last - 1] / knots.widths[0]));
        }
        lifted
    }

    #[inline]
    pub fn point(&self, leg: usize, u: f64) -> DVec4 {
        DVec4::from_array(self.unit(leg, u))
    }

    /// The point on the sphere, for each lane of `u`.
    #[inline(always)]
    pub fn unit<L: Lanes>(&self, leg: usize, u: L) -> [L; 4] {
        let ([x, y, z, w], weight) = self.weighted(leg, u);
        let scale = L::from(1.0) / weight;
        [x * scale, y * scale, z * scale, w * scale]
    }

    /// The point on the sphere times a positive weight, and that weight.
    #[inline(always)]
    pub fn weighted<L: Lanes>(&self, leg: usize, u: L) -> ([L; 4], L) {
        let leg = &self.legs[leg];
        let (x, y) = (leg.component(u, |c| c.x), leg.component(u, |c| c.y));
        let (z, w) = (leg.component(u, |c| c.z), leg.component(u, |c| c.w));
        let p = [L::from(self.pole.x), L::from(self.pole.y), L::from(self.pole.z), L::from(self.pole.w)];
        // The small term sends the origin, which has no image, to the pole.
        let weight = (x * x + y * y) + (z * z + w * w) + L::from(1e-60);
        let along = (x * p[0] + y * p[1]) + (z * p[2] + w * p[3]);
        let twice = along + along;
        let mirrored = |pole: L, lifted: L| weight * pole - twice * lifted;
        ([mirrored(p[0], x), mirrored(p[1], y), mirrored(p[2], z), mirrored(p[3], w)], weight)
    }

    /// Exact for a cubic leg. For one that eases, it has the same ends and end velocities.
    pub fn bezier(&self, leg: usize) -> RationalBezier {
        let (from, to) = (self.legs[leg].jet(0.0), self.legs[leg].jet(1.0));
        let cubic = [from.value, from.value + from.velocity / 3.0, to.value - to.velocity / 3.0, to.value];
        RationalBezier::from_lifted(cubic, self.pole)
    }
}

/// A pole far from the keys in `avoided`, and all keys as points of R4.
fn lift_all(mut keys: Vec<DVec4>, avoided: Range<usize>, plane: Option<Plane>) -> (DVec4, Vec<DVec4>) {
    if let Some(plane) = plane {
        plane.lift(&mut keys);
        return (plane.pole(), keys);
    }
    let pole = pole::farthest_from(&keys[avoided]);
    keys.iter_mut().for_each(|key| *key = lift(*key, pole));
    (pole, keys)
}

fn lift(key: DVec4, pole: DVec4) -> DVec4 {
    // A key on the pole is the image of every direction square to it.
    (key - pole).try_normalize().unwrap_or(DVec4::new(pole.y, -pole.x, pole.w, -pole.z))
}

/// The keys and knots as an open spline with phantoms, and how many come before the first key. An open end carries
/// on at a steady rate, and a loop goes round again, with the sign that it ends on. An end at rest needs none.
fn with_phantoms(keys: &[DVec4], knots: &Knots) -> (Vec<DVec4>, Knots, usize) {
    let last = knots.legs();
    let count = |end: usize| if knots.rests[end] { 0 } else { PHANTOMS };
    let (before, after) = (count(0), count(last));
    let lap = |place: isize| {
        let sign = if place.div_euclid(last as isize) % 2 == 0 { 1.0 } else { keys[0].dot(keys[last]).signum() };
        (place.rem_euclid(last as isize) as usize, sign)
    };
    // Each phantom with the width of the leg that joins it to the keys, and whether it is a rest.
    let beyond = |count: usize, end: usize, outward: isize| {
        let (mut inner, mut outer) = (keys[end.wrapping_add_signed(-outward)], keys[end]);
        (1..=count as isize).map(move |steps| {
            if knots.closed {
                let place = end as isize + outward * steps;
                let ((knot, sign), (leg, _)) = (lap(place), lap(place.min(place - outward)));
                return (keys[knot] * sign, knots.widths[leg], knots.rests[knot]);
            }
            (inner, outer) = (outer, spherical::double(inner, outer));
            (outer, knots.widths[end.min(last - 1)], false)
        })
    };
    let mut head: Vec<_> = beyond(before, 0, -1).collect();
    head.reverse();
    let tail: Vec<_> = beyond(after, last, 1).collect();
    fn joined<P, T: Copy>(head: &[P], middle: &[T], tail: &[P], part: impl Fn(&P) -> T) -> Vec<T> {
        head.iter().map(&part).chain(middle.iter().copied()).chain(tail.iter().map(&part)).collect()
    }
    let widths = joined(&head, &knots.widths, &tail, |phantom| phantom.1);
    let rests = joined(&head, &knots.rests, &tail, |phantom| phantom.2);
    (joined(&head, keys, &tail, |phantom| phantom.0), Knots { widths, rests, closed: false }, before)
}
