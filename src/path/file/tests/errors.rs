use glam::{DQuat, DVec3};

use super::VERSION_1;
use crate::path::limits::{MAX_DURATION_SECS, MAX_FIELDS, MAX_KEYS, MAX_NESTING, MAX_SHOTS, MIN_KEY_GAP_SECS};
use crate::path::{Document, Key, Shot};

fn refusal(text: &str) -> String {
    Document::from_json(text).unwrap_err().to_string()
}

/// Each case replaces some text of the fixture, and gives the start of the message.
fn assert_refusals(cases: &[(&str, &str, &str)]) {
    for (from, to, expected) in cases {
        let message = refusal(&VERSION_1.replacen(from, to, 1));
        assert!(message.starts_with(expected), "{to}: {message}");
    }
}

#[test]
fn wrong_values_name_the_line_shot_key_and_field() {
    assert_refusals(&[
        (
            "\"time\": 2,",
            "\"time\": 5,",
            "line 18: shot 2, key 3, time: must be later than the previous key's 5, not 4",
        ),
        (
            "\"time\": 2,",
            "\"time\": 0,",
            "line 17: shot 2, key 2, time: must be later than the previous key's 0, not 0",
        ),
        ("\"time\": 2,", "\"time\": 1e-9,", "line 17: shot 2, key 2, time: must be at least 0.000001 s later"),
        ("\"time\": 0,", "\"time\": -1,", "line 12: shot 1, key 1, time: must be from 0 to 1000000, not -1"),
        ("\"time\": 0.5", "\"time\": 999999", "line 20: shot 3: ends at 1000009 s, past the limit"),
        ("0, 0, 0, -1", "0, 0, 0, 0", "line 21: shot 3, key 1, rotation: is a zero quaternion"),
        ("0, 0, 0, -1", "0, 0, 0, 1e200", "line 21: shot 3, key 1, rotation: cannot be normalised"),
        ("\"fov\": 35", "\"fov\": 200", "line 12: shot 1, key 1, fov: must be from 0.01 to 179, not 200"),
        ("-3.5", "1e13", "line 18: shot 2, key 3, position: must be from -1e12 to 1e12, not 1e13"),
        ("\"loop\": 2", "\"loop\": 0", "line 15: shot 2, loop: must be from"),
        ("1.5}", "0}", "line 20: shot 3, aim.distance: must be over 0, not 0"),
        ("[0, 1, 0]", "[0, 1e300, 0]", "line 15: shot 2, aim.point: must be from"),
        ("23.976", "0", "line 5: fps: must be from 0.01 to 10000, not 0"),
        ("1280", "99999", "line 6: size: must be from 1 to 16384, not 99999"),
        ("15.5", "91", "line 7: look.sun_elevation: must be from -90 to 90, not 91"),
        ("0.25", "-1", "line 9: clearance: must be from 0"),
        ("models/gallery.glb", "", "line 3: scene: is empty"),
    ]);
}

#[test]
fn numbers_that_are_not_finite_are_placed_however_they_are_spelled() {
    for number in ["NaN", "nan", "Infinity", "-Infinity", "inf", "1e999", "null", "\"NaN\""] {
        assert_refusals(&[("-3.5", number, "line 18: shot 2, key 3, position: must be a finite number, not ")]);
    }
    let document = Document::new(vec![Shot::new(vec![Key::new(0.0, DVec3::NAN, DQuat::IDENTITY)])]);
    assert!(document.validate().unwrap_err().to_string().starts_with("shot 1, key 1, position: "));
}

