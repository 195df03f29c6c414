//! Commands that add and change keys.

use glam::DVec3;

use super::notices::Notices;
use super::project::Project;
use crate::path::keying::{KeyRef, Pace, Selection, empty_shot, holds, keys, selected_in, walks};
use crate::path::{self, Aim, Key, Leg, Pose, Shot, UpAxis};

/// Before the first of the keys that are duplicated or pasted.
pub(super) const COPY_GAP_SECS: f64 = 1.0;

impl Project {
    /// Keys a view, with `subject` in its middle: at the playhead, or after the last key when the playhead is at the end.
    pub fn add_view_key(&mut self, pose: Pose, subject: Option<DVec3>, pace: Pace, notices: &mut Notices) {
        self.add_key(pose, subject, pace, notices, |_, _| {});
        if self.current().is_some_and(|(_, shot)| !shot.muted && !matches!(shot.aim, Aim::Keys | Aim::Targets)) {
            notices.warn("This shot aims by itself, so the key took only the view's position. To key the direction too, undo and start a new shot with C, or change Aim in the Shot tab.");
        }
    }

    /// Adds a level key at the position of `view`, facing away from the key before it unless that is within `step`.
    pub fn add_walk_key(&mut self, view: Pose, step: f64, pace: Pace, notices: &mut Notices) {
        let (up, position) = (self.document().up, view.position);
        let before = self.pose().filter(|_| self.current().is_some_and(|(_, shot)| !shot.keys.is_empty()));
        let travel = before.map(|before| (position - before.position).reject_from(up.vector()));
        let rotation = match travel.filter(|travel| travel.length() > step) {
            Some(travel) => up.look_along(travel),
            None => up.rotation(up.yaw_pitch_roll(view.rotation)[0], 0.0, 0.0),
        };
        let pose = Pose { position, rotation, shift: 0.0, ..before.unwrap_or(view) };
        let subject = self.current_shot().and_then(|shot| self.key_on_path(shot, self.time_in(shot))?.target);
        let stood_before = self.last_stood.replace(Key::from_pose(0.0, pose).pose());
        self.add_key(pose, subject, pace, notices, |shot, index| {
            // A run of clicks is a walk: each key, unless it was aimed by hand since, turns to follow the route.
            if index > 0 && Some(shot.keys[index - 1].pose()) == stood_before {
                walks::face_along_route(shot, index - 1, up);
            }
        });
    }

    /// `appended` is part of the same edit if the key goes on the end of its shot.
    fn add_key(
        &mut self,
        pose: Pose,
        subject: Option<DVec3>,
        pace: Pace,
        notices: &mut Notices,
        appended: impl FnOnce(&mut Shot, usize),
    ) {
        if self.current().is_some_and(|(_, shot)| shot.muted) {
            return notices.tell("This shot is muted. Press M to bring it back, and then add keys.");
        }
        let shot = self.current_shot().unwrap_or(0);
        let aimed = |shot: &mut Shot, index: usize| {
            if shot.aim == Aim::Targets {
                shot.keys[index].target = subject;
            }
            index
        };
        let half_frame = 0.5 / pace.fps;
        let at_end = self.current().is_none_or(|(_, keys)| self.time_in(shot) > keys.duration() - half_frame);
        if at_end {
            self.place_key("Add key", shot, |keys| {
                let index = keys::append(keys, pose, pace);
                appended(keys, index);
                aimed(keys, index)
            });
        } else if let Some(at) = self.key_at_playhead() {
            self.place_key("Replace key", shot, |shot| {
                shot.keys[at.key].set_pose(pose);
                aimed(shot, at.key)
            });
            notices.tell(format!(
                "Replaced key {}, which was at the playhead. Press End to add to the path instead.",
                at.key + 1
            ));
        } else if let Some(mut key) = self.key_on_path(shot, self.time_in(shot)) {
            key.set_pose(pose);
            self.place_key("Insert key", shot, |keys| {
                let index = keys::insert(keys, key);
                aimed(keys, index)
            });
        }
    }

    /// Adds a key where the camera already is at `time` in the shot.
    pub fn add_key_on_path(&mut self, shot: usize, time: f64, pace: Pace) {
        let time = pace.snap(time).min(self.document().shots[shot].duration());
        if let Some(key) = self.key_on_path(shot, time) {
            self.place_key("Insert key", shot, |keys| keys::insert(keys, key));
        }
    }

