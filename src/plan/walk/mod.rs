//! Walking as a camera operator does: over the floor, round the furniture, and looking at what there is to see.

mod filming;
pub(super) mod floor;
mod way;

use glam::DVec3;

pub(super) use self::filming::{MANNERS, MOST_FLOW, PITCH_DEGREES, Visit};
use self::floor::{FINEST_CELL, Floor, Surroundings};
use super::error::End;
use super::{PlanError, Planner, Viewer};
use crate::path::{Key, Shot};

/// Wide enough to take in a room: about 17 mm.
pub(super) const WALK_FOV_DEGREES: f64 = 64.0;
/// A long walk is tried first on a grid of this many cells from end to end.
const CELLS_ACROSS: f64 = 400.0;

/// A walk through `places`, which are on the floor or over it. It goes on from `first`, if that stands at the first place.
pub fn walk(viewer: &Viewer, places: &[DVec3], eye_height: f64, first: Option<&Key>) -> Result<Shot, PlanError> {
    let span = super::guide::length(places) / viewer.taste.metre;
    let on_grid = |cell: f64| {
        let (mut floor, progress) = (Floor::new(viewer, eye_height, cell), viewer.planner.progress);
        progress.set_stage("Searching");
        let mut starts = floor.ends_near(floor.local(places[0]), End::Start)?;
        let mut ways = Vec::new();
        for &place in &places[1.min(places.len() - 1)..] {
            let goals = floor.ends_near(floor.local(place), End::Goal)?;
            let way = floor.way(&starts, &goals, progress)?;
            starts = vec![(way[way.len() - 1], 0.0)];
            ways.push(Visit { way, yaw: None });
        }
        let ends = [places.first().copied(), places.last().copied()];
        let film = |manner| {
            let shot = viewer.film_walk(&floor, &ways, first, ends, manner)?;
            Ok::<_, PlanError>((viewer.faults(&shot)?, shot))
        };
        let mut best = film(MANNERS[0])?;
        for &manner in &MANNERS[1..] {
            if best.0 > 0
                && let Some(better) = film(manner).ok().filter(|other| other.0 < best.0)
            {
                best = better;
            }
        }
        progress.check()?;
        Ok(best.1)
    };
    match on_grid(FINEST_CELL.max(span / CELLS_ACROSS)) {
        Err(PlanError::NoWayOnFoot | PlanError::NoFloor { .. }) if span / CELLS_ACROSS > FINEST_CELL => {
            on_grid(FINEST_CELL)
        }
        outcome => outcome,
    }
}

impl Planner<'_> {
    /// Whether walls surround a point. It needs no [`Viewer`], so it answers at once.
    pub fn is_indoors(&self, eyes: DVec3) -> bool {
        let (metre, turn) = (self.obstacles.scene().visitors_metre(), self.up.world_from_y_up());
        let cast = |way: DVec3, reach: f64| {
            let hit = self.obstacles.pick(eyes, turn * way).filter(|hit| hit.distance < reach * metre)?;
            Some((hit.distance / metre, hit.normal.dot(self.up.vector())))
        };
        Surroundings::of(cast).is_indoors
    }
}
