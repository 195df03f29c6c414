//! Materials and their textures, in OBJ and in glTF.

use glam::{Vec3, Vec4};
use image::ImageFormat;
use serde_json::json;

use super::samples::{Gltf, picture, png};
use super::{assert_warned, load, load_files};
use crate::scene::{Alpha, Material, Scene};

const GREEN: [u8; 4] = [0, 200, 0, 255];

/// A triangle of the material with these statements. `colour` follows each vertex.
fn obj(colour: &str, statements: &str, images: &[(&str, &[u8])]) -> Scene {
    let obj =
        format!("mtllib a.mtl\nusemtl a\nv 0 0 0 {colour}\nv 1 0 0 {colour}\nv 0 1 0 {colour}\nvt 0 0\nf 1/1 2/1 3/1");
    let mtl = format!("newmtl a\n{statements}");
    load_files(&[&[("a.obj", obj.as_bytes()), ("a.mtl", mtl.as_bytes())], images].concat()).unwrap()
}

fn material(statements: &str) -> Material {
    obj("", statements, &[("green.png", &png(GREEN))]).materials.remove(0)
}

#[test]
fn only_tr_is_too_ambiguous_to_hide_a_surface() {
    let opacities = ["d 0", "d 0.5", "Tr 0.25", "Tr 1", "Tr 0", "d 1\nTr 1"].map(|text| material(text).base_colour.w);
    assert_eq!(opacities, [0.0, 0.5, 0.75, 1.0, 1.0, 1.0]);
}

#[test]
fn a_colour_tints_its_map_unless_it_is_black() {
    assert_eq!(material("Kd 1 0 0\nmap_Kd green.png").base_colour, Vec4::new(1.0, 0.0, 0.0, 1.0));
    assert_eq!(material("Kd 0 0 0\nmap_Kd green.png").base_colour, Vec4::ONE);
    assert_eq!(material("Ke 0 3 0\nmap_Ke green.png").emissive, Vec3::Y * 3.0);
    assert_eq!(material("Ke 0 0 0\nmap_Ke green.png").emissive, Vec3::ONE);
}

#[test]
fn an_opacity_mask_is_its_alpha_or_else_its_grey() {
    let (black, white) = ([0, 0, 0, 255], [255; 4]);
    for (columns, alphas, mode) in [
        ([black, white], [0, 255], Alpha::Mask(0.5)),
        ([[9, 90, 9, 0], GREEN], [0, 255], Alpha::Mask(0.5)),
        ([[100, 100, 100, 255], white], [100, 255], Alpha::Blend),
        ([GREEN; 2], [255; 2], Alpha::Opaque),
    ] {
        let images = [("green.png", &png(GREEN)[..]), ("mask.png", &picture(ImageFormat::Png, columns))];
        let scene = obj("", "map_Kd green.png\nmap_d mask.png", &images);
        let mask = &scene.images[scene.materials[0].opacity_texture.unwrap().image];
        assert_eq!(([mask[(0, 0)][3], mask[(1, 0)][3]], scene.materials[0].alpha), (alphas, mode));
    }
    let both = obj("", "map_Kd leaf.png\nmap_d leaf.png", &[("leaf.png", &png([0, 200, 0, 100]))]);
    assert_eq!((both.materials[0].opacity_texture, both.materials[0].alpha), (None, Alpha::Blend));
}

#[test]
fn a_tiff_is_read_and_padding_is_no_alpha() {
    let texel = |bytes: &[u8]| obj("", "map_Kd a", &[("a", bytes)]).images[0][(0, 0)].0;
    assert_eq!(texel(&picture(ImageFormat::Tiff, [GREEN; 2])), GREEN);
    let mut tga = picture(ImageFormat::Tga, [[0, 200, 0, 7], GREEN]);
    assert_eq!(texel(&tga)[3], 7);
    tga[17] &= 0xf0;
    assert_eq!(texel(&tga), GREEN);
    assert_eq!(texel(&picture(ImageFormat::Bmp, [[0, 200, 0, 0]; 2])), GREEN);
    assert_warned(&obj("", "map_Kd a", &[("a", b"DDS |...")]), "the DDS format is not supported");
}

