//! Paths that know the scene: the clearance check, its cure, routes, and tracks along a surface.
//!
//! Routes, tracks and fixes are made in the same three steps. `search` finds a clear polyline, `band` relaxes it into
//! a calm guide, and `fit` puts few keys on the guide, until the real spline through them passes `clearance`.
//!
//! `picture` sees what is in the frame. `walk` and `tour` build on it.

mod band;
mod captions;
mod clearance;
mod crowd;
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
mod picture;
mod planner;
mod polish;
mod room;
mod route;
mod search;
mod strays;
mod surface;
#[cfg(test)]
mod tests;
mod tour;
mod walk;
pub mod words;

pub use captions::add_captions;
pub use clearance::all_problems;
use clearance::{Collision, find_collisions};
pub use depths::seen_depths;
pub use error::PlanError;
pub use fix::{Failure, Fixed, Scope, fix};
pub use insertion::{Ends, RouteRequest, Routed, Travel, extend_walk, insert_route};
pub use obstacles::Obstacles;
pub use picture::{RUSH_FLOW, Reading, Readings, Viewer, mend_picture};
pub use planner::Planner;
pub use route::route;
pub use strays::{stray_warning, strays};
pub use surface::{Method, default_height, track};
pub use tour::{Scouted, Style, TOUR_SECS, Tour, tour};
pub use walk::walk;
