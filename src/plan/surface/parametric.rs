//! A straight line in a free-form surface's parameters, carried onto the surface.

use glam::DVec3;

use crate::plan::{PlanError, Planner, guide};
use crate::scene::Hit;

/// The length of a quarter circle is then right to a ten-millionth.
const STEPS: u32 = 2000;

/// Points of the track with their normals, from the parameters nearest to one end to those nearest to the other.
pub fn line(planner: &Planner, ends: [DVec3; 2]) -> Result<Vec<Hit>, PlanError> {
    let mut found = Vec::new();
    for surface in planner.obstacles.scene().free_forms.iter() {
        planner.progress.check()?;
        found.push((surface, ends.map(|end| surface.nearest(end))));
    }
    let least = [0, 1].map(|end| found.iter().map(|(_, it)| it[end].1).fold(f64::INFINITY, f64::min));
    // An end on a seam is on both surfaces.
    let excess = |nearest: &[(_, f64); 2]| (nearest[0].1 - least[0]).max(nearest[1].1 - least[1]);
    let (surface, nearest) =
        found.into_iter().min_by(|a, b| excess(&a.1).total_cmp(&excess(&b.1))).ok_or(PlanError::NoFreeForm)?;
    if excess(&nearest) > 1e-3 * planner.scene_size() {
        return Err(PlanError::TwoFreeForms);
    }
    let parameters =
        Vec::from_iter((0..=STEPS).map(|step| nearest[0].0.lerp(nearest[1].0, f64::from(step) / f64::from(STEPS))));
    let points = Vec::from_iter(parameters.iter().map(|&at| surface.point(at)));
    let hit = |((at, point), distance)| Hit { point, normal: surface.normal(at), distance, object: 0 };
    let distances = guide::distances(&points);
    if distances[distances.len() - 1] <= 1e-6 * planner.scene_size() {
        return Err(PlanError::SamePlace);
    }
    Ok(parameters.into_iter().zip(points).zip(distances).map(hit).collect())
}
