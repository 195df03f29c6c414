//! The shape of a route: a spline through the keys, with the straight legs, arcs and heights that they ask for.
//!
//! Straight legs and arcs are *shaped*: their geometry is given, and only *progress* along them is splined. A curved leg
//! beside one takes its velocity and acceleration from it. Where no such meeting is C2, the camera rests at a *corner*.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use super::route_leg::{ArcLeg, RouteLeg};
use crate::curve::cubic;
use crate::curve::knots::Knots;
use crate::curve::monotone::{self, Side};
use crate::curve::quintic::{Jet, Quintic};
use crate::path::{Height, Leg, Shot};

/// The cosine of a turn of 172 degrees, within 1% of a reversal. Beyond it no speed but zero is smooth.
const REVERSAL: f64 = -0.99;
/// Radians. A kink this slight between two straight legs is rounding, and adds under 0.001 to the C2 figure.
const IN_LINE: f64 = 1e-7;
/// A sloping leg that would have to slow to less than this share of its speed, to meet a curve that keeps its height,
/// stops instead. The bend would have a sixth of its radius.
const LEAST_BRAKING: f64 = 0.4;

/// An arc's change in cylindrical coordinates.
#[derive(Clone, Copy)]
struct Sweep {
    drift: DVec3,
    radii: [f64; 2],
    angle: f64,
    /// From the axis, at both ends.
    outward: [DVec3; 2],
}

#[derive(Clone, Copy)]
enum Form {
    Curve,
    Straight,
    Arc(Sweep),
}

pub(super) struct Outline<'a> {
    pub positions: &'a [DVec3],
    /// One for each leg, or none if all are curves.
    forms: Vec<Form>,
    keeps_height: bool,
    up: DVec3,
}

impl<'a> Outline<'a> {
    /// With curves alone.
    pub fn through(positions: &'a [DVec3], height: Height, up: DVec3) -> Self {
        Self { positions, forms: Vec::new(), keeps_height: height == Height::BetweenKeys, up }
    }

    /// `positions` has one for each knot of `shot`.
    pub fn of(shot: &Shot, positions: &'a [DVec3], up: DVec3) -> Self {
        let (mut outline, keys) = (Self::through(positions, shot.height, up), &shot.keys[..positions.len() - 1]);
        if keys.iter().all(|key| key.leg == Leg::Curve) {
            return outline;
        }
        let centres = if keys.iter().any(|key| key.leg == Leg::Arc) { shot.arc_centres() } else { Vec::new() };
        let mut way_round = 1.0;
        for (leg, key) in keys.iter().enumerate() {
            let form = match key.leg {
                _ if positions[leg] == positions[leg + 1] => Form::Curve,
                Leg::Curve => Form::Curve,
                Leg::Straight => Form::Straight,
                Leg::Arc => outline.arc(leg, [centres[leg], centres[(leg + 1) % centres.len()]], &mut way_round),
            };
            outline.forms.push(form);
        }
        outline
    }

    /// It goes the short way. Half a turn goes on the `way_round` that the arc before it went.
    fn arc(&self, leg: usize, centres: [DVec3; 2], way_round: &mut f64) -> Form {
        let offsets = [0, 1].map(|end| (self.positions[leg + end] - centres[end]).reject_from_normalized(self.up));
        let radii = offsets.map(DVec3::length);
        // A key on the axis has no bearing to start from.
        if radii[0].min(radii[1]) <= 1e-9 * self.step(leg).length() {
            return Form::Straight;
        }
        let mut angle = offsets[0].cross(offsets[1]).dot(self.up).atan2(offsets[0].dot(offsets[1]));
        if PI - angle.abs() < 1e-6 && angle * *way_round < 0.0 {
            angle += 2.0 * PI * *way_round;
        }
        *way_round = angle.signum();
        let drift = (centres[1] - centres[0]).reject_from_normalized(self.up) + self.up * self.step(leg).dot(self.up);
        Form::Arc(Sweep { drift, radii, angle, outward: [offsets[0] / radii[0], offsets[1] / radii[1]] })
    }

    fn step(&self, leg: usize) -> DVec3 {
        self.positions[leg + 1] - self.positions[leg]
    }

