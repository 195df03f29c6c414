//! Makes a shot of a way over the floor: where it looks, how fast it goes, and its few keys.

use glam::{DQuat, DVec3};

use super::WALK_FOV_DEGREES;
use super::floor::{AMPLE_ROOM, Floor};
use super::way::{SPACING, Step};
use crate::path::keying::empty_shot;
use crate::path::{Key, Pose, Problem, ProblemKind, Shot, leg_secs, set_leg_secs, shot_problems};
use crate::plan::draft::Draft;
use crate::plan::fit::Fit;
use crate::plan::guide::{self, Guide};
use crate::plan::picture::{COARSE_GRID, Station, blur, ramp};
use crate::plan::{PlanError, Viewer};

/// The flow that the pace aims for, and the most that is left standing, in picture widths a second.
const USUAL_FLOW: f64 = 0.32;
pub const MOST_FLOW: f64 = 0.385;
/// A room's contents are below the eyes.
pub const PITCH_DEGREES: f64 = -9.0;
/// In metres: the gaze leads the feet by this much.
const LOOK_AHEAD: f64 = 1.4;
/// The gaze is chosen at every third step, and less often on a walk that would have more stations than this.
const MOST_STATIONS: usize = 300;
/// In metres a second, with ample room.
const SPEEDS: [f64; 2] = [1.1, 1.4];
/// In metres a second squared.
const ACCELERATION: f64 = 0.6;
/// How closely the keys follow the plan: in metres aside and along the way, and in radians.
const TOLERANCES: [f64; 3] = [0.07, 0.3, 0.13];

/// How the operator carries the camera.
#[derive(Clone, Copy)]
pub struct Manner {
    /// What looking sideways costs, where a perfect picture gains 1.
    loyalty: f64,
    /// A turn of the head is spread over about twice this.
    turn_secs: f64,
}

/// The calmest comes first. A quicker or a straighter one may get through a door that blocks its view.
pub const MANNERS: [Manner; 5] = [
    Manner { loyalty: 0.32, turn_secs: 0.55 },
    Manner { loyalty: 0.32, turn_secs: 0.3 },
    Manner { loyalty: 1.0, turn_secs: 0.4 },
    Manner { loyalty: 0.1, turn_secs: 0.4 },
    Manner { loyalty: 2.5, turn_secs: 0.25 },
];

/// One stage of a walk.
pub struct Visit {
    pub way: Vec<u32>,
    /// Where to look on arriving. Otherwise the best view is found.
    pub yaw: Option<f64>,
}

