//! Mends a path's collisions. The user's keys keep their times, and their places unless they are too close.

use std::ops::Range;

use glam::{DVec3, FloatExt};

use super::band::Band;
use super::draft::Draft;
use super::error::End;
use super::fit::{Fit, FitError, is_excused};
use super::guide::{self, Guide};
use super::polish::Original;
use super::{Collision, PlanError, Planner, find_collisions, words};
use crate::path::keying::walks;
use crate::path::{Document, Sampler};

/// Which collisions to mend.
#[derive(Clone, Debug)]
pub enum Scope {
    Everything,
    /// Those of one shot that overlap these seconds of the path.
    Stretch {
        shot: usize,
        times: Range<f64>,
    },
}

impl Scope {
    /// One shot's collisions: those to mend, and the others. A leg cannot be clear while one of its keys is too close,
    /// so the collision at such a key is mended as well.
    fn divide(&self, collisions: &[Collision], sampler: &Sampler) -> (Vec<Collision>, Vec<Collision>) {
        let shot = collisions[0].shot;
        let (offset, times) = (sampler.shot_range(shot).start, sampler.shot(shot).map_or(&[][..], |it| it.leg_times()));
        let mut is_wanted: Vec<bool> = collisions.iter().map(|it| self.holds(it)).collect();
        let meeting = |from: f64, to: f64| {
            collisions.partition_point(|it| it.end < offset + from)
                ..collisions.partition_point(|it| it.start <= offset + to)
        };
        // Both ways, since a key that joins in brings its other leg along.
        for leg in times.windows(2).chain(times.windows(2).rev()) {
            if meeting(leg[0], leg[1]).any(|index| is_wanted[index]) {
                leg.iter().flat_map(|&key| meeting(key, key)).for_each(|index| is_wanted[index] = true);
            }
        }
        let mut is_wanted = is_wanted.into_iter();
        collisions.iter().partition(|_| is_wanted.next() == Some(true))
    }

    fn holds(&self, collision: &Collision) -> bool {
        match self {
            Self::Everything => true,
            Self::Stretch { shot, times } => {
                collision.shot == *shot && collision.start <= times.end && times.start <= collision.end
            }
        }
    }
}

#[derive(Debug, Default)]
pub struct Fixed {
    pub document: Document,
    /// The new keys, as a shot and a key of `document`.
    pub added: Vec<(usize, usize)>,
    /// A sentence for each key that was moved.
    pub moves: Vec<String>,
    /// A sentence for each way in which the motion has become rougher.
    pub cautions: Vec<String>,
    pub failures: Vec<Failure>,
}

/// A part of a shot that is still too close.
#[derive(Debug, PartialEq)]
pub struct Failure {
    pub shot: usize,
    /// In seconds from the start of the path.
    pub times: Range<f64>,
    /// Where, why, and what to try.
    pub message: String,
}

/// Fails only when it is cancelled.
pub fn fix(planner: &Planner, document: &Document, scope: &Scope) -> Result<Fixed, PlanError> {
    planner.progress.set_stage("Checking");
    let sampler = Sampler::new(document);
    let collisions = find_collisions(planner, &sampler, document.shots.len())?;
    let mut fixed = Fixed { document: document.clone(), ..Fixed::default() };
    planner.progress.set_stage("Rerouting");
    for of_shot in collisions.chunk_by(|a, b| a.shot == b.shot) {
        let (wanted, others) = scope.divide(of_shot, &sampler);
        let Some(&Collision { shot: index, .. }) = wanted.first() else { continue };
        let (shot, offset) = (&document.shots[index], sampler.shot_range(index).start);
        let mut mending = Mending {
            planner,
            index,
            offset,
            draft: Draft::new(shot, planner.up),
            excused: Vec::new(),
            moved: Vec::new(),
            fixed: &mut fixed,
        };
        mending.excuse_only(&others, &wanted);
        mending.free_keys(&wanted)?;
        let Some(original) = Original::new(shot, planner.up) else { continue };
        let mended = mending.reroute(&original)?;
        mending.finish(&original, &mended)?;
    }
    walks::face_detours(&mut fixed.document, &fixed.added);
    Ok(fixed)
}

/// The work on one shot.
struct Mending<'a> {
    planner: &'a Planner<'a>,
    index: usize,
    offset: f64,
    /// The user's keys alone.
    draft: Draft,
    /// The spans of the legs that are not to be mended, or cannot be.
    excused: Vec<Range<f64>>,
    /// The user's keys that had to move, and how.
    moved: Vec<(usize, String)>,
    fixed: &'a mut Fixed,
}

