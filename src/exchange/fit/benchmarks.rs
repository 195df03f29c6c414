//! The fit against the usual way to thin a recording, on the real recordings in `$FLYPATH_CORPUS/paths`.

use std::time::Instant;

use super::*;
use crate::exchange::{ImportOptions, import};

const TOLERANCE: Tolerance = Tolerance { distance: 0.01, degrees: 1.0 };

/// Makes a key of the pose that is furthest off, until none is too far.
fn greedy_key_count(document: &Document) -> usize {
    let poses = &document.shots[0].keys;
    let keys = vec![poses[0].clone(), poses[poses.len() - 1].clone()];
    let mut shot = Shot { keys, ..document.shots[0].clone() };
    loop {
        let played = shot::play(&shot, document.up, poses);
        let errors = played
            .into_iter()
            .zip(poses)
            .map(|(at, key)| (Deviation::between(at, key.pose()).share_of(TOLERANCE), key));
        match errors.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((error, worst)) if error > 1.0 => {
                shot.keys.insert(shot.keys.partition_point(|key| key.time < worst.time), worst.clone());
            }
            _ => return shot.keys.len(),
        }
    }
}

/// The result, and the median of five times in milliseconds.
fn timed<T>(work: impl Fn() -> T) -> (T, f64) {
    let mut times = [(); 5].map(|()| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64() * 1e3
    });
    times.sort_by(f64::total_cmp);
    (work(), times[2])
}

#[test]
#[ignore = "benchmark"]
fn fitting_real_recordings() {
    for name in ["freiburg1_xyz-groundtruth.txt", "openvins_V1_01_easy.txt"] {
        let document =
            import(&crate::corpus::file("paths/tum").join(name), &ImportOptions::default()).unwrap().document;
        let (fitted, fit_ms) = timed(|| fit(&document, Follow::Keys, TOLERANCE, &Progress::default()).unwrap());
        let (greedy_keys, greedy_ms) = timed(|| greedy_key_count(&document));
        let keys = fitted.document.key_count();
        println!("{name}, {} poses", fitted.poses);
        println!("  fit: {keys} keys in {fit_ms:.0} ms, within {}", fitted.deviation);
        println!("  greedy: {greedy_keys} keys in {greedy_ms:.0} ms");
        println!("  fit / greedy: keys {:.2}, time {:.2}", keys as f64 / greedy_keys as f64, fit_ms / greedy_ms);
    }
}