impl Viewer<'_> {
    /// It starts with the key `first` if there is one. Its ends are at `places`, where those have room.
    pub(in crate::plan) fn film_walk(
        &self,
        floor: &Floor,
        visits: &[Visit],
        first: Option<&Key>,
        places: [Option<DVec3>; 2],
        manner: Manner,
    ) -> Result<Shot, PlanError> {
        let (mut steps, ends) = floor.line(&Vec::from_iter(visits.iter().map(|visit| visit.way.clone())));
        // The grid gives the ends only to within a cell.
        let last = steps.len() - 1;
        for (place, end) in places.into_iter().zip([0, last]) {
            let asked = place.map(|place| (floor.local(place) - steps[end].eyes).with_y(0.0));
            let asked =
                asked.filter(|offset| offset.length() < floor.cell && steps[end].room > 2.0 * offset.length() + 0.25);
            let offset = first.filter(|_| end == 0).map(|first| floor.local(first.position) - steps[0].eyes).or(asked);
            for (index, step) in steps.iter_mut().enumerate() {
                step.eyes += offset.unwrap_or_default()
                    * (1.0 - ramp(0.0, last.clamp(1, 15) as f64, index.abs_diff(end) as f64));
            }
        }
        let lens = first.map_or(Pose::new(DVec3::ZERO, DQuat::IDENTITY, WALK_FOV_DEGREES), Key::pose);
        self.planner.progress.set_stage("Looking round");
        let mut angles =
            self.angles(floor, &steps, &Vec::from_iter(ends.into_iter().zip(visits)), lens, first.is_some(), manner)?;
        let key = |time: f64, position: DVec3, [yaw, pitch]: [f64; 2]| {
            Key::from_pose(time, self.looking(position, yaw, pitch, lens))
        };
        let points = Vec::from_iter(steps.iter().map(|step| floor.world(step.eyes)));
        let shot = empty_shot();
        if steps.len() == 1 {
            return Ok(Shot { keys: vec![first.cloned().unwrap_or_else(|| key(0.0, points[0], angles[0]))], ..shot });
        }

        self.planner.progress.set_stage("Placing keys");
        let timed = |angles: &[[f64; 2]]| {
            let poses = points.iter().zip(angles).map(|(&point, &[yaw, pitch])| self.looking(point, yaw, pitch, lens));
            self.times(floor, &steps, &Vec::from_iter(poses))
        };
        let times = timed(&angles);
        calm_turns(&times, &mut angles, manner.turn_secs);
        let guide = Guide { times: timed(&angles), points };
        let yaws = Vec::from_iter(angles.iter().map(|angles| angles[0]));
        let pitches = Vec::from_iter(angles.iter().map(|angles| angles[1]));
        let gone = Vec::from_iter(guide::distances(&guide.points).into_iter().map(|gone| gone / floor.metre));
        let tracks = [(&gone[..], TOLERANCES[1]), (&yaws, TOLERANCES[2]), (&pitches, TOLERANCES[2])];
        let mut chosen = Vec::from_iter((0..steps.len()).filter(|&step| steps[step].is_stop));
        simplify(&guide.times, &tracks, &mut chosen);
        let bare = |&step: &usize| Key {
            stop: steps[step].is_stop,
            ..key(guide.times[step], guide.points[step], angles[step])
        };
        let draft = Draft::new(&Shot { keys: chosen.iter().map(bare).collect(), ..shot.clone() }, self.planner.up);

        let standing = self.planner.obstacles.without_movers();
        let planner = crate::plan::Planner { obstacles: &standing, ..self.planner };
        let fit = Fit {
            planner: &planner,
            guide: &guide,
            leeway: TOLERANCES[0].max(floor.cell / 2.0) * floor.metre,
            excused: &[],
        };
        let fitted = fit.run(draft).map_err(|error| fit.explain(error))?;
        let aimed = |bare: &Key| {
            let angles = [&yaws, &pitches].map(|angles| guide::look_up(&guide.times, angles, bare.time));
            Key { stop: bare.stop, ..key(bare.time, bare.position, angles) }
        };
        let mut shot = Shot { keys: fitted.shot.keys.iter().map(aimed).collect(), ..shot };
        if let Some(first) = first {
            shot.keys[0] = Key { time: 0.0, stop: true, ..first.clone() };
        }
        self.slow_down(&mut shot, 0.0..f64::INFINITY, MOST_FLOW)?;
        self.ease_reversals(&mut shot);
        Ok(shot)
    }

    /// Gives more time to wherever a turn swings back too sharply.
    fn ease_reversals(&self, shot: &mut Shot) {
        const ROUNDS: usize = 12;
        for _ in 0..ROUNDS {
            let (mut secs, problems) = (leg_secs(shot), shot_problems(shot, self.planner.up));
            if problems.iter().all(|problem| problem.kind != ProblemKind::Cusp) {
                return;
            }
            for (secs, keys) in secs.iter_mut().zip(shot.keys.windows(2)) {
                let is_near = |it: &Problem| {
                    it.kind == ProblemKind::Cusp && (keys[0].time - 0.6..keys[1].time + 0.6).contains(&it.start)
                };
                *secs *= if problems.iter().any(is_near) { 1.12 } else { 1.0 };
            }
            set_leg_secs(shot, &secs);
        }
    }

    fn looking(&self, position: DVec3, yaw: f64, pitch: f64, lens: Pose) -> Pose {
        Pose { position, rotation: self.planner.up.rotation(yaw, pitch, 0.0), ..lens }
    }

    /// The yaw and the pitch at each step.
    fn angles(
        &self,
        floor: &Floor,
        steps: &[Step],
        visits: &[(usize, &Visit)],
        lens: Pose,
        is_bound: bool,
        manner: Manner,
    ) -> Result<Vec<[f64; 2]>, PlanError> {
        let (last, stride) = (steps.len() - 1, (steps.len() / MOST_STATIONS).max(3));
        let travel = |step: usize| {
            let stop = (step + 1..=last).find(|&next| steps[next].is_stop).unwrap_or(last);
            let ahead = stop.min(step + (LOOK_AHEAD / SPACING) as usize);
            steps[ahead].eyes - steps[step.min(ahead.saturating_sub(5))].eyes
        };
        let slope = |travel: DVec3| travel.y.atan2(travel.with_y(0.0).length().max(0.5));
        let mut pitches =
            Vec::from_iter((0..=last).map(|step| PITCH_DEGREES.to_radians() + 0.55 * slope(travel(step))));
        let [own_yaw, own_pitch, _] = self.planner.up.yaw_pitch_roll(lens.rotation);
        if is_bound {
            pitches[0] = own_pitch;
        }
        blur(&mut pitches, 40);

        let count = last.div_ceil(stride).max(1);
        let marks = Vec::from_iter((0..=count).map(|station| (last * station) as f64 / count as f64));
        let station = |(number, &mark): (usize, &f64)| {
            let step = mark.round() as usize;
            let arrival = visits.iter().find(|(end, _)| (*end as f64 - mark).abs() <= marks[1] / 2.0);
            let heading = if last == 0 { own_yaw } else { (-travel(step).x).atan2(-travel(step).z) };
            // Near a stop, where one is going matters less than what there is to see.
            let to_stop = steps
                .iter()
                .enumerate()
                .filter(|(_, it)| it.is_stop)
                .map(|(stop, _)| stop.abs_diff(step))
                .min()
                .unwrap_or(0);
            let loyalty = manner.loyalty * ramp(0.0, 2.0, to_stop as f64 * SPACING);
            let (yaw, loyalty, weight) = match arrival.and_then(|(_, visit)| visit.yaw) {
                _ if number == 0 && is_bound => (own_yaw, f64::INFINITY, 0.0),
                _ if number == 0 || number == count => (heading, 0.0, 8.0),
                Some(yaw) => (yaw, 1.0, 3.0),
                None => (heading, loyalty, 1.0),
            };
            Station { pose: self.looking(floor.world(steps[step].eyes), yaw, pitches[step], lens), loyalty, weight }
        };
        let yaws = self.gaze(&Vec::from_iter(marks.iter().enumerate().map(station)))?;
        let mut yaws = Vec::from_iter((0..=last).map(|step| guide::look_up(&marks, &yaws, step as f64)));
        blur(&mut yaws, stride * stride);
        Ok(yaws.into_iter().zip(pitches).map(Into::into).collect())
    }

    /// When each step is reached: slower where it is tight or the picture moves fast, and easing to each stop.
    fn times(&self, floor: &Floor, steps: &[Step], poses: &[Pose]) -> Vec<f64> {
        let usual = (self.planner.obstacles.scene().usual_speed() / floor.metre).clamp(SPEEDS[0], SPEEDS[1]);
        let lengths = Vec::from_iter(steps.windows(2).map(|pair| pair[0].eyes.distance(pair[1].eyes).max(1e-3)));
        let speed = |step: usize| {
            let shift = self.frame(poses[step], COARSE_GRID).shift_to(poses[step + 1]);
            let is_easing = steps[step].is_stop || steps[step + 1].is_stop;
            let most = if is_easing {
                (ACCELERATION * lengths[step] / 2.0).sqrt()
            } else {
                usual * (0.55 + 0.45 * steps[step].room / AMPLE_ROOM)
            };
            most.min(lengths[step] * USUAL_FLOW / shift)
        };
        let mut speeds = Vec::from_iter((0..lengths.len()).map(speed));
        let pairs = (1..speeds.len()).map(|step| (step - 1, step));
        for (from, to) in pairs.clone().chain(pairs.rev().map(|(from, to)| (to, from))) {
            speeds[to] = speeds[to].min((speeds[from].powi(2) + 2.0 * ACCELERATION * lengths[to]).sqrt());
        }
        let mut time = 0.0;
        let later = lengths.iter().zip(speeds).map(|(length, speed)| {
            time += length / speed;
            time
        });
        [0.0].into_iter().chain(later).collect()
    }
}

