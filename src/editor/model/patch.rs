//! The difference between two documents, in memory proportional to what differs.

use std::mem;

use crate::path::{Document, Key, Shot};

/// Turns one document into another. Applying it leaves its own inverse behind, so one value serves undo and redo.
pub struct Patch(Vec<Change>);

enum Change {
    Settings(Box<Document>),
    Shots(Splice<Shot>),
    ShotSettings(usize, Box<Shot>),
    Keys(usize, Splice<Key>),
}

struct Splice<T> {
    start: usize,
    replaces: usize,
    items: Vec<T>,
}

impl Patch {
    pub fn between(from: &Document, to: &Document) -> Self {
        let mut changes = Vec::new();
        let settings = to.settings();
        if from.settings() != settings {
            changes.push(Change::Settings(Box::new(settings)));
        }
        if from.shots.len() != to.shots.len() {
            changes.push(Change::Shots(Splice::of_middle(&from.shots, &to.shots)));
            return Self(changes);
        }
        for (index, (from, to)) in from.shots.iter().zip(&to.shots).enumerate() {
            let settings = to.settings();
            if from.settings() != settings || (from.id.number != to.id.number && from.keys != to.keys) {
                changes.push(Change::ShotSettings(index, Box::new(settings)));
            }
            changes.extend(Splice::all(&from.keys, &to.keys).into_iter().map(|splice| Change::Keys(index, splice)));
        }
        Self(changes)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn touches_shots(&self) -> bool {
        self.0.iter().any(|change| !matches!(change, Change::Settings(_)))
    }

    pub fn apply(&mut self, document: &mut Document) {
        for change in &mut self.0 {
            match change {
                Change::Settings(settings) => {
                    mem::swap(document, settings);
                    mem::swap(&mut document.shots, &mut settings.shots);
                }
                Change::Shots(splice) => splice.apply(&mut document.shots),
                Change::ShotSettings(index, settings) => {
                    let shot = &mut document.shots[*index];
                    mem::swap(shot, settings);
                    mem::swap(&mut shot.keys, &mut settings.keys);
                }
                Change::Keys(index, splice) => splice.apply(&mut document.shots[*index].keys),
            }
        }
    }
}

impl<T: Clone + PartialEq> Splice<T> {
    /// Replaces everything between the common start and the common end.
    fn of_middle(from: &[T], to: &[T]) -> Self {
        let start = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let (from, to) = (&from[start..], &to[start..]);
        let end = from.iter().rev().zip(to.iter().rev()).take_while(|(a, b)| a == b).count();
        Self { start, replaces: from.len() - end, items: to[..to.len() - end].to_vec() }
    }

    /// Splices that do not move each other's indices: one for each run that differs, or one for all.
    fn all(from: &[T], to: &[T]) -> Vec<Self> {
        if from.len() != to.len() {
            return vec![Self::of_middle(from, to)];
        }
        let mut splices: Vec<Self> = Vec::new();
        for (index, item) in to.iter().enumerate().filter(|(index, item)| from[*index] != **item) {
            match splices.last_mut() {
                Some(run) if run.start + run.replaces == index => {
                    run.replaces += 1;
                    run.items.push(item.clone());
                }
                _ => splices.push(Self { start: index, replaces: 1, items: vec![item.clone()] }),
            }
        }
        splices
    }

    fn apply(&mut self, list: &mut Vec<T>) {
        let range = self.start..self.start + self.replaces;
        self.replaces = self.items.len();
        self.items = list.splice(range, mem::take(&mut self.items)).collect();
    }
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;

    fn stored_keys(patch: &Patch) -> usize {
        let keys = |change: &Change| match change {
            Change::Settings(document) => document.key_count(),
            Change::Shots(splice) => splice.items.iter().map(|shot| shot.keys.len()).sum(),
            Change::ShotSettings(_, shot) => shot.keys.len(),
            Change::Keys(_, splice) => splice.items.len(),
        };
        patch.0.iter().map(keys).sum()
    }

    #[test]
    fn a_patch_holds_only_the_keys_that_changed_and_inverts_itself() {
        let keys = (0..10_000).map(|i| Key::new(f64::from(i), DVec3::X * f64::from(i), DQuat::IDENTITY));
        let before = Document::new(vec![Shot::new(keys.collect())]);
        type Edit = fn(&mut Document);
        let edits: [(Edit, usize); 5] = [
            (|document| [3, 4, 9_000].into_iter().for_each(|i| document.shots[0].keys[i].position.y = 1.0), 3),
            (|document| drop(document.shots[0].keys.remove(500)), 1),
            (|document| document.shots[0].name = "Approach".into(), 0),
            (|document| document.shots.push(Shot::default()), 0),
            (|document| document.fps = 24.0, 0),
        ];
        for (edit, expected) in edits {
            let mut after = before.clone();
            edit(&mut after);
            let (mut patch, mut document) = (Patch::between(&before, &after), before.clone());
            patch.apply(&mut document);
            assert!(document == after);
            assert_eq!(stored_keys(&patch), expected);
            patch.apply(&mut document);
            assert!(document == before);
        }
    }
}
