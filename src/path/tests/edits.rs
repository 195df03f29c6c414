//! Retiming, smoothing, the long way round, and the presets.

use super::playback::awkward_shot;
use super::support::*;
use crate::path::edit::leg_secs;

const SPACINGS: [Retime; 6] =
    [Retime::Equal, Retime::Distance, Retime::Centripetal, Retime::Angle, Retime::EvenTurn, Retime::DistanceAndTurn];
const FILTERS: [Smoothing; 5] =
    [Smoothing::Linear, Smoothing::Cubic, Smoothing::Box(2), Smoothing::Tent(3), Smoothing::Gaussian(4)];

fn retimed(shot: &Shot, rule: Retime) -> Shot {
    let mut shot = shot.clone();
    retime(&mut shot, UpAxis::Y, rule);
    shot
}

fn smoothed(shot: &Shot, method: Smoothing) -> Shot {
    let mut shot = shot.clone();
    let all: Vec<usize> = (0..shot.keys.len()).collect();
    smooth(&mut shot, &all, method, 1);
    shot
}

#[track_caller]
fn assert_near(values: impl IntoIterator<Item = f64>, expected: &[f64]) {
    let values: Vec<f64> = values.into_iter().collect();
    let near = values.iter().zip(expected).all(|(value, expected)| (value - expected).abs() < 1e-3);
    assert!(near && values.len() == expected.len(), "{values:?} is not {expected:?}");
}

#[test]
fn each_rule_gives_its_times() {
    let mut shot = on_a_line(&[(0.0, 0.0), (5.0, 1.0), (6.0, 5.0), (12.0, 30.0)]);
    shot.keys
        .iter_mut()
        .zip([0.0, 60.0, 100.0, 120.0])
        .for_each(|(key, yaw)| key.rotation = facing(UpAxis::Y, yaw, 0.0, 0.0));
    let expected = [
        (Retime::Equal, [4.0, 4.0, 4.0]),
        (Retime::Distance, [0.4, 1.6, 10.0]),
        (Retime::Centripetal, [1.5, 3.0, 7.5]),
        (Retime::Angle, [6.0, 4.0, 2.0]),
        (Retime::EvenTurn, [6.0, 4.0, 2.0]),
        (Retime::Duration(6.0), [2.5, 0.5, 3.0]),
        (Retime::Speed(2.0), [0.5, 2.0, 12.5]),
    ];
    for (rule, secs) in expected {
        assert_near(leg_secs(&retimed(&shot, rule)), &secs);
    }
    let both = leg_secs(&retimed(&shot, Retime::DistanceAndTurn));
    assert!((0.5..6.0).contains(&both[0]) && (2.0..9.9).contains(&both[2]), "{both:?}");
}

#[test]
fn retiming_evens_out_a_curved_loop() {
    let shot = Shot { loop_secs: Some(1.0), horizon: Horizon::Free, ..Random(1).tour(7, UpAxis::Y) };
    type Measure = fn(Pose, Pose) -> f64;
    let measures: [(Retime, Measure); 2] = [
        (Retime::Distance, |a, b| a.position.distance(b.position)),
        (Retime::EvenTurn, |a, b| degrees_between(a.rotation, b.rotation)),
    ];
    for (rule, measure) in measures {
        let even = retimed(&shot, rule);
        let played = play(&even);
        let covered = |leg| {
            times(0.0..0.99, 100.0).map(|u| measure(played.pose_on(leg, u), played.pose_on(leg, u + 0.01))).sum::<f64>()
        };
        let rates: Vec<f64> = leg_secs(&even).iter().enumerate().map(|(leg, secs)| covered(leg) / secs).collect();
        assert_under(spread(rates), 0.01, rule);
        assert_near([even.duration()], &[shot.duration()]);
    }
}

