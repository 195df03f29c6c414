//! Constant-speed timing: one speed for the whole shot, with a ramp into and out of each rest.

mod bends;
mod run;
mod spots;

use super::route_leg::RouteLeg;

use crate::curve::arc_length::ArcLength;
use crate::curve::knots::Knots;
use crate::curve::monotone;
use crate::curve::quintic::{Jet, Quintic};
use bends::Bend;
use bends::RAMP_SECS;
use run::{Run, cruising_speed};

/// Of the time spent moving, for all ramps together. Under a half, so that most of a shot is at its one speed.
const RAMP_SHARE: f64 = 0.4;
/// A frame and a half. A shorter ramp is as harsh as the bend that it is for.
const LEAST_RAMP_SECS: f64 = 0.05;
/// Ramps can raise the cruising speed to this many times the mean.
const MOST_HASTE: f64 = 1.0 / (1.0 - RAMP_SHARE);
/// Stopping at one bend makes the camera faster at the others, so they are looked at again. This only bounds the work.
const ROUNDS: usize = 6;

/// What the flight must know of where the camera looks.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    /// How far a leg turns and zooms, in radians.
    pub change: &'a dyn Fn(usize) -> f64,
    pub has_target: bool,
    /// It will ask for lengths along the route.
    pub looks_ahead: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Cruise {
    runs: Vec<Run>,
    /// For each leg, the run that it starts in and how far into that; `None` for a leg that keeps its own time.
    legs: Vec<Option<(usize, f64)>>,
    /// Distance against the fraction of time, for the legs that keep their own. Empty if those are all holds.
    creeps: Vec<Quintic<f64>>,
    speed: f64,
    ramp_secs: f64,
}

