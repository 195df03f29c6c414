//! Which way a file's camera looks.

use glam::DQuat;

/// Which of a camera's own axes point forward and up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum CameraAxes {
    /// Looks along -Z, with +Y up
    #[value(name = "opengl")]
    OpenGl,
    /// Looks along +Z, with +Y down
    #[value(name = "opencv")]
    OpenCv,
    /// Looks along +Z, with +X up, like the body frame of EuRoC
    Imu,
    /// Looks along +X, with +Z up
    Ros,
}

impl CameraAxes {
    /// A rotation in these axes, times this, is the rotation in ours.
    pub fn to_ours(self) -> DQuat {
        const HALF: f64 = std::f64::consts::FRAC_1_SQRT_2;
        match self {
            Self::OpenGl => DQuat::IDENTITY,
            Self::OpenCv => DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0),
            Self::Imu => DQuat::from_xyzw(HALF, HALF, 0.0, 0.0),
            Self::Ros => DQuat::from_xyzw(0.5, -0.5, -0.5, 0.5),
        }
    }
}
