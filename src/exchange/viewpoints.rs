//! The cameras that a capture of splats was trained from, found where trainers leave them.

use std::path::Path;
use std::sync::Arc;

use super::{ImportOptions, import};
use crate::files::{folder_of, name_of};
use crate::progress::Progress;
use crate::scene::{Scene, SceneError, Spatial, Viewpoint};
use crate::staging::Sources;

const NAMES: [&str; 6] =
    ["cameras.json", "transforms.json", "transforms_train.json", "sparse/0", "sparse", "colmap/sparse/0"];
/// INRIA's trainer puts its capture in `point_cloud/iteration_30000`, under its `cameras.json`.
const FOLDERS: usize = 3;
/// More would only slow down every question about them.
const MOST_VIEWPOINTS: usize = 1000;
/// In radians. A camera must have something solid this near to the middle of its picture.
const AIM_CONE: f64 = 0.15;

/// [`Scene::load_all`], with the cameras of a capture.
pub fn load_scene(sources: &Sources, progress: &Progress) -> Result<Scene, SceneError> {
    let mut scene = Scene::load_all(sources, progress)?;
    if let Some(file) = sources.scene.as_ref().filter(|_| scene.splat_count() > 0) {
        add_viewpoints(&mut scene, file, progress);
    }
    Ok(scene)
}

/// Cameras that cannot be read, or that do not look at the capture, are a warning.
fn add_viewpoints(scene: &mut Scene, file: &Path, progress: &Progress) {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let mut candidates =
        folder_of(&file).ancestors().take(FOLDERS).flat_map(|folder| NAMES.map(|name| folder.join(name)));
    let Some(found) = candidates.find(|it| it.exists()) else { return };
    let read = import(&found, &ImportOptions { find_cuts: false, ..ImportOptions::default() });
    let Ok(spatial) = Spatial::new(Arc::new(scene.clone()), &progress.unreported()) else { return };
    let document = match read {
        Ok(imported) => imported.document,
        Err(error) => return scene.warnings.push(format!("the capture's cameras are left out: {error}")),
    };
    let keys = document
        .shots
        .iter()
        .flat_map(|shot| &shot.keys)
        .step_by(document.key_count().div_ceil(MOST_VIEWPOINTS).max(1));
    let mut viewpoints = Vec::from_iter(keys.map(|key| {
        let viewpoint = Viewpoint { position: key.position, rotation: key.rotation, range: 0.0 };
        let hit = spatial.pick(key.position, viewpoint.forward(), AIM_CONE, None);
        Viewpoint { range: hit.map_or(0.0, |hit| hit.distance), ..viewpoint }
    }));
    let mut ranges = Vec::from_iter(viewpoints.iter().map(|it| it.range).filter(|&range| range > 0.0));
    ranges.sort_by(f64::total_cmp);
    if 2 * ranges.len() <= viewpoints.len() {
        let cause = "most of them look past the capture, so they are of another, or in other coordinates";
        return scene.warnings.push(format!("the cameras in {} are left out: {cause}", name_of(&found)));
    }
    // One that looked at the sky, or at a leaf before its lens, is as good as the others.
    let usual = ranges[ranges.len() / 2];
    viewpoints.iter_mut().for_each(|it| it.range = it.range.clamp(usual, 3.0 * usual));
    scene.viewpoints = viewpoints.into();
}
