//! `tour`, `check --picture`, `fix --picture`, and the routes that came with them.

use serde_json::json;

use crate::support::Sandbox;

#[cfg(feature = "ifc")]
#[test]
fn a_walk_and_a_tour_open_a_buildings_doors_and_pass_the_check() {
    let sandbox = Sandbox::new();
    sandbox.write("hut.ifc", include_str!("../fixtures/scenes/hut.ifc"));
    let walked = sandbox.run(&[
        "route",
        "hut.ifc",
        "--walk",
        "--eye",
        "1.5",
        "--from",
        "-1,1,0",
        "--to",
        "1,1,0.9",
        "-o",
        "a.flypath",
    ]);
    assert!(walked.status == 0 && walked.stderr.contains("hides IfcDoor"), "{}", walked.stderr);
    sandbox.run(&["check", "a.flypath"]).success();
    // The top of the floor is at 0.1.
    let rows = sandbox.run(&["sample", "a.flypath"]).stdout;
    assert!(
        rows.lines().skip(1).all(|row| (row.split(',').nth(4).unwrap().parse::<f64>().unwrap() - 1.6).abs() < 0.01),
        "{rows}"
    );

    for name in ["b.flypath", "c.flypath"] {
        sandbox.run(&["tour", "hut.ifc", "-o", name, "--seconds", "12"]).success();
    }
    assert_eq!(std::fs::read(sandbox.path("b.flypath")).unwrap(), std::fs::read(sandbox.path("c.flypath")).unwrap());
    sandbox.run(&["check", "--picture", "b.flypath"]).success();
    assert!(sandbox.run(&["tour", "hut.ifc", "-o", "b.mp4"]).refusal().contains("end its name in .flypath"));
    assert!(sandbox.run(&["tour", "hut.ifc", "-o", "d.flypath", "--seconds", "-3"]).refusal().contains("--seconds"));
}

#[test]
fn the_picture_is_checked_and_mended_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("wall.obj", "v -30 -9 0\nv 30 -9 0\nv 30 9 0\nv -30 9 0\nf 1 2 3 4\n");
    let keys = json!([{"time": 0, "position": [0, 0, 0.6]}, {"time": 2, "position": [2, 0, 0.6]}]);
    sandbox.write("a.flypath", json!({"scene": "wall.obj", "shots": [{"keys": keys}]}).to_string());
    sandbox.run(&["check", "a.flypath"]).success();
    let run = sandbox.run(&["check", "a.flypath", "--picture", "--json"]);
    let found: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        (run.status, &found["problems"][0]["kind"], &found["problems"][1]["kind"]),
        (1, &json!("blocked-view"), &json!("rush"))
    );
    assert_eq!(found["picture"]["blocked"], 1.0);
    sandbox.run(&["fix", "a.flypath", "--picture", "-o", "b.flypath"]).success();
    sandbox.run(&["check", "b.flypath", "--picture"]).success();
}

#[test]
fn a_parametric_track_is_straight_in_the_parameters() {
    let sandbox = Sandbox::new();
    let points = "v 0 0 0\nv 10 10 0\nv 20 0 0\nv 0 0 8\nv 10 10 8\nv 20 0 8\n";
    sandbox.write(
        "arch.obj",
        format!("{points}cstype bezier\ndeg 2 1\nsurf 0 1 0 1 1 2 3 4 5 6\nparm u 0 1\nparm v 0 1\nend\n"),
    );
    let route = |scene| {
        sandbox.run(&[
            "route",
            scene,
            "--surface",
            "parametric",
            "--from",
            "0,0,4",
            "--to",
            "20,0,4",
            "-o",
            "a.flypath",
            "--json",
        ])
    };
    // Of the parabola y = x - x² / 20.
    let length = 10.0 * (2_f64.sqrt() + 1_f64.asinh());
    assert!((route("arch.obj").json()["surface_length"].as_f64().unwrap() - length).abs() < 1e-4);
    sandbox.run(&["check", "a.flypath"]).success();
    sandbox.write("flat.obj", format!("{points}f 1 3 6 4\n"));
    assert!(route("flat.obj").refusal().contains("no free-form surface"));
    let clip = ["route", "flat.obj", "--clip", "Walk", "--from", "0,2,4", "--to", "20,2,4", "-o", "a.flypath"];
    assert!(sandbox.run(&clip).refusal().contains("no clip \"Walk\"; it has none"));
}
