//! Reduces many poses to few keys, within a tolerance that is checked on the path as the sampler plays it.

#[cfg(test)]
mod benchmarks;
mod deviation;
mod holds;
mod knots;
mod point;
mod shot;
mod spline;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub use self::deviation::{Deviation, Tolerance};
pub use self::holds::SHORTEST_HOLD_SECS;
use super::report::{Note, count};
use crate::path::{Document, Key, Shot, ShotSampler};
use crate::progress::{Cancelled, Progress};

/// Which poses a fit stays near.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Follow {
    /// The keys are measurements, and nothing is known between them.
    Keys,
    /// The keys were placed, and every frame of the curve between them counts too.
    Curve,
}

#[derive(Clone, Debug)]
pub struct Fitted {
    pub document: Document,
    /// The number of poses that the path was measured against.
    pub poses: usize,
    /// The worst over all of them.
    pub deviation: Deviation,
    /// What the keys that went have taken with them.
    pub notes: Vec<Note>,
}

/// Fits each shot alone, so cuts and durations stay. A loop, or a shot that no fewer keys can follow, is left as it is.
pub fn fit(
    document: &Document,
    follow: Follow,
    tolerance: Tolerance,
    progress: &Progress,
) -> Result<Fitted, Cancelled> {
    let fit_shot = |shot: &Shot| {
        // Lens shift is made from pitch, so it is the pitch that is fitted.
        let (given, shot) = (shot, &Shot { verticals: false, ..shot.lit_by(&document.look).into_owned() });
        let poses = poses_to_follow(shot, document, follow);
        let fitted = if shot.loop_secs.is_none() && shot.keys.len() > 2 {
            shot::fit(shot, &poses, document.up, tolerance, progress)?
        } else {
            None
        };
        let played = shot::play(fitted.as_ref().unwrap_or(shot), document.up, &poses);
        let fitted = fitted.map_or_else(|| given.clone(), |fitted| with_fields_of(given, fitted));
        let deviations = played.into_iter().zip(&poses).map(|(played, pose)| Deviation::between(played, pose.pose()));
        Ok((fitted, (poses.len(), deviations.fold(Deviation::default(), Deviation::max))))
    };
    let (shots, measures): (Vec<Shot>, Vec<_>) = document.shots.par_iter().map(fit_shot).collect::<Result<_, _>>()?;
    let (poses, deviation) = measures.into_iter().reduce(|a, b| (a.0 + b.0, a.1.max(b.1))).unwrap_or_default();
    let annotated =
        |shots: &[Shot]| shots.iter().flat_map(|shot| &shot.keys).filter(|key| key.unknown.is_some()).count();
    let lost = annotated(&document.shots).saturating_sub(annotated(&shots));
    let mut notes = Vec::new();
    if lost > 0 {
        notes.push(Note::loss(format!(
            "the fit removes {} with unknown fields, and those fields too",
            count(lost, "key")
        )));
    }
    if document.shots.iter().zip(&shots).any(|(before, after)| before.aim != after.aim) {
        notes.push(Note::loss("a fitted shot looks where its keys do, and no longer follows a target or the route"));
    }
    Ok(Fitted { document: Document { shots, ..document.clone() }, poses, deviation, notes })
}

/// A key that stays at its time keeps the fields that another tool gave it.
fn with_fields_of(original: &Shot, mut fitted: Shot) -> Shot {
    for key in &mut fitted.keys {
        let same = original.keys.binary_search_by(|old| old.time.total_cmp(&key.time));
        key.unknown = same.ok().and_then(|index| original.keys[index].unknown.clone());
    }
    Shot { verticals: original.verticals, muted: original.muted, transition: original.transition, ..fitted }
}

fn poses_to_follow(shot: &Shot, document: &Document, follow: Follow) -> Vec<Key> {
    let sampler = (follow == Follow::Curve).then(|| ShotSampler::new(shot, document.up)).flatten();
    let Some(sampler) = sampler else { return shot.keys.clone() };
    let key_times = &sampler.key_times()[..shot.keys.len()];
    let fps = document.fps.min(crate::path::limits::MAX_KEYS as f64 / document.duration());
    let mut times = vec![key_times[0]];
    for leg in key_times.windows(2).filter(|leg| leg[1] - leg[0] >= crate::path::limits::MIN_KEY_GAP_SECS) {
        let steps = ((leg[1] - leg[0]) * fps).round() as u32;
        times.extend((1..steps).map(|step| leg[0] + (leg[1] - leg[0]) * f64::from(step) / f64::from(steps)));
        times.push(leg[1]);
    }
    times.into_iter().map(|time| Key::from_pose(time, sampler.pose(time))).collect()
}
