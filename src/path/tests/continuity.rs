//! The C2 figure.

use super::support::*;

const UP: UpAxis = UpAxis::Y;

#[test]
fn uneven_keys_and_seams_are_c2() {
    for (seed, loop_secs) in (0..8).zip([None, Some(3.0)].into_iter().cycle()) {
        for horizon in HORIZONS {
            assert_c2(&Shot { loop_secs, horizon, ..Random(seed).tour(6, UP) }, UP, 0.02);
        }
    }
}

#[test]
fn the_figure_tells_the_other_methods_apart() {
    for orientation in [Orientation::Squad, Orientation::Shoemake, Orientation::Slerp] {
        let [position, rotation] = c2_figures(&Shot { orientation, ..Random(1).tour(6, UP) }, UP);
        assert!(position < 0.02 && rotation > 0.1, "{orientation:?}: {position} {rotation}");
    }
}

#[test]
fn squad_and_shoemake_are_c1_on_uneven_keys_and_slerp_is_not() {
    for (orientation, horizon) in ORIENTATIONS.into_iter().flat_map(|method| HORIZONS.map(|horizon| (method, horizon)))
    {
        let rates = turn_rates(&poses(&play(&Shot { orientation, horizon, ..Random(2).tour(5, UP) }), 2000.0), 2000.0);
        let jump = most(rates.windows(2).map(|pair| pair[0].distance(pair[1])));
        assert_eq!(jump > 1.0, orientation == Orientation::Slerp, "{orientation:?} {horizon:?}: {jump}");
    }
}

#[test]
fn a_loop_that_turns_a_full_circle_is_c2_across_its_seam() {
    for yaws in [&[0.0, 120.0, 240.0][..], &[10.0, 80.0, 200.0, 290.0], &[0.0, 150.0, 280.0, 400.0, 560.0]] {
        let keys =
            yaws.iter().zip([0.0, 20.0, -15.0, 5.0, 30.0]).map(|(&yaw, pitch)| facing(UP, yaw, pitch, pitch / 2.0));
        let shot = Shot { loop_secs: Some(1.3), ..turning(2.0, keys) };
        for shot in variants(&shot).filter(|shot| shot.aim == Aim::Keys) {
            assert_c2(&shot, UP, 0.02);
        }
    }
}

#[test]
fn every_combination_is_c2() {
    for (seed, loop_secs) in [(3, None), (4, Some(4.0)), (5, None), (6, Some(3.0))] {
        variants(&Shot { loop_secs, ..Random(seed).tour(5, UP) }).for_each(|shot| assert_c2(&shot, UP, 0.05));
    }
}

#[test]
fn every_combination_is_c2_with_holds_and_stops() {
    for (seed, loop_secs) in [(7, None), (8, Some(4.0)), (9, None), (10, Some(4.0))] {
        let mut shot = Shot { loop_secs, ..Random(seed).tour(7, UP) };
        shot.keys[2].position = shot.keys[1].position;
        shot.keys[4].rotation = shot.keys[3].rotation;
        shot.keys[5].stop = true;
        (shot.keys[0].stop, shot.keys[6].stop) = (seed > 8, seed == 9);
        variants(&shot).for_each(|shot| assert_c2(&shot, UP, 0.05));
    }
}

#[test]
fn waiting_for_the_first_key_is_a_hold() {
    let mut shot = Random(11).tour(3, UP);
    shot.keys.iter_mut().for_each(|key| key.time += 1.5);
    for shot in variants(&shot) {
        assert_c2(&shot, UP, 0.05);
        assert_eq!(play(&shot).pose(0.0), play(&shot).pose(1.5));
    }
}

#[test]
fn a_loop_of_two_keys_goes_there_and_back_smoothly() {
    for shot in variants(&Shot { loop_secs: Some(3.0), ..Random(12).tour(2, UP) }) {
        assert_c2(&shot, UP, 0.05);
        assert_eq!(play(&shot).position(shot.duration()), shot.keys[0].position);
    }
}

#[test]
fn a_thousand_random_orientations_stay_finite_and_c2() {
    for (seed, horizon) in [(13, Horizon::Free), (15, Horizon::Level), (17, Horizon::Level), (18, Horizon::Level)] {
        let mut random = Random(seed);
        let shot = Shot { horizon, ..turning(0.5, (0..1000).map(|_| random.rotation())) };
        assert_c2(&shot, UP, 0.05);
        let played = play(&shot);
        let miss = most(shot.keys.iter().map(|key| degrees_between(played.rotation(key.time), key.rotation)));
        assert_under(miss, 1e-8, horizon);
    }
}

