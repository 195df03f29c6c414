//! Views from the air: of the whole subject, and of its parts.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3, FloatExt};
use rayon::prelude::*;

use super::views::{Setting, View};
use crate::plan::Viewer;
use crate::plan::picture::Camera;
use crate::scene::Bounds;
use crate::scene::random::Random;

const AIR_VIEWS: usize = 1200;
/// That make an outline.
const FEWEST_POINTS: usize = 8;
/// In radians: how far an overview's arc goes to either side.
const SWING: f64 = 0.3;
/// Of its distance: how much higher a view aims when it looks up.
const RAISED_AIM: f64 = 0.16;

impl Viewer<'_> {
    /// From all round, each from just far enough to hold the subject.
    pub(super) fn overviews(&self, subject: Bounds) -> Vec<View> {
        let outline = self.outline(subject);
        let view = |(heading, pitch): (u32, f64)| {
            let angles = [TAU * (f64::from(heading) + 0.5) / 16.0, -pitch.to_radians()];
            let [position, target] = self.holding(&outline, angles, subject.diagonal());
            let mut view = self.view(Setting::Overview, position, target);
            // From there, both the sides and the plan show.
            view.quality *= 1.0 - (pitch - 26.0).abs() / 70.0;
            // Seen from its end, a long subject dwindles away.
            let depths = outline.iter().map(|point| point.distance(view.position));
            view.quality *= depths.clone().fold(f64::INFINITY, f64::min) / depths.fold(1e-30, f64::max);
            // From too low, walls hide the plan.
            let sample = outline.iter().step_by(outline.len() / 300 + 1);
            let shown = sample.clone().filter(|&&point| self.sight.shows(position, point)).count();
            view.quality *= shown as f64 / sample.count() as f64;
            view
        };
        Vec::from_iter((0..16).flat_map(|heading| [14.0, 24.0, 36.0, 50.0].map(|pitch| (heading, pitch))))
            .into_par_iter()
            .map(view)
            .collect()
    }

    /// The position and the target that keep all of an outline in the picture, throughout an arc.
    fn holding(&self, outline: &[DVec3], [yaw, pitch]: [f64; 2], mut distance: f64) -> [DVec3; 2] {
        let rotations = [0.0, -SWING, SWING].map(|swing| self.planner.up.rotation(yaw + swing, pitch, 0.0));
        let mut target = Bounds::of(outline.iter().copied()).centre();
        for _ in 0..12 {
            let cameras = rotations.map(|rotation| Camera {
                pose: Setting::Overview.pose(self, target + rotation * DVec3::Z * distance, target),
                aspect: self.aspect,
            });
            let places = cameras.iter().flat_map(|camera| {
                outline.iter().map(|point| camera.place(point - camera.pose.position).unwrap_or(DVec2::splat(9.0)))
            });
            let shown = Bounds::of(places.map(|place| place.extend(0.0)));
            let off_centre = shown.centre().clamp_length_max(0.5) * DVec3::new(self.aspect, 1.0, 0.0);
            target += rotations[0] * off_centre * 0.7 * distance * cameras[0].pose.half_height();
            distance *= (shown.size().max_element() / 1.9).clamp(0.5, 2.0).powf(0.6);
        }
        [target + rotations[0] * DVec3::Z * distance, target]
    }

    /// Points of the subject that show from above and from the sides. The ground that it stands on is left out.
    fn outline(&self, subject: Bounds) -> Vec<DVec3> {
        let (mut random, reach) = (Random(1), subject.grown(0.01 * subject.diagonal()));
        let spot = |_| {
            let [x, y, z, yaw, pitch] = [(); 5].map(|()| f64::from(random.between(0.0, 1.0)));
            let direction = self.planner.up.rotation(TAU * yaw, -1.5 * pitch, 0.0) * DVec3::NEG_Z;
            let from = subject.min + subject.size() * DVec3::new(x, y, z) - direction * subject.diagonal();
            self.sight
                .see(from, direction)
                .spot
                .map(|spot| spot.point)
                .filter(|point| *point == point.clamp(reach.min, reach.max))
        };
        let mut points = Vec::from_iter((0..3000).filter_map(spot));
        let stands = |point: &DVec3| self.taste.top_of_ground.is_none_or(|top| point.dot(self.taste.up) > top);
        if points.iter().filter(|point| stands(point)).count() >= FEWEST_POINTS {
            points.retain(stands);
        }
        if points.len() < FEWEST_POINTS { subject.corners().into() } else { points }
    }

    /// Of parts of the subject, from near and far.
    pub(super) fn air_views(&self, subject: Bounds) -> Vec<View> {
        let outline = self.outline(subject);
        self.air_views_of(AIR_VIEWS, subject.diagonal(), |random| {
            outline[random.below(outline.len())].lerp(subject.centre(), 0.15)
        })
    }

    pub(super) fn air_views_of(
        &self,
        count: usize,
        size: f64,
        target: impl Fn(&mut Random) -> DVec3 + Sync,
    ) -> Vec<View> {
        let view = |number: usize| {
            let mut random = Random(number as u64);
            let target = target(&mut random);
            let [yaw, pitch, distance] = [(); 3].map(|()| f64::from(random.between(0.0, 1.0)));
            let rotation: DQuat = self.planner.up.rotation(TAU * yaw, -8_f64.lerp(52.0, pitch).to_radians(), 0.0);
            let position = target + rotation * DVec3::Z * size * 0.22 * 3.2_f64.powf(distance);
            let is_clear = !self.planner.progress.is_cancelled()
                && self.planner.obstacles.is_clear(position.into(), 2.0 * self.planner.clearance);
            let raised = target + self.taste.up * RAISED_AIM * position.distance(target);
            is_clear
                .then(|| self.view(Setting::Air, position, target).or_raised(self.view(Setting::Air, position, raised)))
        };
        (0..count).into_par_iter().filter_map(view).collect()
    }
}
