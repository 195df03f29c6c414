use glam::DVec4;

use super::house::{DOOR, UPSTAIRS, house, poses};
use super::*;
use crate::plan::{PlanError, walk};
use crate::scene::{Attachment, Channel, Clip, Interpolation, Node, Parts, Property};

fn sound_walk(world: &World, places: &[DVec3]) -> (Shot, Vec<DVec3>) {
    let walked = walk(&world.viewer(), places, 1.7, None).unwrap();
    assert_eq!(world.problems(std::slice::from_ref(&walked)), []);
    let eyes = poses(&world.film(std::slice::from_ref(&walked))).iter().map(|pose| pose.position).collect();
    (walked, eyes)
}

#[test]
fn a_walk_is_level_goes_round_the_table_and_takes_the_middle_of_the_door() {
    let world = World::of(&house());
    let (walked, eyes) = sound_walk(&world, &[dvec3(1.0, 0.0, 4.0), dvec3(9.2, 1.5, 3.8)]);
    world.assert_clear(&walked, 0.2);
    assert!(eyes.iter().all(|eyes| (eyes.y - 1.7).abs() < 1e-3));
    assert!(
        !eyes
            .iter()
            .any(|at| (2.1..3.5).contains(&at.z) && [2.0, 7.0].iter().any(|x| (x - 0.1..x + 1.5).contains(&at.x)))
    );
    let in_door = eyes.iter().min_by(|a, b| (a.x - DOOR.x).abs().total_cmp(&(b.x - DOOR.x).abs())).unwrap();
    assert!((in_door.z - DOOR.z).abs() < 0.12, "{in_door}");
    assert!(eyes[0].distance(dvec3(1.0, 1.7, 4.0)) < 0.1 && walked.keys.len() <= 16, "{} keys", walked.keys.len());
}

#[test]
fn stairs_are_climbed_evenly_and_at_eye_height_in_any_unit_and_up_axis() {
    for (up, unit) in [(UpAxis::Y, 1.0), (UpAxis::Z, 1000.0)] {
        let placed = DAffine3::from_scale_rotation_translation(
            DVec3::splat(unit),
            up.world_from_y_up() * DQuat::from_rotation_y(0.4),
            DVec3::splat(5e5),
        );
        let scene = Scene {
            meshes: vec![mesh(&house().concat())].into(),
            instances: vec![Instance::fixed(0, placed)],
            up,
            unit: crate::scene::Unit::stated(1.0 / unit),
            ..Scene::default()
        };
        let world = World::new(scene.finish(&Progress::default()).unwrap());
        let ends = [dvec3(6.0, 0.0, 4.0), dvec3(3.0, UPSTAIRS, 4.0)].map(|end| placed.transform_point3(end));
        let walked = [walk(&world.viewer(), &ends, 1.7 * unit, None).unwrap()];
        assert_eq!(world.problems(&walked), []);
        let eyes = Vec::from_iter(
            poses(&world.film(&walked)).iter().map(|pose| placed.inverse().transform_point3(pose.position)),
        );
        assert!(eyes.windows(2).all(|pair| pair[1].y > pair[0].y - 1e-4), "it bobs");
        for at in eyes.iter().filter(|at| at.z > 5.0 && (5.0..9.0).contains(&at.x)) {
            let tread = 0.18 * ((9.0 - at.x) / 0.25).ceil();
            assert!((at.y - tread - 1.7).abs() < 0.3, "{at}");
        }
        assert!((eyes[eyes.len() - 1].y - UPSTAIRS - 1.7).abs() < 1e-2);
    }
}

#[test]
fn a_place_on_furniture_means_the_floor_beside_it_and_a_shut_room_is_refused() {
    let (_, eyes) = sound_walk(&World::of(&house()), &[dvec3(1.0, 0.0, 5.0), dvec3(2.7, 0.75, 2.8)]);
    assert!(
        eyes.iter().all(|eyes| (eyes.y - 1.7).abs() < 1e-3)
            && eyes[eyes.len() - 1].distance(dvec3(2.7, 1.7, 2.8)) < 1.3
    );
    let shut = World::of(&[house().concat(), block([4.95, 0.0, 1.0], [5.05, 0.6, 1.8])]);
    let attempt = |goal: DVec3| walk(&shut.viewer(), &[dvec3(1.0, 0.0, 4.0), goal], 1.7, None).unwrap_err();
    assert_eq!(attempt(dvec3(9.0, 0.0, 3.8)), PlanError::NoWayOnFoot);
    assert!(matches!(attempt(dvec3(40.0, 0.0, 0.0)), PlanError::NoFloor { .. }));
}

