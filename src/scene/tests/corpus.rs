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
        let found = match things {
            "points" => scene.point_count(),
            "splats" => scene.splat_count(),
            _ => scene.triangle_count(),
        };
        assert_eq!(found.to_string(), count, "{}", row[0]);
        let is_expected = |warning: &String| warning.contains("plainer");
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

#[test]
#[ignore = "needs the corpus"]
fn every_format_opens_with_an_independent_readers_figures() {
    let folder = corpus::file("formats");
    let (list, mut compared) = (std::fs::read_to_string(folder.join("SOURCES.tsv")).unwrap(), 0);
    for row in list.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (name, expected) = (row[0], row[4]);
        if !expected.contains("]..[") && !expected.contains("edges=") {
            continue;
        }
        let scene = Scene::load(&folder.join(name), &Progress::default()).unwrap();
        let figure = |name: &str| expected.split(name).nth(1)?.split([' ', ';']).next()?.parse::<f64>().ok();
        let area: f64 = triangles(&scene).iter().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
        let is_meshed_by_us = name.ends_with(".ifc");
        let figures = [
            ("tris=", scene.triangle_count() as f64, if is_meshed_by_us { f64::INFINITY } else { 0.0 }),
            ("points=", scene.point_count() as f64, 0.0),
            ("elements=", scene.object_count() as f64, 0.0),
            ("scans=", scene.object_count() as f64, 0.0),
            ("meshes=", scene.object_count() as f64, 0.0),
            ("area=", area, 0.005 * area),
            ("mpu=", scene.unit.metres, 0.0),
        ];
        let heights = [("min=", scene.bounds.min.z, 1e-3), ("max=", scene.bounds.max.z, 1e-3)];
        for (label, found, tolerance) in
            figures.into_iter().chain(heights.into_iter().filter(|_| expected.contains("x1 ")))
        {
            assert!(figure(label).is_none_or(|it| (it - found).abs() <= tolerance), "{name}: {label}{found}");
        }
        if let Some((min, max)) = expected.split_once("]..[") {
            let corner = |text: &str| {
                <[f64; 3]>::try_from(Vec::from_iter(text.split(", ").map(|it| it.parse().unwrap()))).unwrap()
            };
            super::assert_near(scene.bounds.min, corner(min.rsplit('[').next().unwrap()), 1e-3);
            super::assert_near(scene.bounds.max, corner(max.split(']').next().unwrap()), 1e-3);
        }
        assert!(
            scene.warnings.iter().all(|it| it.contains("lights") || it.contains("as lines")),
            "{name}: {:?}",
            scene.warnings
        );
        compared += 1;
    }
    assert!(compared >= 17, "{compared}");
}

#[cfg(feature = "ktx2")]
#[test]
#[ignore = "needs the corpus"]
fn ktx2_textures_have_the_colours_that_basis_universal_gives() {
    let folder = corpus::file("formats/gltf");
    let balloon = Scene::load(&folder.join("balloon-ktx2.glb"), &Progress::default()).unwrap();
    let (model, picture) =
        (super::samples::Gltf::textured("a.ktx2").binary(), std::fs::read(folder.join("uastc.ktx2")).unwrap());
    let lone = super::load_files(&[("a.glb", &model), ("a.ktx2", &picture)]).unwrap();
    for (image, expected) in [(&balloon.images[0], [129.4, 172.0, 167.0]), (&lone.images[0], [192.7, 161.7, 26.8])] {
        let sum: glam::DVec3 =
            image.pixels().map(|it| glam::DVec3::new(it[0].into(), it[1].into(), it[2].into())).sum();
        super::assert_near(sum / f64::from(image.width() * image.height()), expected, 0.06);
    }
}
