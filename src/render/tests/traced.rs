//! Traced light, against what physics says.

use super::*;
use crate::light::luminance;
use crate::light::tests::{block, hut, matt, scene_of, sky_file, traced};
use crate::path::Lighting;
use crate::scene::{Alpha, Attachment, Beam, Clip, ClipTime, Lamp, Node, Parts};

fn studio_in(scene: Scene, look: Look) -> Studio {
    let mut studio = Studio::new(scene);
    (studio.look, studio.size) = (look, [64; 2]);
    studio.light();
    studio
}

impl Studio {
    fn look_at(&mut self, from: [f64; 3], to: [f64; 3]) -> &mut Self {
        self.pose = Pose::new(from.into(), UpAxis::Y.look_along(DVec3::from(to) - DVec3::from(from)), 100.0);
        self
    }

    fn middle_radiance(&mut self) -> Vec3 {
        self.radiance().get_pixel(32, 32).0.into()
    }

    fn brightest(&mut self) -> f32 {
        self.radiance().pixels().map(|pixel| luminance(pixel.0.into())).fold(0.0, f32::max)
    }
}

#[track_caller]
fn assert_within(share: f32, found: f32, expected: f32) {
    assert!((found / expected - 1.0).abs() < share, "{found} is not {expected}");
}

#[test]
fn a_room_whose_walls_glow_fills_with_light_as_the_bounces_sum() {
    let glowing = Material { emissive: Vec3::splat(0.3), ..matt(0.6) };
    let mut studio = studio_in(scene_of(hut(&glowing, true)), traced());
    let albedo = 0.02 + 0.98 * 0.6;
    assert_within(0.06, studio.look_at([1.0; 3], [0.0, 1.0, 1.0]).middle_radiance().y, 0.3 / (1.0 - albedo));
}

#[test]
fn no_light_passes_a_wall_of_ten_centimetres_wherever_it_stands() {
    for (wall_x, bearing, slant) in [(0.9, 0.0, 0.0), (0.934, 0.0, 0.0), (0.967, 0.5, 0.0), (0.95, 0.2, 0.15)] {
        // One floor and the outer walls run on under the partition, and only its left side has a roof.
        let mut parts = hut(&matt(0.7), false);
        parts.push(block([-0.1, 2.0, -0.1], [wall_x + 0.4, 2.1, 2.1], &matt(0.7)));
        let (mesh, material, _) = block([0.0, 0.0, -1.08], [0.1, 2.0, 1.08], &matt(0.7));
        parts.push((mesh, material, at(wall_x.into(), 0.0, 1.0) * DAffine3::from_rotation_y(slant)));
        let turn = DAffine3::from_rotation_y(bearing);
        let scene = scene_of(parts.into_iter().map(|(mesh, material, place)| (mesh, material, turn * place)));
        let mut studio = studio_in(scene, Look { sun_elevation_degrees: 70.0, ..traced() });
        let place = |point: [f64; 3]| turn.transform_point3(point.into()).to_array();
        let lit = luminance(studio.look_at(place([1.7, 1.0, 1.0]), place([1.2, 0.0, 1.0])).middle_radiance());
        // A pixel is then well under a wall's thickness, as in any film.
        studio.size = [256; 2];
        for to in [[1.0, 0.0, 0.0], [1.0, 0.0, 2.0], [1.0, 2.0, 1.0]] {
            let leak = studio.look_at(place([0.2, 1.0, 1.0]), place(to)).brightest();
            assert!(leak < 0.002 * lit, "{leak} beside {lit}, with the wall at {wall_x}, {bearing}, {slant}");
        }
    }
}