    pub fn written_time(&self, shot: usize, time: f64) -> f64 {
        let reached = self.sampler().shot(shot).map_or(&[][..], |sampler| sampler.key_times());
        keys::written_time(&self.document().shots[shot], reached, time)
    }

    /// One undo step that ends with the playhead on the key whose index `place` returns.
    fn place_key(&mut self, label: &'static str, shot: usize, place: impl FnOnce(&mut Shot) -> usize) {
        let mut key = 0;
        self.edit(label, |document, _| {
            if document.shots.is_empty() {
                document.shots.push(empty_shot());
            }
            key = place(&mut document.shots[shot]);
        });
        self.go_to_key(KeyRef { shot, key });
    }

    pub fn is_holding(&self) -> bool {
        self.key_in_hand().is_some_and(|at| holds::is_held(&self.document().shots[at.shot], at.key))
    }

    pub fn toggle_hold(&mut self, notices: &mut Notices) {
        let Some(at) = self.key_in_hand() else { return };
        if self.is_holding() {
            return self.place_key("Remove hold", at.shot, |shot| holds::remove(shot, at.key));
        }
        self.place_key("Add hold", at.shot, |shot| keys::duplicate(shot, &[at.key], holds::HOLD_SECS).start);
        notices
            .tell(format!("The camera holds until key {}. Drag that on the timeline to change the wait.", at.key + 2));
    }

    /// The keys that a change of pose reaches: both ends of a hold, unless one is a duplicate on its way elsewhere.
    pub fn keys_to_pose(&self) -> Selection {
        let selection = &self.cursor.selection;
        if self.fresh_copies == Some((self.state(), selection.clone())) {
            return selection.clone();
        }
        holds::widen(self.document(), selection)
    }

    pub fn duplicate_keys(&mut self) {
        self.edit("Duplicate keys", |document, selection| {
            let mut copies = Selection::new();
            for (shot, keys) in document.shots.iter_mut().enumerate() {
                let added = keys::duplicate(keys, &selected_in(selection, shot), COPY_GAP_SECS);
                copies.extend(added.map(|key| KeyRef { shot, key }));
            }
            *selection = copies;
        });
        self.go_to_copies();
    }

    /// After an edit that leaves its copies selected.
    pub(super) fn go_to_copies(&mut self) {
        if let Some(&last) = self.cursor.selection.last() {
            self.seek_key(last);
        }
        self.fresh_copies = Some((self.state(), self.cursor.selection.clone()));
    }

    pub fn delete_keys(&mut self) {
        self.edit("Delete keys", |document, selection| keys::delete(document, &std::mem::take(selection)));
    }

    pub fn toggle_stop(&mut self) {
        let (document, selection) = (self.document(), &self.cursor.selection);
        let stop = selection.iter().filter_map(|at| at.get(document)).any(|key| !key.stop);
        self.adjust_selected("Stop at key", |key, _| key.stop = stop);
        self.commit();
    }

    pub fn level_keys(&mut self) {
        self.adjust_selected("Level keys", |key, up| {
            let [yaw, pitch, roll] = up.yaw_pitch_roll(key.rotation);
            if roll.abs() > 1e-12 {
                key.rotation = up.rotation(yaw, pitch, 0.0);
            }
        });
        self.commit();
    }

    pub fn adjust_selected(&mut self, label: &'static str, change: impl Fn(&mut Key, UpAxis)) {
        let keys = self.keys_to_pose();
        self.adjust(label, |document, _| {
            keys.iter().for_each(|at| change(&mut document.shots[at.shot].keys[at.key], document.up));
        });
    }

    /// Sets the leg that leaves each selected key.
    pub fn set_leg(&mut self, leg: Leg) {
        self.edit("Change leg", |document, selection| {
            selection.iter().for_each(|at| document.shots[at.shot].keys[at.key].leg = leg);
        });
    }

    /// The selected keys at which two straight legs meet at an angle.
    pub fn selected_corners(&self) -> impl DoubleEndedIterator<Item = KeyRef> {
        self.cursor.selection.iter().copied().filter(|at| {
            let keys = &self.document().shots[at.shot].keys;
            self.sampler().shot(at.shot).is_some_and(|played| played.has_corner(at.key))
                && [at.key + keys.len() - 1, at.key].iter().all(|key| keys[key % keys.len()].leg == Leg::Straight)
        })
    }

    pub fn turn_long_way(&mut self) {
        if let Some(at) = self.only_selected() {
            self.edit("Turn the long way", |document, _| {
                path::turn_long_way(&mut document.shots[at.shot], document.up, at.key);
            });
        }
    }
}
