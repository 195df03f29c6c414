//! Where the camera can be during a stretch of time.

use glam::DVec3;

use super::shot::ShotSampler;
use crate::curve::knots::locate;

impl ShotSampler {
    /// The Bezier points of the route from one time to another of the same leg. The camera stays in their convex
    /// hull, and travels no further than the length of their polygon.
    pub fn hull(&self, from: f64, to: f64) -> [DVec3; 6] {
        let route = &self.route;
        let (leg, _) = locate(&route.times, from);
        let (start, end) = (route.times[leg], route.times[leg + 1]);
        let [from, to] = [from, to].map(|time| route.parameter(leg, ((time - start) / (end - start)).clamp(0.0, 1.0)));
        let mut points = [route.legs[leg].value(from); 6];
        for (index, velocity) in route.legs[leg].velocity_hull(from, to).into_iter().enumerate() {
            points[index + 1] = points[index] + velocity * ((to - from) / 5.0);
        }
        points
    }
}
