//! Naming keys in a document.

use std::collections::BTreeSet;

use crate::path::{Document, Key};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyRef {
    pub shot: usize,
    pub key: usize,
}

impl KeyRef {
    pub fn get(self, document: &Document) -> Option<&Key> {
        document.shots.get(self.shot)?.keys.get(self.key)
    }

    /// Every key, in playing order.
    pub fn all(document: &Document) -> impl DoubleEndedIterator<Item = (Self, &Key)> {
        document
            .shots
            .iter()
            .enumerate()
            .flat_map(|(shot, keys)| keys.keys.iter().enumerate().map(move |(key, value)| (Self { shot, key }, value)))
    }
}

pub type Selection = BTreeSet<KeyRef>;

/// The indices of the selected keys of one shot, in order.
pub fn selected_in(selection: &Selection, shot: usize) -> Vec<usize> {
    selection.range(KeyRef { shot, key: 0 }..KeyRef { shot: shot + 1, key: 0 }).map(|at| at.key).collect()
}