#[test]
fn a_scans_colours_give_way_to_its_texture_if_that_is_there() {
    assert!(obj("0.5 0.4 0.3", "map_Kd a.png", &[("a.png", &png(GREEN))]).meshes[0].colours.is_empty());
    assert_eq!(obj("0.5 0.4 0.3", "map_Kd a.png", &[]).meshes[0].colours.len(), 3);
}

#[test]
fn statements_that_are_not_drawn_are_named_once() {
    let statements = "Ks 1 1 1\nPc 0\nKd spectral a.rfl\nmap_Ks green.png\ndisp green.png";
    assert_warned(&obj("", statements, &[]), "left out: Kd, disp, map_Ks");
    assert_warned(&obj("", "bump a.png", &[("a.png", &png([90, 90, 90, 255]))]), "heights");
}

#[test]
fn without_its_map_a_surface_neither_glows_nor_is_metal() {
    assert_eq!(material("Ke 1 1 1\nmap_Ke absent.png").emissive, Vec3::ZERO);
    for faulty in [json!({"index": 1}), json!({"index": 9}), json!({"index": 0, "texCoord": 1})] {
        let mut file = Gltf::textured("a.png");
        (file.json["textures"], file.json["images"]) =
            (json!([{"source": 0}, {"source": 1}]), json!([{"uri": "a.png"}, {"uri": "b.png"}]));
        file.json["materials"] = json!([{
            "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": faulty},
            "emissiveFactor": [1, 1, 1], "emissiveTexture": faulty,
        }]);
        let scene = load_files(&[("a.gltf", &file.text()), ("a.png", &png(GREEN))]).unwrap();
        let material = &scene.materials[scene.meshes[0].material];
        assert_eq!((material.emissive, material.metallic), (Vec3::ZERO, 0.0), "{faulty}");
        assert!(material.base_colour_texture.is_some());
        assert_warned(&scene, "left out");
    }
}

#[test]
fn a_material_may_use_two_sets_of_texture_coordinates() {
    let mut file = Gltf::textured("a.png");
    file.primitive()["attributes"]["TEXCOORD_1"] = file.floats("VEC2", &[0.5; 6]);
    file.json["materials"][0]["occlusionTexture"] = json!({"index": 0, "texCoord": 1, "strength": 0.5});
    let scene = load_files(&[("a.gltf", &file.text()), ("a.png", &png(GREEN))]).unwrap();
    let sets = scene.materials[0].textures().map(|texture| texture.map(|texture| texture.uses_second_uvs));
    assert_eq!(sets, [Some(false), None, None, None, Some(true), None]);
    assert_eq!((scene.meshes[0].second_uvs[1].x, scene.materials[0].occlusion_strength), (0.5, 0.5));
}

#[test]
fn specular_glossiness_gold_is_a_golden_metal() {
    let mut file = Gltf::textured("a.png");
    let glossy = |settings| json!({"KHR_materials_pbrSpecularGlossiness": settings});
    file.json["materials"][0]["extensions"] =
        glossy(json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.77, 0.34]}));
    let gold = &load("a.gltf", file.text()).materials[0];
    assert!(gold.metallic > 0.99 && gold.base_colour.abs_diff_eq(Vec4::new(1.0, 0.77, 0.34, 1.0), 0.01), "{gold:?}");

    // Gold on the left, and red paint on the right.
    (file.json["textures"], file.json["images"]) =
        (json!([{"source": 0}, {"source": 1}]), json!([{"uri": "a.png"}, {"uri": "b.png"}]));
    file.json["materials"][0]["extensions"] =
        glossy(json!({"diffuseTexture": {"index": 0}, "specularGlossinessTexture": {"index": 1}}));
    let diffuse = picture(ImageFormat::Png, [[0, 0, 0, 255], [200, 0, 0, 255]]);
    let specular = picture(ImageFormat::Png, [[255, 226, 155, 205], [56, 56, 56, 55]]);
    let scene = load_files(&[("a.gltf", &file.text()), ("a.png", &diffuse), ("b.png", &specular)]).unwrap();
    let texels =
        |slot: usize| [0, 1].map(|x| scene.images[scene.materials[0].textures()[slot].unwrap().image][(x, 0)].0);
    assert_eq!(texels(0), [[255, 226, 155, 255], [200, 0, 0, 255]]);
    assert_eq!((texels(1), scene.images.len()), ([[0, 50, 255, 255], [0, 200, 0, 255]], 2));
}
