//! Chooses few knots: splits spans until the spline fits, then takes out every knot that can be spared.

use std::collections::BTreeSet;

use super::holds::Holds;
use super::point::distance;
use super::spline::{Spline, Targets};
use crate::progress::{Cancelled, Progress};

/// The error aimed for. The rest of the tolerance is for the difference between this spline and the sampler's.
pub const GOAL: f64 = 0.985;
/// Of Lawson's iteration toward the least worst error. It converges slowly, so more rounds would gain little.
const REWEIGHTING_ROUNDS: usize = 8;
/// Bounds the work. A knot that goes may free its neighbour for the next pass.
const THINNING_PASSES: usize = 4;
/// Reweighting rarely rescues a least-squares fit that is worse than this.
const HOPELESS: f64 = 1.7;

/// A spline with few knots that is within [`GOAL`] of the targets, as far as rounding allows.
pub fn choose(targets: &Targets, progress: &Progress) -> Result<Spline, Cancelled> {
    let mut spline = Spline::new(targets.times.len());
    let seeds: BTreeSet<usize> = targets.holds.iter().flat_map(Holds::knots).collect();
    spline.insert_all(seeds.into_iter().filter(|&sample| sample > 0 && sample + 1 < targets.times.len()));
    while spline.solve(targets, 1, GOAL) > GOAL {
        progress.check()?;
        let errors: Vec<f64> =
            spline.values(targets).iter().zip(&targets.points).map(|(a, b)| distance(a, b)).collect();
        let splits = splits(&spline.knots, &errors, GOAL);
        if splits.is_empty() {
            break;
        }
        spline.insert_all(splits);
    }
    for pass in 0..THINNING_PASSES {
        let before = spline.knots.len();
        let mut knot = 1;
        while knot + 1 < spline.knots.len() {
            progress.check()?;
            let done = (pass as f32 + spline.knots[knot] as f32 / targets.times.len() as f32) / THINNING_PASSES as f32;
            progress.set(done.max(progress.fraction()));
            if !try_removal(&mut spline, targets, knot) {
                knot += 1;
            }
        }
        if spline.knots.len() == before {
            break;
        }
    }
    Ok(spline)
}

/// New knots, in order, that halve the spans where the error peaks above `limit`.
pub fn splits(knots: &[usize], errors: &[f64], limit: f64) -> Vec<usize> {
    let worst: Vec<f64> =
        knots.windows(2).map(|span| errors[span[0]..=span[1]].iter().copied().fold(0.0, f64::max)).collect();
    let width = |span: usize| knots[span + 1] - knots[span];
    let near = |span: usize, reach: usize| span.saturating_sub(reach)..(span + reach + 1).min(worst.len());
    let mut splits: Vec<usize> = (0..worst.len())
        .filter(|&span| worst[span] > limit && near(span, 1).all(|other| worst[other] <= worst[span]))
        // A span with no sample inside is bent by its neighbours.
        .filter_map(|span| (0..4).find_map(|reach| near(span, reach).find(|&other| width(other) > 1)))
        .map(|span| knots[span].midpoint(knots[span + 1]))
        .collect();
    splits.sort_unstable();
    splits.dedup();
    splits
}

/// Refits the stretch round a sample, with a new knot there if one is given.
pub fn refit_near(spline: &mut Spline, targets: &Targets, sample: usize, add_knot: bool) {
    let knot = spline.knots.partition_point(|&knot| knot < sample);
    let (mut stretch, range) = spline.stretch(knot);
    if add_knot {
        let at = knot - range.start;
        stretch.replace(at..at, &[sample]);
    }
    stretch.solve(targets, REWEIGHTING_ROUNDS, GOAL);
    spline.put_back(stretch, range);
}

/// The spline without one inner knot, and with those near it spread evenly over the room that this leaves.
pub fn spread_without(spline: &Spline, targets: &Targets, knot: usize) -> Spline {
    // Knots to each side: one more than a cubic B-spline's support.
    const REACH: usize = 5;
    let (old, last) = (&spline.knots, spline.knots.len() - 1);
    let (from, to) = (knot.saturating_sub(REACH), (knot + REACH).min(last));
    let spread = (1..to - from - 1).map(|index| {
        let place = from as f64 + (index * (to - from)) as f64 / (to - from - 1) as f64;
        let (before, after) = (old[place as usize], old[place as usize + 1]);
        before + ((after - before) as f64 * place.fract()) as usize
    });
    let mut thinner = Spline::new(targets.times.len());
    thinner.insert_all(old[1..=from].iter().copied().chain(spread).chain(old[to..last].iter().copied()));
    thinner.solve(targets, REWEIGHTING_ROUNDS, GOAL);
    thinner
}

/// Removes a knot if the spline still fits once the neighbours have moved to share its work.
fn try_removal(spline: &mut Spline, targets: &Targets, knot: usize) -> bool {
    let (mut stretch, range) = spline.stretch(knot);
    let at = knot - range.start;
    let removed = stretch.knots[at];
    stretch.replace(at..at + 1, &[]);
    let mut error = stretch.solve(targets, 1, GOAL);
    for (neighbour, share) in [(at - 1, 0.5), (at, 0.5), (at - 1, 0.25), (at, 0.25), (at - 1, -0.2), (at, -0.2)] {
        if error <= GOAL {
            break;
        }
        if neighbour == 0 || neighbour + 1 == stretch.knots.len() {
            continue;
        }
        let [before, from, after] = [neighbour - 1, neighbour, neighbour + 1].map(|index| stretch.knots[index]);
        let to = (from as f64 + share * (removed as f64 - from as f64)).round() as usize;
        if to == from || to <= before || to >= after {
            continue;
        }
        let mut moved = stretch.clone();
        moved.replace(neighbour..neighbour + 1, &[to]);
        let moved_error = moved.solve(targets, 1, GOAL);
        if moved_error < error {
            (stretch, error) = (moved, moved_error);
        }
    }
    let fits = error <= GOAL || (error < HOPELESS && stretch.solve(targets, REWEIGHTING_ROUNDS, GOAL) <= GOAL);
    if fits {
        spline.put_back(stretch, range);
    }
    fits
}