#[test]
fn glass_lets_light_in_and_a_room_with_no_light_can_still_be_seen() {
    let glass = Material { base_colour: Vec4::new(0.8, 0.9, 1.0, 0.3), alpha: Alpha::Blend, ..matt(0.8) };
    let [open, glazed, shut] = [None, Some(glass), Some(matt(0.7))].map(|roof| {
        let roof = roof.map(|roof| block([-0.1, 2.0, -0.1], [2.1, 2.1, 2.1], &roof));
        let mut studio = studio_in(scene_of(hut(&matt(0.7), false).into_iter().chain(roof)), traced());
        (studio.look_at([1.0; 3], [0.0, 0.5, 1.0]).middle_radiance().y, rgb(&studio.picture(), 32, 32)[1])
    });
    assert_within(0.05, glazed.0, open.0);
    assert!(shut.0 < 1e-4 * open.0 && (130..220).contains(&shut.1), "{shut:?}");
}

#[test]
fn a_ceiling_that_faces_the_wrong_way_is_seen_and_lit_from_below() {
    let room = block([4.0, 2.4, 4.0], [0.0; 3], &Material { emissive: Vec3::splat(0.3), ..matt(0.0) });
    let facing_up = at(2.0, 2.3, 2.0) * DAffine3::from_rotation_x(-std::f64::consts::FRAC_PI_2);
    let mut studio = studio_in(scene_of([room, (square(2.0), matt(0.5), facing_up)]), traced());
    assert_within(0.1, studio.look_at([2.0, 1.0, 2.0], [2.1, 3.0, 2.0]).middle_radiance().y, 0.3 * 0.51);
}

#[test]
fn lamps_fall_off_with_distance_keep_to_their_beams_and_cast_shadows() {
    let folder = tempfile::tempdir().unwrap();
    let night = Look { environment: Some(sky_file(folder.path(), |_| Vec3::ZERO)), sun_strength: 0.0, ..traced() };
    let one_lux = (0.02 + 0.98 * 0.5) / std::f32::consts::PI / Lamp::LUMENS_PER_WATT;
    for (beam, under, aside) in
        [(Beam::AllRound, 250.0, 128.0), (Beam::Cone([0.95, 0.9]), 250.0, 0.0), (Beam::Parallel, 1e3, 1e3)]
    {
        let shelf = block([-2.0, 0.6, -1.0], [-0.7, 0.62, 1.0], &matt(0.0));
        let mut scene = scene_of([block([-2.5, -0.1, -2.5], [2.5, 0.0, 2.5], &matt(0.5)), shelf]);
        let (position, intensity) = (DVec3::Y * 2.0, Vec3::splat(1e3));
        scene.lamps.push(Lamp {
            beam,
            position,
            axis: DVec3::NEG_Y,
            intensity,
            range_metres: f32::INFINITY,
            object: 0,
        });
        let mut studio = studio_in(scene, night.clone());
        for (x, lux) in [(0.0, under), (1.5, aside), (-1.5, 0.0)] {
            let found = studio.look_at([x, 0.4, 0.01], [x, 0.0, 0.0]).middle_radiance().y / one_lux;
            assert!((found - lux).abs() < 0.03 * under, "{beam:?} gives {found} lux at {x}, not {lux}");
        }
    }
}

