mod errors;
#[cfg(target_os = "linux")]
mod interrupted;
mod on_disk;
mod properties;

use glam::{DQuat, DVec3};

use crate::path::{Aim, Document, Horizon, Key, Look, Orientation, Shot, Timing, UpAxis};

/// Every field of version 1. It must read the same for ever, so never edit it.
const VERSION_1: &str = include_str!("../../../../tests/fixtures/version-1.flypath");

fn read(text: &str) -> Document {
    Document::from_json(text).unwrap().document
}

#[test]
fn the_version_1_fixture_reads_as_it_always_has() {
    let plain = |time, position: [f64; 3]| Key::new(time, position.into(), DQuat::IDENTITY);
    let entry = vec![
        Key { fov_degrees: 35.0, stop: true, ..plain(0.0, [0.0, 2.0, 8.0]) },
        Key::new(4.0, DVec3::new(3.0, -0.0, 1e-7), DQuat::from_xyzw(0.0, 0.383, 0.0, 0.924)),
    ];
    let circle = vec![plain(0.0, [4.0, 3.0, 0.0]), plain(2.0, [-2.0, 3.0, 3.5]), plain(4.0, [-2.0, 3.0, -3.5])];
    let survey = vec![Key::new(0.5, DVec3::new(637012.2400000001, 849028.31, 431.66), -DQuat::IDENTITY)];
    let expected = Document {
        staging: Default::default(),
        finish: Default::default(),
        scene: Some("models/gallery.glb".into()),
        up: UpAxis::NegZ,
        fps: 23.976,
        size: [1280, 720],
        look: Look {
            sun_azimuth_degrees: 120.0,
            sun_elevation_degrees: 15.5,
            sun_strength: 0.8,
            shadows: false,
            exposure: -0.5,
            background: Some([0x1b, 0x1e, 0x24]),
            point_size: 2.0,
            ..Look::default()
        },
        clip: Some("Doors".into()),
        clearance: Some(0.25),
        shots: vec![
            Shot {
                name: "Entrée".into(),
                timing: Timing::Paced,
                orientation: Orientation::Squad,
                horizon: Horizon::Free,
                ..Shot::new(entry)
            },
            Shot {
                timing: Timing::ConstantSpeed,
                orientation: Orientation::Shoemake,
                loop_secs: Some(2.0),
                aim: Aim::Target(DVec3::Y),
                ..Shot::new(circle)
            },
            Shot { orientation: Orientation::Slerp, aim: Aim::Ahead(1.5), ..Shot::new(survey) },
            Shot { aim: Aim::Frenet, ..Shot::default() },
        ],
        unknown: None,
    };
    let loaded = Document::from_json(VERSION_1).unwrap();
    assert_eq!(loaded.document, expected);
    assert_eq!(loaded.warnings, [""; 0]);
    assert_eq!(loaded.document.to_json(), VERSION_1.replace("\r\n", "\n"));
}

#[test]
fn only_a_file_that_needs_version_2_is_saved_as_that() {
    let text = include_str!("../../../../tests/fixtures/version-2.flypath").replace("\r\n", "\n");
    let mut document = read(&text);
    assert_eq!((document.clip.as_deref(), document.to_json()), (Some("*"), text));
    document.clip = Some("Doors".into());
    assert!(document.to_json().contains("\"version\": 1,"));
}

#[test]
fn every_field_of_version_2_is_written_as_it_was_read() {
    for text in [
        include_str!("../../../../tests/fixtures/version-2-directing.flypath"),
        include_str!("../../../../tests/fixtures/version-2-staging.flypath"),
        include_str!("../../../../tests/fixtures/version-2-light.flypath"),
        include_str!("../../../../tests/fixtures/version-2-capture.flypath"),
        include_str!("../../../../tests/fixtures/version-2-finish.flypath"),
    ] {
        let text = text.replace("\r\n", "\n");
        assert_eq!(read(&text).to_json(), text);
    }
}

