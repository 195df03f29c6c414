//! Banking into turns, as an aircraft does.

use glam::{DQuat, DVec3};

use super::calm::calm;
use super::stations;
use crate::curve::CubicSpline;
use crate::curve::knots::Knots;
use crate::path::Aim;
use crate::path::sampler::route::Route;

/// The tangent of an aircraft's bank is its turn rate times its speed over gravity. This is that ratio at 10 m/s. A
/// path has no unit, so every shot's mean speed is taken to be that.
const SPEED_OVER_GRAVITY_SECS: f64 = 1.0;
/// It rolls in and out over twice this many seconds, as a light aircraft does.
const REACH_SECS: f64 = 0.8;

/// The roll in radians against time, for a camera that `faces` some way at a leg and a share of its time.
pub(in crate::path::sampler) fn rolls(
    route: &Route,
    amount: f64,
    up: DVec3,
    faces: impl Fn(usize, f64) -> DQuat,
) -> CubicSpline<f64> {
    let stations = stations::along(route, Aim::Frenet, None, 0..route.legs.len());
    let (times, clocks): (Vec<f64>, Vec<f64>) = stations.iter().map(|station| (station.time, station.clock)).unzip();
    let mean_speed = route.lengths().total() / clocks[clocks.len() - 1];
    let roll = |station: &stations::Station| {
        let jet = route.jet(station.time);
        let turn_rate = jet.velocity.cross(jet.acceleration).dot(up) / (mean_speed * mean_speed);
        // Looking sideways, the lean would be a tilt, and would take the subject out of the picture.
        let forward = faces(station.leg, (station.time - route.times[station.leg]) / route.knots.widths[station.leg])
            * DVec3::NEG_Z;
        let lean = amount * SPEED_OVER_GRAVITY_SECS * turn_rate * forward.dot(jet.velocity.normalize_or_zero());
        if lean.is_finite() { lean.atan() } else { 0.0 }
    };
    let (mut rolls, closed) = (Vec::from_iter(stations.iter().map(roll)), route.knots.closed);
    if closed {
        rolls[stations.len() - 1] = rolls[0];
    }
    let calmed = calm(&clocks, &rolls, &vec![true; rolls.len() - 1], REACH_SECS, closed.then_some(1.0));
    let mut rolls: Vec<f64> = calmed.into_iter().map(|(roll, _)| roll).collect();
    if closed {
        rolls[stations.len() - 1] = rolls[0];
    }
    let knots = Knots { rests: stations.iter().map(|station| station.rests).collect(), ..Knots::at(&times, closed) };
    CubicSpline::over(times, &rolls, &knots)
}
