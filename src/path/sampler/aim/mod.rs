//! Rotation that follows from the route: at a target, ahead, or along the Frenet frame.
//!
//! None of these is C2 as it stands. A tangent has one derivative less than its route, a route can have a corner
//! where it stops, and a level camera must flip as it looks through the vertical. So the aim is sampled, its jumps are
//! spread over time, and a rational spline, the *guide*, is put through the result. A target is then centred exactly.

mod calm;
mod frames;
mod stations;

use glam::{DQuat, DVec3, DVec4};

use super::rotation::{RotationTrack, Style};
use super::route::Route;
use crate::curve::knots::{Knots, locate};
use crate::curve::spherical;
use crate::path::{Aim, Horizon, Orientation, UpAxis};

#[derive(Clone, Debug)]
pub(super) struct AimTrack {
    /// The guide's knots.
    times: Vec<f64>,
    guide: RotationTrack,
    target: Option<DVec3>,
    up: DVec3,
}

impl AimTrack {
    /// A camera with nothing to look at, because it never moves or never leaves its target, keeps `otherwise`.
    pub fn new(route: &Route, aim: Aim, horizon: Horizon, up: UpAxis, otherwise: DQuat) -> Self {
        let stations = stations::along(route, aim);
        let horizon = if aim == Aim::Frenet { horizon } else { Horizon::Level };
        let frames = frames::at(&stations, route, aim, horizon, up).unwrap_or_else(|| vec![otherwise; stations.len()]);
        let mut keys: Vec<_> = frames.into_iter().map(Into::into).collect();
        spherical::align_signs(&mut keys);

        let times: Vec<f64> = stations.iter().map(|station| station.time).collect();
        let rests = stations.iter().map(|station| station.rests).collect();
        let knots = Knots { rests, ..Knots::at(&times, route.knots.closed) };
        let style = Style { orientation: Orientation::Rational, horizon, paced: false };
        let target = if let Aim::Target(target) = aim { Some(target) } else { None };
        Self { times, guide: RotationTrack::new(keys, &knots, style, up), target, up: up.vector() }
    }

    pub fn rotation(&self, route: &Route, leg: usize, u: f64) -> DQuat {
        let (guide_leg, guide_u) = locate(&self.times, route.time(leg, u));
        let guide = self.guide.rotation(guide_leg, guide_u);
        let toward = |target| stations::toward(route, leg, route.parameter(leg, u), target);
        self.target.and_then(toward).map_or(guide, |forward| centred(guide, forward, self.up))
    }
}

/// `guide` turned a little so that it looks along `forward`, and stays level if it was.
fn centred(guide: DQuat, forward: DVec3, up: DVec3) -> DQuat {
    let (forward, up) = (guide.conjugate() * forward, guide.conjugate() * up);
    let swing =
        DQuat::from_vec4(DVec3::NEG_Z.cross(forward).extend(1.0 - forward.z).normalize_or(DVec3::Y.extend(0.0)));
    // For a level guide this is the world's up. Near the vertical, where that says little, the guide's own takes over.
    let steep = (0.25 - up.y).max(0.0);
    let top = swing.conjugate() * DVec3::new(0.0, up.y + 32.0 * steep * steep * steep, up.z);
    let roll = DQuat::from_xyzw(0.0, 0.0, -top.x, top.truncate().length() + top.y.max(0.0));
    (guide * swing * DQuat::from_vec4(DVec4::from(roll).normalize_or(DVec4::W))).normalize()
}
