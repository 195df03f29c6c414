//! A cubic B-spline fitted to samples by least squares: the linear stand-in for the sampler while knots are chosen.

use std::ops::Range;

use super::holds::{Hold, Holds};
use super::point::{Point, WIDTH, distance};

/// What a spline is fitted to. Times increase.
#[derive(Clone)]
pub struct Targets {
    pub times: Vec<f64>,
    pub points: Vec<Point>,
    /// At the first and the last sample.
    pub ends: [End; 2],
    pub holds: Vec<Holds>,
}

/// What is zero at one end of a spline.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// Acceleration, as at the sampler's open end.
    Open,
    /// Velocity. This is the sampler's curve from a stop, but for the leg next to it.
    Clamped,
    /// Both. This is exactly the sampler's curve from a stop, but cannot follow a sudden start.
    Eased,
}

/// A whole spline, or a stretch of one that can be refitted without disturbing the rest.
///
/// Knots lie on samples, so every key is pinned by a pose and the system is never singular.
#[derive(Clone)]
pub struct Spline {
    /// Indices of samples.
    pub knots: Vec<usize>,
    /// Two more than knots. The span after knot `s` uses `s..s + 4`.
    coefficients: Vec<Point>,
    has_start: bool,
    has_end: bool,
}

/// The four basis functions that are not zero at one instant.
#[derive(Clone, Copy)]
struct Basis {
    first: usize,
    values: [f64; 4],
}

/// How many knots to each side a stretch takes: enough to free all that an edit of three knots touches.
const REACH: usize = 8;
/// Holds each end to its [`End`].
const END_WEIGHT: f64 = 1e7;
/// A hold grows by at most this many knots, to take in a wobble beside it.
const MOST_HOLD_GROWTH: usize = 3;

impl Spline {
    /// One span over `count` samples, not yet solved.
    pub fn new(count: usize) -> Self {
        Self { knots: vec![0, count - 1], coefficients: vec![[0.0; WIDTH]; 4], has_start: true, has_end: true }
    }

    /// Adds knots, which must be new. The spline must be solved afterwards.
    pub fn insert_all(&mut self, knots: impl IntoIterator<Item = usize>) {
        self.knots.extend(knots);
        self.knots.sort_unstable();
        self.coefficients.resize(self.knots.len() + 2, [0.0; WIDTH]);
    }

    /// Replaces some knots near the middle of a stretch, which must be solved afterwards.
    pub fn replace(&mut self, old: Range<usize>, new: &[usize]) {
        self.coefficients.splice(old.start + 1..old.end + 1, new.iter().map(|_| [0.0; WIDTH]));
        self.knots.splice(old, new.iter().copied());
    }

    /// A copy of the stretch round a knot, and the knots that it covers.
    pub fn stretch(&self, knot: usize) -> (Self, Range<usize>) {
        let range = knot.saturating_sub(REACH)..(knot + REACH + 1).min(self.knots.len());
        let stretch = Self {
            knots: self.knots[range.clone()].to_vec(),
            coefficients: self.coefficients[range.start..range.end + 2].to_vec(),
            has_start: range.start == 0,
            has_end: range.end == self.knots.len(),
        };
        (stretch, range)
    }

    /// Puts an edited stretch back.
    pub fn put_back(&mut self, stretch: Self, range: Range<usize>) {
        self.coefficients.splice(range.start..range.end + 2, stretch.coefficients);
        self.knots.splice(range, stretch.knots);
    }

    /// The spline's value at each sample that it covers.
    pub fn values(&self, targets: &Targets) -> Vec<Point> {
        let value = |basis: &Basis| {
            let mut value = self.value(basis);
            // A blend of equal coefficients equals them only to rounding, and a hold must be exact.
            let blended = &self.coefficients[basis.first..][..if basis.values[3] == 0.0 { 3 } else { 4 }];
            for channel in targets.holds.iter().flat_map(|holds| holds.channels.clone()) {
                if blended.iter().all(|coefficient| coefficient[channel] == blended[0][channel]) {
                    value[channel] = blended[0][channel];
                }
            }
            value
        };
        self.bases(targets).iter().map(value).collect()
    }

