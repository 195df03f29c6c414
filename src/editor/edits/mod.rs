//! What the editor's commands and gestures do to keys and shots.

pub mod cuts;
pub mod keys;
mod pace;
pub mod routing;

pub use pace::Pace;

#[cfg(test)]
fn shot_along_x(times: &[f64]) -> crate::path::Shot {
    let key = |time: &f64| crate::path::Key::new(*time, glam::DVec3::X * *time, glam::DQuat::IDENTITY);
    crate::path::Shot::new(times.iter().map(key).collect())
}

#[cfg(test)]
fn times(shot: &crate::path::Shot) -> Vec<f64> {
    shot.keys.iter().map(|key| key.time).collect()
}
