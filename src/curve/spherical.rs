//! Curves made of great arcs: slerp, squad and Shoemake's Bezier.
//!
//! Quaternions are unit vectors of R4 here. Nothing depends on the basis, and no function changes a sign.

use glam::{DQuat, DVec4};

use super::knots::Knots;

/// Negates each key that is more than a quarter of the sphere from the one before, so that turns go the short way.
pub(crate) fn align_signs(keys: &mut [DVec4]) {
    for key in 1..keys.len() {
        if keys[key].dot(keys[key - 1]) < 0.0 {
            keys[key] = -keys[key];
        }
    }
}

/// The angle on the sphere, which is half the angle turned. Unlike `acos`, it is accurate for small angles.
pub(crate) fn angle(from: DVec4, to: DVec4) -> f64 {
    2.0 * (to - from).length().atan2((to + from).length())
}

/// The angle of the short turn from one unit rotation to another.
pub(crate) fn turn_angle(from: DQuat, to: DQuat) -> f64 {
    2.0 * angle(from.into(), if from.dot(to) < 0.0 { -to } else { to }.into())
}

/// The point as far beyond `through` as `from` is before it.
pub(crate) fn double(from: DVec4, through: DVec4) -> DVec4 {
    (through * (2.0 * from.dot(through)) - from).normalize()
}

/// The tangent at `from` that points at `to` and is as long as the arc.
pub(crate) fn log(from: DVec4, to: DVec4) -> DVec4 {
    let step = to - from;
    (step - from * from.dot(step)).normalize_or_zero() * angle(from, to)
}

/// The end of the arc that leaves `from` along `tangent`.
pub(crate) fn exp(from: DVec4, tangent: DVec4) -> DVec4 {
    let length = tangent.length();
    if length == 0.0 {
        return from;
    }
    let (sin, cos) = length.sin_cos();
    from * cos + tangent * (sin / length)
}

pub(crate) fn slerp(from: DVec4, to: DVec4, u: f64) -> DVec4 {
    exp(from, log(from, to) * u)
}

/// The ways to join keys with great arcs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Slerp,
    Squad,
    Shoemake,
}

/// A curve of great arcs through unit, sign-continuous keys.
#[derive(Clone, Debug)]
pub(crate) struct ArcSpline {
    method: Method,
    /// Each leg's keys, with its two inner control points between them.
    legs: Vec<[DVec4; 4]>,
    rests: Vec<bool>,
}

impl ArcSpline {
    pub fn new(method: Method, keys: &[DVec4], knots: &Knots) -> Self {
        let velocities: Vec<DVec4> = (0..keys.len()).map(|knot| velocity(method, keys, knots, knot)).collect();
        let leg = |(leg, &width): (usize, &f64)| {
            let (from, to) = (keys[leg], keys[leg + 1]);
            let handle = |key: DVec4, other: DVec4, tangent: DVec4| match method {
                Method::Slerp => key,
                Method::Squad => exp(key, (tangent - log(key, other)) * 0.5),
                Method::Shoemake => exp(key, tangent / 3.0),
            };
            [from, handle(from, to, velocities[leg] * width), handle(to, from, velocities[leg + 1] * -width), to]
        };
        Self { method, legs: knots.widths.iter().enumerate().map(leg).collect(), rests: knots.rests.clone() }
    }

    pub fn controls(&self, leg: usize) -> [DVec4; 4] {
        self.legs[leg]
    }

    pub fn point(&self, leg: usize, u: f64) -> DVec4 {
        let [from, leaving, arriving, to] = self.legs[leg];
        match self.method {
            Method::Slerp => {
                let eased = match (self.rests[leg], self.rests[leg + 1]) {
                    (false, false) => u,
                    (true, false) => u * u * u * (6.0 + u * (3.0 * u - 8.0)),
                    (false, true) => u + u * u * u * (4.0 + u * (3.0 * u - 7.0)),
                    (true, true) => u * u * u * (10.0 + u * (6.0 * u - 15.0)),
                };
                slerp(from, to, eased)
            }
            Method::Squad => slerp(slerp(from, to, u), slerp(leaving, arriving, u), 2.0 * u * (1.0 - u)),
            Method::Shoemake => {
                let middle = slerp(leaving, arriving, u);
                slerp(slerp(slerp(from, leaving, u), middle, u), slerp(middle, slerp(arriving, to, u), u), u)
            }
        }
    }
}

/// The tangent at a key for each unit of the knots' parameter. With even knots, these are the published handles; with
/// uneven ones both legs share the one velocity, which keeps the curve C1.
fn velocity(method: Method, keys: &[DVec4], knots: &Knots, knot: usize) -> DVec4 {
    let key = keys[knot];
    // Across the seam of a loop, the neighbour can have the other sign.
    let neighbour = |own: usize, other: usize| keys[other] * keys[own].dot(key).signum();
    match knots.legs_at(knot) {
        _ if knots.rests[knot] => DVec4::ZERO,
        (Some(before), Some(after)) => {
            let (previous, next) = (neighbour(before + 1, before), neighbour(after, after + 1));
            let mean_step = match method {
                Method::Shoemake => log(key, (double(previous, key) + next).normalize_or(key)),
                _ => (log(key, next) - log(key, previous)) * 0.5,
            };
            mean_step * (2.0 / (knots.widths[before] + knots.widths[after]))
        }
        (Some(before), None) => -log(key, keys[before]) / knots.widths[before],
        (None, Some(after)) => log(key, keys[after + 1]) / knots.widths[after],
        (None, None) => DVec4::ZERO,
    }
}
