//! Fits one shot: knots are chosen on a linear spline, which is then corrected until the real sampler agrees.

use std::collections::BTreeSet;

use super::holds::Holds;
use super::knots::{self, GOAL};
use super::point::{Point, Scale};
use super::spline::{End, Spline, Targets};
use super::{Deviation, Tolerance};
use crate::exchange::assemble::largest_bank_degrees;
use crate::exchange::conventions::same_side;
use crate::path::{Horizon, Key, Pose, Shot, ShotSampler, UpAxis, shot_problems};
use crate::progress::{Cancelled, Progress};

/// Bounds the work. Each one plays the whole shot.
const CORRECTIONS: usize = 60;
/// After this many corrections have failed, it is knots that are lacking.
const CORRECTIONS_BEFORE_SPLITTING: usize = 3;
/// Thinning on the sampler plays the whole shot for each key, so it is only for keys times poses up to this.
const MOST_THINNING_WORK: usize = 300_000;

/// A shot within the tolerance of `poses`, if there is one with fewer keys than `original`.
pub fn fit(
    original: &Shot,
    poses: &[Key],
    up: UpAxis,
    tolerance: Tolerance,
    progress: &Progress,
) -> Result<Option<Shot>, Cancelled> {
    if poses.len() < 3 {
        return Ok(None);
    }
    let eased = Task::new(original, poses, up, tolerance, End::Eased);
    let mut shots = vec![solve(&eased, progress)?];
    if eased.wanted.ends.contains(&End::Eased) {
        shots.push(solve(&Task::new(original, poses, up, tolerance, End::Clamped), progress)?);
    }
    // Holds cost keys either way, and a clean start is worth one more.
    let problems = |shot: &Shot| if eased.wanted.holds.is_empty() { 0 } else { shot_problems(shot, up).len() };
    Ok(shots.into_iter().flatten().min_by_key(|shot| (problems(shot), shot.keys.len())))
}

fn solve(task: &Task, progress: &Progress) -> Result<Option<Shot>, Cancelled> {
    let mut spline = knots::choose(&task.wanted, progress)?;
    let linear_knots = spline.knots.len();
    let chosen = spline.clone();
    let Some(mut shot) = task.settle(&mut spline, CORRECTIONS, progress)? else {
        return if task.wanted.holds.is_empty() { Ok(None) } else { task.patch(&chosen, progress) };
    };

    // On wide turns the sampler parts from the spline, and the splits that follow overshoot what is needed.
    let is_worth_it =
        10 * shot.keys.len() > 11 * linear_knots && shot.keys.len() * task.poses.len() <= MOST_THINNING_WORK;
    let mut knot = 1;
    while is_worth_it && knot + 1 < spline.knots.len() {
        let mut thinner = knots::spread_without(&spline, &task.wanted, knot);
        match task.settle(&mut thinner, CORRECTIONS_BEFORE_SPLITTING, progress)? {
            Some(fewer) => (shot, spline) = (fewer, thinner),
            None => knot += 1,
        }
    }
    Ok(Some(shot))
}

struct Task<'a> {
    original: &'a Shot,
    poses: &'a [Key],
    up: UpAxis,
    tolerance: Tolerance,
    scale: Scale,
    wanted: Targets,
    is_level: bool,
    /// Of the first and the last key.
    stops: [bool; 2],
}

impl<'a> Task<'a> {
    fn new(original: &'a Shot, poses: &'a [Key], up: UpAxis, tolerance: Tolerance, at_rest: End) -> Self {
        let scale = Scale::new(poses[0].pose(), tolerance);
        let mut side = poses[0].rotation;
        let point = |key: &Key| {
            side = same_side(key.pose().rotation, side);
            scale.point(Pose { rotation: side, ..key.pose() })
        };
        let stops = [0, original.keys.len() - 1].map(|key| original.keys[key].stop);
        let times: Vec<f64> = poses.iter().map(|key| key.time).collect();
        let mut points: Vec<Point> = poses.iter().map(point).collect();
        let wanted = Targets {
            holds: Holds::find(&times, &mut points),
            times,
            points,
            // The sampler also starts from rest after waiting for a first key.
            ends: [stops[0] || poses[0].time > 0.0, stops[1]].map(|rests| if rests { at_rest } else { End::Open }),
        };
        let is_level = largest_bank_degrees(poses, up) < 1e-4;
        Self { original, poses, up, tolerance, scale, wanted, is_level, stops }
    }

