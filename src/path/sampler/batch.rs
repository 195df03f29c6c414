//! The default pose as straight-line arithmetic, for one sample or for four at once.

use std::ops::Range;

use glam::{DQuat, DVec3};
use wide::f64x4;

use super::level::Level;
use super::pace::QuickPace;
use super::rotation::RotationTrack;
use super::rotation_curve::Curve;
use super::route::Clock;
use super::shot::{Facing, ShotSampler, within_unit};
use crate::curve::knots::locate;
use crate::curve::quintic::Quintic;
use crate::curve::rational::Lifted;
use crate::curve::vector::Lanes;
use crate::path::Pose;

/// A polynomial leg with natural or paced timing, and a rational curve through the keys' rotations.
#[derive(Clone, Copy)]
pub(super) struct PlainLeg<'a> {
    shot: &'a ShotSampler,
    lifted: &'a Lifted,
    level: Option<&'a Level>,
    route: &'a Quintic<DVec3>,
    /// Of the route, and of the rotation.
    paces: Option<[&'a QuickPace; 2]>,
    leg: usize,
}

impl PlainLeg<'_> {
    /// Position, rotation and field of view.
    #[inline(always)]
    pub fn evaluate<L: Lanes>(&self, u: L) -> ([L; 3], [L; 4], L) {
        let (along, turned) = match self.paces {
            Some([travel, turn]) => (travel.parameter(u), turn.parameter(u)),
            None => (u, u),
        };
        let rotation = match self.level {
            Some(level) => level.levelled(self.lifted.weighted(self.leg, turned).0, self.leg, turned),
            None => self.lifted.unit(self.leg, turned),
        };
        let route = self.route;
        let (x, y, z) =
            (route.component(along, |c| c.x), route.component(along, |c| c.y), route.component(along, |c| c.z));
        ([x, y, z], within_unit(rotation), self.shot.channels.fov.within_leg(self.leg, u))
    }

    /// Appends the poses at `times`, which less `offset` all lie on this leg.
    fn extend(&self, times: &[f64], offset: f64, out: &mut Vec<Pose>) {
        let knots = &self.shot.route.times;
        let (start, width) = (f64x4::from(knots[self.leg]), f64x4::from(knots[self.leg + 1] - knots[self.leg]));
        let end = out.len() + times.len();
        let (whole, rest) = times.as_chunks::<4>();
        let padded = rest.first().map(|&first| std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(first)));
        for &four in whole.iter().chain(&padded) {
            let u = (f64x4::from(four) - f64x4::from(offset) - start) / width;
            let (position, rotation, fovs) = self.evaluate(u);
            let ([x, y, z], [qx, qy, qz, qw], fovs) =
                (position.map(f64x4::to_array), rotation.map(f64x4::to_array), fovs.to_array());
            let pose = |i: usize| {
                Pose::new(DVec3::new(x[i], y[i], z[i]), DQuat::from_xyzw(qx[i], qy[i], qz[i], qw[i]), fovs[i])
            };
            out.extend((0..(end - out.len()).min(4)).map(pose));
        }
    }
}

impl ShotSampler {
    #[inline(always)]
    pub(super) fn plain_leg(&self, leg: usize) -> Option<PlainLeg<'_>> {
        let Facing::Keys(RotationTrack { curve, level, pace, .. }) = &self.facing else { return None };
        let Curve::Rational(lifted) = &**curve else { return None };
        let paces = match (&self.route.clock, pace) {
            (Clock::Natural, None) => None,
            (Clock::Paced(travel), Some(turn)) => Some([travel.quick[leg].as_ref()?, turn.quick[leg].as_ref()?]),
            _ => return None,
        };
        let (route, level) = (self.route.legs[leg].polynomial()?, level.as_deref());
        let is_plain = self.is_unrigged && self.channels.is_plain(leg) && level.is_none_or(|level| level.is_plain(leg));
        is_plain.then_some(PlainLeg { shot: self, lifted, level, route, paces, leg })
    }

    /// Appends the pose at the first of `times`, and at those after it for as long as they are within `shown`. The
    /// shot starts at `offset`.
    pub(super) fn extend_poses(&self, mut times: &[f64], offset: f64, shown: Range<f64>, out: &mut Vec<Pose>) {
        let knots = &self.route.times;
        while let Some(&first) = times.first() {
            let (leg, u) = locate(knots, first - offset);
            let (start, width) = (knots[leg], knots[leg + 1] - knots[leg]);
            let on_leg = |&&time: &&f64| time < shown.end && (0.0..width).contains(&(time - offset - start));
            let count = times.iter().take_while(on_leg).count();
            match self.plain_leg(leg) {
                Some(plain) if count > 1 => plain.extend(&times[..count], offset, out),
                _ => {
                    out.push(self.pose_on(leg, u));
                    let later = times[..count].iter().skip(1);
                    out.extend(later.map(|time| self.pose_on(leg, (time - offset - start) / width)));
                }
            }
            times = &times[count.max(1)..];
            if times.first().is_some_and(|time| !shown.contains(time)) {
                break;
            }
        }
    }
}
