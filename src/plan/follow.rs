//! Following an animated object: taking down its track, so that the path plays without the scene.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec3;

use crate::path::{Aim, Document, FollowSource, Followed, Shot};
use crate::scene::{Bounds, ClipTime, Placement, Scene};

/// The object is looked at this often, which sees each step of a run.
const SAMPLES_PER_SEC: f64 = 30.0;
/// Bounds the work on a long shot: the usual rate holds for over a minute.
const MOST_SAMPLES: f64 = 2400.0;
/// The mean of this many vertices is within about a twentieth of a figure's size of the mean of all.
const VERTICES: usize = 200;

/// The nodes that carry something which a clip may move.
pub fn objects(scene: &Scene) -> BTreeSet<usize> {
    scene.instances.iter().filter_map(|instance| Some(instance.attachment.as_ref()?.node)).collect()
}

/// The smallest of the [`objects`] whose box holds a point.
pub fn object_at(scene: &Scene, point: DVec3, at: Option<ClipTime>) -> Option<usize> {
    let placement = scene.placement(at);
    let boxes = objects(scene).into_iter().map(|object| (object, Bounds::of(vertices(scene, object, &placement))));
    // The margin is for the vertices that were left out.
    let around =
        boxes.filter(|(_, it)| !it.is_empty() && point.distance(point.clamp(it.min, it.max)) <= 0.1 * it.diagonal());
    around.min_by(|a, b| a.1.diagonal().total_cmp(&b.1.diagonal())).map(|(object, _)| object)
}

/// Some of an object's vertices, the same ones at every instant.
fn vertices(scene: &Scene, object: usize, placement: &Placement) -> Vec<DVec3> {
    let parts =
        scene.instances.iter().enumerate().filter(|(_, it)| it.attachment.as_ref().is_some_and(|it| it.node == object));
    let stride = parts.clone().map(|(_, it)| scene.meshes[it.mesh].positions.len()).sum::<usize>() / VERTICES + 1;
    let posed = |(index, _): (usize, _)| {
        let place = move |vertex| {
            placement.world_from_mesh[index].transform_point3(scene.posed_vertex(index, vertex, placement).as_dvec3())
        };
        (0..scene.meshes[scene.instances[index].mesh].positions.len()).step_by(stride).map(place)
    };
    parts.flat_map(posed).collect()
}

/// The track of `source` for a shot, or `None` if the scene has no such object or clip.
pub fn track(scene: &Scene, source: FollowSource, shot: &Shot) -> Option<Followed> {
    let (clip, first) = (scene.clip_index(&source.clip)?, shot.keys.first().map_or(0.0, |key| key.time));
    let (span, calm) = (shot.duration() - first, source.calm_secs);
    let step = SAMPLES_PER_SEC.recip().max((span + 6.0 * calm) / MOST_SAMPLES);
    let centre = |sample: isize| {
        let time = (source.start + first + step * sample as f64).max(0.0);
        let vertices = vertices(scene, source.object, &scene.placement(Some(ClipTime { clip, time })));
        (!vertices.is_empty())
            .then(|| vertices.iter().map(|at| *at - vertices[0]).sum::<DVec3>() / vertices.len() as f64 + vertices[0])
    };
    // A Gaussian of half the calm time, cut off at three deviations. At its narrowest it only interpolates.
    let deviation = (0.5 * calm).max(0.6 * step) / step;
    let margin = (3.0 * deviation).ceil() as isize + 1;
    let centres: Vec<DVec3> = (-margin..=(span / step).ceil() as isize + margin).map(centre).collect::<Option<_>>()?;
    let calmed = |secs: f64| {
        let at = secs / step + margin as f64;
        let near =
            (at - 3.0 * deviation).floor() as usize..=((at + 3.0 * deviation).ceil() as usize).min(centres.len() - 1);
        let weights = near.map(|sample| (sample, (-0.5 * ((sample as f64 - at) / deviation).powi(2)).exp()));
        centres[0]
            + weights.clone().map(|(sample, weight)| (centres[sample] - centres[0]) * weight).sum::<DVec3>()
                / weights.map(|it| it.1).sum::<f64>()
    };
    let legs = (span / (step * deviation.max(2.0))).ceil();
    let point = |index: u32| {
        let share = f64::from(index) / legs.max(1.0);
        (if share < 1.0 { first + span * share } else { shot.duration() }, calmed(span * share))
    };
    Some(Followed { track: (0..=legs as u32).map(point).collect(), source: Some(source) })
}

/// Takes each track again whose shot has moved, changed its length or been given another clip since. One that the scene
/// cannot give stays as it is.
pub fn refresh(scene: Option<&Scene>, document: &mut Document) {
    let mut start = 0.0;
    for shot in &mut document.shots {
        shot.followed.take_if(|_| shot.aim != Aim::Follow);
        if let (Some(scene), Some(Followed { track: points, source: Some(source) })) = (scene, shot.followed.as_deref())
        {
            let wanted = FollowSource { start, clip: document.clip.clone().unwrap_or(source.clip.clone()), ..*source };
            let covered = points.first().zip(points.last()).map(|(first, last)| (first.0, last.0));
            if wanted != *source || covered != Some((shot.keys.first().map_or(0.0, |key| key.time), shot.duration())) {
                shot.followed = track(scene, wanted, shot).map(Arc::new).or(shot.followed.take());
            }
        }
        start += if shot.muted { 0.0 } else { shot.duration() };
    }
}
