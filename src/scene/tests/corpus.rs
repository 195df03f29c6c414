//! Other people's files, against the counts in the corpus's own list.

use super::triangles;
use crate::corpus;
use crate::progress::Progress;
use crate::scene::Scene;

#[test]
#[ignore = "needs the corpus"]
fn every_scene_opens_with_its_listed_count() {
    let folder = corpus::file("scenes");
    let list = std::fs::read_to_string(folder.join("SOURCES.tsv")).unwrap();
    assert!(list.lines().count() > 1);
    for row in list.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let scene = Scene::load(&folder.join(row[0]), &Progress::default()).unwrap();
        let (count, things) = row[4].split_once(' ').unwrap();
        let found = if matches!(things, "points" | "splats") { scene.point_count() } else { scene.triangle_count() };
        assert_eq!(found.to_string(), count, "{}", row[0]);
        let is_expected =
            |warning: &String| ["Gaussian", "plainer", "own lights"].iter().any(|word| warning.contains(word));
        assert!(scene.warnings.iter().all(is_expected), "{}: {:?}", row[0], scene.warnings);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn twin_files_agree() {
    let folder = corpus::file("scenes");
    let load = |name| Scene::load(&folder.join(name), &Progress::default()).unwrap();
    let [text, binary] = ["stl/Spider_ascii.stl", "stl/Spider_binary.stl"].map(|name| triangles(&load(name)));
    assert!(text.as_flattened().iter().zip(binary.as_flattened()).all(|(a, b)| a.distance(*b) < 1e-5));
    let [plain, compressed] = ["lidar/autzen_trim.las", "lidar/autzen_trim.laz"].map(load);
    assert_eq!(plain.bounds, compressed.bounds);
}
