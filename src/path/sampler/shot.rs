//! One compiled shot.

use std::ops::Range;
use std::sync::Arc;

use glam::{DQuat, DVec2, DVec3};

use super::aim::{AimTrack, bank};
use super::channels::Channels;
use super::columns::Columns;
use super::cruise::View;
use super::outline::Outline;
use super::rig::Rig;
use super::rotation::{RotationTrack, Style};
use super::route::Route;
use super::subject::Subject;
use crate::curve::knots::Knots;
use crate::curve::spherical;
use crate::curve::vector::Lanes;
use crate::path::{Aim, Key, Leg, Pose, Shot, Timing, UpAxis, Zoom, limits};

/// Where the camera's rotation comes from.
#[derive(Clone, Debug)]
pub(super) enum Facing {
    Keys(RotationTrack),
    /// A draft has a second track, for the legs that it has changed.
    Aim(Arc<AimTrack>, Option<Arc<AimTrack>>),
}

/// What an earlier compilation of the shot, with its keys in other places, may save.
#[derive(Clone)]
pub(super) struct Earlier<'a> {
    pub sampler: &'a ShotSampler,
    /// For a draft: the legs whose aim is worked out anew. All that a moved key changes far away is left as it was: the
    /// other legs' aim, the times of constant speed, the bank and a dolly zoom's sizes. Without this, the result is exact.
    pub draft: Option<Range<usize>>,
}

/// The curves of one shot. Times are the shot's own, and are clamped to its duration.
#[derive(Clone, Debug)]
pub(crate) struct ShotSampler {
    pub(super) route: Route,
    pub(super) facing: Facing,
    pub(super) channels: Arc<Channels>,
    pub(super) subject: Option<Subject>,
    rig: Rig,
    is_aimed_at_subject: bool,
    focuses_on_subject: bool,
    /// Nothing follows from the route, the keys' rotations and the channels.
    pub(super) is_unrigged: bool,
    /// A polynomial's far end is right only to rounding, and the last key should be reached exactly.
    end_position: DVec3,
    duration: f64,
    pub(super) key_count: usize,
    pub(super) is_loop: bool,
    #[cfg(any(feature = "app", test))]
    pub(super) source: (Shot, UpAxis),
    #[cfg(any(feature = "app", test))]
    pub(super) is_draft: bool,
}

impl Facing {
    fn rotation(&self, route: &Route, subject: Option<&Subject>, leg: usize, u: f64) -> DQuat {
        match self {
            Self::Keys(track) => track.rotation(leg, u),
            Self::Aim(whole, patch) => patch
                .as_ref()
                .filter(|patch| patch.legs.contains(&leg))
                .unwrap_or(whole)
                .rotation(route, subject, leg, u),
        }
    }
}

impl ShotSampler {
    /// `None` for a shot without keys. A key that leaves out a part of the look has the default look's.
    pub fn new(shot: &Shot, up: UpAxis) -> Option<Self> {
        Self::compile(shot, up, None)
    }