    fn form(&self, leg: usize) -> Form {
        self.forms.get(leg).copied().unwrap_or(Form::Curve)
    }

    fn is_shaped(&self, leg: usize) -> bool {
        !matches!(self.forms.get(leg), None | Some(Form::Curve))
    }

    pub fn has_shaped_legs(&self) -> bool {
        !self.forms.is_empty()
    }

    /// How much progress each leg is: its chord, or about an arc's length.
    pub fn chords(&self) -> Vec<f64> {
        let chord = |leg: usize| match self.form(leg) {
            // By Simpson's rule. A target that moves can undo much of the turn round it.
            Form::Arc(Sweep { drift, radii: [from, to], angle, outward }) => {
                let outward = DQuat::from_axis_angle(self.up, 0.5 * angle) * outward[0];
                let halfway = drift + outward * (to - from) + self.up.cross(outward) * (0.5 * (from + to) * angle);
                (self.heading(leg, 0).length() + 4.0 * halfway.length() + self.heading(leg, 1).length()) / 6.0
            }
            _ => self.step(leg).length(),
        };
        (0..self.positions.len() - 1).map(chord).collect()
    }

    /// The way that a leg goes at its start (`end` 0) or its finish (1), as long as its whole travel.
    fn heading(&self, leg: usize, end: usize) -> DVec3 {
        match self.form(leg) {
            Form::Arc(Sweep { drift, radii, angle, outward }) => {
                drift + outward[end] * (radii[1] - radii[0]) + self.up.cross(outward[end]) * (radii[end] * angle)
            }
            _ => self.step(leg),
        }
    }

    /// The knots at which the camera must rest. Curves that double back count only for a route that `is_paced`.
    pub fn corners(&self, chords: &[f64], shape: &Knots, is_paced: bool) -> Vec<usize> {
        let is_corner = |&knot: &usize| {
            let (Some(before), Some(after)) = shape.legs_at(knot) else { return false };
            let (arriving, leaving) = (self.heading(before, 1), self.heading(after, 0));
            let reverses = arriving.dot(leaving) < REVERSAL * chords[before] * chords[after];
            match (self.form(before), self.form(after)) {
                (Form::Curve, Form::Curve) => reverses && is_paced,
                (Form::Arc(_), Form::Arc(_)) => reverses,
                (Form::Straight, Form::Straight) => {
                    (arriving / chords[before]).distance(leaving / chords[after]) > IN_LINE
                }
                (Form::Curve, _) | (_, Form::Curve) => {
                    reverses || self.meeting(knot, chords, shape).is_some_and(|(_, braking)| braking < LEAST_BRAKING)
                }
                // A line has no curvature and an arc has, so even a tangent would be a jolt.
                _ => true,
            }
        };
        (0..shape.legs()).filter(is_corner).collect()
    }

    /// Where a shaped leg meets a curve: the rate of progress that suits both, and the share of that at which the curve
    /// can keep its height.
    fn meeting(&self, knot: usize, chords: &[f64], shape: &Knots) -> Option<(f64, f64)> {
        let (shaped, end, curve) = match shape.legs_at(knot) {
            (Some(before), Some(after)) if self.is_shaped(before) && !self.is_shaped(after) => (before, 1, after),
            (Some(before), Some(after)) if !self.is_shaped(before) && self.is_shaped(after) => (after, 0, before),
            _ => return None,
        };
        let rate = (chords[shaped] / shape.widths[shaped]).min(chords[curve] / shape.widths[curve]);
        let climb = rate * self.heading(shaped, end).dot(self.up) / chords[shaped];
        let allowed = 1.25 * self.step(curve).dot(self.up) / shape.widths[curve];
        Some((rate, if self.keeps_height && climb != 0.0 { (allowed / climb).min(1.0) } else { 1.0 }))
    }

