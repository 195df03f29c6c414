//! Keys or shots on their way through the clipboard, as text that another window can read.

use std::ops::Range;

use super::{Selection, selected_in};
use crate::path::{Document, Key, Shot};

const KEYS: &str = "flypath keys\n";
const SHOTS: &str = "flypath shots\n";

pub enum Clipping {
    /// Never empty. The first is at zero.
    Keys(Vec<Key>),
    Shots(Vec<Shot>),
}

impl Clipping {
    /// The selected keys. If they are whole shots, or with none selected the `current` shot, it is the shots.
    pub fn of(document: &Document, selection: &Selection, current: usize) -> Self {
        let parts = document.shots.iter().enumerate().map(|(index, shot)| (shot, selected_in(selection, index)));
        let parts: Vec<_> = parts.filter(|(_, keys)| !keys.is_empty()).collect();
        if parts.is_empty() {
            return Self::Shots(document.shots.get(current).cloned().into_iter().collect());
        }
        if parts.iter().all(|(shot, keys)| keys.len() == shot.keys.len() && keys.len() > 1) {
            return Self::Shots(parts.into_iter().map(|(shot, _)| shot.clone()).collect());
        }
        let mut keys = Vec::<Key>::new();
        for (shot, selected) in parts {
            // Keys of different shots come a second apart.
            let delay = keys.last().map_or(0.0, |last| last.time + 1.0) - shot.keys[selected[0]].time;
            keys.extend(
                selected.iter().map(|&key| Key { time: shot.keys[key].time + delay, ..shot.keys[key].clone() }),
            );
        }
        Self::Keys(keys)
    }

    pub fn to_text(&self) -> String {
        let (heading, shots) = match self {
            Self::Keys(keys) => (KEYS, vec![Shot::new(keys.clone())]),
            Self::Shots(shots) => (SHOTS, shots.clone()),
        };
        heading.to_owned() + &Document::new(shots).to_json()
    }

    /// A whole path file counts as its shots.
    pub fn from_text(text: &str) -> Option<Self> {
        let text = text.replace("\r\n", "\n");
        let keys = text.strip_prefix(KEYS);
        let mut shots = Document::from_json(keys.or(text.strip_prefix(SHOTS)).unwrap_or(&text)).ok()?.document.shots;
        match keys {
            Some(_) => shots.pop().map(|shot| shot.keys).filter(|keys| !keys.is_empty()).map(Self::Keys),
            None => (!shots.is_empty()).then_some(Self::Shots(shots)),
        }
    }
}

/// Puts `keys` in `gap` seconds after the last key at or before `time`, and pushes later keys back. Returns their indices.
pub fn paste_keys(shot: &mut Shot, keys: Vec<Key>, time: f64, gap: f64) -> Range<usize> {
    let index = shot.keys.partition_point(|key| key.time <= time + 1e-9);
    let before = index.checked_sub(1).map(|key| shot.keys[key].time);
    let (start, count) = (before.map_or(0.0, |before| before + gap) - keys[0].time, keys.len());
    let delay = keys[count - 1].time - keys[0].time + gap;
    shot.keys[index..].iter_mut().for_each(|key| key.time += delay);
    shot.keys.splice(index..index, keys.into_iter().map(|key| Key { time: key.time + start, ..key }));
    index..index + count
}
