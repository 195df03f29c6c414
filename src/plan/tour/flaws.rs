//! What spoils a move though its views scored well. It takes many rays to find, so only the winner is looked at.

use std::f64::consts::TAU;

use glam::DVec3;

use super::moves::Take;
use super::views::Setting;
use crate::path::Pose;
use crate::plan::Viewer;
use crate::plan::picture::{Glimpse, Spot};

impl Viewer<'_> {
    pub(super) fn is_flawed(&self, take: &Take) -> bool {
        let (poses, is_indoors) = (take.poses(self), matches!(take.view.setting, Setting::Room(_)));
        poses.iter().any(|&pose| self.is_barred(pose))
            || is_indoors && poses.iter().step_by(2).any(|&pose| self.is_half_dark(pose))
    }

    /// Whether a post, a rail or a jamb crosses the picture close to the lens.
    pub(in crate::plan) fn is_barred(&self, pose: Pose) -> bool {
        const GRID: [usize; 2] = [128, 6];
        /// In metres.
        const CLOSE: f64 = 1.5;
        // The closer it is, the less of the picture it has to cross.
        let nuisance = |row: &[Glimpse]| {
            let furthest = |side: &[Glimpse]| side.iter().map(|it| it.first).fold(0.0, f64::max);
            let stands_out = |&x: &usize| {
                row[x].first < CLOSE * self.taste.metre
                    && 2.0 * row[x].first < furthest(&row[..x]).min(furthest(&row[x + 1..]))
            };
            let nearest = (GRID[0] / 10..GRID[0] * 9 / 10).filter(stands_out).map(|x| row[x].first).reduce(f64::min);
            nearest.map_or(0.0, |nearest| (CLOSE * self.taste.metre / nearest).powf(1.5))
        };
        2.0 * self.frame(pose, GRID).glimpses.chunks(GRID[0]).map(nuisance).sum::<f64>() > GRID[1] as f64
    }

    /// Whether much of the picture is far from daylight while the rest has it. No exposure suits both.
    pub(in crate::plan) fn is_half_dark(&self, pose: Pose) -> bool {
        const GRID: [usize; 2] = [12, 3];
        let frame = self.frame(pose, GRID);
        let daylight = |glimpse: &Glimpse| glimpse.spot.map_or(1.0, |spot| self.daylight(pose.position, &spot));
        let mut lights = Vec::from_iter(frame.glimpses.iter().map(daylight));
        lights.sort_by(f64::total_cmp);
        let (dim, bright) = (lights[lights.len() * 3 / 10], lights[lights.len() * 3 / 4]);
        bright > 0.03 && dim < 0.1 * bright.min(0.15)
    }

    /// The share of the ways out from before a spot, at the height of `eye`, that lead into the open.
    fn daylight(&self, eye: DVec3, spot: &Spot) -> f64 {
        const WAYS: u32 = 96;
        let way = (spot.point - eye).reject_from(self.taste.up);
        let from = eye + way.clamp_length_max((way.length() - 0.4 * self.taste.metre).max(0.0));
        let is_open = |&number: &u32| {
            // Two in three look for windows, and one for the sky.
            let (yaw, pitch) = (TAU * f64::from(number) / f64::from(WAYS), [0.0, 0.1, 0.9][number as usize % 3]);
            self.sight.see(from, self.planner.up.rotation(yaw, pitch, 0.0) * DVec3::NEG_Z).spot.is_none()
        };
        (0..WAYS).filter(is_open).count() as f64 / f64::from(WAYS)
    }
}
