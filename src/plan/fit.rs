//! Puts few keys on a guide, so that the real spline through them is clear.
//!
//! Keys are added where the curve is furthest from the guide, until it passes the check. Then each is taken away
//! again if its neighbours can be nudged to do without it.

use std::ops::Range;

use glam::{DVec3, FloatExt};

use super::clearance::Stretch;
use super::draft::Draft;
use super::guide::{self, Guide};
use super::{PlanError, Planner, words};
use crate::path::limits::MIN_KEY_GAP_SECS;
use crate::progress::Cancelled;

/// Bounds the work, and with it the keys that one detour may get.
const MOST_ROUNDS: usize = 48;
/// Bounds the work on one leg, before a key is added instead.
const MOST_NUDGES: usize = 16;
/// A nudge aims for this multiple of the clearance. Aiming for the clearance itself would never quite arrive.
const NUDGE_AIM: f64 = 1.12;
/// How many legs to each side are checked after a change.
pub const RIPPLE: usize = 4;
/// The chords of a right-angled bend then stray by a two-thousandth of its radius.
const TRACE_STEPS: usize = 24;

pub struct Fit<'a> {
    /// Must have no movers.
    pub planner: &'a Planner<'a>,
    pub guide: &'a Guide,
    /// How far the curve may stray from the guide.
    pub leeway: f64,
    /// Key times between which collisions are left alone.
    pub excused: &'a [Range<f64>],
}

pub enum FitError {
    Cancelled,
    /// No number of keys cleared the curve at this key time.
    TooTight(f64),
}

