//! The open document with its sampler, history and cursor. Every edit goes through here.

use std::sync::Arc;

use super::cursor::Cursor;
use super::history::{Direction, History, StateId};
use super::palette::Palette;
use crate::path::keying::{KeyRef, Selection};
use crate::path::{Aim, Document, Key, Pose, Sampler, Shot};
use crate::plan::follow;
use crate::scene::Scene;

pub struct Project {
    document: Document,
    sampler: Sampler,
    history: History,
    palette: Palette,
    pub cursor: Cursor,
    /// The document's scene, once it has loaded. The tracks of followed objects are kept up to date from it.
    pub scene: Option<Arc<Scene>>,
    /// An edit that is under way: its name, and the cursor before it.
    pending: Option<(&'static str, Cursor)>,
    revision: u64,
    refusal: Option<String>,
    /// Until this time on the wall clock, an edit stays open with no button held: a run of wheel clicks is one undo step.
    pub open_until: f64,
    /// The keys that Duplicate has just made, and the state that it left.
    pub(super) fresh_copies: Option<(StateId, Selection)>,
    /// The key that was last stood on a surface, as it was placed.
    pub(super) last_stood: Option<Pose>,
}

impl Project {
    pub fn new(document: Document) -> Self {
        let mut palette = Palette::default();
        palette.follow(&document.shots);
        Self {
            palette,
            sampler: Sampler::new(&document),
            history: History::new(document.clone()),
            document,
            cursor: Cursor::default(),
            scene: None,
            pending: None,
            revision: 0,
            refusal: None,
            open_until: 0.0,
            fresh_copies: None,
            last_stood: None,
        }
    }

    /// Starts afresh on another document.
    pub fn replace(&mut self, document: Document) {
        *self = Self { revision: self.revision + 1, ..Self::new(document) };
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The document without the edit that is under way.
    pub fn committed(&self) -> &Document {
        self.history.committed()
    }

    pub fn sampler(&self) -> &Sampler {
        &self.sampler
    }

    /// The shot's place among the shot colours.
    pub fn shot_colour(&self, shot: usize) -> usize {
        self.document.shots.get(shot).and_then(|shot| self.palette.of(shot)).unwrap_or(0)
    }

    /// Changes whenever the document does, also in the middle of a gesture.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_editing(&self) -> bool {
        self.pending.is_some()
    }

    pub fn state(&self) -> StateId {
        self.history.state()
    }

    /// Makes an edit that is one undo step by itself.
    pub fn edit(&mut self, label: &'static str, change: impl FnOnce(&mut Document, &mut Selection)) {
        self.commit();
        self.adjust(label, change);
        self.commit();
    }

    /// Adds to the edit that is under way, or starts one.
    pub fn adjust(&mut self, label: &'static str, change: impl FnOnce(&mut Document, &mut Selection)) {
        self.pending.get_or_insert_with(|| (label, self.cursor.clone()));
        change(&mut self.document, &mut self.cursor.selection);
        match self.document.validate() {
            Ok(()) => {
                follow::refresh(self.scene.as_deref(), &mut self.document);
                self.changed();
            }
            Err(error) => {
                self.refusal = Some(error.to_string());
                self.cancel();
            }
        }
    }

    /// Replaces the edit that is under way: `change` gets the document as it was before the gesture.
    pub fn preview(&mut self, label: &'static str, change: impl FnOnce(&mut Document, &mut Selection)) {
        if let Some((_, before)) = &self.pending {
            self.document.clone_from(self.history.committed());
            self.cursor.selection.clone_from(&before.selection);
        }
        self.adjust(label, change);
    }

    /// Finishes the edit that is under way as one undo step.
    pub fn commit(&mut self) {
        if let Some((label, before)) = self.pending.take() {
            self.history.commit(label, &self.document, before);
            if self.sampler.is_draft() {
                self.changed();
            }
        }
    }

    /// Drops the edit that is under way, and says whether there was one.
    pub fn cancel(&mut self) -> bool {
        let Some((_, before)) = self.pending.take() else { return false };
        self.document.clone_from(self.history.committed());
        self.cursor = before;
        self.changed();
        true
    }

    pub fn step(&mut self, direction: Direction) {
        self.commit();
        self.history.step(direction, &mut self.cursor);
        self.document.clone_from(self.history.committed());
        self.changed();
    }

    pub fn next_step(&self, direction: Direction) -> Option<&'static str> {
        self.history.next_label(direction)
    }

    /// Why the last edit was refused, once.
    pub fn take_refusal(&mut self) -> Option<String> {
        self.refusal.take()
    }

    fn changed(&mut self) {
        self.revision += 1;
        if self.is_editing() {
            self.sampler.draft(&self.document)
        } else {
            self.sampler.update(&self.document)
        }
        self.palette.follow(&self.document.shots);
        self.cursor.selection.retain(|at| at.get(&self.document).is_some());
        self.cursor.time = self.cursor.time.min(self.sampler.duration());
    }
}

