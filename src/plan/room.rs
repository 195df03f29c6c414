//! The nearest clear place to a point that is too close.

use std::f64::consts::PI;

use glam::DVec3;

use super::{PlanError, Planner};
use crate::scene::Hit;

/// The multiple of the clearance that a moved point gets. A curve needs some play to pass through it.
const SPARE: f64 = 1.04;
/// Eyes at 1.7 m pass under a door of 2 m.
const HEADROOM_USED: f64 = 0.85;
/// 68 cm, as a share of that eye height.
const ARMS_LENGTH: f64 = 0.4;
/// The cosine of 73 degrees: a scan's rough ground leans that far, and its walls no less.
const STEEPEST_GROUND: f64 = 0.3;

/// Unit vectors spread evenly over the sphere, on a Fibonacci spiral.
pub fn directions(count: u32) -> impl Iterator<Item = DVec3> + Clone {
    (0..count).map(move |index| {
        let height = 1.0 - f64::from(2 * index + 1) / f64::from(count);
        let (sin, cos) = (f64::from(index) * PI * (3.0 - 5_f64.sqrt())).sin_cos();
        let radius = (1.0 - height * height).sqrt();
        DVec3::new(radius * cos, height, radius * sin)
    })
}

impl Planner<'_> {
    /// The nearest place that is clear at `time`, and that can be reached from the clear places in `neighbours`.
    pub fn make_room(&self, point: DVec3, time: f64, neighbours: &[DVec3]) -> Result<DVec3, PlanError> {
        let Some(nearest) = self.obstacles.nearest_at(point, self.clearance, time) else { return Ok(point) };
        let seen_by = |spot: DVec3| neighbours.iter().filter(|&&other| self.obstacles.is_in_sight(spot, other)).count();
        let away = (point - nearest.point).normalize_or(self.up.vector());
        let straight_out = point + away * (SPARE * self.clearance - nearest.distance);
        if self.has_room(straight_out, time) && seen_by(straight_out) >= neighbours.len().min(1) {
            return Ok(straight_out);
        }

        // The nearest spot in each pocket of space: a surface may have room on both sides, and a solid inside it.
        let mut spots: Vec<_> =
            [away, -away].into_iter().chain(directions(64)).map(|way| self.first_room(point, way, time)).collect();
        spots.sort_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)));
        let mut pockets: Vec<DVec3> = Vec::new();
        for spot in spots {
            if pockets.len() < 4 && !pockets.iter().any(|&other| self.obstacles.is_in_sight(spot, other)) {
                pockets.push(spot);
            }
        }
        self.progress.check()?;
        // A path that pokes through a floor and comes back belongs above it, though there is a way round the edge.
        let is_back = |spot: &&DVec3| seen_by(**spot) == 2 && spot.distance(point) < 2.5 * self.clearance;
        if let Some(&spot) = pockets.iter().find(is_back).filter(|_| seen_by(pockets[0]) == 0) {
            return Ok(self.draw_nearer(point, spot, time));
        }
        // The way from under the ground leads round the edge of the world, and takes long to find. With no neighbour
        // to tell, what has a floor may as well be the inside of a solid.
        let is_over_ground =
            |spot: DVec3| !self.obstacles.is_in_sight(spot, spot - self.up.vector() * self.scene_size());
        if neighbours.first().is_some_and(|&other| is_over_ground(other)) {
            pockets.sort_by_key(|&spot| seen_by(spot) == 0 && !is_over_ground(spot));
        }
        for &spot in &pockets {
            match neighbours.first().filter(|_| seen_by(spot) == 0).map(|&other| self.search([spot, other])) {
                Some(Err(PlanError::Cancelled)) => return Err(PlanError::Cancelled),
                Some(Err(_)) => {}
                _ => return Ok(self.draw_nearer(point, spot, time)),
            }
        }
        Ok(self.draw_nearer(point, pockets[0], time))
    }

    /// [`Self::standing_place`], or the nearest place to it that is clear.
    pub fn stand_on(&self, hit: Hit, height: f64) -> Result<DVec3, PlanError> {
        self.make_room(self.standing_place(hit, height), 0.0, &[])
    }

    /// `height` over the ground at `hit`, or less under a low ceiling. A hit on a wall means a place in front of it, no
    /// lower than that.
    pub fn standing_place(&self, hit: Hit, height: f64) -> DVec3 {
        let (up, least) = (self.up.vector(), 1e-3 * self.clearance);
        let go = |from: DVec3, direction: DVec3, wanted: f64| {
            // The ray starts a little way out, so that a doubled floor or a scan's noise is not taken for a ceiling.
            let room = self.clearance + self.obstacles.free_run(from + direction * self.clearance, direction);
            from + direction * wanted.min(HEADROOM_USED * room).min(room - self.clearance).max(least)
        };
        if hit.normal.dot(up) > STEEPEST_GROUND {
            return go(hit.point, up, height);
        }
        let in_front = go(hit.point, hit.normal, (ARMS_LENGTH * height).max(2.0 * self.clearance));
        go(in_front, up, (height - self.obstacles.free_run(in_front, -up)).max(0.0))
    }

    /// The point itself where there is nothing below.
    pub fn ground_under(&self, point: DVec3) -> DVec3 {
        let drop = self.obstacles.free_run(point, -self.up.vector());
        if drop.is_finite() { point - self.up.vector() * drop } else { point }
    }

    fn has_room(&self, point: DVec3, time: f64) -> bool {
        self.obstacles.is_clear_at(point, (SPARE - 0.01) * self.clearance, time)
    }

    /// The first clear place along a ray. There is always one, since the scene ends.
    fn first_room(&self, point: DVec3, direction: DVec3, time: f64) -> DVec3 {
        let (mut gone, wanted) = (0.0, SPARE * self.clearance);
        while let Some(nearest) =
            self.obstacles.nearest_at(point + direction * gone, wanted - 0.01 * self.clearance, time)
        {
            gone += (wanted - nearest.distance).max(0.03 * gone);
        }
        point + direction * gone
    }

    /// Turns the ray from `point` to `spot` while that finds room sooner in the same pocket.
    fn draw_nearer(&self, point: DVec3, mut spot: DVec3, time: f64) -> DVec3 {
        for turn in [0.3, 0.2, 0.12, 0.07, 0.04, 0.02] {
            for aside in directions(10) {
                let direction = ((spot - point).normalize_or_zero() + aside * turn).normalize();
                let other = self.first_room(point, direction, time);
                if other.distance(point) < spot.distance(point) && self.obstacles.is_in_sight(spot, other) {
                    spot = other;
                }
            }
        }
        spot
    }
}
