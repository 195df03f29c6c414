//! The choices that a shot and its keys have.

use glam::DVec3;

/// What the keys' times decide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Key times are the spline's knots.
    #[default]
    Natural,
    /// Positions alone fix the route; key times fix only when each key is reached.
    Paced,
    /// The route of [`Timing::Paced`], flown evenly over the shot's duration.
    ConstantSpeed,
}

/// The curve through the keys' rotations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orientation {
    /// The Johnstone-Williams rational spline: C2.
    #[default]
    Rational,
    /// Spherical quadrangle interpolation: C1.
    Squad,
    /// Shoemake's spherical Bezier curve: C1.
    Shoemake,
    /// Great arcs from key to key: C0.
    Slerp,
}

/// Whether the orientation curve may bank by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Horizon {
    /// Bank comes only from the keys' own bank.
    #[default]
    Level,
    /// The quaternion curve as it is.
    Free,
}

/// What the camera looks at.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Aim {
    /// Where the keys' rotations say.
    #[default]
    Keys,
    /// At a fixed point.
    Target(DVec3),
    /// At the point this far further along the route.
    Ahead(f64),
    /// Along the route's Frenet frame.
    Frenet,
    /// At a point that moves through the keys' targets.
    Targets,
    /// At the point that [`Shot::followed`](super::Shot::followed) tracks.
    Follow,
}

impl Aim {
    /// Whether it looks at a point, and not along something.
    pub(crate) fn has_subject(self) -> bool {
        matches!(self, Self::Target(_) | Self::Targets | Self::Follow)
    }
}

/// The way from a key to the next.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Aim, Document, Key, Leg, Sampler, Shot};
///
/// let mut shot = Shot::new([(0.0, DVec3::X), (2.0, DVec3::Z)].map(|(time, at)| Key::new(time, at, DQuat::IDENTITY)).into());
/// (shot.aim, shot.keys[0].leg) = (Aim::Target(DVec3::ZERO), Leg::Arc);
/// let halfway = Sampler::new(&Document::new(vec![shot])).pose(1.0).unwrap();
/// assert!(halfway.position.abs_diff_eq(DVec3::new(1.0, 0.0, 1.0).normalize(), 1e-12));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Leg {
    /// Along the spline, which meets whatever is on both sides.
    #[default]
    Curve,
    /// Exactly straight. The camera stops where it meets an arc, or another straight leg at an angle.
    Straight,
    /// The short way round the upright line through the target, with radius and height changing evenly.
    Arc,
}

/// What the route may do along the up axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Height {
    /// Whatever is smoothest, which may be to sag under a key.
    #[default]
    Free,
    /// No leg leaves the range of its two keys.
    BetweenKeys,
}

/// What changes evenly between two fields of view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Zoom {
    /// The angle, so that a zoom in seems to speed up.
    #[default]
    Angle,
    /// The picture grows at an even rate.
    Even,
    /// The target's size in the picture does, wherever the camera goes: a dolly zoom.
    Subject,
}
