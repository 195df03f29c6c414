//! Where an aim is sampled, and which way it points there.

use std::ops::Range;

use glam::DVec3;

use crate::curve::arc_length::Shape;
use crate::path::Aim;
use crate::path::sampler::route::Route;
use crate::path::sampler::subject::Subject;

/// The usual time between stations, about two frames. It sets how closely the guide follows, and how fast its
/// acceleration may change.
const STEP_SECS: f64 = 1.0 / 16.0;
/// A short shot is sampled as one of three seconds would be.
const LEAST_STEPS_IN_A_SHOT: f64 = 48.0;
/// Bounds the memory of a shot that lasts for hours: the usual step holds for two and a quarter.
const MOST_STEPS_IN_A_SHOT: f64 = 131_072.0;
/// The usual step holds for 16 s. A longer leg is still one polynomial, and needs no more.
const MOST_STEPS_IN_A_LEG: f64 = 256.0;
/// A step in which a target moves further than this chord is halved: 6 degrees, or about half the rate of a fast turn.
const WIDEST_SWING: f64 = 0.1;
/// Enough to take a step of 8 s down to the least.
const MOST_HALVINGS: u32 = 12;
/// Four samples of the C2 figure. Shorter steps would show in it as jumps.
const LEAST_STEP_SECS: f64 = 2e-3;
/// How long the moving clock takes to start from a rest, or to stop: half a ramp of constant speed.
const EASE_SECS: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Station {
    pub time: f64,
    /// A clock that runs with time, but stops smoothly wherever the camera does. What depends on it alone is still
    /// in a hold, and eases into a stop.
    pub clock: f64,
    pub rests: bool,
    /// The camera has not moved since the station before.
    pub held: bool,
    pub leg: usize,
    /// The route's own, on `leg`.
    pub parameter: f64,
    /// Unit. `None` where there is nothing to look along.
    pub forward: Option<DVec3>,
    /// How many of the route's corners a point looked ahead to has passed. The view jerks at each.
    pub corners_seen: usize,
}

/// From the first knot of `stretch` to its last, with one at every rest. A `subject` is looked at, whatever the aim.
pub(super) fn along(route: &Route, aim: Aim, subject: Option<&Subject>, stretch: Range<usize>) -> Vec<Station> {
    let rests = |knot: usize| route.knots.rests[knot] && subject.is_none_or(|subject| subject.rests_at(route, knot));
    let span = route.times[route.legs.len()] - route.times[0];
    let step = STEP_SECS.min(span / LEAST_STEPS_IN_A_SHOT).max(span / MOST_STEPS_IN_A_SHOT);
    let (sight, has_target) = (Sight::new(route, aim), subject.is_some());
    let (mut stations, mut clock) = (Vec::<Station>::new(), 0.0);
    for leg in stretch.clone() {
        let (width, holds) =
            (route.knots.widths[leg], route.holds(leg) && subject.is_none_or(|subject| subject.holds(leg)));
        let rests = [rests(leg), rests(leg + 1)];
        let moved = |u: f64| if holds { 0.0 } else { eased(u * width, width, rests) };
        let station = |u: f64| {
            let parameter = route.parameter(leg, u);
            let (forward, corners_seen) = match subject {
                Some(subject) => (toward(route, leg, u, parameter, subject), 0),
                None => sight.look(leg, parameter),
            };
            Station {
                time: if u < 1.0 { route.time(leg, u) } else { route.times[leg + 1] },
                clock: clock + moved(u),
                rests: (u == 0.0 && rests[0]) || (u == 1.0 && rests[1]),
                held: holds && u > 0.0,
                leg,
                parameter,
                forward,
                corners_seen,
            }
        };
        if leg == stretch.start {
            stations.push(station(0.0));
        }
        let steps = if holds { 1.0 } else { (width / step).round().clamp(1.0, MOST_STEPS_IN_A_LEG) };
        for index in 1..=steps as usize {
            let span = [(index - 1) as f64 / steps, index as f64 / steps];
            let (last, next) = (stations[stations.len() - 1], station(span[1]));
            if has_target {
                refine(&station, span, [station(span[0]), next], MOST_HALVINGS, &mut stations);
            }
            // Keys closer together than a step need no station each.
            let needed =
                next.rests || (leg + 1 == stretch.end && span[1] == 1.0) || (has_target && swings(&last, &next));
            if needed || next.time - last.time > 0.6 * step {
                push(&mut stations, next);
            }
        }
        clock += moved(1.0);
    }
    stations
}

