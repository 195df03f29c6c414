//! Adding, removing and retiming keys. Key times stay strictly increasing.

use std::ops::Range;

use super::{Pace, Selection, selected_in};
use crate::path::limits::MIN_KEY_GAP_SECS;
use crate::path::{Document, Key, Pose, Shot};

/// Adds a key after the last one, and returns its index.
pub fn append(shot: &mut Shot, pose: Pose, pace: Pace) -> usize {
    let time = shot.keys.last().map_or(0.0, |last| pace.snap(last.time + pace.leg_secs(shot, &last.pose(), &pose)));
    shot.keys.push(Key::from_pose(time, pose));
    shot.keys.len() - 1
}

/// Adds a key without changing the shot's length, or moves the key that is at its time. Returns its index.
pub fn insert(shot: &mut Shot, new: Key) -> usize {
    let time = new.time;
    let index = shot.keys.partition_point(|key| key.time < time - 2.0 * MIN_KEY_GAP_SECS);
    if let Some(key) = shot.keys.get_mut(index).filter(|key| key.time <= time + 2.0 * MIN_KEY_GAP_SECS) {
        key.set_pose(new.pose());
        return index;
    }
    if index == shot.keys.len() {
        let left = shot.duration() - time;
        shot.loop_secs = shot.loop_secs.map(|secs| if left > MIN_KEY_GAP_SECS { left } else { secs });
    }
    shot.keys.insert(index, new);
    index
}

/// The key time that belongs to the instant `time`, given when each key is really `reached`.
pub fn written_time(shot: &Shot, reached: &[f64], time: f64) -> f64 {
    let next = reached.partition_point(|reached| *reached <= time);
    let end = (shot.duration(), shot.duration());
    let knot = |index: usize| reached.get(index).map_or(end, |reached| (*reached, shot.keys[index].time));
    let (from, to) = (next.checked_sub(1).map_or((0.0, 0.0), knot), knot(next));
    if (from.0 == from.1 && to.0 == to.1) || to.0 <= from.0 {
        return time;
    }
    from.1 + (time - from.0) / (to.0 - from.0) * (to.1 - from.1)
}

/// Removes the selected keys, and the shots that this leaves empty.
pub fn delete(document: &mut Document, selection: &Selection) {
    for index in (0..document.shots.len()).rev() {
        let (doomed, shot) = (selected_in(selection, index), &mut document.shots[index]);
        if doomed.is_empty() {
            continue;
        }
        let start = shot.keys[0].time;
        let mut indices = 0..;
        shot.keys.retain(|_| indices.next().is_some_and(|key| doomed.binary_search(&key).is_err()));
        match shot.keys.first() {
            // Without this, the camera would wait at the new first key.
            Some(first) => {
                let lead = first.time - start;
                shot.keys.iter_mut().for_each(|key| key.time -= lead);
            }
            None => drop(document.shots.remove(index)),
        }
    }
}

/// Repeats `selected` `gap` seconds after the last of them, pushing later keys back. Returns the copies' indices.
pub fn duplicate(shot: &mut Shot, selected: &[usize], gap: f64) -> Range<usize> {
    let (Some(&first), Some(&last)) = (selected.first(), selected.last()) else { return 0..0 };
    let delay = shot.keys[last].time - shot.keys[first].time + gap;
    let copies: Vec<Key> = selected.iter().map(|&index| shot.keys[index].clone()).collect();
    shot.keys.splice(last + 1..last + 1, copies);
    shot.keys[last + 1..].iter_mut().for_each(|key| key.time += delay);
    last + 1..last + 1 + selected.len()
}

/// Moves `moving` (sorted indices) in time by up to `delta`, stopping a frame short of the keys that stay.
pub fn shift(shot: &mut Shot, moving: &[usize], delta: f64, fps: f64) {
    let stays = |index: usize| moving.binary_search(&index).is_err();
    let room = |from: usize| (shot.keys[from + 1].time - shot.keys[from].time - 1.0 / fps).max(0.0);
    let (mut earliest, mut latest) = (f64::NEG_INFINITY, f64::INFINITY);
    for &index in moving {
        if index == 0 {
            earliest = earliest.max(-shot.keys[0].time);
        } else if stays(index - 1) {
            earliest = earliest.max(-room(index - 1));
        }
        if index + 1 < shot.keys.len() && stays(index + 1) {
            latest = latest.min(room(index));
        }
    }
    let delta = delta.clamp(earliest, latest);
    for &index in moving {
        let time = shot.keys[index].time + delta;
        let on_frame = (time * fps).round() / fps;
        // Keeps rounding noise out of the saved file.
        shot.keys[index].time = if (time - on_frame).abs() < 1e-10 { on_frame.abs() } else { time };
    }
}

#[cfg(test)]
mod tests {
    use super::super::{shot_along_x, times};
    use super::*;
    use crate::path::keying::KeyRef;

    #[test]
    fn a_key_stops_a_frame_short_of_its_neighbours() {
        let shifted = |moving: &[usize], delta| {
            let mut shot = shot_along_x(&[0.0, 1.0, 2.0, 3.0]);
            shift(&mut shot, moving, delta, 10.0);
            times(&shot)
        };
        assert_eq!(shifted(&[1], 1.0), [0.0, 1.9, 2.0, 3.0]);
        assert_eq!(shifted(&[1, 2], -7.0), [0.0, 0.1, 1.1, 3.0]);
        assert_eq!(shifted(&[0], -1.0), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(shifted(&[2, 3], 5.0), [0.0, 1.0, 7.0, 8.0]);
    }

    #[test]
    fn inserting_keeps_a_loops_length_and_never_doubles_a_time() {
        let mut shot = Shot { loop_secs: Some(4.0), ..shot_along_x(&[0.0, 2.0]) };
        assert_eq!(insert(&mut shot, Key::from_pose(3.0, Pose::default())), 2);
        assert_eq!(insert(&mut shot, Key::from_pose(2.0, Pose::default())), 1);
        assert_eq!((times(&shot), shot.duration()), (vec![0.0, 2.0, 3.0], 6.0));
    }

    #[test]
    fn an_instant_maps_to_the_leg_that_is_really_flown() {
        let shot = shot_along_x(&[0.0, 1.0, 10.0]);
        assert_eq!(written_time(&shot, &[0.0, 8.0, 10.0], 4.0), 0.5);
        assert_eq!(written_time(&shot, &[0.0, 1.0, 10.0], 4.0), 4.0);
    }

    #[test]
    fn deleting_leaves_no_wait_and_no_empty_shot() {
        let mut document = Document::new(vec![shot_along_x(&[0.0]), shot_along_x(&[0.0, 2.0, 5.0])]);
        delete(&mut document, &Selection::from([KeyRef { shot: 0, key: 0 }, KeyRef { shot: 1, key: 0 }]));
        assert_eq!(document.shots.iter().map(times).collect::<Vec<_>>(), [[0.0, 3.0]]);
    }

    #[test]
    fn duplicates_follow_their_originals() {
        let mut shot = shot_along_x(&[0.0, 2.0, 5.0]);
        assert_eq!(duplicate(&mut shot, &[0, 1], 1.0), 2..4);
        assert_eq!(times(&shot), [0.0, 2.0, 3.0, 5.0, 8.0]);
        assert_eq!(shot.keys[3].position, shot.keys[1].position);
    }
}
