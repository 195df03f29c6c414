//! Edits of what is hidden, and of where models stand.

use glam::{DAffine3, DVec3};

use super::project::Project;
use super::stage::{Loaded, Stage};
use crate::path::UpAxis;
use crate::scene::{DOORS, ModelFile, Names, Scene};
use crate::staging::Stance;

impl Project {
    pub fn toggle_hidden(&mut self, stage: &Stage, object: usize) {
        let Some(Loaded { whole, hidden, .. }) = stage.loaded() else { return };
        let hide = Names::new(whole).set_hidden(&self.document().staging.hide, object, !hidden[object]);
        self.edit(if hidden[object] { "Show object" } else { "Hide object" }, |document, _| {
            document.staging.hide = hide
        });
    }

    pub fn isolate(&mut self, stage: &Stage) {
        if let Some((loaded, object)) = stage.loaded().zip(stage.selected_object) {
            self.edit("Isolate object", |document, _| {
                document.staging.hide = Names::new(&loaded.whole).isolate(object)
            });
        }
    }

    pub fn show_all(&mut self) {
        self.edit("Show all", |document, _| document.staging.hide.clear());
    }

    pub fn hides_doors(&self) -> bool {
        self.document().staging.hide.iter().any(|entry| entry == DOORS)
    }

    pub fn toggle_doors(&mut self) {
        match self.hides_doors() {
            true => self.edit("Show doors", |document, _| document.staging.hide.retain(|entry| entry != DOORS)),
            false => self.edit("Hide doors", |document, _| document.staging.hide.push(DOORS.into())),
        }
    }

    /// Shows a model moved by `change` from where it stood before the gesture.
    pub fn preview_model(&mut self, stage: &Stage, index: usize, change: DAffine3) {
        let Some(loaded) = stage.loaded() else { return };
        self.preview("Move model", |document, _| {
            let moved = change * loaded.whole.scene_from_model(&document.staging, index);
            document.staging.models[index].stance = Some(Stance::of(&moved));
        });
    }
}

/// For a model that has just been added to `scene`: upright, in the scene's unit, and standing on `spot` unless its own
/// coordinates already put it in the scene.
pub fn first_stance(model: &ModelFile, scene: &Scene, up: UpAxis, spot: DVec3) -> Option<Stance> {
    if model.lined_up.is_some() {
        return None;
    }
    let rotation = up.world_from_y_up() * model.up.world_from_y_up().conjugate();
    let mut stance =
        Stance { rotation, scale: DVec3::splat(model.unit.metres / scene.unit.metres), ..Stance::default() };
    let bounds = model.focus.transformed(&stance.transform());
    if (scene.focus.min - bounds.max).max(bounds.min - scene.focus.max).max_element() > 0.0 {
        stance.position = spot - foot(bounds, up);
    }
    let is_as_it_is = stance.transform().abs_diff_eq(DAffine3::IDENTITY, 1e-12);
    (!is_as_it_is).then_some(stance)
}

/// The middle of a box's underside.
pub fn foot(bounds: crate::scene::Bounds, up: UpAxis) -> DVec3 {
    bounds.centre() - up.vector() * bounds.size().dot(up.vector()).abs() / 2.0
}
