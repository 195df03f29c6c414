//! The rotation channel: a quaternion curve through the keys, levelled and paced as the shot asks.

use std::sync::Arc;

use glam::{DMat4, DQuat, DVec4};

use super::level::{self, Level};
use super::pace::{self, Pace};
use super::rotation_curve::Curve;
use crate::curve::knots::Knots;
use crate::curve::{cubic, spherical};
use crate::path::{Horizon, Orientation, UpAxis};

#[derive(Clone, Debug)]
pub(super) struct RotationTrack {
    /// In the basis of `level`, if there is one.
    pub curve: Arc<Curve>,
    pub level: Option<Arc<Level>>,
    pub pace: Option<Arc<Pace>>,
    /// The last key, where rounding makes the last leg miss it: after legs a billion times shorter.
    end: Option<(usize, DQuat)>,
}

/// How a [`RotationTrack`] joins its keys.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub orientation: Orientation,
    pub horizon: Horizon,
    /// The keys alone shape the curve, so that uneven times cannot make it swing past them.
    pub paced: bool,
}

impl RotationTrack {
    /// Through unit, sign-continuous keys, one for each of the knots `timing`.
    pub fn new(mut keys: Vec<DVec4>, timing: &Knots, style: Style, up: UpAxis) -> Self {
        let (knots, pace) = if style.paced {
            let (shape, pace) = paced(&keys, timing);
            (shape, Some(pace))
        } else {
            (timing.clone().with_holds(&keys), None)
        };
        let last_key = DQuat::from_vec4(keys[knots.legs()]);
        let is_level = style.horizon == Horizon::Level;
        if is_level {
            let split_from_world: DMat4 = level::world_from_split(up).transpose();
            keys.iter_mut().for_each(|key| *key = split_from_world * *key);
        }
        let curve = Curve::new(style.orientation, &keys, &knots);
        let level = is_level.then(|| Arc::new(Level::new(&curve, &keys, &knots, up)));
        let track = Self { curve: Arc::new(curve), level, pace, end: None };
        let missed = spherical::turn_angle(track.rotation(knots.legs() - 1, 1.0), last_key) > 1e-12;
        Self { end: missed.then_some((knots.legs() - 1, last_key)), ..track }
    }

    /// This paced track through the same `keys` at other times, which do not change its curve.
    pub fn retimed(&self, keys: &[DVec4], timing: &Knots) -> Self {
        Self { pace: Some(paced(keys, timing).1), ..self.clone() }
    }

    /// The curve's parameter when the fraction `u` of the leg's time has gone.
    pub fn parameter(&self, leg: usize, u: f64) -> f64 {
        self.pace.as_ref().map_or(u, |pace| pace.parameter(leg, u))
    }

    pub fn rotation(&self, leg: usize, u: f64) -> DQuat {
        if let Some((_, key)) = self.end.filter(|&(last, _)| leg == last && u >= 1.0) {
            return key;
        }
        let u = self.parameter(leg, u);
        DQuat::from_vec4(match &self.level {
            Some(level) => level.point(&self.curve, leg, u),
            None => self.curve.point(leg, u),
        })
    }
}

/// The knots that `keys` alone call for, and the way along them.
fn paced(keys: &[DVec4], timing: &Knots) -> (Knots, Arc<Pace>) {
    let angles: Vec<f64> = keys.windows(2).map(|pair| spherical::angle(pair[0], pair[1])).collect();
    let shape = pace::centripetal(&angles, timing.closed);
    let pace = Arc::new(Pace::new(&angles, cubic::legs(|_| 0.0, |leg| angles[leg], &shape), &shape, timing));
    (shape, pace)
}
