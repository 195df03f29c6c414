//! The position channel: the route, and how time moves along it.

use std::sync::OnceLock;

use glam::DVec3;

use super::cruise::{Cruise, View};
use super::outline::Outline;
use super::pace::{self, Pace};
use super::route_leg::RouteLeg;
use crate::curve::arc_length::ArcLength;
use crate::curve::knots::{Knots, locate};
use crate::curve::quintic::Jet;
use crate::path::Timing;

#[derive(Clone, Debug)]
pub(super) enum Clock {
    /// The route's parameter is time.
    Natural,
    Paced(Pace),
    Cruise(Cruise),
}

#[derive(Clone, Debug)]
pub(super) struct Route {
    /// When each knot is reached.
    pub times: Vec<f64>,
    pub legs: Vec<RouteLeg>,
    pub clock: Clock,
    /// Over `times`, at rest wherever the camera's position is.
    pub knots: Knots,
    /// The knots at which its shape makes the camera rest.
    #[cfg_attr(not(any(feature = "app", test)), expect(dead_code, reason = "only the editor asks"))]
    pub corners: Vec<usize>,
    lengths: OnceLock<ArcLength>,
}

impl Route {
    /// An `earlier` route only saves work.
    pub fn new(
        timing: Timing,
        mut times: Vec<f64>,
        outline: &Outline,
        knots: &Knots,
        view: View,
        earlier: Option<&Self>,
    ) -> Self {
        let (mut knots, is_paced) = (knots.clone().with_holds(outline.positions), timing != Timing::Natural);
        let needs_progress = is_paced || outline.has_shaped_legs();
        let chords = if needs_progress { outline.chords() } else { Vec::new() };
        let mut shape = if is_paced { pace::centripetal(&chords, knots.closed) } else { knots.clone() };
        let corners = if needs_progress { outline.corners(&chords, &shape, is_paced) } else { Vec::new() };
        for &knot in &corners {
            shape.rest_at(knot);
            knots.rest_at(knot);
        }
        let progress = if needs_progress { outline.progress(&chords, &shape, is_paced) } else { Vec::new() };
        let (legs, lengths) = (outline.legs(&chords, &progress, &shape), OnceLock::new());
        let earlier = earlier.and_then(|route| Some((&route.legs[..], route.lengths.get()?)));
        let measure = || lengths.get_or_init(|| ArcLength::reusing(&legs, earlier));
        if view.looks_ahead {
            measure();
        }
        let clock = match timing {
            Timing::Natural => Clock::Natural,
            Timing::Paced => Clock::Paced(Pace::new(&chords, progress, &shape, &knots)),
            Timing::ConstantSpeed => {
                let cruise = Cruise::new(&legs, measure(), view, &mut knots, &mut times);
                knots.widths = Knots::at(&times, knots.closed).widths;
                Clock::Cruise(cruise)
            }
        };
        Self { times, legs, clock, knots, corners, lengths }
    }

    pub fn lengths(&self) -> &ArcLength {
        self.lengths.get_or_init(|| ArcLength::new(&self.legs))
    }

    pub fn time(&self, leg: usize, u: f64) -> f64 {
        self.times[leg] + u * self.knots.widths[leg]
    }

    /// The route's parameter when the fraction `u` of the leg's time has gone.
    #[inline]
    pub fn parameter(&self, leg: usize, u: f64) -> f64 {
        match &self.clock {
            Clock::Natural => u,
            Clock::Paced(pace) => pace.parameter(leg, u),
            Clock::Cruise(_) if u <= 0.0 || u >= 1.0 => u,
            Clock::Cruise(cruise) => self.lengths().parameter(&self.legs, leg, self.travel(cruise, leg, u).value),
        }
    }

    fn travel(&self, cruise: &Cruise, leg: usize, u: f64) -> Jet<f64> {
        cruise.travel(leg, u, self.times[leg], self.knots.widths[leg])
    }

    /// The point at a parameter of `leg`, from an `origin` nearby, which keeps precision at map coordinates.
    pub fn offset(&self, leg: usize, parameter: f64, origin: DVec3) -> DVec3 {
        (self.legs[leg].start() - origin) + self.legs[leg].travel(parameter)
    }

    pub fn holds(&self, leg: usize) -> bool {
        self.legs[leg].size_squared() == 0.0
    }

    /// Position, velocity and acceleration.
    pub fn jet(&self, time: f64) -> Jet<DVec3> {
        let (leg, u) = locate(&self.times, time);
        let (curve, per_sec) = (&self.legs[leg], 1.0 / self.knots.widths[leg]);
        let parameter = match &self.clock {
            Clock::Natural => Jet { value: u, velocity: per_sec, acceleration: 0.0 },
            Clock::Paced(pace) => pace.jet(leg, u).per(per_sec),
            Clock::Cruise(cruise) => {
                let (value, travel) = (self.parameter(leg, u), self.travel(cruise, leg, u));
                let shape = curve.jet(value);
                let stretch = shape.velocity.length();
                if stretch <= 1e-7 * self.lengths().leg_length(leg) {
                    Jet::at_rest(value)
                } else {
                    let (velocity, growth) =
                        (travel.velocity / stretch, shape.velocity.dot(shape.acceleration) / stretch);
                    Jet {
                        value,
                        velocity,
                        acceleration: (travel.acceleration - growth * velocity * velocity) / stretch,
                    }
                }
            }
        };
        curve.jet(parameter.value).after(parameter)
    }
}
