//! A capture of splats, through the commands.

use serde_json::json;

use crate::support::Sandbox;

/// A `.splat` of a red ground that slopes, with -Y up, and a green post on it.
fn capture() -> Vec<u8> {
    let ground = (0..1600)
        .map(|at| [at % 40, at / 40].map(|it| it as f32 / 20.0 - 1.0))
        .map(|[x, z]| ([x, 0.3 * x, z], [255, 0, 0]));
    let post = (0..100).map(|at| at as f32 / 100.0).map(|up| ([0.3 * up, -up, 0.0], [0, 255, 0]));
    let record = |(centre, colour): ([f32; 3], [u8; 3])| {
        [centre, [0.04; 3]]
            .concat()
            .into_iter()
            .flat_map(f32::to_le_bytes)
            .chain(colour)
            .chain([255, 255, 128, 128, 128])
    };
    ground.chain(post).flat_map(record).collect()
}

#[test]
fn a_capture_is_toured_level_rendered_and_exported_as_its_file_lies() {
    let sandbox = Sandbox::new();
    sandbox.write("a.splat", capture());
    let facts = sandbox.run(&["info", "a.splat", "--json"]).json();
    assert_eq!([&facts["splats"], &facts["points"], &facts["up"]], [&json!(1700), &json!(1700), &json!("-y")]);
    sandbox.run(&["tour", "a.splat", "-o", "a.flypath", "--seconds", "6"]).success();
    sandbox.run(&["check", "a.flypath", "--picture"]).success();
    sandbox.run(&["render", "a.flypath", "-o", "frames", "--size", "64x36", "--frames", "9..10"]).success();
    let picture = image::open(sandbox.path("frames/frame_000009.png")).unwrap().into_rgb8();
    assert!(
        [[255, 0, 0], [0, 255, 0], [0, 0, 0]]
            .iter()
            .all(|colour| picture.pixels().any(|it| (0..3).all(|at| it[at].abs_diff(colour[at]) < 40)))
    );

    let table = sandbox.run(&["sample", "a.flypath"]).success();
    let row = Vec::from_iter(table.lines().nth(1).unwrap().split(',').map(|cell| cell.parse::<f64>().unwrap()));
    let right = flypath::glam::DQuat::from_slice(&row[5..]) * flypath::glam::DVec3::X;
    assert!((0.3 * right.x - right.y).abs() < 0.02, "the camera's side is along the sloping ground: {right}");
    sandbox.run(&["convert", "a.flypath", "settings.json"]).success();
    let settings: serde_json::Value =
        serde_json::from_slice(&std::fs::read(sandbox.path("settings.json")).unwrap()).unwrap();
    assert_eq!(settings["cameras"][0]["initial"]["position"], json!([-row[2], -row[3], row[4]]));
    assert_eq!(std::fs::read(sandbox.path("a.splat")).unwrap(), capture());
}

#[test]
fn a_stray_shot_is_a_warning_and_with_the_picture_a_problem() {
    let sandbox = Sandbox::new();
    sandbox.write("a.splat", capture());
    let photo =
        json!({"file_path": "a", "transform_matrix": [[1, 0, 0, 0.1], [0, 1, 0, -0.5], [0, 0, 1, 3], [0, 0, 0, 1]]});
    sandbox.write("transforms.json", json!({"camera_angle_y": 1, "frames": [photo]}).to_string());
    for (z, strays) in [(3.0, false), (9.0, true)] {
        sandbox.write(
            "a.flypath",
            json!({"scene": "a.splat", "shots": [{"keys": [{"time": 0, "position": [0, -0.5, z]}]}]}).to_string(),
        );
        let (plain, seeing) = (sandbox.run(&["check", "a.flypath"]), sandbox.run(&["check", "a.flypath", "--picture"]));
        let film = sandbox.run(&["render", "a.flypath", "-o", "frames", "--size", "8x8"]);
        assert_eq!((plain.status, seeing.status, seeing.stdout.contains("stray")), (0, strays.into(), strays));
        assert_eq!([plain, film].map(|run| run.stderr.contains("strays far")), [strays; 2]);
    }
}
