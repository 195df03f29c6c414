//! The `settings.json` of SuperSplat's viewer. Its camera is a place and a target, so it has no roll, and its field of
//! view spans the picture's longer side.

use std::collections::BTreeSet;
use std::io::{self, Write};

use glam::{DQuat, DVec3};
use serde_json::{Value, json};

use crate::exchange::assemble::assemble;
use crate::exchange::bake::Baked;
use crate::exchange::conventions::{focal_of_fov, fov_of_focal};
use crate::exchange::report::{Fault, Note, count, fail};
use crate::exchange::track::{Clock, Place, Sample, Track};
use crate::exchange::{Format, ImportOptions, Imported, json};
use crate::path::{Document, Sampler, UpAxis, limits};

/// The viewer turns every capture half way round Z, so that Y is up.
pub const HALF_TURN: DQuat = DQuat::from_xyzw(0.0, 0.0, 1.0, 0.0);

/// What its publisher accepts. The viewer itself plays more.
const MOST_KEYFRAMES: usize = 1000;
const MOST_SECS: f64 = 600.0;
const FOV_DEGREES: std::ops::RangeInclusive<f64> = 10.0..=120.0;
const USUAL_FOV_DEGREES: f64 = 85.0;
/// Of a track of version 1 that names none, and whose times are then seconds.
const OLD_FRAME_RATE: f64 = 30.0;
/// From each still camera to the next.
const STILLS_A_SECOND: f64 = 0.5;

/// Position, target and field of view.
type View = [f64; 7];

pub fn import(root: &Value, options: &ImportOptions) -> Result<Imported, Fault> {
    let version = json::optional_number(root, "version")?;
    if let Some(version) = version.filter(|&version| version != 2.0) {
        fail!("these are SuperSplat settings of version {version}, and only 1 and 2 are supported");
    }
    // Told that Y is up, it leaves the viewer's coordinates as they are.
    let up = options.up.map_or(UpAxis::NegY, |_| UpAxis::Y);
    let sample = |place: Place, time: f64, view: View| {
        let (turn, [width, height]) =
            (if up == UpAxis::Y { DQuat::IDENTITY } else { HALF_TURN }, Document::default().size);
        let [position, target] = [0, 3].map(|first| DVec3::from_slice(&view[first..]));
        let fov_degrees = Some(fov_of_focal(focal_of_fov(view[6], width.into()), height.into()));
        Sample {
            fov_degrees,
            ..Sample::new(place, time, turn * position, turn * UpAxis::Y.look_along(target - position))
        }
    };
    let fov = json::optional_number(&root["camera"], "fov")?.filter(|&fov| fov != 0.0).unwrap_or(USUAL_FOV_DEGREES);
    let tracks = json::list(&root["animTracks"], "animTracks")?;
    let mut track = match tracks.first() {
        Some(first) => {
            let animation = Animation::read(first, fov).map_err(|fault| Place::Item("animTracks", 0).blame(fault))?;
            let fps = options.fps.unwrap_or(animation.frame_rate.clamp(*limits::FPS.start(), *limits::FPS.end()));
            if animation.secs * fps >= limits::MAX_KEYS as f64 {
                fail!("it lasts {:.3e} s, which is more than {} frames", animation.secs, limits::MAX_KEYS);
            }
            let times = (0..=(animation.secs * fps - 1e-6).ceil() as u32)
                .map(|frame| (f64::from(frame) / fps).min(animation.secs));
            let samples = times.map(|time| sample(Place::Instant(time), time, animation.view(time)));
            Track { fps: Some(fps), ..Track::new(samples.collect(), Clock::Seconds) }
        }
        None => {
            let views =
                (0..).zip(stills(root, fov)?).map(|(at, view)| sample(Place::Item("cameras", at), at as f64, view));
            Track { is_keys: true, ..Track::new(views.collect(), Clock::Frames { usual_rate: STILLS_A_SECOND }) }
        }
    };
    if tracks.len() > 1 {
        track
            .notes
            .push(Note::loss(format!("left out {}, as the viewer does", count(tracks.len() - 1, "further track"))));
    }
    if tracks.first().is_some_and(|first| first["loopMode"] == "pingpong") {
        track.notes.push(Note::new("the viewer plays the track there and back, and the path only there"));
    }
    if up == UpAxis::NegY {
        track
            .notes
            .push(Note::new("the camera is turned to match the capture's own file, whose up is -y").see("--up y"));
    }
    let mut imported = assemble(Track { up: Some(up), ..track }, Format::SuperSplat, options)?;
    let colour = json::array::<3>(&root["background"], "color").ok();
    imported.document.look.background = Some(colour.unwrap_or_default().map(|part| (255.0 * part).round() as u8));
    Ok(imported)
}

