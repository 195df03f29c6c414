//! The camera's whole rotation at each station of an aim.

use glam::{DMat3, DQuat, DVec3, DVec4};

use super::calm::calm;
use super::stations::Station;
use super::{twist, unwind};
use crate::curve::spherical;
use crate::path::sampler::route::Route;
use crate::path::{Aim, Horizon, UpAxis};

/// A chord between the directions of neighbouring stations. At 29 degrees a step, 460 a second, it is a corner and no
/// turn.
const CORNER: f64 = 0.5;
/// A corner is turned over twice this many seconds, so a reversal peaks at 150 degrees a second.
const CORNER_REACH: f64 = 1.2;
/// Radians a second, or that same 150 degrees. A faster twist of the Frenet frame about the view axis is spread out.
const FASTEST_TWIST: f64 = 2.6;
/// Spread over twice this many seconds, half a turn peaks at 129 degrees a second.
const TWIST_REACH: f64 = 1.4;
/// A level camera's twist starts and stops over twice this many seconds where it is limited: a quarter of a flip's
/// time.
const LIMIT_REACH: f64 = 0.35;
/// Radians a leg. Keys on a straight line, rounded by a quarter of a percent of a leg, can bend this much. So less
/// counts only as part of a long bend.
const SLIGHT_BEND: f64 = 0.03;
/// A long bend goes on for this many legs on each side. Rounding does not add up over them, and a real bend does.
const LONG_BEND_LEGS: usize = 8;
/// Radians over those legs: twice the tilt that such rounding gives one leg.
const LONG_BEND: f64 = 0.005;

/// Each frame, with how level it is meant to be, from 0 to 1. `None` when no station has a direction.
pub(super) fn at(
    stations: &[Station],
    route: &Route,
    aim: Aim,
    horizon: Horizon,
    up: UpAxis,
    closed: bool,
) -> Option<Vec<(DQuat, f64)>> {
    let clocks: Vec<f64> = stations.iter().map(|station| station.clock).collect();
    // A tangent keeps turning as the camera comes to rest, so there it must follow the moving clock.
    let eases = |step: usize| aim == Aim::Frenet && (stations[step].rests || stations[step + 1].rests);

    let mut forwards = filled(stations.iter().map(|station| station.forward), closed)?;
    if !aim.has_subject() {
        let is_corner = |step: usize| {
            forwards[step].distance(forwards[step + 1]) > CORNER
                || eases(step)
                || stations[step].corners_seen != stations[step + 1].corners_seen
        };
        let corners: Vec<bool> = (0..stations.len() - 1).map(is_corner).collect();
        if corners.contains(&true) {
            forwards = round_corners(&clocks, &level(&forwards, closed, up), &corners, closed);
        }
    }

    let binormal = (horizon == Horizon::Free).then(|| on_binormal(stations, &forwards, route, up, closed)).flatten();
    let is_level = binormal.is_none();
    let frames = binormal.unwrap_or_else(|| level(&forwards, closed, up));
    let twists = twists(&frames);
    let calmed = if is_level {
        let mut limited = twists.clone();
        // A subject is passed on the side that the keys say. A route's own wobble in a lift means nothing.
        let mut changed = match aim.has_subject() {
            true => vec![false; stations.len() - 1],
            false => unwind::steep_stretches(&clocks, &mut limited, &forwards, up.vector(), closed),
        };
        let added = twist::corrections(&clocks, &limited, &forwards, up.vector(), closed);
        changed
            .iter_mut()
            .zip(added.windows(2))
            .for_each(|(changed, pair)| *changed |= pair[0].abs().max(pair[1].abs()) > 1e-6);
        limited.iter_mut().zip(added).for_each(|(twist, added)| *twist += added);
        calm(&clocks, &limited, &changed, LIMIT_REACH, closed.then_some(1.0))
    } else {
        let is_flip = |step: usize| {
            let most = FASTEST_TWIST * (clocks[step + 1] - clocks[step]) + 1e-9;
            (twists[step + 1] - twists[step]).abs() > most || eases(step)
        };
        let flips: Vec<bool> = (0..stations.len() - 1).map(is_flip).collect();
        calm(&clocks, &twists, &flips, TWIST_REACH, closed.then_some(1.0))
    };

    let rolled = |station: usize| {
        let (twist, kept) = calmed[station];
        (frames[station] * DQuat::from_rotation_z(twist - twists[station]), if is_level { kept } else { 0.0 })
    };
    let mut frames: Vec<_> = (0..stations.len()).map(rolled).collect();
    for station in (1..stations.len()).filter(|&station| stations[station].held) {
        frames[station] = frames[station - 1];
    }
    Some(frames)
}

