use glam::DVec4;

use super::clearance::assert_agrees_with_brute_force;
use super::*;
use crate::plan::movers::Movers;
use crate::plan::{Scope, fix};
use crate::scene::{Attachment, Channel, Clip, Interpolation, Node, Parts, Property};

/// `carried` hangs from the second of two nodes, over a floor at a height of -12.
fn animated(carried: &Triangles, offset: DVec3, channels: Vec<Channel>) -> World {
    let node = |parent, translation| {
        let parts = Parts { translation, rotation: DQuat::IDENTITY, scale: DVec3::ONE };
        Node { parent, parent_from_node: parts.transform(), parts }
    };
    let attachment = Some(Attachment { node: 1, node_from_mesh: DAffine3::IDENTITY });
    let duration = channels.iter().map(|channel| channel.times[channel.times.len() - 1]).fold(0.0, f64::max);
    let scene = Scene {
        meshes: vec![mesh(carried), mesh(&floor(12.0))].into(),
        instances: vec![
            Instance { attachment, ..Instance::fixed(0, DAffine3::IDENTITY) },
            Instance::fixed(1, DAffine3::from_translation(DVec3::Y * -12.0)),
        ],
        nodes: vec![node(None, DVec3::ZERO), node(Some(0), offset)],
        clips: vec![Clip { name: "move".into(), duration, channels }],
        ..Scene::default()
    };
    World::new(scene.finish(&Progress::default()).unwrap())
}

/// A box that crosses the origin along Z at 2 s, and again every 4 s.
fn crossing_box() -> World {
    let (times, values) = (vec![0.0, 4.0], vec![DVec4::Z * -20.0, DVec4::Z * 20.0]);
    let slide =
        Channel { node: 0, property: Property::Translation, interpolation: Interpolation::Linear, times, values };
    animated(&block([-1.0; 3], [1.0; 3]), DVec3::ZERO, vec![slide])
}

fn random_machine(random: &mut Random) -> World {
    let mut channels = Vec::new();
    for (node, property) in [0, 1]
        .into_iter()
        .flat_map(|node| [Property::Translation, Property::Rotation, Property::Scale].map(|it| (node, it)))
    {
        let interpolation = [Interpolation::Linear, Interpolation::CubicSpline, Interpolation::Step][random.below(3)];
        let value = |_| match property {
            Property::Translation => random_point(random, 3.0).extend(0.0),
            Property::Rotation => random_point(random, 1.0).extend(0.7).normalize(),
            Property::Scale | Property::Weight(_) => (random_point(random, 0.3) + 1.0).extend(0.0),
        };
        let count = if interpolation == Interpolation::CubicSpline { 12 } else { 4 };
        let values = (0..count).map(value).map(DVec4::from).collect();
        channels.push(Channel { node, property, interpolation, times: vec![0.3, 1.5, 3.1, 4.0], values });
    }
    animated(&block([-4.0, -3.0, 0.0], [4.0, 3.0, 0.02]), DVec3::X * 2.0, channels)
}

/// No vertex leaves its box, or moves further than its bound.
fn assert_bounds_hold(world: &World, random: &mut Random) {
    let scene = world.obstacles.scene();
    let movers = Movers::new(scene, 0).unwrap();
    let vertices = |instance: usize, time: f64| -> Vec<DVec3> {
        let placement = scene.placement(Some(ClipTime { clip: 0, time }));
        let positions = scene.posed_positions(instance, &placement);
        positions.iter().map(|at| placement.world_from_mesh[instance].transform_point3(at.as_dvec3())).collect()
    };
    for _ in 0..150 {
        let (start, secs) = (f64::from(random.between(0.0, 9.0)), 10_f64.powf(random.between(-3.0, 1.0).into()));
        for (mover, (bounds, drift)) in movers.list.iter().zip(movers.during(scene, start..start + secs).extents) {
            let (middle, slack) = (vertices(mover.instance, start + secs / 2.0), 1e-5 * bounds.diagonal());
            assert!(middle.iter().all(|&vertex| bounds.grown(slack).union(crate::scene::Bounds::of([vertex])) == bounds.grown(slack)));
            for step in 0..=8 {
                let later = vertices(mover.instance, start + secs * f64::from(step) / 8.0);
                let moved = later.iter().zip(&middle).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
                assert!(moved <= drift + slack, "moved {moved}, bound {drift}, from {start} for {secs} s");
            }
        }
    }
}