impl Cruise {
    /// Plans the flight along `route`, and moves `times` to when each knot is reached. The first and last stay.
    ///
    /// Both ends of a leg of no length must be among the rests of `knots`, which gains the rests that the flight
    /// needs.
    pub fn new(route: &[RouteLeg], lengths: &ArcLength, view: View, knots: &mut Knots, times: &mut [f64]) -> Self {
        let kept = spots::keeping_their_time(lengths, &knots.widths, view.change);
        for knot in 0..knots.legs() {
            if let (Some(before), Some(after)) = knots.legs_at(knot)
                && kept[before] != kept[after]
            {
                knots.rest_at(knot);
            }
        }
        let flown = || (0..kept.len()).filter(|&leg| !kept[leg]);
        let secs: f64 = flown().map(|leg| knots.widths[leg]).sum();
        let top_speed = MOST_HASTE * flown().map(|leg| lengths.leg_length(leg)).sum::<f64>() / secs;
        let bends: Vec<Bend> =
            flown().flat_map(|leg| bends::on(route, lengths, leg, top_speed, view.has_target)).collect();

        let mut stops = Vec::new();
        let mut cruise = Self::plan(lengths, knots, &kept, &stops, secs);
        for _ in 0..ROUNDS {
            let tight = cruise.too_tight(&bends, knots);
            // More bends than there is time to stop for are the jitter of a recording.
            let ramps = 2.0 * (cruise.runs.len() + tight.len() - usize::from(!tight.is_empty())) as f64;
            if tight.is_empty() || ramps * LEAST_RAMP_SECS > RAMP_SHARE * secs {
                break;
            }
            for bend in tight {
                match cruise.knot_to_rest_at(bend, lengths) {
                    Some(knot) => knots.rest_at(knot),
                    None => stops.push((bend.leg, bend.distance)),
                }
            }
            stops.sort_by(|a: &(usize, f64), b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            stops.dedup();
            cruise = Self::plan(lengths, knots, &kept, &stops, secs);
        }

        let creep = |leg: usize| if kept[leg] { lengths.leg_length(leg) } else { 0.0 };
        if (0..kept.len()).any(|leg| creep(leg) > 0.0) {
            cruise.creeps = monotone::legs(|_| 0.0, creep, knots);
        }
        cruise.schedule(lengths, &knots.widths, times);
        cruise
    }

    /// Runs that take `secs` in all, between the rests of `knots` and the `stops`: legs, and distances into them.
    fn plan(lengths: &ArcLength, knots: &Knots, kept: &[bool], stops: &[(usize, f64)], secs: f64) -> Self {
        let (mut runs, mut legs) = (Vec::<Run>::new(), Vec::with_capacity(kept.len()));
        let mut stops = stops.iter().peekable();
        for (leg, &kept) in kept.iter().enumerate() {
            if kept {
                legs.push(None);
                continue;
            }
            if runs.is_empty() || knots.rests[leg] {
                runs.push(Run { first_leg: leg, ramps: [knots.rests[leg], false], ..Run::default() });
            }
            let (mut index, mut covered) = (runs.len() - 1, 0.0);
            legs.push(Some((index, runs[index].length)));
            while let Some(&(_, offset)) = stops.next_if(|stop| stop.0 == leg) {
                runs[index].length += offset - covered;
                runs[index].ramps[1] = true;
                runs.push(Run { first_leg: leg, offset, ramps: [true, false], ..Run::default() });
                (index, covered) = (index + 1, offset);
            }
            runs[index].length += lengths.leg_length(leg) - covered;
            runs[index].ramps[1] = knots.rests[leg + 1];
        }
        let ramp_secs = RAMP_SECS.min(RAMP_SHARE * secs / runs.iter().map(Run::ramp_count).fold(0.0, |a, b| a + b));
        let length = runs.iter().map(|run| run.length).sum();
        let speed = if runs.is_empty() { 0.0 } else { cruising_speed(&runs, length, secs, ramp_secs) };
        for run in &mut runs {
            (run.secs, run.ramp_secs, run.speed) = run.plan(speed, ramp_secs);
        }
        Self { runs, legs, creeps: Vec::new(), speed, ramp_secs }
    }

    /// The bends that this plan takes too fast. Of several that one ramp would reach, only the worst.
    fn too_tight<'a>(&self, bends: &'a [Bend], knots: &Knots) -> Vec<&'a Bend> {
        let jolts = |bend: &&Bend| {
            let at = |speed: f64| bend.jolts(speed, self.speed / self.ramp_secs);
            at(self.speed)
                && !bend.knot.is_some_and(|knot| knots.rests[knot])
                && self.place(bend).is_some_and(|(run, distance)| at(run.travel(run.secs_to(distance)).velocity))
        };
        let mut tight = Vec::<&Bend>::new();
        for bend in bends.iter().filter(jolts) {
            match tight.last_mut().filter(|last| bend.along - last.along < 0.5 * self.speed * self.ramp_secs) {
                Some(last) if bend.curvature > last.curvature => *last = bend,
                Some(_) => {}
                None => tight.push(bend),
            }
        }
        tight
    }

    /// The bend's own knot, or an end of the shot that is too near it for a ramp in between.
    fn knot_to_rest_at(&self, bend: &Bend, lengths: &ArcLength) -> Option<usize> {
        let (run, distance) = self.place(bend)?;
        let room = 2.0 * LEAST_RAMP_SECS * self.speed;
        if !run.ramps[0] && distance < room {
            Some(0)
        } else if !run.ramps[1] && lengths.total() - bend.along < room {
            Some(self.legs.len())
        } else {
            bend.knot
        }
    }

    /// The run that `bend` is in, and how far into it.
    fn place(&self, bend: &Bend) -> Option<(&Run, f64)> {
        let (index, before) = self.run_on(bend.leg, |run| run.offset <= bend.distance)?;
        Some((&self.runs[index], before + bend.distance))
    }

    /// The last run on `leg` that has `begun`, and the distance into it at which the leg starts.
    #[inline]
    fn run_on(&self, leg: usize, begun: impl Fn(&Run) -> bool) -> Option<(usize, f64)> {
        let (first, before) = self.legs[leg]?;
        let later = self.runs[first + 1..].iter().take_while(|run| run.first_leg == leg && begun(run)).count();
        Some(if later == 0 { (first, before) } else { (first + later, -self.runs[first + later].offset) })
    }

    /// Sets when each run starts, and when each knot is reached.
    fn schedule(&mut self, lengths: &ArcLength, widths: &[f64], times: &mut [f64]) {
        let (last, mut next_run) = (widths.len(), 0);
        for leg in 0..last {
            while self.runs.get(next_run).is_some_and(|run| run.first_leg == leg) {
                let before = self.runs[..next_run].last().filter(|_| self.runs[next_run].offset > 0.0);
                self.runs[next_run].start = before.map_or(times[leg], |run| run.start + run.secs);
                next_run += 1;
            }
            let arrival = self.run_on(leg, |_| true).map_or(times[leg] + widths[leg], |(index, before)| {
                self.runs[index].start + self.runs[index].secs_to(before + lengths.leg_length(leg))
            });
            if leg + 1 < last {
                times[leg + 1] = arrival.max(times[leg].next_up());
            }
        }
        // A leg too short for its time to be told apart must still end after it starts.
        for knot in (1..last).rev() {
            times[knot] = times[knot].min(times[knot + 1].next_down());
        }
    }

    /// The distance into `leg`, with speed and acceleration, at the fraction `u` of the `secs` from its `start`.
    pub fn travel(&self, leg: usize, u: f64, start: f64, secs: f64) -> Jet<f64> {
        let time = start + u * secs;
        let Some((index, before)) = self.run_on(leg, |run| run.start <= time) else {
            return self.creeps.get(leg).map_or(Jet::default(), |creep| creep.jet(u).per(1.0 / secs));
        };
        let travel = self.runs[index].travel(time - self.runs[index].start);
        Jet { value: travel.value - before, ..travel }
    }

    /// Whether the camera is on its way into or out of a rest.
    pub fn ramps_at(&self, leg: usize, time: f64) -> bool {
        self.run_on(leg, |run| run.start <= time).is_some_and(|(index, _)| {
            let run = &self.runs[index];
            run.travel(time - run.start).velocity < run.speed
        })
    }
}
