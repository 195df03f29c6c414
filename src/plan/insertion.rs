//! A route or a track, planned and put into a document.

use glam::DVec3;

use super::{Method, PlanError, Planner, Scope, fix, route, track};
use crate::path::keying::KeyRef;
use crate::path::{Document, Key, Pose, Sampler, Shot, ShotSampler, UpAxis};
use crate::scene::Hit;

#[derive(Clone, Copy, PartialEq)]
pub enum Ends {
    /// Clicks on the scene.
    Surfaces([Hit; 2]),
    /// The earlier comes first.
    Keys([KeyRef; 2]),
}

#[derive(Clone, Copy, PartialEq)]
pub struct RouteRequest {
    pub ends: Ends,
    /// `None` flies through the air.
    pub surface: Option<Method>,
    pub height: f64,
    /// The index that a new shot gets, and whether it takes the place of an empty one.
    pub place: (usize, bool),
}

pub struct Routed {
    pub document: Document,
    pub shot: usize,
    /// Counted within the shot, like `secs`.
    pub first_key: usize,
    pub keys: usize,
    pub length: f64,
    pub secs: f64,
    pub warnings: Vec<String>,
}

/// Between two keys of one shot, the route takes the place of the keys between them. Otherwise it is a new shot.
pub fn insert_route(planner: &Planner, mut document: Document, request: RouteRequest) -> Result<Routed, PlanError> {
    let position = |at: KeyRef| at.get(&document).map_or(DVec3::ZERO, |key| key.position);
    let ends = match (request.ends, request.surface) {
        (Ends::Keys(keys), Some(_)) => keys.map(|key| planner.ground_under(position(key))),
        (Ends::Surfaces(hits), Some(_)) => hits.map(|hit| hit.point),
        (Ends::Keys([from, to]), None) => {
            [planner.make_room(position(from), 0.0, &[])?, planner.make_room(position(to), 0.0, &[])?]
        }
        (Ends::Surfaces([from, to]), None) => {
            [planner.stand_on(from, request.height)?, planner.stand_on(to, request.height)?]
        }
    };
    let flight = match request.surface {
        Some(method) => Shot { name: "Track".into(), ..track(planner, ends, method, request.height)?.shot },
        None => Shot { name: "Route".into(), ..route(planner, ends)? },
    };

    let (mut keys, (shot, replaces)) = (flight.keys.len(), request.place);
    let (shot, first_key) = match request.ends {
        Ends::Keys([from, to]) if from.shot == to.shot => {
            splice(&mut document.shots[from.shot], [from.key, to.key], &flight, document.up);
            (from.shot, from.key)
        }
        _ => {
            document.shots.splice(shot..shot + usize::from(replaces), [flight]);
            (shot, 0)
        }
    };

    // Among other keys the curve is not quite the route's own, and the route knows nothing of what moves.
    let sampler = Sampler::new(&document);
    let reached =
        |key: usize| sampler.shot_range(shot).start + sampler.shot(shot).map_or(0.0, |it| it.key_times()[key]);
    let times = reached(first_key)..reached(first_key + keys - 1);
    let fixed = fix(planner, &document, &Scope::Stretch { shot, times: times.clone() })?;
    let mut first_key = first_key;
    for &(_, key) in &fixed.added {
        first_key += usize::from(key <= first_key);
        keys += usize::from(first_key < key && key < first_key + keys);
    }
    let sampler = Sampler::new(&fixed.document);
    let legs = first_key..first_key + keys - 1;
    let length = sampler.shot(shot).map_or(0.0, |curve| legs.map(|leg| curve.leg_length(leg)).sum());
    let failures = fixed.failures.into_iter().map(|failure| failure.message);
    let warnings = failures.chain(fixed.moves).chain(fixed.cautions).collect();
    Ok(Routed { document: fixed.document, shot, first_key, keys, length, secs: times.end - times.start, warnings })
}

/// The two keys keep their times, unless that would more than double the speed between them. Then the later keys wait.
fn splice(shot: &mut Shot, [from, to]: [usize; 2], flight: &Shot, up: UpAxis) {
    let (first, last) = (shot.keys[from].clone(), shot.keys[to].clone());
    let had = last.time - first.time;
    let (Some(old), Some(curve)) = (ShotSampler::new(shot, up), ShotSampler::new(flight, up)) else { return };
    let growth = curve.length() / (from..to).map(|leg| old.leg_length(leg)).sum::<f64>();
    let secs = if growth <= 2.0 { had } else { (had * growth).min(flight.duration()).max(had) };
    shot.keys[to..].iter_mut().for_each(|key| key.time += secs - had);
    // The route's own times ease in and out, which these two keys may not.
    let mut gone = 0.0;
    let inner = flight.keys[1..flight.keys.len() - 1].iter().enumerate().map(|(leg, key)| {
        gone += curve.leg_length(leg) / curve.length();
        let pose = Pose { position: key.position, rotation: key.rotation, ..first.pose().toward(last.pose(), gone) };
        let target = first.target.zip(last.target).map(|(from, to)| from.lerp(to, gone));
        Key { stop: key.stop, target, ..Key::from_pose(first.time + secs * gone, pose) }
    });
    shot.keys.splice(from + 1..to, inner);
    shot.keys[from].leg = crate::path::Leg::Curve;
}
