//! The document (shots of keys), its edits, its file, and the sampler that plays it.

mod document;
mod file;
pub(crate) mod limits;
mod up_axis;

pub use document::{Aim, Document, Horizon, Key, Look, Orientation, Pose, Shot, Timing};
#[cfg(feature = "app")]
pub(crate) use file::Number;
pub use file::{FileError, Loaded};
pub use up_axis::UpAxis;
