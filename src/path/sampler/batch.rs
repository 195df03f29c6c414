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

/// Samples whose parameters are found together.
const GROUP: usize = 64;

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
    #[inline(always)]
    pub fn pose(&self, u: f64) -> Pose {
        let (position, rotation, fov_degrees) = self.at(self.parameters(u));
        Pose::new(position.into(), DQuat::from_array(rotation), fov_degrees)
    }

    /// The share of the leg's time, and with it the parameters of the route and of the rotation.
    #[inline(always)]
    fn parameters<L: Lanes>(&self, u: L) -> [L; 3] {
        match self.paces {
            Some([travel, turn]) => [u, travel.parameter(u), turn.parameter(u)],
            None => [u; 3],
        }
    }

    /// Position, rotation and field of view.
    #[inline(always)]
    fn at<L: Lanes>(&self, [u, along, turned]: [L; 3]) -> ([L; 3], [L; 4], L) {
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
        // In short loops, the processor overlaps several rounds of each. In one long one it cannot.
        let (mut parameters, mut values) = ([[f64x4::ZERO; 3]; GROUP / 4], [[[0.0; 4]; 8]; GROUP / 4]);
        for times in times.chunks(GROUP) {
            let (whole, rest) = times.as_chunks::<4>();
            let padded =
                rest.first().map(|&first| std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(first)));
            for (parameters, &four) in parameters.iter_mut().zip(whole.iter().chain(&padded)) {
                *parameters = self.parameters((f64x4::from(four) - f64x4::from(offset) - start) / width);
            }
            for (values, &four) in values.iter_mut().zip(&parameters[..times.len().div_ceil(4)]) {
                let ([x, y, z], [qx, qy, qz, qw], fovs) = self.at(four);
                *values = [x, y, z, qx, qy, qz, qw, fovs].map(f64x4::to_array);
            }
            out.extend((0..times.len()).map(|sample| {
                let value = |part: usize| values[sample / 4][part][sample % 4];
                let rotation = DQuat::from_xyzw(value(3), value(4), value(5), value(6));
                Pose::new(DVec3::new(value(0), value(1), value(2)), rotation, value(7))
            }));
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
