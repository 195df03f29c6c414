//! What a path says about its scene besides the file's name: its unit, further files, and what is hidden.

use std::path::PathBuf;

use glam::{DQuat, DVec3};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Staging {
    /// Metres in one unit of the scene, where the file's own word or a guess will not do.
    pub unit: Option<f64>,
    pub models: Vec<Model>,
    /// Objects that are neither drawn nor collided with.
    pub hide: Vec<String>,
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
