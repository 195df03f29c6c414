//! A flight that the user makes by hand, and the even, steadied shot that comes of it.

use glam::{DQuat, DVec3, DVec4};

use crate::path::{Horizon, Key, Pose, Shot, UpAxis};

const POSES_A_SECOND: f64 = 30.0;
/// Keys start and stop the view at once, and a mouse turns it in jerks. Poses this far to each side even that out.
const SMOOTHING_REACH: usize = 24;
/// Less than this is a slip of the hand.
const SHORTEST_SECS: f64 = 0.2;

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
        let flown = &self.poses[..self.moved_until];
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
    let share = ((time - start) / (end - start)).clamp(0.0, 1.0);
    let fov_degrees = from.fov_degrees + (to.fov_degrees - from.fov_degrees) * share;
    Pose::new(from.position.lerp(to.position, share), from.rotation.slerp(to.rotation, share), fov_degrees)
}
