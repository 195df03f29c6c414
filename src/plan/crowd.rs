//! Crossing among things that move. A search in space and time keeps to a route that is clear of what stands still,
//! and may slow down, wait and step aside.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{PlanError, Planner, find_collisions, words};
use crate::path::{Aim, Document, Key, Sampler, Shot, ShotSampler, Timing};
use crate::scene::{Bounds, Segment};

const TICK_SECS: f64 = 0.5;
/// The route's own pace, in stations a tick.
const FULL_PACE: i32 = 2;
const MOST_LANES: i32 = 12;
/// A step aside, as a share of a tick's travel.
const LANE_WIDTH: f64 = 0.3;
/// In ticks. Waiting is cheaper than weaving.
const PACE_CHANGE_COST: f64 = 1.0;
const SWERVE_COST: f64 = 1.2;
const LANE_COST: f64 = 0.03;
/// How much longer than the route itself the crossing may take.
const MOST_DELAY_SECS: f64 = 60.0;
const MOST_STATES: usize = 1_500_000;
/// Boxes round what moves are taken this often in a tick.
const GLANCES: i32 = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
struct State {
    tick: i32,
    station: i32,
    lane: i32,
    pace: i32,
    drift: i32,
}

struct Crossing<'a> {
    planner: &'a Planner<'a>,
    route: ShotSampler,
    /// When the shot starts, in the clip.
    offset: f64,
    /// From the camera to the lowest point that must stay clear.
    body: DVec3,
    last_station: i32,
    lane_width: f64,
    /// Beyond the clearance, for the curve's own way between the search's points.
    margin: f64,
    /// By station and lane: the place, if what stands still leaves room there.
    places: FxHashMap<[i32; 2], Option<DVec3>>,
    boxes: Vec<Vec<Bounds>>,
}

impl Planner<'_> {
    /// `shot`, starting at `offset`, made clear of what moves. On foot, `eye_height` keeps it on the floor.
    pub fn cross(&self, shot: Shot, offset: f64, eye_height: Option<f64>) -> Result<Shot, PlanError> {
        let Some(route) =
            ShotSampler::new(&shot, self.up).filter(|it| self.obstacles.has_movers() && it.length() > 0.0)
        else {
            return Ok(shot);
        };
        self.progress.set_stage("Timing the crossing");
        let stride = route.length() / route.duration() * TICK_SECS;
        let mut crossing = Crossing {
            planner: self,
            offset,
            body: -self.up.vector() * 0.7 * eye_height.unwrap_or(0.0),
            last_station: FULL_PACE * (route.duration() / TICK_SECS).ceil() as i32,
            lane_width: LANE_WIDTH * stride,
            margin: 0.0,
            places: FxHashMap::default(),
            boxes: Vec::new(),
            route,
        };
        // A wide berth is kept where there is one to be had.
        for margin in [0.5 * stride, 0.22 * stride] {
            crossing.margin = margin;
            let Some(states) = crossing.search()? else { continue };
            if states.iter().all(|state| state.lane == 0 && state.station == FULL_PACE * state.tick)
                && crossing.is_clear(&shot)?
            {
                return Ok(shot);
            }
            if let Some(crossed) = crossing.keys(&shot, &states)? {
                return Ok(crossed);
            }
        }
        // The box round something large or hollow can leave no way, where its true shape does.
        // Stepping round those may lead over them, which is no way to walk.
        let dodged = if eye_height.is_some() { shot } else { self.dodge_shot(shot, offset)? };
        let place = words::place(crossing.route.position(0.0), self.clearance);
        if crossing.is_clear(&dodged)? { Ok(dodged) } else { Err(PlanError::Crowded { place }) }
    }

    fn dodge_shot(&self, shot: Shot, offset: f64) -> Result<Shot, PlanError> {
        let fixed = super::fix(
            self,
            &self.after_wait(shot, offset),
            &super::Scope::Stretch { shot: 1, times: offset..f64::INFINITY },
        )?;
        Ok(fixed.document.shots[1].clone())
    }

    /// A document whose second shot is this one, at `offset`.
    fn after_wait(&self, shot: Shot, offset: f64) -> Document {
        let wait = Shot::new(vec![Key { time: offset, ..shot.keys[0].clone() }]);
        Document { up: self.up, ..Document::new(vec![wait, shot]) }
    }
}

