//! Import, Export, Record and Reduce keys.

use std::fmt::Write;

use egui::{Event, Key, vec2};
use egui_kittest::kittest::Queryable;
use glam::DVec3;

use super::driver::*;
use crate::editor::commands::Command;
use crate::editor::ui::dialogs::Kind;
use crate::exchange::{self, Deviation, ExportOptions, Format, ImportOptions};
use crate::path::{Document, Sampler, UpAxis};

/// Where the walk is, in its own Z-up world.
fn walk_at(time: f64) -> DVec3 {
    DVec3::new(2.0 * time, 3.0 * time.sin(), 1.5 + 0.01 * (40.0 * time).sin())
}

/// Six seconds of TUM rows, with nothing in them to show the format. The camera looks along +X.
fn walk() -> String {
    (0..=300).map(|tick| f64::from(tick) / 50.0).fold(String::new(), |mut text, time| {
        let [x, y, z] = walk_at(time).to_array();
        writeln!(text, "{time} {x} {y} {z} -0.5 0.5 -0.5 0.5").unwrap();
        text
    })
}

impl Driver {
    fn open_text(&mut self, name: &str, text: &str) {
        let file = self.file(name);
        std::fs::write(&file, text).unwrap();
        self.open(file);
        self.finish_work();
    }

    /// Reading starts the fit, so one wait is not enough.
    fn finish_work(&mut self) {
        (0..3).for_each(|_| self.settle());
    }

    fn choose(&mut self, control: &str, option: &str) {
        self.click(control);
        self.click(option);
        self.finish_work();
    }

    fn hold_key(&mut self, key: Key, secs: f64) {
        let event = |pressed| Event::Key { key, physical_key: Some(key), pressed, repeat: false, modifiers: PLAIN };
        self.send(event(true));
        self.wait(secs);
        self.send(event(false));
    }

    fn last_shot_keys(&self) -> usize {
        self.project.document().shots.last().unwrap().keys.len()
    }
}

#[test]
fn a_recording_is_previewed_upright_and_fitted_and_is_one_undo_step() {
    let mut driver = Driver::with_shots(vec![zigzag()]);
    let before = driver.document();
    driver.open_text("walk.tum", &walk());
    assert!(driver.shows("in place of 301") && driver.last_shot_keys() < 15);
    assert_eq!(driver.project.committed(), &before);
    driver.click("Import");
    assert!(!driver.dialogs.has(Kind::Tool));
    assert_eq!((driver.document().shots[1].name.as_str(), driver.document().up), ("walk", UpAxis::Y));
    for time in [0.0, 2.5, 6.0] {
        let (pose, there) = (driver.project.sampler().pose(6.0 + time).unwrap(), walk_at(time));
        assert!(pose.position.distance(DVec3::new(there.x, there.z, -there.y)) <= 0.05, "{time}: {pose:?}");
        assert!(pose.forward().abs_diff_eq(DVec3::X, 1e-6) && (pose.rotation * DVec3::Y).abs_diff_eq(DVec3::Y, 1e-6));
    }
    driver.assert_one_step_from(&before);
}

#[test]
fn the_first_fit_of_an_import_stays_within_half_the_clearance() {
    let mut driver = Driver::with_shots(vec![zigzag()]);
    driver.project.edit("Change clearance", |document, _| document.clearance = Some(0.008));
    driver.finish_work();
    driver.open_text("walk.tum", &walk());
    driver.click("Import");
    for time in (1..=300).map(|tick| f64::from(tick) / 50.0) {
        let (pose, there) = (driver.project.sampler().pose(6.0 + time).unwrap(), walk_at(time));
        assert!(pose.position.distance(DVec3::new(there.x, there.z, -there.y)) <= 0.004, "{time}: {pose:?}");
    }
}

