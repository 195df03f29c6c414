//! The C2 cubic spline: natural or periodic, and able to come to rest at any knot.

use super::knots::{CurveError, Knots, checked_times, locate};
use super::quintic::{Jet, Quintic};
use super::vector::Vector;

/// A C2 cubic spline through values at given times. Times outside the keys are clamped.
///
/// ```
/// use flypath::curve::CubicSpline;
///
/// let spline = CubicSpline::natural(&[0.0, 1.0, 2.0], &[0.0, 1.0, 0.0])?;
/// assert_eq!(spline.value(0.5), 0.6875);
/// assert_eq!(spline.velocity(1.0), 0.0);
/// # Ok::<(), flypath::curve::CurveError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CubicSpline<T> {
    times: Vec<f64>,
    legs: Vec<Quintic<T>>,
}

impl<T: Vector> CubicSpline<T> {
    /// The spline with no acceleration at its ends.
    pub fn natural(times: &[f64], values: &[T]) -> Result<Self, CurveError> {
        Self::checked(times, values, None)
    }

    /// The loop that returns to the first value `closing` after the last key, C2 across the seam.
    pub fn periodic(times: &[f64], values: &[T], closing: f64) -> Result<Self, CurveError> {
        Self::checked(times, values, Some(closing))
    }

    fn checked(times: &[f64], values: &[T], closing: Option<f64>) -> Result<Self, CurveError> {
        let times = checked_times(times, values.len(), closing)?;
        if let Some(key) = values.iter().position(|value| !value.is_finite()) {
            return Err(CurveError::BadValue(key));
        }
        let values: Vec<T> = values.iter().copied().chain(closing.map(|_| values[0])).collect();
        let knots = Knots::at(&times, closing.is_some());
        Ok(Self::over(times, &values, &knots))
    }

    /// Unchecked, and with the rests of `knots`, whose widths must be those of `times`.
    pub(crate) fn over(times: Vec<f64>, values: &[T], knots: &Knots) -> Self {
        Self { times, legs: through(values, knots) }
    }

    /// The value at `time`.
    pub fn value(&self, time: f64) -> T {
        let (leg, u) = locate(&self.times, time);
        self.legs[leg].value(u)
    }

    /// The first derivative at `time`.
    pub fn velocity(&self, time: f64) -> T {
        self.jet(time).velocity
    }

    /// The second derivative at `time`.
    pub fn acceleration(&self, time: f64) -> T {
        self.jet(time).acceleration
    }

    pub(crate) fn jet(&self, time: f64) -> Jet<T> {
        let (leg, u) = locate(&self.times, time);
        self.legs[leg].jet(u).per(1.0 / (self.times[leg + 1] - self.times[leg]))
    }
}

/// The legs of the spline through one value for each knot.
pub(crate) fn through<T: Vector>(values: &[T], knots: &Knots) -> Vec<Quintic<T>> {
    legs(|leg| values[leg], |leg| values[leg + 1] - values[leg], knots)
}

/// The legs of the spline that moves by `step(leg)` from `start(leg)`. The steps of a closed one need not sum to zero.
pub(crate) fn legs<T: Vector>(start: impl Fn(usize) -> T, step: impl Fn(usize) -> T, knots: &Knots) -> Vec<Quintic<T>> {
    pinned(start, step, knots, |_| None)
}

