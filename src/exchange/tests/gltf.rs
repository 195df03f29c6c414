use base64::Engine;
use glam::DQuat;
use serde_json::{Value, json};

use super::*;

/// A file that is built up channel by channel. Node 0 is the camera, and node 1 its parent.
struct File(Value);

impl File {
    fn new() -> Self {
        Self(json!({
            "asset": {"version": "2.0"},
            "nodes": [{"camera": 0, "name": "Eye"}, {"children": [0]}],
            "cameras": [{"type": "perspective", "perspective": {"yfov": 1.0, "znear": 0.1}}],
            "animations": [], "accessors": [], "bufferViews": [], "buffers": [],
        }))
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.0.pointer_mut(list).unwrap().as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn accessor<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = values.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect();
        let uri = format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(&bytes));
        let buffer = self.push("/buffers", json!({"uri": uri, "byteLength": bytes.len()}));
        let view = self.push("/bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}));
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1];
        self.push("/accessors", json!({"bufferView": view, "componentType": 5126, "count": values.len(), "type": kind}))
    }

    /// Each channel is an animation of its own, as in Blender's exports.
    fn animate<const N: usize>(mut self, target: Value, kind: &str, times: &[f32], values: &[[f32; N]]) -> Self {
        let (input, output) = (self.accessor(times.as_chunks::<1>().0), self.accessor(values));
        let samplers = json!([{"input": input, "output": output, "interpolation": kind}]);
        self.push("/animations", json!({"samplers": samplers, "channels": [{"sampler": 0, "target": target}]}));
        self
    }

    fn read(&self) -> Imported {
        read("a.gltf", self.0.to_string())
    }
}

fn node(index: usize, path: &str) -> Value {
    json!({"node": index, "path": path})
}

#[test]
fn a_camera_follows_its_scaled_and_turning_parent() {
    let quarter = DQuat::from_rotation_y(90f64.to_radians()).as_quat().to_array();
    let zoom =
        json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": "/cameras/0/perspective/yfov"}}});
    let mut file = File::new()
        .animate(node(1, "rotation"), "LINEAR", &[0.0, 2.0], &[[0.0, 0.0, 0.0, -1.0], quarter])
        .animate(zoom, "LINEAR", &[1.0, 3.0], &[[0.5], [1.5]]);
    file.0["nodes"][0]["translation"] = json!([0, 0, 5]);
    file.0["nodes"][1]["scale"] = json!([2, 2, 2]);
    let imported = file.read();
    for time in (0..=90).map(|frame| f64::from(frame) / 30.0) {
        let turn = DQuat::from_rotation_y((time.min(2.0) * 45.0).to_radians());
        let fov = (time.max(1.0) / 2.0).to_degrees();
        assert_near(pose_at(&imported, time), Pose::new(turn * DVec3::Z * 10.0, turn, fov), 1e-4, time);
    }
}

#[test]
fn cubic_tangents_are_per_second() {
    // x = t^3 from t = 0 to 2.
    let values = [0.0, 0.0, 0.0, 12.0, 8.0, 0.0].map(|x| [x, 0.0, 0.0]);
    let imported = File::new().animate(node(0, "translation"), "CUBICSPLINE", &[0.0, 2.0], &values).read();
    for time in [0.1, 0.5, 1.0, 1.9] {
        assert!((pose_at(&imported, time).position.x - time.powi(3)).abs() < 1e-9, "{time}");
    }
}

#[test]
fn steps_are_cuts_unless_there_is_one_on_every_frame() {
    let places = [1.0, 2.0, 2.0, 7.0].map(|x| [x, 0.0, 0.0]);
    let imported = File::new().animate(node(1, "translation"), "STEP", &[0.0, 1.1, 2.0, 3.0], &places).read();
    assert_eq!(imported.document.shots.len(), 3);
    let xs = [0.0, 1.099, 1.1, 2.999, 3.0].map(|time| pose_at(&imported, time).position.x);
    assert_eq!(xs, [1.0, 1.0, 2.0, 2.0, 7.0]);

    let times: Vec<f32> = (0..25u8).map(|frame| f32::from(frame) / 24.0).collect();
    let places: Vec<_> = times.iter().map(|&time| [time, 0.0, 0.0]).collect();
    let document = File::new().animate(node(0, "translation"), "STEP", &times, &places).read().document;
    assert_eq!((document.shots.len(), document.key_count(), document.fps), (1, 25, 24.0));
}

