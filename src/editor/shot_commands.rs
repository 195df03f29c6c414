//! Commands that cut, join and reorder shots.

use super::Editor;
use super::cursor::KeyRef;
use super::edits::{cuts, empty_shot, keys};

impl Editor {
    pub(super) fn cut(&mut self) {
        let project = &self.project;
        let selected = project.only_selected().filter(|_| !project.cursor.scrubbed);
        let key = selected.or_else(|| project.key_at_playhead());
        let Some(index) = key.map(|at| at.shot).or(project.current_shot()) else { return };
        let (shot, is_last) = (&project.document().shots[index], index + 1 == project.document().shots.len());
        let at_end = match key {
            Some(at) => at.key + 1 == shot.keys.len() && shot.loop_secs.is_none(),
            None => project.time_in(index) > shot.duration() - 0.5 / project.document().fps,
        };
        let at_start =
            key.is_some_and(|at| shot.keys[at.key].time == 0.0) || (key.is_none() && project.time_in(index) < 1e-6);
        if at_end && is_last {
            self.project.go_to_shot(index);
            return self.new_shot();
        }
        if at_end || at_start {
            let is_start = at_start && index == 0;
            return self.tell(if is_start {
                "Move the playhead to where the cut should be."
            } else {
                "There is a cut here already."
            });
        }
        let (pose, time) = (project.pose().unwrap_or_default(), self.written_time(index, project.time_in(index)));
        self.project.edit("Cut", |document, _| {
            let key = key.map_or_else(|| keys::insert(&mut document.shots[index], time, pose), |at| at.key);
            cuts::split(document, KeyRef { shot: index, key });
        });
        self.project.go_to_key(KeyRef { shot: index + 1, key: 0 });
    }

    pub(super) fn new_shot(&mut self) {
        let index = self.project.current_shot().map_or(0, |shot| shot + 1);
        self.project.edit("New shot", |document, _| document.shots.insert(index, empty_shot()));
        self.project.go_to_shot(index);
    }

    /// The shots that added ones replace: the current one if it is empty, and otherwise none, after it.
    pub(super) fn place_for_new_shots(&self) -> std::ops::Range<usize> {
        self.project.current().map_or(0..0, |(index, shot)| index + usize::from(!shot.keys.is_empty())..index + 1)
    }

    pub(super) fn remove_nearest_cut(&mut self) {
        let project = &self.project;
        let distance = |first: &usize| {
            let touches_current = project.current_shot().is_some_and(|shot| shot == *first || shot == first + 1);
            (!touches_current, (project.sampler().shot_range(*first).end - project.cursor.time).abs().to_bits())
        };
        if let Some(first) = (0..project.document().shots.len() - 1).min_by_key(distance) {
            self.remove_cut(first);
        }
    }

    pub(super) fn remove_cut(&mut self, first: usize) {
        let (pace, key) = (self.pace(), self.project.document().shots[first].keys.len().saturating_sub(1));
        let before = self.project.sampler().duration();
        self.project.edit("Remove cut", |document, selection| {
            cuts::join(document, first, pace);
            selection.clear();
        });
        self.project.go_to_key(KeyRef { shot: first, key });
        let added = self.project.sampler().duration() - before;
        if added > 0.05 {
            self.tell(format!("The camera now flies where it jumped, which adds {added:.1} s."));
        }
    }

    pub(super) fn move_shot(&mut self, from: usize, to: usize) {
        self.project.edit("Move shot", |document, _| {
            if from != to {
                // A shot that goes by its number would seem to turn into another.
                for (index, shot) in document.shots.iter_mut().enumerate() {
                    shot.name = super::widgets::shot_name(index, shot);
                }
            }
            let shot = document.shots.remove(from);
            document.shots.insert(to, shot);
        });
        self.project.go_to_shot(to);
    }

    pub(super) fn delete_shot(&mut self) {
        if let Some(index) = self.project.current_shot() {
            self.project.edit("Delete shot", |document, selection| {
                document.shots.remove(index);
                selection.clear();
            });
            self.project.go_to_shot(index);
        }
    }
}
