//! The document (shots of keys), its edits, its file, and the sampler that plays it.

mod channel;
mod document;
mod edit;
mod file;
mod finish;
mod followed;
#[cfg(feature = "app")]
pub(crate) mod keying;
pub(crate) mod limits;
mod look;
mod problems;
mod sampler;
mod settings;
mod targets;

pub(crate) use channel::{CHANNELS, ChannelKind, FOV, PerChannel};
pub use channel::{Key, Pose};
pub use document::{Document, Shot};
pub use edit::{Retime, Smoothing, helix, orbit, retime, reverse, round_corner, smooth, turn_long_way};
#[cfg(feature = "app")]
pub(crate) use edit::{arc_spiral, leg_secs, set_leg_secs};
#[cfg(feature = "app")]
pub(crate) use file::Number;
pub use file::{FileError, Loaded};
pub(crate) use finish::{Audio, Corner, Finish, Logo, Title, TitleStyle, Transition, TransitionKind};
pub(crate) use followed::FollowSource;
pub use followed::Followed;
pub(crate) use look::Lighting;
pub use look::Look;
pub use problems::{Problem, ProblemKind, Remedy, find_problems};
#[cfg(feature = "app")]
pub(crate) use problems::{remedy_all, shot_problems};
pub use sampler::Sampler;
pub(crate) use sampler::ShotSampler;
#[cfg(feature = "app")]
pub(crate) use sampler::{Motion, SphereView};
pub use settings::{Aim, Height, Horizon, Leg, Orientation, Timing, Zoom};

pub use crate::up_axis::UpAxis;

#[cfg(test)]
mod tests;
