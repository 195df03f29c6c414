//! Lifts a track off its surface, and makes a flight of it.

use glam::DVec3;

use super::Footstep;
use super::welded::Surface;
use crate::path::Shot;
use crate::plan::band::Band;
use crate::plan::error::End;
use crate::plan::flight::Flight;
use crate::plan::guide::{self, Guide};
use crate::plan::search::MARGIN;
use crate::plan::{PlanError, Planner, words};

const MOST_WAYPOINTS: f64 = 4000.0;

pub fn fly_over(planner: &Planner, surface: &Surface, steps: &[Footstep], height: f64) -> Result<Shot, PlanError> {
    planner.progress.set_stage("Smoothing");
    let lifted = waypoints(planner, surface, steps, height);
    let has_room = |point: &DVec3| planner.obstacles.is_clear((*point).into(), MARGIN * planner.clearance);
    let mut ends = [lifted[0], lifted[lifted.len() - 1]];
    for (point, end) in ends.iter_mut().zip(End::BOTH) {
        let spot = planner.make_room(*point, 0.0, &[])?;
        if spot.distance(*point) > height {
            return Err(PlanError::NoHeadroom { end, height: words::length(height) });
        }
        *point = spot;
    }

    // Trees and houses stand on the track. Waypoints in them are left out, and the way round is searched for.
    let mut way = vec![ends[0]];
    for point in lifted[1..lifted.len() - 1].iter().copied().filter(has_room) {
        match planner.search([way[way.len() - 1], point]) {
            Ok(more) => way.extend(&more[1..]),
            Err(PlanError::ShutIn { end: End::Goal, .. }) => {}
            Err(error) => return Err(error),
        }
    }
    way.extend(&planner.search([way[way.len() - 1], ends[1]])?[1..]);
    let way = even_out(planner, way, height / 2.0);
    let comfort = height.midpoint(planner.clearance).max(0.75 * height);
    let points = planner.relax(&way, Band { comfort, rounding: 2.5 * height, is_tethered: true })?;
    planner.fly(points, Flight { leeway: 0.2 * height, speed: (planner.scene_size() / 20.0).min(3.0 * height) })
}

/// Points `height` over the track, evenly spaced: straight up from the ground, and out from a cliff or a wall.
fn waypoints(planner: &Planner, surface: &Surface, steps: &[Footstep], height: f64) -> Vec<DVec3> {
    let up = planner.up.vector();
    let track = Guide::by_length(steps.iter().map(|step| step.point).collect());
    let length = track.times[steps.len() - 1];
    // The face under a step of the track is one that holds both its ends.
    let normal_at = |gone: f64| {
        let step = track.times[1..steps.len() - 1].partition_point(|&time| time <= gone);
        let point = steps[step].point.midpoint(steps[step + 1].point);
        let near = [step, step + 1].into_iter().flat_map(|step| surface.face(steps[step].face));
        let under = |&face: &u32| surface.holds(face, point);
        surface.normal(near.flat_map(|vertex| surface.fan(vertex)).copied().find(under).unwrap_or(steps[step].face))
    };
    let count = (2.0 * length / height).clamp(8.0, MOST_WAYPOINTS).ceil();
    let places: Vec<f64> = (0..=count as usize).map(|index| length * index as f64 / count).collect();
    let normals: Vec<DVec3> = places.iter().map(|&gone| normal_at(gone)).collect();

    // Ground is ground whichever way it is wound. Only the underside of something has its own surface above it.
    let is_underside = |gone: f64| {
        let point = track.at(gone) + up * (1e-3 * height);
        !planner.obstacles.is_in_sight(point, point + up * planner.obstacles.scene().bounds.diagonal())
    };
    let lift = |(&gone, &normal): (&f64, &DVec3)| {
        let normal = if normal.dot(up) < -0.05 && !is_underside(gone) { -normal } else { normal };
        let levelness = ((normal.dot(up) - 0.3) / 0.4).clamp(0.0, 1.0);
        track.at(gone) + normal.lerp(up, levelness).normalize_or(up) * height
    };
    places.iter().zip(&normals).map(lift).collect()
}

/// Leaves out points that crowd their neighbours, since the band is stiffer where its points are further apart.
fn even_out(planner: &Planner, way: Vec<DVec3>, spacing: f64) -> Vec<DVec3> {
    let (mut kept, spacing) = (vec![way[0]], spacing.min(guide::length(&way) / 16.0));
    for pair in way[1..].windows(2) {
        let last = kept[kept.len() - 1];
        if last.distance(pair[1]) > spacing || !planner.can_step(last, pair[1]) {
            kept.push(pair[0]);
        }
    }
    kept.push(way[way.len() - 1]);
    kept
}
