//! `flypath convert`, on files of our own and on other people's.

use std::fs;

use flypath::glam::{DQuat, DVec3};
use flypath::path::{Document, Sampler, UpAxis};

use crate::corpus;
use crate::support::Sandbox;

const TOUR: &str = r#"{"version": 1, "shots": [
  {"keys": [{"time": 0, "position": [0, 2, 8]}, {"time": 2, "position": [3, 2, 2], "fov": 30}]},
  {"keys": [{"time": 0, "position": [40, 3, 0]}, {"time": 1, "position": [41, 3, 0]}]}]}"#;

fn with_tour() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tour.flypath", TOUR);
    sandbox
}

#[test]
fn csv_is_what_sample_prints() {
    let sandbox = with_tour();
    let report = sandbox.run(&["convert", "tour.flypath", "tour.csv", "--fps", "12"]).success();
    assert_eq!(report, "Wrote tour.csv: 37 frames at 12 a second, 2 shots, 3 s\n");
    let sampled = sandbox.run(&["sample", "tour.flypath", "--fps", "12"]).success();
    assert_eq!(fs::read_to_string(sandbox.path("tour.csv")).unwrap(), sampled);
}

#[test]
fn one_tools_file_becomes_anothers_and_losses_go_to_standard_error() {
    let sandbox = with_tour();
    sandbox.run(&["convert", "tour.flypath", "tour.glb"]).success();
    let run = sandbox.run(&["convert", "tour.glb", "tour.txt", "--to", "tum"]);
    assert!(run.success().contains("91 frames") && run.stderr.contains("TUM holds no field of view"), "{run:?}");
    let report = sandbox.run(&["convert", "tour.txt", "back.flypath", "--fit", "0.001,0.01"]).success();
    assert!(report.starts_with("Fitted 4 keys to 92 poses") && report.ends_with("4 keys, 2 shots, 3 s\n"), "{report}");
}