#[test]
fn the_import_controls_change_the_preview_and_escape_drops_it() {
    let mut driver = Driver::with_shots(vec![zigzag()]);
    let before = driver.document();
    driver.open_text("walk.tum", &walk());
    let usual_keys = driver.last_shot_keys();
    let slider = driver.harness.get_all_by_label("Smoothness").last().unwrap().rect();
    driver.click_at(slider.left_center() + vec2(4.0, 0.0), PLAIN);
    driver.finish_work();
    assert!(driver.last_shot_keys() > 3 * usual_keys);

    driver.click("Fit few keys");
    driver.type_into("Scale", "2");
    driver.choose("World", "Keep coordinates");
    driver.choose("Camera axes", "OpenGL");
    let last = driver.document().shots[1].keys[300].pose();
    assert!(last.position == 2.0 * walk_at(6.0) && last.forward().abs_diff_eq(DVec3::NEG_X, 1e-9), "{last:?}");
    driver.choose("Up axis", "-Z up");
    driver.choose("Put it", "In place of all");
    assert_eq!((driver.document().shots.len(), driver.document().up), (1, UpAxis::NegZ));
    driver.press(Key::Escape);
    assert!(driver.document() == before && !driver.is_unsaved());
}

#[test]
fn a_click_starts_the_imported_path_there_and_a_rate_sets_its_length() {
    let mut driver = Driver::with_shots(vec![zigzag()]);
    driver.open_text("slide.csv", "x,y,z\n-5,2,0\n0,2,0\n5,2,0\n");
    driver.type_into("Rate", "4");
    driver.finish_work();
    assert_eq!(driver.times()[1], [0.0, 0.25, 0.5]);
    let floor = DVec3::new(4.0, 0.0, 1.0);
    driver.click_at(driver.on_screen(floor), PLAIN);
    let start = floor + DVec3::Y * driver.stage.eye_height;
    assert!(driver.position(key(1, 0)).abs_diff_eq(start, 1e-3));
    assert!(driver.position(key(1, 2)).abs_diff_eq(start + DVec3::X * 10.0, 1e-3));
}

#[test]
fn a_doubtful_file_is_asked_about_and_a_bad_one_explained() {
    let mut driver = Driver::with_shots(vec![zigzag()]);
    let before = driver.document();
    driver.open_text("bad.tum", "0 0 0 0 0 0 0 1\n1 x 0 0 0 0 0 1\n");
    driver.click("Import");
    assert!(driver.shows("Line 2: \"x\" in column 2 is not a number") && driver.document() == before);
    driver.open_text("walk.txt", &walk());
    assert!(driver.shows("Which is it?") && driver.document() == before);
    driver.click("TUM");
    driver.finish_work();
    driver.click("Import");
    assert_eq!(driver.project.committed().shots.len(), 2);
}

#[test]
fn the_editor_starts_on_a_gltf_file_that_holds_only_a_camera() {
    let (folder, original) = (std::rc::Rc::new(tempfile::tempdir().unwrap()), Document::new(vec![zigzag()]));
    let file = folder.path().join("camera.glb");
    exchange::export(&original, &file, &ExportOptions { fps: 24.0, ..ExportOptions::new(Format::Gltf, &original) })
        .unwrap();
    let mut driver = Driver::start(folder, Some(file));
    driver.finish_work();
    driver.click("Import");
    let document = driver.project.committed();
    assert_eq!((document.shots.len(), document.duration(), document.fps), (1, 6.0, 24.0));
    assert!(document.key_count() < 8 && driver.is_unsaved());
}

#[test]
fn a_scene_with_an_animated_camera_offers_it() {
    let mut driver = Driver::with_shots(Vec::new());
    let (file, original) = (driver.file("set.gltf"), Document::new(vec![zigzag()]));
    exchange::export(&original, &file, &ExportOptions::new(Format::Gltf, &original)).unwrap();
    // The camera's positions serve as a cloud of points.
    let mut root: serde_json::Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
    root["meshes"] = serde_json::json!([{"primitives": [{"attributes": {"POSITION": 1}, "mode": 0}]}]);
    root["nodes"].as_array_mut().unwrap().push(serde_json::json!({"mesh": 0}));
    root["scenes"][0]["nodes"] = serde_json::json!([0, 1]);
    driver.open_text("set.gltf", &root.to_string());
    driver.click("Import");
    let document = driver.project.committed();
    assert_eq!((document.scene.as_ref(), document.duration()), (Some(&file), 6.0));
}