    /// Whether there are knots enough between the holds for each to be still.
    pub fn keeps_holds(&self, targets: &Targets) -> bool {
        targets.holds.iter().all(|holds| self.free().all(|coefficient| self.holds_on(holds, coefficient).len() < 2))
    }

    /// The holds that a coefficient has an effect on.
    fn holds_on<'a>(&self, holds: &'a Holds, coefficient: usize) -> &'a [Hold] {
        let last = self.knots.len() - 1;
        holds.between(self.knots[coefficient.saturating_sub(3)], self.knots[(coefficient + 1).min(last)])
    }

    /// Fits the coefficients and returns the worst error, which is infinite if a hold is lost.
    ///
    /// Each round after the first weights the samples by their errors (Lawson's iteration), which moves from least
    /// squares toward the least worst error. It stops once the error is under `goal`, or is too large to get there.
    pub fn solve(&mut self, targets: &Targets, rounds: usize, goal: f64) -> f64 {
        let (bases, points) = (self.bases(targets), &targets.points[self.samples()]);
        let mut weights = vec![1.0; bases.len()];
        let mut best = (f64::INFINITY, Vec::new());
        for _ in 0..rounds {
            self.solve_weighted(targets, &bases, points, &weights);
            let (mut worst, mut weighted_squares, mut total, mut next_total) = (0.0, 0.0, 0.0, 0.0);
            for ((basis, point), weight) in bases.iter().zip(points).zip(&mut weights) {
                let error = distance(&self.value(basis), point);
                worst = error.max(worst);
                weighted_squares += *weight * error * error;
                total += *weight;
                *weight *= error;
                next_total += *weight;
            }
            if worst <= best.0 {
                best = (worst, self.coefficients.clone());
            }
            // No choice of coefficients gets the worst error much under the weighted mean of a least-squares fit.
            if worst <= goal || !worst.is_finite() || weighted_squares > goal * goal * total {
                break;
            }
            let scale = bases.len() as f64 / next_total;
            weights.iter_mut().for_each(|weight| *weight = (*weight * scale).max(1e-3));
        }
        self.coefficients = best.1;
        if self.keeps_holds(targets) { best.0 } else { f64::INFINITY }
    }

    /// The spans whose knots are all known here.
    fn spans(&self) -> Range<usize> {
        (if self.has_start { 0 } else { 2 })..self.knots.len() - if self.has_end { 1 } else { 3 }
    }

    fn samples(&self) -> Range<usize> {
        let spans = self.spans();
        self.knots[spans.start]..self.knots[spans.end] + usize::from(self.has_end)
    }

    /// The coefficients that affect only [`Self::spans`].
    fn free(&self) -> Range<usize> {
        (if self.has_start { 0 } else { 5 })..self.coefficients.len() - if self.has_end { 0 } else { 5 }
    }

    /// The Cox-de Boor recurrence for one span, as a function of time.
    fn span_basis(&self, targets: &Targets, span: usize) -> impl Fn(f64) -> Basis + use<> {
        let last = self.knots.len() - 1;
        let [a, b, c, d, e, f]: [f64; 6] =
            std::array::from_fn(|offset| targets.times[self.knots[(span + offset).saturating_sub(2).min(last)]]);
        let [cd, bd, ce, ad, be, cf] = [d - c, d - b, e - c, d - a, e - b, f - c].map(f64::recip);
        move |t| {
            let linear = [(d - t) * cd * bd, (t - c) * cd * ce];
            let quadratic =
                [(d - t) * linear[0] * ad, ((t - b) * linear[0] + (e - t) * linear[1]) * be, (t - c) * linear[1] * cf];
            let values = [
                (d - t) * quadratic[0],
                (t - a) * quadratic[0] + (e - t) * quadratic[1],
                (t - b) * quadratic[1] + (f - t) * quadratic[2],
                (t - c) * quadratic[2],
            ];
            Basis { first: span, values }
        }
    }

    fn bases(&self, targets: &Targets) -> Vec<Basis> {
        let (spans, samples) = (self.spans(), self.samples());
        let mut bases = Vec::with_capacity(samples.len());
        for span in spans.clone() {
            let end = if span + 1 == spans.end { samples.end } else { self.knots[span + 1] };
            bases.extend(targets.times[self.knots[span]..end].iter().copied().map(self.span_basis(targets, span)));
        }
        bases
    }

    fn value(&self, basis: &Basis) -> Point {
        let mut sum = [0.0; WIDTH];
        for (coefficient, &value) in self.coefficients[basis.first..basis.first + 4].iter().zip(&basis.values) {
            add_scaled(&mut sum, coefficient, value);
        }
        sum
    }

    /// The combinations of coefficients that give acceleration and velocity at `outer`, on the span to `inner`.
    fn end_derivatives(&self, targets: &Targets, outer: usize, inner: usize) -> [Basis; 2] {
        let first = outer.min(inner);
        let basis = self.span_basis(targets, first);
        let [from, to] = [outer, inner].map(|knot| targets.times[self.knots[knot]]);
        let thirds = [0.0, 1.0, 2.0, 3.0].map(|third| basis(from + (to - from) * third / 3.0).values);
        // These one-sided differences are exact for a cubic.
        [[2.0, -5.0, 4.0, -1.0], [-11.0, 18.0, -9.0, 2.0]].map(|stencil: [f64; 4]| {
            let values = std::array::from_fn(|i| stencil.iter().zip(&thirds).map(|(factor, at)| factor * at[i]).sum());
            Basis { first, values }
        })
    }

    fn solve_weighted(&mut self, targets: &Targets, bases: &[Basis], points: &[Point], weights: &[f64]) {
        let mut system = NormalEquations::new(self.coefficients.len());
        for ((basis, point), &weight) in bases.iter().zip(points).zip(weights) {
            system.add(basis, point, weight);
        }
        let last = self.knots.len() - 1;
        let ends = [(self.has_start, 0, 1), (self.has_end, last, last - 1)].into_iter().zip(targets.ends);
        for ((_, outer, inner), end) in ends.filter(|((is_end, ..), _)| *is_end) {
            let held = [end != End::Clamped, end != End::Open];
            for (derivative, _) in
                self.end_derivatives(targets, outer, inner).iter().zip(held).filter(|(_, held)| *held)
            {
                system.add(derivative, &[0.0; WIDTH], END_WEIGHT);
            }
        }
        if targets.holds.is_empty() {
            return system.solve(self.free(), &mut self.coefficients);
        }
        system.clone().solve(self.free(), &mut self.coefficients);
        for holds in &targets.holds {
            self.solve_held(targets, holds, &system);
        }
    }

    /// Solves one part of the pose again, with every coefficient that affects a hold pinned to the hold's value.
    fn solve_held(&mut self, targets: &Targets, holds: &Holds, system: &NormalEquations) {
        let count = self.coefficients.len();
        let mut pins: Vec<Option<Point>> =
            (0..count).map(|coefficient| self.holds_on(holds, coefficient).first().map(|hold| hold.point)).collect();
        // An eased end is a hold of no length.
        let ends = [(self.has_start, 0, 0), (self.has_end, count - 3, targets.points.len() - 1)];
        for ((is_end, first, sample), end) in ends.into_iter().zip(targets.ends) {
            if is_end && end == End::Eased {
                pins[first..first + 3].iter_mut().for_each(|pin| *pin = pin.or(Some(targets.points[sample])));
            }
        }
        let mut solved = self.coefficients.clone();
        for _ in 0..=MOST_HOLD_GROWTH {
            let mut pinned = system.clone();
            for (unknown, value) in self.free().filter_map(|unknown| Some((unknown, pins[unknown]?))) {
                pinned.pin(unknown, value);
            }
            pinned.solve(self.free(), &mut solved);
            // Least squares likes to back up before it sets off, which is a cusp however small.
            let wobble = |at: usize| {
                let mut sides = [(at - 1, at + 1), (at + 1, at - 1)].into_iter();
                let pin = sides.find_map(|(held, onward)| {
                    pins[held].filter(|pin| holds.turns_back(pin, &solved[at], &solved[onward]))
                });
                Some((at, pin?))
            };
            let loose = self.free().filter(|&at| at > 0 && at + 1 < count && pins[at].is_none());
            let wobbles: Vec<_> = loose.filter_map(wobble).collect();
            if wobbles.is_empty() {
                break;
            }
            for (at, pin) in wobbles {
                pins[at] = Some(pin);
            }
        }
        for (from, to) in solved.iter().zip(&mut self.coefficients) {
            holds.copy(from, to);
        }
    }
}

