//! The places where a route may bend too tightly to be flown at a steady speed.
//!
//! At the speed v, acceleration is v^2 times the curvature vector, and jerk v^3 times its change along the route.
//! Coming to rest at the apex bounds the jerk however tight the bend is, even at a cusp.

use glam::DVec3;

use crate::curve::arc_length::ArcLength;
use crate::curve::quintic::Quintic;
use crate::path::sampler::route_leg::RouteLeg;

/// How long a ramp takes where the shot has the time: as long as the shortest leg that the editor appends.
pub const RAMP_SECS: f64 = 1.0;
/// Jerk over acceleration, per second. This is a C2 figure of 0.035.
const JOLT: f64 = 70.0;
/// A camera aimed at a target turns with the sideways part of its motion alone, which at a bend can have all of the
/// jerk and a quarter of the acceleration.
const JOLT_WITH_A_TARGET: f64 = 25.0;
/// Radians: about a degree, as rounded keys on a straight line bend. Such a kink is too slight to stop for.
const SLIGHT: f64 = 0.02;
/// Stretches of a leg that are searched for an apex. A quintic's speed has at most four minima, so each gets a few.
const SAMPLES: usize = 16;

pub(super) struct Bend {
    pub leg: usize,
    /// Into `leg`.
    pub distance: f64,
    /// From the start of the route.
    pub along: f64,
    pub knot: Option<usize>,
    pub curvature: f64,
    /// Of the curvature vector, for each unit of length.
    change: f64,
    jolt: f64,
}

impl Bend {
    /// Whether it jolts at `speed`, in a shot that has the acceleration `usual` anyway.
    pub fn jolts(&self, speed: f64, usual: f64) -> bool {
        speed.powi(3) * self.change > self.jolt * usual.max(speed * speed * self.curvature)
    }
}

/// The bends of `leg` that could jolt at `top_speed`, in order. They lie at its ends, and where its parameter covers
/// least ground.
pub(super) fn on(route: &[RouteLeg], lengths: &ArcLength, leg: usize, top_speed: f64, has_target: bool) -> Vec<Bend> {
    let (curve, length) = (&route[leg], lengths.leg_length(leg));
    let jolt = if has_target { JOLT_WITH_A_TARGET } else { JOLT };
    if curve.polynomial().is_some_and(|curve| is_gentle(curve, top_speed, jolt)) {
        return Vec::new();
    }
    let slows = |u: f64| {
        let jet = curve.jet(u);
        jet.velocity.dot(jet.acceleration) < 0.0
    };
    let slowest = |step: usize| {
        let [mut from, mut to] = [step, step + 1].map(|step| step as f64 / SAMPLES as f64);
        (slows(from) && !slows(to)).then(|| {
            for _ in 0..40 {
                let middle = 0.5 * (from + to);
                *(if slows(middle) { &mut from } else { &mut to }) = middle;
            }
            to
        })
    };
    let bend = |u: f64| {
        let distance = lengths.distance_into(route, leg, u);
        let knot =
            if distance < 1e-9 * length { Some(leg) } else { (distance > (1.0 - 1e-9) * length).then_some(leg + 1) };
        let (curvature, change) = curvature_and_change(curve, u, length);
        let bend = Bend { leg, distance, along: lengths.distance(route, leg, u), knot, curvature, change, jolt };
        (curvature * curvature > SLIGHT * change).then_some(bend)
    };
    [0.0].into_iter().chain((0..SAMPLES).filter_map(slowest)).chain([1.0]).filter_map(bend).collect()
}

/// By bounds on a cubic's derivatives, which spare most legs the search.
fn is_gentle(curve: &Quintic<DVec3>, speed: f64, jolt: f64) -> bool {
    let [_, first, second, third, ..] = curve.0;
    let way = (first + second + third).normalize_or_zero();
    let least = way.dot(first).min(way.dot(first + second)).min(way.dot(curve.velocity(1.0)));
    let bend_squared = 4.0 * second.length_squared().max((second + 3.0 * third).length_squared());
    let change = (6.0 * third.length() * least + 4.0 * bend_squared) / least.powi(4);
    curve.is_cubic() && least > 0.0 && speed * speed * change * RAMP_SECS < jolt
}

fn curvature_and_change(curve: &RouteLeg, u: f64, length: f64) -> (f64, f64) {
    let jet = curve.jet(u);
    let stretch = jet.velocity.length();
    if stretch < 1e-6 * length {
        // A cusp, whose own curvature is lost in rounding.
        let curvature = 1e12 / length;
        return (curvature, curvature * curvature);
    }
    let curvature = |u: f64| {
        let jet = curve.jet(u);
        jet.acceleration.reject_from_normalized(jet.velocity.normalize_or_zero()) / jet.velocity.length_squared()
    };
    let step = 1e-3 * stretch / (stretch + jet.acceleration.length());
    (curvature(u).length(), curvature(u + step).distance(curvature(u - step)) / (2.0 * step * stretch))
}
