//! SuperSplat's settings, a levelled path, and the cameras beside a capture.

use glam::{DQuat, dvec3};
use serde_json::{Value, json};

use super::*;
use crate::exchange::{export_notes, load_scene};
use crate::scene::tests::captures;
use crate::staging::Sources;

fn settings(track: Value) -> String {
    json!({"version": 2, "background": {"color": [1, 0.2, 0]}, "animTracks": [track]}).to_string()
}

fn track(loop_mode: &str) -> Value {
    let values =
        json!({"position": [0, 1, 4, 2, 1, 4, 8, 1, 4], "target": [0, 1, 0, 2, 1, 0, 8, 1, 0], "fov": [90, 90, 90]});
    json!({"duration": 4, "frameRate": 10, "loopMode": loop_mode, "smoothness": 1, "keyframes": {"times": [0, 10, 30], "values": values}})
}

#[test]
fn supersplat_is_read_as_its_viewer_plays_it_in_the_captures_own_coordinates() {
    let once = read("settings.json", settings(track("none")));
    assert_eq!(
        (once.document.up, once.document.look.background, once.document.duration()),
        (UpAxis::NegY, Some([255, 51, 0]), 4.0)
    );
    // The tangents at 1 s and 3 s are 8/3 and 3. Its 90 degrees span the width.
    let fov = 2.0 * (9.0_f64 / 16.0).atan().to_degrees();
    let expected = Pose::new(dvec3(-(5.0 - 1.0 / 12.0), -1.0, 4.0), DQuat::from_rotation_z(std::f64::consts::PI), fov);
    assert_near(pose_at(&once, 2.0), expected, 1e-9, "between keys");
    assert_eq!(pose_at(&once, 3.5).position.x, -8.0);
    // On the way back, they are -2/3 and -3.
    let repeating = read("a.json", settings(track("repeat")));
    assert!((pose_at(&repeating, 3.5).position.x + 4.0 + (3.0 - 2.0 / 3.0) / 8.0).abs() < 1e-9);

    let mut old = track("none");
    old["keyframes"] =
        json!({"times": [0, 2], "values": {"position": [0, 0, 0, 4, 0, 0], "target": [0, 0, -1, 4, 0, -1]}});
    old.as_object_mut().unwrap().retain(|name, _| name != "frameRate" && name != "smoothness");
    let options = ImportOptions { up: Some(UpAxis::Y), ..ImportOptions::default() };
    let old = try_read("a.json", json!({"camera": {"fov": 90}, "animTracks": [old]}).to_string(), &options).unwrap();
    assert_near(pose_at(&old, 0.5), Pose::new(DVec3::X * 0.625, DQuat::IDENTITY, fov), 1e-9, "version 1");

    let view = |x: f64| json!({"initial": {"position": [x, 0, 0], "target": [0, 0, 1], "fov": 60}});
    let still = json!({"version": 2, "animTracks": [], "cameras": [view(1.0)], "annotations": [{"camera": view(2.0)}]});
    assert_eq!(read("a.json", still.to_string()).document.key_count(), 2);
}

#[test]
fn bad_supersplat_settings_name_their_fault() {
    for (place, value, cause) in [
        ("/keyframes/times/1", json!(40), "do not increase"),
        ("/keyframes/values/target", json!([1]), "`target` has 1 numbers for 3 keyframes"),
        ("/duration", json!(1e300), "more than"),
        ("/frameRate", json!(-1), "negative"),
    ] {
        let mut bad = track("repeat");
        *bad.pointer_mut(place).unwrap() = value;
        assert_refused("a.json", settings(bad), cause);
    }
    assert_refused("a.json", r#"{"version": 3, "animTracks": []}"#, "version 3");
}

#[test]
fn supersplat_gets_a_level_camera_whole_and_at_most_a_thousand_keys() {
    let up = UpAxis::NegY;
    let shot = |x: f64, secs: f64| {
        Shot::new(vec![
            key(up, 0.0, [x, -2.0, 8.0], [0.0, 0.0, 0.0], 50.0),
            key(up, secs, [x + 3.0, -2.5, 4.0], [40.0, -10.0, 0.0], 30.0),
        ])
    };
    for (secs, tolerance) in [(2.0, 1e-6), (60.0, 1e-2)] {
        let (folder, document) =
            (Folder::new(), Document { up, ..Document::new(vec![shot(0.0, secs), shot(50.0, secs)]) });
        let file = folder.export(&document, Format::SuperSplat, "settings.json");
        let written: Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
        assert!(written["animTracks"][0]["keyframes"]["times"].as_array().unwrap().len() <= 1000);
        assert_eq!(written["cameras"][0]["initial"]["position"], json!([0.0, 2.0, 8.0]));
        let (back, sampler) = (import(&file, &ImportOptions::default()).unwrap(), Sampler::new(&document));
        let found = Sampler::new(&back.document);
        sampler
            .frame_times(30.0)
            .for_each(|time| assert_near(found.pose(time).unwrap(), sampler.pose(time).unwrap(), tolerance, time));
        assert_eq!(back.document.shots.len(), 2);
    }
    let notes = export_notes(&flight(up), &ExportOptions::new(Format::SuperSplat, &flight(up)));
    assert!(notes.iter().any(|note| note.is_loss && note.text.contains("no roll")));
}

#[test]
fn a_levelled_path_is_exported_to_match_the_file() {
    // No key is level, so levelling turns each as the scene turns.
    let mut original = flight(UpAxis::NegY);
    original.shots.truncate(2);
    original.shots.iter_mut().for_each(|shot| shot.horizon = crate::path::Horizon::Free);
    original.shots[0].keys[0].rotation *= DQuat::from_rotation_z(0.1);
    let mut levelled = original.clone();
    levelled.level_to(dvec3(0.3, -1.0, 0.2).normalize());
    assert!(levelled.up == UpAxis::NegY && (levelled.tilt_degrees() - 19.83).abs() < 0.01);
    assert!(levelled.shots[0].keys[0].position.distance(original.shots[0].keys[0].position) > 1.0);
    for &(format, name) in TWO_WAY {
        let [found, expected] = [&levelled, &original]
            .map(|it| import(&Folder::new().export(it, format, name), &ImportOptions::default()).unwrap());
        [0.0, 0.7, 2.2, 3.0]
            .into_iter()
            .for_each(|time| assert_near(pose_at(&found, time), pose_at(&expected, time), 1e-3, (format, time)));
    }
}

#[test]
fn a_captures_cameras_are_found_above_it_unless_they_look_past_it() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("point_cloud/iteration_7000")).unwrap();
    let file = folder.write("point_cloud/iteration_7000/point_cloud.ply", captures::ply(&captures::yard(), 0, ""));
    let load = |z: f64| {
        let camera = |x: f64| json!({"position": [x, 1, z], "rotation": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "width": 8, "height": 6, "fy": 9});
        folder.write("cameras.json", json!([camera(-0.2), camera(0.2)]).to_string());
        load_scene(&Sources::of_file(&file), &Default::default()).unwrap()
    };
    let (before, behind) = (load(-5.0), load(5.0));
    assert!(
        before.warnings.is_empty() && before.viewpoints.len() == 2 && (before.viewpoints[0].range - 4.0).abs() < 0.1
    );
    assert!(behind.viewpoints.is_empty() && behind.warnings[0].contains("cameras.json are left out"));
}
