//! What a path says about its scene besides the file's name: its unit, further files, what is hidden, and how a
//! capture is levelled and cropped.

use std::path::PathBuf;

use glam::{DQuat, DVec3};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Staging {
    /// Metres in one unit of the scene, where the file's own word or a guess will not do.
    pub unit: Option<f64>,
    pub models: Vec<Model>,
    /// Objects that are neither drawn nor collided with.
    pub hide: Vec<String>,
    /// Turns the scene's own file about its origin, into the coordinates of the keys. Normalised on use.
    pub level: Option<DQuat>,
    pub crop: Option<Crop>,
}

/// The box that splats are kept in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Crop {
    /// Of its middle.
    pub position: DVec3,
    /// Normalised on use.
    pub rotation: DQuat,
    pub size: DVec3,
}

#[cfg(feature = "app")]
impl Staging {
    pub fn levelled_from_file(&self) -> DQuat {
        self.level.map_or(DQuat::IDENTITY, DQuat::normalize)
    }
}

#[cfg(feature = "app")]
impl Crop {
    /// From the cube between -1 and 1.
    pub fn world_from_cube(&self) -> glam::DAffine3 {
        glam::DAffine3::from_scale_rotation_translation(self.size / 2.0, self.rotation.normalize(), self.position)
    }

    pub fn cube_from_world(&self) -> glam::DAffine3 {
        self.world_from_cube().inverse()
    }

    pub fn contains(&self, point: DVec3) -> bool {
        (self.rotation.normalize().conjugate() * (point - self.position)).abs().cmple(self.size / 2.0).all()
    }
}

/// A further scene file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Model {
    pub file: PathBuf,
    /// Without one, map coordinates line up with the scene's, and any others stay as they are.
    pub stance: Option<Stance>,
}

/// Scales a file's own coordinates, then turns them, then moves them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stance {
    pub position: DVec3,
    /// Normalised on use.
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Default for Stance {
    fn default() -> Self {
        Self { position: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

#[cfg(feature = "app")]
impl Stance {
    pub fn of(transform: &glam::DAffine3) -> Self {
        let (scale, rotation, position) = transform.to_scale_rotation_translation();
        Self { position, rotation: rotation.normalize(), scale }
    }

    pub fn transform(&self) -> glam::DAffine3 {
        glam::DAffine3::from_scale_rotation_translation(self.scale, self.rotation.normalize(), self.position)
    }
}

/// The files that make up what a path flies through.
#[cfg(feature = "app")]
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sources {
    /// `None` is the built-in scene.
    pub scene: Option<PathBuf>,
    pub models: Vec<PathBuf>,
}

#[cfg(feature = "app")]
impl Sources {
    pub fn of_file(file: &std::path::Path) -> Self {
        Self { scene: Some(file.to_owned()), models: Vec::new() }
    }

    pub fn files(&self) -> impl Iterator<Item = &std::path::Path> {
        self.scene.iter().chain(&self.models).map(PathBuf::as_path)
    }
}
