//! The document (shots of keys), its edits, its file, and the sampler that plays it.

mod document;
mod file;
pub(crate) mod limits;
mod sampler;
mod up_axis;

pub use document::{Aim, Document, Horizon, Key, Look, Orientation, Pose, Shot, Timing};
#[cfg(feature = "app")]
pub(crate) use file::Number;
pub use file::{FileError, Loaded};
pub use sampler::Sampler;
#[cfg(any(feature = "app", test))]
pub(crate) use sampler::{Motion, ShotSampler, SphereView};
pub use up_axis::UpAxis;
