use super::*;
use crate::exchange::{export_notes, suggested_origin};
use crate::path::{Aim, Timing};

#[track_caller]
fn assert_same_frames(back: &Document, original: &Document, format: Format) {
    let turn =
        ExportOptions::new(format, original).up(original).world_from_y_up() * original.up.world_from_y_up().inverse();
    let (found, expected) = (Sampler::new(back), Sampler::new(original));
    assert_eq!(found.frame_times(back.fps).len(), expected.frame_times(original.fps).len(), "{format:?}");
    for time in expected.frame_times(original.fps) {
        let pose = expected.pose(time).unwrap();
        let fov = if format.holds_fov() { pose.fov_degrees } else { Key::DEFAULT_FOV_DEGREES };
        let turned = Pose::new(turn * pose.position, turn * pose.rotation, fov);
        assert_near(found.pose(time).unwrap(), turned, 1e-4, (format, time));
        assert_eq!(found.shot_at(time), expected.shot_at(time), "{format:?} at {time}");
    }
}

#[test]
fn every_two_way_format_keeps_poses_and_cuts() {
    for (up, fps) in [(UpAxis::Y, 30.0), (UpAxis::Z, 24.0), (UpAxis::NegY, 30000.0 / 1001.0), (UpAxis::X, 120.0)] {
        let (folder, original) = (Folder::new(), Document { fps, ..flight(up) });
        for &(format, name) in TWO_WAY {
            let options = ImportOptions { rate: (format == Format::Chan).then_some(fps), ..ImportOptions::default() };
            let back = import(&folder.export(&original, format, name), &options).unwrap();
            assert_eq!(back.format, format);
            assert!((back.document.fps - fps).abs() < 1e-9, "{format:?}: {}", back.document.fps);
            assert_same_frames(&back.document, &original, format);
        }
    }
}

#[test]
fn a_single_pose_goes_both_ways() {
    let original = Document::new(vec![Shot::default(), Shot::new(flight(UpAxis::Y).shots[0].keys[..1].to_vec())]);
    let only = Document::new(original.shots[1..].to_vec());
    for &(format, name) in TWO_WAY {
        let back = import(&Folder::new().export(&original, format, name), &ImportOptions::default()).unwrap();
        assert_same_frames(&back.document, &only, format);
    }
}

#[test]
fn nerfstudio_keys_come_back_as_keys_unless_they_lose_the_motion() {
    let through_nerfstudio = |document: &Document| {
        let back = import(&Folder::new().export(document, Format::Nerfstudio, "a.json"), &ImportOptions::default());
        let back = back.unwrap().document;
        assert_same_frames(&back, document, Format::Nerfstudio);
        back
    };
    let mut document = flight(UpAxis::Z);
    assert_eq!(through_nerfstudio(&document).key_count(), document.key_count());
    document.shots.truncate(1);
    document.shots[0].loop_secs = Some(1.5);
    assert_eq!(through_nerfstudio(&document).shots[0].loop_secs, Some(1.5));
    document.shots[0].aim = Aim::Target(DVec3::ZERO);
    document.shots[0].timing = Timing::ConstantSpeed;
    assert_eq!(through_nerfstudio(&document).key_count(), 122);
}

#[test]
fn readers_that_blend_get_a_pose_just_before_each_cut() {
    let folder = Folder::new();
    let text = fs::read_to_string(folder.export(&flight(UpAxis::Z), Format::Osg, "a.path")).unwrap();
    let rows: Vec<Vec<f64>> = text.lines().map(|line| line.split(' ').map(|n| n.parse().unwrap()).collect()).collect();
    let jumps: Vec<_> = rows.windows(2).filter(|pair| (pair[1][1] - pair[0][1]).abs() > 10.0).collect();
    assert_eq!(jumps.len(), 2);
    assert!(jumps.iter().all(|pair| (pair[1][0] - pair[0][0] - 0.001).abs() < 1e-9));
}

#[test]
fn a_cut_too_small_to_be_a_jump_survives_gltf() {
    let leg = |from: f64| {
        Shot::new(vec![0.0, 1.0].into_iter().map(|t| key(UpAxis::Y, t, [from + t, 0.0, 0.0], [0.0; 3], 50.0)).collect())
    };
    let original = Document::new(vec![leg(0.0), leg(1.05)]);
    let back = import(&Folder::new().export(&original, Format::Gltf, "a.glb"), &ImportOptions::default()).unwrap();
    assert_same_frames(&back.document, &original, Format::Gltf);
}

#[test]
fn an_origin_shift_keeps_map_coordinates_exact_in_gltf() {
    let (far, near) = (DVec3::new(500_000.0, 200.0, -5_000_000.0), flight(UpAxis::Y));
    let mut original = near.clone();
    original.shots.iter_mut().flat_map(|shot| &mut shot.keys).for_each(|key| key.position += far);
    let mut options = ExportOptions::new(Format::Gltf, &original);
    let warns =
        |options: &ExportOptions| export_notes(&original, options).iter().any(|n| n.text.contains("steps of 0.500"));
    assert!(warns(&options));
    options.origin = suggested_origin(&original);
    assert!(!warns(&options) && options.origin % 10.0 == DVec3::ZERO);

    let folder = Folder::new();
    export(&original, &folder.path("a.glb"), &options).unwrap();
    let mut back = import(&folder.path("a.glb"), &ImportOptions::default()).unwrap().document;
    back.shots.iter_mut().flat_map(|shot| &mut shot.keys).for_each(|key| key.position += options.origin - far);
    assert_same_frames(&back, &near, Format::Gltf);
}

#[test]
fn a_format_owns_up_to_what_it_cannot_hold() {
    let document = flight(UpAxis::Y);
    let notes = |format| format!("{:?}", export_notes(&document, &ExportOptions::new(format, &document)));
    assert!(notes(Format::Tum).contains("the zoom between 24.0 and 90.0 degrees is lost"));
    assert!(notes(Format::Osg).contains("from y up to z up"));
    assert_eq!(notes(Format::Usd), "[]");
}

#[test]
fn an_export_never_replaces_the_scene_or_a_reconstruction() {
    let folder = Folder::new();
    let scene = folder.write("scene.glb", "meshes");
    let document = Document { scene: Some(scene.clone()), ..flight(UpAxis::Y) };
    assert!(export(&document, &scene, &ExportOptions::new(Format::Gltf, &document)).is_err());
    assert_eq!(fs::read(scene).unwrap(), b"meshes");
    let library = folder.write("scene.mtl", "newmtl stone");
    let document = Document { scene: Some(folder.write("scene.obj", "mtllib scene.mtl")), ..document };
    assert!(export(&document, &library, &ExportOptions::new(Format::Csv, &document)).is_err());
    assert_eq!(fs::read(library).unwrap(), b"newmtl stone");

    let (model, options) =
        (folder.export(&document, Format::Colmap, "model"), ExportOptions::new(Format::Colmap, &document));
    export(&document, &model, &options).unwrap();
    folder.write("model/points3D.txt", "1 0 0 0 255 255 255 0.5\n");
    assert!(export(&document, &model, &options).unwrap_err().to_string().contains("holds a reconstruction"));
}
