//! A tour of several shots: choosing each, putting them in order, and changing one's mind.

use glam::DVec3;
use rayon::prelude::*;

use super::moves::Take;
use super::views::{Setting, View};
use super::{Scouted, Tour};
use crate::path::{Retime, Shot, retime};
use crate::plan::picture::{COARSE_GRID, Camera, Freshness, Patch};
use crate::plan::{PlanError, Planner, Viewer};

/// The views that are tried as moves, for each shot.
const SHORT_LIST: usize = 10;
/// In seconds: of a shot in a room, and of one from the air.
const USUAL_SECS: [f64; 2] = [4.4, 6.5];
const MOST_SHOTS: f64 = 120.0;
/// A shot in which less than this share is new is left out, and the others last longer: up to this many times.
const LEAST_NEW: f64 = 0.2;
const MOST_STRETCH: f64 = 1.8;
/// As a share of the best view's.
const LEAST_QUALITY: f64 = 0.36;
/// Shots are chosen one by one, which is short-sighted. So it is done with each of these, and the best film is kept.
const FUSSINESS: [f64; 3] = [1.3, 1.0, 0.7];
/// In patches: about what a picture of a large room holds. A field is no better for being larger.
const AMPLE_AREA: f64 = 700.0;
/// Under this, the outside says nothing, and the tour opens indoors.
const LEAST_OVERVIEW: f64 = 0.005;

/// The shots that a new one has to go with.
#[derive(Clone)]
pub(super) struct Reel<'a> {
    viewer: &'a Viewer<'a>,
    scouted: &'a Scouted,
    freshness: Freshness,
    /// How much a good picture counts against a new one, as a power of its quality.
    pub fussiness: f64,
    settings: Vec<Setting>,
    takes: Vec<Take>,
}

impl<'a> Reel<'a> {
    pub fn new(viewer: &'a Viewer<'a>, scouted: &'a Scouted, takes: impl IntoIterator<Item = Take>) -> Self {
        let mut reel = Self {
            viewer,
            scouted,
            freshness: Freshness::default(),
            fussiness: FUSSINESS[0],
            settings: Vec::new(),
            takes: Vec::new(),
        };
        takes.into_iter().for_each(|take| reel.add(take));
        reel
    }

