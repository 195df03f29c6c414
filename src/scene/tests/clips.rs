//! glTF's animations.

use glam::DVec3;
use serde_json::{Value, json};

use super::samples::Gltf;
use super::{assert_warned, index, load};
use crate::scene::{ClipTime, Scene};

fn pointer(pointer: &str) -> Value {
    json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}})
}

/// Two triangles, and clips that slide these nodes by 1 along X in these times.
fn sliding(clips: &[(usize, f32)]) -> Scene {
    let mut file = Gltf::triangle();
    (file.json["nodes"], file.json["scenes"][0]["nodes"]) = (json!([{"mesh": 0}, {"mesh": 0}, {}]), json!([0, 1, 2]));
    for (number, &(node, secs)) in clips.iter().enumerate() {
        let target = json!({"node": node, "path": "translation"});
        file.animate(&format!("clip {number}"), target, secs, "VEC3", &[0., 0., 0., 1., 0., 0.]);
    }
    load("a.glb", file.binary())
}

#[test]
fn all_clips_play_on_one_timeline() {
    let scene = sliding(&[(0, 1.0), (1, 4.0)]);
    let clip = scene.clip_index("*").unwrap();
    for (time, expected) in [(0.5, [0.5, 0.125]), (2.0, [1.0, 0.5]), (4.5, [0.5, 0.125])] {
        let placed = scene.placement(Some(ClipTime { clip, time })).world_from_mesh;
        assert_eq!([placed[0].translation.x, placed[1].translation.x], expected, "at {time} s");
    }
    assert_eq!(sliding(&[]).clip_index("*"), None);
}

#[test]
fn a_new_path_plays_the_clips_unless_they_are_alternatives() {
    assert_eq!(sliding(&[(0, 1.0), (1, 4.0), (2, 1.0)]).usual_clip.as_deref(), Some("*"));
    assert_eq!(sliding(&[(1, 1.0)]).usual_clip.as_deref(), Some("clip 0"));
    assert_eq!(sliding(&[(0, 1.0), (0, 4.0)]).usual_clip, None);
    assert_eq!(sliding(&[(2, 1.0)]).usual_clip, None, "it moves nothing that is drawn");
}

#[test]
fn a_pointer_moves_a_node_and_what_else_it_animates_is_named() {
    let mut file = Gltf::triangle();
    file.animate("door", pointer("/nodes/0/translation"), 1.0, "VEC3", &[0., 0., 0., 5., 0., 0.]);
    file.animate("zoom", pointer("/cameras/0/perspective/yfov"), 1.0, "SCALAR", &[1., 2.]);
    file.animate("glow", pointer("/materials/0/emissiveFactor"), 1.0, "VEC3", &[0.; 6]);
    let scene = load("a.glb", file.binary());
    assert_eq!(scene.placement(Some(ClipTime { clip: 0, time: 0.5 })).world_from_mesh[0].translation.x, 2.5);
    assert_warned(&scene, "stay as they are: emissiveFactor");
}

#[test]
fn a_faulty_channel_costs_only_itself() {
    let mut file = Gltf::skinned();
    let channels = file.json["animations"][0]["channels"].as_array_mut().unwrap();
    channels.insert(0, json!({"sampler": 7, "target": {"node": 1, "path": "scale"}}));
    let scene = load("a.glb", file.binary());
    assert_eq!(scene.clips[0].channels.len(), 1);
    assert_warned(&scene, "a channel of animation \"lean\" is left out: sampler 7");
}

#[test]
fn morph_targets_play_and_are_picked_where_they_are() {
    let scene = load("a.glb", Gltf::morphing().binary());
    assert_eq!((scene.bounds.max.y, scene.warnings.len()), (1.5, 0));
    let at = |time| Some(ClipTime { clip: 0, time });
    let top = |at| scene.posed_positions(0, &scene.placement(at))[2].y;
    assert_eq!([None, at(0.0), at(1.0), at(2.0)].map(top), [1.5, 1.0, 2.0, 3.0]);
    let spatial = index(scene);
    let is_hit = |at| spatial.pick(DVec3::new(0.05, 2.5, 1.0), DVec3::NEG_Z, 0.0, at).is_some();
    assert_eq!([None, at(1.0), at(2.0)].map(is_hit), [false, false, true]);
}
