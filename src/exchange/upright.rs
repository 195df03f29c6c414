//! Which way is up in a file that does not say, and whether its camera has the axes that the format usually has.

use clap::ValueEnum;
use glam::{DQuat, DVec3};

use super::report::Note;
use super::track::{Sample, Track};
use super::{CameraAxes, Format, ImportOptions};
use crate::path::UpAxis;

/// Cameras whose [`uprightness`] is over this are within about 15 degrees of level, or only look up and down.
const UPRIGHT: f64 = 0.7;
/// Under this they look wrong. The gap between the two keeps a borderline track as it was read.
const TILTED: f64 = 0.6;

/// The up axis for a track whose rotations are in our axes already. It notes what it assumed, and what looks wrong.
pub fn up_axis(track: &mut Track, format: Format, options: &ImportOptions) -> UpAxis {
    if let Some(up) = track.up.or(format.fixed_up()) {
        return options.up.unwrap_or(up);
    }
    let usual: &[UpAxis] = match format {
        Format::Tum => &[UpAxis::Z, UpAxis::NegY],
        Format::Transforms => &[UpAxis::Z],
        Format::Colmap | Format::Splat => &[UpAxis::NegY],
        _ => &[UpAxis::Y, UpAxis::Z],
    };
    let as_read = |up: UpAxis| uprightness(&track.samples, DQuat::IDENTITY, up);
    let merit = |up: &UpAxis| as_read(*up) + if usual.contains(up) { 0.2 } else { 0.0 };
    let guess = || UpAxis::ALL.into_iter().rev().max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or_default();
    let up = options.up.unwrap_or_else(guess);

    // Only tables of numbers hold the poses of bodies as well as of cameras, and those bodies' worlds have Z up.
    let read_as = options.axes.unwrap_or(format.camera_axes());
    let others = CameraAxes::value_variants()
        .iter()
        .filter(|&&axes| axes != read_as && matches!(format, Format::Tum | Format::Csv));
    let body_up = options.up.unwrap_or(UpAxis::Z);
    for &axes in others {
        let turn = read_as.to_ours().conjugate() * axes.to_ours();
        let looks_wrong = as_read(up) < TILTED || options.up.is_none() && !usual.contains(&up);
        // A body that drives straight never turns, so any axes make it upright about some axis.
        let drives = axes == CameraAxes::Ros && headway(&track.samples, turn) > 0.9 && options.axes.is_none();
        if uprightness(&track.samples, turn, body_up) > UPRIGHT && (looks_wrong || drives) {
            let (whose, option) = match axes {
                CameraAxes::Imu => ("an IMU", "--axes imu"),
                CameraAxes::Ros => ("a robot's body, as ROS has them", "--axes ros"),
                CameraAxes::OpenGl => ("an OpenGL camera", "--axes opengl"),
                CameraAxes::OpenCv => ("an OpenCV camera", "--axes opencv"),
            };
            let text = format!("the camera seems to face the wrong way; these may be the poses of {whose}");
            track.notes.push(Note::loss(text).see(option));
            return if as_read(up) < TILTED { body_up } else { up };
        }
    }
    if options.up.is_none() {
        track.notes.push(Note::new(format!("the file has no up axis; the poses suggest {}", up.name())).see("--up"));
    }
    up
}

/// 1 if, after `turn`, the cameras' tops point along `up` and their sides stay square to it.
fn uprightness(samples: &[Sample], turn: DQuat, up: UpAxis) -> f64 {
    let level = |rotation: DQuat| (rotation * DVec3::Y).dot(up.vector()) - (rotation * DVec3::X).dot(up.vector()).abs();
    samples.iter().map(|sample| level(sample.rotation * turn)).sum::<f64>() / samples.len() as f64
}

/// The share of the way that goes where the camera looks, after `turn`.
fn headway(samples: &[Sample], turn: DQuat) -> f64 {
    let steps =
        samples.windows(2).map(|pair| (pair[1].position - pair[0].position, pair[0].rotation * turn * DVec3::NEG_Z));
    let (ahead, all) = steps.fold((0.0, 0.0), |(ahead, all), (step, way)| (ahead + step.dot(way), all + step.length()));
    ahead / all
}
