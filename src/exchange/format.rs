//! The formats, and what each can hold.

use super::CameraAxes;
use crate::path::UpAxis;

/// A kind of camera file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Flypath,
    Gltf,
    Usd,
    Nerfstudio,
    Transforms,
    Splat,
    Colmap,
    Tum,
    Kitti,
    Euroc,
    Osg,
    Chan,
    Csv,
}

impl Format {
    pub const ALL: [Self; 13] = [
        Self::Flypath,
        Self::Gltf,
        Self::Usd,
        Self::Nerfstudio,
        Self::Transforms,
        Self::Splat,
        Self::Colmap,
        Self::Tum,
        Self::Kitti,
        Self::Euroc,
        Self::Osg,
        Self::Chan,
        Self::Csv,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// The name in a sentence or a menu.
    pub fn label(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Flypath => ("flypath", "flypath"),
            Self::Gltf => ("gltf", "glTF"),
            Self::Usd => ("usd", "USD"),
            Self::Nerfstudio => ("nerfstudio", "nerfstudio camera path"),
            Self::Transforms => ("transforms", "NeRF transforms.json"),
            Self::Splat => ("3dgs", "3DGS cameras.json"),
            Self::Colmap => ("colmap", "COLMAP text"),
            Self::Tum => ("tum", "TUM"),
            Self::Kitti => ("kitti", "KITTI"),
            Self::Euroc => ("euroc", "EuRoC"),
            Self::Osg => ("osg", "OpenSceneGraph .path"),
            Self::Chan => ("chan", "Nuke .chan"),
            Self::Csv => ("csv", "CSV"),
        }
    }

    pub fn can_import(self) -> bool {
        self != Self::Usd
    }

    pub fn can_export(self) -> bool {
        !matches!(self, Self::Transforms | Self::Splat | Self::Kitti | Self::Euroc)
    }

    /// The axes of the camera whose poses the format holds.
    pub fn camera_axes(self) -> CameraAxes {
        match self {
            Self::Splat | Self::Colmap | Self::Tum | Self::Kitti => CameraAxes::OpenCv,
            Self::Euroc => CameraAxes::Imu,
            _ => CameraAxes::OpenGl,
        }
    }

    /// The up axis that the format's readers take for granted.
    pub fn fixed_up(self) -> Option<UpAxis> {
        match self {
            Self::Gltf | Self::Chan => Some(UpAxis::Y),
            Self::Nerfstudio | Self::Osg | Self::Euroc => Some(UpAxis::Z),
            Self::Kitti => Some(UpAxis::NegY),
            _ => None,
        }
    }

    /// Whether its camera has clipping planes.
    pub fn clips_depth(self) -> bool {
        matches!(self, Self::Gltf | Self::Usd)
    }

    pub(super) fn holds_shift(self) -> bool {
        matches!(self, Self::Usd | Self::Colmap | Self::Csv | Self::Flypath)
    }

    /// One of the channels after the field of view, by its name in a path file.
    pub(super) fn holds(self, channel: &str) -> bool {
        matches!((self, channel), (Self::Csv | Self::Flypath, _) | (Self::Usd, "focus" | "f_stop" | "exposure"))
    }

    pub(super) fn holds_fov(self) -> bool {
        !matches!(self, Self::Tum | Self::Kitti | Self::Euroc | Self::Osg)
    }
}
