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
use crate::plan::{PlanError, Planner};
use crate::scene::Hit;

/// Bounds the work on a long track over a fine mesh.
const MOST_WAYPOINTS: f64 = 4000.0;

/// `given` is the start that the user gave, before it was put on the surface.
pub fn fly_over(planner: &Planner, mut footings: Vec<Hit>, given: DVec3, height: f64) -> Result<Shot, PlanError> {
    planner.progress.set_stage("Smoothing");
    face_the_flight(planner, &mut footings, given, height);
    let mut ends = [DVec3::ZERO; 2];
    for (side, footing) in [footings[0], footings[footings.len() - 1]].into_iter().enumerate() {
        let lifted = lift(planner, footing, height).map_or_else(|| planner.stand_on(footing, height), Ok)?;
        ends[side] = planner.make_room(lifted, 0.0, &[])?;
        if ends[side].distance(lifted) > height {
            return Err(PlanError::NoHeadroom { end: End::BOTH[side], height: planner.length(height) });
        }
    }
    let has_room = |point: &DVec3| planner.obstacles.is_clear((*point).into(), MARGIN * planner.clearance);
    let waypoints = footings[1..footings.len() - 1].iter().filter_map(|&footing| lift(planner, footing, height));

    // Trees and houses stand on the track. Waypoints in them are left out, and the way round is searched for.
    let (mut way, mut shut_in) = (vec![ends[0]], None);
    for point in waypoints.filter(has_room) {
        if shut_in.is_some_and(|inside| planner.can_step(inside, point)) {
            shut_in = Some(point);
            continue;
        }
        match planner.search([way[way.len() - 1], point]) {
            Ok(more) => way.extend(&more[1..]),
            Err(PlanError::ShutIn { end: End::Goal, .. } | PlanError::GaveUp) => shut_in = Some(point),
            Err(error) => return Err(error),
        }
    }
    way.extend(&planner.search([way[way.len() - 1], ends[1]])?[1..]);
    let way = even_out(planner, way, height / 2.0);
    let comfort = height.midpoint(planner.clearance).max(0.75 * height);
    let points = planner.relax(&way, Band { comfort, rounding: 2.5 * height, is_tethered: true })?;
    planner.fly(points, Flight { leeway: 0.2 * height, speed: (planner.scene_size() / 20.0).min(3.0 * height) })
}

/// Straight up from the ground, and out from a cliff or an overhang. `None` if that leads through a surface.
fn lift(planner: &Planner, Hit { point, normal, .. }: Hit, height: f64) -> Option<DVec3> {
    let up = planner.up.vector();
    let levelness = ((normal.dot(up) - 0.15) / 0.35).clamp(0.0, 1.0);
    let step = normal.lerp(up, levelness).normalize_or(up) * height;
    planner.obstacles.is_in_sight(point + step * 1e-3, point + step).then_some(point + step)
}

/// The distances along a track at which it is lifted.
pub fn stations(length: f64, height: f64) -> impl Iterator<Item = f64> {
    let count = (2.0 * length / height).clamp(8.0, MOST_WAYPOINTS).ceil();
    (0..=count as usize).map(move |index| length * index as f64 / count)
}

/// Evenly spaced points of the track, with their normals all on one side.
pub fn footings(surface: &Surface, steps: &[Footstep], height: f64) -> Vec<Hit> {
    let track = Guide::by_length(steps.iter().map(|step| step.point).collect());
    let around =
        |step: usize| surface.face(steps[step].face).into_iter().flat_map(|vertex| surface.fan(vertex)).copied();
    let sides = surface.common_side((0..steps.len()).flat_map(around).collect());
    let footing = |distance: f64| {
        let step = track.times[1..steps.len() - 1].partition_point(|&time| time <= distance);
        let middle = steps[step].point.midpoint(steps[step + 1].point);
        let face = around(step).chain(around(step + 1)).find(|&face| surface.holds(face, middle));
        let face = face.unwrap_or(steps[step].face);
        Hit { point: track.at(distance), normal: surface.normal(face) * sides[&face], distance, object: 0 }
    };
    stations(track.times[steps.len() - 1], height).map(footing).collect()
}

/// Ground is ground whichever way it is wound, if the sky or the user is over its back.
fn face_the_flight(planner: &Planner, footings: &mut [Hit], given: DVec3, height: f64) {
    let (up, sky) = (planner.up.vector(), planner.obstacles.scene().bounds.diagonal());
    let is_over_back = (given - footings[0].point).dot(footings[0].normal) < -1e-3 * height;
    let is_upside_down = |Hit { point, normal, .. }: &&Hit| {
        let above = *point + up * (1e-3 * height);
        normal.dot(up) < -0.2 && (is_over_back || planner.obstacles.is_in_sight(above, above + up * sky))
    };
    let upright = footings.iter().filter(|footing| footing.normal.dot(up) > 0.2).count();
    if footings.iter().filter(is_upside_down).count() > upright.max(footings.len() / 4) {
        footings.iter_mut().for_each(|footing| footing.normal = -footing.normal);
    }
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
