//! A tour of a capture whose cameras are known. It stays where the photographs vouch for the picture.

use glam::DVec3;
use rayon::prelude::*;

use super::views::{Setting, View};
use crate::path::keying::empty_shot;
use crate::path::{Document, Key, Sampler, Shot};
use crate::plan::picture::ramp;
use crate::plan::{PlanError, Scope, Viewer, fix, strays};
use crate::scene::random::Random;

/// Under 1, where a view strays, by enough for the frames between those that are judged.
const MOST_REMOTENESS: f64 = 0.9;
const VIEWS: usize = 600;
/// From one view to the next of an unbroken take, in remoteness and in seconds.
const LEG: std::ops::Range<f64> = 0.25..0.8;
const LEG_SECS: f64 = 5.0;
const TRIED_STARTS: usize = 8;

impl Viewer<'_> {
    /// From 1 at one of the capture's cameras, or where none is known, to 0 where a view is about to stray.
    pub(super) fn trust(&self, position: DVec3, forward: DVec3) -> f64 {
        let remoteness = self.planner.obstacles.scene().remoteness(position, forward);
        1.0 - ramp(0.4, MOST_REMOTENESS, remoteness.unwrap_or(0.0))
    }

    /// Like the photographs, from a little nearer, further or aside.
    pub(super) fn captured_views(&self, setting: Setting) -> Vec<View> {
        let viewpoints = &self.planner.obstacles.scene().viewpoints;
        let view = |number: usize| {
            let (viewpoint, mut random) = (viewpoints.get(number * viewpoints.len() / VIEWS)?, Random(number as u64));
            let mut aside =
                |most: f32| DVec3::from([(); 3].map(|()| f64::from(random.between(-most, most)))) * viewpoint.range;
            let target = viewpoint.position + 1.1 * viewpoint.range * viewpoint.forward() + aside(0.12);
            let position = viewpoint.position + viewpoint.rotation * (aside(0.1) * DVec3::new(1.0, 1.0, 3.0));
            let is_clear = self.planner.obstacles.is_clear(position.into(), 2.0 * self.planner.clearance);
            (is_clear && !self.planner.progress.is_cancelled()).then(|| self.view(setting, position, target))
        };
        (0..VIEWS).into_par_iter().filter_map(view).collect()
    }

    /// One take from view to neighbouring view, which keeps its way as far as it can.
    pub(super) fn retrace(&self, secs: f64) -> Result<Shot, PlanError> {
        let mut views = self.captured_views(Setting::Air);
        views.sort_by(|a, b| b.quality.total_cmp(&a.quality));
        let mut best: Option<(f64, Shot)> = None;
        for start in views.iter().take(TRIED_STARTS) {
            self.planner.progress.check()?;
            let chain = self.chain(start, &views, (secs / LEG_SECS).ceil() as usize);
            if chain.len() < 2 {
                continue;
            }
            let key = |(index, view): (usize, &&View)| {
                let time = secs * index as f64 / (chain.len() - 1) as f64;
                Key::from_pose(time, view.pose(self))
            };
            let shot =
                Shot { name: "Flight".into(), keys: chain.iter().enumerate().map(key).collect(), ..empty_shot() };
            let draft = Document { up: self.planner.up, ..Document::new(vec![shot]) };
            let mut document = fix(&self.planner, &draft, &Scope::Everything)?.document;
            let faults = self.faults(&document.shots[0])?
                + strays(self.planner.obstacles.scene(), &Sampler::new(&document), 1).len();
            let merit = chain.iter().map(|view| view.quality + 1e-3).sum::<f64>() * 0.1_f64.powi(faults as i32);
            if best.as_ref().is_none_or(|(most, _)| merit > *most) {
                best = Some((merit, document.shots.remove(0)));
            }
        }
        best.map(|(_, shot)| shot).ok_or(PlanError::NothingToTour)
    }

    fn chain<'v>(&self, start: &'v View, views: &'v [View], legs: usize) -> Vec<&'v View> {
        let forward = |view: &View| (view.target - view.position).normalize_or_zero();
        let apart = |from: &View, to: &View| {
            let (rotation, range) = (self.planner.up.look_along(forward(from)), from.position.distance(from.target));
            crate::scene::Viewpoint { position: from.position, rotation, range }.remoteness(to.position, forward(to))
        };
        let mut chain = vec![start];
        while let (&[.., last], true) = (&chain[..], chain.len() <= legs) {
            let heading = (last.position - chain[chain.len().saturating_sub(2)].position).normalize_or_zero();
            let worth = |next: &'v View| {
                let (gap, way) = (apart(last, next), (next.position - last.position).normalize_or_zero());
                let straightness = if chain.len() == 1 { 1.0 } else { way.dot(heading) };
                let is_open = LEG.contains(&gap)
                    && straightness > 0.3
                    && self.trust(
                        last.position.midpoint(next.position),
                        (forward(last) + forward(next)).normalize_or_zero(),
                    ) > 0.3;
                let novelty = chain.iter().map(|earlier| apart(earlier, next)).fold(LEG.end, f64::min);
                let is_level = 1.0 - 0.7 * way.dot(self.taste.up).abs();
                is_open.then(|| ((next.quality + 1e-3).sqrt() * straightness.powi(2) * novelty * is_level, next))
            };
            let Some((_, next)) = views.iter().filter_map(worth).max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            chain.push(next);
        }
        chain
    }
}
