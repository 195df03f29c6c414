//! The document (shots of keys), its edits, its file, and the sampler that plays it.

mod channel;
mod document;
mod edit;
mod file;
#[cfg(feature = "app")]
pub(crate) mod keying;
pub(crate) mod limits;
mod problems;
mod sampler;

pub(crate) use channel::{CHANNELS, PerChannel};
pub use channel::{Key, Pose};
pub use document::{Aim, Document, Horizon, Look, Orientation, Shot, Timing};
pub use edit::{Retime, Smoothing, helix, orbit, retime, smooth, turn_long_way};
#[cfg(feature = "app")]
pub(crate) use file::Number;
pub use file::{FileError, Loaded};
#[cfg(feature = "app")]
pub(crate) use problems::shot_problems;
pub use problems::{Problem, ProblemKind, Remedy, find_problems};
pub use sampler::Sampler;
pub(crate) use sampler::ShotSampler;
#[cfg(feature = "app")]
pub(crate) use sampler::{Motion, SphereView};

pub use crate::up_axis::UpAxis;

#[cfg(test)]
mod tests;
