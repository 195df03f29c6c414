//! A C2 curve that never leaves the range of a leg's two values.
//!
//! Each knot takes the velocity and acceleration of the parabola through it and its neighbours, limited so that the
//! Bezier points of the quintics on both sides stay in order, each end keeping to its own half of the leg's rise.

use super::knots::Knots;
use super::quintic::{Jet, Quintic};
use super::vector::Lanes;

/// A leg as one of its knots sees it.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub width: f64,
    pub slope: f64,
}

/// The legs of the monotone curve through one value for each knot.
pub(crate) fn through(values: &[f64], knots: &Knots) -> Vec<Quintic<f64>> {
    legs(|leg| values[leg], |leg| values[leg + 1] - values[leg], knots)
}

/// The legs of the monotone curve that moves by `step(leg)` from `start(leg)`.
pub(crate) fn legs(start: impl Fn(usize) -> f64, step: impl Fn(usize) -> f64, knots: &Knots) -> Vec<Quintic<f64>> {
    let side = |leg: usize| Side { width: knots.widths[leg], slope: step(leg) / knots.widths[leg] };
    legs_seen_as(start, &step, knots, |leg, _| side(leg))
}

/// As [`legs`], with the rates that `pin` gives a knot, unless the curve rests there. It stays monotone if they have no
/// acceleration, and at most 1.25 times the slope of either leg.
pub(crate) fn pinned(
    start: impl Fn(usize) -> f64,
    step: impl Fn(usize) -> f64,
    knots: &Knots,
    pin: impl Fn(usize) -> Option<Jet<f64>>,
) -> Vec<Quintic<f64>> {
    let side = |leg: usize, _| Side { width: knots.widths[leg], slope: step(leg) / knots.widths[leg] };
    let jet = |knot: usize| pin(knot).filter(|_| !knots.rests[knot]).unwrap_or_else(|| jet_at(knot, knots, side));
    joined(start, &step, knots, jet)
}

/// As [`legs`], where `side(leg, end)` says how a leg looks from its start (`end` 0) or its finish (1). Only legs
/// that look as they are stay monotone.
pub(crate) fn legs_seen_as(
    start: impl Fn(usize) -> f64,
    step: impl Fn(usize) -> f64,
    knots: &Knots,
    side: impl Fn(usize, f64) -> Side,
) -> Vec<Quintic<f64>> {
    joined(start, step, knots, |knot| jet_at(knot, knots, &side))
}

#[inline]
fn jet_at(knot: usize, knots: &Knots, side: impl Fn(usize, f64) -> Side) -> Jet<f64> {
    match knots.legs_at(knot) {
        _ if knots.rests[knot] => Jet::default(),
        (Some(before), Some(after)) => joint(side(before, 1.0), side(after, 0.0)),
        (Some(only), None) => Jet { velocity: side(only, 1.0).slope, ..Jet::default() },
        (None, Some(only)) => Jet { velocity: side(only, 0.0).slope, ..Jet::default() },
        (None, None) => Jet::default(),
    }
}

#[inline]
fn joined(
    start: impl Fn(usize) -> f64,
    step: impl Fn(usize) -> f64,
    knots: &Knots,
    jet: impl Fn(usize) -> Jet<f64>,
) -> Vec<Quintic<f64>> {
    let mut leaving = jet(0);
    let leg = |(leg, &width): (usize, &f64)| {
        let arriving = jet(leg + 1);
        let mut quintic = Quintic::hermite(leaving.per(width), Jet { value: step(leg), ..arriving.per(width) });
        quintic.0[0] = start(leg);
        leaving = arriving;
        quintic
    };
    knots.widths.iter().enumerate().map(leg).collect()
}

/// The rates at a knot between two legs.
#[inline]
pub(crate) fn joint(before: Side, after: Side) -> Jet<f64> {
    if before.slope == 0.0 || after.slope == 0.0 {
        return Jet::default();
    }
    // Mirrored so that the curve leaves rising.
    let sign = after.slope.signum();
    let (arriving, leaving) = (before.slope * sign, after.slope * sign);
    let per_span = 1.0 / (before.width + after.width);
    let bend = 2.0 * (leaving - arriving) * per_span;
    let (velocity, acceleration) = if arriving < 0.0 {
        (0.0, bend.min(-10.0 * arriving / before.width).min(10.0 * leaving / after.width))
    } else {
        let velocity = ((arriving * after.width + leaving * before.width) * per_span).min(2.0 * arriving.min(leaving));
        let (per_before, per_after) = (1.0 / before.width, 1.0 / after.width);
        let low = (-4.0 * velocity * per_after).max((8.0 * velocity - 10.0 * arriving) * per_before);
        let high = (4.0 * velocity * per_before).min((10.0 * leaving - 8.0 * velocity) * per_after);
        (velocity, bend.within(low, high))
    };
    Jet { value: 0.0, velocity: velocity * sign, acceleration: acceleration * sign }
}
