//! Other people's files, against the counts in the corpus's own list.

use std::path::{Path, PathBuf};

use super::triangles;
use crate::progress::Progress;
use crate::scene::Scene;

/// The folder of scenes. The tests pass without one, unless `FLYPATH_CORPUS` promises it.
pub fn folder() -> Option<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let corpus = std::env::var_os("FLYPATH_CORPUS").map(PathBuf::from).or(beside.is_dir().then_some(beside));
    corpus.map(|corpus| corpus.join("scenes"))
}

#[test]
fn every_scene_opens_with_its_listed_count() {
    let Some(folder) = folder() else { return };
    let list = std::fs::read_to_string(folder.join("SOURCES.tsv")).unwrap();
    assert!(list.lines().count() > 1);
    for row in list.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let scene = Scene::load(&folder.join(row[0]), &Progress::default()).unwrap();
        let (count, things) = row[4].split_once(' ').unwrap();
        let found = if matches!(things, "points" | "splats") { scene.point_count() } else { scene.triangle_count() };
        assert_eq!(found.to_string(), count, "{}", row[0]);
        let is_expected = |warning: &String| warning.contains("Gaussian") || warning.contains("morph");
        assert!(scene.warnings.iter().all(is_expected), "{}: {:?}", row[0], scene.warnings);
    }
}

#[test]
fn twin_files_agree() {
    let Some(folder) = folder() else { return };
    let load = |name| Scene::load(&folder.join(name), &Progress::default()).unwrap();
    let [text, binary] = ["stl/Spider_ascii.stl", "stl/Spider_binary.stl"].map(|name| triangles(&load(name)));
    assert!(text.as_flattened().iter().zip(binary.as_flattened()).all(|(a, b)| a.distance(*b) < 1e-5));
    let [plain, compressed] = ["lidar/autzen_trim.las", "lidar/autzen_trim.laz"].map(load);
    assert_eq!(plain.bounds, compressed.bounds);
}
