//! The cures for a picture's problems: a rush gets more time, and a blocked view turns to where there is room.

use std::ops::Range;

use glam::DQuat;

use super::{RUSH_FLOW, Station, Viewer, blur};
use crate::path::keying::keys;
use crate::path::{Aim, Document, Key, Pose, Problem, ProblemKind, Sampler, Shot, ShotSampler, Timing};
use crate::plan::{PlanError, Scope, fix, guide};
use crate::progress::Cancelled;

/// A remedy aims this far under the limit.
const CALM_FLOW: f64 = 0.8 * RUSH_FLOW;
/// The turn away from a blocked view may start this long before it.
const LEAD_SECS: f64 = 2.5;
const STATIONS_PER_SEC: f64 = 5.0;
const MOST_STATIONS: f64 = 600.0;
/// How closely the keys follow the new way of looking.
const TOLERANCE_DEGREES: f64 = 8.0;

/// Mends the picture's problems that `chosen` accepts, and returns how many of their kinds are left in those shots.
pub fn mend_picture(
    viewer: &Viewer,
    document: &mut Document,
    chosen: impl Fn(&Problem) -> bool,
) -> Result<usize, PlanError> {
    let find =
        |document: &Document| Ok::<_, Cancelled>(viewer.problems(&viewer.read(document, &Sampler::new(document))?));
    let (sampler, (mut wanted, others)) =
        (Sampler::new(document), find(document)?.into_iter().partition::<Vec<_>, _>(&chosen));
    wanted.sort_by_key(|problem| problem.shot);
    for problems in wanted.chunk_by(|a, b| a.shot == b.shot) {
        let (index, start) = (problems[0].shot, sampler.shot_range(problems[0].shot).start);
        let times = |it: &Problem| it.start - start..it.end - start;
        let blocked = Vec::from_iter(problems.iter().filter(|it| it.kind == ProblemKind::BlockedView).map(times));
        let shot = &mut document.shots[index];
        let (keys, lead) = (shot.keys.len(), if blocked.is_empty() { 0.0 } else { LEAD_SECS });
        if !blocked.is_empty() {
            viewer.reframe(shot, &blocked)?;
        }
        let end = problems.iter().map(|it| times(it).end).fold(0.0, f64::max);
        let has_new_keys = shot.keys.len() > keys;
        if has_new_keys && shot.timing == Timing::Natural {
            // Keys at uneven times would swing a natural spline past them.
            shot.timing = Timing::Paced;
        }
        viewer.slow_down(shot, times(&problems[0]).start - lead..end + lead, CALM_FLOW)?;
        if has_new_keys {
            // A key on the curve shifts it a little.
            let times = Sampler::new(document).shot_range(index);
            *document = fix(&viewer.planner, document, &Scope::Stretch { shot: index, times })?.document;
        }
    }
    let is_alike = |it: &&Problem| wanted.iter().any(|problem| (problem.shot, problem.kind) == (it.shot, it.kind));
    Ok(find(document)?.iter().filter(is_alike).count().saturating_sub(others.iter().filter(is_alike).count()))
}

impl Viewer<'_> {
    /// Turns the camera about the up axis round the `blocked` times. A shot that aimed by itself gets keys that do.
    fn reframe(&self, shot: &mut Shot, blocked: &[Range<f64>]) -> Result<(), Cancelled> {
        let up = self.planner.up;
        let Some(curve) = ShotSampler::new(shot, up) else { return Ok(()) };
        let steps = (curve.duration() * STATIONS_PER_SEC).ceil().clamp(1.0, MOST_STATIONS);
        let times = Vec::from_iter((0..=steps as u32).map(|step| curve.duration() * f64::from(step) / steps));
        let is_free = |time: f64| blocked.iter().any(|it| (it.start - LEAD_SECS..=it.end + LEAD_SECS).contains(&time));
        let station = |&time: &f64| Station {
            pose: curve.pose(time),
            loyalty: if is_free(time) { 0.3 } else { f64::INFINITY },
            weight: 1.0,
        };
        let stations = Vec::from_iter(times.iter().map(station));
        let mut yaws = self.gaze(&stations)?;
        blur(&mut yaws, 6);
        let wanted = |time: f64| {
            let rotation = curve.pose(time).tilted().rotation;
            let turn = guide::look_up(&times, &yaws, time) - up.yaw_pitch_roll(rotation)[0];
            if is_free(time) { DQuat::from_axis_angle(up.vector(), turn) * rotation } else { rotation }
        };

        let before = shot.clone();
        (shot.aim, shot.bank) = (Aim::Keys, if before.aim == Aim::Keys { shot.bank } else { 0.0 });
        for (key, &time) in
            shot.keys.iter_mut().zip(curve.key_times()).filter(|(_, time)| before.aim != Aim::Keys || is_free(**time))
        {
            key.rotation = wanted(time);
        }
        for _ in 0..times.len() / 4 {
            let Some(now) = ShotSampler::new(shot, up) else { break };
            let error = |time: f64| Pose::tilted(now.pose(time)).rotation.angle_between(wanted(time)).to_degrees();
            let has_room = |time: &&f64| now.leg_times().iter().all(|key| (key - **time).abs() > 0.3);
            let worst =
                times.iter().filter(has_room).map(|&time| (time, error(time))).max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((time, _)) = worst.filter(|(_, error)| *error > TOLERANCE_DEGREES) else { break };
            let written = keys::written_time(shot, now.key_times(), time);
            keys::insert(shot, Key { time: written, rotation: wanted(time), ..curve.key_at(&before, time) });
        }
        Ok(())
    }
}
