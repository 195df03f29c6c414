//! One leg of a route: a polynomial, or an arc round an upright axis.

use glam::DVec3;

use crate::curve::arc_length::Shape;
use crate::curve::quintic::{Jet, Quintic};

#[derive(Clone, Debug)]
pub(super) enum RouteLeg {
    Polynomial(Quintic<DVec3>),
    Arc(Box<ArcLeg>),
}

/// Cylindrical coordinates, as functions of the share of the leg that is covered.
#[derive(Clone, Debug)]
pub(super) struct ArcLeg {
    pub start: DVec3,
    /// That share, against the route's parameter.
    pub covered: Quintic<f64>,
    /// How far the axis has moved, and the camera has climbed.
    pub drift: Quintic<DVec3>,
    pub radius: Quintic<f64>,
    pub angle: Quintic<f64>,
    /// Level unit vectors: from the axis to the start, and a quarter turn on.
    pub bearings: [DVec3; 2],
}

impl ArcLeg {
    /// From the start.
    fn jet(&self, u: f64) -> Jet<DVec3> {
        let covered = self.covered.jet(u);
        let (drift, radius, angle) =
            (self.drift.jet(covered.value), self.radius.jet(covered.value), self.angle.jet(covered.value));
        let ((sin, cos), [first, second]) = (angle.value.sin_cos(), self.bearings);
        let (outward, onward) = (first * cos + second * sin, second * cos - first * sin);
        let outward_acceleration = radius.acceleration - radius.value * angle.velocity * angle.velocity;
        let onward_acceleration = 2.0 * radius.velocity * angle.velocity + radius.value * angle.acceleration;
        let jet = Jet {
            value: drift.value + (outward * radius.value - first * self.radius.0[0]),
            velocity: drift.velocity + outward * radius.velocity + onward * (radius.value * angle.velocity),
            acceleration: drift.acceleration + outward * outward_acceleration + onward * onward_acceleration,
        };
        jet.after(covered)
    }
}

impl RouteLeg {
    #[inline]
    pub fn polynomial(&self) -> Option<&Quintic<DVec3>> {
        if let Self::Polynomial(curve) = self { Some(curve) } else { None }
    }

    pub fn start(&self) -> DVec3 {
        match self {
            Self::Polynomial(curve) => curve.0[0],
            Self::Arc(arc) => arc.start,
        }
    }

    #[inline]
    pub fn value(&self, u: f64) -> DVec3 {
        self.start() + self.travel(u)
    }

    /// The value less the start, which keeps its precision far from the origin.
    #[inline]
    pub fn travel(&self, u: f64) -> DVec3 {
        match self {
            Self::Polynomial(curve) => curve.travel(u),
            Self::Arc(arc) => arc.jet(u).value,
        }
    }

    pub fn jet(&self, u: f64) -> Jet<DVec3> {
        match self {
            Self::Polynomial(curve) => curve.jet(u),
            Self::Arc(arc) => {
                let jet = arc.jet(u);
                Jet { value: arc.start + jet.value, ..jet }
            }
        }
    }

    /// The square of the size of its terms, which sets the scale of their rounding. Zero for a hold.
    pub fn size_squared(&self) -> f64 {
        match self {
            Self::Polynomial(curve) => curve.0[1..].iter().map(|term| term.length_squared()).sum(),
            Self::Arc(arc) => arc.radius.0[0].powi(2),
        }
    }
}

impl Shape for RouteLeg {
    #[inline]
    fn velocity(&self, u: f64) -> DVec3 {
        match self {
            Self::Polynomial(curve) => curve.velocity(u),
            Self::Arc(arc) => arc.jet(u).velocity,
        }
    }

    fn is_shifted(&self, other: &Self) -> bool {
        self.polynomial().zip(other.polynomial()).is_some_and(|(own, other)| own.is_shifted(other))
    }
}