#[test]
fn a_hold_and_a_late_start_keep_their_time() {
    let shot = on_a_line(&[(1.0, 0.0), (2.0, 3.0), (4.0, 3.0), (7.0, 4.0)]);
    assert_near(retimed(&shot, Retime::Distance).keys.iter().map(|key| key.time), &[1.0, 4.0, 6.0, 7.0]);
    for rule in [Retime::Angle, Retime::EvenTurn, Retime::Duration(f64::NAN), Retime::Speed(0.0), Retime::Speed(-1.0)] {
        assert_eq!(retimed(&shot, rule), shot, "{rule:?}");
    }
}

#[test]
fn each_filter_has_its_weights() {
    let bump = |height: [f64; 9]| through(1.0, &std::array::from_fn::<_, 9, _>(|key| [key as f64, height[key], 0.0]));
    let heights = |shot: &Shot, method| smoothed(shot, method).keys.into_iter().map(|key| key.position.y);
    let middle = bump([0.0, 0.0, 0.0, 0.0, 36.0, 0.0, 0.0, 0.0, 0.0]);
    assert_near(heights(&middle, Smoothing::Linear), &[0.0, 0.0, 0.0, 9.0, 18.0, 9.0, 0.0, 0.0, 0.0]);
    assert_near(heights(&middle, Smoothing::Cubic), &[0.0, 0.0, -3.0, 12.0, 18.0, 12.0, -3.0, 0.0, 0.0]);
    assert_near(heights(&middle, Smoothing::Box(1)), &[0.0, 0.0, 0.0, 12.0, 12.0, 12.0, 0.0, 0.0, 0.0]);
    assert_near(heights(&middle, Smoothing::Tent(2)), &[0.0, 0.0, 4.0, 8.0, 12.0, 8.0, 4.0, 0.0, 0.0]);
    assert_near(heights(&middle, Smoothing::Gaussian(2)).skip(2).take(3), &[1.9616, 8.7912, 14.4943]);
    let ends = bump([36.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 36.0]);
    assert_near(heights(&ends, Smoothing::Cubic), &[36.0, 6.0, -3.0, 0.0, 0.0, 0.0, -3.0, 6.0, 36.0]);
}

#[test]
fn smoothing_keeps_a_steady_move_and_unselected_keys() {
    let mut steady = pan(1.0, &[0.0, 100.0, 200.0, 300.0, 400.0, 500.0, 600.0]);
    steady.keys.iter_mut().for_each(|key| key.position = MAP_ORIGIN + DVec3::ONE * key.time);
    for method in FILTERS {
        for (new, old) in smoothed(&steady, method).keys.iter().zip(&steady.keys) {
            assert_under(
                new.position.distance(old.position) + degrees_between(new.rotation, old.rotation),
                1e-9,
                method,
            );
        }
        let old = Random(2).tour(7, UpAxis::Y);
        let mut new = old.clone();
        smooth(&mut new, &[0, 3, 6, 99], method, 3);
        assert_eq!((0..7).filter(|&key| new.keys[key] != old.keys[key]).collect::<Vec<_>>(), [3]);
    }
}

#[test]
fn smoothing_calms_a_shot_and_keeps_it_level_and_its_holds() {
    for (up, method) in UpAxis::ALL.into_iter().flat_map(|up| FILTERS.map(|method| (up, method))) {
        let mut shot = retimed(&Shot { loop_secs: Some(2.0), ..Random(3).tour(12, up) }, Retime::Equal);
        shot.keys[6].position = shot.keys[5].position;
        let calm = smoothed(&shot, method);
        let turned = |shot: &Shot| (0..12).map(|leg| play_in(shot, up).leg_angle(leg)).sum::<f64>();
        assert!(turned(&calm) < turned(&shot) && calm.keys[0].position != shot.keys[0].position, "{method:?}");
        assert_eq!([calm.keys[5].position, calm.keys[6].position], [shot.keys[5].position; 2]);
        assert_under(most_bank(&play_in(&calm, up), up), 1e-9, (up, method));
    }
}

