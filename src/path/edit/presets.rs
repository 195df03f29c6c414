//! Shots made to order.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use crate::path::{Aim, Key, Shot, UpAxis};

/// With these, a cubic spline is round to 0.01% and even in speed to 0.1%.
const KEYS_PER_TURN: usize = 16;
/// Keeps a helix well inside a document's limit on keys.
const MAX_TURNS: f64 = 10_000.0;

/// A loop of `secs` that circles anticlockwise from `start` round the upright line through `centre`, and looks at
/// `centre`. It is evenly paced, and round to 0.1% of its radius.
///
/// ```
/// use flypath::glam::DVec3;
/// use flypath::path::{Document, Sampler, UpAxis, orbit};
///
/// let shot = orbit(DVec3::ZERO, DVec3::new(0.0, 2.0, 5.0), UpAxis::Y, 8.0);
/// let halfway = Sampler::new(&Document::new(vec![shot])).pose(4.0).unwrap();
/// assert!(halfway.position.abs_diff_eq(DVec3::new(0.0, 2.0, -5.0), 1e-9));
/// ```
pub fn orbit(centre: DVec3, start: DVec3, up: UpAxis, secs: f64) -> Shot {
    let shares = (0..KEYS_PER_TURN).map(|key| key as f64 / KEYS_PER_TURN as f64);
    let spiral = Spiral { centre, start, up, turns: 1.0, rise: 0.0, secs };
    Shot { loop_secs: Some(secs / KEYS_PER_TURN as f64), ..spiral.shot(shares) }
}

/// An open shot like [`orbit`] that goes round `turns` times, at most 10,000, while it climbs by `rise`. Negative
/// turns go clockwise.
///
/// ```
/// use flypath::glam::DVec3;
/// use flypath::path::{UpAxis, helix};
///
/// let shot = helix(DVec3::ZERO, DVec3::X, UpAxis::Z, 1.5, 3.0, 10.0);
/// assert!(shot.keys.last().unwrap().position.abs_diff_eq(DVec3::new(-1.0, 0.0, 3.0), 1e-9));
/// ```
pub fn helix(centre: DVec3, start: DVec3, up: UpAxis, turns: f64, rise: f64, secs: f64) -> Shot {
    let turns = turns.clamp(-MAX_TURNS, MAX_TURNS);
    let legs = ((turns.abs() * KEYS_PER_TURN as f64).ceil() as usize).max(2);
    // A natural spline is straight at its ends; a short leg there keeps that from showing.
    let (end, inner) = (legs as f64, (1..legs).map(|key| key as f64));
    let places = [0.0, 0.1].into_iter().chain(inner).chain([end - 0.1, end]);
    Spiral { centre, start, up, turns, rise, secs }.shot(places.map(|place| place / end))
}

/// An [`orbit`], or with `turns` and a rise a [`helix`], made of exact arcs of at most a quarter turn.
#[cfg(feature = "app")]
pub(crate) fn arc_spiral(centre: DVec3, start: DVec3, up: UpAxis, helix: Option<[f64; 2]>, secs: f64) -> Shot {
    let [turns, rise] = helix.unwrap_or([1.0, 0.0]);
    let legs = ((4.0 * turns.abs()).ceil() as usize).max(1);
    let shares = (0..legs + usize::from(helix.is_some())).map(|key| key as f64 / legs as f64);
    let mut shot = Spiral { centre, start, up, turns, rise, secs }.shot(shares);
    shot.keys.iter_mut().for_each(|key| key.leg = crate::path::Leg::Arc);
    Shot { loop_secs: helix.is_none().then_some(secs / legs as f64), ..shot }
}

struct Spiral {
    centre: DVec3,
    start: DVec3,
    up: UpAxis,
    turns: f64,
    rise: f64,
    secs: f64,
}

impl Spiral {
    /// With a key at each of these shares of the way.
    fn shot(&self, shares: impl Iterator<Item = f64>) -> Shot {
        let key = |share: f64| {
            let turned = DQuat::from_axis_angle(self.up.vector(), TAU * self.turns * share);
            let offset = turned * (self.start - self.centre) + self.up.vector() * (self.rise * share);
            Key::new(self.secs * share, self.centre + offset, self.up.look_along(-offset))
        };
        Shot { aim: Aim::Target(self.centre), ..Shot::new(shares.map(key).collect()) }
    }
}
