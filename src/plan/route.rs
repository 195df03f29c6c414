//! A short, calm flight between two places, among the things that stand still.

use glam::DVec3;

use super::band::Band;
use super::error::End;
use super::flight::Flight;
use super::{PlanError, Planner, guide, words};
use crate::path::Shot;

/// How much longer than the tight way round a route may be, for the sake of room.
const MOST_SLACK: f64 = 1.05;

/// The same input always gives the same shot.
pub fn route(planner: &Planner, ends: [DVec3; 2]) -> Result<Shot, PlanError> {
    let standing = planner.obstacles.without_movers();
    let planner = &Planner { obstacles: &standing, ..*planner };
    let (clearance, size) = (planner.clearance, planner.scene_size());
    if ends[0].distance(ends[1]) <= 1e-9 * size {
        return Err(PlanError::SamePlace);
    }
    for (side, end) in End::BOTH.into_iter().enumerate() {
        if planner.is_too_close(ends[side], 0.0) {
            let other = ends[1 - side];
            let neighbours = if planner.is_too_close(other, 0.0) { &[][..] } else { &[other] };
            let place = words::place(planner.make_room(ends[side], 0.0, neighbours)?, clearance);
            let [distance, clearance] =
                [standing.room(ends[side], clearance), clearance].map(|length| planner.length(length));
            let advice = format!("try {place}, or a smaller clearance");
            return Err(PlanError::TooClose { end, distance, clearance, advice });
        }
    }

    planner.progress.set_stage("Searching");
    let way = planner.search(ends)?;
    planner.progress.set_stage("Smoothing");
    let tight = guide::length(&way);
    let mut comfort = (3.0 * clearance).max((tight / 25.0).min(size / 60.0));
    let mut points = way.clone();
    for attempt in (0..4).take_while(|_| way.len() > 2) {
        if attempt > 0 {
            comfort = comfort.midpoint(clearance);
        }
        points = planner.relax(&way, Band { comfort, rounding: 1.5 * comfort, is_tethered: false })?;
        if guide::length(&points) <= MOST_SLACK * tight {
            break;
        }
    }
    // Around a small object, the object says little about the pace.
    let speed = standing.scene().usual_speed().max(ends[0].distance(ends[1]) / 12.0).max(2.0 * clearance);
    planner.fly(points, Flight { leeway: 0.4 * comfort, speed })
}