impl Mending<'_> {
    fn overlaps(&self, collisions: &[Collision], start: f64, end: f64) -> bool {
        let next = collisions.partition_point(|collision| collision.end < self.offset + start);
        collisions.get(next).is_some_and(|collision| collision.start <= self.offset + end)
    }

    fn excuse_only(&mut self, others: &[Collision], wanted: &[Collision]) {
        for (leg, times) in self.draft.curve.leg_times().windows(2).enumerate() {
            if self.overlaps(others, times[0], times[1]) && !self.overlaps(wanted, times[0], times[1]) {
                self.excused.push(self.draft.span(leg));
            }
        }
    }

    /// Moves the keys that are too close. At constant speed that changes when keys are reached, which only matters
    /// among things that move.
    fn free_keys(&mut self, wanted: &[Collision]) -> Result<(), PlanError> {
        let (planner, times) = (self.planner, self.draft.curve.key_times());
        let before: Vec<DVec3> = self.draft.shot.keys.iter().map(|key| key.position).collect();
        let is_close = |(&place, time): (&DVec3, &f64)| planner.is_too_close(place, self.offset + time);
        let mut is_close: Vec<bool> = before.iter().zip(times).map(is_close).collect();
        let mut after = before.clone();
        for (key, &time) in times.iter().enumerate() {
            planner.progress.check()?;
            if !is_close[key] || !self.overlaps(wanted, time, time) {
                continue;
            }
            let sides = [(0..key).rev().find(|&it| !is_close[it]), (key + 1..times.len()).find(|&it| !is_close[it])];
            let neighbours: Vec<DVec3> = sides.into_iter().flatten().map(|other| after[other]).collect();
            // A hold stays a hold.
            let held = sides[0].filter(|&other| before[other] == before[key]).map(|other| after[other]);
            after[key] = match held.filter(|&place| !planner.is_too_close(place, self.offset + time)) {
                Some(place) => place,
                None => planner.make_room(before[key], self.offset + time, &neighbours)?,
            };
            is_close[key] = false;
            let (distance, place) = (after[key].distance(before[key]), words::place(after[key], planner.clearance));
            self.moved.push((key, format!("moved by {} to ({})", planner.length(distance), place.replace(',', ", "))));
        }
        let mut shot = self.draft.shot.clone();
        shot.keys.iter_mut().zip(after).for_each(|(key, place)| key.position = place);
        self.draft = Draft::new(&shot, planner.up);
        Ok(())
    }

    fn reroute(&mut self, original: &Original) -> Result<Draft, PlanError> {
        let standing = self.planner.obstacles.without_movers();
        let planner = &Planner { obstacles: &standing, ..*self.planner };
        let mut guide = Guide::default();
        for leg in 0..self.draft.legs() {
            let Guide { times, points } = self.guide_for(planner, leg)?;
            guide.times.extend(times);
            guide.points.extend(points);
        }
        let mut mended = loop {
            match (Fit { planner, guide: &guide, leeway: f64::INFINITY, excused: &self.excused })
                .run(self.draft.clone())
            {
                Ok(mended) => break mended,
                Err(FitError::Cancelled) => return Err(PlanError::Cancelled),
                Err(FitError::TooTight(time)) => {
                    let place = words::place(guide.at(time), planner.clearance);
                    self.give_up(self.leg_at(time), &PlanError::TooTight { place }.to_string());
                }
            }
        };
        if self.planner.obstacles.has_movers() {
            mended = self.planner.dodge(mended, self.offset, &self.excused)?;
        }
        Ok(self.planner.polish(mended, original, &guide, self.offset, &self.excused)?)
    }

    /// The leg as it is, with a detour round its collisions. It covers its ground at the pace that the leg did.
    fn guide_for(&mut self, planner: &Planner, leg: usize) -> Result<Guide, PlanError> {
        let steps = (65_536 / self.draft.legs()).clamp(4, 32);
        let (span, points) = (self.draft.span(leg), self.draft.trace(leg, 0.0..1.0, steps));
        let times = (0..=steps).map(|step| span.start.lerp(span.end, step as f64 / steps as f64)).collect();
        let plain = Guide { times, points };
        let collisions = planner.sweep_leg(&self.draft.curve, 0.0, leg)?;
        let Some((first, last)) = collisions.first().zip(collisions.last()) else { return Ok(plain) };
        if is_excused(&self.excused, &self.draft, leg) {
            return Ok(plain);
        }

        // The detour leaves early and rejoins late, so that it can be gentle.
        let longest_lead = planner.scene_size() / guide::length(&plain.points);
        let (enters, exits) = (self.draft.share_of(leg, first.start), self.draft.share_of(leg, last.end));
        let leaves = (enters / 3.0).max(enters - longest_lead);
        let rejoins = (1.0 - (1.0 - exits) / 3.0).min(exits + longest_lead);
        let (before, after) = (self.draft.trace(leg, 0.0..leaves, 8), self.draft.trace(leg, rejoins..1.0, 8));
        let way = match planner.search([before[8], after[0]]) {
            Ok(way) => way,
            Err(PlanError::Cancelled) => return Err(PlanError::Cancelled),
            Err(error) => {
                let advice = match error {
                    PlanError::ShutIn { end, clearance } => format!(
                        "key {} is shut in, with no opening wide enough to stay {clearance} from the scene; move \
                         that key, put a cut here, or try a smaller clearance",
                        self.key_numbers(leg)[usize::from(end == End::Goal)]
                    ),
                    _ => "no way was found; add a key that shows the way".to_owned(),
                };
                self.give_up(leg, &advice);
                return Ok(plain);
            }
        };
        let comfort = (1.8 * planner.clearance).max(guide::length(&way) / 100.0);
        let detour = planner.relax(&way, Band { comfort, rounding: comfort, is_tethered: false })?;
        let points = [&before[..8], &detour, &after[1..]].concat();
        let (old, new) = (guide::distances(&plain.points), guide::distances(&points));
        let scale = old[steps] / new[new.len() - 1].max(f64::MIN_POSITIVE);
        Ok(Guide { times: new.iter().map(|gone| guide::look_up(&old, &plain.times, gone * scale)).collect(), points })
    }

    fn leg_at(&self, key_time: f64) -> usize {
        self.draft.shot.keys.partition_point(|key| key.time <= key_time).clamp(1, self.draft.legs().max(1)) - 1
    }

    fn key_numbers(&self, leg: usize) -> [usize; 2] {
        [leg + 1, (leg + 1) % self.draft.shot.keys.len() + 1]
    }

    fn give_up(&mut self, leg: usize, cause: &str) {
        let [from, to] = self.key_numbers(leg);
        self.excused.push(self.draft.span(leg));
        let message = format!("Shot {}, between keys {from} and {to}: {cause}.", self.index + 1);
        let [start, end] = [0.0, 1.0].map(|gone| self.offset + self.draft.time_on(leg, gone));
        self.fixed.failures.push(Failure { shot: self.index, times: start..end, message });
    }

    /// Puts the mended route into the document, and says what is still wrong with it.
    fn finish(mut self, original: &Original, mended: &Draft) -> Result<(), PlanError> {
        let (index, number) = (self.index, self.index + 1);
        self.fixed.document.shots[index] = original.dress(mended);
        self.fixed.added.extend((0..mended.is_added.len()).filter(|&key| mended.is_added[key]).map(|key| (index, key)));
        let own_keys: Vec<_> = (0..mended.is_added.len()).filter(|&key| !mended.is_added[key]).collect();
        for (key, how) in &self.moved {
            let now = own_keys.get(*key).filter(|now| *now != key).map(|now| format!(" It is now key {}.", now + 1));
            let text = format!("Key {} of shot {number} was too close to the scene, and {how}.", key + 1);
            self.fixed.moves.push(text + &now.unwrap_or_default());
        }
        if let Some((leg, ratio)) = original.lurch(mended) {
            self.fixed.cautions.push(format!(
                "Shot {number} is now {ratio:.0} times as fast after key {}, because the detour has so little time. \
                 Delete the keys around it, or reduce the shot's keys, before you fix it.",
                leg + 1
            ));
        }
        for problem in original.new_problems(mended) {
            let kind = problem.kind.name();
            self.fixed.cautions.push(format!("The fix has left a new {kind} in shot {number}. {}", problem.message));
        }

        const MOVER: &str = "something that moves stays in the way; change the keys' times or places";
        for leg in 0..mended.legs() {
            if !is_excused(&self.excused, mended, leg)
                && !self.planner.sweep_leg(&mended.curve, self.offset, leg)?.is_empty()
            {
                self.give_up(self.leg_at(mended.span(leg).start), MOVER);
            }
        }
        if !self.planner.sweep_wait(&mended.curve, self.offset)?.is_empty()
            && !self.excused.iter().any(|it| it.start <= mended.shot.keys[0].time)
        {
            let times = self.offset..self.offset + mended.curve.leg_times()[0];
            let message = format!("Shot {number}, before key 1: {MOVER}.");
            self.fixed.failures.push(Failure { shot: index, times, message });
        }
        Ok(())
    }
}
