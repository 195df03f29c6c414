//! The order of splats in a film.
//!
//! Splats are sorted along the line of sight, so two of them swap, and the picture pops, whenever the camera turns. An
//! order along a fixed way never changes, wherever the camera goes. So a film sorts along ways that the camera had a
//! few degrees before and will have a few degrees on, and fades from the one picture to the other.

use glam::DVec3;

use crate::path::Sampler;

/// The most that the camera turns between two ways. Further from the line of sight, an order starts to look wrong.
const WIDEST_TURN: f64 = 10_f64.to_radians();
const SAMPLES_PER_SEC: f64 = 30.0;

/// Two ways to sort along.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sorting {
    ways: [DVec3; 2],
    second_share: f64,
}

impl Sorting {
    /// Each way that counts, with its share of the picture.
    pub fn orders(self) -> Vec<(DVec3, f64)> {
        match self.second_share {
            ..1e-3 => vec![(self.ways[0], 1.0)],
            0.999.. => vec![(self.ways[1], 1.0)],
            share => vec![(self.ways[0], 1.0 - share), (self.ways[1], share)],
        }
    }
}

/// How a shot's camera turns. It depends on the shot alone, so the parts of a split job agree.
pub struct Turning {
    /// At even times: where it looks, and how far it has turned.
    samples: Vec<(DVec3, f64)>,
    step_secs: f64,
}

impl Turning {
    pub fn of(sampler: &Sampler, shot: usize) -> Option<Self> {
        let (camera, plays) = (sampler.shot(shot)?, sampler.shot_range(shot));
        let steps = ((plays.end - plays.start) * SAMPLES_PER_SEC).ceil().max(1.0);
        let (step_secs, mut samples) = ((plays.end - plays.start) / steps, Vec::<(DVec3, f64)>::new());
        for way in (0..=steps as usize).map(|step| camera.pose(step as f64 * step_secs).forward()) {
            samples.push((way, samples.last().map_or(0.0, |(last, turned)| turned + last.distance(way))));
        }
        Some(Self { samples, step_secs })
    }

    /// `time` counts from the shot's start. At its two ends, the order is the plain one.
    pub fn sorting(&self, time: f64) -> Sorting {
        let (last, place) = (self.samples.len() - 1, time / self.step_secs.max(1e-9));
        let (step, total) = ((place as usize).min(last - 1), self.samples[last].1);
        let turned = self.samples[step].1 + (self.samples[step + 1].1 - self.samples[step].1) * (place - step as f64);
        if total < 1e-6 {
            return Sorting { ways: [self.samples[0].0; 2], second_share: 0.0 };
        }
        let stride = total / (total / WIDEST_TURN).ceil();
        let before = (turned / stride).floor();
        Sorting {
            ways: [before, before + 1.0].map(|at| self.way_after(at * stride)),
            second_share: turned / stride - before,
        }
    }

    fn way_after(&self, turn: f64) -> DVec3 {
        let next = self.samples.partition_point(|(_, turned)| *turned < turn).clamp(1, self.samples.len() - 1);
        let [(from, start), (to, end)] = [self.samples[next - 1], self.samples[next]];
        from.lerp(to, ((turn - start) / (end - start).max(1e-12)).min(1.0)).normalize_or(to)
    }
}
