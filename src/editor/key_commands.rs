//! Commands that add and change keys.

use glam::DVec3;

use super::Editor;
use super::cursor::{KeyRef, Selection, selected_in};
use super::edits::{Pace, empty_shot, holds, keys, walks};
use super::view::Mode;
use crate::path::{self, Aim, Key, Pose, Shot, UpAxis};

const DUPLICATE_GAP_SECS: f64 = 1.0;

impl Editor {
    pub fn pace(&self) -> Pace {
        Pace { speed: self.stage.size() / 20.0, fps: self.project.document().fps }
    }

    /// The one selected key, or else the one at the playhead.
    pub fn key_in_hand(&self) -> Option<KeyRef> {
        self.project.only_selected().or_else(|| self.project.key_at_playhead())
    }

    pub(super) fn add_key_from_view(&mut self) {
        let pose = match self.view.mode {
            Mode::Film => self.project.pose().unwrap_or_default(),
            Mode::Through(_) => {
                return self.tell("This key already follows the view. Press Enter to leave it, then add the next.");
            }
            Mode::Free => {
                if self.preferences.level_new_keys {
                    self.level_view();
                }
                self.view.camera.destination().pose()
            }
        };
        self.add_key(pose, |_, _| {});
        if self.project.current().is_some_and(|(_, shot)| shot.aim != Aim::Keys) {
            self.warn("This shot aims by itself, so the key took only the view's position. To key the direction too, undo and start a new shot with C, or change Aim in the Shot tab.");
        }
    }

    /// Stands a level camera on a surface, facing away from the key before it.
    pub(super) fn add_key_above(&mut self, point: DVec3, normal: DVec3) {
        let (up_axis, height) = (self.project.document().up, self.stage.eye_height);
        let (up, view) = (up_axis.vector(), self.view.camera.now().pose());
        let position = self.standing_place(point, normal);
        let before =
            self.project.pose().filter(|_| self.project.current().is_some_and(|(_, shot)| !shot.keys.is_empty()));
        let travel = before.map(|before| (position - before.position).reject_from(up));
        let rotation = match travel.filter(|travel| travel.length() > 0.1 * height) {
            Some(travel) => up_axis.look_along(travel),
            None => up_axis.rotation(up_axis.yaw_pitch_roll(view.rotation)[0], 0.0, 0.0),
        };
        self.playback.pause();
        let pose = Pose::new(position, rotation, before.map_or(view.fov_degrees, |before| before.fov_degrees));
        let stood_before = self.view.last_stood.replace(Key::from_pose(0.0, pose).pose());
        self.add_key(pose, |shot, index| {
            // A run of clicks is a walk: each key, unless it was aimed by hand since, turns to follow the route.
            if index > 0 && Some(shot.keys[index - 1].pose()) == stood_before {
                walks::face_along_route(shot, index - 1, up_axis);
            }
        });
    }

    /// Where the eyes are of someone who stands on a surface, or on the floor in front of a wall.
    fn standing_place(&self, point: DVec3, normal: DVec3) -> DVec3 {
        let (up, height) = (self.project.document().up.vector(), self.stage.eye_height);
        let mut feet = point;
        if normal.dot(up) < 0.5 {
            let in_front = point + normal * 0.4 * height;
            let Some(drop) = self.gap(in_front, -up).filter(|drop| *drop < 3.0 * height) else { return in_front };
            feet = in_front - up * drop;
        }
        // In a level that faces inward, a surface under open sky is the back of a beam that pokes through the ceiling.
        if self.cutaway_height() == Some(f64::INFINITY) && self.gap(feet + up * 0.3 * height, up).is_none() {
            let floor = self.stage.spatial().and_then(|spatial| {
                spatial.pick_inside(feet - up * 0.01 * height, -up, 0.0, self.clip_time(), up, f64::INFINITY)
            });
            feet = floor.map_or(feet, |floor| floor.point);
        }
        // Starts at the knees, so that a rug or a doubled floor is not taken for a low ceiling.
        let headroom = self.gap(feet + up * 0.3 * height, up).map_or(f64::INFINITY, |gap| gap + 0.3 * height);
        feet + up * height.min(0.85 * headroom)
    }

    /// `appended` is part of the same edit if the key goes on the end of its shot.
    fn add_key(&mut self, pose: Pose, appended: impl FnOnce(&mut Shot, usize)) {
        let (project, pace) = (&self.project, self.pace());
        let shot = project.current_shot().unwrap_or(0);
        let half_frame = 0.5 / pace.fps;
        let at_end = project.current().is_none_or(|(_, keys)| project.time_in(shot) > keys.duration() - half_frame);
        if at_end {
            self.place_key("Add key", shot, |keys| {
                let index = keys::append(keys, pose, pace);
                appended(keys, index);
                index
            });
        } else if let Some(at) = project.key_at_playhead() {
            self.place_key("Replace key", shot, |shot| {
                keys::set_pose(&mut shot.keys[at.key], pose);
                at.key
            });
            self.tell(format!(
                "Replaced key {}, which was at the playhead. Press End to add to the path instead.",
                at.key + 1
            ));
        } else {
            let time = self.written_time(shot, project.time_in(shot));
            self.place_key("Insert key", shot, |keys| keys::insert(keys, time, pose));
        }
    }

