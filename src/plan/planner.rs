//! What every step of a plan needs.

use super::Obstacles;
use crate::path::UpAxis;
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub(super) obstacles: &'a Obstacles,
    /// Positive.
    pub(super) clearance: f64,
    pub(super) up: UpAxis,
    pub(super) progress: &'a Progress,
}

impl<'a> Planner<'a> {
    /// A clearance of zero asks only that nothing is touched.
    pub fn new(obstacles: &'a Obstacles, clearance: f64, up: UpAxis, progress: &'a Progress) -> Self {
        Self { obstacles, clearance: clearance.max(1e-7 * obstacles.scene().focus.diagonal()), up, progress }
    }

    /// For a message.
    pub(super) fn length(&self, length: f64) -> String {
        super::words::measured(length, self.obstacles.ruler)
    }

    /// The diagonal of the part of the scene that matters.
    pub(super) fn scene_size(&self) -> f64 {
        self.obstacles.scene().focus.diagonal()
    }
}
