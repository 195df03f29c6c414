//! One compiled shot.

use glam::{DQuat, DVec3};

use super::aim::AimTrack;
use super::channels::Channels;
use super::rotation::{RotationTrack, Style};
use super::route::Route;
use crate::curve::knots::{Knots, locate};
use crate::curve::monotone;
use crate::curve::quintic::Quintic;
use crate::curve::vector::Lanes;
use crate::path::{Aim, Pose, Shot, Timing, UpAxis};

/// Where the camera's rotation comes from.
#[derive(Clone, Debug)]
pub(super) enum Facing {
    Keys(RotationTrack),
    Aim(AimTrack),
}

/// The curves of one shot. Times are the shot's own, and are clamped to its duration.
#[derive(Clone, Debug)]
pub(crate) struct ShotSampler {
    pub(super) route: Route,
    pub(super) facing: Facing,
    /// The field of view on each leg, and at each knot.
    zooms: Vec<Quintic<f64>>,
    fovs: Vec<f64>,
    /// A polynomial's far end is right only to rounding, and the last key should be reached exactly.
    end_position: DVec3,
    duration: f64,
    pub(super) key_count: usize,
    pub(super) is_loop: bool,
    #[cfg(any(feature = "app", test))]
    pub(super) source: (Shot, UpAxis),
}

impl ShotSampler {
    /// `None` for a shot without keys.
    pub fn new(shot: &Shot, up: UpAxis) -> Option<Self> {
        shot.keys.first()?;
        let Channels { times, positions, rotations, fovs, knots } = Channels::new(shot);
        let route = Route::new(shot.timing, times, &positions, &knots);
        let knots = Knots { widths: route.knots.widths.clone(), ..knots };
        let style =
            Style { orientation: shot.orientation, horizon: shot.horizon, paced: shot.timing != Timing::Natural };
        let facing = match shot.aim {
            Aim::Keys => Facing::Keys(RotationTrack::new(rotations, &knots, style, up)),
            aim => Facing::Aim(AimTrack::new(&route, aim, shot.horizon, up, DQuat::from_vec4(rotations[0]))),
        };
        Some(Self {
            route,
            facing,
            zooms: monotone::through(&fovs, &knots),
            fovs,
            end_position: positions[positions.len() - 1],
            duration: shot.duration().max(0.0),
            key_count: shot.keys.len(),
            is_loop: shot.loop_secs.is_some(),
            #[cfg(any(feature = "app", test))]
            source: (shot.clone(), up),
        })
    }

    pub fn duration(&self) -> f64 {
        self.duration
    }

    #[inline]
    pub fn pose(&self, time: f64) -> Pose {
        let (leg, u) = locate(&self.route.times, time);
        self.pose_on(leg, u)
    }

    /// The pose when the fraction `u` of the leg's time has gone.
    #[inline]
    pub fn pose_on(&self, leg: usize, u: f64) -> Pose {
        match self.plain_leg(leg) {
            Some(plain) if u < 1.0 => {
                let [x, y, z, qx, qy, qz, qw, fov] = plain.evaluate(u);
                Pose::new(DVec3::new(x, y, z), DQuat::from_xyzw(qx, qy, qz, qw), fov)
            }
            _ => self.any_pose(leg, u),
        }
    }

    fn any_pose(&self, leg: usize, u: f64) -> Pose {
        let fov = if u < 1.0 { self.fov(leg, u) } else { self.fovs[leg + 1] };
        Pose::new(self.position_on(leg, u), self.rotation_on(leg, u), fov)
    }

    pub fn position_on(&self, leg: usize, u: f64) -> DVec3 {
        if u < 1.0 {
            return self.route.legs[leg].value(self.route.parameter(leg, u));
        }
        self.route.legs.get(leg + 1).map_or(self.end_position, |next| next.0[0])
    }

    pub fn rotation_on(&self, leg: usize, u: f64) -> DQuat {
        let rotation = match &self.facing {
            Facing::Keys(track) => track.rotation(leg, u),
            Facing::Aim(track) => track.rotation(&self.route, leg, u),
        };
        DQuat::from_array(within_unit(rotation.to_array()))
    }

    #[inline(always)]
    pub(super) fn fov<L: Lanes>(&self, leg: usize, u: L) -> L {
        let (from, to) = (self.fovs[leg], self.fovs[leg + 1]);
        let (low, high) = if from < to { (from, to) } else { (to, from) };
        // The curve is monotone; the limits only keep rounding inside the keys' range.
        self.zooms[leg].component(u, |&fov| fov).within(low, high)
    }
}

/// Rounding can take a part of a unit quaternion past 1, where a caller's `acos` would give NaN.
#[inline(always)]
pub(super) fn within_unit<L: Lanes>([x, y, z, w]: [L; 4]) -> [L; 4] {
    [x.within(-1.0, 1.0), y.within(-1.0, 1.0), z.within(-1.0, 1.0), w.within(-1.0, 1.0)]
}
