//! The greedy walk along edges.

use rustc_hash::FxHashSet;

use super::Footstep;
use super::welded::{Spot, Surface};
use crate::plan::{PlanError, Planner, words};

pub fn walk(planner: &Planner, surface: &Surface, [start, goal]: &[Spot; 2]) -> Result<Vec<Footstep>, PlanError> {
    let (mut steps, mut visited) = (vec![start.footstep()], FxHashSet::default());
    let (mut here, mut faces) = (start.point, &start.faces[..]);
    while !faces.iter().any(|face| goal.faces.contains(face)) {
        planner.progress.check()?;
        let to_goal = goal.point - here;
        let ways = faces.iter().flat_map(|&face| surface.face(face).map(|vertex| (vertex, face)));
        let ways = ways.filter(|&(vertex, _)| surface.vertex(vertex).distance(here) > 4.0 * surface.tiny);
        let aim = |&(vertex, _): &(u32, u32)| (surface.vertex(vertex) - here).normalize().dot(to_goal);
        let best = ways.max_by(|a, b| aim(a).total_cmp(&aim(b)));
        // The choice depends only on where the walk is, so a second visit would repeat for ever.
        let Some((vertex, face)) = best.filter(|&(vertex, _)| visited.insert(vertex)) else {
            return Err(PlanError::Stuck { place: words::place(here, planner.clearance) });
        };
        (here, faces) = (surface.vertex(vertex), surface.fan(vertex));
        steps.push(Footstep { point: here, face });
    }
    steps.push(goal.footstep());
    Ok(steps)
}
