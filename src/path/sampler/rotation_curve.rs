//! The curve through a shot's rotations, by whichever method the shot names.

use glam::DVec4;

use crate::curve::knots::Knots;
use crate::curve::rational::Lifted;
use crate::curve::spherical::{ArcSpline, Method};
use crate::path::Orientation;

#[derive(Clone, Debug)]
pub(super) enum Curve {
    Rational(Lifted),
    Arcs(ArcSpline),
}

impl Curve {
    pub fn new(orientation: Orientation, keys: &[DVec4], knots: &Knots) -> Self {
        let arcs = |method| Self::Arcs(ArcSpline::new(method, keys, knots));
        match orientation {
            Orientation::Rational => Self::Rational(Lifted::new(keys, knots)),
            Orientation::Squad => arcs(Method::Squad),
            Orientation::Shoemake => arcs(Method::Shoemake),
            Orientation::Slerp => arcs(Method::Slerp),
        }
    }

    #[inline]
    pub fn point(&self, leg: usize, u: f64) -> DVec4 {
        match self {
            Self::Rational(lifted) => lifted.point(leg, u),
            Self::Arcs(arcs) => arcs.point(leg, u),
        }
    }
}
