//! The curves of the camera's channels: the zoom, and whichever others the shot's keys have.

use crate::curve::knots::Knots;
use crate::curve::monotone;
use crate::curve::quintic::{Jet, Quintic};
use crate::curve::vector::Lanes;
use crate::path::{CHANNELS, ChannelKind, FOV, Look, PerChannel, Shot, Zoom};

/// An even zoom that changes the picture's size by less than this logarithm, 1.65 times, is played as a quintic in the
/// angle, which needs no exponential. The picture is then within 0.2% of its size.
const GENTLE_ZOOM: f64 = 0.5;

/// One number's value at each knot, and its monotone curve on each leg.
#[derive(Debug)]
pub(super) struct Track {
    values: Vec<f64>,
    legs: Vec<Quintic<f64>>,
}

impl Track {
    fn new(values: Vec<f64>, knots: &Knots) -> Self {
        Self { legs: monotone::through(&values, knots), values }
    }

    #[inline(always)]
    pub fn within_leg<L: Lanes>(&self, leg: usize, u: L) -> L {
        let (from, to) = (self.values[leg], self.values[leg + 1]);
        let (low, high) = if from < to { (from, to) } else { (to, from) };
        // The curve is monotone; the limits only keep rounding inside the keys' range.
        self.legs[leg].component(u, |&value| value).within(low, high)
    }

    fn value(&self, leg: usize, u: f64) -> f64 {
        if u < 1.0 { self.within_leg(leg, u) } else { self.values[leg + 1] }
    }
}

#[derive(Debug)]
pub(super) struct Channels {
    zoom: Zoom,
    /// In degrees.
    pub fov: Track,
    /// The logarithm of half the picture's height: one unit away for an even zoom, and at the subject for a dolly zoom.
    breadth: Option<Track>,
    /// The others that some key has, by their places among the channels.
    further: Vec<(usize, Track)>,
}

impl Channels {
    /// `breadth` gives half the picture's height at the subject, from a knot and that height one unit away.
    pub fn new(shot: &Shot, knots: &Knots, breadth: impl Fn(usize, f64) -> f64) -> Self {
        let keys = || shot.keys.iter().cycle().take(knots.legs() + 1);
        let fovs: Vec<f64> = keys().map(|key| key.fov_degrees).collect();
        let logarithm = |(knot, fov): (usize, &f64)| {
            let half_height = (0.5 * fov).to_radians().tan();
            if shot.zoom == Zoom::Subject { breadth(knot, half_height) } else { half_height }.ln()
        };
        let breadth =
            (shot.zoom != Zoom::Angle).then(|| Track::new(fovs.iter().enumerate().map(logarithm).collect(), knots));
        let fov = match &breadth {
            Some(breadth) if shot.zoom == Zoom::Even => {
                let jet = |leg: usize, end: usize| {
                    let ((sin, cos), value) = (fovs[leg + end].to_radians().sin_cos(), fovs[leg + end]);
                    Jet { value, velocity: sin.to_degrees(), acceleration: (sin * cos).to_degrees() }
                        .after(breadth.legs[leg].jet(end as f64))
                };
                Track {
                    legs: (0..knots.legs()).map(|leg| Quintic::hermite(jet(leg, 0), jet(leg, 1))).collect(),
                    values: fovs,
                }
            }
            _ => Track::new(fovs, knots),
        };
        let track = |index: usize| {
            let (channel, mut last) = (&CHANNELS[index], keys().find_map(|key| key.channels()[index])?);
            let unset = channel.otherwise(&Look::default());
            let mut values = Vec::from_iter(keys().map(|key| {
                last = key.channels()[index].unwrap_or(if matches!(channel.kind, ChannelKind::Distance) {
                    last
                } else {
                    unset
                });
                if channel.is_reciprocal() { last.recip() } else { last }
            }));
            if knots.closed {
                values[knots.legs()] = values[0];
            }
            Some((index, Track::new(values, knots)))
        };
        Self { zoom: shot.zoom, fov, breadth, further: (FOV + 1..CHANNELS.len()).filter_map(track).collect() }
    }

    /// Whether the curve of [`Channels::fov`] is all that `leg` has.
    #[inline]
    pub fn is_plain(&self, leg: usize) -> bool {
        self.further.is_empty() && self.is_polynomial(leg)
    }

    #[inline]
    fn is_polynomial(&self, leg: usize) -> bool {
        let is_gentle = |breadth: &Track| (breadth.values[leg + 1] - breadth.values[leg]).abs() < GENTLE_ZOOM;
        self.breadth.as_ref().is_none_or(|breadth| self.zoom == Zoom::Even && is_gentle(breadth))
    }

    /// `half_height` undoes the `breadth` of [`Channels::new`] at this instant.
    pub fn at(&self, leg: usize, u: f64, half_height: impl FnOnce(f64) -> f64) -> PerChannel<Option<f64>> {
        let mut values = [None; CHANNELS.len()];
        values[FOV] = Some(match self.breadth.as_ref().filter(|_| !self.is_polynomial(leg)) {
            Some(breadth) if self.zoom == Zoom::Subject => {
                CHANNELS[FOV].clamp(2.0 * half_height(breadth.value(leg, u).exp()).atan().to_degrees())
            }
            Some(breadth) if u > 0.0 && u < 1.0 => {
                CHANNELS[FOV].clamp(2.0 * breadth.value(leg, u).exp().atan().to_degrees())
            }
            _ => self.fov.value(leg, u),
        });
        for (index, track) in &self.further {
            let (channel, value) = (&CHANNELS[*index], track.value(leg, u));
            values[*index] =
                if channel.is_reciprocal() { (value > 0.0).then(|| channel.clamp(value.recip())) } else { Some(value) };
        }
        values
    }
}
