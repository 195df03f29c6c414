//! `unit`, `models` and `hide`, through the commands.

use serde_json::json;

use crate::support::Sandbox;

const HUT: &str = include_str!("../fixtures/scenes/hut.ifc");

#[cfg(feature = "ifc")]
#[test]
fn a_closed_door_blocks_a_route_until_it_is_hidden() {
    let sandbox = Sandbox::new();
    sandbox.write("hut.ifc", HUT);
    let facts = sandbox.run(&["info", "hut.ifc", "--json", "--objects"]).json();
    assert_eq!(
        [&facts["objects"], &facts["unit"], &facts["splats"], &facts["tree"][1]["hide"]],
        [&json!(5), &json!(1.0), &json!(0), &json!("Ground floor/IfcDoor")]
    );
    let route = ["route", "hut.ifc", "--from", "-1,1,1.5", "--to", "1,1,1.5", "-o", "a.flypath"];
    let blocked = sandbox.run(&route);
    assert!(blocked.status == 1 && blocked.stderr.contains("--hide IfcDoor"), "{}", blocked.stderr);
    sandbox.run(&[&route[..], &["--hide", "ifcdoor"]].concat()).success();
    sandbox.run(&["check", "a.flypath"]).success();
    let path = std::fs::read_to_string(sandbox.path("a.flypath")).unwrap();
    sandbox.write("a.flypath", path.replace("\"ifcdoor\"", ""));
    assert!(sandbox.run(&["check", "a.flypath"]).stdout.contains("collision"));
}

#[test]
fn a_model_is_drawn_collided_with_and_kept_from_being_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("floor.obj", "v -9 0 -9\nv -9 0 9\nv 9 0 0\nf 1 2 3\n");
    sandbox.write("wall.obj", "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3\n");
    let write = |model: serde_json::Value, hide: &[&str]| {
        let keys = json!([{"time": 0, "position": [0, 2, 0]}, {"time": 1, "position": [0, 2, -4]}]);
        sandbox.write(
            "a.flypath",
            json!({"scene": "floor.obj", "models": [model], "hide": hide, "shots": [{"keys": keys}]}).to_string(),
        );
    };
    let outcome = |z: f64, hide: &[&str]| {
        write(json!({"file": "wall.obj", "position": [0, 0, z]}), hide);
        let folder = format!("frames{z}{}", hide.len());
        sandbox.run(&["render", "a.flypath", "-o", &folder, "--size", "16x16", "--frames", "0..1", "--plain"]);
        let picture = std::fs::read_dir(sandbox.path(&folder)).unwrap().next().unwrap().unwrap().path();
        (sandbox.run(&["check", "a.flypath"]).status, image::open(picture).unwrap().into_rgb8().get_pixel(8, 2).0)
    };
    let [ahead, behind, hidden] = [outcome(-2.0, &[]), outcome(5.0, &[]), outcome(-2.0, &["wall.obj"])];
    assert!(
        ahead.0 == 1 && behind.0 == 0 && ahead.1 != behind.1 && hidden == behind,
        "{ahead:?} {behind:?} {hidden:?}"
    );
    assert!(sandbox.run(&["convert", "a.flypath", "wall.obj", "--to", "csv"]).refusal().contains("overwrite"));
    for (model, cause) in [
        (json!({"file": "lost.obj"}), "lost.obj"),
        (json!({"file": "wall.obj", "scale": 0}), "scale"),
        (json!({"file": "wall.obj", "postion": 1}), "unknown field"),
    ] {
        write(model, &[]);
        assert!(sandbox.run(&["check", "a.flypath"]).refusal().contains(cause));
    }
}
