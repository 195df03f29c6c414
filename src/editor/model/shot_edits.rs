//! Commands that cut, join and reorder shots.

use super::notices::Notices;
use super::project::Project;
use super::words;
use crate::path::keying::{KeyRef, Pace, cuts, empty_shot, keys};
use crate::path::{self, Retime, Shot};

impl Project {
    pub fn cut(&mut self, notices: &mut Notices) {
        let selected = self.only_selected().filter(|_| !self.cursor.scrubbed);
        let key = selected.or_else(|| self.key_at_playhead());
        let Some(index) = key.map(|at| at.shot).or(self.current_shot()) else { return };
        let (shot, is_last) = (&self.document().shots[index], index + 1 == self.document().shots.len());
        let at_end = match key {
            Some(at) => at.key + 1 == shot.keys.len() && shot.loop_secs.is_none(),
            None => self.time_in(index) > shot.duration() - 0.5 / self.document().fps,
        };
        let at_start =
            key.is_some_and(|at| shot.keys[at.key].time == 0.0) || (key.is_none() && self.time_in(index) < 1e-6);
        if at_end && is_last {
            self.go_to_shot(index);
            return self.new_shot();
        }
        if at_end || at_start {
            let is_start = at_start && index == 0;
            return notices.tell(if is_start {
                "Move the playhead to where the cut should be."
            } else {
                "There is a cut here already."
            });
        }
        let Some(new) = self.key_on_path(index, self.time_in(index)) else { return };
        self.edit("Cut", |document, _| {
            let key = key.map_or_else(|| keys::insert(&mut document.shots[index], new), |at| at.key);
            cuts::split(document, KeyRef { shot: index, key });
        });
        self.go_to_key(KeyRef { shot: index + 1, key: 0 });
    }

    pub fn new_shot(&mut self) {
        let index = self.current_shot().map_or(0, |shot| shot + 1);
        self.edit("New shot", |document, _| document.shots.insert(index, empty_shot()));
        self.go_to_shot(index);
    }

    /// The shots that added ones replace: the current one if it is empty, and otherwise none, after it.
    pub fn place_for_new_shots(&self) -> std::ops::Range<usize> {
        self.current().map_or(0..0, |(index, shot)| index + usize::from(!shot.keys.is_empty())..index + 1)
    }

    pub fn nearest_cut(&self) -> Option<usize> {
        let distance = |first: &usize| {
            let touches_current = self.current_shot().is_some_and(|shot| shot == *first || shot == first + 1);
            (!touches_current, (self.sampler().shot_range(*first).end - self.cursor.time).abs().to_bits())
        };
        (0..self.document().shots.len() - 1).min_by_key(distance)
    }

    pub fn remove_cut(&mut self, first: usize, pace: Pace, notices: &mut Notices) {
        let key = self.document().shots[first].keys.len().saturating_sub(1);
        let before = self.sampler().duration();
        self.edit("Remove cut", |document, selection| {
            cuts::join(document, first, pace);
            selection.clear();
        });
        self.go_to_key(KeyRef { shot: first, key });
        let added = self.sampler().duration() - before;
        if added > 0.05 {
            notices.tell(format!("The camera now flies where it jumped, which adds {added:.1} s."));
        }
    }

    pub fn move_shot(&mut self, from: usize, to: usize) {
        self.edit("Move shot", |document, _| {
            if from != to {
                // A shot that goes by its number would seem to turn into another.
                for (index, shot) in document.shots.iter_mut().enumerate() {
                    shot.name = words::shot_name(index, shot);
                }
            }
            let shot = document.shots.remove(from);
            document.shots.insert(to, shot);
        });
        self.go_to_shot(to);
    }

    pub fn reverse_shot(&mut self) {
        self.edit_shot("Reverse shot", path::reverse);
    }

    pub fn toggle_mute(&mut self) {
        self.edit_shot("Mute shot", |shot| shot.muted ^= true);
    }

    fn edit_shot(&mut self, label: &'static str, change: impl FnOnce(&mut Shot)) {
        if let Some(index) = self.current_shot() {
            self.edit(label, |document, _| change(&mut document.shots[index]));
            self.go_to_shot(index);
        }
    }

    /// One step of a gesture that gives a shot another length.
    pub fn stretch_shot(&mut self, index: usize, secs: f64) {
        self.preview("Change duration", |document, _| {
            path::retime(&mut document.shots[index], document.up, Retime::Duration(secs))
        });
        self.go_to_shot(index);
    }

    pub fn delete_shot(&mut self) {
        if let Some(index) = self.current_shot() {
            self.edit("Delete shot", |document, selection| {
                document.shots.remove(index);
                selection.clear();
            });
            self.go_to_shot(index);
        }
    }
}
