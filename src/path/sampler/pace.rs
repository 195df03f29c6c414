//! Paced timing: a curve shaped by its points alone, and a map from time onto it that never goes back.
//!
//! The curve has centripetal knots. Progress is the distance along the polygon of its points, a monotone C2 function
//! of time. To get from progress to the curve's parameter, the polygon is laid out straight, splined over the same
//! knots (with centripetal knots that spline is monotone too) and inverted. So keys on a line at a steady speed give
//! exactly that speed, and the camera slows by itself in a tight corner, where true arc length would whip it round.

use crate::curve::knots::Knots;
use crate::curve::monotone;
use crate::curve::quintic::{Jet, Quintic, solve_rising};
use crate::curve::vector::Lanes;

/// End slopes, over the mean, within which two steps of [`QuickPace`] are exact to rounding, and within which three are.
/// A test holds them to that.
const GENTLE_SLOPES: std::ops::RangeInclusive<f64> = 0.6..=1.4;
const QUICK_SLOPES: std::ops::RangeInclusive<f64> = 0.3..=2.0;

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
    pub quick: Vec<Option<QuickPace>>,
}

/// One leg's pace with no search, which is several times as fast and takes four samples at once.
#[derive(Clone, Copy, Debug)]
pub(super) struct QuickPace {
    /// As shares of the chord.
    progress: Quintic<f64>,
    /// The three terms of the straightened cubic, and of the cubic that has the end slopes of its inverse.
    line: [f64; 3],
    guess: [f64; 3],
    is_gentle: bool,
}

impl QuickPace {
    fn new(progress: &Quintic<f64>, line: &Quintic<f64>) -> Option<Self> {
        let (chord, identity) = (line.value(1.0), [1.0, 0.0, 0.0]);
        if chord <= 0.0 {
            return Some(Self {
                progress: Quintic([0.0, 1.0, 0.0, 0.0, 0.0, 0.0]),
                line: identity,
                guess: identity,
                is_gentle: true,
            });
        }
        let per_chord = chord.recip();
        let slopes = [line.0[1] * per_chord, line.velocity(1.0) * per_chord];
        let guess = Quintic::cubic(0.0, 1.0, slopes[0].recip(), slopes[1].recip()).0;
        (line.is_cubic() && slopes.iter().all(|slope| QUICK_SLOPES.contains(slope))).then(|| Self {
            progress: Quintic(progress.0.map(|term| term * per_chord)),
            line: [1, 2, 3].map(|power| line.0[power] * per_chord),
            guess: [guess[1], guess[2], guess[3]],
            is_gentle: slopes.iter().all(|slope| GENTLE_SLOPES.contains(slope)),
        })
    }

    /// By Halley's method, each step of which cubes the error of the guess.
    #[inline(always)]
    pub fn parameter<L: Lanes>(&self, u: L) -> L {
        let goal = self.progress.component(u, |&term| term);
        let ([a, b, c], [p, q, r]) = (self.line.map(L::from), self.guess.map(L::from));
        let thrice = L::from(3.0 * self.line[2]);
        let step = |x: L| {
            let half_bend = thrice * x + b;
            let (miss, slope) = ((c * x + b) * (x * x) + (a * x - goal), (half_bend + b) * x + a);
            x - miss * slope / (slope * slope - miss * half_bend)
        };
        let close = step(step((r * goal + q) * (goal * goal) + p * goal));
        if self.is_gentle { close } else { step(close) }
    }
}

impl Pace {
    /// For the curve over the knots `shape`, reached at the knots `timing`. It stops where either rests.
    pub fn new(chords: &[f64], straightened: Vec<Quintic<f64>>, shape: &Knots, timing: &Knots) -> Self {
        let rests = shape.rests.iter().zip(&timing.rests).map(|(shape, timing)| shape | timing).collect();
        let timing = Knots { widths: timing.widths.clone(), rests, closed: timing.closed };
        let progress = monotone::legs(|_| 0.0, |leg| chords[leg], &timing);
        let quick = progress.iter().zip(&straightened).map(|(progress, line)| QuickPace::new(progress, line)).collect();
        Self { progress, straightened, quick }
    }

    /// The curve's parameter when the fraction `u` of the leg's time has gone.
    pub fn parameter(&self, leg: usize, u: f64) -> f64 {
        if let Some(quick) = self.quick[leg].as_ref().filter(|_| u < 1.0) {
            return quick.parameter(u);
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_pace_is_exact_to_rounding_for_every_slope_that_it_takes() {
        let slopes = || (0..=80).map(|step| 0.025 * f64::from(step));
        let (even, mut worst) = (Quintic::cubic(0.0, 1.0, 1.0, 1.0), (0.0, [0.0; 2]));
        let mut taken = 0;
        for ends in slopes().flat_map(|from| slopes().map(move |to| [from, to])) {
            let line = Quintic::cubic(0.0, 1.0, ends[0], ends[1]);
            let Some(quick) = QuickPace::new(&even, &line) else { continue };
            taken += 1;
            for goal in (0..=200).map(|step| f64::from(step) / 200.0) {
                let miss = (line.value(quick.parameter(goal)) - goal).abs();
                worst = if miss > worst.0 { (miss, ends) } else { worst };
            }
        }
        assert!(taken > 400 && worst.0 < 1e-13, "{taken}: {worst:?}");
    }
}