/// The cursor's place in the document.
impl Project {
    /// The shot that the playhead is in, and that new keys go into.
    pub fn current_shot(&self) -> Option<usize> {
        let holds_playhead = |shot: &usize| {
            *shot < self.document.shots.len() && {
                let range = self.sampler.shot_range(*shot);
                (range.start - 1e-9..=range.end + 1e-9).contains(&self.cursor.time)
            }
        };
        let chosen = self.cursor.shot.filter(holds_playhead);
        chosen.or_else(|| self.sampler.shot_at(self.cursor.time)).or(self.document.shots.len().checked_sub(1))
    }

    pub fn current(&self) -> Option<(usize, &Shot)> {
        self.current_shot().map(|index| (index, &self.document.shots[index]))
    }

    /// The playhead, counted from the start of `shot`.
    pub fn time_in(&self, shot: usize) -> f64 {
        self.cursor.time - self.sampler.shot_range(shot).start
    }

    /// The camera at the playhead.
    pub fn pose(&self) -> Option<Pose> {
        let in_shot = self.current_shot().and_then(|shot| Some(self.sampler.shot(shot)?.pose(self.time_in(shot))));
        in_shot.or_else(|| self.sampler.pose(self.cursor.time))
    }

    /// The key that would change least if it were put into a shot at `time`.
    pub fn key_on_path(&self, shot: usize, time: f64) -> Option<Key> {
        let key = self.sampler.shot(shot)?.key_at(&self.document.shots[shot], time);
        Some(Key { time: self.written_time(shot, time), ..key })
    }

    /// The path time at which a key is really reached.
    pub fn key_time(&self, at: KeyRef) -> Option<f64> {
        at.get(&self.document)?;
        Some(self.sampler.shot_range(at.shot).start + self.sampler.shot(at.shot)?.key_times().get(at.key)?)
    }

    /// The camera at a key, with the shot's aim applied.
    pub fn key_pose(&self, at: KeyRef) -> Option<Pose> {
        let position = at.get(&self.document)?.position;
        let shot = self.sampler.shot(at.shot)?;
        Some(Pose { position, ..shot.pose(*shot.key_times().get(at.key)?) })
    }

    /// The view that goes with a key: as [`Project::key_pose`], but without what the shot adds to a key's own rotation.
    pub fn key_view(&self, at: KeyRef) -> Option<Pose> {
        let played = self.key_pose(at)?;
        Some(if self.is_aimed(at) { played.tilted() } else { at.get(&self.document)?.pose() })
    }

    /// The key within half a frame of the playhead.
    pub fn key_at_playhead(&self) -> Option<KeyRef> {
        let shot = self.current_shot()?;
        let (times, time) = (self.sampler.shot(shot)?.key_times(), self.time_in(shot));
        let after = times.partition_point(|reached| *reached < time);
        let distance = |key: &usize| (times[*key] - time).abs();
        let nearest =
            (after.saturating_sub(1)..times.len().min(after + 1)).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|key| distance(key) < 0.5 / self.document.fps).map(|key| KeyRef { shot, key })
    }

    /// The one selected key, or else the one at the playhead.
    pub fn key_in_hand(&self) -> Option<KeyRef> {
        self.only_selected().or_else(|| self.key_at_playhead())
    }

    /// Whether the shot's aim, and not the key, says where the camera looks.
    pub fn is_aimed(&self, at: KeyRef) -> bool {
        self.document.shots.get(at.shot).is_some_and(|shot| shot.aim != Aim::Keys)
    }

    pub fn only_selected(&self) -> Option<KeyRef> {
        self.cursor.selection.first().copied().filter(|_| self.cursor.selection.len() == 1)
    }

    pub fn seek(&mut self, time: f64) {
        self.cursor.time = time.clamp(0.0, self.sampler.duration());
        self.cursor.shot = None;
        self.cursor.scrubbed = true;
    }

    /// Puts the playhead on a key, leaving the selection as it is.
    pub fn seek_key(&mut self, at: KeyRef) {
        if at.get(&self.document).is_some() {
            self.cursor.time = self.key_time(at).unwrap_or(self.sampler.shot_range(at.shot).start);
            self.cursor.shot = Some(at.shot);
            self.cursor.scrubbed = false;
        }
    }

    /// Selects one key and puts the playhead on it.
    pub fn go_to_key(&mut self, at: KeyRef) {
        if at.get(&self.document).is_some() {
            self.cursor.selection = Selection::from([at]);
            self.seek_key(at);
        }
    }

    /// A click on a key: with `extend` it joins or leaves the selection, and otherwise it replaces it.
    pub fn click_key(&mut self, at: KeyRef, extend: bool) {
        if !extend {
            self.go_to_key(at);
        } else if !self.cursor.selection.remove(&at) {
            self.cursor.selection.insert(at);
        }
    }

    /// The start of a drag on a key, which takes the selection along if it is part of it.
    pub fn grab_key(&mut self, at: KeyRef) {
        if self.cursor.selection.contains(&at) { self.seek_key(at) } else { self.go_to_key(at) }
    }

    pub fn go_to_shot(&mut self, shot: usize) {
        if shot < self.document.shots.len() {
            let time = self.sampler.shot_range(shot).start;
            self.cursor = Cursor { selection: Selection::new(), time, shot: Some(shot), scrubbed: true, title: None };
        }
    }
}
