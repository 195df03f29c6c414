//! Captions that name the rooms as the film comes to them.

use crate::path::limits::{MAX_TITLE_CHARS, MAX_TITLES};
use crate::path::{Document, Sampler, Title, TitleStyle};
use crate::scene::Scene;

const STEP_SECS: f64 = 0.25;
const MOST_STEPS: f64 = 400.0;
/// A caption keeps clear of the cuts, and is not shown for less or more than it takes to read.
const CLEAR_SECS: f64 = 0.3;
const SHOWN_SECS: [f64; 2] = [1.2, 3.5];

/// None goes where the document has a caption already.
pub fn add_captions(document: &mut Document, scene: &Scene) {
    let (mut new, titles) = (captions(document, scene), &mut document.finish.titles);
    let clashes = |new: &Title, old: &Title| {
        old.style == TitleStyle::Caption && old.point.is_none() && old.start < new.end && new.start < old.end
    };
    new.retain(|new| !titles.iter().any(|old| clashes(new, old)));
    titles.extend(new);
}

/// In a scene that names no rooms, the shots' names stand in. No name follows itself.
fn captions(document: &Document, scene: &Scene) -> Vec<Title> {
    let (sampler, mut titles) = (Sampler::new(document), Vec::<Title>::new());
    for (index, shot) in document.shots.iter().enumerate() {
        let (Some(camera), plays) = (sampler.shot(index), sampler.shot_range(index)) else { continue };
        // A room is often filmed from its doorway.
        let is_named = scene.spaces.is_empty() || scene.spaces.iter().any(|space| space.name == shot.name);
        let name_at = |time: f64| {
            let position = camera.pose(time).position;
            let room = || scene.spaces.iter().find(|space| space.holds(position, document.up.vector()));
            if is_named { Some(&shot.name) } else { room().map(|space| &space.name) }
        };
        let steps = (camera.duration() / STEP_SECS).ceil().clamp(1.0, MOST_STEPS);
        let times = (0..=steps as u32).map(|step| camera.duration() * f64::from(step) / steps);
        for stay in Vec::from_iter(times.map(|time| (plays.start + time, name_at(time)))).chunk_by(|a, b| a.1 == b.1) {
            let (start, leaves) = (stay[0].0 + CLEAR_SECS, stay[stay.len() - 1].0 - CLEAR_SECS);
            let name =
                stay[0].1.filter(|name| !name.is_empty() && titles.last().is_none_or(|last| last.text != **name));
            if let Some(name) = name.filter(|_| leaves - start >= SHOWN_SECS[0] && titles.len() < MAX_TITLES) {
                let [start, end] =
                    [start, leaves.min(start + SHOWN_SECS[1])].map(|time| (time * 100.0).round() / 100.0);
                let text = name.chars().take(MAX_TITLE_CHARS).collect();
                titles.push(Title { text, start, end, style: TitleStyle::Caption, point: None });
            }
        }
    }
    titles
}
