//! How an unbroken tour begins: with a glide from an overview down to a place under the open sky.

use glam::DVec3;
use rayon::prelude::*;

use super::Scouted;
use super::cuts::LEAST_OVERVIEW;
use super::rooms::{Building, Place};
use super::views::View;
use crate::path::keying::empty_shot;
use crate::path::{Key, Pose, Shot, ShotSampler};
use crate::plan::Viewer;
use crate::plan::walk::{MOST_FLOW, PITCH_DEGREES, WALK_FOV_DEGREES};
use crate::progress::Cancelled;

/// The shares of the way that are left at each key. Equal times for these make the picture grow evenly.
const LEFT: [f64; 4] = [1.0, 0.55, 0.2, 0.0];
const LEG_SECS: f64 = 1.8;
/// Of the whole tour. A shorter one starts on foot.
const MOST_SHARE: f64 = 0.2;
const MOST_LANDINGS: usize = 100;
const MOST_TRIES: usize = 24;

pub(super) struct Opening {
    /// It ends at rest.
    pub glide: Shot,
    /// Where the walk goes on from.
    pub landing: View,
}

impl Scouted {
    /// `None` where no floor that `suits` accepts can be reached from the air.
    pub(super) fn opening(
        &self,
        viewer: &Viewer,
        building: &Building,
        secs: f64,
        suits: impl Fn(&Place) -> bool,
    ) -> Result<Option<Opening>, Cancelled> {
        let (floor, up) = (&building.floor, viewer.planner.up);
        let eyes = |index: usize| floor.world(building.feet(&building.places[index]) + DVec3::Y * floor.eye_height);
        let is_open = |&index: &usize| {
            suits(&building.places[index]) && viewer.sight.touch(eyes(index), up.vector(), f64::INFINITY).is_none()
        };
        let open = Vec::from_iter((0..building.places.len()).filter(is_open));
        let lowest = open.iter().map(|&index| building.feet(&building.places[index]).y).fold(f64::INFINITY, f64::min);
        let overviews = Vec::from_iter(
            self.overviews.iter().filter(|view| viewer.judge(view.pose(viewer)).portrait > LEAST_OVERVIEW),
        );
        let approaches = |&index: &usize| {
            let is_in_sight = move |view: &&View| viewer.planner.obstacles.is_in_sight(view.position, eyes(index));
            overviews.iter().copied().filter(is_in_sight).map(move |overview| {
                let yaw = up.yaw_pitch_roll(up.look_along(overview.target - overview.position))[0];
                let landing = viewer.view_from(building, index, [yaw, PITCH_DEGREES.to_radians()]);
                // One comes in on the ground floor, not by a balcony.
                let height = building.feet(&building.places[index]).y - lowest;
                (overview.quality * (landing.quality + 0.05) / (1.0 + height), overview, yaw, landing)
            })
        };
        let mut approaches: Vec<_> =
            open.par_iter().step_by(open.len() / MOST_LANDINGS + 1).flat_map_iter(approaches).collect();
        approaches.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, overview, yaw, landing) in approaches.into_iter().take(MOST_TRIES) {
            let rotation = up.rotation(yaw, PITCH_DEGREES.to_radians(), 0.0);
            let end = Pose::new(landing.place.map_or(landing.position, eyes), rotation, WALK_FOV_DEGREES);
            if let Some(glide) = viewer.glide(overview, end)?.filter(|glide| glide.duration() < MOST_SHARE * secs) {
                return Ok(Some(Opening { glide, landing }));
            }
        }
        Ok(None)
    }
}

impl Viewer<'_> {
    fn glide(&self, overview: &View, end: Pose) -> Result<Option<Shot>, Cancelled> {
        let far = overview.pose(self);
        // The walk's wider lens holds the subject from nearer by.
        let start = overview.target.lerp(overview.position, (far.half_height() / end.half_height()).powf(0.7));
        let key = |(number, left): (u8, f64)| {
            let pose = Pose {
                position: end.position.lerp(start, left),
                rotation: end.rotation.slerp(far.rotation, left.sqrt()),
                ..end
            };
            Key { stop: left == 0.0, ..Key::from_pose(LEG_SECS * f64::from(number), pose) }
        };
        let mut shot = Shot { keys: (0..).zip(LEFT).map(key).collect(), ..empty_shot() };
        self.slow_down(&mut shot, 0.0..f64::INFINITY, MOST_FLOW)?;
        let Some(curve) = ShotSampler::new(&shot, self.planner.up) else { return Ok(None) };
        for leg in 0..LEFT.len() - 1 {
            if !self.planner.sweep_leg(&curve, 0.0, leg)?.is_empty() {
                return Ok(None);
            }
        }
        Ok((self.faults(&shot)? == 0).then_some(shot))
    }
}

impl Opening {
    /// `walk` starts with the glide's last key.
    pub fn before(&self, walk: Shot) -> Shot {
        let later = walk.keys[1..].iter().map(|key| Key { time: key.time + self.glide.duration(), ..key.clone() });
        Shot { keys: self.glide.keys.iter().cloned().chain(later).collect(), ..walk }
    }
}
