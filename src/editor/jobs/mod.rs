//! Work that runs off the UI thread.

pub mod analysis;
pub mod arrival;
pub mod journal;
pub mod latest;
pub mod lighting;
pub mod music;
pub mod tasks;
pub mod watch;
mod worker;