/// Blurs the yaw over time, so that it is calm however fast the feet go.
fn calm_turns(times: &[f64], angles: &mut [[f64; 2]], secs: f64) {
    const TICK_SECS: f64 = 0.2;
    let (end, yaws) = (times[times.len() - 1], Vec::from_iter(angles.iter().map(|angles| angles[0])));
    let count = (end / TICK_SECS).ceil().clamp(1.0, 1e5);
    let ticks = Vec::from_iter((0..=count as u32).map(|tick| end * f64::from(tick) / count));
    let mut even = Vec::from_iter(ticks.iter().map(|&tick| guide::look_up(times, &yaws, tick)));
    blur(&mut even, (2.0 * (secs / TICK_SECS).powi(2)) as usize);
    angles.iter_mut().zip(times).for_each(|(angles, &time)| angles[0] = guide::look_up(&ticks, &even, time));
}

/// Adds steps to `chosen` until straight lines between them follow each track within its tolerance.
fn simplify(times: &[f64], tracks: &[(&[f64], f64)], chosen: &mut Vec<usize>) {
    let mut index = 0;
    while let [from, to, ..] = chosen[index..] {
        let error = |step: usize| {
            let share = (times[step] - times[from]) / (times[to] - times[from]);
            let off = |&(track, tolerance): &(&[f64], f64)| {
                (track[from] + share * (track[to] - track[from]) - track[step]).abs() / tolerance
            };
            // The spline between two keys would take the short way round.
            tracks.iter().map(off).fold(share.min(1.0 - share) * (tracks[1].0[to] - tracks[1].0[from]).abs(), f64::max)
        };
        match (from + 2..to.max(1) - 1).map(|step| (step, error(step))).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((step, error)) if error > 1.0 => chosen.insert(index + 1, step),
            _ => index += 1,
        }
    }
}