/// The first view, and those of the annotations.
fn stills(root: &Value, fov: f64) -> Result<Vec<View>, Fault> {
    let view = |camera: &Value| {
        let ([x, y, z], [u, v, w]) = (json::array(camera, "position")?, json::array(camera, "target")?);
        Ok([x, y, z, u, v, w, json::optional_number(camera, "fov")?.unwrap_or(fov)])
    };
    let mut views = Vec::from_iter(root["camera"].get("position").map(|_| view(&root["camera"])).transpose()?);
    views.extend(json::each(&root["cameras"], "cameras", |camera, _| view(&camera["initial"]))?);
    views.extend(json::each(&root["annotations"], "annotations", |note, _| view(&note["camera"]["initial"]))?);
    Ok(views)
}

/// A cubic Hermite spline, whose tangents are central differences times `smoothness`.
struct Animation {
    secs: f64,
    frame_rate: f64,
    smoothness: f64,
    /// In seconds. One that repeats has two more at each end.
    keys: Vec<(f64, View)>,
}

impl Animation {
    fn read(track: &Value, fov: f64) -> Result<Self, Fault> {
        let (secs, stated_rate) =
            (json::number(track, "duration")?, json::optional_number(track, "frameRate")?.filter(|&it| it != 0.0));
        let (frames, values) = (json::numbers(&track["keyframes"]["times"], "times")?, &track["keyframes"]["values"]);
        let column = |name: &str, width: usize| match json::numbers(&values[name], name)? {
            numbers if numbers.len() == width * frames.len() => Ok(numbers),
            numbers => fail!("`{name}` has {} numbers for {}", numbers.len(), count(frames.len(), "keyframe")),
        };
        let (positions, targets) = (column("position", 3)?, column("target", 3)?);
        let fovs = if values["fov"].is_null() { vec![fov; frames.len()] } else { column("fov", 1)? };
        let mut keys = Vec::from_iter(frames.iter().enumerate().map(|(at, frame)| {
            let ([x, y, z], [u, v, w]) = (positions.as_chunks().0[at], targets.as_chunks().0[at]);
            (frame / stated_rate.unwrap_or(1.0), [x, y, z, u, v, w, fovs[at]])
        }));
        let Some(&(last, _)) = keys.last() else { fail!("it has no keyframes") };
        if secs < 0.0 || stated_rate.is_some_and(|rate| rate < 0.0) {
            fail!("its `duration` or its `frameRate` is negative");
        }
        if !keys.is_sorted_by(|a, b| a.0 < b.0) {
            fail!("its `times` do not increase");
        }
        if let (&[first, second, ..], &[.., before, end], true) = (&keys[..], &keys[..], track["loopMode"] == "repeat")
        {
            // With a key on its last frame, the viewer leaves a second for the way back, which it never plays.
            let period = secs + f64::from(secs == last);
            let moved = |(time, view): (f64, View), by: f64| (time + by, view);
            if period > last - first.0 {
                keys.splice(..0, [moved(before, -period), moved(end, -period)]);
                keys.extend([moved(first, period), moved(second, period)]);
            }
        }
        let smoothness = json::optional_number(track, "smoothness")?.unwrap_or(0.0);
        Ok(Self { secs, frame_rate: stated_rate.unwrap_or(OLD_FRAME_RATE), smoothness, keys })
    }

    fn view(&self, time: f64) -> View {
        let (keys, next) = (&self.keys, self.keys.partition_point(|key| key.0 <= time));
        if next == 0 || next == keys.len() {
            return keys[next.saturating_sub(1)].1;
        }
        let [(start, from), (end, to)] = [keys[next - 1], keys[next]];
        let t = (time - start) / (end - start);
        std::array::from_fn(|part| {
            let tangent = |key: usize| {
                let (before, after) = (keys[key.saturating_sub(1)], keys[(key + 1).min(keys.len() - 1)]);
                self.smoothness * (end - start) * (after.1[part] - before.1[part]) / (after.0 - before.0)
            };
            let eased = from[part] + (to[part] - from[part]) * t * t * (3.0 - 2.0 * t);
            eased + t * (1.0 - t) * ((1.0 - t) * tangent(next - 1) - t * tangent(next))
        })
    }
}