#[test]
fn angular_acceleration_is_near_that_of_scipys_rotation_spline() {
    // Its root mean square on these keys, in degrees a second squared. scripts/compare-scipy.py tries many more.
    const SCIPY: f64 = 33.40;
    let times = [0.0, 1.52, 2.62, 4.7, 6.78, 9.36, 12.18, 13.93, 15.58, 17.89];
    let yaws = [71.0, 139.0, -141.0, -133.0, 143.0, -168.0, -170.0, -160.0, -172.0, 130.0];
    let pitches = [11.0, -22.0, 22.0, 26.0, -29.0, -27.0, -9.0, 23.0, -15.0, -10.0];
    let rolls = [6.0, 2.0, -5.0, 6.0, 5.0, -8.0, -9.0, -8.0, -2.0, -7.0];
    let key = |key: usize| Key::new(times[key], DVec3::ZERO, facing(UP, yaws[key], pitches[key], rolls[key]));
    let shot = Shot { horizon: Horizon::Free, ..Shot::new((0..times.len()).map(key).collect()) };
    let rates = turn_rates(&poses(&play(&shot), 500.0), 500.0);
    let squares: f64 = rates.windows(2).map(|pair| (pair[0].distance(pair[1]) * 500.0).powi(2)).sum();
    assert_under((squares / (rates.len() - 1) as f64).sqrt() / SCIPY, 1.05, "ratio");
}

/// A tour with every setting drawn at random, and holds and stops among its keys.
fn mixed(seed: u64) -> Shot {
    let mut random = Random(seed);
    let mut shot = random.tour(6, UP);
    // Off to one side, since flying through a target cannot be smooth.
    let (subject, end) = (DVec3::new(45.0, -4.0, 20.0), shot.duration() + 4.0);
    for key in &mut shot.keys {
        key.leg = random.pick(&[Leg::Curve, Leg::Curve, Leg::Straight, Leg::Arc]);
        (key.target, key.stop) = (Some(subject + 5.0 * random.vector()), random.within(0.0..1.0) < 0.15);
    }
    if random.pick(&[true, false]) {
        shot.keys[3] = Key { time: shot.keys[3].time, ..shot.keys[2].clone() };
    }
    let track =
        times(0.0..end, 1.0).map(|time| (time, subject + DVec3::new(time.sin(), 0.0, (0.7 * time).cos()) * 3.0));
    Shot {
        loop_secs: random.pick(&[None, Some(4.0)]),
        timing: random.pick(&TIMINGS),
        horizon: random.pick(&HORIZONS),
        aim: random.pick(&[Aim::Keys, Aim::Target(subject), Aim::Targets, Aim::Follow, Aim::Ahead(2.0), Aim::Frenet]),
        followed: Some(Followed::new(track.collect()).into()),
        height: random.pick(&[Height::Free, Height::BetweenKeys]),
        zoom: random.pick(&[Zoom::Angle, Zoom::Even, Zoom::Subject]),
        bank: random.pick(&[0.0, 1.0]),
        verticals: random.pick(&[false, true]),
        framing: random.pick(&[glam::DVec2::ZERO, glam::DVec2::new(0.5, -0.3)]),
        ..shot
    }
}

#[test]
fn legs_heights_targets_bank_and_lenses_are_c2_in_any_mixture() {
    let fault = |seed: u64| {
        let (shot, figures) = (mixed(seed), c2_figures(&mixed(seed), UP));
        let Shot { height, zoom, bank, verticals, framing, .. } = shot;
        let text =
            || format!("{seed}: {figures:.3?} {} {height:?} {zoom:?} {bank} {verticals} {framing}", settings(&shot));
        figures.iter().any(|figure| !(0.0..0.05).contains(figure)).then(text)
    };
    let faults: Vec<_> = (0..300).chain([673, 2552]).filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_draft_is_right_near_its_key_and_exact_once_released() {
    for shot in variants(&Random(20).tour(300, UP)).filter(|shot| shot.horizon == Horizon::Level) {
        let mut document = Document::new(vec![shot]);
        let mut sampler = Sampler::new(&document);
        document.shots[0].keys[150].position.y += 0.5;
        sampler.draft(&document);
        let (exact, shot) = (Sampler::new(&document), &document.shots[0]);
        let [drafted, wanted] = [&sampler, &exact].map(|it| it.shot(0).unwrap().pose_on(150, 0.0));
        assert!(sampler.is_draft() && drafted.position == wanted.position);
        assert_under(degrees_between(drafted.rotation, wanted.rotation), 0.5, settings(shot));
        sampler.update(&document);
        assert!(
            times(0.0..exact.duration(), 1.0).all(|time| sampler.pose(time) == exact.pose(time)),
            "{}",
            settings(shot)
        );
    }
}
