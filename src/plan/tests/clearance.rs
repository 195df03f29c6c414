use super::*;
use crate::scene::Segment;

/// Every instant that is too close lies in a stretch, and every stretch begins and ends at about the clearance.
#[track_caller]
pub fn assert_agrees_with_brute_force(world: &World, shot: &Shot, clearance: f64) -> usize {
    let found = world.collisions(std::slice::from_ref(shot), clearance);
    let distances = world.distances(shot, 3000, 4.0 * clearance);
    for &(time, distance) in &distances {
        match found.iter().find(|it| (it.start..=it.end).contains(&time)) {
            None => assert!(distance >= 0.997 * clearance, "missed {distance} at {time} s"),
            Some(_) => assert!(distance < 1.5 * clearance, "{distance} at {time} s is not close"),
        }
    }
    let (scene, sampler) = (world.obstacles.scene(), Sampler::new(&Document::new(vec![shot.clone()])));
    for time in found.iter().flat_map(|it| [it.start, it.end]).filter(|&time| 0.0 < time && time < shot.duration()) {
        let posed = elements(scene, Some(ClipTime { clip: 0, time }));
        let distance = distance(&posed, sampler.pose(time).unwrap().position, 2.0 * clearance);
        assert!(!scene.clips.is_empty() || (distance / clearance - 1.0).abs() < 0.011, "{distance} at {time} s");
    }
    found.len()
}

#[test]
fn stretches_agree_with_brute_force_in_random_scenes() {
    let mut count = 0;
    for seed in 0..24 {
        let random = &mut Random(seed);
        let world = if seed % 4 == 0 {
            World::placed(cloud((0..600).map(|_| random_point(random, 10.0)).collect()), DAffine3::IDENTITY)
        } else {
            let skew =
                DAffine3::from_scale_rotation_translation(dvec3(1.3, -0.8, 1.0), DQuat::from_rotation_x(0.7), DVec3::X);
            World::placed(mesh(&clutter(random)), skew)
        };
        count += assert_agrees_with_brute_force(&world, &random_shot(random, TIMINGS[seed as usize % 3]), 0.6);
    }
    assert!(count > 60, "{count}");
}

#[test]
fn the_distance_from_a_segment_is_the_least_over_its_points() {
    let random = &mut Random(7);
    for round in 0..3000 {
        // Whole numbers give parallel edges, flat triangles and exact touches.
        let mut point = || if round % 2 == 0 { random_point(random, 2.0).round() } else { random_point(random, 2.0) };
        let (corners, [from, to]) = ([(); 3].map(|()| point().as_dvec3()), [(); 2].map(|()| point().as_dvec3()));
        let segment = Segment::new(from, to);
        let found = segment.distance(segment.nearest_of_triangle(corners, f64::INFINITY).unwrap());
        let [a, b, c] = corners;
        let to_triangle = |point: DVec3| match (b - a).cross(c - a) {
            DVec3::ZERO => [(a, b), (b, c), (c, a)]
                .map(|(a, b)| Segment::new(a, b).distance(point))
                .into_iter()
                .fold(9.0, f64::min),
            _ => distance(&[corners], point, 9.0),
        };
        let sampled = (0..=200).map(|step| to_triangle(from.lerp(to, f64::from(step) / 200.0))).fold(9.0, f64::min);
        assert!(
            found <= sampled + 1e-4 && sampled <= found + from.distance(to) / 400.0 + 1e-4,
            "{segment:?} {corners:?}"
        );
    }
}

#[test]
fn no_speed_slips_through_a_thin_wall() {
    let world = World::of(&[block([0.0, -5.0, -5.0], [0.02, 5.0, 5.0])]);
    for (secs, clearance) in [(1.0, 0.01), (1e-3, 0.01), (1e-5, 0.0)] {
        for timing in TIMINGS {
            let dash = Shot { timing, ..shot(&[[0.0, -700.0, 1.0, 0.3], [secs, 300.0, 1.0, 0.3]]) };
            let found = world.collisions(&[dash], clearance);
            assert!(!found.is_empty() && found[0].distance < 1e-9, "{secs} {timing:?}: {found:?}");
            assert!(found.iter().all(|it| (it.start / secs - 0.7).abs() < 1e-4 && (it.end / secs - 0.7).abs() < 1e-4));
        }
    }
}

#[test]
fn a_cut_is_not_travel_and_a_wait_is_checked() {
    let world = World::of(&[block([0.0, -5.0, -5.0], [0.02, 5.0, 5.0])]);
    let (left, right) =
        (shot(&[[0.0, -4.0, 0.0, 0.0], [1.0, -1.0, 0.0, 0.0]]), shot(&[[0.0, 1.0, 0.0, 0.0], [1.0, 4.0, 0.0, 0.0]]));
    assert_eq!(world.collisions(&[left.clone(), Shot::default(), right], 0.5), []);
    let waiting = shot(&[[2.0, -0.25, 0.0, 0.0]]);
    assert_eq!(world.collisions(&[left, waiting], 0.5), [Collision { shot: 1, start: 1.0, end: 3.0, distance: 0.25 }]);
}

#[test]
fn exactly_the_clearance_is_enough_also_at_map_coordinates() {
    let origin = dvec3(515_000.0, 2300.0, 4_918_000.0);
    let world = World::placed(mesh(&floor(50.0)), DAffine3::from_translation(origin));
    let skimming = |height: f64| {
        let mut skimming = shot(&[[0.0, -40.0, height, 0.0], [3.0, 0.0, height, 30.0], [5.0, 40.0, height, -9.0]]);
        skimming.keys.iter_mut().for_each(|key| key.position += origin);
        world.collisions(&[skimming], 0.5).iter().map(|it| (it.start, it.end)).collect::<Vec<_>>()
    };
    assert_eq!((skimming(0.5), skimming(0.4999)), (vec![], vec![(0.0, 5.0)]));
}

#[test]
fn messages_name_the_keys_and_the_distance() {
    let world = World::of(&[block([-1.0; 3], [1.0; 3])]);
    let messages = |keys: &[[f64; 4]]| -> Vec<String> {
        let sampler = Sampler::new(&Document::new(vec![shot(keys)]));
        world
            .collisions(&[shot(keys)], 0.5)
            .iter()
            .map(|it| it.problem(&sampler, 0.5, crate::scene::Ruler::BARE).message)
            .collect()
    };
    assert_eq!(
        messages(&[[0.0, -5.0, 0.0, 0.9], [1.0, 5.0, 0.0, 0.9]]),
        ["The camera hits the scene between keys 1 and 2."]
    );
    assert_eq!(
        messages(&[[0.0, -5.0, 1.25, 0.0], [1.0, 0.0, 1.25, 0.0], [2.0, 5.0, 1.25, 0.0]]),
        ["The camera comes within 0.25 of the scene at key 2; the clearance is 0.5."]
    );
}

#[test]
fn the_default_clearance_is_a_persons_in_a_building_and_closes_a_cloud() {
    let default = |world: World| world.obstacles.scene().usual_clearance();
    assert_eq!(
        [0.5, 5.0, 50.0, 200.0, 5000.0].map(|half| default(World::of(&[floor(half)]))),
        [0.005, 0.2, 0.2, 0.5, 10.0]
    );
    let grid = (0..2500).map(|index| Vec3::new((index % 50) as f32, (index / 50) as f32, 0.0)).collect();
    assert_eq!(default(World::placed(cloud(grid), DAffine3::IDENTITY)), 2.0);
}
