//! Targets, lens shift, focus and light, in the formats that hold them and in those that do not.

use super::*;
use crate::path::Aim;

/// Looks up by a picture's half height, and keeps its verticals.
fn architectural() -> Document {
    let mut shot =
        Shot::new([0.0, 1.0].map(|time| key(UpAxis::Y, time, [time, 2.0, 8.0], [0.0, 25.0, 0.0], 50.0)).into());
    shot.verticals = true;
    for (key, share) in shot.keys.iter_mut().zip([1.0, 2.0]) {
        (key.focus, key.f_stop, key.sun_elevation_degrees) = (Some(4.0 * share), Some(2.8), Some(10.0 * share));
    }
    Document::new(vec![shot])
}

#[test]
fn a_table_of_eyes_and_targets_aims_at_them() {
    let imported =
        read("a.csv", "time,x,y,z,target_x,target_y,target_z\n0,0,2,10,0,1,0\n2,5,2,10,2,1,0\n4,10,2,10,4,1,0\n");
    let pose = pose_at(&imported, 1.0);
    assert_eq!(imported.document.shots[0].aim, Aim::Targets);
    assert!(pose.forward().angle_between(DVec3::new(1.0, 1.0, 0.0) - pose.position) < 1e-6);
}

#[test]
fn a_table_keeps_every_channel_and_the_shift() {
    let (folder, document) = (Folder::new(), architectural());
    let imported = import(&folder.export(&document, Format::Csv, "a.csv"), &ImportOptions::default()).unwrap();
    let (found, expected) = (pose_at(&imported, 0.5), Sampler::new(&document).pose(0.5).unwrap());
    assert_near(found, expected, 1e-6, "csv");
    assert!((found.shift - 0.5).abs() < 1e-9 && found.focus.is_some(), "{found:?}");
}

#[test]
fn colmap_moves_its_principal_point() {
    let folder = Folder::new();
    let cameras =
        fs::read_to_string(folder.export(&architectural(), Format::Colmap, "model").join("cameras.txt")).unwrap();
    let row: f64 = cameras.lines().last().unwrap().rsplit(' ').next().unwrap().parse().unwrap();
    assert!((row - 1080.0).abs() < 1e-6, "the horizon is on the picture's bottom edge: {cameras}");
}

#[test]
fn a_format_without_shift_gets_the_tilted_camera_and_a_warning() {
    let (folder, document) = (Folder::new(), architectural());
    let notes = crate::exchange::export_notes(&document, &ExportOptions::new(Format::Gltf, &document));
    for lost in ["lens shift", "focus, f-stop, sun height"] {
        assert!(notes.iter().any(|note| note.text.contains(lost)), "{notes:?}");
    }
    let imported = import(&folder.export(&document, Format::Gltf, "a.glb"), &ImportOptions::default()).unwrap();
    assert!(pose_at(&imported, 0.0).forward().angle_between(document.shots[0].keys[0].pose().forward()) < 1e-5);
}
