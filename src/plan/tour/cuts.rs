//! A tour of several shots: how many, in what order, and by what names.

use glam::DVec3;

use super::moves::Take;
use super::reel::Reel;
use super::views::Setting;
use super::{Scouted, Tour};
use crate::path::{Retime, Shot, retime};
use crate::plan::{PlanError, Planner, Viewer};

/// In seconds: of a shot in a room, and of one from the air.
pub(super) const USUAL_SECS: [f64; 2] = [6.0, 6.5];
/// Where few shots are worth having, they last up to so many seconds on average before weaker ones join them.
const LONGEST_SECS: f64 = 8.0;
const MOST_SHOTS: f64 = 120.0;
/// Of the time after the opening, for an object seen whole from other sides.
const MOST_WHOLE_SHARE: f64 = 0.45;
/// Shots are chosen one by one, which is short-sighted. So it is done with each of these, and the best film is kept.
pub(super) const FUSSINESS: [f64; 3] = [1.3, 1.0, 0.7];
/// Under this, the outside says nothing, and the tour opens indoors.
pub(super) const LEAST_OVERVIEW: f64 = 0.005;

impl Scouted {
    pub(super) fn cut(&self, viewer: &Viewer, secs: f64) -> Result<Tour, PlanError> {
        let (mut reel, progress) = (Reel::new(viewer, self, []), viewer.planner.progress);
        progress.set_stage("Choosing shots");
        let lengths = USUAL_SECS.map(|usual| usual.max(secs / MOST_SHOTS).min(secs));
        let opening_secs =
            lengths[1].min(if self.room_views.is_empty() { secs } else { (secs / 8.0).max(3.0).min(secs) });
        let opening = reel.best(&self.overviews, opening_secs, |_| true)?;
        opening
            .into_iter()
            .filter(|it| it.quality > LEAST_OVERVIEW || self.room_views.is_empty())
            .for_each(|it| reel.add(it));
        let spent = |reel: &Reel| reel.takes.iter().map(|take| take.shot.duration()).sum::<f64>();
        let opened = reel.takes.len();
        let secs_left = secs - spent(&reel);
        let count = |share: f64| (share * secs_left / lengths[1] + 0.3) as usize;
        // Flat land looks much the same from every side, but an object is worth going round.
        let (in_air, wholes) = (count(self.air_share), count(MOST_WHOLE_SHARE * self.uprightness(viewer)));
        let fewest = |share: f64| (opened + (share * secs_left / LONGEST_SECS).ceil() as usize).saturating_sub(wholes);
        let viewers = [0, 1, 2].map(|part| progress.part(part, FUSSINESS.len()));
        let viewers =
            viewers.each_ref().map(|progress| Viewer { planner: Planner { progress, ..viewer.planner }, ..*viewer });
        let mut reels = Vec::new();
        for (viewer, fussiness) in viewers.iter().zip(FUSSINESS) {
            let mut reel = reel.clone();
            (reel.viewer, reel.fussiness) = (viewer, fussiness);
            reel.fill(&self.air_views, in_air - wholes, lengths[1], fewest(self.air_share))?;
            reel.go_indoors();
            let indoors = ((secs - spent(&reel)) / lengths[0] + 0.1) as usize;
            reel.fill(&self.room_views, indoors, lengths[0], fewest(1.0))?;
            reels.push(reel);
        }
        let mut reel = reels.into_iter().max_by(|a, b| a.merit(opened).total_cmp(&b.merit(opened))).unwrap_or(reel);
        // Good parts are scarcer than good sides, so they had the first choice.
        reel.fill(&self.overviews, wholes, lengths[1], fewest(1.0) + wholes)?;
        if reel.takes.is_empty() {
            return Err(PlanError::NothingToTour);
        }
        let (stretch, mut takes) = (secs / spent(&reel), reel.takes);
        self.put_in_order(viewer, &mut takes, opened);
        takes.iter_mut().for_each(|take| {
            let secs = take.shot.duration() * stretch;
            retime(&mut take.shot, viewer.planner.up, Retime::Duration(secs));
        });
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
                // One comes in to a good view of a large room on the ground floor, by the side that was shown.
                (_, Setting::Room(room)) => {
                    -35.0 * b.quality - 6.0 * self.rooms[room].area.ln_1p()
                        + 0.3 * (from.position - to.middle()).reject_from(up).length() / viewer.taste.metre
                        + 4.0 * (to.middle() - viewer.taste.origin).dot(up) / viewer.taste.metre
                }
                // A part comes between two pictures of the whole.
                (Setting::Overview, Setting::Overview) => 60.0,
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

    pub(super) fn tour_of(&self, takes: Vec<Take>) -> Tour {
        let (mut unnamed, mut has_opened, mut in_air) = (Vec::new(), false, 0);
        let mut name = |take: &Take| match take.view.setting {
            Setting::Overview if !std::mem::replace(&mut has_opened, true) => "Overview".to_owned(),
            Setting::Overview | Setting::Air => {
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
}
