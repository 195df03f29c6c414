//! How fast the camera turns, and how fast it may.

use crate::curve::spherical;
use crate::path::ShotSampler;

/// Degrees a second. At 30 frames a second the picture then moves by an eighth of its usual height in each.
pub(super) const TOO_FAST: f64 = 180.0;

/// Twice for each frame of the usual film.
const SAMPLES_PER_SEC: f64 = 60.0;

/// Short spans of `leg`, each with its mean turn rate in degrees a second.
pub(super) fn turn_rates(played: &ShotSampler, leg: usize) -> impl Iterator<Item = ([f64; 2], f64)> {
    let (start, end) = (played.leg_times()[leg], played.leg_times()[leg + 1]);
    let steps = ((end - start) * SAMPLES_PER_SEC).clamp(8.0, 1024.0) as usize;
    let secs = (end - start) / steps as f64;
    let mut before = played.rotation_on(leg, 0.0);
    (1..=steps).map(move |step| {
        let now = played.rotation_on(leg, step as f64 / steps as f64);
        let angle = spherical::turn_angle(std::mem::replace(&mut before, now), now);
        ([step - 1, step].map(|step| start + secs * step as f64), angle.to_degrees() / secs)
    })
}
