//! A route or a track, planned and put into a document.

use glam::DVec3;

use super::{Method, PlanError, Planner, Scope, Viewer, fix, route, track, walk};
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
pub enum Travel {
    Air,
    Walk,
    Surface(Method),
}

#[derive(Clone, Copy, PartialEq)]
pub struct RouteRequest {
    pub ends: Ends,
    pub travel: Travel,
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
    let ends = match (request.ends, request.travel) {
        (Ends::Keys([from, to]), Travel::Air) => {
            [planner.make_room(position(from), 0.0, &[])?, planner.make_room(position(to), 0.0, &[])?]
        }
        (Ends::Surfaces([from, to]), Travel::Air) => {
            [planner.stand_on(from, request.height)?, planner.stand_on(to, request.height)?]
        }
        (Ends::Surfaces(hits), Travel::Walk) => hits.map(|hit| planner.standing_place(hit, request.height / 4.0)),
        (Ends::Keys(keys), _) => keys.map(|key| planner.ground_under(position(key))),
        (Ends::Surfaces(hits), _) => hits.map(|hit| hit.point),
    };
    let is_splice = matches!(request.ends, Ends::Keys([from, to]) if from.shot == to.shot);
    let start = document.shots[..request.place.0].iter().filter(|shot| !shot.muted).map(Shot::duration).sum();
    // Between two keys, the times are theirs.
    let timed =
        |shot: Shot, eye_height: Option<f64>| if is_splice { Ok(shot) } else { planner.cross(shot, start, eye_height) };
    let flight = match request.travel {
        Travel::Air => Shot { name: "Route".into(), ..timed(route(planner, ends)?, None)? },
        Travel::Walk => {
            let walked = walk(&Viewer::new(planner, &document), &ends, request.height, None)?;
            Shot { name: "Walk".into(), ..timed(walked, Some(request.height))? }
        }
        Travel::Surface(method) => Shot { name: "Track".into(), ..track(planner, ends, method, request.height)?.shot },
    };
    if flight.keys.len() < 2 {
        return Err(PlanError::SamePlace);
    }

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

    // Among other keys the curve is not quite the route's own, and may meet what moves.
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

/// The document with a walk through `places` on the end of one of its shots.
pub fn extend_walk(
    planner: &Planner,
    mut document: Document,
    shot: usize,
    places: &[DVec3],
    eye_height: f64,
) -> Result<Document, PlanError> {
    let (viewer, last) = (Viewer::new(planner, &document), document.shots[shot].keys.pop());
    let places = Vec::from_iter(last.iter().map(|key| key.position).chain(places.iter().copied()));
    let (walked, own) = (walk(&viewer, &places, eye_height, last.as_ref())?, &mut document.shots[shot]);
    let start = last.as_ref().map_or(0.0, |key| key.time);
    own.keys.extend(walked.keys.into_iter().map(|key| Key { time: start + key.time, ..key }));
    let times = Sampler::new(&document).shot_range(shot);
    Ok(fix(planner, &document, &Scope::Stretch { shot, times: times.start + start..times.end })?.document)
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
