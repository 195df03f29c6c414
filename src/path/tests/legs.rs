//! Straight legs, arcs, heights and bank.

use super::support::*;

const UP: UpAxis = UpAxis::Y;

fn with_legs(mut shot: Shot, legs: &[Leg]) -> Shot {
    shot.keys.iter_mut().zip(legs).for_each(|(key, leg)| key.leg = *leg);
    shot
}

fn on_leg(played: &ShotSampler, leg: usize) -> impl Iterator<Item = DVec3> + Clone {
    (0..=200).map(move |step| played.position_on(leg, f64::from(step) / 200.0))
}

fn corridor() -> Shot {
    through(8.0, &[[0.0, 1.6, 0.0], [0.0, 1.6, -20.0], [20.0, 1.6, -20.0], [20.0, 1.6, -40.0]])
}

fn landing() -> Shot {
    through(6.0, &[[0.0, 60.0, 40.0], [0.0, 1.6, 10.0], [0.0, 1.6, -10.0], [10.0, 1.6, -20.0]])
}

fn kinds(shot: &Shot) -> Vec<ProblemKind> {
    let document = Document::new(vec![shot.clone()]);
    find_problems(&document, &Sampler::new(&document)).iter().map(|problem| problem.kind).collect()
}

/// All the turning of the camera, in degrees.
fn turned(shot: &Shot) -> f64 {
    poses(&play(shot), 200.0).windows(2).map(|pair| degrees_between(pair[0].rotation, pair[1].rotation)).sum()
}

#[test]
fn a_straight_leg_is_exactly_straight_and_is_flown_through() {
    for timing in TIMINGS {
        let shot = with_legs(Shot { timing, ..corridor() }, &[Leg::Curve, Leg::Straight]);
        let played = play(&shot);
        assert!(on_leg(&played, 1).all(|at| (at.y, at.z) == (1.6, -20.0) && (0.0..=20.0).contains(&at.x)));
        assert!(played.velocity(played.key_times()[1]).length() > 1.0, "{timing:?}");
        assert_c2(&shot, UP, 0.05);
    }
}

#[test]
fn straight_legs_stop_at_a_corner_until_it_is_rounded() {
    for timing in TIMINGS {
        let mut shot = with_legs(Shot { timing, ..corridor() }, &[Leg::Straight; 3]);
        let played = play(&shot);
        assert!(played.has_corner(1) && played.velocity(played.key_times()[1]).length() < 1e-12);
        assert_c2(&shot, UP, 0.05);

        assert_under((round_corner(&mut shot, UP, 1, 3.0).unwrap() - 3.0).abs(), 1e-12, "radius");
        let (played, centre) = (play(&shot), DVec3::new(3.0, 1.6, -17.0));
        assert_under(most(on_leg(&played, 1).map(|at| (at.distance(centre) - 3.0).abs())), 0.3, timing);
        assert!(
            least(times(played.key_times()[1]..played.key_times()[2], 50.0).map(|time| played.velocity(time).length()))
                > 1.0
        );
        assert_eq!(shot.duration(), 24.0);
        assert_c2(&shot, UP, 0.05);
    }
}

#[test]
fn two_keys_that_look_at_one_thing_make_a_part_of_an_orbit() {
    for (up, timing) in UpAxis::ALL.into_iter().zip(TIMINGS.into_iter().cycle()) {
        let key = |time: f64, angle: f64, radius: f64, height: f64| {
            let position = up.world_from_y_up() * DVec3::new(radius * angle.cos(), height, radius * angle.sin());
            Key { leg: Leg::Arc, ..Key::new(time, position, up.look_along(-position)) }
        };
        let played =
            play_in(&Shot { timing, ..Shot::new(vec![key(0.0, 0.0, 10.0, 3.0), key(5.0, 2.0, 6.0, 7.0)]) }, up);
        for at in on_leg(&played, 0).map(|at| up.world_from_y_up().inverse() * at) {
            let share = at.z.atan2(at.x) / 2.0;
            assert_under(
                (at.x.hypot(at.z) - (10.0 - 4.0 * share)).abs() + (at.y - (3.0 + 4.0 * share)).abs(),
                1e-9,
                (up, timing),
            );
        }
    }
}

#[test]
fn an_orbit_of_four_arcs_is_a_circle_at_one_speed() {
    let places = [[5.0, 2.0, 0.0], [0.0, 2.0, 5.0], [-5.0, 2.0, 0.0], [0.0, 2.0, -5.0]];
    for timing in TIMINGS {
        let shot = Shot { timing, aim: Aim::Target(DVec3::ZERO), loop_secs: Some(2.0), ..through(2.0, &places) };
        let poses = poses(&play(&with_legs(shot, &[Leg::Arc; 4])), 100.0);
        assert_under(
            most(poses.iter().map(|pose| (pose.position.x.hypot(pose.position.z) - 5.0).abs())),
            1e-12,
            timing,
        );
        assert_under(spread(velocities(&poses, 100.0).iter().map(|it| it.length())), 1e-6, timing);
    }
}

