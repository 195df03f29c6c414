//! Choosing the next shot: a good picture of what the earlier ones have not shown.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Scouted;
use super::moves::Take;
use super::rooms::Room;
use super::views::{Setting, View};
use crate::plan::picture::{COARSE_GRID, Freshness, Patch};
use crate::plan::{PlanError, Viewer};

/// The views that are tried as moves, for each shot.
pub(super) const SHORT_LIST: usize = 10;
/// A shot that the film can do without is padding, unless it is worth this share of the best one.
const LEAST_WORTH: f64 = 2.0 / 3.0;
/// As shares of the best view's. The lower ones are for a film that would have too few shots.
const LEAST_QUALITIES: [f64; 3] = [0.45, 0.34, 0.22];
/// The freshness that is left to what has been shown, and to what has been shown only from afar.
const LEFT_FRESH: f32 = 0.08;
const LEFT_FRESH_FROM_AFAR: f32 = 0.45;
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
        let left = if setting == Setting::Overview { LEFT_FRESH_FROM_AFAR } else { LEFT_FRESH };
        self.freshness.spend(&self.viewer.taste, frames, left);
        self.settings.push(setting);
    }

    /// What was seen from the air is worth seeing again from within.
    pub fn go_indoors(&mut self) {
        self.freshness.revive(LEFT_FRESH_FROM_AFAR);
    }

    /// That have been shown, once for each shot.
    fn rooms(&self) -> impl Iterator<Item = usize> {
        self.settings.iter().filter_map(|setting| if let Setting::Room(room) = setting { Some(*room) } else { None })
    }

    /// For each room, whether it is in the copy of a flat that has been visited.
    fn copies(&self) -> Vec<bool> {
        let rooms = &self.scouted.rooms;
        let is_visited = |room: &&Room| self.rooms().any(|shown| rooms[shown].part == room.part);
        let (visited, others): (Vec<_>, Vec<_>) = rooms.iter().filter(|room| room.name.is_some()).partition(is_visited);
        let twins = Vec::from_iter(others.iter().filter(|room| visited.iter().any(|it| it.is_twin_of(room))));
        rooms.iter().map(|room| twins.iter().any(|twin| twin.part == room.part)).collect()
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
                quality * (fresh / all.max(1e-9)).powf(0.25)
            };
        };
        // A room like one that has been shown, as in a row of flats, counts as that one.
        let rooms = &self.scouted.rooms;
        let own = self.rooms().filter(|&other| other == room).count();
        let alike = self.rooms().filter(|&other| other == room || rooms[other].is_twin_of(&rooms[room])).count();
        let novelty = if !rooms[room].is_notable {
            0.7
        } else if alike == 0 {
            1.0 + 0.9 * fresh / all.max(1e-9)
        } else {
            // A small room is used up sooner than the main one.
            let largest = rooms.iter().map(|room| room.area).fold(0.0, f64::max);
            let smallness = (largest / rooms[room].area.max(1e-9)).sqrt().min(4.0);
            0.25_f64.powi((alike - own) as i32) * 0.55_f64.powf(own as f64 * smallness)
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
                let variety = 0.75_f64.powf(repeats - self.takes.len() as f64 / 6.0);
                (self.worth(&take.view, take.quality, &take.patches) * variety, take)
            };
            let mut takes: Vec<_> = listed
                .par_iter()
                .flat_map_iter(|view| self.viewer.takes(view, secs))
                .filter(&suits)
                .map(worth)
                .collect();
            takes.sort_by(|a, b| b.0.total_cmp(&a.0));
            if let Some((_, best)) = takes.into_iter().find(|(_, take)| !self.viewer.is_flawed(take)) {
                return Ok(Some(best));
            }
        }
        Ok(None)
    }

    /// Adds up to `count` shots of this length. Once the film has the `fewest` that it needs, it stops rather than pad.
    pub fn fill(&mut self, views: &[View], count: usize, secs: f64, fewest: usize) -> Result<(), PlanError> {
        let mut bests = FxHashMap::<Setting, f64>::default();
        for view in views {
            bests.entry(view.setting).and_modify(|best| *best = best.max(view.quality)).or_insert(view.quality);
        }
        let (best, first) = (bests.values().copied().fold(0.0, f64::max), self.takes.len());
        let mut most_worth = 0.0_f64;
        for (round, share) in LEAST_QUALITIES.into_iter().enumerate() {
            while self.takes.len() < first + count && (round == 0 || self.takes.len() < fewest) {
                self.viewer.planner.progress.set((self.takes.len() - first) as f32 / count as f32);
                let (copies, usual) = (self.copies(), share * best);
                let least = |view: &View| match view.setting {
                    Setting::Room(room) if copies[room] && round == 0 => f64::INFINITY,
                    // A plainer room is still owed one shot, from among its better views.
                    Setting::Room(room)
                        if self.scouted.rooms[room].is_notable && !self.settings.contains(&view.setting) =>
                    {
                        (0.55 * bests[&view.setting]).clamp(usual / 2.0, usual)
                    }
                    _ => usual,
                };
                let views = views.iter().filter(|view| view.quality >= least(view));
                let Some(take) = self.best(views, secs, |take| take.quality >= 0.8 * least(&take.view))? else { break };
                let worth = self.worth(&take.view, take.quality, &take.patches);
                if self.takes.len() >= fewest && worth < LEAST_WORTH * most_worth {
                    break;
                }
                most_worth = most_worth.max(worth);
                self.add(take);
            }
        }
        Ok(())
    }
}
