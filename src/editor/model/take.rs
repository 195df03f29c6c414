//! A flight that the user makes by hand, and the even, steadied shot that comes of it.

use glam::{DQuat, DVec3, DVec4};

use crate::exchange::SHORTEST_HOLD_SECS;
use crate::path::{Horizon, Key, Pose, Shot, UpAxis};

/// The usual film's rate.
const POSES_A_SECOND: f64 = 30.0;
/// Keys start and stop the view at once, and a mouse turns it in jerks. Poses this far to each side even that out.
const SMOOTHING_REACH: usize = 24;
/// Less than this is a slip of the hand.
const SHORTEST_SECS: f64 = 0.2;
/// Smoothing eats into a pause from both sides. One this long still leaves a hold, with a few poses to spare.
const ROOMY_PAUSE_SECS: f64 = (2 * SMOOTHING_REACH + 3) as f64 / POSES_A_SECOND + SHORTEST_HOLD_SECS;

/// The view's pose on each frame of the interface. The clock starts with the first move.
pub struct Take {
    /// Wall-clock times, which increase.
    poses: Vec<(f64, Pose)>,
    /// The number of poses up to the end of the last move.
    moved_until: usize,
}

impl Take {
    pub fn new(now: f64, pose: Pose) -> Self {
        Self { poses: vec![(now, pose)], moved_until: 0 }
    }

    pub fn add(&mut self, now: f64, pose: Pose) {
        let (then, last) = self.poses[self.poses.len() - 1];
        if self.moved_until == 0 {
            // A window at rest draws no frames, so the last one may be long past.
            self.poses[0].0 = then.max(now - 1.0 / POSES_A_SECOND);
        }
        if now > then && (pose != last || self.moved_until > 0) {
            self.poses.push((now, pose));
            self.moved_until = if pose == last { self.moved_until } else { self.poses.len() };
        }
    }

    /// The seconds since the first move, once there has been one.
    pub fn secs(&self) -> Option<f64> {
        (self.moved_until > 0).then(|| self.poses[self.poses.len() - 1].0 - self.poses[0].0)
    }

    /// A key on every frame, from rest to rest. The wait before the user stopped the recording is left out.
    pub fn steadied(&self, up: UpAxis) -> Option<Shot> {
        let flown = &with_room_to_rest(&self.poses[..self.moved_until]);
        let (start, end) = (flown.first()?.0, flown.last()?.0);
        if end - start < SHORTEST_SECS {
            return None;
        }
        let count = ((end - start) * POSES_A_SECOND).ceil() as usize + 2 * SMOOTHING_REACH + 1;
        let time = |index: usize| index as f64 / POSES_A_SECOND;
        // With the waits at both ends, every key has a full window.
        let even = (0..count + 2 * SMOOTHING_REACH)
            .map(|index| pose_at(flown, start + time(index) - time(2 * SMOOTHING_REACH)));
        let is_level = flown.iter().all(|(_, pose)| up.yaw_pitch_roll(pose.rotation)[2].abs() < 1e-6);
        let key = |(index, window)| {
            let mut pose = mean(window);
            if is_level {
                let [yaw, pitch, _] = up.yaw_pitch_roll(pose.rotation);
                pose.rotation = up.rotation(yaw, pitch, 0.0);
            }
            Key::from_pose(time(index), pose)
        };
        let keys = even.collect::<Vec<_>>().windows(2 * SMOOTHING_REACH + 1).enumerate().map(key).collect();
        let horizon = if is_level { Horizon::Level } else { Horizon::Free };
        let mut shot = Shot { name: "Recording".into(), horizon, ..Shot::new(keys) };
        (shot.keys[0].stop, shot.keys[count - 1].stop) = (true, true);
        Some(shot)
    }
}

/// The flight with each pause on the way made exactly still, and long enough to brake for and set off from.
fn with_room_to_rest(flown: &[(f64, Pose)]) -> Vec<(f64, Pose)> {
    // Looking around moves the view by rounding.
    let stays =
        |a: &(f64, Pose), b: &(f64, Pose)| a.1.position.distance(b.1.position) <= 1e-12 * (1.0 + a.1.position.length());
    let (mut roomy, mut delay) = (Vec::with_capacity(flown.len()), 0.0);
    for run in flown.chunk_by(stays) {
        let (start, Pose { position, .. }) = run[0];
        let secs = run[run.len() - 1].0 - start;
        let is_on_the_way = !roomy.is_empty() && roomy.len() + run.len() < flown.len();
        let is_cramped = is_on_the_way && (SHORTEST_HOLD_SECS..ROOMY_PAUSE_SECS).contains(&secs);
        let growth = if is_cramped { ROOMY_PAUSE_SECS / secs - 1.0 } else { 0.0 };
        roomy.extend(
            run.iter().map(|&(time, pose)| (time + delay + (time - start) * growth, Pose { position, ..pose })),
        );
        delay += secs * growth;
    }
    roomy
}

