//! Paths that know the scene: the clearance check, its cure, routes, and tracks along a surface.
//!
//! Routes, tracks and fixes are made in the same three steps. `search` finds a clear polyline, `band` relaxes it into
//! a calm guide, and `fit` puts few keys on the guide, until the real spline through them passes `clearance`.

mod band;
mod clearance;
mod depths;
mod dodge;
mod draft;
mod error;
mod fit;
mod fix;
mod flight;
mod guide;
mod movers;
mod obstacles;
mod polish;
mod room;
mod route;
mod search;
mod surface;
#[cfg(test)]
mod tests;
pub mod words;

use clearance::{Collision, find_collisions};
pub use clearance::{all_problems, default_clearance};
pub use depths::seen_depths;
pub use error::PlanError;
pub use fix::{Failure, Fixed, Scope, fix};
pub use obstacles::Obstacles;
pub use route::route;
pub use surface::{Method, default_height, track};

use crate::path::UpAxis;
use crate::progress::Progress;

/// What every step of a plan needs.
#[derive(Clone, Copy)]
pub struct Planner<'a> {
    obstacles: &'a Obstacles,
    /// Positive.
    clearance: f64,
    up: UpAxis,
    progress: &'a Progress,
}

impl<'a> Planner<'a> {
    /// A clearance of zero asks only that nothing is touched.
    pub fn new(obstacles: &'a Obstacles, clearance: f64, up: UpAxis, progress: &'a Progress) -> Self {
        Self { obstacles, clearance: clearance.max(1e-7 * obstacles.scene().focus.diagonal()), up, progress }
    }

    /// The diagonal of the part of the scene that matters.
    fn scene_size(&self) -> f64 {
        self.obstacles.scene().focus.diagonal()
    }
}
