//! Copying and pasting keys and shots.

use super::key_edits::COPY_GAP_SECS;
use super::notices::Notices;
use super::project::Project;
use super::words;
use crate::path::Shot;
use crate::path::keying::clipping::{Clipping, paste_keys};
use crate::path::keying::{KeyRef, empty_shot};

impl Project {
    /// The text for the clipboard.
    pub fn copy(&self, notices: &mut Notices) -> String {
        let clipping = Clipping::of(self.document(), &self.cursor.selection, self.current_shot().unwrap_or(0));
        let what = match &clipping {
            Clipping::Keys(keys) => words::counted(keys.len(), "key"),
            Clipping::Shots(shots) => words::counted(shots.len(), "shot"),
        };
        notices.tell(format!("Copied {what}."));
        clipping.to_text()
    }

    pub fn paste(&mut self, text: &str, notices: &mut Notices) {
        match Clipping::from_text(text) {
            Some(Clipping::Shots(shots)) => self.add_copies("Paste shots", shots),
            Some(Clipping::Keys(keys)) => {
                let shot = self.current_shot().unwrap_or(0);
                let time = self.current().map_or(0.0, |_| self.written_time(shot, self.time_in(shot)));
                self.edit("Paste keys", |document, selection| {
                    if document.shots.is_empty() {
                        document.shots.push(empty_shot());
                    }
                    *selection = paste_keys(&mut document.shots[shot], keys, time, COPY_GAP_SECS)
                        .map(|key| KeyRef { shot, key })
                        .collect();
                });
                self.go_to_copies();
            }
            None => notices.tell("The clipboard holds no keys or shots."),
        }
    }

    pub fn duplicate_shot(&mut self) {
        let copy = self.current().map(|(_, shot)| shot.clone());
        self.add_copies("Duplicate shot", copy.into_iter().collect());
    }

    fn add_copies(&mut self, label: &'static str, mut shots: Vec<Shot>) {
        let place = self.place_for_new_shots();
        self.edit(label, |document, _| {
            for shot in &mut shots {
                shot.id = Default::default();
                if !shot.name.is_empty() {
                    shot.name = words::unused_name(&shot.name, &document.shots);
                }
            }
            document.shots.splice(place.clone(), shots);
        });
        self.go_to_shot(place.start);
    }
}
