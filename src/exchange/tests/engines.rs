//! FBX, HLAE, instant-ngp and binary COLMAP, against what their makers say.

use glam::DVec3;
use serde_json::json;

use super::{Folder, assert_refused, flight, pose_at, read};
use crate::exchange::{ExportOptions, Format, ImportOptions, export, import};
use crate::path::UpAxis;

#[cfg(feature = "fbx")]
#[test]
#[ignore = "needs the corpus"]
fn a_handheld_fbx_camera_has_the_poses_that_autodesks_sdk_gives() {
    let folder = crate::corpus::file("formats/fbx");
    let imported = import(&folder.join("handheld-camera.fbx"), &ImportOptions::default()).unwrap();
    assert_eq!((imported.document.shots.len(), imported.document.fps), (1, 60.0));
    assert!((imported.document.duration() - 15.35).abs() < 0.02);
    let (sampler, table) = (
        crate::path::Sampler::new(&imported.document),
        std::fs::read_to_string(folder.join("handheld-camera.expected.csv")).unwrap(),
    );
    for (frame, row) in table.lines().skip(1).enumerate() {
        let row = Vec::from_iter(row.split(',').map(|it| it.parse::<f64>().unwrap()));
        let pose = sampler.pose(frame as f64 / 30.0).unwrap();
        let found = [pose.position, pose.forward(), pose.rotation * DVec3::Y];
        assert!(
            (0..3).all(|it| found[it].abs_diff_eq(DVec3::from_slice(&row[1 + 3 * it..]), 1e-4)),
            "{row:?}: {found:?}"
        );
        assert!((pose.fov_degrees - 60.0).abs() < 1e-3, "{}", pose.fov_degrees);
    }
}

#[cfg(all(feature = "fbx", feature = "usd"))]
#[test]
fn fbx_holds_real_lengths_and_usd_names_its_unit() {
    let (folder, mut document) = (Folder::new(), flight(UpAxis::Y));
    document.staging.unit = Some(0.001);
    for (format, name, height) in [(Format::Fbx, "a.fbx", 0.002), (Format::Usd, "a.usda", 2.0)] {
        export(&document, &folder.path(name), &ExportOptions::new(format, &document)).unwrap();
        let first = pose_at(&import(&folder.path(name), &ImportOptions::default()).unwrap(), 0.0);
        assert!(
            (first.position.y - height).abs() < 1e-9 && (first.fov_degrees - 50.0).abs() < 1e-4,
            "{name}: {first:?}"
        );
    }
    assert!(std::fs::read_to_string(folder.path("a.usda")).unwrap().contains("metersPerUnit = 0.001"));
}

#[test]
fn hlae_looks_along_x_and_pitches_down() {
    let keys = "<p t='100' x='1' y='2' z='3' rz='90' ry='30'/><!-- x --><p x='9'/><p t='102' fov='60' qw='1' qx='0' qy='0' qz='0' rz='50'/>";
    let imported = read("a.xml", format!("<campath><points>{keys}</points></campath>"));
    let [first, last] = [0.0, 2.0].map(|time| pose_at(&imported, time));
    assert!(
        first.forward().abs_diff_eq(DVec3::new(0.0, 0.75_f64.sqrt(), -0.5), 1e-9)
            && last.forward().abs_diff_eq(DVec3::X, 1e-9)
    );
    assert!((first.fov_degrees - 73.74).abs() < 0.01 && first.position == DVec3::new(1.0, 2.0, 3.0));
    assert!(imported.document.up == UpAxis::Z && imported.document.shots[0].keys.iter().all(|key| key.stop));
    super::assert_noted(&imported, "1 key without a time");
    assert_refused("a.xml", "<campath><points>\n<p t='1' x='a'/></points></campath>", "line 2: `x` is");
}

#[test]
fn instant_ngp_flies_its_b_spline_and_not_through_its_keys() {
    let key = |x: f64, end: f64| json!({"R": [0, 0, 0, 1], "T": [x, 0, 0], "fov": 50, "timestamp": end});
    let keys = [key(0.0, 1.0), key(6.0, 3.0), key(18.0, 4.0)];
    for (settings, secs, time, x) in [
        (json!({"path": keys}), 3.0, 0.0, 1.0),
        (json!({"path": keys}), 3.0, 1.0, 7.0),
        (json!({"path": keys, "duration_seconds": 6}), 6.0, 6.0, 16.0),
        (json!({"path": keys, "loop": true}), 4.0, 0.0, 4.0),
        (json!({"path": keys, "spline_order": 1}), 3.0, 2.0, 12.0),
        (json!({"path": [key(0.0, 0.0), key(6.0, 0.0)], "spline_order": 2}), 1.0, 1.0, 3.0),
    ] {
        let imported = read("base_cam.json", settings.to_string());
        let pose = pose_at(&imported, time);
        assert!(
            (imported.document.duration() - secs).abs() < 1e-9 && (pose.position.x - x).abs() < 1e-9,
            "{settings}: {pose:?}"
        );
        assert!(pose.forward().abs_diff_eq(DVec3::Z, 1e-9));
    }
}

#[test]
fn a_binary_colmap_model_reads_as_its_text_does() {
    let doubles = |values: &[f64]| Vec::from_iter(values.iter().flat_map(|it| it.to_le_bytes()));
    let (one, id) = (1_u64.to_le_bytes(), 7_u32.to_le_bytes());
    let cameras = [
        &one[..],
        &id,
        &1_u32.to_le_bytes(),
        &64_u64.to_le_bytes(),
        &48_u64.to_le_bytes(),
        &doubles(&[24.0, 24.0, 32.0, 24.0]),
    ]
    .concat();
    let images =
        [&one[..], &id, &doubles(&[1.0, 0.0, 0.0, 0.0, 1.0, 2.0, 3.0]), &id, b"#a b.png\0", &one, &[0; 24]].concat();
    let folder = Folder::new();
    for file in [folder.write("cameras.bin", cameras), folder.write("images.bin", &images), folder.path("")] {
        let pose = pose_at(&import(&file, &ImportOptions::default()).unwrap(), 0.0);
        assert!(
            pose.position == DVec3::new(-1.0, -2.0, -3.0)
                && pose.forward() == DVec3::Z
                && (pose.fov_degrees - 90.0).abs() < 1e-9
        );
    }
    assert_refused("images.bin", &images[..40], "record 1 of 1: the file is cut short");
    assert_refused("images.bin", [0xff; 20], "the limit is");
}
