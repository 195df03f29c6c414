//! Bank, and the pole that must not cause any.

use super::support::*;

#[test]
fn a_pan_of_two_turns_strays_little_even_with_a_free_horizon() {
    for (up, horizon) in UpAxis::ALL.into_iter().flat_map(|up| HORIZONS.map(|horizon| (up, horizon))) {
        let shot = Shot { horizon, ..turning(1.0, (0..9).map(|key| facing(up, 90.0 * f64::from(key), 0.0, 0.0))) };
        let played = play_in(&shot, up);
        let stray = |time| degrees_between(played.rotation(time), facing(up, 90.0 * time, 0.0, 0.0));
        assert_under(most(times(0.0..8.0, 100.0).map(stray)), 0.3, (up, horizon));
    }
}

#[test]
fn a_pan_written_with_few_digits_strays_little() {
    for count in 3..10 {
        let at = |time: f64| facing(UpAxis::Y, 10.0 + 90.0 * time, -20.0, 0.0);
        let rounded = |key: i32| DQuat::from_array(at(key.into()).to_array().map(|part| (part * 1e4).round() / 1e4));
        let played = play(&Shot { horizon: Horizon::Free, ..turning(1.0, (0..count).map(rounded)) });
        let stray = |time| degrees_between(played.rotation(time), at(time));
        assert_under(most(times(0.0..played.duration(), 100.0).map(stray)), 0.3, count);
    }
}

#[test]
fn a_turn_about_one_axis_keeps_to_it_however_far_apart_the_keys() {
    let start = facing(UpAxis::Y, 20.0, -30.0, 10.0);
    for (step, count, loop_secs) in
        [(175.0, 2, None), (170.0, 7, None), (120.0, 3, Some(1.0)), (144.0, 5, Some(1.0)), (90.0, 16, Some(1.0))]
    {
        let at = |time: f64| DQuat::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), (step * time).to_radians()) * start;
        let shot = Shot { horizon: Horizon::Free, loop_secs, ..turning(1.0, (0..count).map(|key| at(key.into()))) };
        let played = play(&shot);
        let stray = |time| degrees_between(played.rotation(time), at(time));
        assert_under(most(times(0.0..shot.duration(), 50.0).map(stray)), 0.1, step);
        assert_c2(&shot, UpAxis::Y, 0.02);
    }
}

#[test]
fn level_keys_never_bank_for_any_up_axis() {
    for (seed, up) in (0..).zip(UpAxis::ALL) {
        for (orientation, timing) in ORIENTATIONS.into_iter().flat_map(|method| TIMINGS.map(|timing| (method, timing)))
        {
            let loop_secs = (seed % 2 == 0).then_some(2.0);
            let shot = Shot { orientation, timing, loop_secs, ..Random(seed).tour(8, up) };
            assert_under(most_bank(&play_in(&shot, up), up), 1e-9, (up, settings(&shot)));
        }
        let free = Shot { horizon: Horizon::Free, ..Random(seed).tour(8, up) };
        assert!(most_bank(&play_in(&free, up), up) > 1.0);
    }
}

#[test]
fn wild_level_keys_stay_level_and_c2() {
    for seed in 0..20 {
        let (mut random, up) = (Random(seed), UpAxis::Z);
        let shot =
            turning(1.5, (0..6).map(|_| facing(up, random.within(-180.0..180.0), random.within(-90.0..90.0), 0.0)));
        assert_under(most_bank(&play_in(&shot, up), up), 1e-9, seed);
        assert_c2(&shot, up, 0.05);
    }
}

#[test]
fn banked_keys_keep_their_bank_and_it_stays_between_them() {
    let up = UpAxis::NegZ;
    let angles = [(0.0, 0.0, 0.0), (50.0, 20.0, 25.0), (90.0, -20.0, 30.0), (170.0, 10.0, -15.0)];
    let shot = turning(2.0, angles.map(|(yaw, pitch, roll)| facing(up, yaw, pitch, roll)));
    let played = play_in(&shot, up);
    for pair in shot.keys.windows(2) {
        assert_under(degrees_between(played.rotation(pair[1].time), pair[1].rotation), 1e-10, pair[1].time);
        let ends = [0, 1].map(|end| bank_degrees(&pair[end].pose(), up));
        let banks = times(pair[0].time..pair[1].time, 50.0).map(|time| bank_degrees(&played.pose(time), up));
        assert!(least(banks.clone()) > least(ends) - 1e-9 && most(banks) < most(ends) + 1e-9);
    }
    assert_c2(&shot, up, 0.02);
}

