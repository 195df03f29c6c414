//! Finds where a camera stands still, so that the fit can keep it exactly still there.

use std::ops::Range;

use super::point::{self, Point, WIDTH};

/// Stillness for less than this is a passing moment of some move.
pub const SHORTEST_HOLD_SECS: f64 = 0.4;
/// A change under this share of the tolerance is rounding.
const ROUNDING: f64 = 1e-6;

/// A run of samples over which a part of the pose does not change.
#[derive(Clone)]
pub struct Hold {
    pub first: usize,
    pub last: usize,
    pub point: Point,
}

/// The holds of one part of the pose, in order.
#[derive(Clone)]
pub struct Holds {
    pub channels: Range<usize>,
    pub runs: Vec<Hold>,
}

impl Holds {
    /// One for each part that both holds and moves. Rounding within the holds is taken out of `points`.
    pub fn find(times: &[f64], points: &mut [Point]) -> Vec<Self> {
        let mut parts = Vec::new();
        for channels in point::parts() {
            // A lone channel is mostly still, and worth keys of its own only where the whole pose is.
            let watched = if channels.len() == 1 { 0..WIDTH } else { channels.clone() };
            let holds = Self { channels, runs: still_runs(times, points, watched) };
            holds.flatten(points);
            let moves = points.iter().any(|point| point[holds.channels.clone()] != points[0][holds.channels.clone()]);
            if moves && !holds.runs.is_empty() {
                parts.push(holds);
            }
        }
        parts
    }

    /// Gives every sample in a hold the hold's value.
    pub fn flatten(&self, points: &mut [Point]) {
        for hold in &self.runs {
            points[hold.first..=hold.last].iter_mut().for_each(|point| self.copy(&hold.point, point));
        }
    }

    /// Copies this part alone.
    pub fn copy(&self, from: &Point, to: &mut Point) {
        to[self.channels.clone()].copy_from_slice(&from[self.channels.clone()]);
    }

    /// The holds that share some time with the stretch between two samples.
    pub fn between(&self, first: usize, last: usize) -> &[Hold] {
        let later = &self.runs[self.runs.partition_point(|hold| hold.last <= first)..];
        &later[..later.partition_point(|hold| hold.first < last)]
    }

    /// Whether this part reverses at `via`.
    pub fn turns_back(&self, from: &Point, via: &Point, to: &Point) -> bool {
        self.channels.clone().map(|c| (via[c] - from[c]) * (to[c] - via[c])).sum::<f64>() < 0.0
    }

    /// The ends of the holds, and the two knots that a cubic spline needs to get from each to the next.
    pub fn knots(&self) -> impl Iterator<Item = usize> {
        let thirds = |pair: &[Hold]| [1, 2].map(|third| pair[0].last + (pair[1].first - pair[0].last) * third / 3);
        self.ends().chain(self.runs.windows(2).flat_map(thirds))
    }

    pub fn ends(&self) -> impl Iterator<Item = usize> {
        self.runs.iter().flat_map(|hold| [hold.first, hold.last])
    }
}

fn still_runs(times: &[f64], points: &[Point], watched: Range<usize>) -> Vec<Hold> {
    let (mut runs, mut first) = (Vec::new(), 0);
    while first < points.len() {
        let point = points[first];
        let is_same = |other: &&Point| watched.clone().all(|c| (other[c] - point[c]).abs() <= ROUNDING);
        let last = first + points[first + 1..].iter().take_while(is_same).count();
        // Times are rounded too.
        if times[last] - times[first] >= SHORTEST_HOLD_SECS - 1e-6 {
            runs.push(Hold { first, last, point });
        }
        first = last + 1;
    }
    runs
}