/// Each gap takes the value before it, or the first value if there is none before. A loop ends as it starts.
fn filled(values: impl Iterator<Item = Option<DVec3>> + Clone, closed: bool) -> Option<Vec<DVec3>> {
    let first = values.clone().flatten().next()?;
    let mut last = first;
    let mut values: Vec<DVec3> = values
        .map(|value| {
            last = value.unwrap_or(last);
            last
        })
        .collect();
    if let Some(end) = values.last_mut().filter(|_| closed) {
        *end = first;
    }
    Some(values)
}

/// Level frames. One that looks straight up or down keeps its neighbour's heading.
fn level(forwards: &[DVec3], closed: bool, up: UpAxis) -> Vec<DQuat> {
    let right = |forward: &DVec3| Some(forward.cross(up.vector())).filter(|right| right.length_squared() > 1e-18);
    match filled(forwards.iter().map(right), closed) {
        Some(rights) => forwards.iter().zip(rights).map(|(&forward, right)| frame(forward, right)).collect(),
        None => forwards.iter().map(|&forward| frame(forward, up.world_from_y_up() * DVec3::X)).collect(),
    }
}

/// Frames whose right is along the route's binormal, on whichever side continues the frame before. Along a straight
/// stretch the frame is carried. `None` when the whole route is straight.
fn on_binormal(
    stations: &[Station],
    forwards: &[DVec3],
    route: &Route,
    up: UpAxis,
    closed: bool,
) -> Option<Vec<DQuat>> {
    let binormal = |station: &Station| {
        let jet = route.legs[station.leg].jet(station.parameter);
        let binormal = jet.velocity.cross(jet.acceleration);
        let is_marked = binormal.length() > SLIGHT_BEND * jet.velocity.length_squared();
        let binormal = station.forward.and(binormal.try_normalize())?;
        (is_marked || is_in_a_long_bend(route, station.leg, binormal)).then_some(binormal)
    };
    let (first, mut right) =
        stations.iter().enumerate().find_map(|(index, station)| Some((index, binormal(station)?)))?;
    // The head points up if it can, and on a level bend toward the centre.
    let top = right.cross(forwards[first]).dot(up.vector());
    if top < -1e-9 {
        right = -right;
    }
    let next = |(station, &forward): (&Station, &DVec3)| {
        let wanted = binormal(station).filter(|binormal| binormal.dot(forward).abs() < 0.9);
        let frame = frame(forward, wanted.map_or(right, |wanted| wanted * wanted.dot(right).signum()));
        right = frame * DVec3::X;
        frame
    };
    let mut frames: Vec<DQuat> = stations.iter().zip(forwards).map(next).collect();
    if closed {
        frames[stations.len() - 1] = frames[0];
    }
    Some(frames)
}

/// Whether the route keeps turning about `binormal`, both before `leg` and after it. Rounding does not add up so.
fn is_in_a_long_bend(route: &Route, leg: usize, binormal: DVec3) -> bool {
    let way = |leg: usize| route.legs[leg].travel(1.0).normalize_or_zero();
    let (first, last) = (leg.saturating_sub(LONG_BEND_LEGS), (leg + LONG_BEND_LEGS).min(route.legs.len() - 1));
    [(first, leg), (leg, last)].into_iter().all(|(from, to)| way(from).cross(way(to)).dot(binormal) > LONG_BEND)
}

/// The camera that looks along the unit `forward`, with its right as near to `right` as that allows.
fn frame(forward: DVec3, right: DVec3) -> DQuat {
    let top = right.cross(forward).reject_from_normalized(forward).try_normalize();
    let top = top.unwrap_or_else(|| forward.any_orthonormal_vector());
    DQuat::from_mat3(&DMat3::from_cols(forward.cross(top), top, -forward)).normalize()
}

/// Blurs whole frames and not directions, whose mean vanishes where the route doubles back.
fn round_corners(clocks: &[f64], frames: &[DQuat], corners: &[bool], closed: bool) -> Vec<DVec3> {
    let mut points: Vec<DVec4> = frames.iter().map(|&frame| frame.into()).collect();
    spherical::align_signs(&mut points);
    let lap_sign = closed.then(|| points[0].dot(points[points.len() - 1]).signum());
    let calmed = calm(clocks, &points, corners, CORNER_REACH, lap_sign).into_iter().zip(points);
    calmed.map(|((calmed, _), point)| DQuat::from_vec4(calmed.normalize_or(point)) * DVec3::NEG_Z).collect()
}

/// How far the frames have twisted about their view axis since the first.
fn twists(frames: &[DQuat]) -> Vec<f64> {
    let steps = frames.windows(2).map(|pair| {
        let change = pair[0].conjugate() * pair[1];
        // Half a turn of yaw has no twist, though both terms are then only rounding.
        if change.z.abs() < 1e-12 { 0.0 } else { 2.0 * (change.z / change.w).atan() }
    });
    let mut total = 0.0;
    [0.0]
        .into_iter()
        .chain(steps)
        .map(|step| {
            total += step;
            total
        })
        .collect()
}