impl Crossing<'_> {
    fn route_time(&self, station: f64) -> f64 {
        self.route.duration() * station / f64::from(self.last_station)
    }

    fn position(&self, station: f64, lane: f64) -> DVec3 {
        let at = |stations: f64| self.route.position(self.route_time(station + stations));
        at(0.0) + (at(3.0) - at(-3.0)).cross(self.planner.up.vector()).normalize_or_zero() * lane * self.lane_width
    }

    fn place(&mut self, State { station, lane, .. }: State) -> Option<DVec3> {
        if let Some(&known) = self.places.get(&[station, lane]) {
            return known;
        }
        let Planner { obstacles, clearance, up, .. } = *self.planner;
        let [middle, place] = [0, lane].map(|lane| self.position(station.into(), lane.into()));
        let has_room = || {
            let drops = [middle, place].map(|point| obstacles.free_run(point, -up.vector()));
            obstacles.is_clear(Segment::new(middle, place), clearance)
                && obstacles.is_clear(place.into(), clearance + self.lane_width / 2.0)
                && obstacles.is_clear(Segment::new(place, place + self.body), 0.2 * self.body.length())
                && (self.body == DVec3::ZERO || (drops[0] - drops[1]).abs() < 0.15 * self.body.length())
        };
        let place = (lane == 0 || has_room()).then_some(place);
        *self.places.entry([station, lane]).or_insert(place)
    }

    fn is_free(&mut self, tick: i32, [from, to]: [DVec3; 2]) -> bool {
        let secs = TICK_SECS / f64::from(GLANCES);
        while self.boxes.len() < ((tick + 1) * GLANCES) as usize {
            let [before, after] = [0.0, 1.0]
                .map(|end| self.planner.obstacles.mover_boxes(self.offset + secs * (self.boxes.len() as f64 + end)));
            // Where the clip starts again, things jump, and are nowhere in between.
            let swept = |(before, after): (Bounds, Bounds)| match before.union(after) {
                both if both.diagonal() < 3.0 * before.diagonal() => vec![both],
                _ => vec![before, after],
            };
            self.boxes.push(before.into_iter().zip(after).flat_map(swept).collect());
        }
        (0..GLANCES).all(|glance| {
            let at = from.lerp(to, (f64::from(glance) + 0.5) / f64::from(GLANCES));
            let radius = self.planner.clearance + self.margin + from.distance(to) / f64::from(2 * GLANCES);
            let (low, high) = (at.min(at + self.body), at.max(at + self.body));
            let gap = |it: &Bounds| (it.min - high).max(low - it.max).max(DVec3::ZERO).length_squared();
            self.boxes[(tick * GLANCES + glance) as usize].iter().all(|it| gap(it) > radius * radius)
        })
    }

    /// The calmest run of states, by A*.
    fn search(&mut self) -> Result<Option<Vec<State>>, PlanError> {
        /// Overrating what is left finds a way nearly as good, in far fewer states.
        const HASTE: f64 = 1.3;
        let (start, last) = (State { pace: FULL_PACE, ..State::default() }, self.last_station);
        let last_tick = last / FULL_PACE + (MOST_DELAY_SECS / TICK_SECS) as i32;
        let (mut reached, mut waiting) = (FxHashMap::default(), BinaryHeap::new());
        // The route eases in by itself, so it may as well start with a wait.
        for start in [start, State::default()] {
            reached.insert(start, (0.0, start));
            waiting.push(Reverse((0, start)));
        }
        while let Some(Reverse((_, state))) = waiting.pop().filter(|_| reached.len() < MOST_STATES) {
            self.planner.progress.check()?;
            if (state.station, state.lane) == (last, 0) {
                let mut states = Vec::from_iter(std::iter::successors(Some(state), |it| {
                    Some(reached[it].1).filter(|before| before != it)
                }));
                states.reverse();
                return Ok(Some(states));
            }
            let Some(from) = self.place(state).filter(|_| state.tick < last_tick) else { continue };
            let is_under_way =
                self.position(f64::from(state.station + 1), 0.0).distance(self.position(state.station.into(), 0.0))
                    > 0.7 * self.lane_width;
            for (pace, drift) in
                (-1..=1).flat_map(|pace| (-1..=1).map(move |drift| (state.pace + pace, state.drift + drift)))
            {
                let next = State {
                    tick: state.tick + 1,
                    station: last.min(state.station + pace),
                    lane: state.lane + drift,
                    pace,
                    drift,
                };
                // Like someone on foot, it turns aside only as it moves on.
                if !(0..=FULL_PACE).contains(&pace)
                    || drift.abs() > pace.min(is_under_way.into())
                    || next.lane.abs() > MOST_LANES.min(last - next.station)
                {
                    continue;
                }
                let changes = PACE_CHANGE_COST * f64::from((pace - state.pace).abs())
                    + SWERVE_COST * f64::from((drift - state.drift).abs());
                let cost = reached[&state].0 + 1.0 + changes + LANE_COST * f64::from(next.lane.abs());
                if reached.get(&next).is_none_or(|known| cost < known.0)
                    && self.place(next).is_some_and(|to| self.is_free(state.tick, [from, to]))
                {
                    reached.insert(next, (cost, state));
                    let left = HASTE * f64::from(last - next.station) / f64::from(FULL_PACE);
                    waiting.push(Reverse(((cost + left).to_bits(), next)));
                }
            }
        }
        Ok(None)
    }

    fn is_clear(&self, shot: &Shot) -> Result<bool, PlanError> {
        let sampler = Sampler::new(&self.planner.after_wait(shot.clone(), self.offset));
        Ok(find_collisions(self.planner, &sampler, 2)?.iter().all(|collision| collision.shot == 0))
    }

    /// Keys are added where the real curve is furthest from the search's way, until it is near that and clear.
    fn keys(&self, shot: &Shot, states: &[State]) -> Result<Option<Shot>, PlanError> {
        let last = states.len() - 1;
        let is_waiting = |tick: usize| states[tick].station == states[tick + 1].station;
        let rests = |tick: usize| tick == 0 || tick == last || is_waiting(tick) && is_waiting(tick - 1);
        let key = |tick: usize| {
            // The knot of a B-spline through the states, which rounds their corners.
            let smooth = |part: fn(&State) -> i32| match rests(tick) {
                true => f64::from(part(&states[tick])),
                false => f64::from(part(&states[tick - 1]) + 4 * part(&states[tick]) + part(&states[tick + 1])) / 6.0,
            };
            let (station, lane) = (smooth(|it| it.station), smooth(|it| it.lane));
            let mut pose = self.route.pose(self.route_time(station));
            pose.position = self.position(station, lane);
            Key { stop: rests(tick), ..Key::from_pose(tick as f64 * TICK_SECS, pose) }
        };
        let wanted = Vec::from_iter((0..=last).map(key));
        let mut is_chosen = Vec::from_iter(
            (0..=last).map(|tick| tick == 0 || tick == last || rests(tick) && !(rests(tick - 1) && rests(tick + 1))),
        );
        let mut tolerance = self.margin / 2.0;
        loop {
            let keys = wanted
                .iter()
                .zip(&is_chosen)
                .filter(|(_, is_chosen)| **is_chosen)
                .map(|(key, _)| key.clone())
                .collect();
            let crossed = Shot { keys, aim: Aim::Keys, timing: Timing::Paced, ..shot.clone() };
            let Some(curve) = ShotSampler::new(&crossed, self.planner.up) else { return Ok(None) };
            let error = |tick: usize| {
                /// In radians, a turn that counts as much as the margin.
                const TURN: f64 = 0.3;
                let (pose, key) = (curve.pose(wanted[tick].time).tilted(), &wanted[tick]);
                pose.position.distance(key.position).max(pose.rotation.angle_between(key.rotation) / TURN * self.margin)
            };
            let worst = (0..=last)
                .filter(|&tick| !is_chosen[tick])
                .map(|tick| (tick, error(tick)))
                .max_by(|a, b| a.1.total_cmp(&b.1));
            match worst {
                Some((tick, error)) if error > tolerance => is_chosen[tick] = true,
                _ if self.is_clear(&crossed)? => return Ok(Some(crossed)),
                Some(_) if tolerance > self.margin / 20.0 => tolerance /= 2.0,
                _ => return Ok(None),
            }
        }
    }
}