    fn add(&mut self, take: Take) {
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
            0.25_f64.powi((alike - own) as i32)
        };
        quality.powf(self.fussiness)
            * (fresh / (fresh + AMPLE_AREA)).powf(0.85)
            * (fresh / all.max(1e-9)).powf(0.4)
            * novelty
    }

    /// How much it shows, and how good its shots are after the first `opened`: above all the worst.
    fn merit(&self, opened: usize) -> f64 {
        let qualities = || self.takes[opened..].iter().map(|take| take.quality);
        let mean = qualities().sum::<f64>() / qualities().count().max(1) as f64;
        self.freshness.spent() as f64 * (mean * qualities().fold(1.0, f64::min)).powf(0.12)
    }

    /// The views by their worth, the best first.
    pub fn ranked<'v>(&self, views: impl IntoIterator<Item = &'v View>) -> Vec<(f64, &'v View)> {
        let views = Vec::from_iter(views);
        let mut ranked: Vec<_> =
            views.into_par_iter().map(|view| (self.worth(view, view.quality, &view.patches), view)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
    }

    /// The best move through any of the views that `suits` accepts, and its worth.
    fn best<'v>(
        &self,
        views: impl IntoIterator<Item = &'v View>,
        secs: f64,
        suits: impl Fn(&Take) -> bool + Sync,
    ) -> Result<Option<(f64, Take)>, PlanError> {
        let mut ranked = self
            .ranked(views)
            .into_iter()
            .map(|(_, view)| view)
            .filter(|view| !self.takes.iter().any(|it| it.view.is_like(view, 1.4)));
        // Where nothing on the short list can move, the next ones are tried.
        for _ in 0..4 {
            self.viewer.planner.progress.check()?;
            let mut listed: Vec<&View> = Vec::new();
            while let Some(view) = ranked.next().filter(|_| listed.len() < SHORT_LIST) {
                listed.extend((!listed.iter().any(|other| other.is_like(view, 0.35))).then_some(view));
            }
            let worth = |take: Take| {
                let repeats = self.takes.iter().filter(|other| other.kind == take.kind).count() as f64;
                let variety = 0.8_f64.powf(repeats - self.takes.len() as f64 / 6.0);
                (self.worth(&take.view, take.quality, &take.patches) * variety, take)
            };
            let takes: Vec<_> = listed
                .par_iter()
                .flat_map_iter(|view| self.viewer.takes(view, secs))
                .filter(&suits)
                .map(worth)
                .collect();
            if let Some(best) = takes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
                return Ok(Some(best));
            }
        }
        Ok(None)
    }

    /// Adds `count` shots of this length, or fewer and longer ones where there is less to show.
    fn fill(&mut self, views: &[View], count: usize, secs: f64) -> Result<(), PlanError> {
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
        for shot in 0..count {
            self.viewer.planner.progress.set(shot as f32 / count as f32);
            let is_new = |patches: &[(Patch, f32)]| {
                Some(self.freshness.of(patches)).is_some_and(|(fresh, all)| fresh >= least_new * all)
            };
            // The last resort takes what there is.
            let least = LEAST_QUALITY * best * if least_new > 0.0 { 1.0 } else { 0.8 };
            let views = views.iter().filter(|view| view.quality >= least && is_new(&view.patches));
            let Some((_, take)) = self.best(views, secs, |take| take.quality >= 0.9 * least)? else {
                return Ok(shot);
            };
            self.add(take);
        }
        Ok(count)
    }
}

impl View {
    /// Whether a cut between the two would be a jump. A smaller `tolerance` asks them to be more alike.
    pub(super) fn is_like(&self, other: &Self, tolerance: f64) -> bool {
        let ways = [self, other].map(|view| view.target - view.position);
        self.position.distance(other.position) < 0.45 * tolerance * ways[0].length().min(ways[1].length()) + 1e-9
            && ways[0].angle_between(ways[1]) < 0.6 * tolerance.sqrt()
    }
}

impl Scouted {
    pub(super) fn cut(&self, viewer: &Viewer, secs: f64) -> Result<Tour, PlanError> {
        let (mut reel, progress) = (Reel::new(viewer, self, []), viewer.planner.progress);
        progress.set_stage("Choosing shots");
        let lengths = USUAL_SECS.map(|usual| usual.max(secs / MOST_SHOTS).min(secs));
        let opening_secs =
            lengths[1].min(if self.room_views.is_empty() { secs } else { (secs / 8.0).max(3.0).min(secs) });
        let opening = reel.best(&self.overviews, opening_secs, |_| true)?.map(|(_, take)| take);
        opening
            .into_iter()
            .filter(|it| it.quality > LEAST_OVERVIEW || self.room_views.is_empty())
            .for_each(|it| reel.add(it));
        let spent = |reel: &Reel| reel.takes.iter().map(|take| take.shot.duration()).sum::<f64>();
        let opened = reel.takes.len();
        let viewers = [0, 1, 2].map(|part| progress.part(part, FUSSINESS.len()));
        let viewers =
            viewers.each_ref().map(|progress| Viewer { planner: Planner { progress, ..viewer.planner }, ..*viewer });
        let mut reels = Vec::new();
        for (viewer, fussiness) in viewers.iter().zip(FUSSINESS) {
            let mut reel = Reel { viewer, fussiness, ..reel.clone() };
            reel.fill(
                &self.air_views,
                (self.air_share * (secs - spent(&reel)) / lengths[1] + 0.3) as usize,
                lengths[1],
            )?;
            reel.fill(&self.room_views, ((secs - spent(&reel)) / lengths[0] + 0.1) as usize, lengths[0])?;
            reels.push(reel);
        }
        let reel = reels.into_iter().max_by(|a, b| a.merit(opened).total_cmp(&b.merit(opened))).unwrap_or(reel);
        if reel.takes.is_empty() {
            return Err(PlanError::NothingToTour);
        }
        let (stretch, mut takes) = (secs / spent(&reel), reel.takes);
        self.put_in_order(viewer, &mut takes, opened);
        takes.iter_mut().for_each(|take| take.last(viewer, take.shot.duration() * stretch));
        Ok(self.tour_of(takes))
    }

