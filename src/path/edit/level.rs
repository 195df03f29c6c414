//! Turning a tilted scene level, with all that stands in it.

use glam::{DQuat, DVec3};

use crate::path::{Aim, Document, Followed, Shot, UpAxis};
use crate::staging::Stance;

impl Shot {
    /// Takes every place of the shot through `place`, and every key's rotation through `turn`.
    pub(crate) fn transform(&mut self, place: impl Fn(DVec3) -> DVec3, turn: impl Fn(DQuat) -> DQuat) {
        for key in &mut self.keys {
            (key.position, key.rotation, key.target) =
                (place(key.position), turn(key.rotation), key.target.map(&place));
        }
        if let Some(followed) = &mut self.followed {
            let track = followed.track.iter().map(|&(time, point)| (time, place(point))).collect();
            *followed = Followed { source: followed.source.clone(), ..Followed::new(track) }.into();
        }
        if let Aim::Target(position) = &mut self.aim {
            *position = place(*position);
        }
    }
}

impl Document {
    /// Makes `normal`, in the scene file's own coordinates, the way up, by the least turn to the nearest axis.
    pub(crate) fn level_to(&mut self, normal: DVec3) {
        let nearest = UpAxis::ALL.into_iter().max_by(|a, b| a.vector().dot(normal).total_cmp(&b.vector().dot(normal)));
        let up = nearest.unwrap_or(self.up);
        self.set_level(Some(DQuat::from_rotation_arc(normal.normalize(), up.vector())), up);
    }

    /// Keys, models, labels and the crop keep their places in the scene. A key that was level is level again.
    pub(crate) fn set_level(&mut self, level: Option<DQuat>, up: UpAxis) {
        let (before, old_up) = (self.staging.levelled_from_file(), std::mem::replace(&mut self.up, up));
        self.staging.level = level;
        let change = (self.staging.levelled_from_file() * before.conjugate()).normalize();
        let turn = |rotation: DQuat| {
            let (turned, is_level) = (change * rotation, old_up.yaw_pitch_roll(rotation)[2].abs() < 1e-6);
            let level = up.look_along(turned.normalize() * DVec3::NEG_Z);
            // On the same side, so that no leg turns the other way round.
            if is_level { level * level.dot(turned).signum() } else { turned }
        };
        self.shots.iter_mut().for_each(|shot| shot.transform(|place| change * place, turn));
        for stance in self.staging.models.iter_mut().filter_map(|model| model.stance.as_mut()) {
            *stance = Stance { position: change * stance.position, rotation: change * stance.rotation, ..*stance };
        }
        for point in self.finish.titles.iter_mut().filter_map(|title| title.point.as_mut()) {
            *point = change * *point;
        }
        if let Some(crop) = &mut self.staging.crop {
            crop.position = change * crop.position;
        }
    }

    /// By how much the scene has been turned, in degrees.
    pub(crate) fn tilt_degrees(&self) -> f64 {
        self.staging.levelled_from_file().angle_between(DQuat::IDENTITY).to_degrees()
    }
}
