//! Targets, zooms, lens shift, focus and light.

use super::support::*;

const UP: UpAxis = UpAxis::Y;

/// Where a point shows: right and up from the picture's centre, in halves of its height.
fn in_picture(pose: &Pose, point: DVec3) -> glam::DVec2 {
    let seen = pose.rotation.inverse() * (point - pose.position);
    seen.truncate() / -seen.z / pose.half_height() - glam::DVec2::new(0.0, 2.0 * pose.shift)
}

fn with_targets(seed: u64) -> Shot {
    let mut random = Random(seed);
    let mut shot = Shot { aim: Aim::Targets, ..random.tour(5, UP) };
    shot.keys.iter_mut().for_each(|key| key.target = Some(DVec3::new(40.0, -5.0, 10.0) + 6.0 * random.vector()));
    shot
}

#[test]
fn the_subject_is_where_the_framing_puts_it() {
    for (seed, timing) in (0..12).zip(TIMINGS.into_iter().cycle()) {
        let framing = glam::DVec2::new(0.6, -0.33) * (seed % 2) as f64;
        let shot = Shot {
            timing,
            framing,
            verticals: seed % 4 > 1,
            bank: f64::from(seed > 7 && seed % 4 < 2),
            ..with_targets(seed)
        };
        let played = play(&shot);
        for (key, &time) in shot.keys.iter().zip(played.key_times()) {
            assert_under(played.subject(time).unwrap().distance(key.target.unwrap()), 1e-9, seed);
        }
        let miss = |time: f64| in_picture(&played.pose(time), played.subject(time).unwrap()).distance(framing);
        assert_under(most(times(0.0..played.duration(), 30.0).map(miss)), 1e-6, seed);
    }
}

#[test]
fn an_even_zoom_grows_the_picture_at_one_rate() {
    for (end, limit) in [(5.0, 1e-9), (42.0, 0.05)] {
        let mut shot = Shot { zoom: Zoom::Even, ..on_a_line(&[(0.0, 0.0), (5.0, 0.0)]) };
        (shot.keys[0].fov_degrees, shot.keys[1].fov_degrees) = (60.0, end);
        let sizes: Vec<_> = poses(&play(&shot), 30.0).iter().map(Pose::half_height).collect();
        assert_under(spread(sizes.windows(2).map(|pair| (pair[0] / pair[1]).ln())), limit, end);
    }
}

#[test]
fn a_dolly_zoom_holds_its_subject() {
    for (timing, target) in TIMINGS.into_iter().flat_map(|timing| [(timing, None), (timing, Some(DVec3::Y))]) {
        let mut shot = Shot { timing, zoom: Zoom::Subject, ..through(4.0, &[[0.0, 1.0, 20.0], [0.0, 1.0, 4.0]]) };
        (shot.keys[0].fov_degrees, shot.keys[1].fov_degrees) =
            (15.0, 2.0 * (5.0 * 7.5_f64.to_radians().tan()).atan().to_degrees());
        shot.keys.iter_mut().for_each(|key| (key.target, key.stop) = (target, true));
        assert_under(
            spread(poses(&play(&shot), 60.0).iter().map(|pose| in_picture(pose, DVec3::new(1.0, 1.0, 0.0)).x)),
            1e-9,
            timing,
        );
    }
}

#[test]
fn verticals_stay_upright_and_the_centre_shows_the_same() {
    let shot = Random(3).tour(5, UP);
    let (tilted, shifted) = (poses(&play(&shot), 30.0), poses(&play(&Shot { verticals: true, ..shot }), 30.0));
    for (tilted, shifted) in tilted.iter().zip(&shifted) {
        let post = tilted.position + tilted.rotation * DVec3::new(2.0, 0.0, -9.0);
        assert_under((in_picture(shifted, post).x - in_picture(shifted, post + DVec3::Y).x).abs(), 1e-9, "upright");
        assert_under(in_picture(shifted, tilted.position + tilted.forward()).length(), 1e-9, "centre");
    }
    assert!(most(shifted.iter().map(|pose| pose.shift.abs())) > 0.2);
}

#[test]
fn focus_follows_the_target_or_the_keys() {
    let mut shot = Shot { focuses_on_target: true, ..with_targets(1) };
    let played = play(&shot);
    let miss = |time: f64| {
        (played.pose(time).focus.unwrap() - played.position(time).distance(played.subject(time).unwrap())).abs()
    };
    assert_under(most(times(0.0..played.duration(), 10.0).map(miss)), 1e-6, "on the target");

    shot = on_a_line(&[(0.0, 0.0), (2.0, 1.0)]);
    assert_eq!(play(&shot).pose(1.0).focus, None);
    (shot.keys[0].focus, shot.keys[1].focus) = (Some(2.0), Some(6.0));
    assert_under((play(&shot).pose(1.0).focus.unwrap() - 3.0).abs(), 1e-12, "halfway in dioptres");
}

#[test]
fn a_key_without_its_own_light_has_the_looks() {
    let mut document = Document::new(vec![on_a_line(&[(0.0, 0.0), (2.0, 0.0)])]);
    (document.look.sun_elevation_degrees, document.shots[0].keys[1].sun_elevation_degrees) = (20.0, Some(-4.0));
    let pose = Sampler::new(&document).pose(1.0).unwrap();
    assert_eq!((pose.sun_elevation_degrees, pose.exposure), (Some(8.0), None));
}

#[test]
fn a_muted_shot_takes_no_time() {
    let shots = [false, true, false].map(|muted| Shot { muted, ..on_a_line(&[(0.0, 0.0), (2.0, 1.0)]) });
    let sampler = Sampler::new(&Document::new(shots.into()));
    assert_eq!((sampler.duration(), sampler.shot_at(2.5)), (4.0, Some(2)));
}