impl From<Cancelled> for FitError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Fit<'_> {
    pub fn explain(&self, error: FitError) -> PlanError {
        match error {
            FitError::Cancelled => PlanError::Cancelled,
            FitError::TooTight(time) => {
                PlanError::TooTight { place: words::place(self.guide.at(time), self.planner.clearance) }
            }
        }
    }

    pub fn run(&self, draft: Draft) -> Result<Draft, FitError> {
        // Pruning looks only nearby, so the whole is checked once more.
        self.grow(self.prune(self.grow(draft)?)?)
    }

    fn grow(&self, mut draft: Draft) -> Result<Draft, FitError> {
        let most_keys = draft.shot.keys.len() + self.guide.points.len() + 64;
        for round in 0.. {
            let mut is_sound = true;
            // From the end, so that a new key does not renumber the legs still to come.
            for leg in (0..draft.legs()).rev() {
                if !self.strays(&draft, leg) && self.collisions(&draft, leg)?.is_empty() {
                    continue;
                }
                is_sound = false;
                let span = draft.span(leg);
                if round >= MOST_ROUNDS || draft.shot.keys.len() > most_keys {
                    return Err(FitError::TooTight(span.start.midpoint(span.end)));
                }
                let (time, gap) = self.furthest(&draft, leg);
                // Once the curve is on the guide, more keys help little. Nudges may undo each other, so they stop.
                let should_nudge = gap < self.planner.clearance / 2.0 && round < MOST_ROUNDS / 2;
                if should_nudge && let Some(nudged) = self.settle(draft.clone(), leg, 1)? {
                    draft = nudged;
                } else if span.end - span.start > 20.0 * MIN_KEY_GAP_SECS {
                    draft = draft.spliced(leg + 1..leg + 1, &[(time, self.guide.at(time))]);
                }
            }
            if is_sound {
                break;
            }
        }
        Ok(draft)
    }

    fn prune(&self, mut draft: Draft) -> Result<Draft, Cancelled> {
        for _ in 0..3 {
            let count = draft.shot.keys.len();
            for key in (1..count).rev() {
                self.planner.progress.set(1.0 - key as f32 / count as f32);
                if let Some(fewer) = self.without(&draft, key)? {
                    draft = fewer;
                }
            }
            if draft.shot.keys.len() == count {
                break;
            }
        }
        Ok(draft)
    }

    /// The draft without one added key, or with one key in place of it and the next.
    fn without(&self, draft: &Draft, key: usize) -> Result<Option<Draft>, Cancelled> {
        if !draft.is_added[key] {
            return Ok(None);
        }
        let removed = self.settle(draft.spliced(key..key + 1, &[]), key - 1, RIPPLE)?;
        if removed.is_some() || draft.is_added.get(key + 1) != Some(&true) {
            return Ok(removed);
        }
        let span = draft.span(key);
        let merged = (span.start.midpoint(span.end), draft.position_on(key, 0.5));
        self.settle(draft.spliced(key..key + 2, &[merged]), key, RIPPLE)
    }

    /// Nudges added keys until the legs around `leg` are sound.
    fn settle(&self, mut draft: Draft, leg: usize, reach: usize) -> Result<Option<Draft>, Cancelled> {
        let legs = draft.legs_around(leg, reach);
        'nudges: for _ in 0..MOST_NUDGES {
            if legs.iter().any(|&leg| self.strays(&draft, leg)) {
                break;
            }
            for &leg in &legs {
                let collisions = self.collisions(&draft, leg)?;
                if !collisions.is_empty() {
                    let Some(nudged) = self.nudge(&draft, leg, &collisions) else { break 'nudges };
                    draft = nudged;
                    continue 'nudges;
                }
            }
            return Ok(Some(draft));
        }
        Ok(None)
    }

    /// Moves the added keys near a leg as little as will lift its worst point clear.
    fn nudge(&self, draft: &Draft, leg: usize, collisions: &[Stretch]) -> Option<Draft> {
        let Planner { obstacles, clearance, .. } = *self.planner;
        let guide = self.guide.part(&draft.span(leg));
        let push_at = |time: f64| {
            let point = draft.curve.position(time);
            let safe = guide::nearest(&guide, point);
            // Beyond a surface, away from it is the wrong way.
            if !obstacles.is_in_sight(safe, point) {
                return Some((time, 0.7 * (safe - point)));
            }
            let nearest = obstacles.nearest(point, clearance)?;
            Some((time, (point - nearest.point).try_normalize()? * (NUDGE_AIM * clearance - nearest.distance)))
        };
        let times =
            collisions.iter().flat_map(|it| [0.1, 0.3, 0.5, 0.7, 0.9].map(|share| it.start.lerp(it.end, share)));
        let (time, push) = times.filter_map(push_at).max_by(|a, b| a.1.length().total_cmp(&b.1.length()))?;
        let (direction, distance, gone) = (push.try_normalize()?, push.length(), draft.share_of(leg, time));

        let keys = draft.legs_around(leg, 2).into_iter().filter(|&key| draft.is_added[key]);
        let effect = |key: usize| {
            let moved = draft.with_moved(&[(key, direction * (0.01 * distance))]);
            (key, direction.dot(moved.position_on(leg, gone) - draft.position_on(leg, gone)) / (0.01 * distance))
        };
        let effects: Vec<(usize, f64)> = keys.map(effect).collect();
        let total: f64 = effects.iter().map(|(_, effect)| effect * effect).sum();
        // Beside a key that cannot move, the others have little effect and would be flung far.
        let scale = (distance / total).min(0.15 * guide::length(&guide) / total.sqrt());
        let moves: Vec<_> = effects.iter().map(|&(key, effect)| (key, direction * (effect * scale))).collect();
        let nudged = (total > 1e-8).then(|| draft.with_moved(&moves))?;
        moves.iter().all(|&(key, _)| self.is_near_guide(&nudged, key)).then_some(nudged)
    }

    fn is_near_guide(&self, draft: &Draft, key: usize) -> bool {
        let guide = self.guide.part(&(draft.span(key - 1).start..draft.span(key).end));
        let position = draft.shot.keys[key].position;
        guide::nearest(&guide, position).distance(position) <= 0.2 * guide::length(&guide)
    }

    fn collisions(&self, draft: &Draft, leg: usize) -> Result<Vec<Stretch>, Cancelled> {
        if is_excused(self.excused, draft, leg) {
            Ok(Vec::new())
        } else {
            self.planner.sweep_leg(&draft.curve, 0.0, leg)
        }
    }

    fn strays(&self, draft: &Draft, leg: usize) -> bool {
        if self.leeway.is_infinite() {
            return false;
        }
        let (guide, curve) = (self.guide.part(&draft.span(leg)), draft.trace(leg, 0.0..1.0, TRACE_STEPS));
        let leaves = |points: &[DVec3], other: &[DVec3]| {
            points.iter().any(|&point| guide::nearest(other, point).distance(point) > self.leeway)
        };
        leaves(&guide, &curve) || leaves(&curve, &guide)
    }

    /// The best time for a new key in a leg, and how far the guide is from the curve there.
    fn furthest(&self, draft: &Draft, leg: usize) -> (f64, f64) {
        let (span, curve) = (draft.span(leg), draft.trace(leg, 0.0..1.0, TRACE_STEPS));
        let gap_at = |time: f64| guide::nearest(&curve, self.guide.at(time)).distance(self.guide.at(time));
        // A key hard by another makes the spline swing.
        let inner = span.start.lerp(span.end, 0.12)..span.start.lerp(span.end, 0.88);
        let times = self.guide.times[self.guide.inside(&inner)].iter().copied();
        let middle = span.start.midpoint(span.end);
        let wider = |best: (f64, f64), other: (f64, f64)| if other.1 > best.1 * (1.0 + 1e-6) { other } else { best };
        times.map(|time| (time, gap_at(time))).fold((middle, gap_at(middle)), wider)
    }
}

pub fn is_excused(excused: &[Range<f64>], draft: &Draft, leg: usize) -> bool {
    excused.iter().any(|times| times.contains(&draft.span(leg).start))
}