    /// For each leg, progress from 0 to its chord against the route's parameter.
    pub fn progress(&self, chords: &[f64], shape: &Knots, is_paced: bool) -> Vec<Quintic<f64>> {
        if !self.has_shaped_legs() {
            return cubic::legs(|_| 0.0, |leg| chords[leg], shape);
        }
        let pin = |knot: usize| {
            self.meeting(knot, chords, shape).map(|(rate, braking)| Jet { velocity: rate * braking, ..Jet::default() })
        };
        // Over centripetal knots the cubic is monotone. Over times it need not be.
        if is_paced {
            cubic::pinned(|_| 0.0, |leg| chords[leg], shape, pin)
        } else {
            monotone::pinned(|_| 0.0, |leg| chords[leg], shape, pin)
        }
    }

    /// Only shaped legs need `chords` and `progress`.
    pub fn legs(&self, chords: &[f64], progress: &[Quintic<f64>], shape: &Knots) -> Vec<RouteLeg> {
        let shaped: Vec<_> =
            (0..self.forms.len()).map(|leg| self.shaped_leg(leg, chords, &progress[leg], shape)).collect();
        let pin = |knot: usize| {
            let (before, after) = Some(shape).filter(|_| self.has_shaped_legs())?.legs_at(knot);
            let jet =
                |leg: Option<usize>, end: f64| Some(shaped[leg?].as_ref()?.jet(end).per(1.0 / shape.widths[leg?]));
            jet(before, 1.0).or_else(|| jet(after, 0.0))
        };
        let mut curves = cubic::pinned(|leg| self.positions[leg], |leg| self.step(leg), shape, pin);
        if self.keeps_height {
            let up = self.up;
            let climb = |knot| {
                pin(knot).map(|jet| Jet {
                    value: 0.0,
                    velocity: jet.velocity.dot(up),
                    acceleration: jet.acceleration.dot(up),
                })
            };
            let heights =
                monotone::pinned(|leg| self.positions[leg].dot(up), |leg| self.step(leg).dot(up), shape, climb);
            for (curve, height) in curves.iter_mut().zip(heights) {
                curve.0 = std::array::from_fn(|power| curve.0[power].reject_from_normalized(up) + up * height.0[power]);
            }
        }
        let mut shaped = shaped.into_iter();
        curves.into_iter().map(|curve| shaped.next().flatten().unwrap_or(RouteLeg::Polynomial(curve))).collect()
    }

    fn shaped_leg(&self, leg: usize, chords: &[f64], progress: &Quintic<f64>, shape: &Knots) -> Option<RouteLeg> {
        let (start, covered) = (self.positions[leg], Quintic(progress.0.map(|term| term / chords[leg])));
        let sweep = match self.form(leg) {
            Form::Curve => return None,
            Form::Straight => {
                let mut line = Quintic(covered.0.map(|term| self.step(leg) * term));
                line.0[0] = start;
                return Some(RouteLeg::Polynomial(line));
            }
            Form::Arc(sweep) => sweep,
        };
        // Along a run of arcs, each coordinate is a monotone curve against progress. On a lone arc that is a line.
        let coordinate = |change: &dyn Fn(&Sweep) -> f64| {
            let side = |leg: Option<usize>| match self.form(leg?) {
                Form::Arc(sweep) => Some(Side { width: chords[leg?], slope: change(&sweep) / chords[leg?] }),
                _ => None,
            };
            let [from, to] =
                [leg, leg + 1].map(|knot| match (side(shape.legs_at(knot).0), side(shape.legs_at(knot).1)) {
                    (Some(before), Some(after)) if !shape.rests[knot] => {
                        monotone::joint(before, after).per(chords[leg])
                    }
                    _ => Jet { velocity: change(&sweep), ..Jet::default() },
                });
            Quintic::hermite(from, Jet { value: change(&sweep), ..to })
        };
        let [x, y, z] = [0, 1, 2].map(|axis| coordinate(&|sweep| sweep.drift[axis]).0);
        let mut radius = coordinate(&|sweep| sweep.radii[1] - sweep.radii[0]);
        radius.0[0] = sweep.radii[0];
        Some(RouteLeg::Arc(Box::new(ArcLeg {
            start,
            covered,
            drift: Quintic(std::array::from_fn(|power| DVec3::new(x[power], y[power], z[power]))),
            radius,
            angle: coordinate(&|sweep| sweep.angle),
            bearings: [sweep.outward[0], self.up.cross(sweep.outward[0])],
        })))
    }
}
