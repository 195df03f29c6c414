//! Steps aside from things that move. They are not where a search in space would expect them, so keys are tried on
//! the real curve instead, the smallest sidestep first.

use std::ops::Range;

use glam::FloatExt;

use super::Planner;
use super::clearance::Stretch;
use super::draft::Draft;
use super::fit::{RIPPLE, is_excused};
use super::room::directions;
use crate::path::limits::MIN_KEY_GAP_SECS;
use crate::progress::Cancelled;

/// Each sidestep is this much longer than the one before.
const GROWTH: f64 = 1.25;
/// The exact check is slow beside a skinned mesh, so there a sidestep gets only this many, one for each length.
const MOST_SLOW_CHECKS: usize = 8;
/// The instants on each of the two new legs that the quick look takes.
const GLANCES: u32 = 32;

/// What one key is to clear.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    WholeLeg,
    FirstStretch,
}

impl Planner<'_> {
    /// Clears what it can, in a shot that starts at `offset`.
    pub(super) fn dodge(&self, mut draft: Draft, offset: f64, excused: &[Range<f64>]) -> Result<Draft, Cancelled> {
        let mut leg = 0;
        while leg < draft.legs() {
            self.progress.set(leg as f32 / draft.legs() as f32);
            let mut better = self.sidestep(&draft, offset, excused, leg, Goal::WholeLeg)?;
            if better.is_none() {
                better = self.sidestep(&draft, offset, excused, leg, Goal::FirstStretch)?;
            }
            match better {
                Some(better) => draft = better,
                None => leg += 1,
            }
        }
        Ok(draft)
    }

    /// A draft with one more key, which reaches the goal and causes no collision.
    fn sidestep(
        &self,
        draft: &Draft,
        offset: f64,
        excused: &[Range<f64>],
        leg: usize,
        goal: Goal,
    ) -> Result<Option<Draft>, Cancelled> {
        let collisions = |draft: &Draft, leg: usize| {
            if is_excused(excused, draft, leg) { Ok(Vec::new()) } else { self.sweep_leg(&draft.curve, offset, leg) }
        };
        let (here, span) = (collisions(draft, leg)?, draft.span(leg));
        let Some(first) = here.first().filter(|_| span.end - span.start > 20.0 * MIN_KEY_GAP_SECS) else {
            return Ok(None);
        };
        let nearby: Vec<usize> = draft.legs_around(leg, RIPPLE).into_iter().filter(|&other| other != leg).collect();
        let counts: Vec<usize> =
            nearby.iter().map(|&other| Ok(collisions(draft, other)?.len())).collect::<Result<_, Cancelled>>()?;
        let is_better = |trial: &Draft| -> Result<bool, Cancelled> {
            let left: Vec<Stretch> = [collisions(trial, leg)?, collisions(trial, leg + 1)?].concat();
            let allowed = if goal == Goal::WholeLeg { 0 } else { here.len() - 1 };
            if left.len() > allowed || left.iter().any(|stretch| stretch.start <= first.end) {
                return Ok(false);
            }
            for (&other, &count) in nearby.iter().zip(&counts) {
                if collisions(trial, other + usize::from(other > leg))?.len() > count {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        let looks_clear = |trial: &Draft| {
            // In this order, the first few glances are spread over both legs.
            let shares = (1..GLANCES).map(|glance| f64::from(glance * 13 % GLANCES) / f64::from(GLANCES));
            let times = shares.flat_map(|gone| [leg, leg + 1].map(|leg| trial.time_on(leg, gone)));
            let mut times = times.filter(|time| goal == Goal::WholeLeg || *time <= first.end);
            !times.any(|time| self.is_too_close(trial.curve.position(time), offset + time))
        };

        // A solid object is met twice, on the way in and on the way out.
        let ends = here.iter().take(2).rev().map(|stretch| stretch.end);
        let shares: Vec<f64> = ends.map(|end| draft.share_of(leg, first.start.midpoint(end)).clamp(0.1, 0.9)).collect();
        let mut distance = (self.clearance / 4.0).max(self.scene_size() / 2000.0);
        let (is_slow, mut slow_checks) = (self.obstacles.has_skinned_movers(), 0);
        while distance < self.scene_size() + 4.0 * self.clearance && slow_checks < MOST_SLOW_CHECKS {
            for (gone, direction) in shares.iter().flat_map(|&gone| directions(40).map(move |way| (gone, way))) {
                self.progress.check()?;
                let from = draft.position_on(leg, gone);
                let spot = from + self.up.world_from_y_up() * direction * distance;
                if self.obstacles.is_clear_at(spot, 1.1 * self.clearance, offset + draft.time_on(leg, gone))
                    && self.obstacles.is_in_sight(from, spot)
                {
                    let trial = draft.spliced(leg + 1..leg + 1, &[(span.start.lerp(span.end, gone), spot)]);
                    if !looks_clear(&trial) {
                        continue;
                    }
                    if is_better(&trial)? {
                        return Ok(Some(trial));
                    }
                    if is_slow {
                        slow_checks += 1;
                        break;
                    }
                }
            }
            distance *= GROWTH;
        }
        Ok(None)
    }
}
