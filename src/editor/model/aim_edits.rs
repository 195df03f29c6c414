//! Commands that say what a shot is about: its targets, its focus, and the object that it follows.

use glam::DVec3;

use super::lens::USUAL_F_STOP;
use super::project::Project;
use crate::path::keying::{KeyRef, Selection, holds};
use crate::path::{Aim, FollowSource, limits};
use crate::plan::follow;

/// Hides the bob of a walk or a run, and keeps up with a turn.
const USUAL_CALM_SECS: f64 = 0.6;

impl Project {
    /// The selected keys, or else the one at the playhead.
    pub fn keys_in_hand(&self) -> Selection {
        if self.cursor.selection.is_empty() {
            self.key_at_playhead().into_iter().collect()
        } else {
            self.cursor.selection.clone()
        }
    }

    /// Gives the keys in hand this target. A shot that looked as its keys do, or at one point, now goes by its targets.
    pub fn aim_at(&mut self, point: DVec3) {
        let keys = holds::widen(self.document(), &self.keys_in_hand());
        self.edit("Place target", |document, _| {
            for at in keys {
                let shot = &mut document.shots[at.shot];
                if let Aim::Target(fixed) = shot.aim {
                    shot.keys.iter_mut().for_each(|key| key.target = Some(fixed));
                }
                if matches!(shot.aim, Aim::Keys | Aim::Target(_)) {
                    shot.aim = Aim::Targets;
                }
                let key = &mut shot.keys[at.key];
                (key.target, key.rotation) = (Some(point), document.up.look_along(point - key.position));
            }
        });
    }

    /// One step of a drag on a key's target. Keys that share it, as the ends of an arc do, go on sharing it.
    pub fn move_key_target(&mut self, at: KeyRef, moved: impl FnOnce(DVec3) -> DVec3) {
        self.preview("Move target", |document, _| {
            let shot = &mut document.shots[at.shot];
            let targets = shot.key_targets();
            let Some(&from) = targets.get(at.key) else { return };
            let to = moved(from);
            shot.keys
                .iter_mut()
                .zip(targets)
                .filter(|(_, target)| *target == from)
                .for_each(|(key, _)| key.target = Some(to));
        });
    }

    pub fn focus_on(&mut self, point: DVec3) {
        let distance =
            |at: KeyRef| self.key_pose(at).map(|pose| (at, (point - pose.position).dot(pose.forward()).abs()));
        let distances: Vec<_> = self.keys_in_hand().into_iter().filter_map(distance).collect();
        self.edit("Focus", |document, _| {
            for (at, distance) in distances {
                let shot = &mut document.shots[at.shot];
                shot.focuses_on_target = false;
                shot.keys[at.key].focus = Some(distance.max(*limits::FOCUS.start()));
                shot.keys[at.key].f_stop.get_or_insert(USUAL_F_STOP);
            }
        });
    }

    /// Has the current shot follow an object of the scene. If no clip plays yet, the first one does.
    pub fn follow(&mut self, object: usize) {
        let (Some(scene), Some(index)) = (self.scene.clone(), self.current_shot()) else { return };
        let playing = self.document().clip.clone().filter(|name| scene.clip_index(name).is_some());
        let Some(clip) = playing.or(scene.clips.first().map(|clip| clip.name.clone())) else { return };
        let start = self.sampler().shot_range(index).start;
        self.edit("Follow object", |document, _| {
            document.clip = Some(clip.clone());
            let shot = &mut document.shots[index];
            let calm_secs =
                shot.followed.as_ref().and_then(|it| it.source.as_ref()).map_or(USUAL_CALM_SECS, |it| it.calm_secs);
            shot.followed =
                follow::track(&scene, FollowSource { object, clip, calm_secs, start }, shot).map(Into::into);
            shot.aim = Aim::Follow;
        });
    }
}