    /// The shortest way round, from the outside in and from the ground up, that ends on a good view.
    fn put_in_order(&self, viewer: &Viewer, takes: &mut [Take], fixed: usize) {
        let up = viewer.taste.up;
        let metres = |a: DVec3, b: DVec3| ((a - b).length() + 4.0 * (a - b).dot(up).abs()) / viewer.taste.metre;
        let step = |a: &Take, b: &Take| {
            let (from, to) = (&a.view, &b.view);
            let jump = if from.is_like(to, 2.0) { 6.0 } else { 0.0 } + if a.kind == b.kind { 2.5 } else { 0.0 };
            jump + match (from.setting, to.setting) {
                (Setting::Room(one), Setting::Room(other)) => {
                    metres(from.middle(), to.middle()) + if one == other { 0.0 } else { 9.0 }
                }
                (Setting::Room(_), _) => 1e3,
                // One comes in on the ground floor, by the side that was shown.
                (_, Setting::Room(_)) => {
                    -22.0 * b.quality
                        + 0.3 * (from.position - to.middle()).reject_from(up).length() / viewer.taste.metre
                        + 4.0 * (to.middle() - viewer.taste.origin).dot(up) / viewer.taste.metre
                }
                _ => 20.0 * from.position.distance(to.position) / self.subject.diagonal(),
            }
        };
        let cost = |takes: &[Take]| {
            let ends = if fixed == 0 { takes[0].quality } else { 0.0 } + takes[takes.len() - 1].quality;
            takes.windows(2).map(|pair| step(&pair[0], &pair[1])).sum::<f64>() - 25.0 * ends
        };
        let mut least = cost(takes);
        // Reversing a run, and moving a shot to either end of one, until none of those helps.
        let changes: [fn(&mut [Take]); 3] = [<[Take]>::reverse, |run| run.rotate_left(1), |run| run.rotate_right(1)];
        loop {
            let before = least;
            for run in
                (fixed..takes.len()).flat_map(|last| (fixed..last).map(move |first| first..=last)).collect::<Vec<_>>()
            {
                for (change, undo) in [(0, 0), (1, 2), (2, 1)] {
                    changes[change](&mut takes[run.clone()]);
                    match cost(takes) {
                        now if now < least - 1e-9 => least = now,
                        _ => changes[undo](&mut takes[run.clone()]),
                    }
                }
            }
            if least == before || viewer.planner.progress.is_cancelled() {
                break;
            }
        }
    }

    fn tour_of(&self, takes: Vec<Take>) -> Tour {
        let (mut unnamed, mut in_air) = (Vec::new(), 0);
        let mut name = |take: &Take| match take.view.setting {
            Setting::Overview => "Overview".to_owned(),
            Setting::Air => {
                in_air += 1;
                format!("View {in_air}")
            }
            Setting::Room(room) => self.rooms[room].name.clone().unwrap_or_else(|| {
                unnamed.extend((!unnamed.contains(&room)).then_some(room));
                format!("Room {}", unnamed.iter().position(|&it| it == room).unwrap_or(0) + 1)
            }),
        };
        let shots = takes.iter().map(|take| Shot { name: name(take), ..take.shot.clone() }).collect();
        Tour { shots, takes, refused: Vec::new() }
    }

    pub fn without(&self, tour: &Tour, shot: usize) -> Tour {
        let mut takes = tour.takes.clone();
        takes.remove(shot);
        Tour { refused: tour.refused.clone(), ..self.tour_of(takes) }
    }