    /// Adds a key where the camera already is at `time` in the shot.
    pub(super) fn add_key_on_path(&mut self, shot: usize, time: f64) {
        let Some(sampler) = self.project.sampler().shot(shot) else { return };
        let time = self.pace().snap(time).min(sampler.duration());
        let (pose, written) = (sampler.pose(time), self.written_time(shot, time));
        self.place_key("Insert key", shot, |keys| keys::insert(keys, written, pose));
    }

    pub(super) fn written_time(&self, shot: usize, time: f64) -> f64 {
        let reached = self.project.sampler().shot(shot).map_or(&[][..], |sampler| sampler.key_times());
        keys::written_time(&self.project.document().shots[shot], reached, time)
    }

    /// One undo step that ends with the playhead on the key whose index `place` returns.
    fn place_key(&mut self, label: &'static str, shot: usize, place: impl FnOnce(&mut Shot) -> usize) {
        let mut key = 0;
        self.project.edit(label, |document, _| {
            if document.shots.is_empty() {
                document.shots.push(empty_shot());
            }
            key = place(&mut document.shots[shot]);
        });
        self.project.go_to_key(KeyRef { shot, key });
    }

    pub fn is_holding(&self) -> bool {
        self.key_in_hand().is_some_and(|at| holds::is_held(&self.project.document().shots[at.shot], at.key))
    }

    pub(super) fn toggle_hold(&mut self) {
        let Some(at) = self.key_in_hand() else { return };
        if self.is_holding() {
            return self.place_key("Remove hold", at.shot, |shot| holds::remove(shot, at.key));
        }
        self.place_key("Add hold", at.shot, |shot| keys::duplicate(shot, &[at.key], holds::HOLD_SECS).start);
        self.tell(format!("The camera holds until key {}. Drag that on the timeline to change the wait.", at.key + 2));
    }

    /// The keys that a change of pose reaches: both ends of a hold, unless one is a duplicate on its way elsewhere.
    pub(super) fn keys_to_pose(&self) -> Selection {
        let (project, selection) = (&self.project, &self.project.cursor.selection);
        if self.fresh_copies == Some((project.state(), selection.clone())) {
            return selection.clone();
        }
        holds::widen(project.document(), selection)
    }

    pub(super) fn duplicate_keys(&mut self) {
        self.project.edit("Duplicate keys", |document, selection| {
            let mut copies = Selection::new();
            for (shot, keys) in document.shots.iter_mut().enumerate() {
                let added = keys::duplicate(keys, &selected_in(selection, shot), DUPLICATE_GAP_SECS);
                copies.extend(added.map(|key| KeyRef { shot, key }));
            }
            *selection = copies;
        });
        if let Some(&last) = self.project.cursor.selection.last() {
            self.project.seek_key(last);
        }
        self.fresh_copies = Some((self.project.state(), self.project.cursor.selection.clone()));
    }

    pub(super) fn delete_keys(&mut self) {
        self.project.edit("Delete keys", |document, selection| keys::delete(document, &std::mem::take(selection)));
    }

    pub(super) fn toggle_stop(&mut self) {
        let (document, selection) = (self.project.document(), &self.project.cursor.selection);
        let stop = selection.iter().filter_map(|at| at.get(document)).any(|key| !key.stop);
        self.adjust_selected("Stop at key", |key, _| key.stop = stop);
        self.project.commit();
    }

    pub(super) fn level_keys(&mut self) {
        self.adjust_selected("Level keys", |key, up| {
            let [yaw, pitch, roll] = up.yaw_pitch_roll(key.rotation);
            if roll.abs() > 1e-12 {
                key.rotation = up.rotation(yaw, pitch, 0.0);
            }
        });
        self.project.commit();
    }

    pub(super) fn adjust_selected(&mut self, label: &'static str, change: impl Fn(&mut Key, UpAxis)) {
        let keys = self.keys_to_pose();
        self.project.adjust(label, |document, _| {
            keys.iter().for_each(|at| change(&mut document.shots[at.shot].keys[at.key], document.up));
        });
    }

    pub(super) fn turn_long_way(&mut self) {
        if let Some(at) = self.project.only_selected() {
            self.project.edit("Turn the long way", |document, _| {
                path::turn_long_way(&mut document.shots[at.shot], document.up, at.key);
            });
        }
    }
}
