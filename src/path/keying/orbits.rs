//! A shot of arcs round one target, changed as a whole.

use glam::DVec3;

use crate::path::{Aim, Leg, Shot, UpAxis};

/// Of an orbit's first key.
#[derive(Clone, Copy, PartialEq)]
pub struct Orbit {
    pub centre: DVec3,
    pub radius: f64,
    pub height: f64,
}

impl Orbit {
    pub fn of(shot: &Shot, up: UpAxis) -> Option<Self> {
        let (Aim::Target(centre), [first, .., _]) = (shot.aim, &shot.keys[..]) else { return None };
        let (legs, offset) = (shot.keys.len() - usize::from(shot.loop_secs.is_none()), first.position - centre);
        let (radius, height) = (offset.reject_from_normalized(up.vector()).length(), offset.dot(up.vector()));
        (radius > 0.0 && shot.keys[..legs].iter().all(|key| key.leg == Leg::Arc)).then_some(Self {
            centre,
            radius,
            height,
        })
    }

    /// Makes an orbit into this one. The other keys keep their proportion to the first.
    pub fn apply(self, shot: &mut Shot, up: UpAxis) {
        let Some(old) = Self::of(shot, up) else { return };
        for key in &mut shot.keys {
            let offset = key.position - old.centre;
            let height = offset.dot(up.vector()) + (self.height - old.height);
            let offset = offset.reject_from_normalized(up.vector()) * (self.radius / old.radius) + up.vector() * height;
            (key.position, key.rotation) = (self.centre + offset, up.look_along(-offset));
        }
        shot.aim = Aim::Target(self.centre);
    }
}

/// Moves a shot's fixed target. An orbit goes with it.
pub fn move_target(shot: &mut Shot, up: UpAxis, centre: DVec3) {
    match Orbit::of(shot, up) {
        Some(orbit) => Orbit { centre, ..orbit }.apply(shot, up),
        None => shot.aim = Aim::Target(centre),
    }
}
