//! Materials and light.

use glam::{Affine2, Vec2};

use super::*;
use crate::scene::{Alpha, Texture, TextureSampler, Wrap};

fn textured(material: Material, image: RgbaImage) -> RgbaImage {
    let mut scene = scene_of([(square(4.0), material, at(0.0, 0.0, 0.0))]);
    scene.images.push(image);
    Studio::new(scene).picture()
}

fn two_texels(left: [u8; 4], right: [u8; 4]) -> RgbaImage {
    RgbaImage::from_raw(2, 1, [left, right].concat()).unwrap()
}

fn sharp_texture() -> Texture {
    Texture { sampler: TextureSampler { wrap: [Wrap::Repeat; 2], nearest: true }, ..Texture::new(0) }
}

#[test]
fn texture_vertex_and_background_colours_come_out_as_they_went_in() {
    let material = Material { base_colour_texture: Some(sharp_texture()), ..unlit(1.0, 1.0, 1.0) };
    let picture = textured(material, two_texels([10, 128, 240, 255], [200, 60, 30, 255]));
    assert_colour(&picture, [30, 50], [10, 128, 240]);
    assert_colour(&picture, [70, 50], [200, 60, 30]);

    let painted = Mesh { colours: vec![[40, 90, 180, 255]; 4], ..square(1.0) };
    let mut studio = Studio::new(scene_of([(painted, unlit(1.0, 1.0, 1.0), at(0.0, 0.0, 0.0))]));
    studio.look.background = Some([20, 130, 77]);
    let picture = studio.picture();
    assert_colour(&picture, [50, 50], [40, 90, 180]);
    assert_colour(&picture, [5, 5], [20, 130, 77]);
}

#[test]
fn a_texture_transform_moves_the_image_and_a_mask_cuts_it() {
    let moved = Texture { transform: Affine2::from_translation(Vec2::X * 0.5), ..sharp_texture() };
    let material = Material { base_colour_texture: Some(moved), alpha: Alpha::Mask(0.5), ..unlit(1.0, 1.0, 1.0) };
    let picture = textured(material, two_texels([255, 0, 0, 140], [0, 255, 0, 110]));
    assert_colour(&picture, [30, 50], BLACK);
    assert_colour(&picture, [70, 50], [255, 0, 0]);
}

#[test]
fn a_texture_wider_than_the_adapter_allows_is_shrunk_and_averaged_as_light() {
    let stripes = RgbaImage::from_fn(1 << 16, 1, |x, _| image::Rgba([255 * (x % 2) as u8, 0, 0, 255]));
    let material = Material { base_colour_texture: Some(Texture::new(0)), ..unlit(1.0, 1.0, 1.0) };
    assert_colour(&textured(material, stripes), [50, 50], [188, 0, 0]);
}

#[test]
fn glass_is_blended_as_light_from_far_to_near() {
    let glass = |red, blue| Material {
        base_colour: Vec4::new(red, 0.0, blue, 0.5),
        alpha: Alpha::Blend,
        ..unlit(0.0, 0.0, 0.0)
    };
    let panes = [(square(1.0), glass(1.0, 0.0), at(0.0, 0.0, 1.0)), (square(1.0), glass(0.0, 1.0), at(0.0, 0.0, 0.0))];
    assert_colour(&Studio::new(scene_of(panes)).picture(), [50, 50], [188, 0, 137]);
}

#[test]
fn emissive_and_metal_maps_apply_where_they_are_bright() {
    let image = || two_texels([0, 255, 0, 255], [0, 255, 255, 255]);
    let black = Material { base_colour: Vec4::W, metallic: 1.0, roughness: 1.0, ..Material::default() };
    let glowing =
        textured(Material { emissive: Vec3::Z * 0.5, emissive_texture: Some(sharp_texture()), ..black }, image());
    assert_colour(&glowing, [40, 50], BLACK);
    assert_colour(&glowing, [60, 50], [0, 0, 188]);

    // A metal has no white highlight, so a pure red one reflects no green.
    let red = Material { base_colour: Vec4::new(1.0, 0.0, 0.0, 1.0), ..black };
    let plated = textured(Material { metallic_roughness_texture: Some(sharp_texture()), ..red }, image());
    assert!(
        rgb(&plated, 40, 50)[1] > rgb(&plated, 60, 50)[1] + 8,
        "{:?}",
        [rgb(&plated, 40, 50), rgb(&plated, 60, 50)]
    );
}

