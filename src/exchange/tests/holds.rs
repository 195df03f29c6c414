//! A camera that stands still in a file stands still once it is fitted.

use std::ops::Range;

use super::*;
use crate::exchange::{Follow, Tolerance, fit};
use crate::progress::Progress;

const CENTIMETRE: Tolerance = Tolerance { distance: 0.01, degrees: 1.0 };

/// Fits, and measures the result afresh at every key of the original.
#[track_caller]
fn fitted(original: &Document, most_keys: usize) -> Sampler {
    let document = fit(original, Follow::Keys, CENTIMETRE, &Progress::default()).unwrap().document;
    document.validate().unwrap();
    assert!(document.key_count() <= most_keys, "{} keys", document.key_count());
    let sampler = Sampler::new(&document);
    for key in &original.shots[0].keys {
        let apart = Deviation::between(sampler.pose(key.time).unwrap(), key.pose());
        assert!(apart.distance <= 0.01 && apart.degrees.max(apart.channel_degrees()) <= 1.0, "{}: {apart:?}", key.time);
    }
    sampler
}

fn poses_in(sampler: &Sampler, secs: Range<f64>) -> Vec<Pose> {
    (1..100).map(|step| sampler.pose(secs.start + (secs.end - secs.start) * f64::from(step) / 100.0).unwrap()).collect()
}

#[test]
fn an_exported_hold_comes_back_still() {
    for turn in [0.0, 50.0] {
        let original = Document::new(vec![Shot::new(vec![
            key(UpAxis::Y, 0.0, [0.0, 2.0, 8.0], [0.0, 0.0, 0.0], 50.0),
            key(UpAxis::Y, 2.0, [3.1, 2.4, 2.2], [40.0, -10.0, 0.0], 35.0),
            key(UpAxis::Y, 4.0, [3.1, 2.4, 2.2], [40.0 + turn, -10.0, 0.0], 35.0),
            key(UpAxis::Y, 6.0, [-2.0, 3.0, 0.0], [120.0, 5.0, 0.0], 60.0),
            key(UpAxis::Y, 8.0, [-4.0, 2.0, 5.0], [150.0, 0.0, 0.0], 50.0),
        ])]);
        for &(format, name) in TWO_WAY.iter().filter(|(format, _)| *format != Format::Nerfstudio) {
            let (folder, options) = (Folder::new(), ImportOptions { format: Some(format), ..Default::default() });
            let baked = import(&folder.export(&original, format, name), &options).unwrap().document;
            // Some formats keep no rate.
            let scale = baked.duration() / original.duration();
            let held = poses_in(&fitted(&baked, 25), 2.0 * scale..4.0 * scale);
            assert!(held.iter().all(|pose| pose.position == held[0].position), "{name}");
            if turn == 0.0 {
                held.iter().for_each(|&pose| assert_near(pose, held[0], 1e-9, name));
            }
        }
    }
}

#[test]
fn sudden_stops_and_holds_a_hair_apart_are_still_too() {
    let travel = |time: f64| 4.0 * (time.clamp(1.0, 2.0) + time.clamp(2.5, 3.0)) + if time > 4.0 { 0.003 } else { 0.0 };
    let times = (0..=150).map(|frame| f64::from(frame) / 30.0);
    let keys = times.map(|time| key(UpAxis::Y, time, [travel(time), 1.0, 0.0], [10.0 * time, 0.0, 0.0], 50.0));
    let sampler = fitted(&Document::new(vec![Shot::new(keys.collect())]), 50);
    for secs in [0.0..1.0, 2.0..2.5, 3.0..4.0, 4.04..5.0] {
        let held = poses_in(&sampler, secs.clone());
        assert!(held.iter().all(|pose| pose.position == held[0].position), "{secs:?}");
    }
}