/// The nearest that it accepts.
pub fn frame_rate(fps: f64) -> f64 {
    fps.round().clamp(1.0, 120.0)
}

fn widest_fov(fov_degrees: f64, [width, height]: [u32; 2]) -> f64 {
    fov_of_focal(focal_of_fov(fov_degrees, height.into()), width.max(height).into())
}

pub fn notes(document: &Document) -> Vec<Note> {
    /// Of the sine of the roll.
    const UNNOTICED: f64 = 0.01;
    let sampler = Sampler::new(document);
    let poses = Vec::from_iter((0..=500).filter_map(|step| sampler.pose(sampler.duration() * f64::from(step) / 500.0)));
    let up = document.staging.levelled_from_file() * document.up.vector();
    let rolls = poses.iter().any(|pose| {
        (pose.rotation * DVec3::X).dot(up).abs() > UNNOTICED || (pose.rotation * DVec3::Y).dot(up) < -UNNOTICED
    });
    let is_out_of_range = sampler.duration() > MOST_SECS
        || poses.iter().any(|pose| !FOV_DEGREES.contains(&widest_fov(pose.fov_degrees, document.size)));
    let cuts = document.shots.iter().filter(|shot| !shot.muted && !shot.keys.is_empty()).count() > 1;
    [
        rolls.then(|| Note::loss("SuperSplat holds no roll, so its horizon is that of the capture's file")),
        cuts.then(|| Note::new("SuperSplat holds no cuts, so each is a move that takes one frame")),
        is_out_of_range.then(|| {
            Note::new(
                "the viewer plays this, but publishing takes only 600 s, and fields of view from 10 to 120 degrees",
            )
        }),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn write(out: &mut dyn Write, baked: &Baked) -> io::Result<()> {
    let (frames, last) = (&baked.frames, baked.frames.len() - 1);
    // Two keys on each side keep a cut from bending the curve further off.
    let cuts = (1..frames.len()).filter(|&at| frames[at].shot != frames[at - 1].shot);
    let mut kept = BTreeSet::from_iter(cuts.flat_map(|at| at.saturating_sub(2)..=last.min(at + 1)).chain([last]));
    let spare = MOST_KEYFRAMES.saturating_sub(kept.len()).max(MOST_KEYFRAMES / 10);
    kept.extend((0..last).step_by(last.div_ceil(spare).max(1)));
    // The viewer orbits the target when the user takes over, so it lies about as far off as the subject would.
    let reach = crate::scene::Bounds::of(frames.iter().map(|frame| frame.pose.position)).diagonal() / 3.0;
    let poses = || kept.iter().map(|&at| frames[at].pose);
    let target =
        |pose: crate::path::Pose| (pose.position + pose.forward() * if reach > 1e-3 { reach } else { 1.0 }).to_array();
    let fov = |pose: crate::path::Pose| widest_fov(pose.fov_degrees, baked.document.size);
    let (first, off) = (frames[0].pose, false);
    let settings = json!({
        "version": 2,
        "tonemapping": "none",
        "highPrecisionRendering": false,
        "background": {"color": baked.document.look.background.unwrap_or_default().map(|code| f64::from(code) / 255.0)},
        "postEffectSettings": {
            "sharpness": {"enabled": off, "amount": 0},
            "bloom": {"enabled": off, "intensity": 0.1, "blurLevel": 2},
            "grading": {"enabled": off, "brightness": 1, "contrast": 1, "saturation": 1, "tint": [1, 1, 1]},
            "vignette": {"enabled": off, "intensity": 0.5, "inner": 0.3, "outer": 0.75, "curvature": 1},
            "fringing": {"enabled": off, "intensity": 0.5},
        },
        "animTracks": [{
            "name": "flypath",
            "duration": (last as f64 / baked.fps).max(0.1),
            "frameRate": baked.fps as u32,
            "loopMode": "none",
            "interpolation": "spline",
            "smoothness": 1,
            "keyframes": {
                "times": kept,
                "values": {
                    "position": Vec::from_iter(poses().flat_map(|pose| pose.position.to_array())),
                    "target": Vec::from_iter(poses().flat_map(target)),
                    "fov": Vec::from_iter(poses().map(fov)),
                },
            },
        }],
        "cameras": [{"initial": {"position": first.position.to_array(), "target": target(first), "fov": fov(first)}}],
        "annotations": [],
        "startMode": "animTrack",
    });
    writeln!(out, "{settings}")
}
