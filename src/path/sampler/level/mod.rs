//! The level horizon: replaces a curve's bank by a monotone spline of its keys' own.
//!
//! Write an upright rotation as yaw * bank * pitch, with half angles Y, B and P. In the *split* basis
//! (w + z, x + y, w - z, y - x) / sqrt 2 its quaternion is two plane vectors: one at the angle Y + P, of length
//! sin(B + 45 deg), and one at Y - P, of length cos(B + 45 deg). Setting the bank only sets their lengths, so it takes
//! no trigonometry and keeps the sign. It fails only where one vanishes, at a bank of 90 degrees.

mod upright;

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use glam::{DMat4, DQuat, DVec2, DVec4, Vec4Swizzles};

use super::rotation_curve::Curve;
use crate::curve::knots::Knots;
use crate::curve::monotone::{self, Side};
use crate::curve::quintic::{Jet, Quintic};
use crate::curve::vector::Lanes;
use crate::path::UpAxis;

/// Sines of bank. At 75 degrees one of the two plane vectors has under a fifth of its length, too little to level
/// toward.
const KEY_ON_ITS_SIDE: f64 = 0.966;
/// Halfway to the singularity, 45 degrees. A curve beyond it, on its way to or from an inverted key, is rolling over.
const ROLLING: f64 = FRAC_1_SQRT_2;
/// At 60 degrees yaw and pitch swing twice as fast as the camera turns, which is too fast to keep.
const UNSTEADY: f64 = 0.866;
/// A squared length in R4. The way back divides by it, so a leg that dips to a half passes near the pole, and whips
/// round.
const NEAR_THE_POLE: f64 = 0.5;

/// What becomes of the curve on one leg.
#[derive(Clone, Debug)]
enum Treatment {
    /// It keeps its yaw and pitch.
    Levelled,
    /// It strays near the singularity between upright keys, near the pole, or past the vertical, so the two plane
    /// angles are joined directly.
    Steadied(Box<Quintic<DVec2>>),
    /// It rolls over, as the keys ask. This is added so that it meets levelled neighbours smoothly.
    Rolling(Box<Quintic<DVec4>>),
}

#[derive(Clone, Debug)]
pub(super) struct Level {
    pub world_from_split: DMat4,
    /// The tangent of a quarter of the bank, from which the two lengths follow rationally.
    banks: Vec<Quintic<f64>>,
    /// Most shots are, which saves a tenth of a pose.
    is_unbanked: bool,
    treatments: Vec<Treatment>,
}

pub(super) fn world_from_split(up: UpAxis) -> DMat4 {
    let column = |x, y, z, w| DVec4::from(up.world_from_y_up() * DQuat::from_xyzw(x, y, z, w)) * FRAC_1_SQRT_2;
    DMat4::from_cols(
        column(0.0, 0.0, 1.0, 1.0),
        column(1.0, 1.0, 0.0, 0.0),
        column(0.0, 0.0, -1.0, 1.0),
        column(-1.0, 1.0, 0.0, 0.0),
    )
}

