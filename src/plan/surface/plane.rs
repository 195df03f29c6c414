//! The cut of the surface by a plane through both ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Footstep;
use super::welded::{Spot, Surface};
use crate::plan::{PlanError, Planner, words};

/// Where the plane meets the mesh: the ends of an edge that it crosses, or twice a vertex that lies in it.
type Crossing = [u32; 2];

/// The cut can fork, or lead both ways round a closed shape. The shortest way along it is taken.
pub fn cut(planner: &Planner, surface: &Surface, [start, goal]: &[Spot; 2]) -> Result<Vec<Footstep>, PlanError> {
    if start.faces.iter().any(|face| goal.faces.contains(face)) {
        return Ok(vec![start.footstep(), goal.footstep()]);
    }
    let normal_at =
        |spot: &Spot| spot.faces.iter().map(|&face| surface.normal(face)).sum::<DVec3>().normalize_or_zero();
    let along = (goal.point - start.point).normalize();
    let uprights = [normal_at(start) + normal_at(goal), planner.up.vector(), along.any_orthonormal_vector()];
    let across = uprights.map(|upright| along.cross(upright)).into_iter().find(|across| across.length() > 1e-6);
    let across = across.unwrap_or(DVec3::X).normalize();
    let side = |vertex: u32| {
        let side = across.dot(surface.vertex(vertex) - start.point);
        if side.abs() <= 8.0 * surface.tiny { 0.0 } else { side }
    };
    let crossings = |face: u32| {
        let [a, b, c] = surface.face(face);
        [[a, b], [b, c], [c, a]].into_iter().filter_map(move |[a, b]| match (side(a), side(b)) {
            (0.0, _) => Some(([a, a], surface.vertex(a))),
            (from, to) if from * to < 0.0 => {
                Some(([a.min(b), a.max(b)], surface.vertex(a).lerp(surface.vertex(b), from / (from - to))))
            }
            _ => None,
        })
    };

    // Dijkstra's search. Each entry of `steps` is a way to reach a crossing, and names the entry before it.
    let mut steps: Vec<(Footstep, usize)> = vec![(start.footstep(), 0)];
    let mut best: FxHashMap<Crossing, f64> = FxHashMap::default();
    let mut queue: BinaryHeap<Reverse<(u64, usize, Option<Crossing>)>> = [Reverse((0, 0, None))].into();
    while let Some(Reverse((gone, step, crossing))) = queue.pop() {
        planner.progress.check()?;
        let faces: Vec<u32> = crossing.map_or(start.faces.clone(), |crossing| surface.faces_on(crossing).collect());
        if faces.iter().any(|face| goal.faces.contains(face)) {
            let back = std::iter::successors(Some(step), |&step| (step > 0).then(|| steps[step].1));
            let mut track: Vec<_> = [goal.footstep()].into_iter().chain(back.map(|step| steps[step].0)).collect();
            track.reverse();
            return Ok(track);
        }
        for face in faces {
            for (next, point) in crossings(face) {
                let gone = f64::from_bits(gone) + point.distance(steps[step].0.point);
                if best.get(&next).is_none_or(|&known| gone < known) {
                    best.insert(next, gone);
                    queue.push(Reverse((gone.to_bits(), steps.len(), Some(next))));
                    steps.push((Footstep { point, face }, step));
                }
            }
        }
    }
    let points = steps.iter().map(|(step, _)| step.point);
    let nearest = points.min_by(|a, b| a.distance(goal.point).total_cmp(&b.distance(goal.point)));
    Err(PlanError::CutBroken { place: words::place(nearest.unwrap_or(start.point), planner.clearance) })
}
