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
    Fbx,
    Gpx,
    Kml,
    Hlae,
    InstantNgp,
    SuperSplat,
}

impl Format {
    pub const ALL: [Self; 19] = [
        Self::Flypath,
        Self::Gltf,
        Self::Fbx,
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
        Self::Gpx,
        Self::Kml,
        Self::Hlae,
        Self::InstantNgp,
        Self::SuperSplat,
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
            Self::Colmap => ("colmap", "COLMAP"),
            Self::Tum => ("tum", "TUM"),
            Self::Kitti => ("kitti", "KITTI"),
            Self::Euroc => ("euroc", "EuRoC"),
            Self::Osg => ("osg", "OpenSceneGraph .path"),
            Self::Chan => ("chan", "Nuke .chan"),
            Self::Csv => ("csv", "CSV"),
            Self::Fbx => ("fbx", "FBX"),
            Self::Gpx => ("gpx", "GPX"),
            Self::Kml => ("kml", "KML"),
            Self::Hlae => ("hlae", "HLAE campath"),
            Self::InstantNgp => ("instant-ngp", "instant-ngp camera path"),
            Self::SuperSplat => ("supersplat", "SuperSplat"),
        }
    }

    /// Whether it holds a scene's named cameras, of which one can be chosen.
    pub fn names_cameras(self) -> bool {
        matches!(self, Self::Gltf | Self::Usd | Self::Fbx)
    }

    /// Whether its places are longitudes and latitudes.
    pub fn is_geographic(self) -> bool {
        matches!(self, Self::Gpx | Self::Kml)
    }

    pub fn can_export(self) -> bool {
        !matches!(self, Self::Transforms | Self::Splat | Self::Kitti | Self::Euroc)
    }

    /// The axes of the camera whose poses the format holds.
    pub fn camera_axes(self) -> CameraAxes {
        match self {
            Self::Splat | Self::Colmap | Self::Tum | Self::Kitti | Self::InstantNgp => CameraAxes::OpenCv,
            Self::Hlae => CameraAxes::Ros,
            Self::Euroc => CameraAxes::Imu,
            _ => CameraAxes::OpenGl,
        }
    }

    /// The up axis that the format's readers take for granted.
    pub fn fixed_up(self) -> Option<UpAxis> {
        match self {
            Self::Gltf | Self::Chan | Self::Fbx | Self::InstantNgp | Self::SuperSplat => Some(UpAxis::Y),
            Self::Nerfstudio | Self::Osg | Self::Euroc | Self::Hlae => Some(UpAxis::Z),
            Self::Kitti => Some(UpAxis::NegY),
            _ => None,
        }
    }

    /// Whether what is written depends on the scene: by clipping planes, its unit, or its place on the globe.
    pub fn needs_scene(self) -> bool {
        self.names_cameras() || self.is_geographic()
    }

    pub(super) fn holds_shift(self) -> bool {
        matches!(self, Self::Usd | Self::Colmap | Self::Csv | Self::Flypath)
    }

    /// One of the channels after the field of view, by its name in a path file.
    pub(super) fn holds(self, channel: &str) -> bool {
        matches!((self, channel), (Self::Csv | Self::Flypath, _) | (Self::Usd, "focus" | "f_stop" | "exposure"))
    }

    pub(super) fn holds_fov(self) -> bool {
        !matches!(self, Self::Tum | Self::Kitti | Self::Euroc | Self::Osg | Self::Gpx)
    }
}