#[test]
fn wrong_shapes_say_what_belongs_there() {
    assert_refusals(&[
        ("[4, 3, 0]", "[4, 3]", "line 16: shot 2, key 1, position: must be [x, y, z], not [4, 3]"),
        ("[4, 3, 0]", "[4, 3, 0, 1]", "line 16: shot 2, key 1, position: must be [x, y, z]"),
        ("\"stop\": true", "\"stop\": 1", "line 12: shot 1, key 1, stop: must be true or false, not 1"),
        ("\"free\"", "\"flat\"", r#"line 11: shot 1, horizon: must be one of "level", "free", not "flat""#),
        (
            "\"position\"",
            "\"postion\"",
            r#"line 12: shot 1, key 1: "position" is missing (is "postion" a typing error?)"#,
        ),
        ("\"stop\": true", "\"fov\": 9", "line 12: shot 1, key 1, fov: is given twice"),
        (", \"distance\": 1.5", "", r#"line 20: shot 3, aim: "distance" is missing"#),
        ("\"keys\": []", "\"keys\": 3", "line 23: shot 4, keys: must be a list"),
        ("\"keys\": []", "\"keys\": [3]", "line 23: shot 4, key 1: must be an object"),
        ("1280", "12.5", "line 6: size: must be a whole number"),
        ("#1b1e24", "blue", "line 7: look.background: must be \"sky\" or a colour"),
    ]);
}

#[test]
fn slips_of_syntax_are_explained() {
    assert_refusals(&[
        ("0.924], \"fov\": 50}", "0.924]},", "line 13: shot 1, key 2: JSON allows no comma after the last item"),
        ("\"stop\": true}", "\"stop\": true,}", "line 12: shot 1, key 1, stop: JSON allows no comma after the last"),
        ("\"up\"", "// note\n\"up\"", "line 4: JSON allows no comments"),
        ("\"-z\"", "“-z”", "line 4: up: JSON needs straight double quotes"),
        ("models/gallery", "models\\gallery", "line 3: scene: JSON needs / or \\\\"),
        ("true},", "true}", "line 13: shot 1, key 1: not valid JSON at column 7"),
        ("  ]", "", "line 14: shot 1, key 2: not valid JSON at column 3: expected `,` or `]`"),
    ]);
    assert!(refusal(&VERSION_1[..200]).starts_with("line 7: look"));
    assert!(refusal(&VERSION_1[..200]).contains("ends too early"));
    assert_eq!(refusal(" \n"), "the file is empty");
    assert!(refusal("v 0 0 0").contains("not a path file"));
}

#[test]
fn a_newer_version_is_refused_before_anything_else() {
    let message = refusal(r#"{"shots": "elsewhere", "version": 3}"#);
    assert!(message.starts_with("line 1: version: the file has version 3, and flypath"), "{message}");
    assert_eq!(refusal(r#"{"version": 0, "shots": []}"#), "line 1: version: must be 1 or 2, not 0");
}

#[test]
fn limits_are_refused_by_name() {
    let nested = |depth| format!("{{\"shots\": [], \"x\": {}{}}}", "[".repeat(depth), "]".repeat(depth));
    assert!(Document::from_json(&nested(MAX_NESTING - 1)).is_ok());
    assert_eq!(refusal(&nested(MAX_NESTING)), "line 1: x: is nested deeper than the limit of 64 levels");

    let keys = format!("{{\"shots\": [{{\"keys\": [{}0]}}]}}", "0,".repeat(MAX_KEYS));
    assert_eq!(refusal(&keys), "line 1: shot 1, keys: there are more than the limit of 1000000 keys");
    assert!(refusal(&format!("{{\"shots\": [{}0]}}", "0,".repeat(MAX_SHOTS))).contains("limit of 100000 shots"));
    assert!(Document::new(vec![Shot::default(); MAX_SHOTS + 1]).validate().is_err());
    assert!(refusal(&format!("{{{}\"\":0}}", "\"\":0,".repeat(MAX_FIELDS))).contains("limit of 1000 fields"));
    assert!(refusal(&format!("{{\"shots\": [], \"x\": \"{}\"}}", "x".repeat(16 << 20))).contains("limit of 16 MiB"));
}

#[test]
fn the_smallest_gap_is_valid_however_it_rounds() {
    for start in [0.0, 0.1, 7.3, 4096.0, MAX_DURATION_SECS - 1.0] {
        let keys = [start, start + MIN_KEY_GAP_SECS].map(|time| Key::new(time, DVec3::ZERO, DQuat::IDENTITY));
        Document::new(vec![Shot::new(keys.into())]).validate().unwrap();
    }
}