#[test]
#[ignore = "needs the corpus"]
fn six_clicks_in_the_apartment_make_a_film_with_room_and_calm() {
    let world = World::from_corpus("environments/dream-apartment.glb");
    let clicks = [[5.97, -4.86], [5.71, -7.46], [7.41, -8.76], [8.45, -6.68], [7.41, -3.82], [11.31, -3.82]];
    let [blocked, flow] = world.measures(&[sound_walk(&world, &clicks.map(|[x, z]| dvec3(x, 0.0, z))).0]);
    assert!(blocked <= 0.05 && flow < 0.4, "{blocked}, {flow}");
}

/// People who cross a square of 30 m in all directions, and turn back at its edge.
pub fn plaza(seed: u64, people: usize) -> World {
    let (mut random, parts) =
        (Random(seed), Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE });
    let stroll = |node: usize| {
        let (middle, turn) =
            (random_point(&mut random, 7.0).with_y(0.0), glam::Quat::from_rotation_y(random.between(0.0, 6.3)));
        let [back, forth] =
            [random.between(-8.0, -4.0), random.between(4.0, 8.0)].map(|reach| middle + turn * Vec3::X * reach);
        let secs = f64::from(back.distance(forth) / random.between(0.9, 1.5));
        let values =
            (0..16).map(|leg| DVec4::from((if leg % 2 == 0 { back } else { forth }.as_dvec3(), 0.0))).collect();
        let times = (0..16).map(|leg| f64::from(leg) * secs).collect();
        Channel { node, property: Property::Translation, interpolation: Interpolation::Linear, times, values }
    };
    let person = |node| Instance {
        attachment: Some(Attachment { node, node_from_mesh: DAffine3::IDENTITY }),
        ..Instance::fixed(0, DAffine3::IDENTITY)
    };
    let scene = Scene {
        meshes: vec![mesh(&block([-0.25, 0.0, -0.25], [0.25, 1.85, 0.25])), mesh(&floor(18.0))].into(),
        instances: (0..people).map(person).chain([Instance::fixed(1, DAffine3::IDENTITY)]).collect(),
        nodes: vec![Node { parent: None, parent_from_node: DAffine3::IDENTITY, parts }; people],
        clips: vec![Clip { name: "crowd".into(), duration: 80.0, channels: (0..people).map(stroll).collect() }],
        ..Scene::default()
    };
    World::new(scene.finish(&Progress::default()).unwrap())
}

#[test]
fn a_plaza_where_thirty_people_walk_is_crossed_calmly_and_clear() {
    let (ends, mut met) = ([dvec3(-16.0, 1.7, 0.0), dvec3(16.0, 1.7, 1.0)], 0);
    for seed in 0..6 {
        let world = plaza(seed, 30);
        let (planner, on_foot) = (world.planner(0.3), (seed % 2 == 0).then_some(1.7));
        let plain = if on_foot.is_some() {
            walk(&world.viewer(), &ends, 1.7, None)
        } else {
            crate::plan::route(&planner, ends)
        }
        .unwrap();
        met += world.collisions(std::slice::from_ref(&plain), 0.3).len();
        let crossed = [planner.cross(plain.clone(), 0.0, on_foot).unwrap()];
        world.assert_clear(&crossed[0], 0.3);
        let film = world.film(&crossed);
        assert_eq!(crate::path::find_problems(&film, &Sampler::new(&film)), [], "{seed}");
        let eyes = Vec::from_iter(poses(&film).iter().map(|pose| pose.position));
        let push = eyes.windows(3).map(|it| (it[0] - 2.0 * it[1] + it[2]).length() * 100.0).fold(0.0, f64::max);
        assert!(
            push < 4.0 && crossed[0].duration() < 2.0 * plain.duration(),
            "{seed}: {push} m/s², {} s",
            crossed[0].duration()
        );
        assert!(eyes.iter().all(|at| (at.y - 1.7).abs() < 0.01), "{seed}: {:?}", crossed[0].keys);
        assert!(eyes.windows(2).all(|it| it[1].x > it[0].x - 1e-3), "{seed}: it backs up");
    }
    assert!(met > 5, "the people must be in the way");
}
