//! Rounding the corner between two straight legs.

use super::leg_secs;
use crate::path::limits::MIN_KEY_GAP_SECS;
use crate::path::{Key, Leg, Shot, ShotSampler, UpAxis};

/// Of a leg, for one corner. That leaves a little of it straight when the corner at its other end is rounded too.
const MOST_OF_A_LEG: f64 = 0.49;

/// Replaces a key between two straight legs by two on those legs, where a circle of `radius` would touch them, and joins
/// them by a curve. The camera then takes the bend without a stop. Returns the radius used, which is less where the legs
/// are too short, or `None` if the key is no such corner.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Key, Leg, Shot, UpAxis, round_corner};
///
/// let places = [(0.0, DVec3::X * 10.0), (5.0, DVec3::ZERO), (10.0, DVec3::Z * 10.0)];
/// let mut shot = Shot::new(places.map(|(time, place)| Key::new(time, place, DQuat::IDENTITY)).into());
/// shot.keys.iter_mut().for_each(|key| key.leg = Leg::Straight);
/// assert!(round_corner(&mut shot, UpAxis::Y, 1, 2.0).is_some());
/// assert!(shot.keys[1].position.abs_diff_eq(DVec3::X * 2.0, 1e-9) && shot.keys[1].leg == Leg::Curve);
/// ```
pub fn round_corner(shot: &mut Shot, up: UpAxis, key: usize, radius: f64) -> Option<f64> {
    let (count, secs) = (shot.keys.len(), leg_secs(shot));
    let before = key.checked_sub(1).or(shot.loop_secs.and(count.checked_sub(1)))?;
    let (secs, corner) = ([*secs.get(before)?, *secs.get(key)?], shot.keys[key].clone());
    let ways = [before, (key + 1) % count].map(|other| shot.keys[other].position - corner.position);
    let (lengths, half_turn) = (ways.map(|way| way.length()), 0.5 * (-ways[0]).angle_between(ways[1]));
    let reach = (radius * half_turn.tan()).min(MOST_OF_A_LEG * lengths[0].min(lengths[1]));
    let [early, late] = [0, 1].map(|side| secs[side] * reach / lengths[side]);
    let is_straight = [shot.keys[before].leg, corner.leg] == [Leg::Straight; 2];
    let played = ShotSampler::new(shot, up)
        .filter(|_| is_straight && half_turn > 1e-6 && early.min(late) > 2.0 * MIN_KEY_GAP_SECS)?;
    let entering = Key {
        time: shot.keys[before].time + secs[0] - early,
        position: corner.position + ways[0] * (reach / lengths[0]),
        leg: Leg::Curve,
        ..played.key_on(shot, before, 1.0 - early / secs[0])
    };
    let leaving = Key {
        time: corner.time + late,
        position: corner.position + ways[1] * (reach / lengths[1]),
        unknown: corner.unknown,
        ..played.key_on(shot, key, late / secs[1])
    };
    if key == 0 {
        // The loop now starts as it leaves the bend.
        shot.keys[0] = leaving;
        shot.keys.push(entering);
        shot.keys.iter_mut().for_each(|key| key.time -= late);
        (shot.keys[0].time, shot.loop_secs) = (corner.time, Some(early + late));
    } else {
        shot.keys.splice(key..=key, [entering, leaving]);
        shot.loop_secs = shot.loop_secs.map(|secs| if key + 1 == count { secs - late } else { secs });
    }
    Some(reach / half_turn.tan())
}
