//! Keeps a level camera from pitching past the vertical, and so upside down, between upright keys.
//!
//! The keys of such a leg are *pinned*: they take their rate of pitch from a monotone curve. The legs on both sides of
//! a pinned key meet that rate, so the result is as smooth as before.

use glam::{DVec2, DVec4, Vec4Swizzles};

use super::{Treatment, is_inverted, plane_angles};
use crate::curve::knots::Knots;
use crate::curve::monotone;
use crate::curve::quintic::{Jet, Quintic};
use crate::path::sampler::rotation_curve::Curve;

/// How often a leg is looked at for a pitch past the vertical: every 6 degrees of a half turn.
const SAMPLES: usize = 32;

/// `keys` are in the split basis, and `reaches` are those of [`super::reach`].
pub(super) fn keep(curve: &Curve, keys: &[DVec4], knots: &Knots, reaches: &[f64], treatments: &mut [Treatment]) {
    let overturns = |leg: usize, treatment: &Treatment| {
        let (from, to) = (keys[leg], keys[leg + 1]);
        let height = |split: DVec4| 2.0 * split.xy().dot(split.zw());
        let dips = |height_at: &dyn Fn(f64) -> f64| {
            let floor = height_at(0.0).min(height_at(1.0)).min(0.0) - 1e-9;
            // Closer together at the ends, where a key on the vertical leaves no room.
            let mut shares = (1..SAMPLES).map(|step| step as f64 / SAMPLES as f64);
            shares.any(|x| height_at(x * x * (3.0 - 2.0 * x)) < floor)
        };
        match treatment {
            _ if is_inverted(from) || is_inverted(to) => false,
            Treatment::Levelled => {
                height(from).min(height(to)) < reaches[leg] && dips(&|u| height(curve.point(leg, u)))
            }
            Treatment::Steadied(angles) => dips(&|u| pitch_of(angles.value(u)).cos()),
            Treatment::Rolling(_) => false,
        }
    };
    let mut waiting: Vec<usize> = (0..knots.legs()).filter(|&leg| overturns(leg, &treatments[leg])).collect();
    if waiting.is_empty() {
        return;
    }

    // As complex numbers, so that the difference of two pitches goes the short way.
    let pitch = |knot: usize| keys[knot].xy().rotate(keys[knot].zw() * DVec2::new(1.0, -1.0));
    let step = |leg: usize| pitch(leg).perp_dot(pitch(leg + 1)).atan2(pitch(leg).dot(pitch(leg + 1)));
    let pitches = monotone::legs(|_| 0.0, step, knots);
    let mut pinned = vec![false; knots.legs()];
    while let Some(leg) = waiting.pop() {
        if std::mem::replace(&mut pinned[leg], true) {
            continue;
        }
        for knot in [leg, leg + 1] {
            let (before, after) = knots.legs_at(knot);
            let sides = || [(before, 1), (after, 0)].into_iter().filter_map(|(leg, end)| Some((leg?, end)));
            // A rest has no rate to change, and a roll must be met as it is.
            if knots.rests[knot] || sides().any(|(leg, _)| matches!(treatments[leg], Treatment::Rolling(_))) {
                continue;
            }
            for (side, end) in sides() {
                let angles = match &treatments[side] {
                    Treatment::Steadied(angles) => **angles,
                    _ => plane_angles(curve, side),
                };
                treatments[side] = Treatment::Steadied(Box::new(with_pitch_rates(&angles, &pitches[side], end)));
                waiting.extend(overturns(side, &treatments[side]).then_some(side));
            }
        }
    }
}

fn pitch_of(angles: DVec2) -> f64 {
    angles.x - angles.y
}

/// `angles`, with the velocity and acceleration of `pitch` at one `end`, 0 or 1.
fn with_pitch_rates(angles: &Quintic<DVec2>, pitch: &Quintic<f64>, end: usize) -> Quintic<DVec2> {
    let with = |angles: DVec2, pitch: f64| angles + DVec2::new(0.5, -0.5) * (pitch - pitch_of(angles));
    let (mut ends, pitch) = ([0.0, 1.0].map(|u| angles.jet(u)), pitch.jet(end as f64));
    let Jet { value, velocity, acceleration } = ends[end];
    ends[end] =
        Jet { value, velocity: with(velocity, pitch.velocity), acceleration: with(acceleration, pitch.acceleration) };
    Quintic::hermite(ends[0], ends[1])
}