#[test]
fn the_long_way_goes_round_the_other_side_on_the_same_route() {
    for (up, turn) in UpAxis::ALL.into_iter().zip([40.0, -40.0, 170.0, -5.0, 0.0, 90.0_f64]) {
        let mut shot = turning(4.0, [facing(up, 10.0, 0.0, 0.0), facing(up, 10.0 + turn, 0.0, 0.0)]);
        shot.keys[1].position = DVec3::new(1.0, 2.0, 3.0);
        turn_long_way(&mut shot, up, 0);
        let played = play_in(&shot, up);
        let turned: f64 = turn_rates(&poses(&played, 100.0), 100.0).iter().map(|rate| rate.y / 100.0).sum();
        assert_under((turned - if turn > 0.0 { turn - 360.0 } else { turn + 360.0 }).abs(), 0.01, (turn, turned));
        assert_under(played.position(0.4).distance(DVec3::new(0.1, 0.2, 0.3)), 1e-12, turn);
    }
}

#[test]
fn the_long_way_stays_level_and_can_close_a_loop() {
    let up = UpAxis::Z;
    let old = Shot { loop_secs: Some(4.0), ..turning(2.0, [facing(up, 0.0, -30.0, 0.0), facing(up, 10.0, 25.0, 0.0)]) };
    let mut shot = old.clone();
    turn_long_way(&mut shot, up, 2);
    assert_eq!(shot, old);
    turn_long_way(&mut shot, up, 1);
    assert_eq!((shot.keys.len(), shot.duration()), (5, 6.0));
    assert_under(most_bank(&play_in(&shot, up), up), 1e-9, "bank");
    assert!(shot.keys.iter().all(|key| (key.rotation * DVec3::Y).dot(up.vector()) > 0.8));
}

#[test]
fn orbits_and_helices_are_round_and_evenly_paced() {
    for (up, turns) in UpAxis::ALL.into_iter().zip([0.1, 0.5, 1.0, 1.5, -2.0, 7.3]) {
        let start = MAP_ORIGIN + up.world_from_y_up() * DVec3::new(3.0, 2.0, 4.0);
        for (shot, rise) in
            [(orbit(MAP_ORIGIN, start, up, 10.0), 0.0), (helix(MAP_ORIGIN, start, up, turns, 6.0, 10.0), 6.0)]
        {
            let poses = poses(&play_in(&shot, up), 100.0);
            let radii = poses.iter().map(|pose| (pose.position - MAP_ORIGIN).reject_from(up.vector()).length());
            assert_under(most(radii.map(|radius| (radius / 5.0 - 1.0).abs())), 1e-3, (turns, rise));
            assert_under(
                spread(velocities(&poses, 100.0).iter().map(|velocity| velocity.length())),
                2e-3,
                (turns, rise),
            );
            assert_near([shot.duration(), (poses[1000].position - start).dot(up.vector())], &[10.0, rise]);
        }
    }
}

#[test]
fn every_edit_leaves_an_awkward_shot_valid() {
    for seed in 0..1000 {
        let (old, up) = awkward_shot(seed);
        let mut random = Random(seed);
        let amount = random.pick(&[1e-300, 1e-3, 1e300]);
        let mut shots = [(); 5].map(|()| old.clone());
        retime(&mut shots[0], up, random.pick(&SPACINGS));
        retime(&mut shots[1], up, Retime::Duration(amount));
        retime(&mut shots[2], up, Retime::Speed(amount));
        smooth(&mut shots[3], &[0, 1, 2, 3], random.pick(&FILTERS), 2);
        turn_long_way(&mut shots[4], up, random.pick(&[0, 1]));
        for (edit, shot) in shots.into_iter().enumerate() {
            Document::new(vec![shot]).validate().unwrap_or_else(|error| panic!("seed {seed}, edit {edit}: {error}"));
        }
    }
}