    pub(super) fn compile(shot: &Shot, up: UpAxis, earlier: Option<Earlier>) -> Option<Self> {
        shot.keys.first()?;
        let (unmoved, draft) = earlier.map_or((None, None), |it| (Some(it.sampler), it.draft));
        let drafted = unmoved.filter(|_| draft.is_some());
        let Columns { times, positions, rotations, knots } = Columns::new(shot);
        let view_change = |leg: usize| {
            let [from, to] =
                [leg, leg + 1].map(|knot| (0.5 * shot.keys[knot % shot.keys.len()].fov_degrees).to_radians().tan());
            let turn =
                if shot.aim == Aim::Keys { 2.0 * spherical::angle(rotations[leg], rotations[leg + 1]) } else { 0.0 };
            turn.hypot((to / from).ln())
        };
        let view = View {
            change: &view_change,
            has_target: shot.aim.has_subject(),
            looks_ahead: matches!(shot.aim, Aim::Ahead(_)),
        };
        let (timing, times, knots) = match drafted.filter(|_| shot.timing == Timing::ConstantSpeed) {
            Some(old) => {
                (Timing::Paced, old.route.times.clone(), Knots { widths: old.route.knots.widths.clone(), ..knots })
            }
            None => (shot.timing, times, knots),
        };
        let route = Route::new(
            timing,
            times,
            &Outline::of(shot, &positions, up.vector()),
            &knots,
            view,
            unmoved.map(|old| &old.route),
        );
        let knots = Knots { widths: route.knots.widths.clone(), ..knots };
        // At constant speed, moving one key changes when all are reached.
        let same_times = unmoved.filter(|old| old.route.times == route.times);
        let subject = Subject::new(shot, &route, &knots, up.vector());
        let aimed_at = subject.as_ref().filter(|_| shot.aim.has_subject());
        let style =
            Style { orientation: shot.orientation, horizon: shot.horizon, paced: shot.timing != Timing::Natural };
        let otherwise = DQuat::from_vec4(rotations[0]);
        let aim = |legs: Range<usize>| Arc::new(AimTrack::new(shot, &route, aimed_at, legs, up, otherwise));
        let facing = match (unmoved.map(|old| &old.facing), draft) {
            (Some(Facing::Aim(whole, _)), Some(legs)) => Facing::Aim(whole.clone(), Some(aim(legs))),
            _ if shot.aim != Aim::Keys => Facing::Aim(aim(0..route.legs.len()), None),
            (Some(old), _) if same_times.is_some() => old.clone(),
            (Some(Facing::Keys(track)), _) if style.paced => Facing::Keys(track.retimed(&rotations, &knots)),
            _ => Facing::Keys(RotationTrack::new(rotations, &knots, style, up)),
        };
        let faces = |leg: usize, u: f64| facing.rotation(&route, aimed_at, leg, u);
        let rolls = || (shot.bank != 0.0).then(|| Arc::new(bank::rolls(&route, shot.bank, up.vector(), faces)));
        let framing = if aimed_at.is_some() { shot.framing } else { DVec2::ZERO };
        let rig = Rig {
            rolls: drafted.map_or_else(rolls, |old| old.rig.rolls.clone()),
            framing,
            verticals: shot.verticals,
            up: up.vector(),
        };
        let breadth = |knot: usize, half_height: f64| {
            let (leg, u) = if knot < route.legs.len() { (knot, 0.0) } else { (knot - 1, 1.0) };
            let depth =
                subject.as_ref().map_or(1.0, |subject| rig.depth(faces(leg, u), subject.offset(&route, leg, u, u)));
            depth * half_height / (1.0 + rig.squared_turn() * half_height * half_height).sqrt()
        };
        let kept = drafted.or(same_times.filter(|_| shot.zoom != Zoom::Subject));
        Some(Self {
            channels: kept.map_or_else(|| Arc::new(Channels::new(shot, &knots, breadth)), |old| old.channels.clone()),
            is_aimed_at_subject: aimed_at.is_some(),
            is_unrigged: !rig.turns_camera() && !shot.focuses_on_target,
            focuses_on_subject: shot.focuses_on_target,
            route,
            facing,
            subject,
            rig,
            end_position: positions[positions.len() - 1],
            duration: shot.duration().max(0.0),
            key_count: shot.keys.len(),
            is_loop: shot.loop_secs.is_some(),
            #[cfg(any(feature = "app", test))]
            source: (shot.clone(), up),
            #[cfg(any(feature = "app", test))]
            is_draft: drafted.is_some(),
        })
    }

    pub fn duration(&self) -> f64 {
        self.duration
    }

    #[cfg(any(feature = "app", test))]
    pub fn pose(&self, time: f64) -> Pose {
        let (leg, u) = crate::curve::knots::locate(&self.route.times, time);
        self.pose_on(leg, u)
    }

    /// The pose when the fraction `u` of the leg's time has gone.
    #[inline]
    pub fn pose_on(&self, leg: usize, u: f64) -> Pose {
        self.plain_leg(leg).filter(|_| u < 1.0).map_or_else(|| self.any_pose(leg, u), |plain| plain.pose(u))
    }

