//! Where imported shots go: in the scene, and in the film.

use std::ops::Range;

use glam::DVec3;

use crate::exchange::{Format, Imported, Placement};
use crate::path::{Aim, Document, Followed, Pose};
use crate::scene::Bounds;

#[derive(Clone, PartialEq)]
pub struct Landing {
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
            && !matches!(imported.format, Format::Gltf | Format::Fbx | Format::Chan);
        self.turns = !may_be_own && !imported.is_placed;
    }

    /// The imported document in the coordinates of `open`.
    pub fn moved(&self, imported: &Document, open: &Document) -> Document {
        let up = if self.turns && !self.takes_scene { open.up } else { imported.up };
        let placement = Placement::new(DVec3::ZERO, imported.up, up);
        let mut moved = Document { up, ..imported.clone() };
        let place = |position: DVec3| placement.apply(Pose { position, ..Pose::default() }).position + self.offset;
        for shot in &mut moved.shots {
            for key in &mut shot.keys {
                let pose = placement.apply(Pose { rotation: key.rotation, ..key.pose() });
                (key.position, key.rotation) = (pose.position + self.offset, pose.rotation);
                key.target = key.target.map(place);
            }
            if let Some(followed) = &mut shot.followed {
                *followed =
                    Followed::new(followed.track.iter().map(|&(time, point)| (time, place(point))).collect()).into();
            }
            if let Aim::Target(position) = &mut shot.aim {
                *position = place(*position);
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
            moved.shots.iter_mut().for_each(|shot| shot.horizon = crate::path::Horizon::Free);
        }
        open.shots.splice(self.place.clone(), moved.shots);
    }
}
