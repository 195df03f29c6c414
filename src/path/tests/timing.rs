//! Holds, stops, pacing and constant speed.

use super::support::*;

fn xs(shot: &Shot) -> Vec<f64> {
    poses(&play(shot), 500.0).iter().map(|pose| pose.position.x).collect()
}

fn speeds(played: &ShotSampler, span: std::ops::Range<f64>) -> Vec<f64> {
    let poses: Vec<Pose> = times(span, 1000.0).map(|time| played.pose(time)).collect();
    velocities(&poses, 1000.0).iter().map(|velocity| velocity.length()).collect()
}

#[test]
fn a_hold_does_not_drift() {
    for timing in TIMINGS {
        let shot = Shot { timing, ..on_a_line(&[(0.0, 0.0), (1.0, 10.0), (4.0, 10.0)]) };
        assert!(xs(&shot)[500..].iter().all(|&x| x == 10.0), "{timing:?}");
        assert!(most(xs(&shot)) <= 10.0 + 1e-12, "{timing:?}");
        assert_c2(&shot, UpAxis::Y, 0.05);
    }
}

#[test]
fn each_channel_holds_alone() {
    let mut shot = Random(1).tour(8, UpAxis::Y);
    shot.keys[2].position = shot.keys[1].position;
    shot.keys[4].rotation = -shot.keys[3].rotation * 3.0;
    shot.keys[6].fov_degrees = shot.keys[5].fov_degrees;
    for shot in variants(&shot).filter(|shot| shot.aim == Aim::Keys) {
        for orientation in ORIENTATIONS {
            let played = play(&Shot { orientation, ..shot.clone() });
            let on = |leg| [0.0, 0.3, 0.9].map(|u| played.pose_on(leg, u));
            let still = |poses: [Pose; 3]| {
                let same = |pose: &Pose| {
                    let first = poses[0];
                    [
                        pose.position == first.position,
                        degrees_between(pose.rotation, first.rotation) < 1e-12,
                        pose.fov_degrees == first.fov_degrees,
                    ]
                };
                [0, 1, 2].map(|channel| poses.iter().all(|pose| same(pose)[channel]))
            };
            let expected = [[true, false, false], [false, true, false], [false, false, true]];
            assert_eq!([1, 3, 5].map(on).map(still), expected, "{orientation:?} {}", settings(&shot));
        }
    }
}

#[test]
fn a_stop_key_rests_every_channel() {
    let mut shot = Random(2).tour(5, UpAxis::Y);
    [0, 2, 4].into_iter().for_each(|key| shot.keys[key].stop = true);
    for shot in variants(&shot) {
        let played = play(&shot);
        for time in [0, 2, 4].map(|key| played.key_times()[key]) {
            let (before, after) = (played.pose(time - 1e-3), played.pose(time + 1e-3));
            assert_under(before.position.distance(after.position), 1e-6, settings(&shot));
            assert_under(degrees_between(before.rotation, after.rotation), 1e-4, settings(&shot));
            assert_under((before.fov_degrees - after.fov_degrees).abs(), 1e-5, settings(&shot));
        }
    }
}

#[test]
fn field_of_view_stays_between_its_keys() {
    let mut dipping = on_a_line(&[(0.0, 0.0), (1.0, 1.0), (5.0, 2.0)]);
    dipping.keys.iter_mut().zip([60.0, 20.0, 20.0]).for_each(|(key, fov)| key.fov_degrees = fov);
    for shot in (0..20).map(|seed| Random(seed).tour(6, UpAxis::Y)).chain([dipping]) {
        let played = play(&shot);
        for (leg, pair) in shot.keys.windows(2).enumerate() {
            let fovs: Vec<f64> = times(0.0..1.0, 64.0).map(|u| played.pose_on(leg, u).fov_degrees).collect();
            assert_eq!([fovs[0], fovs[64]], [pair[0].fov_degrees, pair[1].fov_degrees]);
            let rise = fovs[64] - fovs[0];
            assert!(fovs.windows(2).all(|step| (step[1] - step[0]) * rise > 0.0 || step[0] == fovs[64]), "{fovs:?}");
        }
    }
}

