//! Depth of field, panoramas, huge stills and transparency.

use glam::{DVec2, Vec3};

use super::*;
use crate::path::{Lighting, Look, Pose};
use crate::scene::colour::linear_from_srgb;
use crate::scene::{Bounds, Mesh, Unit};

/// The middle of the light in the green channel, and its variance along each axis, in pixels.
fn spread(picture: &RgbaImage) -> (DVec2, DVec2) {
    let lit = picture
        .enumerate_pixels()
        .map(|(x, y, it)| (DVec2::new(x.into(), y.into()) + 0.5, f64::from(linear_from_srgb(it[1]))));
    let mean = |of: &dyn Fn(DVec2) -> DVec2| {
        lit.clone().map(|(at, light)| of(at) * light).sum::<DVec2>() / lit.clone().map(|(_, light)| light).sum::<f64>()
    };
    let middle = mean(&|at| at);
    (middle, mean(&|at| (at - middle).powf(2.0)))
}

#[test]
fn the_blur_is_as_wide_as_a_thin_lens_gives_for_meshes_clouds_and_splats() {
    let positions =
        Vec::from_iter((0..400).map(|it| Vec3::new((it % 20) as f32 - 9.5, (it / 20) as f32 - 9.5, 0.0) * 0.004));
    let cloud = Mesh { topology: crate::scene::Topology::Points, point_spacing: 0.004, positions, ..Mesh::default() };
    let scenes = [
        scene_of([(square(0.04), unlit(1.0, 1.0, 1.0), at(0.0, 0.0, 0.0))]),
        scene_of([(cloud, unlit(1.0, 1.0, 1.0), at(0.0, 0.0, 0.0))]),
        captures::scene(&captures::sheet(Vec3::ZERO, Vec3::Z, 1.0)),
    ];
    // The sheet of splats is larger, so its scene is measured in a smaller unit.
    for (scene, metres) in scenes.into_iter().zip([1.0, 1.0, 0.04]) {
        let scene = Scene { unit: Unit::stated(metres), ..scene };
        let mut studio = Studio::new(scene.clone());
        for (size, focus, f_stop) in [([240, 160], 1.0, 0.7), ([160, 240], 9.0, 0.2)] {
            (studio.size, studio.pose) = (size, Pose::new(DVec3::Z * 3.0 / metres, DQuat::IDENTITY, 15.0));
            let (middle, sharp) = spread(&filmed(&studio, &scene, None, 3));
            (studio.pose.focus, studio.pose.f_stop) = (Some(focus / metres), Some(f_stop));
            let film = filmed(&studio, &scene, None, 1);
            assert!(film == studio.picture(), "the preview differs");

            let focal = 0.018 * f64::from(size[1]) / 240.0 / 7.5_f64.to_radians().tan();
            let expected = focal * focal / f_stop * (3.0 - focus).abs() / (3.0 * (focus - focal)) * 240.0 / 0.036;
            // A disc's variance along one axis is a sixteenth of its width squared.
            let (moved, blurred) = spread(&film);
            let widths = 4.0 * (blurred - sharp).powf(0.5);
            assert!(
                (widths / expected - 1.0).abs().max_element() < 0.1 && moved.distance(middle) < 0.3,
                "{widths} for {expected}"
            );

            studio.pose.focus = Some(3.0 / metres);
            let in_focus = spread(&filmed(&studio, &scene, None, 3)).1;
            assert!((in_focus / sharp - 1.0).abs().max_element() < 0.06, "{in_focus} and {sharp}");
        }
    }
}

#[test]
fn a_panorama_has_each_thing_at_its_bearing_and_in_stereo_at_its_depth() {
    let rotation = UpAxis::Y.rotation(0.7, -0.2, 0.1);
    for (longitude, latitude) in [(0.0, 0.0), (45.0, 10.0), (-130.0, -35.0), (100.0, 70.0)] {
        let turn =
            DQuat::from_rotation_y(-f64::to_radians(longitude)) * DQuat::from_rotation_x(f64::to_radians(latitude));
        let place = DAffine3::from_quat(rotation * turn) * at(0.0, 0.0, -0.5);
        let scene = Scene { unit: Unit::stated(1.0), ..scene_of([(square(0.02), unlit(1.0, 1.0, 1.0), place)]) };
        let mut studio = Studio::new(scene.clone());
        (studio.size, studio.pose) = ([360, 180], Pose::new(DVec3::ZERO, rotation, 20.0));
        let expected = DVec2::new(180.0 + longitude, 90.0 - latitude);
        let mono = frames_of(&standing(&studio), &scene, 0..1, |film| film.projection = Projection::Equirect);
        assert!(spread(&mono[0]).0.distance(expected) < 0.4, "{} is not {expected}", spread(&mono[0]).0);

        let stereo = |film: &mut Film| (film.projection, film.size) = (Projection::EquirectStereo, [360, 360]);
        let both = frames_of(&standing(&studio), &scene, 0..1, stereo).remove(0);
        let [left, right] =
            [0, 180].map(|top| spread(&image::imageops::crop_imm(&both, 0, top, 360, 180).to_image()).0);
        let parallax = if latitude > 55.0 {
            0.0
        } else {
            2.0 * (0.032 / (0.5 * f64::to_radians(latitude).cos())).asin().to_degrees()
        };
        assert!(
            (left.x - right.x - parallax).abs() < 0.5 && left.midpoint(right).distance(expected) < 0.6,
            "{left}, {right}"
        );
    }
}