fn swings(from: &Station, to: &Station) -> bool {
    from.forward.zip(to.forward).is_some_and(|(a, b)| a.distance(b) > WIDEST_SWING)
}

/// Adds stations between `ends` where a target goes by quickly.
fn refine(station: &impl Fn(f64) -> Station, span: [f64; 2], ends: [Station; 2], depth: u32, out: &mut Vec<Station>) {
    if depth > 0 && ends[1].time - ends[0].time > LEAST_STEP_SECS && swings(&ends[0], &ends[1]) {
        let u = 0.5 * (span[0] + span[1]);
        let middle = station(u);
        refine(station, [span[0], u], [ends[0], middle], depth - 1, out);
        push(out, middle);
        refine(station, [u, span[1]], [middle, ends[1]], depth - 1, out);
    }
}

/// Times must increase, also on a leg that is only a few roundings long.
fn push(stations: &mut Vec<Station>, station: Station) {
    if stations.last().is_none_or(|last| station.time > last.time) {
        stations.push(station);
    }
}

/// How far the moving clock has gone `secs` into a leg. Its rate follows a smoothstep at each end that rests.
fn eased(secs: f64, width: f64, rests: [bool; 2]) -> f64 {
    let ease = EASE_SECS.min(0.5 * width);
    let lost = |from_rest: f64| {
        let x = (from_rest / ease).min(1.0);
        ease * (x - x * x * x * (1.0 - 0.5 * x))
    };
    secs - if rests[0] { lost(secs) } else { 0.0 } - if rests[1] { lost(width) - lost(width - secs) } else { 0.0 }
}

/// The unit vector from the route to `subject`, unless they agree but for rounding.
pub(super) fn toward(route: &Route, leg: usize, u: f64, parameter: f64, subject: &Subject) -> Option<DVec3> {
    direction(subject.offset(route, leg, u, parameter), route, leg)
}

/// `vector` as a unit, unless it is lost in the rounding of the leg's coefficients.
fn direction(vector: DVec3, route: &Route, leg: usize) -> Option<DVec3> {
    vector.try_normalize().filter(|_| vector.length_squared() > 1e-20 * route.legs[leg].size_squared())
}

/// Which way an aim points, before it is calmed.
struct Sight<'a> {
    route: &'a Route,
    aim: Aim,
    /// The way that an open route would go on past its end.
    onward: DVec3,
    /// The legs that start from a standstill of the curve itself, where it can have a corner.
    corners: Vec<usize>,
}

impl<'a> Sight<'a> {
    fn new(route: &'a Route, aim: Aim) -> Self {
        let arriving = |leg: usize| [1.0, 0.999].into_iter().find_map(|u| tangent(route, leg, u));
        let (legs, onward) = (0..route.legs.len(), (0..route.legs.len()).rev().find_map(arriving));
        let corners = legs.filter(|&leg| route.legs[leg].velocity(0.0) == DVec3::ZERO).collect();
        Self { route, aim, onward: onward.unwrap_or_default(), corners }
    }

    /// [`Station::forward`] and [`Station::corners_seen`].
    fn look(&self, leg: usize, parameter: f64) -> (Option<DVec3>, usize) {
        match self.aim {
            Aim::Ahead(distance) => self.ahead(leg, parameter, distance),
            _ => (tangent(self.route, leg, parameter), 0),
        }
    }

    fn ahead(&self, leg: usize, parameter: f64, distance: f64) -> (Option<DVec3>, usize) {
        let (route, lengths) = (self.route, self.route.lengths());
        let (here, total) = (lengths.distance(&route.legs, leg, parameter), lengths.total());
        let distance = distance.max(1e-8 * total);
        // More than halfway round a loop, the point ahead would be coming up behind.
        let goal = if route.knots.closed { (here + distance.min(0.5 * total)) % total } else { here + distance };
        if total == 0.0 {
            return (None, 0);
        }
        let (far_leg, far_parameter) = lengths.locate(&route.legs, goal);
        let origin = route.legs[leg].start();
        let chord = route.offset(far_leg, far_parameter, origin) - route.offset(leg, parameter, origin);
        let past_a_resting_end = goal > total && route.knots.rests[route.legs.len()];
        let corners = self.corners.partition_point(|&corner| corner <= far_leg) + usize::from(past_a_resting_end);
        (direction(chord + self.onward * (goal - total).max(0.0), route, leg), corners)
    }
}

fn tangent(route: &Route, leg: usize, parameter: f64) -> Option<DVec3> {
    direction(route.legs[leg].velocity(parameter), route, leg)
}
