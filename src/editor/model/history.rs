//! Undo and redo.

use std::mem;

use super::cursor::Cursor;
use super::patch::Patch;
use crate::path::Document;

/// Names one state of the document, so that undoing back to the saved state counts as saved.
pub type StateId = u64;

pub struct History {
    /// The document after the last finished edit.
    committed: Document,
    state: StateId,
    states_made: StateId,
    undo: Vec<Step>,
    redo: Vec<Step>,
}

/// What lies on the other side of one edit.
struct Step {
    label: &'static str,
    patch: Patch,
    cursor: Cursor,
    state: StateId,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Undo,
    Redo,
}

impl History {
    pub fn new(document: Document) -> Self {
        Self { committed: document, state: 0, states_made: 0, undo: Vec::new(), redo: Vec::new() }
    }

    pub fn committed(&self) -> &Document {
        &self.committed
    }

    pub fn state(&self) -> StateId {
        self.state
    }

    /// Records the way from the committed document to `document` as one step, unless they agree.
    pub fn commit(&mut self, label: &'static str, document: &Document, cursor_before: Cursor) {
        let mut patch = Patch::between(&self.committed, document);
        if patch.is_empty() {
            return;
        }
        patch.apply(&mut self.committed);
        self.states_made += 1;
        let state = mem::replace(&mut self.state, self.states_made);
        self.undo.push(Step { label, patch, cursor: cursor_before, state });
        self.redo.clear();
    }

    pub fn next_label(&self, direction: Direction) -> Option<&'static str> {
        match direction {
            Direction::Undo => self.undo.last().map(|step| step.label),
            Direction::Redo => self.redo.last().map(|step| step.label),
        }
    }

    pub fn step(&mut self, direction: Direction, cursor: &mut Cursor) {
        let (from, to) = match direction {
            Direction::Undo => (&mut self.undo, &mut self.redo),
            Direction::Redo => (&mut self.redo, &mut self.undo),
        };
        let Some(mut step) = from.pop() else { return };
        step.patch.apply(&mut self.committed);
        mem::swap(&mut step.state, &mut self.state);
        if step.patch.touches_shots() {
            mem::swap(&mut step.cursor, cursor);
        }
        to.push(step);
    }
}
