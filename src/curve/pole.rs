//! Chooses the pole of the rational map: a point of the quaternion sphere far from the path.
//!
//! The search is deterministic and does a bounded number of passes over the keys.

use std::f64::consts::{SQRT_2, TAU};

use glam::{DMat4, DVec4};

/// Keys closer together than about 6 degrees on the sphere count as one.
const SAME_PLACE: f64 = 0.995;
/// With a pole 60 degrees clear of the path, no scattered candidate would do noticeably better.
const AMPLE_CLEARANCE: f64 = 0.5;
/// They lie about 20 degrees apart on the sphere, which the climb then makes up.
const SCATTERED_CANDIDATES: usize = 512;
/// Bounds the work. The pole has only to be far from the keys, and not the farthest.
const CLIMBING_STEPS: usize = 12;
/// A direction that no rotation with round angles is square to.
const ASKEW: DVec4 = DVec4::new(0.137_1, 0.291_7, 0.419_3, 0.848_9);

/// A unit quaternion far from the great arcs that join `keys`, which are unit and sign-continuous.
pub(super) fn farthest_from(keys: &[DVec4]) -> DVec4 {
    // The same rotations can come with the other sign throughout, and must give the same curve.
    let sign = keys[0].dot(ASKEW).signum();
    let path = Arcs::new(keys, sign);
    let mut best = (DVec4::W, f64::INFINITY);
    let consider = |best: &mut (DVec4, f64), candidate: DVec4| {
        let Some(candidate) = candidate.try_normalize() else { return };
        let (nearness, _) = path.nearest(candidate, best.1);
        if nearness < best.1 - 1e-9 {
            *best = (candidate, nearness);
        }
    };
    // Opposite a path that keeps to one side; square to one that goes round.
    consider(&mut best, -path.points.iter().sum::<DVec4>());
    let thinnest = path.thinnest_direction();
    consider(&mut best, thinnest);
    consider(&mut best, -thinnest);
    if best.1 > AMPLE_CLEARANCE {
        (0..SCATTERED_CANDIDATES).for_each(|index| consider(&mut best, scattered(index)));
    }
    climb(&path, best.0) * sign
}

/// Steps away from the nearest point of the path, in shrinking steps, and returns the best place seen.
fn climb(path: &Arcs, start: DVec4) -> DVec4 {
    let (mut best_nearness, mut nearest) = path.nearest(start, f64::INFINITY);
    let (mut best, mut at, mut step) = (start, start, 0.3 * (1.0 - best_nearness * best_nearness).max(0.01).sqrt());
    for _ in 0..CLIMBING_STEPS {
        let Some(toward) = (nearest - at * at.dot(nearest)).try_normalize() else { break };
        at = (at - toward * step).normalize();
        let nearness;
        (nearness, nearest) = path.nearest(at, f64::INFINITY);
        if nearness < best_nearness - 1e-9 {
            (best, best_nearness) = (at, nearness);
        }
        step *= 0.75;
    }
    best
}

/// Points spread evenly over the sphere, on a spiral whose two angles advance at unrelated irrational rates.
fn scattered(index: usize) -> DVec4 {
    let place = index as f64 + 0.5;
    let share = place / SCATTERED_CANDIDATES as f64;
    let (first, second) = ((TAU * place / SQRT_2).sin_cos(), (TAU * place / 1.533_751_168_755_204).sin_cos());
    let (inner, outer) = (share.sqrt(), (1.0 - share).sqrt());
    DVec4::new(inner * first.0, inner * first.1, outer * second.0, outer * second.1)
}

struct Arcs {
    points: Vec<DVec4>,
    /// For each point, the cosine of the arc that arrives at it.
    cosines: Vec<f64>,
}

impl Arcs {
    fn new(keys: &[DVec4], sign: f64) -> Self {
        let (mut points, mut cosines, mut kept) = (vec![keys[0] * sign], vec![1.0], keys[0]);
        for (index, &key) in keys.iter().enumerate().skip(1) {
            let cosine = kept.dot(key);
            if cosine < SAME_PLACE || index == keys.len() - 1 {
                points.push(key * sign);
                cosines.push(cosine);
                kept = key;
            }
        }
        Self { points, cosines }
    }

    /// The cosine of the angle from `pole` to the path, and the direction of the nearest point. Gives up as soon as
    /// the cosine passes `limit`.
    fn nearest(&self, pole: DVec4, limit: f64) -> (f64, DVec4) {
        let mut from = pole.dot(self.points[0]);
        let mut nearest = (from, self.points[0]);
        for (pair, &cosine) in self.points.windows(2).zip(&self.cosines[1..]) {
            let to = pole.dot(pair[1]);
            if to > nearest.0 {
                nearest = (to, pair[1]);
            }
            // The pole's shadow on the arc's plane is a mix of the two ends; inside the arc, both shares are positive.
            let (first, second) = (from - cosine * to, to - cosine * from);
            if first.min(second) > 1e-9 {
                let inside = (pair[0] * first + pair[1] * second).normalize();
                if pole.dot(inside) > nearest.0 {
                    nearest = (pole.dot(inside), inside);
                }
            }
            if nearest.0 > limit {
                break;
            }
            from = to;
        }
        nearest
    }

    /// The direction in which the points spread least: the last eigenvector of their scatter matrix, found by
    /// squaring its complement until only that direction is left.
    fn thinnest_direction(&self) -> DVec4 {
        let outer = |p: DVec4| DMat4::from_cols(p * p.x, p * p.y, p * p.z, p * p.w);
        let scatter = self.points.iter().fold(DMat4::ZERO, |sum, &point| sum + outer(point));
        let mut power = DMat4::IDENTITY - scatter * (1.0 / self.points.len() as f64);
        for _ in 0..12 {
            power = power * power;
            power *= 1.0 / (power.x_axis.x + power.y_axis.y + power.z_axis.z + power.w_axis.w);
        }
        let longer = |a: DVec4, b: DVec4| if b.length_squared() > a.length_squared() + 1e-9 { b } else { a };
        [power.y_axis, power.z_axis, power.w_axis].into_iter().fold(power.x_axis, longer)
    }
}
