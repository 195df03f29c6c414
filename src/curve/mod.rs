//! Splines, quaternion curves and arc length.
//!
//! [`CubicSpline`] carries positions and [`RationalSpline`] rotations; [`RationalBezier`] is the exact Bezier form of
//! one leg of the latter. To play a whole path, with its holds, pacing and level horizon, use
//! [`Sampler`](crate::path::Sampler).

pub(crate) mod arc_length;
mod bezier;
pub(crate) mod cubic;
pub(crate) mod knots;
pub(crate) mod monotone;
mod planar;
mod pole;
pub(crate) mod quintic;
pub(crate) mod rational;
pub(crate) mod spherical;
pub(crate) mod vector;

pub use bezier::RationalBezier;
pub use cubic::CubicSpline;
pub use knots::CurveError;
pub use rational::RationalSpline;
pub use vector::Vector;

#[cfg(test)]
mod tests;
