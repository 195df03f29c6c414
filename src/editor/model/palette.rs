//! A shot keeps its colour when it is edited, moved or renamed, and as its neighbours come and go.

use std::collections::HashMap;

use crate::path::Shot;

pub const SHOT_COLOURS: usize = 5;

/// The place among the shot colours of each shot that has been seen, since undo may bring it back.
#[derive(Default)]
pub struct Palette(HashMap<u64, usize>);

impl Palette {
    pub fn of(&self, shot: &Shot) -> Option<usize> {
        self.0.get(&shot.id.number).copied()
    }

    /// Gives each new shot the colour that the fewest have.
    pub fn follow(&mut self, shots: &[Shot]) {
        let mut uses = [0; SHOT_COLOURS];
        shots.iter().filter_map(|shot| self.of(shot)).for_each(|colour| uses[colour] += 1);
        for shot in shots {
            self.0.entry(shot.id.number).or_insert_with(|| {
                let colour = (0..SHOT_COLOURS).min_by_key(|colour| uses[*colour]).unwrap_or(0);
                uses[colour] += 1;
                colour
            });
        }
    }
}
