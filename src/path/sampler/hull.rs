//! Where the camera can be during a stretch of time.

use glam::DVec3;

use super::shot::ShotSampler;
use crate::curve::knots::locate;
use crate::curve::quintic::{Jet, Quintic};

impl ShotSampler {
    /// The Bezier points of the route from one time to another of the same leg. The camera stays in their convex
    /// hull, and travels no further than the length of their polygon.
    pub fn hull(&self, from: f64, to: f64) -> [DVec3; 6] {
        let route = &self.route;
        let (leg, _) = locate(&route.times, from);
        let (start, end) = (route.times[leg], route.times[leg + 1]);
        let [from, to] = [from, to].map(|time| route.parameter(leg, ((time - start) / (end - start)).clamp(0.0, 1.0)));
        let (curve, mut points) = (&route.legs[leg], [route.legs[leg].value(from); 6]);
        let steps = match curve.polynomial() {
            Some(curve) => curve.velocity_hull(from, to).map(|velocity| velocity * ((to - from) / 5.0)),
            // The quintic with an arc's end jets is within 2% of its radius over half a turn, where its points bulge
            // by 20% more than it does. Both shrink with the stretch, and the error far faster.
            None => {
                let [from, to] = [from, to].map(|at| Jet { value: curve.travel(at), ..curve.jet(at).per(to - from) });
                Quintic::hermite(from, to).velocity_hull(0.0, 1.0).map(|velocity| velocity / 5.0)
            }
        };
        for (index, step) in steps.into_iter().enumerate() {
            points[index + 1] = points[index] + step;
        }
        points
    }
}
