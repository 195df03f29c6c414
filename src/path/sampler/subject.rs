//! The point that a shot is about, over time.

use glam::DVec3;

use super::cruise::View;
use super::outline::Outline;
use super::route::Route;
use crate::curve::CubicSpline;
use crate::curve::knots::Knots;
use crate::path::limits::MIN_KEY_GAP_SECS;
use crate::path::{Aim, Shot, Timing, Zoom};

/// Of a loop, the share at its end over which a followed track is led back to where it began.
const CLOSING_SHARE: f64 = 0.25;

#[derive(Clone, Debug)]
pub(super) enum Subject {
    Fixed(DVec3),
    /// Through the keys' targets, each met as the camera reaches its key.
    Keyed(Box<Route>),
    Followed(CubicSpline<DVec3>),
}

impl Subject {
    /// `None` unless the aim, the zoom or the focus needs one. `knots` has the times of `route` and the keys' stops.
    pub fn new(shot: &Shot, route: &Route, knots: &Knots, up: DVec3) -> Option<Self> {
        match (shot.aim, &shot.followed) {
            (Aim::Target(point), _) => Some(Self::Fixed(point)),
            (Aim::Follow, Some(followed)) if !followed.track.is_empty() => {
                Some(Self::following(&followed.track, route))
            }
            _ if shot.aim.has_subject() || shot.zoom == Zoom::Subject || shot.focuses_on_target => {
                let mut targets = shot.targets();
                targets.resize(route.times.len(), targets[0]);
                let timing = if shot.timing == Timing::Natural { Timing::Natural } else { Timing::Paced };
                let (outline, view) = (
                    Outline::through(&targets, shot.height, up),
                    View { change: &|_| 0.0, has_target: false, looks_ahead: false },
                );
                Some(Self::Keyed(Box::new(Route::new(timing, route.times.clone(), &outline, knots, view, None))))
            }
            _ => None,
        }
    }

    /// The part of `track` that the route's times cover, closed for a loop, and at rest while the camera waits to start.
    fn following(track: &[(f64, DVec3)], route: &Route) -> Self {
        let (start, end) = (route.times[0], route.times[route.legs.len()]);
        let at = |time: f64| {
            let next = track.partition_point(|point| point.0 < time);
            let [(from, here), (to, there)] = [next.saturating_sub(1), next.min(track.len() - 1)].map(|it| track[it]);
            if to > from { here + (there - here) * ((time - from) / (to - from)) } else { there }
        };
        let (mut times, mut points) = (vec![start], vec![at(start)]);
        // The ends are read off straight lines, so a point close beside one would make a kink.
        let spacing = (track[track.len() - 1].0 - track[0].0) / track.len() as f64;
        let margin = (0.4 * spacing).max(MIN_KEY_GAP_SECS / 2.0);
        for &(time, point) in track.iter().filter(|point| point.0 > start + margin && point.0 < end - margin) {
            if time > times[times.len() - 1] + MIN_KEY_GAP_SECS / 2.0 {
                times.push(time);
                points.push(point);
            }
        }
        times.push(end);
        points.push(at(end));
        if route.knots.closed {
            let gap = points[0] - at(end);
            for (point, time) in points.iter_mut().zip(&times) {
                let x = (1.0 - (end - time) / (end - start) / CLOSING_SHARE).max(0.0);
                *point += gap * x * x * (3.0 - 2.0 * x);
            }
            points[times.len() - 1] = points[0];
        }
        let mut knots = Knots::at(&times, route.knots.closed).with_holds(&points);
        if start > MIN_KEY_GAP_SECS {
            knots.rest_at(0);
        }
        Self::Followed(CubicSpline::over(times, &points, &knots))
    }

    /// Where it is when the fraction `u` of the time of a leg of the camera's `route` has gone.
    pub fn at(&self, route: &Route, leg: usize, u: f64) -> DVec3 {
        match self {
            Self::Fixed(point) => *point,
            Self::Keyed(track) => track.legs[leg].value(track.parameter(leg, u)),
            Self::Followed(track) => track.value(route.time(leg, u)),
        }
    }

    /// From the camera to it, without the rounding of map coordinates.
    pub fn offset(&self, route: &Route, leg: usize, u: f64, parameter: f64) -> DVec3 {
        match self {
            Self::Keyed(track) => {
                track.offset(leg, track.parameter(leg, u), route.legs[leg].start()) - route.legs[leg].travel(parameter)
            }
            _ => -route.offset(leg, parameter, self.at(route, leg, u)),
        }
    }

    pub fn rests_at(&self, route: &Route, knot: usize) -> bool {
        match self {
            Self::Fixed(_) => true,
            Self::Keyed(track) => track.knots.rests[knot],
            Self::Followed(track) => track.velocity(route.times[knot]) == DVec3::ZERO,
        }
    }

    pub fn holds(&self, leg: usize) -> bool {
        match self {
            Self::Fixed(_) => true,
            Self::Keyed(track) => track.holds(leg),
            Self::Followed(_) => false,
        }
    }
}