impl Level {
    /// For `curve` through `keys`, both in the split basis.
    pub fn new(curve: &Curve, keys: &[DVec4], knots: &Knots, up: UpAxis) -> Self {
        let reaches: Vec<f64> = (0..knots.legs()).map(|leg| reach(curve, leg)).collect();
        let mut treatments: Vec<_> =
            (0..knots.legs()).map(|leg| treatment(curve, leg, reaches[leg], keys[leg], keys[leg + 1])).collect();
        let values: Vec<f64> = keys.iter().map(|&key| quarter_tangent(key)).collect();
        let step = |leg: usize| values[leg + 1] - values[leg];
        let side = |leg: usize, end: f64| {
            let rise = match treatments[leg] {
                // Past 90 degrees the bank folds back, so the keys of a roll do not say how fast it is.
                Treatment::Rolling(_) => Jet::of(|u| quarter_tangent(curve.point(leg, u)), end).velocity,
                _ => step(leg),
            };
            Side { width: knots.widths[leg], slope: rise / knots.widths[leg] }
        };
        let banks = monotone::legs_seen_as(|leg| values[leg], step, knots, side);

        let rolls: Vec<bool> = treatments.iter().map(|leg| matches!(leg, Treatment::Rolling(_))).collect();
        for (leg, treatment) in treatments.iter_mut().enumerate() {
            match treatment {
                Treatment::Levelled => {}
                Treatment::Steadied(angles) => **angles = plane_angles(curve, leg),
                Treatment::Rolling(correction) => {
                    let meet = |neighbour: Option<usize>, end: f64| match neighbour.filter(|&other| !rolls[other]) {
                        Some(other) => {
                            let change = |u: f64| {
                                let free = curve.point(other, u);
                                DVec4::from(with_bank(free.to_array(), banks[other].value(u))) - free
                            };
                            // Across the seam of a loop, the neighbour can have the other sign.
                            let sign = curve.point(other, 1.0 - end).dot(curve.point(leg, end)).signum();
                            let jet = Jet::of(|u| change(u) * sign, 1.0 - end);
                            Jet { value: DVec4::ZERO, ..jet.per(knots.widths[leg] / knots.widths[other]) }
                        }
                        None => Jet::default(),
                    };
                    let (before, after) = (knots.legs_at(leg).0, knots.legs_at(leg + 1).1);
                    let moving = |knot: usize, neighbour: Option<usize>| neighbour.filter(|_| !knots.rests[knot]);
                    if keys[leg] != keys[leg + 1] {
                        **correction =
                            Quintic::hermite(meet(moving(leg, before), 0.0), meet(moving(leg + 1, after), 1.0));
                    }
                }
            }
        }
        upright::keep(curve, keys, knots, &reaches, &mut treatments);
        let is_unbanked = banks.iter().all(|bank| bank.0 == [0.0; 6]);
        Self { world_from_split: world_from_split(up), is_unbanked, banks, treatments }
    }

    /// Whether [`Level::levelled`] is all that `leg` needs.
    #[inline]
    pub fn is_plain(&self, leg: usize) -> bool {
        matches!(self.treatments[leg], Treatment::Levelled)
    }

    /// The world's quaternion for a point in the split basis, of any length, with its bank replaced.
    #[inline(always)]
    pub fn levelled<L: Lanes>(&self, split: [L; 4], leg: usize, u: L) -> [L; 4] {
        let [a, b, c, d] = if self.is_unbanked {
            with_bank(split, L::from(0.0))
        } else {
            with_bank(split, self.banks[leg].component(u, |&bank| bank))
        };
        let DMat4 { x_axis: p, y_axis: q, z_axis: r, w_axis: s } = &self.world_from_split;
        let row = |p: f64, q: f64, r: f64, s: f64| (a * p.into() + b * q.into()) + (c * r.into() + d * s.into());
        [row(p.x, q.x, r.x, s.x), row(p.y, q.y, r.y, s.y), row(p.z, q.z, r.z, s.z), row(p.w, q.w, r.w, s.w)]
    }

    /// The world's quaternion at `u` on `leg` of the curve that this was made for.
    pub fn point(&self, curve: &Curve, leg: usize, u: f64) -> DVec4 {
        let split = match (&self.treatments[leg], curve) {
            (Treatment::Levelled, Curve::Rational(lifted)) => lifted.weighted(leg, u).0,
            (Treatment::Levelled, _) => curve.point(leg, u).to_array(),
            (Treatment::Steadied(angles), _) => {
                let [sum, difference] = angles.value(u).to_array().map(DVec2::from_angle);
                [sum.x, sum.y, difference.x, difference.y]
            }
            (Treatment::Rolling(correction), _) => {
                let free = curve.point(leg, u);
                // Only the part along the sphere, so that however large it is it cannot cancel the curve.
                return self.world_from_split * (free + correction.value(u).reject_from_normalized(free)).normalize();
            }
        };
        self.levelled(split, leg, u).into()
    }
}