/// As [`legs`], with the velocity and acceleration that `pin` gives a knot, unless the spline rests there.
#[inline]
pub(crate) fn pinned<T: Vector>(
    start: impl Fn(usize) -> T,
    step: impl Fn(usize) -> T,
    knots: &Knots,
    pin: impl Fn(usize) -> Option<Jet<T>>,
) -> Vec<Quintic<T>> {
    let pin = |knot: usize| if knots.rests[knot] { Some(Jet::default()) } else { pin(knot) };
    let slopes = slopes(&step, knots, |knot| Some(pin(knot)?.velocity));
    let leg = |(leg, &width): (usize, &f64)| {
        let (step, leaving, arriving) = (step(leg), slopes[leg] * width, slopes[leg + 1] * width);
        let (from, to) = (pin(leg), pin(leg + 1));
        if from.is_none() && to.is_none() {
            return Quintic::cubic(start(leg), step, leaving, arriving);
        }
        let cubic = Quintic::cubic(T::default(), step, leaving, arriving);
        let from = from.map_or_else(|| cubic.jet(0.0), |jet| Jet { value: T::default(), ..jet.per(width) });
        let to = to.map_or_else(|| cubic.jet(1.0), |jet| Jet { value: step, ..jet.per(width) });
        let mut eased = Quintic::hermite(from, to);
        eased.0[0] = start(leg);
        eased
    };
    knots.widths.iter().enumerate().map(leg).collect()
}

/// The velocity at each knot, from the tridiagonal system that makes acceleration continuous. It is diagonally
/// dominant, so elimination needs no pivots. Linear in the steps, and in time.
fn slopes<T: Vector>(step: impl Fn(usize) -> T, knots: &Knots, given: impl Fn(usize) -> Option<T>) -> Vec<T> {
    let (widths, last) = (&knots.widths, knots.legs());
    let secant = |leg: usize| step(leg) * (1.0 / widths[leg]);
    // A row is: lower * slope before + diagonal * slope + upper * slope after = right.
    let joint = |before: usize, after: usize, arriving: T, leaving: T| {
        let (lower, upper) = (widths[after], widths[before]);
        (lower, 2.0 * (lower + upper), upper, (arriving * lower + leaving * upper) * 3.0)
    };

    // A closed spline is first solved with its seam at rest.
    let mut slopes = Vec::with_capacity(last + 1);
    let mut factors = Vec::with_capacity(last + 1);
    let (mut arriving, mut slope, mut carry) = (T::default(), T::default(), 0.0);
    for knot in 0..=last {
        let leaving = if knot < last { secant(knot) } else { T::default() };
        let (lower, diagonal, upper, right) = match knot {
            _ if let Some(slope) = given(knot) => (0.0, 1.0, 0.0, slope),
            _ if knots.closed && (knot == 0 || knot == last) => (0.0, 1.0, 0.0, T::default()),
            0 => (0.0, 2.0, 1.0, leaving * 3.0),
            _ if knot == last => (1.0, 2.0, 0.0, arriving * 3.0),
            _ => joint(knot - 1, knot, arriving, leaving),
        };
        let pivot = 1.0 / (diagonal - lower * carry);
        (arriving, slope, carry) = (leaving, (right - slope * lower) * pivot, upper * pivot);
        slopes.push(slope);
        factors.push((lower * pivot, carry));
    }
    for knot in (0..last).rev() {
        slopes[knot] = slopes[knot] - slopes[knot + 1] * factors[knot].1;
    }
    if !knots.closed || given(0).is_some() {
        return slopes;
    }

    // Then the response to a unit slope at the seam is added, as much as satisfies the seam's own row. It dies away
    // geometrically, and is cut off before it reaches the slow subnormal numbers.
    let flush = |value: f64| if value.abs() < 1e-100 { 0.0 } else { value };
    let mut response = vec![1.0; last + 1];
    for knot in 1..last {
        response[knot] = flush(-factors[knot].0 * response[knot - 1]);
    }
    for knot in (1..last).rev() {
        response[knot] = flush(response[knot] - factors[knot].1 * response[knot + 1]);
    }
    let (lower, diagonal, upper, right) = joint(last - 1, 0, secant(last - 1), secant(0));
    let seam = (right - slopes[last - 1] * lower - slopes[1] * upper)
        * (1.0 / (diagonal + lower * response[last - 1] + upper * response[1]));
    for (slope, response) in slopes.iter_mut().zip(response) {
        *slope = *slope + seam * response;
    }
    slopes
}
