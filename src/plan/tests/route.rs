use super::*;
use crate::plan::error::End;
use crate::plan::{PlanError, route};

/// A closed hall of 30 by 4 by 10, with thin walls across it that leave a gap on alternate sides.
pub fn baffled_hall(baffles: u8, gap: f32) -> World {
    let baffle = |index: u8| {
        let (x, start) = (30.0 * f32::from(index + 1) / f32::from(baffles + 1), f32::from(index % 2) * gap);
        block([x, 0.0, start], [x + 0.02, 4.0, start + 10.0 - gap])
    };
    World::of(&(0..baffles).map(baffle).chain([block([0.0; 3], [30.0, 4.0, 10.0])]).collect::<Vec<_>>())
}

/// A route that must exist, and be clear, smooth, level and looking ahead.
#[track_caller]
fn sound_route(world: &World, ends: [DVec3; 2], clearance: f64) -> Shot {
    let shot = route(&world.planner(clearance), ends).unwrap();
    world.assert_clear(&shot, clearance);
    assert_eq!([shot.keys[0].position, shot.keys[shot.keys.len() - 1].position], ends);
    assert!(roughness(&shot) < 0.02, "{}", roughness(&shot));
    let curve = crate::path::ShotSampler::new(&shot, world.obstacles.scene().up).unwrap();
    for time in (1..400).map(|step| shot.duration() * f64::from(step) / 400.0) {
        let (motion, heading) = (curve.motion(time), curve.velocity(time).normalize());
        assert!(motion.bank_degrees.abs() < 1e-6 && motion.turn_rate_degrees < 90.0, "{motion:?} at {time} s");
        assert!(curve.pose(time).forward().dot(heading) > 0.3, "looks away at {time} s");
    }
    shot
}

#[test]
fn a_clear_line_is_two_keys() {
    let shot = sound_route(&World::of(&[floor(20.0)]), [dvec3(-9.0, 0.5, 0.0), dvec3(9.0, 0.5, 3.0)], 0.5);
    assert_eq!(shot.keys.len(), 2);
}

#[test]
fn it_winds_round_thin_baffles_the_same_way_each_time() {
    let ends = [dvec3(2.0, 2.0, 5.0), dvec3(28.0, 2.0, 5.0)];
    for (gap, clearance) in [(2.0, 0.4), (1.1, 0.5), (0.6, 0.05)] {
        let world = baffled_hall(4, gap);
        let shot = sound_route(&world, ends, clearance);
        // From tip to tip of the baffles, at the clearance.
        let reach = 5.0 - f64::from(gap) + clearance;
        let least = 2.0 * reach.hypot(4.0) + 3.0 * (2.0 * reach).hypot(6.0);
        assert!(
            length(&shot) < 1.12 * least && shot.keys.len() <= 20,
            "{} of {least}, {} keys",
            length(&shot),
            shot.keys.len()
        );
        assert_eq!(route(&world.planner(clearance), ends).unwrap(), shot);
    }
}

#[test]
fn random_scenes_and_clouds_are_crossed() {
    for seed in 0..16 {
        let random = &mut Random(200 + seed);
        let world = if seed % 4 == 0 {
            World::placed(cloud((0..1500).map(|_| random_point(random, 10.0)).collect()), DAffine3::IDENTITY)
        } else {
            World::of(&[clutter(random), clutter(random), clutter(random)])
        };
        let ends = [-14.0, 14.0].map(|x| random_point(random, 5.0).as_dvec3().with_x(x));
        let shot = sound_route(&world, ends, 0.6);
        assert!(length(&shot) < 1.3 * ends[0].distance(ends[1]) && shot.keys.len() <= 12, "seed {seed}: {shot:?}");
    }
}

#[test]
fn where_there_is_no_route_it_says_why() {
    let ends = [dvec3(2.0, 2.0, 5.0), dvec3(28.0, 2.0, 5.0)];
    let narrow = baffled_hall(1, 0.9);
    assert!(matches!(route(&narrow.planner(0.5), ends), Err(PlanError::ShutIn { .. })));
    sound_route(&narrow, ends, 0.4);
    assert_eq!(route(&narrow.planner(0.4), [ends[0]; 2]), Err(PlanError::SamePlace));

    let boxed = World::of(&[floor(100.0), block([27.0, 1.0, 4.0], [29.0, 3.0, 6.0])]);
    assert!(matches!(route(&boxed.planner(0.1), ends), Err(PlanError::ShutIn { end: End::Goal, .. })));
    let message = route(&boxed.planner(0.5), [dvec3(2.0, 0.2, 5.0), ends[0]]).unwrap_err().to_string();
    assert_eq!(
        message,
        "the start is only 0.2 from the scene, and the clearance is 0.5; try 2,0.52,5, or a smaller clearance"
    );
    boxed.progress.cancel();
    assert_eq!(route(&boxed.planner(0.1), ends), Err(PlanError::Cancelled));
}

pub const DUNGEON_ENDS: [DVec3; 2] = [dvec3(40.0, 12.0, 0.0), dvec3(20.0, 16.0, -65.0)];

#[test]
#[ignore = "needs the corpus"]
fn the_dungeon_is_crossed_by_a_short_way_in_few_keys() {
    let world = World::from_corpus("environments/dungeon.obj");
    let shot = sound_route(&world, DUNGEON_ENDS, 0.5);
    assert!(length(&shot) <= 118.0 && shot.keys.len() <= 25, "{} in {} keys", length(&shot), shot.keys.len());
}

#[test]
#[ignore = "needs the corpus"]
fn it_takes_the_doors_of_an_apartment_that_has_no_ceiling() {
    let world = World::from_corpus("environments/dream-apartment.glb");
    for goal in [dvec3(10.5, 1.5, -4.6), dvec3(5.8, 1.5, -5.2), dvec3(5.7, 1.5, -9.6)] {
        let shot = sound_route(&world, [dvec3(9.5, 1.5, -9.3), goal], 0.2);
        assert!(shot.keys.len() <= 12 && shot.keys.iter().all(|key| key.position.y < 2.1), "{shot:?}");
    }
}

#[test]
fn a_click_stands_for_a_place_at_eye_height() {
    let world = World::of(&[floor(20.0), block([0.0; 3], [1.0, 9.0, 1.0]), block([5.0, 1.2, 5.0], [7.0, 1.3, 7.0])]);
    let place =
        |point, normal| world.planner(0.1).stand_on(crate::scene::Hit { point, normal, distance: 1.0, object: 0 }, 2.0);
    for (point, normal, expected) in [
        (dvec3(-5.0, 0.0, 0.0), DVec3::Y, dvec3(-5.0, 2.0, 0.0)),
        (dvec3(1.0, 0.3, 0.5), DVec3::X, dvec3(1.8, 2.0, 0.5)),
        (dvec3(1.0, 6.0, 0.5), DVec3::X, dvec3(1.8, 6.0, 0.5)),
        (dvec3(6.0, 0.0, 6.0), DVec3::Y, dvec3(6.0, 0.85 * 1.2, 6.0)),
    ] {
        let found = place(point, normal).unwrap();
        assert!(found.distance(expected) < 1e-3, "{found}");
    }
}

#[test]
fn a_route_round_a_small_object_is_not_slow() {
    let world = World::of(&[block([0.0, -2.0, -2.0], [0.02, 2.0, 2.0])]);
    let shot = sound_route(&world, [dvec3(-5.0, 0.0, 0.0), dvec3(5.0, 0.0, 0.0)], 0.5);
    assert!(shot.duration() < 20.0, "{}", shot.duration());
}
