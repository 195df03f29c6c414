//! What every reader produces: the poses as the file has them.

use std::fmt;
use std::path::PathBuf;

use glam::{DQuat, DVec3};

use super::conventions::same_side;
use super::report::{Fault, Note};
use crate::files::natural_order;
use crate::path::{PerChannel, UpAxis};

/// A file's poses, in its own order, units and camera axes.
#[derive(Default)]
pub struct Track {
    pub samples: Vec<Sample>,
    pub clock: Clock,
    /// The samples are keys that someone placed, not a record of a motion.
    pub is_keys: bool,
    pub loop_secs: Option<f64>,
    /// The camera is at rest on the first and the last key.
    pub eases: bool,
    /// The samples came from longitudes and latitudes.
    pub is_placed: bool,
    /// The samples' rotations were made from their targets.
    pub aims_at_targets: bool,
    /// They are made once the cuts are known: a sharp bend in a track is no cut.
    pub lacks_rotations: bool,
    /// The up axis that the reader had to assume.
    pub up: Option<UpAxis>,
    pub size: Option<[f64; 2]>,
    pub fps: Option<f64>,
    pub notes: Vec<Note>,
    /// The files that belong with the one that was named.
    pub companions: Vec<PathBuf>,
}

impl Track {
    pub fn new(samples: Vec<Sample>, clock: Clock) -> Self {
        Self { samples, clock, ..Self::default() }
    }

    /// Turns each camera to where it is going within its shot.
    pub fn look_ahead(&mut self, up: UpAxis) {
        for shot in self.samples.chunk_by_mut(|_, next| !next.starts_shot) {
            let positions: Vec<DVec3> = shot.iter().map(|sample| sample.position).collect();
            let ahead =
                |index: usize| positions[(index + 1).min(positions.len() - 1)] - positions[index.saturating_sub(1)];
            let mut heading = (0..positions.len()).find_map(|index| ahead(index).try_normalize()).unwrap_or_default();
            let mut rotation = DQuat::IDENTITY;
            for (index, sample) in shot.iter_mut().enumerate() {
                heading = ahead(index).try_normalize().unwrap_or(heading);
                rotation = same_side(up.look_along(heading), rotation);
                sample.rotation = rotation;
            }
        }
        self.notes.push(Note::new("the file has no rotation, so the camera looks where it is going"));
    }

    /// Stills in the order of their names, which is the order in which they were taken.
    pub fn of_photos(mut photos: Vec<(&str, Sample)>) -> Self {
        photos.sort_by(|a, b| natural_order(a.0, b.0));
        let samples = photos.into_iter().zip(0..).map(|((_, sample), index)| Sample { time: index.into(), ..sample });
        Self::new(samples.collect(), Clock::Frames { usual_rate: 1.0 })
    }
}

/// What a sample's `time` counts.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Clock {
    /// Seconds from any moment; the path starts at the first sample.
    #[default]
    Seconds,
    /// Seconds from the start of an animation, which the path stays in step with.
    Timeline,
    /// Frames, at a rate that the file does not give.
    Frames { usual_rate: f64 },
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub time: f64,
    pub position: DVec3,
    /// Camera to world.
    pub rotation: DQuat,
    pub fov_degrees: Option<f64>,
    /// What only a table has.
    pub further: Further,
    /// The file says that a cut comes before this sample.
    pub starts_shot: bool,
    pub place: Place,
}

#[derive(Clone, Copy, Default)]
pub struct Further {
    pub target: Option<DVec3>,
    pub shift: f64,
    /// Without the field of view.
    pub channels: PerChannel<Option<f64>>,
}

impl Sample {
    pub fn new(place: Place, time: f64, position: DVec3, rotation: DQuat) -> Self {
        Self { time, position, rotation, fov_degrees: None, further: Further::default(), starts_shot: false, place }
    }
}

/// Where in its file a sample is, for messages.
#[derive(Clone, Copy)]
pub enum Place {
    Line(usize),
    /// An index into a named JSON list.
    Item(&'static str, usize),
    Instant(f64),
}

impl Place {
    pub fn blame(self, fault: Fault) -> Fault {
        match self {
            Self::Line(line) => fault.on_line(line),
            _ => fault.within(self),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Line(line) => write!(out, "line {line}"),
            Self::Item(list, index) => write!(out, "{list}[{index}]"),
            Self::Instant(secs) => write!(out, "{secs:.3} s"),
        }
    }
}
