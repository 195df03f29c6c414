//! Timing a shot by how fast its picture moves.

use std::ops::Range;

use glam::FloatExt;

use super::{COARSE_GRID, READINGS_PER_SEC, Viewer};
use crate::path::{Key, Shot, ShotSampler, Timing, leg_secs, set_leg_secs};
use crate::plan::guide;
use crate::progress::Cancelled;

/// Slowing one leg changes the pace in its neighbours, so the flow is measured again.
const SLOWING_ROUNDS: usize = 6;
/// In picture widths. Over a longer step, the shift no longer adds up.
const LONGEST_STEP: f64 = 0.02;
/// A leg gets a key where the picture's progress and the camera's differ by more than this share of it.
const MOST_UNEVENNESS: f64 = 0.07;
/// Bounds the work on one leg: of halving its steps, and of halving it with keys.
const MOST_HALVINGS: [u32; 2] = [12, 6];

impl Viewer<'_> {
    /// Gives more time to the legs that overlap `times`, until their flow is under `limit`.
    pub(in crate::plan) fn slow_down(&self, shot: &mut Shot, times: Range<f64>, limit: f64) -> Result<(), Cancelled> {
        let mut legs = None;
        for _ in 0..SLOWING_ROUNDS {
            let Some(curve) = ShotSampler::new(shot, self.planner.up).filter(|_| shot.keys.len() > 1) else { break };
            let (knots, mut secs) = (curve.leg_times(), leg_secs(shot));
            let leg_at = |time: f64| knots[1..knots.len() - 1].partition_point(|&knot| knot <= time);
            let legs = legs.get_or_insert_with(|| leg_at(times.start).saturating_sub(1)..leg_at(times.end) + 2);
            let mut excess = vec![1.0_f64; secs.len()];
            for reading in self
                .read_shot(&curve, READINGS_PER_SEC, COARSE_GRID.map(|side| side * 2 / 3))?
                .iter()
                .filter(|it| legs.contains(&leg_at(it.time)))
            {
                excess[leg_at(reading.time)] = excess[leg_at(reading.time)].max(reading.flow / limit);
            }
            let worst = excess.iter().copied().fold(1.0, f64::max);
            if worst <= 1.0 {
                break;
            }
            // One speed rules such a shot, so a leg cannot slow alone.
            let factor = |excess: f64| if shot.timing == Timing::ConstantSpeed { worst } else { excess };
            secs.iter_mut()
                .zip(excess)
                .filter(|(_, it)| factor(*it) > 1.0)
                .for_each(|(secs, it)| *secs *= 1.04 * factor(it));
            // Uneven times would swing a natural spline off its route.
            shot.timing = if shot.timing == Timing::Natural { Timing::Paced } else { shot.timing };
            set_leg_secs(shot, &secs);
        }
        Ok(())
    }

    /// The shot in as much time, with an even flow. It gets keys where its own are too far apart to do that.
    pub fn retimed(&self, shot: &Shot) -> Result<Shot, Cancelled> {
        let paced = Shot { timing: Timing::Paced, ..shot.clone() };
        let Some(curve) = ShotSampler::new(&paced, self.planner.up).filter(|_| shot.keys.len() > 1) else {
            return Ok(paced);
        };
        let (mut keys, mut legs) = (Vec::new(), Vec::new());
        for (leg, secs) in leg_secs(shot).into_iter().enumerate() {
            self.planner.progress.set(leg as f32 / shot.keys.len() as f32);
            let course = self.course(&curve, leg)?;
            let mut cuts = vec![0];
            course.divide(0..course.shares.len() - 1, MOST_HALVINGS[1], &mut cuts);
            keys.push(shot.keys[leg].clone());
            keys.extend(cuts[1..cuts.len() - 1].iter().map(|&cut| curve.key_on(&paced, leg, course.shares[cut])));
            let between = |table: &[f64], cuts: &[usize]| table[cuts[1]] - table[cuts[0]];
            legs.extend(
                cuts.windows(2).map(|cuts| (between(&course.shifts, cuts), secs * between(&course.shares, cuts))),
            );
        }
        keys.extend(shot.keys.last().filter(|_| shot.loop_secs.is_none()).cloned());
        // A hold keeps its time.
        let moving = || legs.iter().filter(|(shift, _)| *shift > 1e-6);
        let flow = moving().map(|leg| leg.0).sum::<f64>() / moving().map(|leg| leg.1).sum::<f64>();
        let mut retimed =
            Shot { keys: keys.into_iter().map(|key| Key { time: shot.keys[0].time, ..key }).collect(), ..paced };
        set_leg_secs(
            &mut retimed,
            &Vec::from_iter(legs.iter().map(|&(shift, secs)| if shift > 1e-6 { shift / flow } else { secs })),
        );
        Ok(retimed)
    }

    fn course(&self, curve: &ShotSampler, leg: usize) -> Result<Course, Cancelled> {
        let first_steps = (256 / curve.key_times().len()).clamp(1, 16);
        let mut ahead = Vec::from_iter((1..=first_steps).rev().map(|step| (step as f64 / first_steps as f64, 0)));
        let (mut shares, mut shifts, mut points) = (vec![0.0], vec![0.0], vec![curve.position_on(leg, 0.0)]);
        let mut frame = self.frame(curve.pose_on(leg, 0.0), COARSE_GRID);
        while let Some((share, depth)) = ahead.pop() {
            self.planner.progress.check()?;
            let pose = curve.pose_on(leg, share);
            let shift = frame.shift_to(pose);
            if shift > LONGEST_STEP && depth < MOST_HALVINGS[0] {
                ahead.extend([(share, depth + 1), (share.midpoint(shares[shares.len() - 1]), depth + 1)]);
                continue;
            }
            shares.push(share);
            shifts.push(shifts[shifts.len() - 1] + shift);
            points.push(pose.position);
            frame = self.frame(pose, COARSE_GRID);
        }
        Ok(Course { shares, shifts, lengths: guide::distances(&points) })
    }
}

/// Along one leg: the share of its time, how far the picture has moved, and how far the camera has.
struct Course {
    shares: Vec<f64>,
    shifts: Vec<f64>,
    lengths: Vec<f64>,
}

impl Course {
    /// Adds the steps at which keys are needed, and then the last.
    fn divide(&self, steps: Range<usize>, halvings: u32, cuts: &mut Vec<usize>) {
        let gone = |table: &[f64], step: usize| f64::inverse_lerp(table[steps.start], table[steps.end], table[step]);
        let inner = steps.start + 1..steps.end;
        let is_uneven =
            inner.clone().any(|step| (gone(&self.shifts, step) - gone(&self.lengths, step)).abs() > MOST_UNEVENNESS);
        let is_long = self.shifts[steps.end] - self.shifts[steps.start] > 4.0 * LONGEST_STEP;
        match inner.min_by(|&a, &b| (gone(&self.shifts, a) - 0.5).abs().total_cmp(&(gone(&self.shifts, b) - 0.5).abs()))
        {
            Some(middle) if is_uneven && is_long && halvings > 0 => {
                self.divide(steps.start..middle, halvings - 1, cuts);
                self.divide(middle..steps.end, halvings - 1, cuts);
            }
            _ => cuts.push(steps.end),
        }
    }
}