/// A bell-weighted mean. Unlike the smoothing of keys, it also eases into and out of a standstill.
fn mean(window: &[Pose]) -> Pose {
    let middle = window[window.len() / 2];
    let (mut shift, mut turn, mut zoom, mut total) = (DVec3::ZERO, DVec4::ZERO, 0.0, 0.0);
    for (index, pose) in window.iter().enumerate() {
        let weight = (std::f64::consts::PI * (index + 1) as f64 / (window.len() + 1) as f64).sin().powi(2);
        shift += (pose.position - middle.position) * weight;
        turn += DVec4::from(pose.rotation) * weight.copysign(pose.rotation.dot(middle.rotation));
        zoom += (pose.fov_degrees - middle.fov_degrees) * weight;
        total += weight;
    }
    Pose::new(middle.position + shift / total, DQuat::from_vec4(turn.normalize()), middle.fov_degrees + zoom / total)
}

/// Between the two nearest of at least two poses, and held beyond their ends.
fn pose_at(flown: &[(f64, Pose)], time: f64) -> Pose {
    let next = flown.partition_point(|&(then, _)| then <= time).clamp(1, flown.len() - 1);
    let ((start, from), (end, to)) = (flown[next - 1], flown[next]);
    from.toward(to, ((time - start) / (end - start)).clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exchange::{Follow, Tolerance, fit};
    use crate::path::{Document, Sampler, find_problems};
    use crate::progress::Progress;

    /// Forward, a pause with a look to the side, then left.
    fn flight_with_pause(pause: f64, yaw: f64) -> Shot {
        let pose = |time: f64| {
            let rotation = UpAxis::Y.rotation(yaw * ((time - 2.0) / pause).clamp(0.0, 1.0), 0.0, 0.0);
            let travel = DVec3::NEG_Z * time.min(2.0) + rotation * DVec3::NEG_X * (time - 2.0 - pause).max(0.0);
            Pose::new(DVec3::new(1.3, 1.7, 8.1) + 3.0 * travel, rotation, 50.0)
        };
        let mut take = Take::new(0.0, pose(0.0));
        for time in (1..((4.0 + pause) * 60.0) as u32).map(|frame| f64::from(frame) / 60.0) {
            take.add(time, pose(time));
        }
        take.steadied(UpAxis::Y).unwrap()
    }

    #[test]
    fn a_pause_to_look_around_becomes_a_hold_with_no_warnings() {
        let mut faults = Vec::new();
        for (pause, yaw) in [(0.5, 0.0), (0.6, 0.5), (1.0, -1.2), (2.0, 1.5), (3.0, -0.8), (5.0, 2.5)] {
            for (fps, degrees) in [(30.0, 3.0), (60.0, 3.0), (30.0, 1.0), (30.0, 8.0)] {
                let poses = Document { fps, ..Document::new(vec![flight_with_pause(pause, yaw)]) };
                let tolerance = Tolerance { distance: degrees / 30.0, degrees };
                let fitted = fit(&poses, Follow::Curve, tolerance, &Progress::default()).unwrap();
                assert!(fitted.deviation.distance <= tolerance.distance && fitted.deviation.degrees <= degrees);
                let keys = &fitted.document.shots[0].keys;
                let held = keys.windows(2).filter(|leg| leg[0].position == leg[1].position && leg[0].time > 1.0);
                let held_secs: f64 = held.map(|leg| leg[1].time - leg[0].time).sum();
                let problems = find_problems(&fitted.document, &Sampler::new(&fitted.document));
                if held_secs < SHORTEST_HOLD_SECS.max(pause - 1.7) || keys.len() > 24 || !problems.is_empty() {
                    let keys = keys.len();
                    faults.push(format!(
                        "{pause} s, {fps} fps, {degrees}°: {keys} keys, {held_secs} s held, {problems:?}"
                    ));
                }
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }
}
