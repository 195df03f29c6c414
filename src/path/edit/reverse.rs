//! Playing a shot backward.

use super::{leg_secs, set_leg_secs};
use crate::path::{Followed, Shot};

/// Makes a shot fly its route the other way, facing as it did. A loop keeps its first key, and a wait before the first
/// key stays at the start.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Key, Shot, reverse};
///
/// let mut shot = Shot::new([0.0, 1.0, 4.0].map(|time| Key::new(time, DVec3::X * time, DQuat::IDENTITY)).into());
/// reverse(&mut shot);
/// assert_eq!((shot.keys[1].time, shot.keys[1].position.x), (3.0, 1.0));
/// ```
pub fn reverse(shot: &mut Shot) {
    let Some(start) = shot.keys.first().map(|key| key.time) else { return };
    let (mut secs, end) = (leg_secs(shot), shot.duration());
    let legs: Vec<_> = shot.keys[..secs.len()].iter().rev().map(|key| key.leg).collect();
    let unused_leg = shot.keys[shot.keys.len() - 1].leg;
    shot.keys[usize::from(shot.loop_secs.is_some())..].reverse();
    shot.keys.iter_mut().zip(legs.into_iter().chain([unused_leg])).for_each(|(key, leg)| key.leg = leg);
    shot.keys[0].time = start;
    secs.reverse();
    set_leg_secs(shot, &secs);
    // An object of the scene goes on as it did. A track that stands alone is part of the shot.
    if let Some(followed) = shot.followed.as_mut().filter(|followed| followed.source.is_none()) {
        let played = followed.track.iter().rev().filter(|point| point.0 <= start + end);
        let track: Vec<_> = played.map(|&(time, point)| (start + end - time, point)).collect();
        if !track.is_empty() {
            *followed = Followed::new(track).into();
        }
    }
}
