//! `check`'s collisions, `fix` and `route`.

use std::fs;

use serde_json::Value;

use crate::corpus;
use crate::support::{Run, Sandbox};

/// A floor, and on it a sheet that stands across the X axis.
const YARD: &str = "v -20 0 -20\nv -20 0 20\nv 20 0 20\nv 20 0 -20\nf 1 2 3 4\n\
                    v 0 0 -3\nv 0 9 -3\nv 0 9 3\nv 0 0 3\nf 5 6 7 8\n";
/// A closed tetrahedron round 10,2,10.
const CELL: &str = "v 7 0.1 7\nv 18 0.1 7\nv 7 0.1 18\nv 7 11 7\nf -4 -3 -2\nf -4 -1 -3\nf -4 -2 -1\nf -3 -1 -2\n";

fn yard(goal: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("yard.obj", format!("{YARD}{CELL}"));
    let keys = format!(r#"[{{"time": 0, "position": [-8, 2, 0]}}, {{"time": 4, "position": [{goal}]}}]"#);
    sandbox.write("in.flypath", format!(r#"{{"version": 1, "scene": "yard.obj", "shots": [{{"keys": {keys}}}]}}"#));
    sandbox
}

fn run(sandbox: &Sandbox, line: &str) -> Run {
    sandbox.run(&line.split(' ').collect::<Vec<_>>())
}

fn keys(sandbox: &Sandbox, file: &str) -> Vec<Value> {
    let document: Value = serde_json::from_slice(&fs::read(sandbox.path(file)).unwrap()).unwrap();
    document["shots"][0]["keys"].as_array().unwrap().clone()
}

#[test]
fn check_finds_a_collision_and_fix_mends_it() {
    let sandbox = yard("8, 2, 0");
    let checked = run(&sandbox, "check in.flypath --clearance 1 --json");
    let problem = &checked.json()["problems"][0];
    assert_eq!((checked.status, problem["kind"].as_str()), (1, Some("collision")));
    assert!(
        (problem["start"].as_f64().unwrap() - 1.75).abs() < 0.01
            && (problem["end"].as_f64().unwrap() - 2.25).abs() < 0.01
    );

    let report = run(&sandbox, "fix in.flypath --clearance 1 -o out.flypath").success();
    assert_eq!(report, "out.flypath: 1 key added and 0 keys moved, for a clearance of 1\n");
    run(&sandbox, "check out.flypath").success();
    assert_eq!(run(&sandbox, "check out.flypath --clearance 2.5").status, 1);
    assert!(run(&sandbox, "fix in.flypath -o in.flypath").refusal().contains("--force"));
}

#[test]
fn fix_tells_of_a_key_that_it_moved() {
    let fixed = run(&yard("-4, 0.1, 0"), "fix in.flypath --clearance 0.5 -o out.flypath");
    assert!(fixed.status == 0 && fixed.stderr.contains("Key 2 of shot 1 was too close"), "{fixed:?}");
}

#[test]
fn without_a_way_the_status_is_1_and_nothing_is_written() {
    let sandbox = yard("10, 2, 10");
    for line in ["fix in.flypath -o out.flypath", "route yard.obj --from -8,2,0 --to 10,2,10 -o out.flypath"] {
        let failed = run(&sandbox, line);
        assert!(failed.status == 1 && failed.stderr.contains("smaller clearance"), "{failed:?}");
        assert!(!sandbox.path("out.flypath").exists());
    }
}

#[test]
fn a_route_passes_the_check_from_another_folder_and_repeats() {
    let sandbox = yard("8, 2, 0");
    fs::create_dir(sandbox.path("paths")).unwrap();
    for file in ["paths/a.flypath", "paths/b.flypath"] {
        run(&sandbox, &format!("route yard.obj --from -8,2,-1 --to 8,2,0 --clearance 0.5 -o {file}")).success();
    }
    run(&sandbox, "check paths/a.flypath").success();
    assert_eq!(keys(&sandbox, "paths/a.flypath"), keys(&sandbox, "paths/b.flypath"));
}

#[test]
fn a_track_reports_its_length_on_the_surface() {
    let sandbox = yard("8, 2, 0");
    for method in ["shortest", "plane", "greedy"] {
        let line =
            format!("route yard.obj --from -9,1,-9 --to -6,-1,-5 --surface {method} --height 2 --json -o out.flypath");
        let length = run(&sandbox, &line).json()["surface_length"].as_f64().unwrap();
        assert!(
            (5.0 - 1e-9..if method == "greedy" { 99.0 } else { 5.0 + 1e-9 }).contains(&length),
            "{method}: {length}"
        );
        assert_eq!(keys(&sandbox, "out.flypath")[0]["position"], serde_json::json!([-9, 2, -9]));
        run(&sandbox, "check out.flypath").success();
    }
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let sandbox = yard("8, 2, 0");
    for (flags, cause) in [
        ("--to 1,2", "three numbers"),
        ("--to -8,2,0", "same place"),
        ("--to 8,2,0 --clearance -1", "must be from 0"),
        ("--to 8,2,0 --height 2", "--surface"),
        ("--to 8,2,0 --surface plane --height 0", "more than 0"),
        ("--to 8,2,0 --surface plane --height 1 --clearance 2", "fly higher"),
    ] {
        let message = run(&sandbox, &format!("route yard.obj -o out.flypath --from -8,2,0 {flags}")).refusal();
        assert!(message.contains(cause), "{message}");
    }
    assert!(run(&sandbox, "route yard.obj -o yard.obj --from -8,2,0 --to 8,2,0").refusal().contains("overwrite"));
}

#[test]
fn a_path_is_not_written_under_the_name_of_another_format() {
    let sandbox = yard("8, 2, 0");
    for line in ["fix in.flypath -o out.glb", "route yard.obj --from -8,2,0 --to 8,2,0 -o out.csv"] {
        assert!(run(&sandbox, line).refusal().contains("flypath convert"));
    }
}

#[test]
fn the_example_in_the_built_in_scene_works() {
    let sandbox = Sandbox::new();
    let help = run(&sandbox, "route --help").success();
    let example = help.lines().find_map(|line| line.trim().strip_prefix("flypath route --from")).unwrap();
    run(&sandbox, &format!("route --from{}", example.split("  ").next().unwrap())).success();
    run(&sandbox, "check arrival.flypath").success();
}

#[test]
#[ignore = "needs the corpus"]
fn routes_in_real_scenes_pass_the_check() {
    let sandbox = Sandbox::new();
    let scenes = corpus::file("scenes");
    for (scene, flags) in [
        ("environments/dungeon.obj", "--from 40,12,0 --to 20,16,-65 --clearance 0.5"),
        ("environments/terrain.glb", "--from -6,0,6 --to 6,0,-1 --surface shortest --height 0.4"),
        ("environments/terrain.glb", "--from -6,0,6 --to 5,0,-7 --surface plane"),
        ("lidar/lone-star.copc.laz", "--from 515372,4918345,2327 --to 515398.07,4918378.04,2326.91"),
    ] {
        let scene = scenes.join(scene);
        let arguments = ["route", scene.to_str().unwrap(), "-o", "out.flypath"].into_iter().chain(flags.split(' '));
        sandbox.run(&arguments.collect::<Vec<_>>()).success();
        run(&sandbox, "check out.flypath").success();
    }
}

#[test]
fn a_start_in_the_ground_is_advised_to_move_above_it() {
    let run = Sandbox::new().run(&["route", "--from", "0,0,0", "--to", "0,2,50", "-o", "a.flypath"]);
    let advice = run.stderr.split_once("try ").and_then(|(_, place)| place.split(',').nth(1)?.parse::<f64>().ok());
    assert!(run.status == 1 && advice.is_some_and(|height| height > 0.0), "{run:?}");
}

#[cfg(unix)]
#[test]
#[ignore = "needs the corpus"]
fn a_fix_among_the_legs_of_a_running_fox_comes_to_an_end() {
    let fox = corpus::file("scenes/khronos/Fox.glb");
    let places = [(0, [-4.785, 17.465, 36.27]), (3, [-6.581, 14.688, -20.756]), (6, [4.988, 7.927, -38.28])];
    let keys = places.map(|(time, position)| serde_json::json!({"time": time, "position": position}));
    let sandbox = Sandbox::new();
    sandbox.write("a.flypath", serde_json::json!({"scene": fox, "clip": "Run", "shots": [{"keys": keys}]}).to_string());
    // Processor time, far beyond what it takes: this only turns a search without end into a failure.
    let run = sandbox.run_limited("-t 200", "fix a.flypath -o b.flypath");
    assert!(run.status == 1 && run.stderr.contains("between keys 1 and 2: something that moves"), "{run:?}");
    assert!(!run.stderr.contains("between keys 2 and 3"), "{run:?}");
}
