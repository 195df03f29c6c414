//! glTF.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DQuat, DVec3, DVec4, Vec2, Vec4};
use serde_json::json;

use super::samples::{Gltf, png};
use super::{assert_near, assert_refused, index, load, load_files, triangles};
use crate::scene::{Alpha, Beam, Channel, ClipTime, Interpolation, Property};

#[test]
fn nodes_keep_map_coordinates() {
    let mut file = Gltf::triangle();
    file.json["nodes"] =
        json!([{"mesh": 0, "scale": [2, 2, 2]}, {"children": [0], "translation": [515_369.001, 4_918_340.002, 0]}]);
    file.json["scenes"] = json!([{}, {"nodes": [1]}]);
    file.json["scene"] = 1.into();
    assert_near(load("a.glb", file.binary()).bounds.max, [515_371.001, 4_918_342.002, 0.0], 1e-9);
}

#[test]
fn lamps_stand_where_their_nodes_do_and_a_broken_one_is_left_out() {
    let mut file = Gltf::triangle();
    let holder =
        |light: u32| json!({"translation": [0, light, 0], "extensions": {"KHR_lights_punctual": {"light": light}}});
    file.json["nodes"] = json!([{"mesh": 0, "children": [1, 2, 3, 4], "translation": [5, 0, 0]}, holder(0), holder(1), holder(2), holder(3)]);
    let spot = json!({"type": "spot", "color": [1, 0.5, 0], "intensity": 8, "range": 3, "spot": {"outerConeAngle": 1}});
    file.json["extensions"] =
        json!({"KHR_lights_punctual": {"lights": [{"type": "point"}, spot, {"type": "directional"}, 7]}});
    let scene = load("a.glb", file.binary());
    let beams = Vec::from_iter(scene.lamps.iter().map(|lamp| lamp.beam));
    assert_eq!(beams, [Beam::AllRound, Beam::Cone([1.0, 1_f32.cos()]), Beam::Parallel]);
    let spot = scene.lamps[1];
    assert_eq!(
        (spot.position, spot.intensity.to_array(), spot.range_metres),
        (DVec3::new(5.0, 1.0, 0.0), [8.0, 4.0, 0.0], 3.0)
    );
    assert!(scene.warnings[0].contains("light 3"), "{:?}", scene.warnings);
    let hide = vec![scene.objects[scene.instances[0].object].name.clone()];
    assert_eq!(scene.staged(&crate::staging::Staging { hide, ..Default::default() }).lamps, []);
}

#[test]
fn vertices_stored_far_out_come_back_to_the_origin() {
    let mut file = Gltf::triangle();
    file.primitive()["attributes"]["POSITION"] = file.floats("VEC3", &[4e6, 0., 0., 4_000_001., 0., 0., 4e6, 1., 0.]);
    let scene = load("a.glb", file.binary());
    assert_eq!((scene.meshes[0].bounds.max.x, scene.bounds.max.x), (0.5, 4_000_001.0));
}

