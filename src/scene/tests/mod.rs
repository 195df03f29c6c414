//! Tests that load whole files, made here or found in the corpus.

mod benchmarks;
mod built_in;
pub(crate) mod captures;
mod clips;
mod corpus;
mod fallbacks;
mod formats;
mod free_forms;
mod gltf;
mod materials;
mod models;
mod mutation;
mod queries;
pub(crate) mod samples;
mod splats;
mod staging;
mod surveys;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use super::{Scene, SceneError, Spatial};
use crate::progress::Progress;

fn write_files(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

/// Writes the files to a folder of their own, and loads the first.
fn load_files(files: &[(&str, &[u8])]) -> Result<Scene, SceneError> {
    Scene::load(&write_files(files).path().join(Path::new(files[0].0)), &Progress::default())
}

/// The first file, with the others as its models.
fn load_all(files: &[(&str, &[u8])]) -> Scene {
    let folder = write_files(files);
    let mut paths = files.iter().map(|(name, _)| folder.path().join(name));
    Scene::load_all(&crate::staging::Sources { scene: paths.next(), models: paths.collect() }, &Progress::default())
        .unwrap()
}

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Scene {
    load_files(&[(name, bytes.as_ref())]).unwrap()
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    let message = load_files(&[(name, bytes.as_ref())]).map(|scene| scene.bounds).unwrap_err().to_string();
    assert!(message.contains(name) && message.contains(cause), "{message}");
}

#[track_caller]
fn assert_near(found: DVec3, expected: [f64; 3], tolerance: f64) {
    assert!(found.abs_diff_eq(expected.into(), tolerance), "{found} is not {expected:?}");
}

#[track_caller]
fn assert_warned(scene: &Scene, words: &str) {
    assert!(matches!(&scene.warnings[..], [only] if only.contains(words)), "{words:?}: {:?}", scene.warnings);
}

fn index(scene: Scene) -> Spatial {
    Spatial::new(Arc::new(scene), &Progress::default()).unwrap()
}

/// Every triangle as drawn, in the world.
fn triangles(scene: &Scene) -> Vec<[DVec3; 3]> {
    let rest = scene.placement(None);
    let mut triangles = Vec::new();
    for (number, instance) in scene.instances.iter().enumerate() {
        let positions = scene.posed_positions(number, &rest);
        let in_world = |vertex: u32| instance.world_from_mesh.transform_point3(positions[vertex as usize].as_dvec3());
        triangles.extend(scene.meshes[instance.mesh].triangles().iter().map(|corners| corners.map(in_world)));
    }
    triangles
}
