//! The document (shots of keys), its edits, its file, and the sampler that plays it.

mod document;
mod up_axis;

pub use document::{Aim, Document, Horizon, Key, Look, Orientation, Pose, Shot, Timing};
pub use up_axis::UpAxis;