#[test]
fn a_doubt_or_a_mistake_is_refused_and_nothing_is_written() {
    let sandbox = with_tour();
    sandbox.write("eight.txt", "0 1 2 3 0 0 0 1\n1 2 2 3 0 0 0 1\n");
    for (args, cause) in [
        ("eight.txt out.flypath", "tum, osg or chan; say which with --from"),
        ("tour.flypath out.txt", "say which with --to"),
        ("tour.flypath tour.flypath", "add --force"),
        ("tour.flypath out.glb --up z", "--up is only for reading another tool's coordinates"),
        ("eight.txt out.flypath --from tum --rate 5", "--rate is only for reading a file that has no times"),
        ("tour.flypath out.flypath --fit 0,1", "the distance: must be from"),
        ("tour.flypath out.txt --to kitti", "possible values"),
        ("missing.tum out.flypath", "missing.tum: No such file"),
    ] {
        let args: Vec<_> = ["convert"].into_iter().chain(args.split(' ')).collect();
        let message = sandbox.run(&args).refusal();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

fn convert_real(name: &str, options: &[&str]) -> (Document, String) {
    let (file, sandbox) = (corpus::file("paths").join(name), Sandbox::new());
    let run = sandbox.run(&[&["convert", file.to_str().unwrap(), "out.flypath"], options].concat());
    run.success();
    (Document::load(sandbox.path("out.flypath")).unwrap().document, run.stderr)
}

#[test]
#[ignore = "needs the corpus"]
fn real_files_are_recognised_and_read_whole() {
    for (name, keys, secs, up) in [
        ("tum/freiburg1_xyz-groundtruth.txt", 3000, 30.09, UpAxis::Z),
        ("tum/freiburg1_xyz-ORB_kf_mono.txt", 32, 18.64, UpAxis::NegY),
        ("tum/V102.txt", 804, 80.2, UpAxis::Z),
        ("tum/openvins_V1_01_easy.txt", 2895, 144.7, UpAxis::Z),
        ("euroc/openvins_V1_01_easy.csv", 2895, 144.7, UpAxis::Z),
        ("kitti/04.txt", 271, 27.0, UpAxis::NegY),
        ("kitti/odom_eval_example_0_10.txt", 1197, 119.6, UpAxis::NegY),
        ("osg/usv_saved_animation.path", 442, 29.6, UpAxis::Z),
        ("osg/usv_meshes_saved_animation.path", 416, 28.4, UpAxis::Z),
        ("osg/digitalearth_saved_animation.path", 11, 3.65, UpAxis::Z),
        ("nerfstudio-camera-path/frames_only_hearst.json", 50, 4.9, UpAxis::Z),
        ("nerfstudio-camera-path/legacy_5keys_open.json", 5, 4.0, UpAxis::Z),
        ("nerfstudio-camera-path/legacy_7keys_loop.json", 7, 4.0, UpAxis::Z),
        ("nerfstudio-transforms/caustics_transforms_test.json", 100, 99.0, UpAxis::Z),
        ("nerfstudio-transforms/lego_transforms_train.json", 1, 0.0, UpAxis::Z),
        ("3dgs/plush_cameras.json", 97, 96.0, UpAxis::NegY),
        ("gltf/pmndrs_camera_scroll.glb", 140, 5.83, UpAxis::Y),
    ] {
        let (document, notes) = convert_real(name, &[]);
        // V102 repeats four times. Its estimate also jumps by 21 cm, and the cut there takes a key.
        let shots = if name == "tum/V102.txt" { 2 } else { 1 };
        assert_eq!((document.key_count(), document.shots.len(), document.up), (keys, shots, up), "{name}: {notes}");
        assert!((document.duration() - secs).abs() < 0.01, "{name}: {}", document.duration());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn one_flight_in_two_formats_gives_one_camera() {
    let (euroc, _) = convert_real("euroc/openvins_V1_01_easy.csv", &[]);
    let (_, notes) = convert_real("tum/openvins_V1_01_easy.txt", &[]);
    assert!(notes.contains("--axes imu"), "{notes}");
    let (tum, _) = convert_real("tum/openvins_V1_01_easy.txt", &["--axes", "imu"]);
    for (a, b) in euroc.shots[0].keys.iter().zip(&tum.shots[0].keys) {
        assert!(a.position.distance(b.position) < 1e-5 && a.rotation.angle_between(b.rotation) < 1e-4);
        assert!((a.rotation * DVec3::Y).z > 0.7);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_camera_from_blender_that_starts_on_frame_1_fits_too() {
    let (document, _) = convert_real("gltf/pmndrs_camera_scroll.glb", &["--fit", "0.01,1"]);
    assert!(document.key_count() < 70, "{} keys of 140", document.key_count());
}

#[test]
#[ignore = "needs the corpus"]
fn real_recordings_fit_in_few_keys() {
    for (name, most_keys) in [("tum/freiburg1_xyz-groundtruth.txt", 120), ("tum/openvins_V1_01_easy.txt", 370)] {
        let (document, _) = convert_real(name, &["--fit", "0.01,1"]);
        assert!(document.key_count() <= most_keys, "{name}: {}", document.key_count());
        let text = fs::read_to_string(corpus::file("paths").join(name)).unwrap();
        let rows = text.lines().filter(|line| !line.starts_with('#'));
        let rows: Vec<Vec<f64>> = rows.map(|line| line.split(' ').map(|n| n.parse().unwrap()).collect()).collect();
        let sampler = Sampler::new(&document);
        for row in &rows {
            let pose = sampler.pose(row[0] - rows[0][0]).unwrap();
            let rotation = DQuat::from_slice(&row[4..]).normalize() * DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0);
            assert!(pose.position.distance(DVec3::from_slice(&row[1..4])) <= 0.01, "{name} at {}", row[0]);
            assert!(pose.rotation.angle_between(rotation).to_degrees() <= 1.0, "{name} at {}", row[0]);
        }
    }
}

/// The command is refused, and `file` stays as it was.
#[track_caller]
fn assert_kept(sandbox: &Sandbox, command: &str, file: &str) {
    let before = fs::read(sandbox.path(file)).unwrap();
    let message = sandbox.run(&command.split(' ').collect::<Vec<_>>()).refusal();
    assert!(message.contains("would overwrite"), "{command}: {message}");
    assert_eq!(fs::read(sandbox.path(file)).unwrap(), before, "{command}");
}

#[test]
fn a_file_that_is_read_with_the_input_is_not_overwritten() {
    let sandbox = with_tour();
    sandbox.run(&["convert", "tour.flypath", "project/sparse/0", "--to", "colmap"]).success();
    for name in ["images.txt", "cameras.txt", "points3D.txt"] {
        let file = format!("project/sparse/0/{name}");
        for input in ["project", "project/sparse/0", "project/sparse/0/images.txt", "project/sparse/0/cameras.txt"] {
            assert_kept(&sandbox, &format!("convert {input} {file} --to tum"), &file);
            assert_kept(&sandbox, &format!("convert {input} project/sparse/0"), &file);
        }
    }
    sandbox.run(&["convert", "project", "project/sparse/0/poses.tum"]).success();

    sandbox.write("k/poses.txt", "1 0 0 0 0 1 0 0 0 0 1 3\n1 0 0 0 0 1 0 0 0 0 1 4\n");
    let times = sandbox.write("k/times.txt", "0\n0.1\n");
    assert_kept(&sandbox, "convert k/poses.txt k/times.txt --to tum", "k/times.txt");
    sandbox.run(&["convert", "k/poses.txt", "k/times.txt", "--to", "tum", "--force"]).success();
    assert!(fs::read_to_string(times).unwrap().starts_with("# timestamp"));

    sandbox.write("keys.bin", "1234");
    sandbox.write(
        "camera.gltf",
        r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"camera": 0}],
            "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
            "buffers": [{"uri": "keys.bin", "byteLength": 4}]}"#,
    );
    assert_kept(&sandbox, "convert camera.gltf keys.bin --to csv", "keys.bin");
}

#[test]
fn no_command_overwrites_a_file_that_the_scene_names() {
    let sandbox = with_tour();
    sandbox.write(
        "a.gltf",
        r#"{"asset": {"version": "2.0"}, "buffers": [{"uri": "mesh%2B.bin", "byteLength": 4}],
            "images": [{"uri": "wood.png"}]}"#,
    );
    sandbox.write("a.obj", "mtllib looks/a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    sandbox.write("looks/a.mtl", "newmtl stone\nmap_Kd -s 2 2 1 frame_000001.png\nmap_Ks shine.png\n");
    sandbox.write(
        "a.ply",
        "ply\nformat ascii 1.0\ncomment TextureFile wood.png\nelement vertex 1\nproperty float x\nend_header\n0\n",
    );
    for file in ["mesh+.bin", "wood.png", "looks/frame_000001.png", "looks/shine.png"] {
        sandbox.write(file, "data");
    }
    for (scene, file) in [
        ("a.gltf", "mesh+.bin"),
        ("a.gltf", "wood.png"),
        ("a.ply", "wood.png"),
        ("a.obj", "looks/a.mtl"),
        ("a.obj", "looks/frame_000001.png"),
        ("a.obj", "looks/shine.png"),
    ] {
        sandbox.write("in.flypath", TOUR.replacen('{', &format!("{{\"scene\": \"{scene}\", "), 1));
        for command in [
            format!("route {scene} --from -5,0,0 --to 5,0,0 -o {file}"),
            format!("fix in.flypath -o {file}"),
            format!("render in.flypath -o {file}"),
            format!("convert in.flypath {file} --to csv --force"),
            format!("convert tour.flypath {file} --to flypath --scene {scene}"),
        ] {
            assert_kept(&sandbox, &command, file);
        }
    }
    assert_kept(&sandbox, "render tour.flypath --scene a.obj -o looks --size 16x16", "looks/frame_000001.png");
}

#[test]
fn a_fit_keeps_unknown_fields_on_the_keys_that_stay_and_warns_of_the_rest() {
    let sandbox = Sandbox::new();
    let keys: Vec<_> = (0..20).map(|i| serde_json::json!({"time": i, "position": [i, 0, 0], "note": i})).collect();
    sandbox.write("a.flypath", serde_json::json!({"shots": [{"keys": keys}]}).to_string());
    let run = sandbox.run(&["convert", "a.flypath", "b.flypath", "--fit", "0.1,1"]);
    assert!(run.status == 0 && run.stderr.contains("removes 18 keys with unknown fields"), "{run:?}");
    let saved: serde_json::Value = serde_json::from_slice(&std::fs::read(sandbox.path("b.flypath")).unwrap()).unwrap();
    let notes: Vec<_> = saved["shots"][0]["keys"].as_array().unwrap().iter().map(|key| key["note"].as_i64()).collect();
    assert_eq!(notes, [Some(0), Some(19)]);
}

#[test]
fn the_clipping_planes_hold_all_that_any_shot_shows() {
    let sandbox = Sandbox::new();
    // A wall at the origin, on ground that reaches out 2,000 km.
    sandbox.write(
        "site.obj",
        "v -1 0 0\nv 1 0 0\nv 0 3 0\nv 1 3 0\nv -2e6 -9 -2e6\nv 2e6 -9 -2e6\nv 0 -9 2e6\nf 1 2 3\nf 2 4 3\nf 5 6 7",
    );
    let shots = r#"[{"keys": [{"time": 0, "position": [0, 900, 900]}, {"time": 1, "position": [0, 60, 60]}]},
        {"keys": [{"time": 0, "position": [0, 1, 3]}, {"time": 1, "position": [0, 1, 0.2]}]}]"#;
    for (scene, least_far) in [("site.obj", 2.9e6), ("absent.obj", 1e6)] {
        sandbox.write("a.flypath", format!(r#"{{"scene": "{scene}", "shots": {shots}}}"#));
        for name in ["a.gltf", "a.usda"] {
            sandbox.run(&["convert", "a.flypath", name]).success();
        }
        let file: serde_json::Value = serde_json::from_slice(&fs::read(sandbox.path("a.gltf")).unwrap()).unwrap();
        let [near, far] = ["znear", "zfar"].map(|name| file["cameras"][0]["perspective"][name].as_f64().unwrap());
        assert!((0.005..0.14).contains(&near) && far >= least_far, "{scene}: {near} to {far}");
        assert!(fs::read_to_string(sandbox.path("a.usda")).unwrap().contains(&format!("({near}, {far})")));
    }
}

#[test]
fn blenders_actions_all_play_after_an_import() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bin", [0_f32, 1., 0., 0., 0., 1., 0., 0., 0., 1., 0.].map(f32::to_le_bytes).concat());
    let action = |node| serde_json::json!({"samplers": [{"input": 0, "output": 1}], "channels": [{"sampler": 0, "target": {"node": node, "path": "translation"}}]});
    let accessor = |offset, count, kind| serde_json::json!({"bufferView": 0, "byteOffset": offset, "count": count, "type": kind, "componentType": 5126});
    let scene = serde_json::json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0}, {"mesh": 0}, {"camera": 0}], "animations": ([0, 1, 2].map(action)),
        "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}], "meshes": [{"primitives": [{"attributes": {"POSITION": 2}}]}],
        "accessors": [accessor(0, 2, "SCALAR"), accessor(8, 2, "VEC3"), accessor(8, 3, "VEC3")],
        "bufferViews": [{"buffer": 0, "byteLength": 44}], "buffers": [{"uri": "a.bin", "byteLength": 44}],
    });
    sandbox.write("a.gltf", scene.to_string());
    sandbox.write("walk.csv", "time,x,y,z\n0,0,0,5\n1,0,0,4\n");
    for words in [&["convert", "a.gltf", "a.flypath"][..], &["convert", "walk.csv", "a.flypath", "--scene", "a.gltf"]] {
        sandbox.run(words).success();
        let text = fs::read_to_string(sandbox.path("a.flypath")).unwrap();
        assert!(text.contains("\"version\": 2") && text.contains("\"clip\": \"*\""), "{text}");
        assert!(!sandbox.run(&["check", "a.flypath"]).stderr.contains("no animation clip"));
    }
}
