use serde_json::json;

use crate::support::Sandbox;

#[test]
fn a_scene_gives_its_counts_and_bounds() {
    let sandbox = Sandbox::new();
    sandbox.write("a b.obj", "v -1 0 0\nv 1 0 0\nv 1 2.5 0\nv -1 2.5 3\nf 1 2 3 4\np 1\nusemtl gone");
    let run = sandbox.run(&["info", "a b.obj", "--json"]);
    let bounds = json!([[-1.0, 0.0, 0.0], [1.0, 2.5, 3.0]]);
    assert_eq!(
        run.json(),
        json!({
            "triangles": 2, "points": 1, "splats": 0, "objects": 1, "bounds": bounds, "up": "y", "unit": 1.0,
            "projection": null, "clips": [],
        })
    );
    assert!(run.stderr.starts_with("warning: a b.obj: material gone"), "{}", run.stderr);
    assert_eq!(
        sandbox.run(&["info", "a b.obj"]).success(),
        "triangles  2\npoints     1\nsplats     0\nobjects    1\nbounds     -1,0,0 to 1,2.5,3\nup         y\n\
         unit       metres (a guess)\nprojection none\nclips      none\n"
    );
}

#[test]
fn a_path_gives_its_shots_keys_and_duration() {
    let sandbox = Sandbox::new();
    let keys = json!([{"time": 0, "position": [0, 0, 0]}, {"time": 2, "position": [1, 0, 0]}]);
    sandbox.write("a.flypath", json!({"shots": [{"keys": keys}, {"loop": 1.5, "keys": keys}]}).to_string());
    assert_eq!(
        sandbox.run(&["info", "a.flypath", "--json"]).json(),
        json!({
            "shots": 2, "keys": 4, "duration": 5.5, "frames": 166,
            "fps": 30.0, "size": [1920, 1080], "up": "y", "scene": null,
        })
    );
    assert!(sandbox.run(&["info", "a.flypath"]).success().contains("duration   5.5 s\n"));
}

#[test]
fn other_files_are_refused_with_what_would_do() {
    let sandbox = Sandbox::new();
    sandbox.write("hall.skp", "SketchUp Model");
    sandbox.write("a.flypath", "{\n\"shots\": 3}");
    assert!(sandbox.run(&["info", "hall.skp"]).refusal().contains("the SketchUp format is not supported"));
    sandbox.write("hall.doc", "A hall");
    assert!(sandbox.run(&["info", "hall.doc"]).refusal().contains("neither a path file nor a scene (.glb"));
    assert!(sandbox.run(&["info", "a.flypath"]).refusal().contains("line 2: shots"));
    assert_eq!(sandbox.run(&["info", "gone.glb"]).refusal(), "error: gone.glb: No such file or directory\n");
}
