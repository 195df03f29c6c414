use std::io::{BufRead, BufReader};
use std::process::Stdio;

use flypath::path::{Document, Sampler};

use crate::support::{Run, Sandbox};

const HEADER: &str = "time,shot,x,y,z,qx,qy,qz,qw,fov";
/// Two straight shots with an empty one between them, and a scene that is not there.
const TWO_LINES: &str = r#"{"scene": "gone.glb", "fps": 2, "shots": [
    {"keys": [{"time": 0, "position": [0, 2, 8]}, {"time": 1, "position": [4, 2, 8]}]},
    {"keys": []},
    {"keys": [{"time": 0, "position": [9, 0, 0], "fov": 30}, {"time": 0.5, "position": [9, 1, 0], "fov": 30}]}
]}"#;

fn rows(csv: &str) -> Vec<Vec<f64>> {
    let all = format!("{HEADER},focus,f_stop,exposure,sun_azimuth,sun_elevation,shift");
    assert!([Some(HEADER), Some(&all)].contains(&csv.lines().next()), "{csv}");
    csv.lines().skip(1).map(|row| row.split(',').map(|value| value.parse().unwrap()).collect()).collect()
}

#[test]
fn rows_run_through_the_end_and_a_cut_shows_the_new_shot() {
    let sandbox = Sandbox::new();
    sandbox.write("a.flypath", TWO_LINES);
    let expected = [
        [0.0, 0.0, 0.0, 2.0, 8.0, 0.0, 0.0, 0.0, 1.0, 50.0],
        [0.5, 0.0, 2.0, 2.0, 8.0, 0.0, 0.0, 0.0, 1.0, 50.0],
        [1.0, 2.0, 9.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 30.0],
        [1.5, 2.0, 9.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 30.0],
    ];
    let found = rows(&sandbox.run(&["sample", "a.flypath"]).success()).concat();
    assert_eq!(found.len(), 40);
    assert!(found.iter().zip(expected.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
    assert_eq!(rows(&sandbox.run(&["sample", "a.flypath", "--fps", "30000/1001"]).success()).len(), 45);
}

#[test]
fn every_number_is_the_samplers_own_bit_for_bit() {
    let sandbox = Sandbox::new();
    let file = sandbox.write("a.flypath", include_str!("../fixtures/version-1.flypath"));
    let sampler = Sampler::new(&Document::load(file).unwrap().document);
    let rows = rows(&sandbox.run(&["sample", "a.flypath", "--fps", "7"]).success());
    assert_eq!(rows.len(), (sampler.duration() * 7.0) as usize + 1);
    for (frame, row) in rows.iter().enumerate() {
        let time = frame as f64 / 7.0;
        let (shot, pose) = (sampler.shot_at(time).unwrap() as f64, sampler.pose(time).unwrap());
        let expected = [&[time, shot][..], &pose.position.to_array(), &pose.rotation.to_array(), &[pose.fov_degrees]];
        assert_eq!(*row, expected.concat());
    }
}

/// The tables were sampled by the release that introduced each version. Never edit them, nor the path files.
#[test]
fn a_file_of_each_version_flies_as_it_always_has() {
    let (sandbox, fixtures) = (Sandbox::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"));
    for name in [
        "version-1",
        "version-1-motion",
        "version-1-patrols",
        "version-2",
        "version-2-directing",
        "version-2-staging",
        "version-2-light",
        "version-2-capture",
        "version-2-finish",
    ] {
        let file = fixtures.join(name).with_extension("flypath");
        let table = std::fs::read_to_string(file.with_extension("csv")).unwrap();
        let mut words = vec!["sample", file.to_str().unwrap(), "--fps", "3"];
        words.extend(table.contains("shift").then_some("--all"));
        let (found, expected) = (rows(&sandbox.run(&words).success()), rows(&table));
        assert_eq!(found.len(), expected.len(), "{name}");
        for (found, expected) in found.iter().zip(&expected) {
            let is_same = found.iter().zip(expected).all(|(a, b)| a == b || (a - b).abs() <= 1e-9 * b.abs().max(1.0));
            assert!(is_same, "{name}: {found:?} is not {expected:?}");
        }
    }
}

#[test]
fn warnings_stay_out_of_the_table() {
    let sandbox = Sandbox::new();
    sandbox.write("a.flypath", r#"{"fsp": 60, "shots": []}"#);
    let run = sandbox.run(&["sample", "a.flypath"]);
    assert_eq!(run.success(), format!("{HEADER}\n"));
    assert!(run.stderr.contains("fsp") && run.stderr.contains("no keys"), "{}", run.stderr);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let sandbox = Sandbox::new();
    // Hours of printing, were it to carry on.
    sandbox.write("a.flypath", TWO_LINES.replace("0.5", "100000"));
    let mut command = sandbox.command(&["sample", "a.flypath", "--fps", "1e6"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), HEADER);
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("a.flypath", TWO_LINES);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::from(sandbox.command(&["sample", "a.flypath"]).stdout(full).output().unwrap());
    assert_eq!(run.refusal(), "error: cannot write to standard output: No space left on device\n");
}

#[test]
fn wrong_input_is_refused_with_its_place() {
    let sandbox = Sandbox::new();
    for (right, wrong, complaint) in [
        ("\"time\": 1,", "\"time\": 0,", "line 2: shot 1, key 2, time: must be later"),
        ("[4, 2, 8]", "[4, 2, 8], \"rotation\": [0, 0, 0, 0]", "line 2: shot 1, key 2, rotation: is a zero quaternion"),
        ("30}]", "200}]", "line 4: shot 3, key 2, fov: must be from 0.01 to 179, not 200"),
        ("[9, 0, 0]", "[9, NaN, 0]", "line 4: shot 3, key 1, position"),
        ("[9, 0, 0]", "[9, 1e999, 0]", "line 4: shot 3, key 1, position"),
        ("\"fps\": 2", "\"version\": 3", "version 3"),
    ] {
        sandbox.write("a.flypath", TWO_LINES.replace(right, wrong));
        let message = sandbox.run(&["sample", "a.flypath"]).refusal();
        assert!(message.starts_with("error: a.flypath: ") && message.contains(complaint), "{message}");
    }
    assert!(sandbox.run(&["sample", "gone.flypath"]).refusal().contains("gone.flypath: cannot be read"));
    assert!(sandbox.run(&["sample", "hall.glb"]).refusal().contains("this is a scene"));
    assert!(sandbox.run(&["sample", "a.flypath", "--fps", "-1"]).refusal().contains("must be from 0.01"));
}
