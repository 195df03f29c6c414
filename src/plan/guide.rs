//! Polylines, and the guide: a clear polyline with times, which keys are taken from.

use std::ops::Range;

use glam::{DVec3, FloatExt};

use crate::scene::Segment;

pub fn length(points: &[DVec3]) -> f64 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The length up to each point.
pub fn distances(points: &[DVec3]) -> Vec<f64> {
    let steps = points.windows(2).scan(0.0, |total, pair| {
        *total += pair[0].distance(pair[1]);
        Some(*total)
    });
    [0.0].into_iter().chain(steps).collect()
}

/// The same polyline, with no step longer than `spacing`.
pub fn subdivide(points: &[DVec3], spacing: f64) -> Vec<DVec3> {
    let inner = points.windows(2).flat_map(|pair| {
        let steps = (pair[0].distance(pair[1]) / spacing).ceil();
        (0..steps as usize).map(move |step| pair[0] + (pair[1] - pair[0]) * (step as f64 / steps))
    });
    inner.chain(points.last().copied()).collect()
}

/// The point of a polyline that is nearest to `point`.
pub fn nearest(points: &[DVec3], point: DVec3) -> DVec3 {
    let on_steps = points.windows(2).map(|pair| Segment::new(pair[0], pair[1]).nearest(point));
    on_steps.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point))).unwrap_or(points[0])
}

/// The step of a rising table that holds `value`, and the share of it that lies below.
fn locate(table: &[f64], value: f64) -> (usize, f64) {
    let step = table[1..table.len() - 1].partition_point(|&entry| entry <= value);
    let width = table[step + 1] - table[step];
    (step, if width > 0.0 { ((value - table[step]) / width).clamp(0.0, 1.0) } else { 0.0 })
}

/// Reads `to` where the rising table `from` has `value`.
pub fn look_up(from: &[f64], to: &[f64], value: f64) -> f64 {
    let (step, share) = locate(from, value);
    to[step].lerp(to[step + 1], share)
}

/// Two points or more, at times that never fall.
#[derive(Default)]
pub struct Guide {
    pub times: Vec<f64>,
    pub points: Vec<DVec3>,
}

impl Guide {
    /// Followed at a speed of 1.
    pub fn by_length(points: Vec<DVec3>) -> Self {
        Self { times: distances(&points), points }
    }

    pub fn at(&self, time: f64) -> DVec3 {
        let (step, share) = locate(&self.times, time);
        let (from, to) = (self.points[step], self.points[step + 1]);
        if share < 1.0 { from + (to - from) * share } else { to }
    }

    /// The points strictly inside `times`.
    pub fn inside(&self, times: &Range<f64>) -> Range<usize> {
        let first = self.times.partition_point(|&time| time <= times.start);
        first..self.times.partition_point(|&time| time < times.end).max(first)
    }

    pub fn part(&self, times: &Range<f64>) -> Vec<DVec3> {
        [&[self.at(times.start)], &self.points[self.inside(times)], &[self.at(times.end)]].concat()
    }
}
