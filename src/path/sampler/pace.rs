//! Paced timing: a curve shaped by its points alone, and a map from time onto it that never goes back.
//!
//! The curve has centripetal knots. Progress is the distance along the polygon of its points, a monotone C2 function
//! of time. To get from progress to the curve's parameter, the polygon is laid out straight, splined over the same
//! knots (with centripetal knots that spline is monotone too) and inverted. So keys on a line at a steady speed give
//! exactly that speed, and the camera slows by itself in a tight corner, where true arc length would whip it round.

use crate::curve::knots::Knots;
use crate::curve::quintic::{Jet, Quintic, solve_rising};
use crate::curve::{cubic, monotone};

/// Knots as wide as the square roots of `chords`, at rest round each chord of no length.
pub(super) fn centripetal(chords: &[f64], closed: bool) -> Knots {
    let widths = chords.iter().map(|&chord| if chord > 0.0 { chord.sqrt() } else { 1.0 }).collect();
    let mut knots = Knots { widths, rests: vec![false; chords.len() + 1], closed };
    for leg in (0..chords.len()).filter(|&leg| chords[leg] == 0.0) {
        knots.rest_at(leg);
        knots.rest_at(leg + 1);
    }
    knots
}

#[derive(Clone, Debug)]
pub(super) struct Pace {
    /// For each leg, progress against the fraction of its time.
    pub progress: Vec<Quintic<f64>>,
    /// For each leg, progress against the curve's parameter.
    pub straightened: Vec<Quintic<f64>>,
}

impl Pace {
    /// For the curve over the knots `shape`, reached at the knots `timing`. It stops where either rests.
    pub fn new(chords: &[f64], shape: &Knots, timing: &Knots) -> Self {
        let rests = shape.rests.iter().zip(&timing.rests).map(|(shape, timing)| shape | timing).collect();
        let timing = Knots { widths: timing.widths.clone(), rests, closed: timing.closed };
        Self {
            progress: monotone::legs(|_| 0.0, |leg| chords[leg], &timing),
            straightened: cubic::legs(|_| 0.0, |leg| chords[leg], shape),
        }
    }

    /// The curve's parameter when the fraction `u` of the leg's time has gone.
    pub fn parameter(&self, leg: usize, u: f64) -> f64 {
        let line = &self.straightened[leg];
        let chord = line.value(1.0);
        if chord <= 0.0 || u >= 1.0 {
            return u;
        }
        let goal = self.progress[leg].value(u);
        solve_rising(|at| (line.value(at), line.velocity(at)), goal, [0.0, 1.0], goal / chord, 1e-15 * chord)
    }

    /// [`Pace::parameter`] with its derivatives. They are zero at a rest, where the curve's own are too.
    pub fn jet(&self, leg: usize, u: f64) -> Jet<f64> {
        let value = self.parameter(leg, u);
        let (line, progress) = (self.straightened[leg].jet(value), self.progress[leg].jet(u));
        if line.velocity <= 1e-7 * self.straightened[leg].value(1.0) {
            return Jet::at_rest(value);
        }
        let velocity = progress.velocity / line.velocity;
        let acceleration = (progress.acceleration - line.acceleration * velocity * velocity) / line.velocity;
        Jet { value, velocity, acceleration }
    }
}