#[test]
fn a_pause_in_baked_steps_is_held() {
    let (times, xs) = ([0.0, 0.05, 0.1, 2.0, 2.05, 2.1], [0.0, 0.01, 0.02, 0.03, 0.04, 0.05]);
    let imported = File::new().animate(node(0, "translation"), "STEP", &times, &xs.map(|x| [x, 0.0, 0.0])).read();
    for (time, x) in [(0.1, 0.02), (1.0, 0.02), (1.95, 0.02), (2.0, 0.03)] {
        assert!((pose_at(&imported, time).position.x - x).abs() < 1e-6, "{time}");
    }
}

#[test]
fn animations_of_one_property_become_shots() {
    let slide =
        |file: File, x: f32| file.animate(node(0, "translation"), "LINEAR", &[0.0, 1.0], &[[x; 3], [x + 1.0; 3]]);
    let imported = slide(slide(File::new(), 0.0), 10.0).read();
    assert_eq!([0.5, 1.0, 2.0].map(|time| pose_at(&imported, time).position.x), [0.5, 10.0, 11.0]);
}

#[test]
fn still_cameras_become_keys_and_one_can_be_chosen() {
    let mut file = File::new();
    file.push("/nodes", json!({"camera": 0, "name": "Eye", "matrix": [3,0,0,0, 0,3,0,0, 0,0,3,0, 4,5,6,1]}));
    let imported = file.read();
    assert_eq!(
        (imported.document.key_count(), &imported.cameras[..]),
        (2, &["Eye".to_owned(), "Eye 2".to_owned()][..])
    );
    let second = Pose::new(DVec3::new(4.0, 5.0, 6.0), DQuat::IDENTITY, 1f64.to_degrees());
    assert_near(pose_at(&imported, 2.0), second, 1e-9, "second");
    let options = ImportOptions { camera: Some("Eye 2".into()), ..ImportOptions::default() };
    assert_near(pose_at(&try_read("a.gltf", file.0.to_string(), &options).unwrap(), 0.0), second, 1e-9, "chosen");
}

#[test]
fn a_broken_file_is_refused_with_its_cause() {
    let moving = |times: &[f32]| File::new().animate(node(0, "translation"), "LINEAR", times, &[[0.0; 3], [1.0; 3]]).0;
    let changed = |pointer: &str, value: Value| {
        let mut root = moving(&[0.0, 1.0]);
        *root.pointer_mut(pointer).unwrap() = value;
        root
    };
    for (root, cause) in [
        (changed("/nodes", json!([{}])), "it has no camera"),
        (changed("/nodes/1/children", json!([0, 1])), "a cycle"),
        (changed("/nodes/0/camera", json!(4)), "`cameras` has no entry"),
        (changed("/nodes/1", json!({"children": [0], "scale": [0, 0, 0]})), "scaled to nothing"),
        (moving(&[1.0, 0.0]), "do not increase"),
        (moving(&[0.0, 1.0, 2.0]), "3 keys need 9 numbers, but have 6"),
        (moving(&[0.0, 1e9]), "more than 1000000 frames"),
    ] {
        assert_refused("a.gltf", root.to_string(), cause);
    }
}

#[test]
fn the_near_plane_stays_inside_the_clearance() {
    let folder = Folder::new();
    let file = folder.export(&Document { clearance: Some(0.0004), ..flight(UpAxis::Y) }, Format::Gltf, "a.gltf");
    let written: serde_json::Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
    assert_eq!(written["cameras"][0]["perspective"]["znear"], 0.0002);
}
