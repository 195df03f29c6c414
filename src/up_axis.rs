//! Which way is up, and the angles that follow from it.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use glam::{DQuat, DVec3, EulerRot};

/// The world's up axis.
///
/// ```
/// use flypath::glam::DVec3;
/// use flypath::path::UpAxis;
///
/// let rotation = UpAxis::Z.look_along(DVec3::new(0.0, 1.0, 1.0));
/// let [yaw, pitch, roll] = UpAxis::Z.yaw_pitch_roll(rotation).map(f64::to_degrees);
/// assert!(yaw.abs() < 1e-9 && (pitch - 45.0).abs() < 1e-9 && roll.abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UpAxis {
    /// +X.
    X,
    /// +Y, as in glTF.
    #[default]
    Y,
    /// +Z, as in Blender and most surveys.
    Z,
    /// -X.
    NegX,
    /// -Y, as in many photogrammetry results.
    NegY,
    /// -Z.
    NegZ,
}

impl UpAxis {
    /// Every axis, the common ones first.
    pub const ALL: [Self; 6] = [Self::Y, Self::Z, Self::X, Self::NegY, Self::NegZ, Self::NegX];

    /// The name in a path file: `y`, `z`, `-y` and so on.
    pub fn name(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::Y => "y",
            Self::Z => "z",
            Self::NegX => "-x",
            Self::NegY => "-y",
            Self::NegZ => "-z",
        }
    }

    /// The unit vector that points up.
    pub fn vector(self) -> DVec3 {
        match self {
            Self::X => DVec3::X,
            Self::Y => DVec3::Y,
            Self::Z => DVec3::Z,
            Self::NegX => DVec3::NEG_X,
            Self::NegY => DVec3::NEG_Y,
            Self::NegZ => DVec3::NEG_Z,
        }
    }

    /// The rotation that takes +Y to this axis. It is also the level camera whose yaw is zero.
    pub fn world_from_y_up(self) -> DQuat {
        const HALF: f64 = FRAC_1_SQRT_2;
        match self {
            Self::X => DQuat::from_xyzw(0.0, 0.0, -HALF, HALF),
            Self::Y => DQuat::IDENTITY,
            Self::Z => DQuat::from_xyzw(HALF, 0.0, 0.0, HALF),
            Self::NegX => DQuat::from_xyzw(0.0, 0.0, HALF, HALF),
            Self::NegY => DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0),
            Self::NegZ => DQuat::from_xyzw(-HALF, 0.0, 0.0, HALF),
        }
    }

    /// The camera turned left by `yaw`, then tilted up by `pitch`, then rolled anticlockwise by `roll`, in radians.
    pub fn rotation(self, yaw: f64, pitch: f64, roll: f64) -> DQuat {
        self.world_from_y_up() * DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll)
    }

    /// The inverse of [`UpAxis::rotation`]. Looking straight up or down, the roll is zero.
    pub fn yaw_pitch_roll(self, rotation: DQuat) -> [f64; 3] {
        let upright = self.world_from_y_up().conjugate() * rotation.normalize();
        let (right, forward) = (upright * DVec3::X, upright * DVec3::NEG_Z);
        if forward.x.hypot(forward.z) < 1e-7 {
            return [(-right.z).atan2(right.x), (PI / 2.0).copysign(forward.y), 0.0];
        }
        upright.to_euler(EulerRot::YXZ).into()
    }

    /// The level camera that looks along `direction`. With no direction, its yaw and pitch are zero.
    pub fn look_along(self, direction: DVec3) -> DQuat {
        let local = self.world_from_y_up().conjugate() * direction;
        let level_length = local.x.hypot(local.z);
        let yaw = if level_length > 1e-12 * local.y.abs() { (-local.x).atan2(-local.z) } else { 0.0 };
        self.rotation(yaw, local.y.atan2(level_length), 0.0)
    }
}

#[cfg(feature = "app")]
impl UpAxis {
    /// Turns this axis to +Y. The entries are exactly 0, 1 or -1.
    pub(crate) fn upright_from_world(self) -> glam::DMat3 {
        let turn = glam::DMat3::from_quat(self.world_from_y_up().conjugate());
        glam::DMat3::from_cols_array(&turn.to_cols_array().map(f64::round))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_upright_frame_points_up() {
        for up in UpAxis::ALL {
            assert!((up.world_from_y_up() * DVec3::Y).abs_diff_eq(up.vector(), 1e-15), "{up:?}");
        }
    }

    #[test]
    fn angles_read_back_also_when_looking_straight_down() {
        for up in UpAxis::ALL {
            for [yaw, pitch, roll] in [[0.3, -0.4, 0.5], [-2.9, 1.2, -3.0], [1.0, -PI / 2.0, 0.0]] {
                let read = DVec3::from(up.yaw_pitch_roll(up.rotation(yaw, pitch, roll)));
                assert!(read.abs_diff_eq(DVec3::new(yaw, pitch, roll), 1e-9), "{up:?}: {read}");
            }
        }
    }

    #[test]
    fn looking_along_a_direction_is_level() {
        for up in UpAxis::ALL {
            for direction in [DVec3::new(1.0, 2.0, -3.0), up.vector(), -up.vector()] {
                let rotation = up.look_along(direction);
                assert!((rotation * DVec3::NEG_Z).abs_diff_eq(direction.normalize(), 1e-12));
                assert!((rotation * DVec3::X).dot(up.vector()).abs() < 1e-12);
            }
        }
    }
}
