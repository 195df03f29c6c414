//! Tracks along a surface, and the low flights that follow them.

mod geodesic;
mod greedy;
mod lift;
mod parametric;
mod plane;
mod welded;

use glam::DVec3;

use self::welded::Footstep;
use super::{PlanError, Planner, guide};
use crate::path::Shot;
use crate::scene::Scene;
use welded::Surface;

/// As a multiple of the clearance. A smooth curve needs some play.
const LEAST_HEIGHT: f64 = 1.1;

/// How the way over the surface is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The exact geodesic.
    Shortest,
    /// The cut by the plane through both ends that holds their mean normal.
    Plane,
    /// From each vertex, the edge that points most nearly at the goal.
    Greedy,
    /// A straight line in the parameters of a free-form surface.
    Parametric,
}

#[derive(Debug)]
pub struct Track {
    pub shot: Shot,
    /// On the surface, before it is lifted and smoothed.
    pub surface_length: f64,
}

/// About a person's height in a scene the size of a village.
pub fn default_height(scene: &Scene) -> f64 {
    4.0 * scene.usual_clearance()
}

/// A flight `height` over the surface, between the points of it that are nearest to `ends`.
pub fn track(planner: &Planner, ends: [DVec3; 2], method: Method, height: f64) -> Result<Track, PlanError> {
    let standing = planner.obstacles.without_movers();
    let planner = &Planner { obstacles: &standing, ..*planner };
    if height < LEAST_HEIGHT * planner.clearance {
        let [height, clearance] = [height, planner.clearance].map(|length| planner.length(length));
        return Err(PlanError::TooLow { height, clearance });
    }
    let (footings, surface_length) = if method == Method::Parametric {
        let line = parametric::line(planner, ends)?;
        let length = line[line.len() - 1].distance;
        let at = |distance: f64| line[line.partition_point(|hit| hit.distance < distance).min(line.len() - 1)];
        (lift::stations(length, height).map(at).collect(), length)
    } else {
        let (surface, steps) = walk(planner, ends, method)?;
        (lift::footings(&surface, &steps, height), guide::length(&Vec::from_iter(steps.iter().map(|step| step.point))))
    };
    Ok(Track { shot: lift::fly_over(planner, footings, ends[0], height)?, surface_length })
}

fn walk(planner: &Planner, ends: [DVec3; 2], method: Method) -> Result<(Surface, Vec<Footstep>), PlanError> {
    planner.progress.set_stage("Welding");
    let surface = Surface::new(planner)?;
    let [start, goal] = ends.map(|end| surface.nearest(end));
    let spots = [start.ok_or(PlanError::NoSurface)?, goal.ok_or(PlanError::NoSurface)?];
    if spots[0].point.distance(spots[1].point) <= 1e-9 * planner.scene_size() {
        return Err(PlanError::SamePlace);
    }
    let piece = surface.piece(spots[0].faces[0]);
    if !piece.contains(&spots[1].faces[0]) {
        return Err(PlanError::Disconnected([piece.len(), surface.piece(spots[1].faces[0]).len()]));
    }
    planner.progress.set_stage("Tracing");
    let steps = match method {
        Method::Shortest => geodesic::shortest(planner, &surface, &spots),
        Method::Plane => plane::cut(planner, &surface, &spots),
        Method::Parametric => Err(PlanError::NoFreeForm),
        Method::Greedy => greedy::walk(planner, &surface, &spots),
    }?;
    Ok((surface, steps))
}

/// The track on the surface alone.
#[cfg(test)]
pub fn polyline(planner: &Planner, ends: [DVec3; 2], method: Method) -> Result<Vec<DVec3>, PlanError> {
    Ok(walk(planner, ends, method)?.1.iter().map(|step| step.point).collect())
}
