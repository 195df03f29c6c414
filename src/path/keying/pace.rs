//! How long a new leg should take.

use super::holds::HOLD_SECS;
use crate::path::{Pose, Shot};

/// A pan then takes over two seconds to cross the usual picture.
const CALM_TURN_DEGREES_PER_SEC: f64 = 35.0;

#[derive(Clone, Copy)]
pub struct Pace {
    /// A speed that suits the scene, for a shot that has none of its own yet.
    pub speed: f64,
    pub fps: f64,
}

impl Pace {
    pub fn snap(self, time: f64) -> f64 {
        (time * self.fps).round() / self.fps
    }

    /// Whole frames that keep the shot's speed, and turn no faster than is calm.
    pub fn leg_secs(self, shot: &Shot, from: &Pose, to: &Pose) -> f64 {
        let distance = from.position.distance(to.position);
        let turn_degrees = from.rotation.angle_between(to.rotation).to_degrees();
        let secs = (distance / self.speed_of(shot)).max(turn_degrees / CALM_TURN_DEGREES_PER_SEC);
        let secs = if secs < 1e-4 { HOLD_SECS } else { secs.clamp(1.0, 30.0) };
        self.snap(secs).max(1.0 / self.fps)
    }

    /// The mean speed of the legs that travel.
    fn speed_of(self, shot: &Shot) -> f64 {
        let legs =
            shot.keys.windows(2).map(|leg| (leg[0].position.distance(leg[1].position), leg[1].time - leg[0].time));
        let travelling = legs.filter(|(distance, secs)| distance / secs > 0.05 * self.speed);
        let (distance, secs) = travelling.fold((0.0, 0.0), |sum, leg| (sum.0 + leg.0, sum.1 + leg.1));
        if secs > 0.0 { distance / secs } else { self.speed }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::super::shot_along_x;
    use super::*;

    #[test]
    fn a_leg_keeps_the_shots_speed_and_leaves_time_to_turn() {
        let pace = Pace { speed: 4.0, fps: 30.0 };
        let (start, far) = (Pose::default(), Pose::new(DVec3::X * 12.0, DQuat::IDENTITY, 50.0));
        let turned = Pose::new(DVec3::ZERO, DQuat::from_rotation_y(140f64.to_radians()), 50.0);
        assert_eq!(pace.leg_secs(&Shot::default(), &start, &far), 3.0);
        assert_eq!(pace.leg_secs(&shot_along_x(&[0.0, 5.0]), &start, &far), 12.0);
        assert_eq!(pace.leg_secs(&Shot::default(), &start, &turned), 4.0);
        assert_eq!(pace.leg_secs(&Shot::default(), &start, &start), HOLD_SECS);
    }
}