#[test]
fn an_object_counts_where_it_is_at_that_instant() {
    let world = crossing_box();
    let passing_at = |time: f64| shot(&[[0.0, -10.0, 0.0, 0.0], [2.0 * time, 10.0, 0.0, 0.0]]);
    assert_eq!(world.collisions(&[passing_at(1.0)], 0.5), []);
    assert!(!world.collisions(&[passing_at(2.0)], 0.5).is_empty());

    // A camera that stands still is hit too, in a later shot, and when the clip repeats.
    let found = world.collisions(&[shot(&[[3.0, 9.0, 9.0, 9.0]]), shot(&[[4.0, 0.0, 0.9, 0.0]])], 0.5);
    assert!(
        found.len() == 1 && (found[0].start - 5.85).abs() < 1e-3 && (found[0].end - 6.15).abs() < 1e-3,
        "{found:?}"
    );
}

#[test]
fn random_machines_stay_in_their_bounds_and_agree_with_brute_force() {
    let mut count = 0;
    for seed in 0..12 {
        let random = &mut Random(seed);
        let world = random_machine(random);
        assert_bounds_hold(&world, random);
        count += assert_agrees_with_brute_force(&world, &random_shot(random, Timing::Natural), 0.8);
    }
    assert!(count > 10, "{count}");
}

#[test]
#[ignore = "needs the corpus"]
fn a_skinned_animal_is_met_where_its_limbs_are() {
    let world = World::from_corpus("khronos/Fox.glb");
    assert_bounds_hold(&world, &mut Random(1));
    let past_its_head = shot(&[[0.0, -40.0, 55.0, 50.0], [3.0, 0.0, 62.0, 75.0], [6.0, 40.0, 55.0, 50.0]]);
    assert!(assert_agrees_with_brute_force(&world, &past_its_head, 14.0) > 0);
}

#[test]
fn a_fix_steps_aside_from_what_moves() {
    let world = crossing_box();
    for keys in [[[0.0, -10.0, 0.0, 0.0], [4.0, 10.0, 0.0, 0.0]], [[0.0, 0.0, 0.0, 0.0], [3.5, 0.0, 0.0, 0.0]]] {
        let fixed = fix(&world.planner(0.5), &Document::new(vec![shot(&keys)]), &Scope::Everything).unwrap();
        assert_eq!((fixed.added.len(), fixed.moves.len(), fixed.failures.len()), (1, 0, 0), "{fixed:?}");
        assert_eq!(fixed.cautions, [""; 0]);
        world.assert_clear(&fixed.document.shots[0], 0.5);
    }
}

#[test]
fn a_morph_is_met_where_it_swells_to() {
    let channel = |property, values: [f64; 2]| Channel {
        node: 1,
        property,
        interpolation: Interpolation::Linear,
        times: vec![0.0, 4.0],
        values: values.map(|value| DVec4::X * value).into(),
    };
    let channels = vec![channel(Property::Weight(0), [0.0, 1.0]), channel(Property::Translation, [0.0, 0.5])];
    let mut scene = animated(&block([-1.0; 3], [1.0; 3]), DVec3::ZERO, channels).obstacles.scene().clone();
    let positions = scene.meshes[0].positions.iter().map(|position| *position * 3.0).collect();
    scene.meshes[0].morph_targets = vec![crate::scene::MorphTarget { positions, ..Default::default() }];
    let world = World::new(scene);
    assert_bounds_hold(&world, &mut Random(1));
    let collisions = world.collisions(&[shot(&[[0.0, 0.5, 3.0, 0.0], [4.0, 0.6, 3.0, 0.0]])], 0.25);
    assert_eq!(collisions.len(), 1);
    // The top stands at 1 + 0.75 t.
    let start = world.obstacles.nearest_at(DVec3::new(0.5, 3.0, 0.0), 9.0, 2.0).unwrap().distance;
    assert!((start - 0.5).abs() < 1e-6, "{start}");
}
