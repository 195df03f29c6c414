//! Where an aimed camera's heading swings round as it looks nearly straight up or down.

use glam::DVec3;

use crate::path::{Shot, ShotSampler, UpAxis};

/// Cosines of pitch. From 60 degrees on, a change of heading shows as the picture spinning.
const STEEP: f64 = 0.5;
/// 75 degrees. Further from the vertical, even a pass at speed is an ordinary pan.
const NEAR_VERTICAL: f64 = 0.26;
/// Degrees. A turn of a right angle is meant; one of half as much again turns the picture over.
const SPIN: f64 = 135.0;
/// For each leg, which resolves a pass in a sixteenth of a usual leg's time.
const SAMPLES: usize = 24;

pub(super) struct Spin {
    pub times: [f64; 2],
    pub legs: [usize; 2],
    pub degrees: f64,
    /// The leg, and the share of its time, at which the view is steepest.
    pub steepest: (usize, f64),
}

pub(super) fn spins(shot: &Shot, played: &ShotSampler, up: UpAxis) -> Vec<Spin> {
    let (up, times) = (up.vector(), played.leg_times());
    let places =
        (0..times.len() - 1).flat_map(|leg| (0..=SAMPLES).map(move |step| (leg, step as f64 / SAMPLES as f64)));
    let sample = |(leg, u): (usize, f64)| {
        let rotation = played.aimed_rotation(leg, u);
        let level = (rotation * DVec3::NEG_Z).reject_from_normalized(up);
        // Toward a subject the heading is exact, and the camera's own may lag it by a second.
        let heading = if shot.aim.has_subject() { level } else { (rotation * DVec3::X).reject_from_normalized(up) };
        ((leg, u), level.length(), heading)
    };
    let samples: Vec<_> = places.map(sample).collect();
    let spin = |run: &[((usize, f64), f64, DVec3)]| {
        let &(steepest, least, _) = run.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        // A steep orbit keeps its distance from the vertical.
        run.iter().find(|sample| least < NEAR_VERTICAL && sample.1 > 2.0 * least)?;
        let headings: Vec<DVec3> =
            run.iter().map(|sample| sample.2).filter(|heading| heading.length() > 1e-6).collect();
        let turns =
            headings.windows(2).map(|pair| pair[0].cross(pair[1]).dot(up).atan2(pair[0].dot(pair[1])).to_degrees());
        let (degrees, net): (f64, f64) = (turns.clone().map(f64::abs).sum(), turns.sum());
        // A route that doubles back over the top has to turn round.
        let needless =
            if shot.aim.has_subject() { degrees } else { degrees - ((net + 180.0).rem_euclid(360.0) - 180.0).abs() };
        let ends = [run[0].0, run[run.len() - 1].0];
        let times = ends.map(|(leg, u)| times[leg] + u * (times[leg + 1] - times[leg]));
        (needless > SPIN).then_some(Spin { times, legs: ends.map(|(leg, _)| leg), degrees, steepest })
    };
    samples.chunk_by(|a, b| (a.1 < STEEP) == (b.1 < STEEP)).filter_map(spin).collect()
}