#[test]
fn quantised_sparse_and_compressed_positions_decode() {
    let doubled = [[DVec3::ZERO, 2.0 * DVec3::X, 2.0 * DVec3::Y]];
    assert_eq!(triangles(&load("a.glb", Gltf::meshopt().binary())), doubled);

    let mut file = Gltf::triangle();
    file.primitive()["attributes"]["POSITION"] =
        file.accessor("VEC3", 5120, 3, &[0, 0, 0, 9, 128, 0, 0, 9, 0, 129, 0, 9]);
    file.json["bufferViews"][1]["byteStride"] = 4.into();
    file.json["accessors"][1]["normalized"] = true.into();
    file.json["nodes"][0]["scale"] = json!([-2, -2, 1]);
    assert_eq!(triangles(&load("a.gltf", file.text())), doubled);

    let mut file = Gltf::triangle();
    let (indices, values) = (file.accessor("SCALAR", 5121, 2, &[1, 2]), file.floats("VEC3", &[2., 0., 0., 0., 2., 0.]));
    file.json["accessors"][0]["sparse"] = json!({"count": 2, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    assert_eq!(triangles(&load("a.gltf", file.text())), doubled);
}

#[test]
fn strips_and_fans_keep_their_winding() {
    for (mode, order) in [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut file = Gltf::triangle();
        let positions = file.floats("VEC3", &[0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0.]);
        *file.primitive() = json!({"attributes": {"POSITION": positions}, "indices": file.accessor("SCALAR", 5121, 4, &order), "mode": mode});
        let normals: Vec<DVec3> =
            triangles(&load("a.glb", file.binary())).iter().map(|&[a, b, c]| (b - a).cross(c - a)).collect();
        assert_eq!(normals, [DVec3::Z; 2]);
    }
}

#[test]
fn a_mirrored_triangle_still_faces_the_front() {
    let mut file = Gltf::triangle();
    file.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    let spatial = index(load("a.glb", file.binary()));
    let pick =
        |z: f64| spatial.pick(DVec3::new(-0.2, 0.2, z), DVec3::new(0.0, 0.0, -z), 0.0, None).map(|hit| hit.normal);
    assert_eq!((pick(1.0), pick(-1.0)), (Some(DVec3::Z), None));
}

#[test]
fn a_skin_follows_its_joints_and_not_its_node() {
    let scene = load("a.glb", Gltf::skinned().binary());
    assert_near(scene.bounds.max, [1.0, 1.0, 4_918_340.125], 1e-9);
    let clip = scene.clip_index("lean").unwrap();
    for (time, x) in [(0.5, 1.0), (2.0, 4.0), (3.0, 2.0)] {
        assert_eq!(scene.posed_positions(0, &scene.placement(Some(ClipTime { clip, time })))[2].x, x);
    }
    let spatial = index(scene);
    let pick = |x, at| spatial.pick(DVec3::new(x, 0.5, 4_918_341.0), DVec3::NEG_Z, 0.0, at).map(|hit| hit.distance);
    let leaning = Some(ClipTime { clip, time: 2.0 });
    assert_eq!(
        [pick(0.2, None), pick(2.2, None), pick(0.2, leaning), pick(2.2, leaning)],
        [Some(0.875), None, None, Some(0.875)]
    );
}

#[test]
fn a_clip_carries_the_children_of_a_node() {
    let mut file = Gltf::skinned();
    file.json["nodes"] = json!([{"mesh": 0, "translation": [0, 1, 0]}, {"mesh": 0}, {"children": [0]}]);
    file.json["scenes"][0]["nodes"] = json!([1, 2]);
    let scene = load("a.glb", file.binary());
    let placed = scene.placement(Some(ClipTime { clip: 0, time: 1.0 })).world_from_mesh;
    assert_eq!((placed[0].translation, placed[1].translation), (DVec3::new(2.0, 1.0, 0.0), DVec3::ZERO));
    assert!(scene.instances[1].attachment.is_none());
}

#[test]
fn channels_interpolate_as_the_standard_says() {
    let channel =
        |property, interpolation, values| Channel { node: 0, property, interpolation, times: vec![1.0, 3.0], values };
    let step = channel(Property::Scale, Interpolation::Step, vec![DVec4::ZERO, DVec4::ONE]);
    assert_eq!([0.0, 2.9, 3.0, 9.0].map(|time| step.sample(time).x), [0.0, 0.0, 1.0, 1.0]);
    // The values and slopes of t cubed.
    let cubic =
        channel(Property::Scale, Interpolation::CubicSpline, [9., 1., 3., 27., 27., 9.].map(DVec4::splat).into());
    assert!((cubic.sample(1.5).x - 3.375).abs() < 1e-12);
    let turn =
        channel(Property::Rotation, Interpolation::Linear, vec![DVec4::W, -FRAC_1_SQRT_2 * (DVec4::Y + DVec4::W)]);
    assert!(DQuat::from_vec4(turn.sample(1.5)).abs_diff_eq(DQuat::from_rotation_y(22.5_f64.to_radians()), 1e-12));
}

#[test]
fn materials_fall_back_to_what_can_be_drawn() {
    let mut file = Gltf::textured("caf%C3%A9%201.png");
    let transform = json!({"KHR_texture_transform": {"offset": [0.5, 0], "rotation": std::f32::consts::FRAC_PI_2, "scale": [2, 1]}});
    file.json["materials"][0]["extensions"] = json!({
        "KHR_materials_transmission": {"transmissionFactor": 0.625},
        "KHR_materials_pbrSpecularGlossiness":
            {"diffuseFactor": [1, 0, 0, 1], "specularFactor": [0.04, 0.04, 0.04], "glossinessFactor": 0.75, "diffuseTexture": {"index": 0, "extensions": transform}},
    });
    let scene = load_files(&[("a.gltf", &file.text()), ("café 1.png", &png([1; 4]))]).unwrap();
    let material = &scene.materials[0];
    assert_eq!((material.base_colour, material.alpha), (Vec4::new(1.0, 0.0, 0.0, 0.5), Alpha::Blend));
    assert_eq!((material.metallic, material.roughness), (0.0, 0.25));
    let moved = material.base_colour_texture.unwrap().transform.transform_point2(Vec2::X);
    assert!(moved.abs_diff_eq(Vec2::new(0.5, -2.0), 1e-6), "{moved}");
}

#[test]
fn a_texture_that_cannot_be_had_is_a_warning() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let address = listener.local_addr().unwrap();
    for (uri, cause) in [
        ("gone.png".into(), "missing"),
        ("data:image/png;base64,AAAA".into(), "not a PNG"),
        (format!("http://{address}/a.png"), "network"),
        (format!("//{address}/a.png"), "network"),
    ] {
        let scene = load("a.gltf", Gltf::textured(&uri).text());
        assert!(scene.warnings[0].contains(cause), "{:?}", scene.warnings);
        assert_eq!((scene.triangle_count(), scene.materials[0].base_colour_texture), (1, None));
    }
    assert!(listener.accept().is_err());
}

#[test]
fn broken_files_are_refused_with_their_cause() {
    for (pointer, value, cause) in [
        ("/accessors/0/count", json!(4_000_000_000_u64), "4000000000 elements are more than the limit"),
        ("/accessors/0/count", json!(4), "accessor 0: its 4 elements do not fit"),
        ("/accessors/0", json!({"type": "VEC3", "componentType": 5126, "count": 150_000_000}), "has no data"),
        ("/nodes/0", json!({"mesh": 0, "children": [0]}), "cycle"),
        ("/nodes", json!([{"children": [1]}, {"children": [2]}, {"children": [1]}]), "cycle"),
        ("/nodes/0/mesh", json!(3), "mesh 3 does not exist"),
        ("/nodes/0", json!({"mesh": 0, "scale": [1e300, 1, 1]}), "beyond the limit"),
        ("/nodes", json!([{}, {"mesh": "0"}]), "nodes[1]: invalid type: string"),
        ("/asset/version", json!("1.0"), "glTF 1.0"),
    ] {
        let mut file = Gltf::triangle();
        *file.json.pointer_mut(pointer).unwrap() = value;
        assert_refused("a.gltf", file.text(), cause);
    }
    let mut file = Gltf::triangle();
    assert_refused("a.glb", &file.binary()[..100], "cut short");
    file.primitive()["indices"] = file.accessor("SCALAR", 5121, 3, &[0, 1, 3]);
    assert_refused("a.glb", file.binary(), "vertex index 3 is out of range");
    file.json["extensionsRequired"] = json!(["CESIUM_RTC"]);
    assert_refused("a.glb", file.binary(), "CESIUM_RTC");
}

#[test]
fn integers_may_have_a_decimal_point() {
    let mut file = Gltf::triangle();
    (file.json["nodes"][0]["mesh"], file.json["accessors"][0]["count"]) = (json!(0.0), json!(3.0));
    assert_eq!(load("a.gltf", file.text()).triangle_count(), 1);
}

#[test]
fn a_very_deep_tree_needs_no_deep_stack() {
    const DEPTH: usize = 30_000;
    let mut file = Gltf::triangle();
    let chain = (1..=DEPTH).map(|child| json!({"children": [child], "translation": [1, 0, 0]}));
    file.json["nodes"] = chain.chain([json!({"mesh": 0})]).collect();
    assert_eq!(load("a.glb", file.binary()).bounds.min.x, DEPTH as f64);
}
