//! Turning a leg the long way round.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::leg_secs;
use crate::path::limits::MIN_KEY_GAP_SECS;
use crate::path::{Horizon, Key, Shot, ShotSampler, UpAxis};

/// Each part then turns by at most a quarter of a circle, or little more.
const PARTS: usize = 4;

/// Makes the leg from key `leg` to the next turn the other way round, by adding three keys on its route.
///
/// Under a level horizon a leg that pans goes round the up axis and stays level, unless it mostly rolls. Two keys
/// that face the same way get a full circle. Nothing changes when there is no such leg, or it has no time for more keys.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Key, Shot, UpAxis, turn_long_way};
///
/// let key = |time, yaw: f64| Key::new(time, DVec3::ZERO, DQuat::from_rotation_y(yaw.to_radians()));
/// let mut shot = Shot::new(vec![key(0.0, 0.0), key(4.0, 40.0)]);
/// turn_long_way(&mut shot, UpAxis::Y, 0);
/// assert!(shot.keys[2].rotation.abs_diff_eq(key(2.0, -160.0).rotation, 1e-9));
/// ```
pub fn turn_long_way(shot: &mut Shot, up: UpAxis, leg: usize) {
    let Some(&secs) = leg_secs(shot).get(leg).filter(|&&secs| secs >= 2.0 * PARTS as f64 * MIN_KEY_GAP_SECS) else {
        return;
    };
    let Some(sampler) = ShotSampler::new(&shot.aimed_by_keys(), up) else { return };
    let [from, to] = [leg, (leg + 1) % shot.keys.len()].map(|key| shot.keys[key].pose().rotation);
    let change = if from.dot(to) < 0.0 { -to } else { to } * from.conjugate();
    let axis = change.xyz().try_normalize().filter(|_| change.xyz().length() > 1e-9).unwrap_or(-up.vector());
    let upward = axis.dot(up.vector());
    let rolls = upward.abs() < 0.5 && axis.dot(from * DVec3::Z).abs() > 0.7;
    let pans = shot.horizon == Horizon::Level && upward.abs() > 1e-6 && !rolls;

    let start = shot.keys[leg].time;
    let key = |part: usize| {
        let share = part as f64 / PARTS as f64;
        let passing = sampler.key_on(shot, leg, share);
        let (axis, short_way) =
            if pans { (up.vector() * upward.signum(), passing.rotation) } else { (axis, from.slerp(to, share)) };
        let rotation = DQuat::from_axis_angle(axis, -TAU * share) * short_way;
        Key { time: start + secs * share, rotation, ..passing }
    };
    let keys: Vec<Key> = (1..PARTS).map(key).collect();
    shot.keys.splice(leg + 1..leg + 1, keys);
    if leg + PARTS == shot.keys.len() {
        shot.loop_secs = Some(secs / PARTS as f64);
    }
}
