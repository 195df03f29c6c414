use serde_json::json;

use crate::support::Sandbox;

/// A shot along X, high over the built-in scene, through these (time, x).
fn shot(keys: &[(f64, f64)]) -> serde_json::Value {
    json!({"keys": keys.iter().map(|(time, x)| json!({"time": time, "position": [x, 200, 0]})).collect::<Vec<_>>()})
}

#[test]
fn the_demo_has_no_problems() {
    let sandbox = Sandbox::new();
    sandbox.write("demo.flypath", include_str!("../../assets/demo.flypath"));
    assert_eq!(sandbox.run(&["check", "demo.flypath", "--json"]).success(), "{\"problems\":[]}\n");
}

#[test]
fn an_overshoot_is_listed_in_the_time_of_the_whole_path() {
    let sandbox = Sandbox::new();
    let shots = [shot(&[(0.0, 0.0), (10.0, 5.0)]), shot(&[(0.0, 0.0), (1.0, 20.0), (6.0, 21.0)])];
    sandbox.write("a.flypath", json!({"shots": shots}).to_string());
    let run = sandbox.run(&["check", "a.flypath", "--json"]);
    let report = run.json();
    let problem = report["problems"].as_array().unwrap().iter().find(|it| it["kind"] == "overshoot").unwrap();
    let [start, end] = ["start", "end"].map(|field| problem[field].as_f64().unwrap());
    assert_eq!((run.status, &problem["shot"]), (1, &json!(1)));
    assert!(11.0 <= start && start < end && end <= 16.0, "{problem}");

    let list = sandbox.run(&["check", "a.flypath"]);
    let line = format!("{start:.2} to {end:.2} s, shot 2: overshoot: {}\n", problem["message"].as_str().unwrap());
    assert!(list.status == 1 && list.stdout.contains(&line), "{list:?}");
}