fn add_scaled(sum: &mut Point, point: &Point, scale: f64) {
    for channel in 0..WIDTH {
        sum[channel] += scale * point[channel];
    }
}

/// A symmetric system with three diagonals above the main one.
#[derive(Clone)]
struct NormalEquations {
    /// `band[i][k]` is the entry at row `i`, column `i + k`.
    band: Vec<[f64; 4]>,
    right: Vec<Point>,
}

impl NormalEquations {
    fn new(size: usize) -> Self {
        Self { band: vec![[0.0; 4]; size], right: vec![[0.0; WIDTH]; size] }
    }

    fn add(&mut self, basis: &Basis, point: &Point, weight: f64) {
        let (band, right) = (&mut self.band[basis.first..][..4], &mut self.right[basis.first..][..4]);
        for i in 0..4 {
            let weighted = weight * basis.values[i];
            for j in i..4 {
                band[i][j - i] += weighted * basis.values[j];
            }
            add_scaled(&mut right[i], point, weighted);
        }
    }

    /// Makes one unknown come out as exactly `value`.
    fn pin(&mut self, unknown: usize, value: Point) {
        for apart in 1..4 {
            if let Some(above) = unknown.checked_sub(apart) {
                add_scaled(&mut self.right[above], &value, -std::mem::take(&mut self.band[above][apart]));
            }
            if let Some(below) = self.right.get_mut(unknown + apart) {
                add_scaled(below, &value, -self.band[unknown][apart]);
            }
        }
        (self.band[unknown], self.right[unknown]) = ([1.0, 0.0, 0.0, 0.0], value);
    }

    /// Gaussian elimination for the `free` unknowns; the others keep their values.
    fn solve(mut self, free: Range<usize>, unknowns: &mut [Point]) {
        for (fixed, value) in unknowns[..free.start].iter().enumerate().skip(free.start.saturating_sub(3)) {
            for row in free.start..(fixed + 4).min(free.end) {
                add_scaled(&mut self.right[row], value, -self.band[fixed][row - fixed]);
            }
        }
        for pivot in free.clone() {
            let (entries, right) = (self.band[pivot], self.right[pivot]);
            for below in 1..4.min(free.end - pivot) {
                let factor = entries[below] / entries[0];
                for (entry, above) in self.band[pivot + below].iter_mut().zip(&entries[below..]) {
                    *entry -= factor * above;
                }
                add_scaled(&mut self.right[pivot + below], &right, -factor);
            }
        }
        for row in free.rev() {
            let mut sum = self.right[row];
            for (later, entry) in unknowns[row + 1..].iter().zip(&self.band[row][1..]) {
                add_scaled(&mut sum, later, -entry);
            }
            unknowns[row] = sum.map(|value| value / self.band[row][0]);
        }
    }
}
