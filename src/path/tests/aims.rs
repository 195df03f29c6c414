//! Target, ahead and Frenet.

use super::support::*;

fn off_centre(poses: &[Pose], target: DVec3) -> f64 {
    most(poses.iter().map(|pose| pose.forward().distance((target - pose.position).normalize())))
}

fn fastest_turn(played: &ShotSampler) -> f64 {
    most(turn_rates(&poses(played, 200.0), 200.0).iter().map(|rate| rate.length()))
}

#[test]
fn a_target_is_exactly_centred_and_level() {
    for (seed, up) in (0..).zip(UpAxis::ALL) {
        let target = up.world_from_y_up() * DVec3::new(30.0, -4.0, 5.0);
        for timing in TIMINGS {
            let played = play_in(&Shot { aim: Aim::Target(target), timing, ..Random(seed).tour(5, up) }, up);
            assert_under(off_centre(&poses(&played, 77.0), target), 1e-13, (up, timing));
            assert_under(most_bank(&played, up), 1e-9, (up, timing));
        }
    }
}

#[test]
fn passing_over_a_target_twists_slowly() {
    let passes = [
        (5.0, 0.0),
        (5.0, 1e-6),
        (5.0, 0.02),
        (5.0, -0.3),
        (5.0, 0.9),
        (5.0, 1.1),
        (1.5, 0.0),
        (40.0, 0.0),
        (-5.0, 0.0),
    ];
    for (up, (height, miss)) in UpAxis::ALL.into_iter().flat_map(|up| passes.map(|pass| (up, pass))) {
        let ends = [-10.0, 10.0].map(|x| (up.world_from_y_up() * DVec3::new(x, height, miss)).to_array());
        let shot = Shot { aim: Aim::Target(DVec3::ZERO), ..through(8.0, &ends) };
        let poses = poses(&play_in(&shot, up), 500.0);
        assert_under(off_centre(&poses, DVec3::ZERO), 1e-13, (up, height, miss));
        assert_under(most(turn_rates(&poses, 500.0).iter().map(|rate| rate.z.abs())), 180.0, (up, height, miss));
        let far = poses[..850].iter().chain(&poses[3150..]);
        assert_under(most(far.map(|pose| bank_degrees(pose, up).abs())), 1e-9, (up, height, miss));
        assert!([poses[0], poses[4000]].iter().all(|pose| (pose.rotation * DVec3::Y).dot(up.vector()) > 0.0));
        assert_c2(&shot, up, 0.05);
    }
}

#[test]
fn stopping_over_a_target_is_still_and_smooth() {
    for timing in TIMINGS {
        let keys = [[-8.0, 5.0, 0.0], [0.0, 5.0, 0.0], [0.0, 5.0, 0.0], [8.0, 5.0, 0.0]];
        let shot = Shot { aim: Aim::Target(DVec3::ZERO), timing, ..through(3.0, &keys) };
        let played = play(&shot);
        assert_eq!(played.pose_on(1, 0.1), played.pose_on(1, 0.9));
        assert_under(fastest_turn(&played), 180.0, timing);
        assert_c2(&shot, UpAxis::Y, 0.05);
    }
}

#[test]
fn a_loop_with_its_seam_over_the_target_is_smooth() {
    let keys = [[0.0, 5.0, 0.0], [6.0, 5.0, 6.0], [0.0, 5.0, 12.0], [-6.0, 5.0, 6.0]];
    let shot = Shot { aim: Aim::Target(DVec3::ZERO), loop_secs: Some(3.0), ..through(3.0, &keys) };
    assert_under(fastest_turn(&play(&shot)), 180.0, "twist");
    assert_c2(&shot, UpAxis::Y, 0.05);
}

#[test]
fn ahead_looks_at_the_point_that_far_along() {
    let timing = Timing::ConstantSpeed;
    for loop_secs in [None, Some(2.0)] {
        let keys = [[0.0, 0.0, 0.0], [8.0, 1.0, -3.0], [12.0, 3.0, 5.0], [3.0, 1.0, 9.0]];
        let played = play(&Shot { aim: Aim::Ahead(3.0), timing, loop_secs, ..through(3.0, &keys) });
        let lead = 3.0 / played.length() * played.duration();
        for time in times(0.0..played.duration() - if loop_secs.is_some() { 0.0 } else { lead }, 37.0) {
            let point = played.position((time + lead) % played.duration());
            assert_under(off_centre(&[played.pose(time)], point), 1e-4, time);
        }
        assert_under(most_bank(&played, UpAxis::Y), 1e-9, "bank");
    }
}

#[test]
fn a_straight_route_is_looked_along_from_end_to_end() {
    for shot in variants(&through(2.0, &[[0.0; 3], [1.0, 1.0, 2.0], [3.0, 3.0, 6.0]])) {
        if matches!(shot.aim, Aim::Ahead(_) | Aim::Frenet) {
            let level = UpAxis::Y.look_along(DVec3::new(1.0, 1.0, 2.0));
            let stray = most(poses(&play(&shot), 50.0).iter().map(|pose| degrees_between(pose.rotation, level)));
            assert_under(stray, 1e-6, settings(&shot));
        }
    }
}

