//! Loading a scene's files, with what is needed to watch them afterwards.

use super::watch::Stamps;
use crate::progress::Progress;
use crate::scene::{Scene, SceneError};
use crate::staging::Sources;

pub struct Arrival {
    pub sources: Sources,
    pub scene: Scene,
    pub stamps: Stamps,
}

impl Arrival {
    /// The stamps come with a failure too, so that the file is tried again when it changes.
    pub fn load(sources: Sources, progress: &Progress) -> Result<Self, (SceneError, Stamps)> {
        // Before reading, or a change that comes meanwhile would be missed.
        let mut stamps = Stamps::default();
        stamps.add(sources.files());
        match crate::exchange::load_scene(&sources, progress) {
            Ok(scene) => {
                stamps.add(scene.companions.iter().map(|file| &**file));
                Ok(Self { sources, scene, stamps })
            }
            Err(error) => Err((error, stamps)),
        }
    }
}