#[inline(always)]
fn with_bank<L: Lanes>([a, b, c, d]: [L; 4], tangent: L) -> [L; 4] {
    let (one, squared, twice) = (L::from(1.0), tangent * tangent, tangent + tangent);
    let (first, second) = ((a * a + b * b).root(), (c * c + d * d).root());
    let scale = L::from(FRAC_1_SQRT_2) / ((one + squared) * first * second);
    let (first, second) = ((one - squared + twice) * second * scale, (one - squared - twice) * first * scale);
    [a * first, b * first, c * second, d * second]
}

#[inline]
fn bank_sine(split: DVec4) -> f64 {
    split.xy().length_squared() - split.zw().length_squared()
}

#[inline]
fn quarter_tangent(split: DVec4) -> f64 {
    if bank_sine(split).abs() < 1e-14 {
        return 0.0;
    }
    let (first, second) = (split.xy().length(), split.zw().length());
    (first - second) / (SQRT_2 + first + second)
}

/// Whether the top of the picture points below the horizon. Straight up or down, give or take, is not inverted.
#[inline]
fn is_inverted(split: DVec4) -> bool {
    2.0 * split.xy().dot(split.zw()) < -0.05
}

#[inline]
fn treatment(curve: &Curve, leg: usize, reach: f64, from: DVec4, to: DVec4) -> Treatment {
    let key_bank = bank_sine(from).abs().max(bank_sine(to).abs());
    let inverted = is_inverted(from) || is_inverted(to);
    if key_bank > KEY_ON_ITS_SIDE {
        Treatment::Rolling(Box::default())
    } else if from == to || !banks_beyond(curve, leg, reach, key_bank, if inverted { ROLLING } else { UNSTEADY }) {
        let whips =
            matches!(curve, Curve::Rational(lifted) if lifted.legs[leg].value(0.5).length_squared() < NEAR_THE_POLE);
        if whips { Treatment::Steadied(Box::default()) } else { Treatment::Levelled }
    } else if inverted {
        Treatment::Rolling(Box::default())
    } else {
        Treatment::Steadied(Box::default())
    }
}

/// How far the sine of the bank, or the height of the picture's top, can stray on `leg` from that at the nearer key.
/// They change at most twice as fast as the curve moves on the sphere.
#[inline]
fn reach(curve: &Curve, leg: usize) -> f64 {
    match curve {
        Curve::Rational(lifted) => {
            let lifted = &lifted.legs[leg];
            let squares = [0.0, 0.5, 1.0].map(|u| lifted.velocity(u).length_squared());
            // The map magnifies a leg that dips toward the origin.
            2.0 * (squares[0].max(squares[1]).max(squares[2]) / lifted.value(0.5).length_squared().min(1.0)).sqrt()
        }
        Curve::Arcs(arcs) => arcs.controls(leg).windows(2).map(|pair| 1.6 * pair[0].distance(pair[1])).sum(),
    }
}

/// Whether the sine of the curve's bank passes `limit` on `leg`. Most legs are too short to get there.
#[inline]
fn banks_beyond(curve: &Curve, leg: usize, reach: f64, key_bank: f64, limit: f64) -> bool {
    if key_bank + reach < limit {
        return false;
    }
    let steps = (reach * 12.0).clamp(2.0, 256.0) as usize;
    key_bank > limit || (1..steps).any(|step| bank_sine(curve.point(leg, step as f64 / steps as f64)).abs() > limit)
}

/// The two plane angles, each going the short way and meeting the curve's own at both ends.
fn plane_angles(curve: &Curve, leg: usize) -> Quintic<DVec2> {
    let between = |from: DVec4, to: DVec4| {
        let angle = |from: DVec2, to: DVec2| from.perp_dot(to).atan2(from.dot(to));
        DVec2::new(angle(from.xy(), to.xy()), angle(from.zw(), to.zw()))
    };
    let (from, to) = (curve.point(leg, 0.0), curve.point(leg, 1.0));
    let start = between(DVec4::new(1.0, 0.0, 1.0, 0.0), from);
    Quintic::hermite(
        Jet { value: start, ..Jet::of(|u| between(from, curve.point(leg, u)), 0.0) },
        Jet { value: start + between(from, to), ..Jet::of(|u| between(to, curve.point(leg, u)), 1.0) },
    )
}