#[test]
fn a_panorama_has_no_seam_in_light_or_occlusion() {
    // The inside of a box that is open at the top, whose corners lie away from the faces' edges.
    let wall = |turn: DQuat| (square(2.0), Material::default(), DAffine3::from_quat(turn) * at(0.0, 0.0, -2.0));
    let turns = [0.0, 1.0, 2.0, 3.0].map(|it| DQuat::from_rotation_y((it + 0.5) * std::f64::consts::FRAC_PI_2));
    let scene =
        scene_of(turns.into_iter().chain([turns[0] * DQuat::from_rotation_x(-std::f64::consts::FRAC_PI_2)]).map(wall));
    let mut studio = Studio::new(scene.clone());
    (studio.size, studio.pose.position) = ([360, 180], DVec3::Y * -1.3);
    for lighting in Lighting::ALL {
        studio.look = Look { lighting, sun_strength: 0.0, ..Look::default() };
        let picture =
            frames_of(&standing(&studio), &scene, 0..1, |film| film.projection = Projection::Equirect).remove(0);
        let level = |x: u32, rows: std::ops::Range<u32>| {
            rows.clone().map(|y| f64::from(picture[(x, y)][1])).sum::<f64>() / rows.len() as f64
        };
        for x in [45, 135, 225, 315].into_iter().flat_map(|edge| edge - 12..edge + 12) {
            for rows in [60..80, 100..115, 130..150] {
                let (here, next) = (level(x, rows.clone()), level(x + 1, rows));
                assert!(here > 20.0 && (here - next).abs() < 2.5, "{here} and {next} at {x}, in {lighting:?} light");
            }
        }
    }
}

#[test]
fn a_still_that_is_too_wide_for_the_adapter_is_sharp_and_in_its_place() {
    let scene = scene_of([(square(0.3), unlit(1.0, 1.0, 1.0), at(2.0, 1.0, 0.0))]);
    let studio =
        Studio::new(Scene { focus: Bounds { min: DVec3::splat(-3.0), max: DVec3::splat(3.0) }, ..scene.clone() });
    let (folder, width) = (tempfile::tempdir().unwrap(), studio.renderer.gpu.largest_texture() + 7);
    let film = Film { size: [width, 101], ..Film::new(folder.path().join("wide.png"), &standing(&studio)) };
    render_film(&standing(&studio), Arc::new(scene), &film, &Progress::default()).unwrap();
    let picture = image::open(&film.output).unwrap().into_rgba8();
    assert_eq!(picture.dimensions(), (width, 101));
    let (middle, variance) = spread(&picture);
    assert!(middle.distance(DVec2::new(f64::from(width) / 2.0 + 20.2, 50.5 - 10.1)) < 0.1, "{middle}");
    // That of the square, and of one pixel.
    assert!((variance - (6.06_f64.powi(2) + 1.0) / 12.0).abs().max_element() < 0.15, "{variance}");
}

#[test]
fn a_transparent_film_has_what_the_scene_covers_and_no_dark_fringe() {
    let mesh = scene_of([(square(1.04), unlit(1.0, 0.2, 0.0), at(0.0, 0.0, 0.0))]);
    for (scene, is_plain) in
        [(mesh.clone(), false), (mesh, true), (captures::scene(&captures::sheet(Vec3::ZERO, Vec3::Z, 1.0)), false)]
    {
        let mut studio = Studio::new(scene.clone());
        studio.look = Look { ground: Some(-2.0), ..Look::default() };
        let [clear, opaque] = [true, false].map(|it| {
            frames_of(&standing(&studio), &scene, 0..1, |film| (film.is_transparent, film.plain) = (it, is_plain))
                .remove(0)
        });
        assert_eq!([clear[(5, 5)][3], clear[(5, 95)][3], opaque[(5, 5)][3]], [0, 0, 255]);
        assert!(clear[(50, 50)][3] > 250 && (0..3).all(|it| clear[(50, 50)][it].abs_diff(opaque[(50, 50)][it]) < 4));
        let edge = Vec::from_iter(clear.pixels().filter(|it| (60..200).contains(&it[3])));
        assert!(is_plain || edge.len() > 40, "{} pixels of edge", edge.len());
        let level = |alphas: std::ops::RangeInclusive<u8>| {
            let levels = Vec::from_iter(clear.pixels().filter(|it| alphas.contains(&it[3])).map(|it| f64::from(it[0])));
            levels.iter().sum::<f64>() / levels.len() as f64
        };
        assert!(is_plain || (level(60..=200) - level(250..=255)).abs() < 8.0, "{edge:?}");
    }
}
