//! A path as a pose on every frame, in the world of the file that is being written.

use std::io::{self, Write};

use glam::{DQuat, DVec3};

use super::Format;
use super::conventions::same_side;
use super::report::{Fault, fail};
use crate::path::{Document, Number, Pose, Sampler, UpAxis, limits};

/// How long before a cut the outgoing shot's last pose is written, for readers that blend from pose to pose.
const CUT_LEAD_SECS: f64 = 0.001;

#[derive(Clone, Copy)]
pub struct Frame {
    pub time: f64,
    pub shot: usize,
    pub pose: Pose,
}

/// How the scene's coordinates become the file's.
#[derive(Clone, Copy)]
pub struct Placement {
    /// Undoes a path's levelling, before all else.
    unlevel: Option<DQuat>,
    origin: DVec3,
    turn: DQuat,
}

impl Placement {
    /// Moves `origin` to zero, then turns a world whose up is `from` into one whose up is `to`, as a format's readers do.
    pub fn new(format: Format, origin: DVec3, from: UpAxis, to: UpAxis) -> Self {
        let world_from_y_up = |up: UpAxis| match (format, up) {
            (Format::SuperSplat, UpAxis::NegY) => super::formats::supersplat::HALF_TURN,
            _ => up.world_from_y_up(),
        };
        Self { unlevel: None, origin, turn: world_from_y_up(to) * world_from_y_up(from).conjugate() }
    }

    /// For the poses of a path, which may have levelled its scene: other tools know only the file.
    pub fn of_path(self, document: &Document) -> Self {
        Self { unlevel: document.staging.level.map(|level| level.normalize().conjugate()), ..self }
    }

    pub fn apply(&self, pose: Pose) -> Pose {
        let pose = self.unlevel.map_or(pose, |turn| Pose {
            position: turn * pose.position,
            rotation: turn * pose.rotation,
            ..pose
        });
        // Through a matrix of whole numbers, a quarter turn adds no rounding.
        let columns = glam::DMat3::from_quat(self.turn).to_cols_array().map(f64::round);
        let position = glam::DMat3::from_cols_array(&columns) * (pose.position - self.origin);
        Pose { position, rotation: self.turn * pose.rotation, ..pose }
    }
}

pub struct Baked<'a> {
    pub document: &'a Document,
    pub sampler: Sampler,
    pub placement: Placement,
    /// The up axis after the placement.
    pub up: UpAxis,
    pub fps: f64,
    /// The near and the far clipping distance.
    pub depth_range: [f64; 2],
    /// Never empty. Neighbouring quaternions are on the same side.
    pub frames: Vec<Frame>,
}

impl<'a> Baked<'a> {
    pub fn new(
        document: &'a Document,
        fps: f64,
        placement: Placement,
        up: UpAxis,
        seen: Option<[f64; 2]>,
    ) -> Result<Self, Fault> {
        let sampler = Sampler::new(document);
        let (count, most) = (sampler.frame_times(fps).len(), limits::MAX_KEYS);
        if count > most {
            fail!("the path would have {count} frames at {fps} a second, and the limit is {most}; lower the rate");
        }
        let (times, mut poses) = (sampler.frame_times(fps).collect::<Vec<_>>(), Vec::new());
        sampler.poses(&times, &mut poses);
        let frame = |(&time, pose)| Some(Frame { time, shot: sampler.shot_at(time)?, pose: placement.apply(pose) });
        let mut frames: Vec<Frame> = times.iter().zip(poses).filter_map(frame).collect();
        if frames.is_empty() {
            fail!("the path has no keys, so there is no camera to write");
        }
        keep_to_one_side(&mut frames);
        let depth_range = depth_range(document, &frames, seen);
        Ok(Self { document, sampler, placement, up, fps, depth_range, frames })
    }

    pub fn aspect(&self) -> f64 {
        f64::from(self.document.size[0]) / f64::from(self.document.size[1])
    }

    pub fn shifts(&self) -> bool {
        self.frames.iter().any(|frame| frame.pose.shift != 0.0)
    }

    /// Whether any frame has this one of the channels.
    pub fn has(&self, channel: usize) -> bool {
        self.frames.iter().any(|frame| frame.pose.channels()[channel].is_some())
    }

    pub fn zooms(&self) -> bool {
        self.frames.iter().any(|frame| (frame.pose.fov_degrees - self.frames[0].pose.fov_degrees).abs() > 1e-9)
    }

    /// The frames, with a pose just before each cut and one at it, so that blending does not turn a cut into a slide.
    pub fn with_sharp_cuts(&self) -> Vec<Frame> {
        let lead = CUT_LEAD_SECS.min(0.1 / self.fps);
        let mut all = vec![self.frames[0]];
        for pair in self.frames.windows(2) {
            for shot in (pair[0].shot + 1..=pair[1].shot).filter(|&shot| self.sampler.shot(shot).is_some()) {
                let cut = self.sampler.shot_range(shot).start.min(pair[1].time);
                for time in [cut - lead, cut] {
                    if time > all[all.len() - 1].time + lead / 2.0 && time < pair[1].time - lead / 2.0 {
                        let found = self.sampler.shot_at(time).zip(self.sampler.pose(time));
                        all.extend(found.map(|(shot, pose)| Frame { time, shot, pose: self.placement.apply(pose) }));
                    }
                }
            }
            all.push(pair[1]);
        }
        keep_to_one_side(&mut all);
        all
    }
}

/// Clipping distances that hold all the depths that are `seen`. Within that they suit the size of the flight, since a
/// needlessly near plane makes other renderers z-fight.
fn depth_range(document: &Document, frames: &[Frame], seen: Option<[f64; 2]>) -> [f64; 2] {
    /// For an unknown scene: a centimetre, and USD's own default.
    const CAUTIOUS: [f64; 2] = [0.01, 1e6];
    let reach = frames.iter().map(|frame| frame.pose.position.distance(frames[0].pose.position)).fold(1.0, f64::max);
    let scale = 10f64.powf(reach.log10().round());
    // What the path keeps clear of must not be cut open.
    let kept_clear = document.clearance.filter(|clearance| *clearance > 0.0).map_or(f64::INFINITY, |it| it / 2.0);
    let [nearest, farthest] = seen.unwrap_or(CAUTIOUS);
    [nearest.min(kept_clear).min(scale / 1000.0), farthest.max(scale.max(10.0) * 1000.0)]
}

fn keep_to_one_side(frames: &mut [Frame]) {
    let mut previous = DQuat::IDENTITY;
    for frame in frames {
        previous = same_side(frame.pose.rotation, previous);
        frame.pose.rotation = previous;
    }
}

/// Writes numbers so that they read back exactly.
pub fn write_numbers(out: &mut dyn Write, separator: &str, parts: &[&[f64]]) -> io::Result<()> {
    for (index, value) in parts.iter().copied().flatten().enumerate() {
        // Adding zero turns -0 into 0.
        write!(out, "{}{}", if index == 0 { "" } else { separator }, Number(value + 0.0))?;
    }
    Ok(())
}

pub fn write_row(out: &mut dyn Write, separator: &str, parts: &[&[f64]]) -> io::Result<()> {
    write_numbers(out, separator, parts)?;
    writeln!(out)
}
