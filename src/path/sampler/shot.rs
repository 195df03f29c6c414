//! One compiled shot.

use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::aim::AimTrack;
use super::columns::Columns;
use super::cruise::View;
use super::rotation::{RotationTrack, Style};
use super::route::Route;
use crate::curve::knots::{Knots, locate};
use crate::curve::quintic::Quintic;
use crate::curve::vector::Lanes;
use crate::curve::{monotone, spherical};
use crate::path::{Aim, PerChannel, Pose, Shot, Timing, UpAxis};

/// Where the camera's rotation comes from.
#[derive(Clone, Debug)]
pub(super) enum Facing {
    Keys(RotationTrack),
    Aim(Box<AimTrack>),
}

/// One channel's value at each knot, and its curve on each leg.
#[derive(Debug)]
pub(super) struct ChannelTrack {
    values: Vec<f64>,
    legs: Vec<Quintic<f64>>,
}

impl ChannelTrack {
    #[inline(always)]
    pub fn value<L: Lanes>(&self, leg: usize, u: L) -> L {
        let (from, to) = (self.values[leg], self.values[leg + 1]);
        let (low, high) = if from < to { (from, to) } else { (to, from) };
        // The curve is monotone; the limits only keep rounding inside the keys' range.
        self.legs[leg].component(u, |&value| value).within(low, high)
    }
}

/// The curves of one shot. Times are the shot's own, and are clamped to its duration.
#[derive(Clone, Debug)]
pub(crate) struct ShotSampler {
    pub(super) route: Route,
    pub(super) facing: Facing,
    pub(super) channels: Arc<PerChannel<ChannelTrack>>,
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
        Self::compile(shot, up, None)
    }

    /// `unmoved` must have been compiled from a shot that differs from this one in its keys' positions alone. It saves
    /// work, and does not change the result.
    pub(super) fn compile(shot: &Shot, up: UpAxis, unmoved: Option<&Self>) -> Option<Self> {
        shot.keys.first()?;
        let Columns { times, positions, rotations, channels, knots } = Columns::new(shot);
        let view_change = |leg: usize| {
            let [from, to] =
                [leg, leg + 1].map(|knot| (0.5 * shot.keys[knot % shot.keys.len()].fov_degrees).to_radians().tan());
            let turn =
                if shot.aim == Aim::Keys { 2.0 * spherical::angle(rotations[leg], rotations[leg + 1]) } else { 0.0 };
            turn.hypot((to / from).ln())
        };
        let view = View { change: &view_change, has_target: matches!(shot.aim, Aim::Target(_)) };
        let route = Route::new(shot.timing, times, &positions, &knots, view, unmoved.map(|old| &old.route));
        let knots = Knots { widths: route.knots.widths.clone(), ..knots };
        // At constant speed, moving one key changes when all are reached.
        let same_times = unmoved.filter(|old| old.route.times == route.times);
        let style =
            Style { orientation: shot.orientation, horizon: shot.horizon, paced: shot.timing != Timing::Natural };
        let facing = match (shot.aim, same_times) {
            (Aim::Keys, Some(old)) => old.facing.clone(),
            (Aim::Keys, None) => Facing::Keys(match unmoved.map(|old| &old.facing) {
                Some(Facing::Keys(track)) if style.paced => track.retimed(&rotations, &knots),
                _ => RotationTrack::new(rotations, &knots, style, up),
            }),
            (aim, _) => {
                Facing::Aim(Box::new(AimTrack::new(&route, aim, shot.horizon, up, DQuat::from_vec4(rotations[0]))))
            }
        };
        let track = |values: Vec<f64>| ChannelTrack { legs: monotone::through(&values, &knots), values };
        Some(Self {
            route,
            facing,
            channels: same_times.map_or_else(|| Arc::new(channels.map(track)), |old| Arc::clone(&old.channels)),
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
                let (position, rotation, channels) = plain.evaluate(u);
                Pose::from_channels(position.into(), DQuat::from_array(rotation), channels)
            }
            _ => self.any_pose(leg, u),
        }
    }

    fn any_pose(&self, leg: usize, u: f64) -> Pose {
        let channels = self.channels.each_ref().map(|it| if u < 1.0 { it.value(leg, u) } else { it.values[leg + 1] });
        Pose::from_channels(self.position_on(leg, u), self.rotation_on(leg, u), channels)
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
}

/// Rounding can take a part of a unit quaternion past 1, where a caller's `acos` would give NaN.
#[inline(always)]
pub(super) fn within_unit<L: Lanes>([x, y, z, w]: [L; 4]) -> [L; 4] {
    [x.within(-1.0, 1.0), y.within(-1.0, 1.0), z.within(-1.0, 1.0), w.within(-1.0, 1.0)]
}
