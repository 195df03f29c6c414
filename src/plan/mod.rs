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
pub mod follow;
mod guide;
mod insertion;
mod movers;
mod obstacles;
mod planner;
mod polish;
mod room;
mod route;
mod search;
mod surface;
#[cfg(test)]
mod tests;
pub mod words;

pub use clearance::all_problems;
use clearance::{Collision, find_collisions};
pub use depths::seen_depths;
pub use error::PlanError;
pub use fix::{Failure, Fixed, Scope, fix};
pub use insertion::{Ends, RouteRequest, Routed, insert_route};
pub use obstacles::Obstacles;
pub use planner::Planner;
pub use route::route;
pub use surface::{Method, default_height, track};