    /// With the next best shot of the same room or kind in the place of one.
    pub fn retake(&self, viewer: &Viewer, tour: &Tour, shot: usize) -> Result<Tour, PlanError> {
        let (mut takes, mut refused) = (tour.takes.clone(), tour.refused.clone());
        let old = takes.remove(shot);
        refused.push(old.view.clone());
        let reel = Reel::new(viewer, self, takes.iter().cloned());
        let views = [&self.overviews, &self.air_views, &self.room_views].into_iter().flatten();
        let views =
            views.filter(|view| view.setting == old.view.setting && !refused.iter().any(|it| it.is_like(view, 0.8)));
        takes.insert(shot, reel.best(views, old.shot.duration(), |_| true)?.ok_or(PlanError::NoOtherTake)?.1);
        Ok(Tour { refused, ..self.tour_of(takes) })
    }

    /// With one more shot, which holds `point` in its picture throughout; and that shot's index.
    pub fn showing(&self, viewer: &Viewer, tour: &Tour, point: DVec3) -> Result<(Tour, usize), PlanError> {
        let offset =
            |pose| Camera { pose, aspect: viewer.aspect }.place(point - pose.position).map_or(9.0, |at| at.length());
        let shows = |pose: &crate::path::Pose| offset(*pose) < 0.85 && viewer.sight.shows(pose.position, point);
        let reel = Reel::new(viewer, self, []);
        let best = |mut views: Vec<View>, secs: f64| {
            views.retain(|view| shows(&view.setting.pose(viewer, view.position, view.target)));
            // It should be large, and near the middle.
            let nearest = views
                .iter()
                .map(|view| view.position.distance(point))
                .fold(f64::INFINITY, f64::min)
                .max(2.5 * viewer.taste.metre);
            for view in &mut views {
                let centred = (-2.0 * offset(view.setting.pose(viewer, view.position, view.target)).powi(2)).exp();
                view.quality *= centred * (nearest / view.position.distance(point)).min(1.0).powi(3);
            }
            let short_list = Vec::from_iter(reel.ranked(&views).into_iter().take(SHORT_LIST).map(|(_, view)| view));
            reel.best(short_list, secs, |take| take.poses(viewer).iter().all(shows))
        };
        let aimed = |view: &View| {
            let [yaw, pitch, _] = viewer.planner.up.yaw_pitch_roll(viewer.planner.up.look_along(point - view.position));
            let way = viewer.planner.up.rotation(yaw, pitch.clamp(-0.4, 0.25), 0.0) * DVec3::NEG_Z;
            View {
                place: view.place,
                ..viewer.view(view.setting, view.position, view.position + way * viewer.taste.metre)
            }
        };
        let stands = self.room_views.chunk_by(|a, b| a.place == b.place).map(|views| &views[0]);
        let in_rooms = Vec::from_iter(stands.filter(|view| viewer.sight.shows(view.position, point)).map(aimed));
        let found = match best(in_rooms, USUAL_SECS[0])? {
            None => best(viewer.air_views_of(300, self.subject.diagonal() / 1.5, |_| point), USUAL_SECS[1])?,
            found => found,
        };
        let (mut takes, new) = (tour.takes.clone(), found.ok_or(PlanError::OutOfSight)?.1);
        let gap = |take: &Take| take.view.middle().distance(new.view.middle());
        let shot = (0..takes.len())
            .min_by(|&a, &b| gap(&takes[a]).total_cmp(&gap(&takes[b])))
            .map_or(0, |nearest| nearest + 1);
        takes.insert(shot, new);
        Ok((Tour { refused: tour.refused.clone(), ..self.tour_of(takes) }, shot))
    }
}

impl View {
    pub(super) fn middle(&self) -> DVec3 {
        self.position.midpoint(self.target)
    }
}

impl Take {
    fn last(&mut self, viewer: &Viewer, secs: f64) {
        retime(&mut self.shot, viewer.planner.up, Retime::Duration(secs));
    }
}
