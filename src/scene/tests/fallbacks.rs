//! What is left out gets one warning that names it, and a fault in a part costs only that part.

use serde_json::json;

use super::formats::ascii_ply;
use super::samples::{Gltf, binary_stl};
use super::{assert_warned, load};

#[test]
fn an_extension_that_only_changes_the_look_is_a_warning() {
    for (list, name, warning) in [
        ("extensionsRequired", "KHR_materials_clearcoat", "plainer"),
        ("extensionsUsed", "KHR_materials_sheen", "KHR_materials_sheen"),
        ("extensionsUsed", "EXT_lights_ies", "lights of these kinds"),
        ("extensionsUsed", "ACME_fog", "ACME_fog"),
    ] {
        let mut file = Gltf::triangle();
        file.json[list] = json!([name, "KHR_xmp_json_ld", "KHR_texture_transform"]);
        assert_warned(&load("a.glb", file.binary()), warning);
    }
    let mut file = Gltf::textured("data:,%ABKTX%2020%BB");
    file.json["textures"] = json!([{"extensions": {"KHR_texture_basisu": {"source": 0}}}]);
    file.json["extensionsRequired"] = json!(["KHR_texture_basisu"]);
    assert_warned(&load("a.glb", file.binary()), "texture 0 is left out");
}

#[test]
fn a_faulty_attribute_skin_or_material_leaves_the_mesh() {
    for (pointer, value, warning) in [
        ("/meshes/0/primitives/0/attributes/WEIGHTS_0", json!(99), "WEIGHTS_0 is left out: accessor 99"),
        ("/skins/0/joints", json!([1]), "skin 0 is left out: joint 1"),
        ("/skins/0/joints", json!([1, 99]), "skin 0 is left out: node 99"),
        ("/materials/0/emissiveFactor", json!("bright"), "materials[0].emissiveFactor is left out"),
        ("/animations/0/samplers/0", json!({"input": null}), "a channel of animation"),
    ] {
        let mut file = Gltf::skinned();
        file.json["materials"] = json!([{"emissiveFactor": [0, 0, 0], "doubleSided": true}]);
        *file.json.pointer_mut(pointer).unwrap() = value;
        let scene = load("a.glb", file.binary());
        assert!(scene.triangle_count() == 1 && scene.materials[0].double_sided);
        assert_warned(&scene, warning);
    }
}

#[test]
fn an_invisible_node_hides_its_children() {
    let mut file = Gltf::triangle();
    let hidden = json!({"children": [2], "extensions": {"KHR_node_visibility": {"visible": false}}});
    (file.json["nodes"], file.json["scenes"][0]["nodes"]) = (json!([{"mesh": 0}, hidden, {"mesh": 0}]), json!([0, 1]));
    assert_eq!(load("a.glb", file.binary()).triangle_count(), 1);
}

#[test]
fn an_obj_keeps_its_faces_and_names_what_it_loses() {
    for (rest, warning) in [
        ("f 1 2 3\ncstype bspline\nsurf 0 1 0 1 1 2 3", "a free-form surface that has no `end` is left out"),
        ("vn 0 x 1\nf 1//1 2//1 3//1", "not numbers"),
        ("vt 0 0\nf 1/1 2/1 3/5", "out of range"),
    ] {
        let scene = load("a.obj", format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{rest}"));
        assert_eq!(scene.triangle_count(), 1);
        assert_warned(&scene, warning);
    }
}

#[test]
fn a_ply_or_an_stl_names_what_it_loses() {
    let colour = ["red", "green", "blue"].map(|name| format!("property uchar {name}")).join("\n");
    let header = format!("element vertex 3\nXYZ\nelement face 1\nproperty list uchar int vertex_indices\n{colour}");
    let scene = load("a.ply", ascii_ply(&header, "0 0 0\n1 0 0\n0 1 0\n3 0 1 2 9 1 1 1 1 1 1 1 1 1"));
    assert_eq!((scene.triangle_count(), scene.meshes[0].colours.len()), (1, 0));
    assert_warned(&scene, "more values than the header lists");

    let edges = "element vertex 2\nXYZ\nelement edge 1\nproperty int vertex1\nproperty int vertex2";
    assert_warned(&load("a.ply", ascii_ply(edges, "0 0 0\n1 0 0\n0 1")), "elements are left out: edge");
    assert_warned(
        &load("a.ply", ascii_ply("element vertex 2\nXYZ\nproperty uchar alpha", "0 0 0 9\n1 0 0 255")),
        "alpha",
    );

    let mut stl = binary_stl();
    *stl.last_mut().unwrap() = 0xfc;
    assert_warned(&load("a.stl", stl), "colours are left out");
}