#[test]
fn paced_timing_never_runs_backward() {
    let natural = on_a_line(&[(0.0, 0.0), (2.0, 1.0), (2.1, 2.0), (4.0, 3.0)]);
    assert!((least(xs(&natural)) + 3.0).abs() < 0.05 && (most(xs(&natural)) - 5.8).abs() < 0.05);
    let paced = Shot { timing: Timing::Paced, ..natural };
    assert!(xs(&paced).is_sorted());
    assert_c2(&paced, UpAxis::Y, 0.05);

    for seed in 0..30 {
        let (mut random, mut key) = (Random(seed), (0.0, 0.0));
        let keys = [(); 7].map(|()| {
            let next = (key.0 + random.within(-3.0..1.0).exp(), key.1 + random.within(-4.0..3.0).exp());
            std::mem::replace(&mut key, next)
        });
        assert!(xs(&Shot { timing: Timing::Paced, ..on_a_line(&keys) }).is_sorted(), "{keys:?}");
    }
}

#[test]
fn paced_timing_does_not_swing_a_pan_past_its_keys() {
    let mut shot = Shot { timing: Timing::Paced, ..pan(1.0, &[0.0, 30.0, 60.0, 90.0]) };
    shot.keys.iter_mut().zip([0.0, 2.0, 2.1, 4.0]).for_each(|(key, time)| key.time = time);
    assert!(least(turn_rates(&poses(&play(&shot), 200.0), 200.0).iter().map(|rate| rate.y)) > 0.0);
}

#[test]
fn retiming_a_paced_key_keeps_the_route() {
    let shot = Shot { timing: Timing::Paced, ..Random(3).tour(5, UpAxis::Y) };
    let mut retimed = shot.clone();
    retimed.keys[2].time = retimed.keys[3].time - 0.1;
    retimed.keys[1].stop = true;
    let (old, new) = (play(&shot), play(&retimed));
    assert_eq!(new.position(retimed.keys[2].time), shot.keys[2].position);
    let route = poses(&old, 500.0);
    for pose in poses(&new, 10.0) {
        let gap = |pair: &[Pose]| {
            let (step, offset) = (pair[1].position - pair[0].position, pose.position - pair[0].position);
            offset.distance(step * (offset.dot(step) / step.length_squared()).clamp(0.0, 1.0))
        };
        assert_under(least(route.windows(2).map(gap)), 1e-4, pose);
    }
}

#[test]
fn constant_speed_is_constant() {
    for (seed, loop_secs) in (0..10).zip([None, Some(2.0)].into_iter().cycle()) {
        let mut shot = Shot { timing: Timing::ConstantSpeed, loop_secs, ..Random(seed).tour(7, UpAxis::Y) };
        // Off to one side, so that the closing leg does not double straight back.
        shot.keys[6].position.y += 9.0;
        let played = play(&shot);
        assert_under(spread(speeds(&played, 0.0..shot.duration())), 1e-3, seed);
        for (key, &time) in shot.keys.iter().zip(played.key_times()) {
            assert_under(played.position(time).distance(key.position), 1e-9, seed);
            assert_under(degrees_between(played.rotation(time), key.rotation), 1e-9, seed);
        }
    }
}

#[test]
fn at_constant_speed_a_turn_on_the_spot_keeps_its_time() {
    let keys = [(0.0, 0.0), (1.0, 12.0), (3.0, 12.0), (9.0, 20.0), (12.0, 24.0)];
    let mut shot = Shot { timing: Timing::ConstantSpeed, ..on_a_line(&keys) };
    shot.keys[2..].iter_mut().for_each(|key| key.rotation = facing(UpAxis::Y, 90.0, 0.0, 0.0));
    let played = play(&shot);
    let reached = played.key_times();
    assert!((reached[1] - 5.0).abs() < 1e-9 && (reached[2] - 7.0).abs() < 1e-9 && reached[4] == 12.0, "{reached:?}");
    assert_under(spread([speeds(&played, 0.0..4.0), speeds(&played, 8.0..12.0)].concat()), 1e-9, "speed");

    let on_the_spot = Shot { timing: Timing::ConstantSpeed, ..pan(2.0, &[0.0, 40.0, 120.0]) };
    assert_eq!(play(&on_the_spot).key_times(), [0.0, 2.0, 4.0]);
}

#[test]
fn at_constant_speed_the_camera_stops_to_double_back() {
    let shot = Shot { timing: Timing::ConstantSpeed, ..on_a_line(&[(0.0, 0.0), (1.0, 10.0), (8.0, 0.0)]) };
    let played = play(&shot);
    assert_under(played.velocity(4.0).length(), 1e-9, "the turning point");
    assert_under(spread([speeds(&played, 0.0..3.0), speeds(&played, 5.0..8.0)].concat()), 1e-9, "speed");
    assert_c2(&shot, UpAxis::Y, 0.05);
}