#[test]
fn a_level_and_a_crop_are_checked_and_in_version_1_are_the_users_own() {
    let file =
        |version: u32, field: &str| Document::from_json(&format!(r#"{{"version": {version}, {field}, "shots": []}}"#));
    for (field, cause) in [
        (r#""level": [0, 0, 0, 0]"#, "no rotation"),
        (r#""crop": {"position": [0, 0, 0], "size": [1, 0, 1]}"#, "size"),
        (r#""crop": {"position": [0, 0, 0], "size": [1, 1, 1], "turn": 3}"#, "unknown field"),
    ] {
        assert!(file(2, field).unwrap_err().to_string().contains(cause), "{field}");
    }
    let old = file(1, r#""level": [1, 2, 3, 4]"#).unwrap().document;
    assert!(old.staging.level.is_none() && old.to_json().contains("\"level\": [1,2,3,4]"));
}

#[test]
fn what_finishes_a_film_is_checked_and_in_version_1_an_unfit_value_is_the_users_own() {
    let long = format!(r#""titles": [{{"text": "{}", "start": 0, "end": 1}}]"#, "é".repeat(1001));
    let fields = [
        (r#""titles": [{"text": "a", "start": 2, "end": 2}]"#, "later than the start"),
        (r#""titles": [{"text": "a", "start": -1, "end": 2}]"#, "start: must be from 0"),
        (r#""titles": [{"text": 7, "start": 0, "end": 2}]"#, "text in quotes"),
        (r#""titles": [{"text": "a", "start": 0}]"#, "\"end\" is missing"),
        (r#""titles": [{"text": "a", "start": 0, "end": 1, "stile": "caption"}]"#, "text, start, end, style, point"),
        (r#""titles": [{"text": "a", "start": 0, "end": 1, "point": [0, 0, 1e13]}]"#, "point"),
        (&long, "1000 characters"),
        (r#""audio": "a.mp3""#, "an object"),
        (r#""audio": {"file": ""}"#, "is empty"),
        (r#""audio": {"file": "a.mp3", "volume": 5}"#, "from 0 to 4"),
        (r#""logo": {"file": "a.png", "size": 0}"#, "from 0.01 to 1"),
        (r#""logo": {"file": "a.png", "corner": "middle"}"#, "top-left"),
        (r#""markers": [1, -2]"#, "markers"),
        (r#""fade_out": 1e7"#, "fade_out"),
    ];
    let transitions =
        [(r#"{"kind": "wipe", "seconds": 1}"#, "dissolve"), (r#"{"kind": "fade", "seconds": -1}"#, "seconds")];
    let in_shots = transitions.map(|(it, cause)| (format!(r#""shots": [{{"transition": {it}, "keys": []}}]"#), cause));
    for (fields, cause) in
        fields.map(|(it, cause)| (format!(r#"{it}, "shots": []"#), cause)).into_iter().chain(in_shots)
    {
        let [old, new] = [1, 2].map(|version| Document::from_json(&format!(r#"{{"version": {version}, {fields}}}"#)));
        let (old, error) = (old.unwrap(), new.unwrap_err().to_string());
        assert!(error.starts_with("line 1: ") && error.contains(cause), "{error}");
        assert!(old.warnings.len() == 1 && old.document.to_json().contains("\"version\": 1"), "{fields}");
    }
}

#[test]
fn absent_and_null_fields_take_their_defaults() {
    let expected = Document::new(vec![Shot::new(vec![Key::new(0.0, DVec3::X, DQuat::IDENTITY)])]);
    assert_eq!(read(r#"{"shots": [{"keys": [{"time": 0, "position": [1, 0, 0]}]}]}"#), expected);
    let nulls =
        r#"{"scene": null, "shots": [{"loop": null, "keys": [{"time": 0, "position": [1, 0, 0], "fov": null}]}]}"#;
    assert_eq!(read(nulls), expected);
}

#[test]
fn unknown_fields_are_warned_of_once_and_survive_a_save() {
    let text = r#"{"author": {"name": "Å", "ids": [1, 0.1]}, "look": {"fog": 2}, "shots": [
        {"lopo": 2, "aim": {"mode": "keys", "point": [1, 2, 3]}, "keys": [
            {"time": 0, "position": [0, 0, 0], "FOV": 20},
            {"time": 1, "position": [0, 0, 0], "FOV": null}]}]}"#;
    let loaded = Document::from_json(text).unwrap();
    let expected = [
        "line 1: look.fog: unknown field",
        "line 2: shot 1, aim.point: unknown field",
        r#"line 3: shot 1, key 1, FOV: unknown field (did you mean "fov"?), in 2 keys"#,
        r#"line 2: shot 1, lopo: unknown field (did you mean "loop"?)"#,
        "line 1: author: unknown field",
    ];
    assert_eq!(loaded.warnings, expected.map(|start| format!("{start}; it is kept, and has no effect")));

    let saved = loaded.document.to_json();
    assert_eq!(read(&saved), loaded.document);
    let [before, after] = [text, &saved].map(|text| serde_json::from_str::<serde_json::Value>(text).unwrap());
    for field in ["/author", "/look/fog", "/shots/0/lopo", "/shots/0/aim", "/shots/0/keys/0/FOV", "/shots/0/keys/1/FOV"]
    {
        assert_eq!(after.pointer(field).unwrap(), before.pointer(field).unwrap());
    }
}

#[test]
fn a_stray_field_of_an_aim_gives_way_to_the_real_one() {
    let mut document = read(r#"{"shots": [{"aim": {"mode": "keys", "point": [1, 2, 3]}, "keys": []}]}"#);
    document.shots[0].aim = Aim::Target(DVec3::Z);
    assert_eq!(read(&document.to_json()).shots[0].aim, Aim::Target(DVec3::Z));
}

#[test]
fn a_flood_of_unknown_fields_is_summed_up() {
    let fields: String = (0..100).map(|index| format!("\"extra{index}\": 0, ")).collect();
    let warnings = Document::from_json(&format!("{{{fields}\"shots\": []}}")).unwrap().warnings;
    assert_eq!(warnings[20..], ["80 more unknown fields are kept"]);
}
