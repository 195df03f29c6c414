//! Choosing the next shot: a good picture of what the earlier ones have not shown.

use rayon::prelude::*;

use super::Scouted;
use super::moves::Take;
use super::views::{Setting, View};
use crate::plan::picture::{COARSE_GRID, Freshness, Patch};
use crate::plan::{PlanError, Viewer};

/// The views that are tried as moves, for each shot.
pub(super) const SHORT_LIST: usize = 10;
/// A shot in which less than this share is new is left out, and the others last longer: up to this many times.
const LEAST_NEW: f64 = 0.2;
const MOST_STRETCH: f64 = 1.8;
/// As a share of the best view's.
const LEAST_QUALITY: f64 = 0.36;
/// In patches: about what a picture of a large room holds. A field is no better for being larger.
const AMPLE_AREA: f64 = 700.0;

/// The shots that a new one has to go with.
#[derive(Clone)]
pub(super) struct Reel<'a> {
    pub viewer: &'a Viewer<'a>,
    scouted: &'a Scouted,
    freshness: Freshness,
    /// How much a good picture counts against a new one, as a power of its quality.
    pub fussiness: f64,
    settings: Vec<Setting>,
    pub takes: Vec<Take>,
}

impl<'a> Reel<'a> {
    pub fn new(viewer: &'a Viewer<'a>, scouted: &'a Scouted, takes: impl IntoIterator<Item = Take>) -> Self {
        let mut reel = Self {
            viewer,
            scouted,
            freshness: Freshness::default(),
            fussiness: super::cuts::FUSSINESS[0],
            settings: Vec::new(),
            takes: Vec::new(),
        };
        takes.into_iter().for_each(|take| reel.add(take));
        reel
    }

    pub fn add(&mut self, take: Take) {
        self.spend(take.view.setting, take.poses(self.viewer));
        self.takes.push(take);
    }

    pub fn spend(&mut self, setting: Setting, poses: Vec<crate::path::Pose>) {
        let frames: Vec<_> =
            poses.into_par_iter().map(|pose| self.viewer.frame(pose, COARSE_GRID.map(|side| 4 * side))).collect();
        self.freshness.spend(&self.viewer.taste, frames, if setting == Setting::Overview { 0.45 } else { 0.08 });
        self.settings.push(setting);
    }

    /// Of a view, or of a move through it.
    fn worth(&self, &View { setting, gist, .. }: &View, quality: f64, patches: &[(Patch, f32)]) -> f64 {
        let quality = quality
            * (0.45 + 0.55 * self.takes.iter().map(|take| take.view.gist.difference(&gist)).fold(1.0, f64::min));
        let (fresh, all) = self.freshness.of(patches);
        let Setting::Room(room) = setting else {
            return if setting == Setting::Air {
                quality.powf(self.fussiness + 0.3) * (fresh / all.max(1e-9)) * fresh.powf(0.45)
            } else {
                quality
            };
        };
        // A room like one that has been shown, as in a row of flats, counts as that one.
        let rooms = &self.scouted.rooms;
        let is_alike = |other: usize| {
            other == room
                || rooms[room].name.is_some()
                    && rooms[room].name == rooms[other].name
                    && (rooms[room].area / rooms[other].area).ln().abs() < 0.15
        };
        let shown = |is_same: &dyn Fn(usize) -> bool| {
            self.settings.iter().filter(|it| matches!(it, Setting::Room(other) if is_same(*other))).count()
        };
        let (own, alike) = (shown(&|other| other == room), shown(&is_alike));
        let novelty = if !rooms[room].is_notable {
            0.7
        } else if alike == 0 {
            1.0 + 0.9 * fresh / all.max(1e-9)
        } else {
            0.25_f64.powi((alike - own) as i32) * 0.8_f64.powi(own as i32)
        };
        quality.powf(self.fussiness)
            * (fresh / (fresh + AMPLE_AREA)).powf(0.85)
            * (fresh / all.max(1e-9)).powf(0.4)
            * novelty
    }

    /// How much it shows, and how good its shots are after the first `opened`: above all the worst.
    pub fn merit(&self, opened: usize) -> f64 {
        let qualities = || self.takes[opened..].iter().map(|take| take.quality);
        let mean = qualities().sum::<f64>() / qualities().count().max(1) as f64;
        self.freshness.spent() as f64 * (mean * qualities().fold(1.0, f64::min)).powf(0.16)
    }

