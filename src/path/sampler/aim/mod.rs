//! Rotation that follows from the route: at a target, ahead, or along the Frenet frame.
//!
//! None of these is C2 as it stands. A tangent has one derivative less than its route, a route can have a corner
//! where it stops, and a level camera must flip as it looks through the vertical. So the aim is sampled, its jumps are
//! spread over time, and a rational spline, the *guide*, is put through the result. Last, a target is
//! centred and the horizon levelled exactly.

pub(super) mod bank;
mod calm;
mod frames;
mod stations;
mod twist;
mod unwind;

use std::ops::Range;

use glam::{DQuat, DVec2, DVec3, DVec4};

use super::route::Route;
use super::subject::Subject;
use crate::curve::knots::{Knots, locate};
use crate::curve::quintic::Quintic;
use crate::curve::rational::Lifted;
use crate::curve::{monotone, spherical};
use crate::path::{Aim, Horizon, Shot, UpAxis};

#[derive(Clone, Debug)]
pub(super) struct AimTrack {
    /// The guide's knots.
    times: Vec<f64>,
    guide: Lifted,
    /// From 1 where the camera is to be exactly level, to 0 where it twists as the guide does.
    levelness: Vec<Quintic<f64>>,
    /// The legs of the route that it is for.
    pub legs: Range<usize>,
    up: DVec3,
}

impl AimTrack {
    /// A camera with nothing to look at, because it never moves or never leaves its target, keeps `otherwise`.
    pub fn new(
        shot: &Shot,
        route: &Route,
        subject: Option<&Subject>,
        legs: Range<usize>,
        up: UpAxis,
        otherwise: DQuat,
    ) -> Self {
        let (aim, closed) = (shot.aim, route.knots.closed && legs.len() == route.legs.len());
        let stations = stations::along(route, aim, subject, legs.clone());
        let horizon = if aim == Aim::Frenet { shot.horizon } else { Horizon::Level };
        let frames = frames::at(&stations, route, aim, horizon, up, closed);
        let frames = frames.unwrap_or_else(|| vec![(otherwise, 0.0); stations.len()]);
        let (mut keys, levelness): (Vec<_>, Vec<_>) =
            frames.into_iter().map(|(frame, levelness)| (DVec4::from(frame), levelness)).unzip();
        spherical::align_signs(&mut keys);

        let times: Vec<f64> = stations.iter().map(|station| station.time).collect();
        let rests = stations.iter().map(|station| station.rests).collect();
        let knots = Knots { rests, ..Knots::at(&times, closed) };
        Self {
            times,
            guide: Lifted::new(&keys, &knots),
            levelness: monotone::through(&levelness, &knots),
            legs,
            up: up.vector(),
        }
    }

    pub fn rotation(&self, route: &Route, subject: Option<&Subject>, leg: usize, u: f64) -> DQuat {
        let (step, share) = locate(&self.times, route.time(leg, u));
        let mut rotation = DQuat::from_vec4(self.guide.point(step, share));
        if let Some(forward) =
            subject.and_then(|subject| stations::toward(route, leg, u, route.parameter(leg, u), subject))
        {
            rotation = centred(rotation, forward);
        }
        levelled(rotation, self.up, self.levelness[step].value(share)).normalize()
    }
}

/// `rotation`, swung the short way to look along the unit `forward`.
fn centred(rotation: DQuat, forward: DVec3) -> DQuat {
    let forward = rotation.conjugate() * forward;
    rotation * DQuat::from_vec4(DVec3::NEG_Z.cross(forward).extend(1.0 - forward.z).normalize_or(DVec4::Y))
}

/// `rotation`, which is nearly level unless `levelness` is 0, rolled by that share of the way to level.
fn levelled(rotation: DQuat, up: DVec3, levelness: f64) -> DQuat {
    let up = rotation.conjugate() * up;
    // Beyond 75 degrees of pitch the world's up says less and less about roll, and the camera's own takes over.
    let top = DVec2::Y.lerp(DVec2::new(up.x, super::rig::kept_positive(up.y, 0.25)), levelness);
    rotation * DQuat::from_vec4(DVec4::new(0.0, 0.0, -top.x, top.length() + top.y).normalize_or(DVec4::W))
}