#[test]
fn a_moving_object_takes_the_light_round_it_and_a_mirror_shows_its_room() {
    let red = Material { emissive: Vec3::X, ..matt(0.0) };
    let mirror = Material { metallic: 1.0, roughness: 0.0, ..matt(1.0) };
    let green = Material { emissive: Vec3::Y, ..matt(0.0) };
    let mut parts = vec![block([0.8; 3], [1.0; 3], &matt(0.5)), block([0.0, 1.2, 0.0], [2.0, 1.9, 0.02], &mirror)];
    parts.push(block([0.7, 1.3, 1.95], [1.3, 1.9, 2.0], &green));
    let mut scene = scene_of(parts.into_iter().chain(hut(&red, true)));
    let parts = Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };
    scene.nodes.push(Node { parent: None, parent_from_node: DAffine3::IDENTITY, parts });
    scene.instances[0].attachment = Some(Attachment { node: 0, node_from_mesh: DAffine3::IDENTITY });
    scene.clips.push(Clip { name: "rest".into(), duration: 1.0, channels: Vec::new() });
    let mut studio = Studio::new(scene);
    (studio.look, studio.size, studio.at) = (traced(), [64; 2], Some(ClipTime { clip: 0, time: 0.0 }));
    studio.light();
    let mover = studio.look_at([1.3, 0.9, 0.9], [0.0, 0.9, 0.9]).middle_radiance();
    assert!((0.47..0.56).contains(&mover.x) && mover.z < 0.01, "{mover}");
    let [ahead, aside] = [1.0, 1.4].map(|x| studio.look_at([1.0, 1.6, 1.0], [x, 1.6, 0.0]).middle_radiance());
    assert!(ahead.y > 0.9 && ahead.x < 0.1 && aside.x > 0.9 && aside.y < 0.1, "{ahead} and {aside}");
}

#[test]
fn an_environment_turns_with_its_sun_and_the_ground_takes_the_shadow() {
    let folder = tempfile::tempdir().unwrap();
    let to_sun = Vec3::new(0.0, 1.0, -1.0).normalize();
    let file = sky_file(folder.path(), |way| {
        if way.dot(to_sun) > 0.999 { Vec3::splat(900.0) } else { Vec3::new(0.2 + 0.1 * way.x, 0.2, 0.2) }
    });
    for (lighting, turn, shaded, right) in
        [(Lighting::Traced, 0.0, [0.0, 1.0], [1.0, 0.0]), (Lighting::Even, 90.0, [1.0, 0.0], [0.0, -1.0])]
    {
        let look = Look {
            lighting,
            environment: Some(file.clone()),
            environment_turn_degrees: turn,
            ground: Some(0.0),
            ..traced()
        };
        let mut studio = studio_in(scene_of([block([-0.5, 0.0, -0.5], [0.5, 2.0, 0.5], &matt(0.5))]), look);
        let [dark, bright] = [1.2, -1.2].map(|far| {
            let [x, z] = shaded.map(|it| it * far);
            studio.look_at([x, 0.5, z + 0.01], [x, 0.0, z]).middle_radiance().y
        });
        assert!(dark > 0.0 && bright > 4.0 * dark, "{dark} and {bright}");
        assert_within(0.03, studio.look_at([0.0, 3.0, 0.0], [right[0], 3.1, right[1]]).middle_radiance().x, 0.3);
    }
}

#[test]
fn clay_haze_white_balance_and_bloom_each_do_their_part() {
    let green = Material { base_colour: Vec4::new(0.1, 0.6, 0.1, 1.0), ..matt(0.0) };
    let lamp = block([1.5, 0.0, 0.0], [1.9, 1.0, 0.1], &Material { emissive: Vec3::splat(60.0), ..matt(0.0) });
    let mut studio = Studio::new(scene_of([block([-1.0; 3], [1.0; 3], &green), lamp]));
    let mut pixel = |look: Look, x: u32| {
        studio.look = Look { background: Some(BLACK), ..look };
        studio.light();
        rgb(&studio.picture(), x, 45).map(i32::from)
    };
    let ([red, green, _], clay) = (pixel(traced(), 45), pixel(Look { clay: true, ..traced() }, 45));
    assert!(green > red + 60 && (clay[1] - clay[0]).abs() < 25, "{clay:?}");
    assert!(pixel(Look { haze: 3.0, ..traced() }, 45)[0] > red + 40);
    let warm = pixel(Look { clay: true, white_balance_kelvin: 9000.0, ..traced() }, 45);
    assert!(warm[0] - warm[2] > clay[0] - clay[2] + 12, "{warm:?} after {clay:?}");
    assert!(pixel(traced(), 71)[0] > 5 && pixel(Look { bloom: 0.0, ..traced() }, 71) == [0; 3]);
}