    #[inline(never)]
    pub(super) fn some_pose(&self, leg: usize, u: f64) -> Option<Pose> {
        Some(self.any_pose(leg, u))
    }

    fn any_pose(&self, leg: usize, u: f64) -> Pose {
        let mut pose = self.unrigged_pose(leg, u);
        if self.rig.turns_camera() {
            pose = self.rig.apply(pose, self.route.time(leg, u));
            pose.rotation = DQuat::from_array(within_unit(pose.rotation.to_array()));
        }
        if let Some(offset) = self.to_subject(leg, u, self.focuses_on_subject) {
            pose.focus = Some(offset.dot(pose.forward()).abs().clamp(*limits::FOCUS.start(), *limits::FOCUS.end()));
        }
        pose
    }

    fn to_subject(&self, leg: usize, u: f64, is_wanted: bool) -> Option<DVec3> {
        Some(self.subject.as_ref().filter(|_| is_wanted)?.offset(&self.route, leg, u, self.route.parameter(leg, u)))
    }

    /// Placed, aimed and zoomed, as a key would hold it.
    fn unrigged_pose(&self, leg: usize, u: f64) -> Pose {
        let rotation = self.aimed_rotation(leg, u);
        let half_height = |breadth: f64| {
            let depth = self.to_subject(leg, u, true).map_or(1.0, |offset| self.rig.depth(rotation, offset));
            breadth / (depth * depth - breadth * breadth * self.rig.squared_turn()).max(0.0).sqrt()
        };
        Pose::new(self.position_on(leg, u), rotation, 0.0).with_channels(self.channels.at(leg, u, half_height))
    }

    /// The key of `shot`, which this plays, that would change least if it were put in at this instant. Its time is zero.
    pub fn key_on(&self, shot: &Shot, leg: usize, u: f64) -> Key {
        let (next, pose) = ((leg + 1) % shot.keys.len(), self.unrigged_pose(leg, u));
        let (from, to) = (&shot.keys[leg], &shot.keys[next]);
        let mut key = Key {
            leg: from.leg,
            ..Key::from_pose(0.0, Pose { position: limits::clamp_position(pose.position), ..pose })
        };
        let given = [from.channels(), to.channels()];
        key.set_channels(std::array::from_fn(|it| {
            pose.channels()[it].filter(|_| given[0][it].or(given[1][it]).is_some())
        }));
        key.target = match &self.subject {
            Some(Subject::Fixed(_)) => None,
            Some(subject @ Subject::Keyed(_)) => Some(subject.at(&self.route, leg, u)),
            _ if from.leg == Leg::Arc => Some(shot.arc_centres()).map(|centres| centres[leg].lerp(centres[next], u)),
            _ => None,
        };
        key.target = key.target.map(limits::clamp_position);
        key
    }

    pub fn position_on(&self, leg: usize, u: f64) -> DVec3 {
        if u < 1.0 {
            return self.route.legs[leg].value(self.route.parameter(leg, u));
        }
        self.route.legs.get(leg + 1).map_or(self.end_position, |next| next.start())
    }

    pub fn rotation_on(&self, leg: usize, u: f64) -> DQuat {
        if self.rig.turns_camera() { self.any_pose(leg, u).rotation } else { self.aimed_rotation(leg, u) }
    }

    /// Before bank, framing and lens shift.
    pub fn aimed_rotation(&self, leg: usize, u: f64) -> DQuat {
        let subject = self.subject.as_ref().filter(|_| self.is_aimed_at_subject);
        DQuat::from_array(within_unit(self.facing.rotation(&self.route, subject, leg, u).to_array()))
    }
}

/// Rounding can take a part of a unit quaternion past 1, where a caller's `acos` would give NaN.
#[inline(always)]
pub(super) fn within_unit<L: Lanes>([x, y, z, w]: [L; 4]) -> [L; 4] {
    [x.within(-1.0, 1.0), y.within(-1.0, 1.0), z.within(-1.0, 1.0), w.within(-1.0, 1.0)]
}
