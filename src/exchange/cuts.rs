//! Breaks in a run of poses: jumps, which become cuts, and gaps, which are bridged.

use glam::{DQuat, DVec3};

use super::report::{Note, count, some_of};
use super::track::{Further, Place, Sample};
use crate::path::{Key, Pose, Shot, limits};

/// Between poses further apart in time than this, any move could be a real one.
pub const LONGEST_BAKED_STEP_SECS: f64 = 0.21;
/// A jump is this many times the size of the steps round it,
const JUMP_OVER_STEP: f64 = 3.0;
/// and this many times the change from one of those steps to the next.
const JUMP_OVER_ROUGHNESS: f64 = 10.0;
/// To each side, for telling a jump from a halting motion.
const NEARBY_STEPS: usize = 10;
/// Two poses this close in time are how a format without cuts holds one.
pub const CUT_PAIR_SECS: f64 = 0.0021;

/// The usual step from one time to the next.
pub fn median_step(times: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    step_at_rank(times, 0.5)
}

/// The step that this share of the others are shorter than.
fn step_at_rank(times: impl Iterator<Item = f64> + Clone, share: f64) -> Option<f64> {
    let mut steps: Vec<f64> = times.clone().zip(times.skip(1)).map(|(from, to)| to - from).collect();
    steps.retain(|&step| step > 0.0);
    let rank = (steps.len() as f64 * share) as usize;
    (!steps.is_empty()).then(|| *steps.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// Marks each sample that the camera jumps to.
pub fn mark_jumps(samples: &mut [Sample]) -> Option<Note> {
    let corners = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    let (min, max) = samples.iter().fold(corners, |(min, max), s| (min.min(s.position), max.max(s.position)));
    let fov = |sample: &Sample| sample.fov_degrees.unwrap_or(Key::DEFAULT_FOV_DEGREES);
    let found = [
        jumps(samples, (0.01 * min.distance(max)).max(0.005), |a, b| b.position - a.position),
        jumps(samples, 5f64.to_radians(), |a, b| (b.rotation * a.rotation.conjugate()).to_scaled_axis()),
        jumps(samples, 2.0, |a, b| DVec3::X * (fov(b) - fov(a))),
    ];
    let mut steps = found.concat();
    steps.sort_unstable();
    steps.dedup();
    steps.iter().for_each(|step| samples[step + 1].starts_shot = true);
    let times: Vec<_> = steps.iter().map(|step| Place::Instant(samples[step + 1].time)).collect();
    let text = format!("made {} where the camera jumps: at {}", count(times.len(), "cut"), some_of(&times));
    (!times.is_empty()).then(|| Note::new(text).see("--no-cuts"))
}

/// The steps in which one channel changes by more than `least`, and quite unlike it does before and after.
fn jumps(samples: &[Sample], least: f64, change: impl Fn(&Sample, &Sample) -> DVec3) -> Vec<usize> {
    let secs = |step: usize| samples[step + 1].time - samples[step].time;
    let velocities: Vec<Option<DVec3>> = (0..samples.len() - 1)
        .map(|step| (!samples[step + 1].starts_shot).then(|| change(&samples[step], &samples[step + 1]) / secs(step)))
        .collect();
    let is_jump = |step: usize| {
        let near = |offset: isize| *velocities.get(step.checked_add_signed(offset)?)?;
        let own = near(0).filter(|_| secs(step) <= LONGEST_BAKED_STEP_SECS)?;
        let beside = || [-1, 1].into_iter().filter_map(near);
        let surprise = beside().map(|other| own.distance(other)).reduce(f64::min)?;
        if surprise * secs(step) <= least {
            return None;
        }
        let roughness = [-1, 1].into_iter().filter_map(|side| Some(near(side)?.distance(near(2 * side)?)));
        // A camera that moves in fits and starts has many such steps. Two others nearby may be cuts themselves.
        let first = step.saturating_sub(NEARBY_STEPS).min(velocities.len().saturating_sub(2 * NEARBY_STEPS + 1));
        let others = (first..velocities.len()).take(2 * NEARBY_STEPS + 1).filter(|&other| other != step);
        let mut speeds: Vec<f64> = others.filter_map(|other| velocities[other]).map(DVec3::length).collect();
        speeds.sort_by(|a, b| b.total_cmp(a));
        let speed = beside().map(DVec3::length).fold(*speeds.get(2)?, f64::max);
        Some(surprise > JUMP_OVER_STEP * speed && surprise > JUMP_OVER_ROUGHNESS * roughness.fold(0.0, f64::max))
    };
    (0..velocities.len()).filter(|&step| is_jump(step) == Some(true)).collect()
}

/// Fills long gaps with poses on a straight line. A spline would carry on at the speed it had, and swing far out.
pub fn bridge_gaps(samples: &mut Vec<Sample>) -> Option<Note> {
    // Above the median, so that the uneven steps between a SLAM system's keyframes are not gaps.
    let step = step_at_rank(samples.iter().map(|sample| sample.time), 0.75)?.max(1e-3);
    let (mut bridged, mut gaps) = (Vec::with_capacity(samples.len()), Vec::new());
    for (index, &sample) in samples.iter().enumerate() {
        bridged.push(sample);
        let Some(next) = samples.get(index + 1) else { break };
        let gap = next.time - sample.time;
        if gap > (12.0 * step).max(0.5) {
            gaps.push(sample.place);
            // With steps that double toward the middle, the spline's swing dies away from each end.
            let offsets = (1..).map(|power| step * (2f64.powi(power) - 1.0));
            let shares: Vec<f64> = offsets.map(|offset| offset / gap).take_while(|&share| share < 0.4).collect();
            let goal = if next.starts_shot { &sample } else { next };
            for share in shares.iter().copied().chain(shares.iter().rev().map(|share| 1.0 - share)) {
                bridged.push(Sample { time: sample.time + share * gap, ..blend(&sample, goal, share) });
            }
        }
    }
    *samples = bridged;
    let text = format!("bridged {} in time with a straight line: after {}", count(gaps.len(), "gap"), some_of(&gaps));
    (!gaps.is_empty()).then(|| Note::new(text))
}

/// The pose that is `share` of the way from `a` to `b`, or beyond.
fn blend(a: &Sample, b: &Sample, share: f64) -> Sample {
    let turn = (b.rotation * a.rotation.conjugate()).to_scaled_axis();
    let (least, most) = limits::FOV_DEGREES.into_inner();
    Sample {
        position: a.position + (b.position - a.position) * share,
        rotation: (DQuat::from_scaled_axis(turn * share) * a.rotation).normalize(),
        fov_degrees: a.fov_degrees.zip(b.fov_degrees).map(|(a, b)| (a + (b - a) * share).clamp(least, most)),
        starts_shot: false,
        ..*a
    }
}

/// Shots that keep every sample at its time: each runs on until the next one starts.
pub fn into_shots(samples: &[Sample], is_keys: bool) -> Vec<Shot> {
    let runs: Vec<&[Sample]> = samples.chunk_by(|_, next| !next.starts_shot).collect();
    let shot = |(index, run): (usize, &&[Sample])| {
        let (start, mut run) = (if index == 0 { 0.0 } else { run[0].time }, run.to_vec());
        if let Some(next) = runs.get(index + 1) {
            run_on(&mut run, next[0].time, is_keys);
        }
        let key = |sample: &Sample| {
            let fov = sample.fov_degrees.unwrap_or(Key::DEFAULT_FOV_DEGREES);
            let Further { target, shift, channels } = sample.further;
            let pose = Pose { shift, ..Pose::new(sample.position, sample.rotation, fov) }.with_channels(channels);
            Key { target, ..Key::from_pose(sample.time - start, pose) }
        };
        Shot {
            verticals: run.iter().any(|sample| sample.further.shift != 0.0),
            ..Shot::new(run.iter().map(key).collect())
        }
    };
    runs.iter().enumerate().map(shot).collect()
}

/// Carries a run on to the cut at the speed that it had.
fn run_on(run: &mut Vec<Sample>, cut: f64, is_keys: bool) {
    let last = run[run.len() - 1];
    let (left, before) = (cut - last.time, run.len().checked_sub(2).map(|index| run[index]));
    let moved_on = before.filter(|_| !is_keys).map(|before| {
        let step = last.time - before.time;
        blend(&before, &last, 1.0 + (left / step).min(2.0))
    });
    let is_pair =
        before.is_some_and(|before| left < CUT_PAIR_SECS && (is_keys || 4.0 * left < last.time - before.time));
    if is_pair {
        run.pop();
    }
    if is_pair || left >= 2.0 * limits::MIN_KEY_GAP_SECS {
        run.push(Sample { time: cut, ..moved_on.unwrap_or(last) });
    }
}