    /// Corrects the spline until a shot through its knots is within the tolerance.
    fn settle(&self, spline: &mut Spline, rounds: usize, progress: &Progress) -> Result<Option<Shot>, Cancelled> {
        let mut targets = self.wanted.clone();
        for round in 0..rounds {
            progress.check()?;
            let values = spline.values(&targets);
            if spline.knots.len() >= self.original.keys.len() || !values.as_flattened().iter().all(|v| v.is_finite()) {
                break;
            }
            if !spline.keeps_holds(&targets) {
                break;
            }
            let shot = self.shot_through(&spline.knots, &values);
            let played = play(&shot, self.up, self.poses);
            let errors = self.errors(&played);
            if errors.iter().all(|&error| error <= 1.0) {
                return Ok(Some(shot));
            }
            // Aiming off by the sampler's difference from the spline puts the sampler on target.
            for (index, target) in targets.points.iter_mut().enumerate() {
                let rotation = same_side(played[index].rotation, self.scale.pose(&values[index]).rotation);
                let (real, wanted) = (self.scale.point(Pose { rotation, ..played[index] }), self.wanted.points[index]);
                *target = std::array::from_fn(|c| wanted[c] - (real[c] - values[index][c]).clamp(-1.0, 1.0));
            }
            correct(spline, &targets, &errors, round >= CORRECTIONS_BEFORE_SPLITTING);
        }
        Ok(None)
    }

    /// Makes keys of the poses that are missed. The sampler can leave a hold more suddenly than a cubic spline can.
    fn patch(&self, spline: &Spline, progress: &Progress) -> Result<Option<Shot>, Cancelled> {
        let mut values = spline.values(&self.wanted);
        let mut samples: BTreeSet<usize> = spline.knots.iter().copied().collect();
        for holds in &self.wanted.holds {
            holds.flatten(&mut values);
            samples.extend(holds.ends());
        }
        for _ in 0..CORRECTIONS {
            progress.check()?;
            if samples.len() >= self.original.keys.len() || !values.as_flattened().iter().all(|v| v.is_finite()) {
                break;
            }
            let knots: Vec<usize> = samples.iter().copied().collect();
            let shot = self.shot_through(&knots, &values);
            let errors = self.errors(&play(&shot, self.up, self.poses));
            if errors.iter().all(|&error| error <= 1.0) {
                return self.without_spare_keys(knots, &values, progress).map(Some);
            }
            let worst = |leg: &[usize]| (leg[0]..=leg[1]).max_by(|&a, &b| errors[a].total_cmp(&errors[b]));
            for sample in knots.windows(2).filter_map(worst).filter(|&sample| errors[sample] > 1.0) {
                values[sample] = self.wanted.points[sample];
                samples.insert(sample);
            }
        }
        Ok(None)
    }

    /// The shot through those of `knots` that the tolerance or a hold needs.
    fn without_spare_keys(
        &self,
        mut knots: Vec<usize>,
        values: &[Point],
        progress: &Progress,
    ) -> Result<Shot, Cancelled> {
        if knots.len() * self.poses.len() <= MOST_THINNING_WORK {
            let ends: BTreeSet<usize> = self.wanted.holds.iter().flat_map(Holds::ends).collect();
            for knot in (1..knots.len() - 1).rev() {
                progress.check()?;
                let sample = knots.remove(knot);
                let misses =
                    |shot: Shot| self.errors(&play(&shot, self.up, self.poses)).iter().any(|&error| error > 1.0);
                if ends.contains(&sample) || misses(self.shot_through(&knots, values)) {
                    knots.insert(knot, sample);
                }
            }
        }
        Ok(self.shot_through(&knots, values))
    }

    /// For each pose; 1 is the tolerance.
    fn errors(&self, played: &[Pose]) -> Vec<f64> {
        let error = |(&played, key): (&Pose, &Key)| Deviation::between(played, key.pose()).share_of(self.tolerance);
        played.iter().zip(self.poses).map(error).collect()
    }

    fn shot_through(&self, knots: &[usize], values: &[Point]) -> Shot {
        let key = |&knot: &usize| {
            let mut key = Key::from_pose(self.wanted.times[knot], self.scale.pose(&values[knot]));
            if self.is_level {
                let [yaw, pitch, _] = self.up.yaw_pitch_roll(key.rotation);
                key.rotation = same_side(self.up.rotation(yaw, pitch, 0.0), key.rotation);
            }
            key
        };
        let mut keys: Vec<Key> = knots.iter().map(key).collect();
        [keys[0].stop, keys[knots.len() - 1].stop] = self.stops;
        Shot {
            name: self.original.name.clone(),
            id: self.original.id,
            unknown: self.original.unknown.clone(),
            horizon: if self.is_level { Horizon::Level } else { Horizon::Free },
            ..Shot::new(keys)
        }
    }
}

fn correct(spline: &mut Spline, targets: &Targets, errors: &[f64], may_split: bool) {
    if may_split {
        for sample in knots::splits(&spline.knots, errors, 1.0) {
            knots::refit_near(spline, targets, sample, true);
        }
    }
    let strays = |span: &&[usize]| errors[span[0]..=span[1]].iter().any(|&error| error > GOAL.midpoint(1.0));
    for sample in spline.knots.windows(2).filter(strays).map(|span| span[0]).collect::<Vec<_>>() {
        knots::refit_near(spline, targets, sample, false);
    }
}

/// The shot's poses at the times of `at`.
pub fn play(shot: &Shot, up: UpAxis, at: &[Key]) -> Vec<Pose> {
    let (times, mut poses) = (at.iter().map(|key| key.time).collect::<Vec<_>>(), Vec::new());
    if let Some(sampler) = ShotSampler::new(shot, up) {
        sampler.poses(&times, &mut poses);
    }
    poses
}
