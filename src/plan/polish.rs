//! Makes a mended route a whole shot again, and sees that the new keys have not spoiled its motion.

use std::ops::Range;

use glam::{DVec3, FloatExt};

use super::Planner;
use super::draft::Draft;
use super::fit::is_excused;
use super::guide::Guide;
use crate::path::limits::MIN_KEY_GAP_SECS;
use crate::path::{Aim, Height, Key, Problem, Shot, ShotSampler, UpAxis, shot_problems};
use crate::progress::Cancelled;

/// A problem this near to one of the same kind is the same problem, shifted by the detour.
const SAME_PROBLEM_SECS: f64 = 0.25;
/// Each trial looks over the whole shot, so a long shot gets few. In keys looked over.
const MOST_EFFORT: usize = 40_000;
/// A leg that gets this many times as fast as the shot ever was is a lurch.
const LURCH: f64 = 4.0;

/// The shot as the user had it.
pub struct Original<'a> {
    shot: &'a Shot,
    up: UpAxis,
    /// With the keys' own rotations, whatever the aim.
    facing: ShotSampler,
    targets: Vec<DVec3>,
    problems: Vec<Problem>,
}

impl<'a> Original<'a> {
    /// `None` for a shot without keys.
    pub fn new(shot: &'a Shot, up: UpAxis) -> Option<Self> {
        let facing = ShotSampler::new(&shot.aimed_by_keys(), up)?;
        Some(Self { shot, up, facing, targets: shot.targets(), problems: shot_problems(shot, up) })
    }

    /// The leg that holds a key time, and the share of it that has gone.
    fn locate(&self, time: f64) -> (usize, f64) {
        let keys = &self.shot.keys;
        let leg = keys.partition_point(|key| key.time <= time).max(1) - 1;
        let end = keys.get(leg + 1).map_or(self.shot.duration(), |next| next.time);
        (leg, f64::inverse_lerp(keys[leg].time, end, time))
    }

    /// The shot on the draft's route. A new key faces the way that the camera did at its time.
    pub fn dress(&self, draft: &Draft) -> Shot {
        let mut own_keys = self.shot.keys.iter();
        let needs_centres = !matches!(self.shot.aim, Aim::Target(_) | Aim::Targets);
        let dress = |(key, &is_added): (&Key, &bool)| {
            let own = if is_added { None } else { own_keys.next().cloned() };
            let dressed = own.unwrap_or_else(|| {
                let (leg, gone) = self.locate(key.time);
                let passing = self.facing.key_on(self.shot, leg, gone);
                let target = match self.shot.aim {
                    Aim::Target(_) => None,
                    Aim::Targets => Some(self.targets[leg].lerp(self.targets[(leg + 1) % self.targets.len()], gone)),
                    _ => passing.target,
                };
                Key { time: key.time, target, ..passing }
            });
            // An arc goes on round the point that the draft was checked with.
            let target = dressed.target.or(key.target.filter(|_| needs_centres));
            Key { position: key.position, stop: key.stop, leg: key.leg, target, ..dressed }
        };
        let keys = draft.shot.keys.iter().zip(&draft.is_added).map(dress).collect();
        Shot { keys, loop_secs: draft.shot.loop_secs, height: draft.shot.height, ..self.shot.clone() }
    }

    /// In the shot's own time.
    pub fn new_problems(&self, draft: &Draft) -> Vec<Problem> {
        let mut found = shot_problems(&self.dress(draft), self.up);
        found.retain(|new| {
            let is_near = |old: &Problem| old.start.max(new.start) <= old.end.min(new.end) + SAME_PROBLEM_SECS;
            !self.problems.iter().any(|old| old.kind == new.kind && is_near(old))
        });
        found
    }

    /// The draft's fastest leg and how many times faster it is than any was before, if that is a lurch.
    pub fn lurch(&self, draft: &Draft) -> Option<(usize, f64)> {
        let fastest = |curve: &ShotSampler| {
            let legs = curve.leg_times().windows(2).enumerate();
            legs.map(|(leg, ends)| (leg, curve.leg_length(leg) / (ends[1] - ends[0])))
                .max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let ((_, before), (leg, after)) = (fastest(&self.facing)?, fastest(&draft.curve)?);
        (before > 0.0 && after > LURCH * before).then_some((leg, after / before))
    }

    fn holds_at(&self, time: f64) -> bool {
        self.facing.leg_length(self.locate(time).0) == 0.0
    }
}

impl Planner<'_> {
    /// Takes away what it can of the overshoots and cusps that the draft has and the original had not.
    pub(super) fn polish(
        &self,
        mut draft: Draft,
        original: &Original,
        guide: &Guide,
        offset: f64,
        excused: &[Range<f64>],
    ) -> Result<Draft, Cancelled> {
        let is_clear = |draft: &Draft| -> Result<bool, Cancelled> {
            for leg in (0..draft.legs()).filter(|&leg| !is_excused(excused, draft, leg)) {
                if !self.sweep_leg(&draft.curve, offset, leg)?.is_empty() {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        let (mut left, mut hopeless, mut effort) = (original.new_problems(&draft), 0, 0);
        while let Some(problem) = left.get(hopeless) {
            let reached = draft.curve.leg_times().partition_point(|&time| time <= problem.start.midpoint(problem.end));
            let mut better = None;
            for trial in variations(&draft, original, guide, reached.clamp(1, draft.legs()) - 1) {
                self.progress.check()?;
                effort += trial.shot.keys.len();
                if effort > MOST_EFFORT {
                    break;
                }
                let problems = original.new_problems(&trial);
                if problems.len() < left.len() && is_clear(&trial)? {
                    better = Some((trial, problems));
                    break;
                }
            }
            match better {
                Some(better) => (draft, left) = better,
                None if effort > MOST_EFFORT => break,
                None => hopeless += 1,
            }
        }
        Ok(draft)
    }
}

/// Small changes near a leg, those that add no key first.
fn variations(draft: &Draft, original: &Original, guide: &Guide, leg: usize) -> impl Iterator<Item = Draft> {
    let has_time = move |&leg: &usize| draft.span(leg).end - draft.span(leg).start > 20.0 * MIN_KEY_GAP_SECS;
    let added = move || draft.legs_around(leg, 2).into_iter().filter(move |&key| draft.is_added[key]);
    // A sidestep out of a hold has to turn back, which is smooth only from rest.
    let in_hold = added().filter(move |&key| original.holds_at(draft.shot.keys[key].time));
    let stopped = in_hold.map(move |key| draft.with_stop(key));
    let retimed = added().filter(move |key| has_time(key) && has_time(&(key - 1))).flat_map(move |key| {
        let Key { time, position, .. } = draft.shot.keys[key];
        let toward = [draft.span(key - 1).start, draft.span(key).end];
        let times = [0.1, 0.25, 0.45].into_iter().flat_map(move |share| toward.map(|other| time.lerp(other, share)));
        times.map(move |time| draft.spliced(key..key + 1, &[(time, position)]))
    });
    let pinned = draft.legs_around(leg, 1).into_iter().filter(has_time).flat_map(move |leg| {
        let times = [0.5, 0.3, 0.7].map(|share| draft.span(leg).start.lerp(draft.span(leg).end, share));
        times.into_iter().map(move |time| draft.spliced(leg + 1..leg + 1, &[(time, guide.at(time))]))
    });
    // Last, since it is a setting of the whole shot.
    let levelled = (draft.shot.height == Height::Free)
        .then_some(Height::BetweenKeys)
        .into_iter()
        .map(move |height| draft.with_height(height));
    stopped.chain(retimed).chain(pinned).chain(levelled)
}