    /// The views by their worth, the best first.
    pub fn ranked<'v>(&self, views: impl IntoIterator<Item = &'v View>) -> Vec<(f64, &'v View)> {
        let views = Vec::from_iter(views);
        let mut ranked: Vec<_> =
            views.into_par_iter().map(|view| (self.worth(view, view.quality, &view.patches), view)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
    }

    /// The best move through any of the views that `suits` accepts.
    pub fn best<'v>(
        &self,
        views: impl IntoIterator<Item = &'v View>,
        secs: f64,
        suits: impl Fn(&Take) -> bool + Sync,
    ) -> Result<Option<Take>, PlanError> {
        let mut ranked = self
            .ranked(views)
            .into_iter()
            .map(|(_, view)| view)
            .filter(|view| !self.takes.iter().any(|it| it.view.is_like(view, 1.4)));
        // Where nothing on the short list can move, the next ones are tried.
        for _ in 0..4 {
            self.viewer.planner.progress.check()?;
            let mut listed: Vec<&View> = Vec::new();
            while listed.len() < SHORT_LIST
                && let Some(view) = ranked.next()
            {
                listed.extend((!listed.iter().any(|other| other.is_like(view, 0.35))).then_some(view));
            }
            let worth = |take: Take| {
                let repeats = self.takes.iter().filter(|other| other.kind == take.kind).count() as f64;
                let variety = 0.8_f64.powf(repeats - self.takes.len() as f64 / 6.0);
                (self.worth(&take.view, take.quality, &take.patches) * variety, take)
            };
            let mut takes: Vec<_> = listed
                .par_iter()
                .flat_map_iter(|view| self.viewer.takes(view, secs))
                .filter(&suits)
                .map(worth)
                .collect();
            takes.sort_by(|a, b| b.0.total_cmp(&a.0));
            if let Some((_, best)) = takes.into_iter().find(|(_, take)| !self.viewer.is_barred(take)) {
                return Ok(Some(best));
            }
        }
        Ok(None)
    }

    /// Adds `count` shots of this length, or fewer and longer ones where there is less to show.
    pub fn fill(&mut self, views: &[View], count: usize, secs: f64) -> Result<(), PlanError> {
        let mut trial = self.clone();
        let added = trial.add_while_new(views, count, secs, LEAST_NEW)?;
        if added == count {
            *self = trial;
        } else {
            let fewer = added.max((count as f64 / MOST_STRETCH).ceil() as usize);
            self.add_while_new(views, fewer, secs * count as f64 / fewer as f64, 0.0)?;
        }
        Ok(())
    }

    fn add_while_new(&mut self, views: &[View], count: usize, secs: f64, least_new: f64) -> Result<usize, PlanError> {
        let best = views.iter().map(|view| view.quality).fold(0.0, f64::max);
        let mut room_bests = vec![0.0_f64; self.scouted.rooms.len()];
        for view in views {
            if let Setting::Room(room) = view.setting {
                room_bests[room] = room_bests[room].max(view.quality);
            }
        }
        for shot in 0..count {
            self.viewer.planner.progress.set(shot as f32 / count as f32);
            let is_new = |patches: &[(Patch, f32)]| {
                Some(self.freshness.of(patches)).is_some_and(|(fresh, all)| fresh >= least_new * all)
            };
            // The last resort takes what there is.
            let least = LEAST_QUALITY * best * if least_new > 0.0 { 1.0 } else { 0.8 };
            // A plainer room is still owed one shot, from among its best views.
            let least = |view: &View| match view.setting {
                Setting::Room(room)
                    if self.scouted.rooms[room].is_notable && !self.settings.contains(&view.setting) =>
                {
                    (0.75 * room_bests[room]).clamp(least / 2.0, least)
                }
                _ => least,
            };
            let views = views.iter().filter(|view| view.quality >= least(view) && is_new(&view.patches));
            let Some(take) = self.best(views, secs, |take| take.quality >= 0.8 * least(&take.view))? else {
                return Ok(shot);
            };
            self.add(take);
        }
        Ok(count)
    }
}