#[test]
fn at_constant_speed_a_turn_or_zoom_nearly_on_the_spot_keeps_its_time() {
    for (gap, zooms) in [1e-9, 0.001, 0.01, 0.05, 0.2].into_iter().flat_map(|gap| [(gap, false), (gap, true)]) {
        let keys = [(0.0, 0.0), (2.0, 5.0), (4.0, 5.0 + gap), (6.0, 10.0)];
        let plain = Shot { timing: Timing::ConstantSpeed, ..on_a_line(&keys) };
        let mut shot = plain.clone();
        for key in &mut shot.keys[2..] {
            if zooms { key.fov_degrees = 20.0 } else { key.rotation = facing(UpAxis::Y, 90.0, 0.0, 0.0) }
        }
        let played = play(&shot);
        assert_under((played.key_times()[2] - played.key_times()[1] - 2.0).abs(), 1e-9, (gap, zooms));
        assert_under(spread([speeds(&played, 0.0..1.0), speeds(&played, 5.0..6.0)].concat()), 1e-6, (gap, zooms));
        assert_c2(&shot, UpAxis::Y, 0.05);
        assert_under(spread(speeds(&play(&plain), 0.0..6.0)), 1e-3, ("nothing to wait for", gap));
    }
}

#[test]
fn at_constant_speed_a_pan_over_several_close_keys_creeps_without_stopping() {
    let keys = [(0.0, 0.0), (2.0, 5.0), (3.0, 5.01), (5.0, 5.03), (7.0, 10.0)];
    let mut shot = Shot { timing: Timing::ConstantSpeed, ..on_a_line(&keys) };
    for (key, yaw) in shot.keys.iter_mut().zip([0.0, 0.0, 40.0, 120.0, 120.0]) {
        key.rotation = facing(UpAxis::Y, yaw, 0.0, 0.0);
    }
    let played = play(&shot);
    let reached = played.key_times();
    assert_under((reached[2] - reached[1] - 1.0).abs() + (reached[3] - reached[2] - 2.0).abs(), 1e-9, reached);
    assert!(played.velocity(reached[2]).x > 0.005 && xs(&shot).is_sorted());
    assert_c2(&shot, UpAxis::Y, 0.05);
}

#[test]
fn at_constant_speed_the_camera_stops_for_a_hairpin_and_for_no_wider_bend() {
    for (aside, stops) in [(1.5, true), (2.0, true), (6.0, false), (10.0, false)] {
        let shot =
            Shot { timing: Timing::ConstantSpeed, ..through(2.0, &[[0.0; 3], [10.0, 0.0, 0.0], [0.0, 0.0, aside]]) };
        let played = play(&shot);
        assert_c2(&shot, UpAxis::Y, 0.05);
        assert_eq!(spread(speeds(&played, 0.0..4.0)) > 1e-3, stops, "{aside}");
        assert_under(spread([speeds(&played, 0.0..1.0), speeds(&played, 3.0..4.0)].concat()), 1e-3, aside);
        let document = Document::new(vec![shot]);
        assert_eq!(find_problems(&document, &Sampler::new(&document)), [], "{aside}");
    }
}

#[test]
fn at_constant_speed_scattered_keys_are_c2() {
    let rough = |seed: u64| {
        let (mut random, mut time, mut yaw) = (Random(seed), 0.0, 0.0);
        let count = random.pick(&[3, 4, 5]);
        let key = |_| {
            let position = random.vector() * DVec3::new(5.0, random.pick(&[0.0, 1.5]), 5.0);
            let key = Key::new(time, position, facing(UpAxis::Y, yaw, random.within(-50.0..50.0), 0.0));
            time += random.within(0.6..1.6);
            yaw += random.within(-80.0..80.0);
            key
        };
        let mut shot = Shot::new((0..count).map(key).collect());
        (shot.timing, shot.loop_secs) = (Timing::ConstantSpeed, random.pick(&[None, Some(1.2)]));
        shot.aim = random.pick(&AIMS);
        match seed % 3 {
            0 => shot.keys[1].stop = true,
            1 => shot.keys[2].position = shot.keys[1].position,
            _ => {}
        }
        let figures = c2_figures(&shot, UpAxis::Y);
        (figures.iter().any(|figure| figure.is_nan() || *figure >= 0.05)).then(|| (seed, figures, settings(&shot)))
    };
    assert_eq!((0..300).filter_map(rough).collect::<Vec<_>>(), []);
}
