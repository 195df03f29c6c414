//! Where a spline's legs meet.

/// Why a spline cannot be built.
///
/// ```
/// use flypath::curve::{CubicSpline, CurveError};
///
/// assert_eq!(CubicSpline::natural(&[0.0, 2.0, 1.0], &[0.0; 3]).err(), Some(CurveError::BadTime(2)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// There are fewer than two keys.
    #[error("a spline needs at least two keys")]
    TooFewKeys,
    /// There is not one time for each value.
    #[error("there must be one time for each value")]
    UnequalLengths,
    /// The time at this index is not finite, or not later than the one before. A loop's end counts as one more key.
    #[error("the time of key {0} must be finite and later than the one before")]
    BadTime(usize),
    /// The value at this index is not finite, or is a rotation of zero length.
    #[error("the value of key {0} must be finite, and not zero if it is a rotation")]
    BadValue(usize),
}

/// The legs of a spline. A closed spline lists its first knot again at the end.
#[derive(Clone, Debug)]
pub(crate) struct Knots {
    /// The parameter's span over each leg; positive.
    pub widths: Vec<f64>,
    /// For each knot, whether velocity and acceleration vanish there.
    pub rests: Vec<bool>,
    pub closed: bool,
}

impl Knots {
    /// Knots at these increasing times, with no rests.
    pub fn at(times: &[f64], closed: bool) -> Self {
        let widths = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Self { widths, rests: vec![false; times.len()], closed }
    }

    pub fn legs(&self) -> usize {
        self.widths.len()
    }

    pub fn rest_at(&mut self, knot: usize) {
        let last = self.legs();
        self.rests[knot] = true;
        if self.closed && (knot == 0 || knot == last) {
            (self.rests[0], self.rests[last]) = (true, true);
        }
    }

    /// These knots, with rests at both ends of every leg whose two values are equal.
    pub fn with_holds<T: PartialEq>(mut self, values: &[T]) -> Self {
        for (leg, pair) in values.windows(2).enumerate() {
            if pair[0] == pair[1] {
                self.rest_at(leg);
                self.rest_at(leg + 1);
            }
        }
        self
    }

    /// The legs that arrive at and leave `knot`, across the seam of a closed spline.
    pub fn legs_at(&self, knot: usize) -> (Option<usize>, Option<usize>) {
        let before = knot.checked_sub(1).or(self.closed.then(|| self.legs() - 1));
        let after = if knot < self.legs() { Some(knot) } else { self.closed.then_some(0) };
        (before, after)
    }
}

/// The leg of `times` (two or more, increasing) that holds `time`, and the fraction of it gone. Clamps; NaN is the start.
#[inline]
pub(crate) fn locate(times: &[f64], time: f64) -> (usize, f64) {
    use super::vector::Lanes;
    let leg = times[1..times.len() - 1].partition_point(|&knot| knot <= time);
    (leg, ((time - times[leg]) / (times[leg + 1] - times[leg])).within(0.0, 1.0))
}

/// Checks a caller's times, and appends the end of a loop whose closing leg takes `closing`.
pub(super) fn checked_times(times: &[f64], values: usize, closing: Option<f64>) -> Result<Vec<f64>, CurveError> {
    if times.len() != values {
        return Err(CurveError::UnequalLengths);
    }
    let [_, .., last] = times else { return Err(CurveError::TooFewKeys) };
    let times: Vec<f64> = times.iter().copied().chain(closing.map(|span| last + span)).collect();
    match (0..times.len()).find(|&key| !times[key].is_finite() || (key > 0 && times[key] <= times[key - 1])) {
        Some(key) => Err(CurveError::BadTime(key)),
        None => Ok(times),
    }
}