#[test]
fn looking_straight_down_is_regular() {
    for up in UpAxis::ALL {
        let angles = [(0.0, -30.0), (20.0, -90.0), (80.0, -90.0), (100.0, -40.0)];
        let shot = turning(2.0, angles.map(|(yaw, pitch)| facing(up, yaw, pitch, 0.0)));
        let played = play_in(&shot, up);
        assert_under(most(turn_rates(&poses(&played, 200.0), 200.0).iter().map(|rate| rate.length())), 60.0, up);
        assert_under(most_bank(&played, up), 1e-9, up);
        assert_c2(&shot, up, 0.02);
    }
}

#[test]
fn barrel_rolls_and_vertical_loops_go_all_the_way_round() {
    for (up, axis) in [UpAxis::Y, UpAxis::Z].into_iter().flat_map(|up| [(up, DVec3::Z), (up, DVec3::X)]) {
        for step in [30.0, 45.0, 60.0, 72.0, 90.0, 120.0_f64] {
            let at = |time: f64| facing(up, 25.0, 0.0, 0.0) * DQuat::from_axis_angle(axis, (step * time).to_radians());
            let shot = turning(1.0, times(0.0..360.0 / step, 1.0).map(at));
            let played = play_in(&shot, up);
            let stray =
                times(0.0..played.duration(), 50.0).map(|time| degrees_between(played.rotation(time), at(time)));
            assert_under(most(stray), 0.03 * step, (up, axis, step));
            assert!(played.rotation(0.0).dot(played.rotation(played.duration())) < -0.999);
        }
    }
}

#[test]
fn a_barrel_roll_joins_level_flight_smoothly() {
    let angles =
        [(0, 0, 0), (30, 20, 0), (40, 0, 0), (45, 5, 120), (50, 0, 240), (55, 0, 360), (90, -20, 360), (140, 10, 360)];
    let shot = turning(1.0, angles.map(|(yaw, pitch, roll)| facing(UpAxis::Y, yaw.into(), pitch.into(), roll.into())));
    assert_c2(&shot, UpAxis::Y, 0.02);
    let played = play(&shot);
    let level = times(0.0..2.0, 50.0).chain(times(5.0..7.0, 50.0));
    assert_under(most(level.map(|time| bank_degrees(&played.pose(time), UpAxis::Y).abs())), 1e-9, "bank");
}

fn assert_upright(shot: &Shot, up: UpAxis, what: impl std::fmt::Debug + Copy) {
    let played = play_in(shot, up);
    let tops = poses(&played, 100.0).into_iter().map(|pose| (pose.rotation * DVec3::Y).dot(up.vector()));
    assert_under(-least(tops), 1e-3, (what, settings(shot)));
    assert_under(most_bank(&played, up), 1e-9, what);
    for (key, &time) in shot.keys.iter().zip(played.key_times()) {
        assert_under(degrees_between(played.rotation(time), key.rotation), 1e-8, what);
    }
    assert_c2(shot, up, 0.05);
}

#[test]
fn upright_keys_never_pitch_past_the_vertical() {
    for (pitch, key_times) in
        [(-85.0, [0.0, 2.0, 4.0, 6.0]), (-80.0, [0.0, 1.0, 5.0, 6.0]), (90.0, [0.0, 1.0, 5.0, 6.0])]
    {
        for (up, timing) in UpAxis::ALL.into_iter().zip(TIMINGS.into_iter().cycle()) {
            let angles = [(0.0, 0.0), (0.0, pitch), (30.0, pitch), (30.0, 0.0)];
            let mut shot = Shot { timing, ..turning(1.0, angles.map(|(yaw, pitch)| facing(up, yaw, pitch, 0.0))) };
            shot.keys.iter_mut().zip(key_times).for_each(|(key, time)| key.time = time);
            assert_upright(&shot, up, pitch);
        }
    }
    for seed in 0..60 {
        let (mut random, mut time) = (Random(seed), 0.0);
        let key = |_| {
            let (yaw, pitch) = (random.within(-180.0..180.0), random.pick(&[-90.0, -89.0, -45.0, 0.0, 30.0, 85.0]));
            let next = time + random.pick(&[0.5, 1.0, 3.0]);
            Key::new(std::mem::replace(&mut time, next), DVec3::ZERO, facing(UpAxis::Y, yaw, pitch, 0.0))
        };
        let shot = Shot::new((0..6).map(key).collect());
        let (timing, loop_secs) = (random.pick(&TIMINGS), random.pick(&[None, Some(1.0)]));
        assert_upright(&Shot { timing, loop_secs, ..shot }, UpAxis::Y, seed);
    }
}
