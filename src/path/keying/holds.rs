//! Holds: neighbouring keys with one pose, which the user treats as one key.

use std::ops::RangeInclusive;

use super::{KeyRef, Selection};
use crate::path::{Document, Key, Shot};

/// How long a new hold lasts.
pub const HOLD_SECS: f64 = 2.0;

/// The focus and the light may change while the camera holds.
fn are_held(a: &Key, b: &Key) -> bool {
    (a.position, a.rotation.normalize(), a.fov_degrees, a.target)
        == (b.position, b.rotation.normalize(), b.fov_degrees, b.target)
}

/// Whether the camera has been holding on its way to key `index`.
pub fn ends_at(keys: &[Key], index: usize) -> bool {
    (1..keys.len()).contains(&index) && are_held(&keys[index - 1], &keys[index])
}

/// The run of keys that share the pose of key `index`.
pub fn around(shot: &Shot, index: usize) -> RangeInclusive<usize> {
    let shares = |other: &usize| are_held(&shot.keys[*other], &shot.keys[index]);
    let first = (0..index).rev().take_while(shares).last().unwrap_or(index);
    first..=(index + 1..shot.keys.len()).take_while(shares).last().unwrap_or(index)
}

pub fn is_held(shot: &Shot, index: usize) -> bool {
    around(shot, index) != (index..=index)
}

/// The selection, and the other ends of its holds.
pub fn widen(document: &Document, selection: &Selection) -> Selection {
    let mut widened = Selection::new();
    for at in selection {
        if !widened.contains(at) {
            widened.extend(around(&document.shots[at.shot], at.key).map(|key| KeyRef { key, ..*at }));
        }
    }
    widened
}

/// Takes out the hold at key `index`, with its time. Returns the index of the key that is left.
pub fn remove(shot: &mut Shot, index: usize) -> usize {
    let (first, last) = around(shot, index).into_inner();
    let secs = shot.keys[last].time - shot.keys[first].time;
    shot.keys.drain(first + 1..last + 1);
    shot.keys[first + 1..].iter_mut().for_each(|key| key.time -= secs);
    first
}