#[test]
fn a_normal_map_shades_like_the_normal_that_it_stands_for() {
    for tilt in [Vec3::new(0.6, 0.0, 0.8), Vec3::new(0.0, 0.6, 0.8), Vec3::new(-0.48, -0.36, 0.8)] {
        let tilted = Mesh { normals: vec![tilt; 4], ..square(4.0) };
        let expected = Studio::new(scene_of([(tilted, Material::default(), at(0.0, 0.0, 0.0))])).picture();
        let texel = (tilt * 127.5 + 128.0).extend(255.0).to_array().map(|value| value as u8);
        let mapped = textured(
            Material { normal_texture: Some(Texture::new(0)), ..Material::default() },
            two_texels(texel, texel),
        );
        assert_colour(&mapped, [50, 50], rgb(&expected, 50, 50));
    }
}

#[test]
fn a_shadow_falls_away_from_the_sun_and_stays_readable() {
    for up in [UpAxis::Y, UpAxis::Z, UpAxis::NegX] {
        let place = |height| {
            let lying = DAffine3::from_quat(up.rotation(0.0, -std::f64::consts::FRAC_PI_2, 0.0));
            DAffine3::from_translation(DVec3::splat(3e6) + up.vector() * height) * lying
        };
        let parts = [(square(5.0), Material::default(), place(0.0)), (square(0.7), Material::default(), place(2.5))];
        let mut studio = Studio::new(scene_of(parts));
        (studio.up, studio.pose.position) = (up, place(5.0).translation);
        studio.pose.rotation = DQuat::from_mat3(&place(0.0).matrix3);
        // The sun is to the left, so the shadow's centre is 2.5 to the right.
        (studio.look.sun_azimuth_degrees, studio.look.sun_elevation_degrees) = (90.0, 45.0);
        studio.draw(true);
        for picture in [studio.read(), studio.picture()] {
            let (lit, shaded) = (rgb(&picture, 24, 50)[1], rgb(&picture, 76, 50)[1]);
            assert!(shaded > 130 && lit > shaded + 40, "{up:?}: {lit} and {shaded}");
        }
        studio.look.shadows = false;
        let picture = studio.picture();
        assert!(rgb(&picture, 24, 50)[1].abs_diff(rgb(&picture, 76, 50)[1]) < 6);
    }
}

#[test]
fn an_inside_corner_is_darker_than_the_open_floor() {
    let floor = at(0.0, -2.0, 0.0) * DAffine3::from_rotation_x(-std::f64::consts::FRAC_PI_2);
    let parts = [(square(9.0), Material::default(), floor), (square(9.0), Material::default(), at(0.0, 0.0, 0.0))];
    let mut studio = Studio::new(scene_of(parts));
    studio.look.sun_strength = 0.0;
    studio.draw(true);
    let (flat, occluded) = (studio.read(), studio.picture());
    assert!(rgb(&occluded, 50, 70)[1] + 10 < rgb(&flat, 50, 70)[1], "{:?}", rgb(&occluded, 50, 70));
    assert_colour(&occluded, [50, 95], rgb(&flat, 50, 95));
    assert_colour(&occluded, [50, 30], rgb(&flat, 50, 30));
}

#[test]
fn a_white_model_keeps_its_shading_in_the_sun() {
    let white = || Material { base_colour: Vec4::ONE, ..Material::default() };
    let turned = at(2.0, 0.0, 0.0) * DAffine3::from_rotation_y(1.0);
    let mut studio =
        Studio::new(scene_of([(square(1.0), white(), at(-2.0, 0.0, 0.0)), (square(1.0), white(), turned)]));
    (studio.look.sun_azimuth_degrees, studio.look.sun_elevation_degrees) = (180.0, 30.0);
    let picture = studio.picture();
    let (facing, slanting) = (rgb(&picture, 30, 50)[1], rgb(&picture, 71, 50)[1]);
    assert!((215..240).contains(&facing) && slanting + 8 < facing, "{facing} and {slanting}");
}

