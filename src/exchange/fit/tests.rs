use glam::DVec3;

use super::*;
use crate::path::Pose;
use crate::path::{Aim, Horizon, Sampler, UpAxis};

const CENTIMETRE: Tolerance = Tolerance { distance: 0.01, degrees: 1.0 };

fn recording(count: u32, pose: impl Fn(f64) -> Pose) -> Document {
    let keys = (0..count).map(|tick| f64::from(tick) / 100.0).map(|time| Key::from_pose(time, pose(time)));
    Document::new(vec![Shot { horizon: Horizon::Free, ..Shot::new(keys.collect()) }])
}

fn wander(time: f64) -> Pose {
    let position = DVec3::new((0.9 * time).sin() * 3.0, (1.7 * time).cos(), 0.2 * time);
    let rotation = UpAxis::Y.rotation(1.5 * time, (0.8 * time).sin() * 1.4, (2.0 * time).sin() * 0.5);
    Pose::new(position, rotation, 50.0 + 20.0 * (0.7 * time).sin())
}

/// Fits, and measures the result afresh at every key of the original.
#[track_caller]
fn checked_fit(original: &Document, tolerance: Tolerance) -> Document {
    let fitted = fit(original, Follow::Keys, tolerance, &Progress::default()).unwrap();
    fitted.document.validate().unwrap();
    let sampler = Sampler::new(&fitted.document);
    let deviations =
        original.shots[0].keys.iter().map(|key| Deviation::between(sampler.pose(key.time).unwrap(), key.pose()));
    let worst = deviations.fold(Deviation::default(), Deviation::max);
    assert!(worst.share_of(tolerance) <= 1.0, "{worst:?}");
    assert!(
        (worst.distance - fitted.deviation.distance).abs() < 1e-9
            && (worst.degrees - fitted.deviation.degrees).abs() < 1e-9
    );
    assert_eq!(fitted.document.duration(), original.duration());
    fitted.document
}

#[test]
fn a_looser_tolerance_takes_fewer_keys_and_each_is_kept() {
    let original = recording(2000, wander);
    let counts = [1e-3, 0.1, 1.0, 30.0, 180.0]
        .map(|scale| checked_fit(&original, Tolerance { distance: 0.01 * scale, degrees: scale }).key_count());
    assert!(counts.is_sorted_by(|a, b| a > b) && counts[0] < 1000 && counts[2] < 45, "{counts:?}");
}

#[test]
fn a_straight_or_still_camera_needs_two_keys() {
    let far = DVec3::new(500_000.1, 5_000_000.2, 30.3);
    for speed in [0.0, 2.0] {
        let original = recording(500, |time| Pose { position: far + DVec3::X * speed * time, ..wander(1.0) });
        let keys = &checked_fit(&original, CENTIMETRE).shots[0].keys;
        assert_eq!((keys.len(), keys[1].position.y, keys[1].fov_degrees), (2, far.y, wander(1.0).fov_degrees));
    }
}

#[test]
fn a_loose_tolerance_steadies_a_shaky_track() {
    let shake = |time: f64| DVec3::new((61.0 * time).sin(), (47.0 * time).cos(), (83.0 * time).sin()) * 0.01;
    let original = recording(1000, |time| Pose { position: wander(time).position + shake(time), ..wander(time) });
    let peak_acceleration = |document: &Document| {
        let sampler = ShotSampler::new(&document.shots[0], document.up).unwrap();
        (0..1000).map(|tick| sampler.motion(f64::from(tick) / 100.0).acceleration).fold(0.0, f64::max)
    };
    let steadied = checked_fit(&original, Tolerance { distance: 0.05, degrees: 2.0 });
    assert!(peak_acceleration(&original) > 50.0 && peak_acceleration(&steadied) < 6.0);
}

#[test]
fn a_shot_that_eases_in_and_out_still_does() {
    let mut original = recording(600, |time| wander(3.0 - 3.0 * (time / 5.99 * std::f64::consts::PI).cos()));
    (original.shots[0].keys[0].stop, original.shots[0].keys[599].stop) = (true, true);
    let keys = &checked_fit(&original, CENTIMETRE).shots[0].keys;
    let stops: Vec<_> = (0..keys.len()).filter(|&key| keys[key].stop).collect();
    assert!(keys.len() < 20 && stops == [0, keys.len() - 1], "{stops:?} of {}", keys.len());
}

#[test]
fn a_sudden_start_after_a_wait_still_fits() {
    let mut original = recording(600, |time| Pose { position: wander(time).position * 20.0, ..wander(time) });
    original.shots[0].keys.iter_mut().for_each(|key| key.time += 0.04);
    let keys = checked_fit(&original, CENTIMETRE).key_count();
    assert!(keys < 60, "{keys}");
}

#[test]
fn a_level_recording_stays_level() {
    let level = |time: f64| Pose { rotation: UpAxis::Y.rotation(2.0 * time, time.sin(), 0.0), ..wander(time) };
    let fitted = checked_fit(&recording(1000, level), Tolerance { distance: 0.1, degrees: 3.0 });
    let sampler = Sampler::new(&fitted);
    assert!(fitted.key_count() < 20);
    assert!(sampler.frame_times(30.0).all(|time| (sampler.pose(time).unwrap().rotation * DVec3::X).y.abs() < 1e-9));
}

#[test]
fn what_no_fewer_keys_can_follow_is_left_alone() {
    for count in [1, 2, 3, 50] {
        let original = recording(count, |time| wander((time * 1e4).powi(2)));
        assert_eq!(checked_fit(&original, Tolerance { distance: 1e-9, degrees: 1e-6 }), original);
    }
}

#[test]
fn placed_keys_are_fitted_by_their_whole_curve_and_cuts_stay() {
    let mut shot = recording(400, wander).shots.remove(0);
    shot.keys = shot.keys.into_iter().step_by(10).collect();
    let aimed = Shot { aim: Aim::Target(DVec3::Z * 9.0), ..shot.clone() };
    let original = Document::new(vec![shot, Shot::default(), aimed]);
    let fitted = fit(&original, Follow::Curve, CENTIMETRE, &Progress::default()).unwrap().document;
    assert!(fitted.shots.len() == 3 && fitted.key_count() < 30);
    let (before, after) = (Sampler::new(&original), Sampler::new(&fitted));
    for time in before.frame_times(30.0) {
        assert!(Deviation::between(before.pose(time).unwrap(), after.pose(time).unwrap()).share_of(CENTIMETRE) <= 1.0);
    }
}

#[test]
fn a_fit_can_be_cancelled() {
    let progress = Progress::default();
    progress.cancel();
    assert_eq!(fit(&recording(500, wander), Follow::Keys, CENTIMETRE, &progress).err(), Some(Cancelled));
}
