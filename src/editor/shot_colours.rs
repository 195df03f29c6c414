//! A shot keeps its colour when it is edited, moved or renamed, and as its neighbours come and go.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use egui::Color32;

use super::{theme, widgets};
use crate::path::Shot;

/// Shots have no identity in the file, so each is known again by where it starts and by its name.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Marks {
    start: Option<[u64; 3]>,
    name: String,
}

#[derive(Default)]
pub struct ShotColours {
    marks: Vec<Marks>,
    /// Places in the theme's colours.
    colours: Vec<usize>,
}

impl ShotColours {
    pub fn of(&self, shot: usize) -> Color32 {
        theme::SHOTS[self.colours.get(shot).copied().unwrap_or(0)]
    }

    pub fn follow(&mut self, shots: &[Shot]) {
        let mark = |(index, shot): (usize, &Shot)| Marks {
            start: shot.keys.first().map(|key| key.position.to_array().map(f64::to_bits)),
            name: widgets::shot_name(index, shot),
        };
        let marks: Vec<_> = shots.iter().enumerate().map(mark).collect();
        if marks == self.marks {
            return;
        }
        let mut unclaimed: Vec<_> = self.colours.iter().copied().map(Some).collect();
        let mut kept = vec![None; shots.len()];
        hand_on(self.marks.iter(), &mut unclaimed, marks.iter(), &mut kept);
        let start = |marks: &Marks| marks.start;
        hand_on(self.marks.iter().map(start), &mut unclaimed, marks.iter().map(start), &mut kept);
        hand_on(0.., &mut unclaimed, 0.., &mut kept);

        let mut uses = [0; theme::SHOTS.len()];
        kept.iter().flatten().for_each(|colour| uses[*colour] += 1);
        let mut least_used = || {
            let colour = (0..uses.len()).min_by_key(|colour| uses[*colour]).unwrap_or(0);
            uses[colour] += 1;
            colour
        };
        *self = Self { marks, colours: kept.into_iter().map(|kept| kept.unwrap_or_else(&mut least_used)).collect() };
    }
}

/// Moves each colour that is still `unclaimed` to the first shot without one that bears the same sign.
fn hand_on<Sign: Eq + Hash>(
    old: impl Iterator<Item = Sign>,
    unclaimed: &mut [Option<usize>],
    new: impl Iterator<Item = Sign>,
    kept: &mut [Option<usize>],
) {
    let mut owners = HashMap::<Sign, VecDeque<&mut Option<usize>>>::new();
    for (sign, colour) in old.zip(unclaimed).filter(|(_, colour)| colour.is_some()) {
        owners.entry(sign).or_default().push_back(colour);
    }
    for (sign, colour) in new.zip(kept).filter(|(_, colour)| colour.is_none()) {
        *colour = owners.get_mut(&sign).and_then(|owners| owners.pop_front()?.take());
    }
}
