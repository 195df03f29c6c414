use super::route::baffled_hall;
use super::*;
use crate::plan::{Fixed, PlanError, Scope, fix};

fn fixed(world: &World, shot: &Shot, clearance: f64) -> Fixed {
    fix(&world.planner(clearance), &Document::new(vec![shot.clone()]), &Scope::Everything).unwrap()
}

/// The user's keys, from a result that must be clear.
#[track_caller]
fn own_keys(world: &World, fixed: &Fixed, clearance: f64) -> Vec<Key> {
    assert_eq!(fixed.failures, []);
    let shot = &fixed.document.shots[0];
    world.assert_clear(shot, clearance);
    let own = shot.keys.iter().enumerate().filter(|&(key, _)| !fixed.added.contains(&(0, key)));
    own.map(|(_, key)| key.clone()).collect()
}

#[test]
fn one_key_goes_round_a_pillar_or_a_wall() {
    for obstacle in [block([-0.5, 0.0, -0.5], [0.5, 9.0, 0.5]), block([0.0, 0.0, -3.0], [0.02, 9.0, 3.0])] {
        let world = World::of(&[floor(20.0), obstacle]);
        for timing in TIMINGS {
            let through = Shot { timing, ..shot(&[[0.0, -8.0, 2.0, 0.0], [4.0, 8.0, 2.0, 0.0]]) };
            let fixed = fixed(&world, &through, 0.5);
            assert_eq!((own_keys(&world, &fixed, 0.5), fixed.added.len()), (through.keys, 1), "{timing:?}");
            assert!(length(&fixed.document.shots[0]) < 19.0 && roughness(&fixed.document.shots[0]) < 0.01);
        }
    }
}

#[test]
fn a_clear_path_is_left_as_it_is() {
    let (world, high) = (World::of(&[floor(20.0)]), shot(&[[0.0, -8.0, 0.5, 0.0], [4.0, 8.0, 0.5, 0.0]]));
    assert_eq!(fixed(&world, &high, 0.5).document.shots, [high]);
}

#[test]
fn a_key_that_is_too_close_moves_as_little_as_it_can_and_is_reported() {
    let world =
        World::of(&[floor(20.0), block([-1.0, 0.0, 3.0], [1.0, 9.0, 5.0]), block([-9.0, 0.0, -4.0], [9.0, 9.0, -3.0])]);
    // Over the floor, under it, just inside the pillar, and in the corner between floor and wall.
    for ([y, z], least) in [([0.2, 0.0], 0.3), ([-0.1, 0.0], 0.6), ([2.0, 3.1], 0.6), ([0.2, -2.9], 0.5)] {
        let path = shot(&[[0.0, -8.0, 2.0, 0.0], [2.0, 0.0, y, z], [5.0, 8.0, 3.0, 0.0]]);
        let fixed = fixed(&world, &path, 0.5);
        let keys = own_keys(&world, &fixed, 0.5);
        let moved = keys[1].position.distance(path.keys[1].position);
        assert!((least..least + 0.04).contains(&moved), "{moved} for {y} {z}");
        assert_eq!((&keys[0], keys[1].time, &keys[2]), (&path.keys[0], 2.0, &path.keys[2]));
        assert!(
            fixed.moves.len() == 1 && fixed.moves[0].starts_with("Key 2 of shot 1") && fixed.added.len() <= 2,
            "{fixed:?}"
        );
    }
}

#[test]
fn a_hold_that_is_too_close_stays_a_hold() {
    let world = World::of(&[floor(20.0)]);
    let path = shot(&[[0.0, -8.0, 2.0, 0.0], [2.0, 0.0, 0.1, 0.0], [4.0, 0.0, 0.1, 0.0], [6.0, 8.0, 2.0, 0.0]]);
    let fixed = fixed(&world, &path, 0.5);
    let keys = own_keys(&world, &fixed, 0.5);
    assert_eq!((keys[1].position, fixed.added.len()), (keys[2].position, 0));
}

#[test]
fn random_paths_in_random_scenes_are_cleared() {
    let (mut added, mut stretches) = (0, 0);
    for seed in 0..45 {
        let random = &mut Random(100 + seed);
        let (world, path) = (World::of(&[clutter(random)]), random_shot(random, TIMINGS[seed as usize % 3]));
        let fixed = fixed(&world, &path, 0.5);
        let (keys, posed) = (own_keys(&world, &fixed, 0.5), elements(world.obstacles.scene(), None));
        for (before, after) in path.keys.iter().zip(&keys) {
            let position = if distance(&posed, before.position, 0.5) < 0.5 { after.position } else { before.position };
            assert_eq!(&Key { position, ..before.clone() }, after, "seed {seed}");
        }
        let mended = &fixed.document.shots[0];
        assert!((mended.duration() - path.duration()).abs() < 1e-12);
        assert!(length(mended) < 1.35 * length(&path), "seed {seed}: {} from {}", length(mended), length(&path));
        assert!(path.timing != Timing::Natural || roughness(mended) < 0.02, "seed {seed}: {}", roughness(mended));
        (added, stretches) = (added + fixed.added.len(), stretches + world.collisions(&[path], 0.5).len());
    }
    assert!(stretches > 100 && added <= stretches, "{added} keys for {stretches} stretches");
}

