//! Where imported shots go: in the scene, and in the film.

use std::ops::Range;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use crate::exchange::{Format, Imported, Placement};
use crate::path::{Document, Horizon, Pose};
use crate::scene::Bounds;

#[derive(Clone, PartialEq)]
pub struct Landing {
    pub format: Format,
    /// Stands the path upright in the scene. Otherwise its coordinates stay.
    pub turns: bool,
    pub offset: DVec3,
    /// The shots become the whole film, which takes the file's rate and picture size too.
    pub replaces_all: bool,
    /// Otherwise they take the place of these.
    pub place: Range<usize>,
    /// Opens the meshes of the same file as the scene.
    pub takes_scene: bool,
}

/// A prompt for a path that is in other units than its scene, or far from it.
pub fn misfit(path: Bounds, scene: Bounds, eye_height: f64) -> Option<&'static str> {
    let (size, scene_size) = (path.diagonal(), scene.diagonal());
    let gap = (scene.min - path.max).max(path.min - scene.max).max_element();
    Some(match size {
        _ if size > 0.0 && size < (eye_height / 20.0).min(scene_size / 200.0) => {
            "Scale: the path is tiny in this scene, and may be in other units"
        }
        _ if size > 50.0 * scene_size => "Scale: the path dwarfs this scene, and may be in other units",
        _ if gap > 3.0 * scene_size.max(size) => "Click: brings the path here, from far outside the scene",
        _ => return None,
    })
}

impl Landing {
    /// The choices that most likely suit this file.
    pub fn suit(&mut self, imported: &Imported, open: &Document) {
        self.takes_scene = imported.document.scene.is_some() && open.scene.is_none() && open.key_count() == 0;
        // A reconstruction's cameras share its coordinates, and know better than a cloud's file which way is up.
        let may_be_own = open.scene.is_some()
            && open.key_count() == 0
            && !matches!(imported.format, Format::Gltf | Format::Fbx | Format::Chan | Format::SuperSplat);
        self.format = imported.format;
        self.turns = !may_be_own && !imported.is_placed;
    }

    /// The imported document in the coordinates of `open`.
    pub fn moved(&self, imported: &Document, open: &Document) -> Document {
        let up = if self.turns && !self.takes_scene { open.up } else { imported.up };
        // Other tools know only the scene's file, and not how a path levels it.
        let level = open.staging.level.filter(|_| !self.takes_scene).map(DQuat::normalize);
        let placement = Placement::new(self.format, DVec3::ZERO, imported.up, up).of_path(imported);
        let place = |position: DVec3| {
            let in_file = placement.apply(Pose { position, ..Pose::default() }).position;
            level.map_or(in_file, |level| level * in_file) + self.offset
        };
        let turn = |rotation: DQuat| {
            let in_file = placement.apply(Pose { rotation, ..Pose::default() }).rotation;
            level.map_or(in_file, |level| level * in_file)
        };
        let mut moved = Document { up: if level.is_some() { open.up } else { up }, ..imported.clone() };
        for shot in &mut moved.shots {
            shot.transform(place, turn);
            if let Some(followed) = &mut shot.followed {
                Arc::make_mut(followed).source = None;
            }
            if level != imported.staging.level.map(DQuat::normalize) {
                shot.horizon = Horizon::Free;
            }
        }
        moved
    }

    pub fn first_shot(&self) -> usize {
        if self.replaces_all { 0 } else { self.place.start }
    }

    /// Puts what [`Landing::moved`] gave into the open document.
    pub fn put(&self, mut moved: Document, open: &mut Document) {
        if self.takes_scene && moved.scene.is_some() {
            (open.scene, open.up, open.clip) = (moved.scene, moved.up, moved.clip);
        }
        if self.replaces_all {
            (open.shots, open.up, open.fps, open.size) = (moved.shots, moved.up, moved.fps, moved.size);
            return;
        }
        if moved.up != open.up {
            // Levelling about another axis would change the motion.
            moved.shots.iter_mut().for_each(|shot| shot.horizon = Horizon::Free);
        }
        open.shots.splice(self.place.clone(), moved.shots);
    }
}
