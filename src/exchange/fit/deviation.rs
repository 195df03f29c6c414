//! How far one pose is from another, and how far it may be.

use std::fmt;

use crate::exchange::conventions::degrees_between;
use crate::path::{CHANNELS, PerChannel, Pose};

/// How far a fitted path may be from any pose. Both are above zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    pub distance: f64,
    /// For the rotation, and for each channel by its own measure of a degree.
    pub degrees: f64,
}

/// How far apart two poses are, or the worst of many pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deviation {
    pub distance: f64,
    pub degrees: f64,
    pub channels: PerChannel<f64>,
}

impl Deviation {
    pub fn between(a: Pose, b: Pose) -> Self {
        Self {
            distance: a.position.distance(b.position),
            degrees: degrees_between(a.rotation, b.rotation),
            channels: std::array::from_fn(|it| match [a, b].map(|pose| pose.channels()[it]) {
                [a, b] if a == b => 0.0,
                [a, b] => (CHANNELS[it].measure(a) - CHANNELS[it].measure(b)).abs(),
            }),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            distance: self.distance.max(other.distance),
            degrees: self.degrees.max(other.degrees),
            channels: std::array::from_fn(|channel| self.channels[channel].max(other.channels[channel])),
        }
    }

    /// The worst of the channels, as the turn that would show as much.
    pub fn channel_degrees(self) -> f64 {
        CHANNELS.iter().zip(self.channels).map(|(channel, error)| error / channel.per_degree).fold(0.0, f64::max)
    }

    /// 1 is the tolerance.
    pub fn share_of(self, tolerance: Tolerance) -> f64 {
        (self.distance / tolerance.distance).max(self.degrees.max(self.channel_degrees()) / tolerance.degrees)
    }
}

impl fmt::Display for Deviation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let short = |value: f64| {
            let decimals = if value < 1e-9 { 0.0 } else { (2.0 - value.log10().floor()).max(0.0) };
            format!("{value:.0$}", decimals as usize)
        };
        write!(out, "{} units and {} degrees", short(self.distance), short(self.degrees))?;
        let mut differing = CHANNELS.iter().zip(self.channels).filter(|(_, error)| *error > 1e-6);
        differing.try_for_each(|(channel, error)| write!(out, " ({}: {})", channel.label.to_lowercase(), short(error)))
    }
}