#[test]
fn a_straight_line_through_baffles_becomes_a_slalom() {
    let world = baffled_hall(4, 2.0);
    for timing in TIMINGS {
        let path = Shot { timing, ..shot(&[[0.0, 2.0, 2.0, 5.0], [12.0, 28.0, 2.0, 5.0]]) };
        let fixed = fixed(&world, &path, 0.4);
        assert_eq!(own_keys(&world, &fixed, 0.4), path.keys);
        assert!(fixed.added.len() <= 5, "{timing:?}: {}", fixed.added.len());
    }
}

#[test]
fn a_leg_with_no_way_is_named_and_the_rest_is_mended() {
    let world = World::of(&[block([-0.5, -9.0, -0.5], [0.5, 9.0, 0.5]), block([14.0, -2.0, -2.0], [18.0, 2.0, 2.0])]);
    let fixed = fixed(&world, &shot(&[[0.0, -8.0, 0.0, 0.0], [4.0, 8.0, 0.0, 0.0], [6.0, 16.0, 0.0, 0.0]]), 0.5);
    assert_eq!((fixed.added.len(), fixed.failures.len()), (1, 1));
    assert!(
        fixed.failures[0].message.starts_with("Shot 1, between keys 2 and 3: key 3 is shut in"),
        "{:?}",
        fixed.failures
    );
    assert!(world.collisions(&fixed.document.shots, 0.5).iter().all(|it| it.start > 4.0));
}

#[test]
fn one_stretch_can_be_mended_alone_and_the_work_can_be_cancelled() {
    let world = World::of(&[block([-0.2, -9.0, -0.2], [0.2, 9.0, 0.2]), block([16.0, -9.0, -3.0], [16.1, 9.0, 3.0])]);
    let document = Document::new(vec![shot(&[[0.0, -8.0, 0.0, 0.0], [4.0, 8.0, 0.0, 0.0], [8.0, 24.0, 0.0, 0.0]])]);
    let scope = Scope::Stretch { shot: 0, times: 2.0..2.0 };
    let fixed = fix(&world.planner(0.5), &document, &scope).unwrap();
    let left = world.collisions(&fixed.document.shots, 0.5);
    assert!(fixed.failures.is_empty() && left.len() == 1 && left[0].start > 4.0, "{left:?}");
    world.progress.cancel();
    assert_eq!(fix(&world.planner(0.5), &document, &scope).unwrap_err(), PlanError::Cancelled);
}

#[test]
fn a_stretch_whose_leg_ends_too_close_takes_that_key_along() {
    let world = World::of(&[block([-0.2, -9.0, -0.2], [0.2, 9.0, 0.2]), block([7.0, -9.0, 0.2], [9.0, 9.0, 3.0])]);
    let document = Document::new(vec![shot(&[[0.0, -8.0, 0.0, 0.0], [4.0, 8.0, 0.0, 0.0], [8.0, 24.0, 0.0, 0.0]])]);
    let fixed = fix(&world.planner(0.5), &document, &Scope::Stretch { shot: 0, times: 2.0..2.0 }).unwrap();
    assert_eq!((fixed.moves.len(), world.collisions(&fixed.document.shots, 0.5)), (1, Vec::new()));
}

#[test]
fn a_fix_seldom_makes_the_motion_rougher_and_then_says_so() {
    let count = |document: &Document| crate::path::find_problems(document, &Sampler::new(document)).len();
    let mut cautioned = 0;
    for seed in 0..40 {
        let random = &mut Random(300 + seed);
        let (world, path) = (World::of(&[clutter(random)]), random_shot(random, Timing::Natural));
        let (fixed, original) = (fixed(&world, &path, 0.5), Document::new(vec![path]));
        assert!(count(&original) > 0 || fixed.cautions.len() == count(&fixed.document), "seed {seed}: {fixed:?}");
        cautioned += usize::from(!fixed.cautions.is_empty());
    }
    assert!(cautioned <= 3, "{cautioned}");
}

#[test]
fn a_detour_between_two_frames_is_called_a_lurch() {
    let world = World::of(&[block([0.0, -2.0, -2.0], [0.02, 2.0, 2.0])]);
    let keys: Vec<_> = (0..120).map(f64::from).map(|frame| [frame / 30.0, frame / 12.0 - 5.0, 0.0, 0.0]).collect();
    let fixed = fixed(&world, &shot(&keys), 0.5);
    assert!(
        fixed.cautions[0].contains("times as fast") && fixed.cautions[0].contains("reduce"),
        "{:?}",
        fixed.cautions
    );
}

#[test]
fn a_long_leg_makes_only_a_small_detour() {
    let world = World::of(&[block([0.0, -2.0, -2.0], [0.02, 2.0, 2.0])]);
    let fixed = fixed(&world, &shot(&[[0.0, -5000.0, 0.0, 0.0], [1.0, 5100.0, 0.0, 0.0]]), 0.01);
    own_keys(&world, &fixed, 0.01);
    let keys = &fixed.document.shots[0].keys;
    assert!(keys.len() == 3 && keys[1].position.with_x(0.0).length() < 3.5, "{keys:?}");
}
