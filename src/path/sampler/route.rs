//! The position channel: the route, and how time moves along it.

use std::sync::OnceLock;

use glam::DVec3;

use super::cruise::{Cruise, View};
use super::pace::{self, Pace};
use crate::curve::arc_length::ArcLength;
use crate::curve::cubic;
use crate::curve::knots::{Knots, locate};
use crate::curve::quintic::{Jet, Quintic};
use crate::path::Timing;

/// The cosine of a turn of 172 degrees, within 1% of a reversal. Beyond it no speed but zero is smooth.
const REVERSAL: f64 = -0.99;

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
    pub legs: Vec<Quintic<DVec3>>,
    pub clock: Clock,
    /// Over `times`, at rest wherever the camera's position is.
    pub knots: Knots,
    lengths: OnceLock<ArcLength>,
}

impl Route {
    /// An `earlier` route only saves work.
    pub fn new(
        timing: Timing,
        mut times: Vec<f64>,
        positions: &[DVec3],
        knots: &Knots,
        view: View,
        earlier: Option<&Self>,
    ) -> Self {
        let mut knots = knots.clone().with_holds(positions);
        let lengths = OnceLock::new();
        if timing == Timing::Natural {
            return Self { times, legs: cubic::through(positions, &knots), clock: Clock::Natural, knots, lengths };
        }

        let step = |leg: usize| positions[leg + 1] - positions[leg];
        let chords: Vec<f64> = (0..knots.legs()).map(|leg| step(leg).length()).collect();
        let mut shape = pace::centripetal(&chords, knots.closed);
        for knot in 0..knots.legs() {
            if let (Some(before), Some(after)) = knots.legs_at(knot)
                && step(before).dot(step(after)) < REVERSAL * chords[before] * chords[after]
            {
                shape.rest_at(knot);
                knots.rest_at(knot);
            }
        }
        let legs = cubic::through(positions, &shape);
        let clock = if timing == Timing::Paced {
            Clock::Paced(Pace::new(&chords, &shape, &knots))
        } else {
            let earlier = earlier.and_then(|route| Some((&route.legs[..], route.lengths.get()?)));
            let lengths = lengths.get_or_init(|| ArcLength::reusing(&legs, earlier));
            let cruise = Cruise::new(&legs, lengths, view, &mut knots, &mut times);
            knots.widths = Knots::at(&times, knots.closed).widths;
            Clock::Cruise(cruise)
        };
        Self { times, legs, clock, knots, lengths }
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
        (self.legs[leg].0[0] - origin) + self.legs[leg].travel(parameter)
    }

    pub fn holds(&self, leg: usize) -> bool {
        self.legs[leg].0[1..] == [DVec3::ZERO; 5]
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
