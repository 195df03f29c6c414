//! What is done to a camera once it is placed and aimed: bank, framing, and lens shift in the place of pitch.

use std::sync::Arc;

use glam::{DQuat, DVec2, DVec3};

use crate::curve::CubicSpline;
use crate::path::Pose;

/// The cosine of 60 degrees. Up to that pitch all of it becomes shift, which by then is beyond any real lens.
const STEEPEST_SHIFT: f64 = 0.5;
/// The sine of 37 degrees. Beyond it, a framed camera near the vertical gives up on being level.
const MOST_FRAMING_ROLL: f64 = 0.6;

#[derive(Clone, Debug)]
pub(super) struct Rig {
    /// Radians against time.
    pub rolls: Option<Arc<CubicSpline<f64>>>,
    /// Where the subject shows, in halves of the picture's height.
    pub framing: DVec2,
    pub verticals: bool,
    pub up: DVec3,
}

/// `cosine` while it is over `knee`, and under that a C2 continuation that stays positive.
pub(super) fn kept_positive(cosine: f64, knee: f64) -> f64 {
    let under = (knee - cosine).max(0.0);
    cosine + 0.5 / (knee * knee * knee) * under * under * under
}

impl Rig {
    pub fn turns_camera(&self) -> bool {
        self.rolls.is_some() || self.verticals || self.framing != DVec2::ZERO
    }

    /// The same camera with no pitch, and the tangent of the pitch that it had.
    fn upright(&self, rotation: DQuat) -> (DQuat, f64) {
        let up = rotation.conjugate() * self.up;
        let tangent = -up.z / kept_positive(up.y, STEEPEST_SHIFT);
        (rotation * DQuat::from_xyzw(-tangent, 0.0, 0.0, 1.0 + tangent.hypot(1.0)).normalize(), tangent)
    }

    /// How far in front of a camera, aimed but not yet framed, something is that lies at `offset` from it.
    pub fn depth(&self, rotation: DQuat, offset: DVec3) -> f64 {
        let axis = if self.verticals { self.upright(rotation).0 } else { rotation } * DVec3::NEG_Z;
        (offset.length() * kept_positive(offset.normalize_or(axis).dot(axis), 0.25)).max(f64::MIN_POSITIVE.sqrt())
    }

    /// The square of how far framing turns the camera from its subject, in halves of the picture's height.
    pub fn squared_turn(&self) -> f64 {
        if self.verticals { self.framing.x * self.framing.x } else { self.framing.length_squared() }
    }

    pub fn apply(&self, pose: Pose, time: f64) -> Pose {
        let (mut rotation, mut shift, half_height) = (pose.rotation, 0.0, pose.half_height());
        let DVec2 { x, y } = self.framing * half_height;
        if self.verticals {
            let (level, tangent) = self.upright(rotation);
            (rotation, shift) =
                (level * DQuat::from_rotation_y(x.atan()), 0.5 * (tangent * x.hypot(1.0) - y) / half_height);
        } else if self.framing != DVec2::ZERO {
            // Turning aside from a subject above or below would tip the horizon, so a roll about the subject undoes that.
            let (up, aside) = (rotation.conjugate() * self.up, x / y.hypot(1.0));
            let sine = aside * up.z / kept_positive(up.y, 0.25);
            let beyond = (sine.abs() - MOST_FRAMING_ROLL).max(0.0);
            let roll = (sine.abs() - beyond + 0.3 * (beyond / 0.3).tanh()).copysign(sine).asin();
            rotation *=
                DQuat::from_rotation_z(roll) * DQuat::from_rotation_y(aside.atan()) * DQuat::from_rotation_x(-y.atan());
        }
        if let Some(rolls) = &self.rolls {
            // About the line to the subject, which so keeps its place in the picture.
            let back = DVec3::new(-x, -y - 2.0 * shift * half_height, 1.0).normalize();
            rotation *= DQuat::from_axis_angle(back, rolls.value(time));
        }
        Pose { rotation, shift, ..pose }
    }
}
