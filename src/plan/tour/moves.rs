//! The slow moves that an operator makes round a view.

use glam::{DQuat, DVec3};

use super::views::{Setting, View};
use crate::path::{Key, Leg, Pose, Shot, ShotSampler, Timing};
use crate::plan::Viewer;
use crate::plan::picture::{COARSE_GRID, Patch};

/// In picture widths a second.
const MOST_FLOW: f64 = 0.17;
/// The share of a frame that may be within arm's reach.
const MOST_NEAR: f64 = 0.35;
/// In metres a second, in a room of a house. A hall allows more.
const DOLLY_SPEED: f64 = 0.3;
/// The frames that a move is judged by.
pub const INSTANTS: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Push,
    Pull,
    Slide,
    Arc,
    Rise,
    Pan,
}

/// One shot that a tour might have.
#[derive(Clone)]
pub struct Take {
    pub(super) view: View,
    pub(super) kind: Move,
    pub(super) shot: Shot,
    pub(super) quality: f64,
    pub(super) patches: Vec<(Patch, f32)>,
}

impl Take {
    pub(super) fn poses(&self, viewer: &Viewer) -> Vec<Pose> {
        poses(&self.shot, viewer).map_or_else(Vec::new, |(_, poses)| poses)
    }
}

fn poses(shot: &Shot, viewer: &Viewer) -> Option<(ShotSampler, Vec<Pose>)> {
    let curve = ShotSampler::new(shot, viewer.planner.up)?;
    let poses = (0..INSTANTS).map(|instant| curve.pose_on(0, f64::from(instant) / f64::from(INSTANTS - 1))).collect();
    Some((curve, poses))
}

impl Viewer<'_> {
    /// Each kind of move through a view, as far as it is clear and calm.
    pub(super) fn takes(&self, view: &View, secs: f64) -> Vec<Take> {
        use Move::*;
        let is_room = matches!(view.setting, Setting::Room(_));
        // Where in the move the view comes, and which way it goes.
        let variants: &[(Move, f64, f64)] = match view.setting {
            Setting::Overview => &[(Arc, 0.5, 1.0), (Push, 1.0, 1.0)],
            Setting::Air => &[
                (Push, 0.5, 1.0),
                (Pull, 0.5, 1.0),
                (Slide, 0.5, 1.0),
                (Arc, 0.5, 1.0),
                (Arc, 0.5, -1.0),
                (Rise, 0.5, 1.0),
            ],
            Setting::Room(_) => &[
                (Push, 0.0, 1.0),
                (Push, 0.7, 1.0),
                (Pull, 1.0, 1.0),
                (Slide, 0.5, 1.0),
                (Slide, 0.0, 1.0),
                (Slide, 0.0, -1.0),
                (Arc, 0.5, -1.0),
                (Arc, 1.0, 1.0),
                (Arc, 1.0, -1.0),
                (Rise, 0.5, 1.0),
                (Pan, 0.3, 1.0),
                (Pan, 0.3, -1.0),
            ],
        };
        let distance = view.position.distance(view.target);
        let length =
            if is_room { (DOLLY_SPEED * self.taste.metre).max(0.05 * distance) * secs } else { 0.09 * distance * secs };
        let take = |&(kind, phase, side): &(Move, f64, f64)| {
            [1.0, 0.65, 0.4].into_iter().find_map(|scale: f64| {
                let ends = [-phase, 1.0 - phase]
                    .map(|gone| self.moved(view, kind, side * gone, scale * length.min(0.5 * distance), scale * secs));
                let key = |time: f64, [position, target]: [DVec3; 2]| Key {
                    target: (kind == Arc).then_some(target),
                    ..Key::from_pose(time, view.setting.pose(self, position, target))
                };
                let keys = vec![
                    Key { leg: if kind == Arc { Leg::Arc } else { Leg::Curve }, ..key(0.0, ends[0]) },
                    key(secs, ends[1]),
                ];
                let take =
                    self.judge_move(view, kind, Shot { verticals: is_room, timing: Timing::Paced, ..Shot::new(keys) })?;
                // A move that had to be cut short hardly shows.
                Some(Take { quality: take.quality * scale.powf(0.25), ..take })
            })
        };
        variants.iter().filter_map(take).collect()
    }

    /// The position and the target, after the share `gone` of a move of this length.
    fn moved(&self, view: &View, kind: Move, gone: f64, length: f64, secs: f64) -> [DVec3; 2] {
        /// In radians a second.
        const PAN_RATE: f64 = 0.21;
        let (position, target, up) = (view.position, view.target, self.taste.up);
        let (sight, is_room) = (target - position, matches!(view.setting, Setting::Room(_)));
        let level = sight.reject_from(up).normalize_or_zero();
        let (ahead, right) = (if is_room { level } else { sight.normalize_or_zero() }, level.cross(up));
        let turn = |angle: f64| DQuat::from_axis_angle(up, angle * gone);
        match kind {
            Move::Push | Move::Pull => {
                let step =
                    ahead * gone * if kind == Move::Push { length } else { -length } * if is_room { 1.0 } else { 0.7 };
                [position + step, target + step]
            }
            Move::Slide => [position + right * gone * length * 0.8, target + right * gone * length * 0.8],
            Move::Arc => [target - turn(1.2 * length / sight.length()) * sight, target],
            Move::Rise => [position + up * gone * length * 0.55, target],
            Move::Pan => {
                let position = position + right * 0.35 * gone * length;
                [position, position + turn(PAN_RATE * secs.min(5.0)) * sight]
            }
        }
    }

    fn judge_move(&self, view: &View, kind: Move, shot: Shot) -> Option<Take> {
        let (curve, poses) = poses(&shot, self)?;
        let standing = self.planner.obstacles.without_movers();
        let planner =
            crate::plan::Planner { obstacles: &standing, clearance: 1.02 * self.planner.clearance, ..self.planner };
        if [0.0, 1.0].iter().any(|&end| planner.is_too_close(curve.position_on(0, end), 0.0))
            || !planner.sweep_leg(&curve, 0.0, 0).ok()?.is_empty()
        {
            return None;
        }
        let (mut qualities, mut patches) = (Vec::new(), Vec::new());
        for (instant, &pose) in poses.iter().enumerate() {
            let frame = self.frame(pose, COARSE_GRID);
            let picture = self.taste.judge(self.sight, &frame);
            let time = curve.duration() * instant as f64 / f64::from(INSTANTS - 1);
            let flow = frame.shift_to(curve.pose(if instant == 0 { 0.1 } else { time - 0.1 })) / 0.1;
            let trust = self.trust(pose.position, pose.tilted().forward());
            if flow > MOST_FLOW || picture.near > MOST_NEAR || trust == 0.0 {
                return None;
            }
            qualities.push(view.setting.quality(&frame, &picture, view.position.distance(view.target)) * trust.sqrt());
            // The first and the last frames show their edges for too short a time to count.
            if instant % 2 == 1 {
                patches.push(picture.patches);
            }
        }
        let first: rustc_hash::FxHashSet<Patch> = patches[0].iter().map(|(patch, _)| *patch).collect();
        patches[1].retain(|(patch, _)| !first.contains(patch));
        let (least, mean) =
            (qualities.iter().copied().fold(1.0, f64::min), qualities.iter().sum::<f64>() / f64::from(INSTANTS));
        Some(Take { view: view.clone(), kind, shot, quality: 0.65 * least + 0.35 * mean, patches: patches.concat() })
    }
}
