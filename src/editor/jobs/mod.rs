//! Work that runs off the UI thread.

pub mod analysis;
pub mod journal;
pub mod latest;
pub mod tasks;
mod worker;
