//! What a camera file holds and a path does not, and messages that name the real cause.

use glam::DQuat;
use serde_json::json;

use super::*;
use crate::exchange::output_format;

/// A TUM file of a level body with ROS's axes, which drives round `turn` radians of a circle.
fn robot(turn: f64) -> String {
    let row = |step: i32| {
        let heading = turn * f64::from(step) / 20.0;
        let (at, [x, y, z, w]) =
            (DVec3::new(heading.sin(), -heading.cos(), 0.0) / turn, DQuat::from_rotation_z(heading).to_array());
        format!("{} {:.6} {:.6} 1.5 {x:.6} {y:.6} {z:.6} {w:.6}\n", 1_700_000_000 + step, at.x, at.y)
    };
    (0..20).map(row).collect()
}

#[test]
fn a_robots_poses_are_recognised_however_it_drives() {
    for (turn, up) in [(3.0, None), (6.0, Some(UpAxis::Z)), (0.01, None)] {
        let options = ImportOptions { up, ..ImportOptions::default() };
        let notes = try_read("a.tum", robot(turn), &options).unwrap().notes;
        assert_eq!(Vec::from_iter(notes.iter().map(|note| note.option)), [Some("--axes ros")], "{turn}");
    }
    let options = ImportOptions { axes: Some(crate::exchange::CameraAxes::Ros), ..ImportOptions::default() };
    let imported = try_read("a.tum", robot(3.0), &options).unwrap();
    assert!(imported.document.up == UpAxis::Z && imported.notes.iter().all(|note| !note.is_loss));
}

#[test]
fn a_faulty_cell_is_named_and_not_the_format() {
    for (separator, line) in [(" ", 0), (" ", 4), ("\t", 0), ("\t", 4), (",", 4)] {
        let cell = |row: usize, column: usize| match column {
            0 => row.to_string(),
            2 if row == line => String::new(),
            _ => u8::from(column == 7).to_string(),
        };
        let rows = (0..6).map(|row| Vec::from_iter((0..8).map(|column| cell(row, column))).join(separator) + "\n");
        assert_refused("a.txt", rows.collect::<String>(), &format!("line {}: column 3 is empty", line + 1));
    }
    assert_refused("a.txt", "0 1.5- 2.5- 3.5- 0.5- 0.5 0.5 0.5\n".repeat(3), "line 1: \"1.5-\" in column 2");
}

#[test]
fn a_format_that_is_not_supported_is_named() {
    assert_refused("a.cam", "advancedfx Cam\nversion 2", "the HLAE camera format is not supported");
    assert_refused("a.abc", [0, 1, 2], "the Alembic format is not supported");
    assert!(output_format("a.ABC".as_ref()).unwrap_err().to_string().contains("the Alembic format cannot be written"));
}

#[test]
fn settings_and_lenses_that_a_path_cannot_hold_are_noted() {
    let rows = glam::DMat4::IDENTITY.to_cols_array();
    let frames = json!([{"camera_to_world": rows, "fov": 50, "render_time": 0.5}]);
    let path = json!({"camera_type": "equirectangular", "crop": {}, "seconds": 1, "camera_path": frames});
    let imported = read("a.json", path.to_string());
    ["\"equirectangular\" projection of `camera_type`", "`crop`", "`render_time`"]
        .into_iter()
        .for_each(|text| assert_noted(&imported, text));
    let path = json!({"camera_type": "perspective", "crop": null, "seconds": 1, "camera_path": [{"camera_to_world": rows, "fov": 50}]});
    assert_eq!(read("a.json", path.to_string()).notes, []);

    let photos = json!({"w": 100, "h": 100, "fl_x": 90, "fl_y": 80, "cx": 60, "k1": 0.1, "frames": [{"transform_matrix": rows}]});
    assert_noted(
        &read("a.json", photos.to_string()),
        "a principal point off the centre, distortion, pixels that are not square",
    );
}

#[test]
fn a_colmap_models_lens_is_noted_and_its_frames_are_not_left_to_overrule_a_path() {
    let (folder, document) = (tempfile::tempdir().unwrap(), flight(UpAxis::Z));
    let write = || export(&document, folder.path(), &ExportOptions::new(Format::Colmap, &document));
    let read = || import(folder.path(), &ImportOptions::default()).unwrap();
    write().unwrap();
    assert!(read().notes.iter().all(|note| !note.is_loss));
    fs::write(folder.path().join("images.txt"), "1 1 0 0 0 0 0 0 1 a.png\n").unwrap();
    fs::write(folder.path().join("cameras.txt"), "1 OPENCV_FISHEYE 100 100 50 50 50 50 0.1 0 0 0\n").unwrap();
    assert_noted(&read(), "distortion, the \"opencv_fisheye\" projection");
    fs::write(folder.path().join("frames.txt"), "").unwrap();
    assert!(write().unwrap_err().to_string().contains("frames.txt"));
    assert_eq!(read().document.key_count(), 1);
}