#[test]
fn a_descent_does_not_sink_and_the_walk_after_it_is_level() {
    for timing in TIMINGS {
        let mut shot = Shot { timing, ..landing() };
        assert!(least(on_leg(&play(&shot), 1).map(|at| at.y)) < 1.0);
        shot.height = Height::BetweenKeys;
        let played = play(&shot);
        assert!(on_leg(&played, 0).all(|at| at.y > 1.6 - 1e-12) && on_leg(&played, 1).all(|at| at.y == 1.6));
        assert_c2(&shot, UP, 0.05);
    }
}

#[test]
fn no_leg_leaves_the_heights_of_its_keys() {
    for (seed, up) in (0..60).zip(UpAxis::ALL.into_iter().cycle()) {
        let mut random = Random(seed);
        let mut shot = Shot {
            timing: random.pick(&TIMINGS),
            height: Height::BetweenKeys,
            loop_secs: random.pick(&[None, Some(3.0)]),
            ..random.tour(7, up)
        };
        shot.keys.iter_mut().for_each(|key| key.leg = random.pick(&[Leg::Curve, Leg::Curve, Leg::Straight, Leg::Arc]));
        let played = play_in(&shot, up);
        for leg in 0..played.leg_times().len() - 1 {
            let heights = on_leg(&played, leg).map(|at| at.dot(up.vector()));
            let ends = [leg, (leg + 1) % 7].map(|key| shot.keys[key].position.dot(up.vector()));
            assert_under((most(heights.clone()) - most(ends)).max(least(ends) - least(heights)), 1e-9, (seed, leg));
        }
    }
}

#[test]
fn a_sag_is_listed_and_its_remedy_removes_it() {
    let mut document = Document::new(vec![Shot { timing: Timing::Paced, ..landing() }]);
    assert_eq!(kinds(&document.shots[0]), [ProblemKind::Sag]);
    find_problems(&document, &Sampler::new(&document))[0].remedy.as_ref().unwrap().apply(&mut document.shots[0], UP);
    assert_eq!(kinds(&document.shots[0]), []);
}

#[test]
fn a_crane_with_a_straight_rise_turns_only_by_its_tilt() {
    let mut shot = through(4.0, &[[0.0, 5.0, 0.0], [0.0, 25.0, 0.0], [15.0, 30.0, 10.0]]);
    (shot.timing, shot.aim, shot.keys[0].stop, shot.keys[2].stop) =
        (Timing::Paced, Aim::Target(DVec3::ZERO), true, true);
    let tilt = shot.keys[2].position.angle_between(DVec3::Y).to_degrees();
    assert_under(turned(&with_legs(shot.clone(), &[Leg::Straight])), 1.05 * tilt, "straight");

    let mut document = Document::new(vec![shot]);
    let problems = find_problems(&document, &Sampler::new(&document));
    let spin = problems.iter().find(|problem| problem.kind == ProblemKind::Spin).unwrap();
    spin.remedy.as_ref().unwrap().apply(&mut document.shots[0], UP);
    assert_under(turned(&document.shots[0]), 1.05 * tilt, "mended");
    assert_eq!(kinds(&document.shots[0]), []);
}

#[test]
fn looking_ahead_up_a_lift_changes_heading_once() {
    let mut shot = through(
        4.0,
        &[[0.0, 2.0, 0.0], [0.0, 2.0, -10.0], [0.0, 12.0, -10.0], [0.0, 22.0, -10.0], [10.0, 22.0, -10.0]],
    );
    (shot.timing, shot.aim, shot.keys[0].stop, shot.keys[4].stop) = (Timing::Paced, Aim::Ahead(3.0), true, true);
    let twist: f64 = turn_rates(&poses(&play(&shot), 200.0), 200.0).iter().map(|rate| rate.z.abs() / 200.0).sum();
    assert_under(twist, 110.0, "twist");
    assert_c2(&shot, UP, 0.05);
}

#[test]
fn bank_leans_into_the_turn_by_its_amount() {
    let to_the_left = through(3.0, &[[0.0, 0.0, 30.0], [0.0, 0.0, 0.0], [-20.0, 0.0, -20.0], [-50.0, 0.0, -20.0]]);
    let lean =
        |bank: f64| bank_degrees(&play(&Shot { bank, aim: Aim::Ahead(2.0), ..to_the_left.clone() }).pose(4.5), UP);
    assert!(
        lean(0.0).abs() < 1e-9 && lean(0.5) > 5.0 && lean(1.0) > 1.8 * lean(0.5),
        "{:?}",
        [0.0, 0.5, 1.0].map(lean)
    );
}

#[test]
fn reversing_flies_the_same_route_backward() {
    let mut random = Random(5);
    for loop_secs in [None, Some(3.0)] {
        let shot = with_legs(
            Shot { loop_secs, timing: Timing::Paced, ..random.tour(5, UP) },
            &[Leg::Straight, Leg::Curve, Leg::Arc],
        );
        let mut reversed = Shot { aim: Aim::Target(DVec3::splat(20.0)), ..shot };
        let forward = play(&reversed);
        reverse(&mut reversed);
        let (backward, end) = (play(&reversed), reversed.duration());
        assert_under(
            most(times(0.0..end, 20.0).map(|time| backward.position(time).distance(forward.position(end - time)))),
            1e-9,
            loop_secs,
        );
    }
}