#[test]
fn the_light_suits_the_lit_surfaces_by_their_area() {
    let grey = |level| Material { base_colour: Vec3::splat(level).extend(1.0), ..Material::default() };
    let gain = |parts: Vec<(f32, Material)>| {
        let far_corner = (square(0.0), grey(0.0), at(100.0, 0.0, 0.0));
        let parts = parts.into_iter().map(|(half_side, material)| (square(half_side), material, DAffine3::IDENTITY));
        world::metering::light_gain(&scene_of(parts.chain([far_corner])))
    };
    assert_eq!(gain(vec![(1.0, unlit(1.0, 1.0, 1.0))]), 1.0);
    assert_eq!(gain(vec![(1.0, grey(0.0))]), 1.4);
    assert!((gain(vec![(2.0, grey(0.8)), (1.0, grey(0.1)), (3.0, unlit(0.0, 0.0, 0.0))]) - 0.5).abs() < 1e-6);
}

#[test]
fn opacity_and_occlusion_maps_follow_either_set_of_coordinates() {
    let picture = |material: Material| {
        let second_uvs = square(4.0).uvs.iter().map(|uv| Vec2::ONE - *uv).collect();
        let mut scene = scene_of([(Mesh { second_uvs, ..square(4.0) }, material, at(0.0, 0.0, 0.0))]);
        scene.images.push(two_texels([0; 4], [255; 4]));
        let mut studio = Studio::new(scene);
        studio.look.sun_strength = 0.0;
        let picture = studio.picture();
        [30, 70].map(|x| rgb(&picture, x, 50)[1] > 100)
    };
    for (uses_second_uvs, is_bright) in [(false, [false, true]), (true, [true, false])] {
        let texture = Some(Texture { uses_second_uvs, ..sharp_texture() });
        assert_eq!(
            picture(Material { opacity_texture: texture, alpha: Alpha::Mask(0.5), ..Material::default() }),
            is_bright
        );
        assert_eq!(picture(Material { occlusion_texture: texture, ..Material::default() }), is_bright);
    }
}

#[test]
fn tinted_glass_dims_a_lamps_light_and_not_its_picture() {
    let behind_glass = |material: Material| {
        let glass = Material { base_colour: Vec4::W * 0.75, alpha: crate::scene::Alpha::Blend, ..unlit(0.0, 0.0, 0.0) };
        let parts = [(square(1.0), material, at(0.0, 0.0, 0.0)), (square(2.0), glass, at(0.0, 0.0, 1.0))];
        rgb(&Studio::new(scene_of(parts)).picture(), 50, 50)[0]
    };
    // A quarter of white's light is code 137. A quarter of the lamp's is still twice white.
    assert_eq!(behind_glass(unlit(1.0, 1.0, 1.0)), 137);
    assert!(behind_glass(Material { emissive: Vec3::splat(8.0), ..Material::default() }) > 230);
}

#[test]
fn every_unlit_code_shows_exactly_in_a_draft_and_at_rest() {
    let material = Material { base_colour_texture: Some(crate::scene::Texture::new(0)), ..unlit(1.0, 1.0, 1.0) };
    let mut scene = scene_of([(square(5.0), material, at(0.0, 0.0, 0.0))]);
    let colour = |x: u32, y: u32| [16 * y + x, 255 - 16 * y - x, 16 * x + y].map(|code| code as u8);
    let texel = |x: u32, y: u32| image::Pixel::to_rgba(&image::Rgb(colour(x / 16, y / 16)));
    scene.images.push(RgbaImage::from_fn(256, 256, texel));
    let mut studio = Studio::new(scene);
    (studio.size, studio.look.exposure) = ([256; 2], 0.0);
    studio.draw(true);
    for picture in [studio.read(), studio.picture()] {
        let cells = (0..256).map(|cell| (cell % 16, cell / 16));
        let wrong = cells.filter(|&(x, y)| rgb(&picture, 16 * x + 8, 16 * y + 8) != colour(x, y));
        assert_eq!(Vec::from_iter(wrong), []);
    }
}