#[test]
fn an_export_says_what_is_lost_and_writes_what_the_editor_plays() {
    let (mut shot, far) = (zigzag(), DVec3::new(500_000.0, 0.0, 5_000_000.0));
    shot.keys.iter_mut().for_each(|key| key.position += far);
    shot.keys[1].fov_degrees = 30.0;
    let mut driver = Driver::with_shots(vec![shot]);
    driver.press_with(CTRL, Key::E);
    driver.choose("Format", "TUM trajectory (.txt)");
    assert!(driver.shows("the zoom between 30.0 and 50.0 degrees is lost"));
    driver.choose("Format", "glTF binary (.glb)");
    assert!(driver.shows("32-bit positions"));
    driver.click("Shift the origin");
    assert!(!driver.shows("32-bit positions"));
    driver.type_into("Frame rate", "10");
    driver.click("Export…");
    driver.click("Save");
    driver.settle();
    assert!(driver.shows("Exported 61 frames to flight-camera.glb"));
    driver.wait(60.0);
    assert!(driver.shows("Show folder") && !driver.is_modal());
    driver.click_at(driver.on_ruler(1.0), PLAIN);
    driver.wait(21.0);
    assert!(!driver.shows("Show folder"));

    let back =
        Sampler::new(&exchange::import(&driver.file("flight-camera.glb"), &ImportOptions::default()).unwrap().document);
    for time in back.frame_times(10.0) {
        let mut pose = back.pose(time).unwrap();
        pose.position += far;
        let apart = Deviation::between(pose, driver.project.sampler().pose(time).unwrap());
        assert!(apart.distance.max(apart.degrees).max(apart.channel_degrees()) < 1e-4, "{time}: {apart:?}");
    }
}

#[test]
fn a_flight_by_hand_becomes_a_few_level_keys_from_rest_to_rest() {
    let mut driver = Driver::with_shots(vec![zigzag()]);
    let before = driver.document();
    driver.press_with(SHIFT, Key::R);
    driver.wait(3.0);
    let start = driver.view.camera.now().pose();
    driver.hold_key(Key::W, 2.0);
    driver.drag(driver.view.rect.unwrap().center() + vec2(0.0, -150.0), vec2(120.0, 10.0));
    driver.hold_key(Key::D, 1.5);
    let end = driver.view.camera.now().pose();
    driver.wait(3.0);
    driver.press_with(SHIFT, Key::R);
    driver.finish_work();
    driver.click("Add shot");
    driver.assert_one_step_from(&before);

    // The moves, and 0.8 s of easing at each end.
    let shot = driver.project.sampler().shot(1).unwrap();
    assert!((5.1..5.8).contains(&shot.duration()), "the waits are kept: {}", shot.duration());
    assert!((3..=12).contains(&driver.last_shot_keys()), "{} keys", driver.last_shot_keys());
    for (time, flown) in [(0.0, start), (shot.duration(), end)] {
        let apart = Deviation::between(shot.pose(time), flown);
        assert!(apart.distance < 0.25 && apart.degrees <= 3.0 && shot.motion(time).speed < 1e-9, "{apart:?}");
    }
    assert!((0..45).all(|tenth| shot.motion(f64::from(tenth) / 10.0).bank_degrees.abs() < 1e-6));
    assert!(!driver.view.flying);
}

#[test]
fn a_recording_with_no_move_adds_nothing() {
    let mut driver = Driver::with_shots(vec![zigzag()]);
    driver.command(Command::Record);
    driver.wait(1.0);
    driver.click("Stop");
    assert!(driver.shows("Nothing was recorded") && !driver.is_unsaved() && !driver.dialogs.has(Kind::Tool));
}

#[test]
fn a_shot_of_many_keys_is_reduced_in_its_place() {
    let places: Vec<_> =
        (0..=60).map(|tick| f64::from(tick) / 10.0).map(|time| [time, 3.0 * time - 9.0, time.sin()]).collect();
    let mut driver = Driver::with_shots(vec![shot_through(&places), zigzag()]);
    let before = driver.document();
    driver.command(Command::Reduce);
    driver.finish_work();
    driver.type_into("Distance", "0.01");
    driver.finish_work();
    driver.click("Reduce");
    driver.assert_one_step_from(&before);
    assert!(driver.times()[0].len() < 12 && driver.document().shots[1] == before.shots[1]);
    for [time, x, z] in &places[..60] {
        assert!(driver.project.sampler().pose(*time).unwrap().position.distance(DVec3::new(*x, 2.0, *z)) <= 0.01);
    }
}
