//! Edits that are made key by key, as an editor's commands and gestures make them.

pub mod clipping;
pub mod cuts;
pub mod dolly_zoom;
pub mod holds;
pub mod keys;
pub mod orbits;
mod pace;
mod selection;
pub mod walks;

pub use pace::Pace;
pub use selection::{KeyRef, Selection, selected_in};

use crate::path::{Height, Shot, Timing, Zoom};

/// Paced, so that dragging a key in time never changes the route, and with no sag and no uneven zoom.
pub fn empty_shot() -> Shot {
    Shot { timing: Timing::Paced, height: Height::BetweenKeys, zoom: Zoom::Even, ..Shot::default() }
}

#[cfg(test)]
fn shot_along_x(times: &[f64]) -> Shot {
    let key = |time: &f64| crate::path::Key::new(*time, glam::DVec3::X * *time, glam::DQuat::IDENTITY);
    Shot::new(times.iter().map(key).collect())
}

#[cfg(test)]
fn times(shot: &Shot) -> Vec<f64> {
    shot.keys.iter().map(|key| key.time).collect()
}