#[test]
fn the_frenet_frame_of_a_helix_has_its_tangent_and_binormal() {
    let shot = Shot {
        aim: Aim::Frenet,
        horizon: Horizon::Free,
        ..helix(DVec3::ZERO, DVec3::X * 5.0, UpAxis::Y, 1.0, 9.0, 12.0)
    };
    let played = play(&shot);
    for time in times(3.0..9.0, 13.0) {
        let (pose, velocity) = (played.pose(time), played.velocity(time));
        let binormal = velocity.cross(played.velocity(time + 1e-5) - velocity).normalize();
        assert_under(pose.forward().distance(velocity.normalize()), 1e-4, time);
        assert_under((pose.rotation * DVec3::X).cross(binormal).length(), 1e-3, time);
    }
}

#[test]
fn the_frenet_frame_does_not_flip_at_an_inflection() {
    let bends = [0.0, 0.0, 0.0, 2.0, 0.0, -2.0, 0.0, 0.0];
    for (horizon, side) in HORIZONS.into_iter().flat_map(|horizon| [(horizon, DVec3::Y), (horizon, DVec3::Z)]) {
        let keys: Vec<_> = (0..8).map(|key| (DVec3::X * 5.0 * key as f64 + side * bends[key]).to_array()).collect();
        let shot = Shot { aim: Aim::Frenet, horizon, ..through(1.5, &keys) };
        let twists = turn_rates(&poses(&play(&shot), 200.0), 200.0);
        assert_under(most(twists.iter().map(|rate| rate.z.abs())), 1e-6, (horizon, side));
        assert_c2(&shot, UpAxis::Y, 0.05);
    }
}

#[test]
fn doubling_back_and_flying_straight_up_turn_calmly() {
    let there_and_back = through(3.0, &[[0.0; 3], [10.0, 0.0, 0.0], [0.0; 3]]);
    let over_the_top = through(3.0, &[[0.0; 3], [6.0, 5.0, 0.0], [6.0, 12.0, 0.0], [0.0, 17.0, 0.0]]);
    let lift = through(3.0, &[[0.0; 3], [0.0, 9.0, 0.0]]);
    for shot in [there_and_back, over_the_top, lift].iter().flat_map(variants) {
        assert_under(fastest_turn(&play(&shot)), 200.0, (settings(&shot), shot.keys.len()));
        assert_c2(&shot, UpAxis::Y, 0.05);
    }
}

#[test]
fn with_nothing_to_aim_at_the_first_key_decides() {
    for aim in [Aim::Target(DVec3::ZERO), Aim::Ahead(1.0), Aim::Frenet] {
        let shot = Shot { aim, ..pan(1.0, &[40.0, 80.0]) };
        assert_under(degrees_between(play(&shot).rotation(0.7), shot.keys[0].rotation), 1e-9, aim);
    }
}

fn pass_over(secs: f64, height: f64, aside: f64) -> Shot {
    Shot { aim: Aim::Target(DVec3::ZERO), ..through(secs, &[[-10.0, height, aside], [10.0, height, aside]]) }
}

#[test]
fn twist_is_limited_at_any_distance_from_the_vertical() {
    for (height, most_degrees) in [(0.5, 50.0), (1.0, 35.0), (2.0, 20.0), (5.0, 10.0)] {
        for aside in [0.0, 0.1, 0.3, 0.45, 0.5, 0.6, 0.8, 1.0].map(|share| share * height) {
            let shot = pass_over(8.0, height, aside);
            let played = play(&shot);
            let twist = most(turn_rates(&poses(&played, 500.0), 500.0).iter().map(|rate| rate.z.abs()));
            assert_under(twist, 180.0, (height, aside));
            assert_under(most_bank(&played, UpAxis::Y), most_degrees, (height, aside));
            assert!(height < 1.0 || fastest_turn(&played) < 180.0, "{height} {aside}");
            assert_c2(&shot, UpAxis::Y, 0.05);
        }
    }
}

#[test]
fn a_shallow_whip_pan_and_a_steep_orbit_stay_level() {
    let steep = orbit(DVec3::ZERO, DVec3::new(3.0, 8.0, 0.0), UpAxis::Y, 1.5);
    for shot in [pass_over(2.0, 0.15, 0.5), Shot { aim: Aim::Target(DVec3::ZERO), ..steep }] {
        assert_under(most_bank(&play(&shot), UpAxis::Y), 0.01, shot.keys.len());
    }
}

#[test]
fn a_straight_line_with_rounded_keys_has_no_binormal_and_a_slow_bend_has() {
    let frenet = |keys: &[[f64; 3]]| Shot { aim: Aim::Frenet, horizon: Horizon::Free, ..through(1.0, keys) };
    for (step, digits, count) in [(5.0, 1e3, 6), (5.0, 1e2, 6), (0.5, 1e3, 40), (5.0, 1e3, 40)] {
        let exact = |key: i32| DVec3::new(1.0 / 3.0, 1.0 / 7.0, 2.0 / 3.0) * step * f64::from(key);
        let keys: Vec<_> = (0..count).map(|key| ((exact(key) * digits).round() / digits).to_array()).collect();
        assert_under(most_bank(&play(&frenet(&keys)), UpAxis::Y), 1e-9, (step, digits));
    }
    let arc: Vec<_> =
        (0..40).map(|key| (DQuat::from_rotation_y(0.002 * f64::from(key)) * DVec3::X).to_array()).collect();
    assert!(bank_degrees(&play(&frenet(&arc)).pose(20.0), UpAxis::Y).abs() > 89.0);
}
