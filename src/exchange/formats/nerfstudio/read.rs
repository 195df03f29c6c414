use glam::DMat4;
use serde_json::Value;

use super::GENERATOR;
use crate::exchange::assemble::assemble;
use crate::exchange::conventions::pose_of_rows;
use crate::exchange::cuts::CUT_PAIR_SECS;
use crate::exchange::lens::LeftOut;
use crate::exchange::report::{Fault, Note, fail};
use crate::exchange::track::{Clock, Place, Sample, Track};
use crate::exchange::{Deviation, Format, ImportOptions, Imported, json};
use crate::path::{Document, Pose, Sampler};

/// Takes the keys where there are some, and tells how far our curve through them is from the file's frames.
pub fn import(root: &Value, options: &ImportOptions) -> Result<Imported, Fault> {
    let (keys, frames) = (read_keys(root)?, read_frames(root)?);
    let side = |name| json::optional_number(root, name);
    let size = side("render_width")?.zip(side("render_height")?).map(<[f64; 2]>::from);
    let fps = frames.fps.or(json::optional_number(root, "fps")?);
    let finish =
        |track: Track| assemble(Track { size, fps, notes: left_out(root), ..track }, Format::Nerfstudio, options);

    // The Blender add-on writes a key for every frame.
    let has_frames = !frames.samples.is_empty();
    let is_baked = keys.samples.is_empty() || (keys.samples.len() == frames.samples.len() && keys.samples.len() > 1);
    if has_frames && (is_baked || options.prefer_frames) {
        return finish(frames);
    }
    let mut imported = finish(keys)?;
    let deviation = deviation(&imported.document, &frames, options);
    if deviation.distance > 1e-4 || deviation.degrees > 1e-4 || deviation.channel_degrees() > 1e-4 {
        // Our own keys have lost their stops, aim or timing in this case, so the frames are the truer path.
        if root[GENERATOR.0] == GENERATOR.1 {
            return finish(frames);
        }
        let text = format!("the keys are taken; the curve through them is within {deviation} of the file's frames");
        imported.notes.push(Note::new(text).see("--baked"));
    }
    Ok(imported)
}

/// A note of each setting that changes nerfstudio's picture, and has no place in a path.
fn left_out(root: &Value) -> Vec<Note> {
    let mut lens = LeftOut::default();
    root["camera_type"].as_str().inspect(|kind| lens.model(kind));
    let is_timed = root["camera_path"].as_array().into_iter().flatten().any(|frame| !frame["render_time"].is_null());
    let notes = [
        lens.note().map(|note| Note::loss(format!("{} of `camera_type`", note.text))),
        (!root["crop"].is_null()).then(|| Note::loss("`crop` is left out, so the whole scene shows")),
        is_timed.then(|| Note::loss("`render_time` is left out, so the scene's own time follows the path's")),
    ];
    notes.into_iter().flatten().collect()
}

fn deviation(document: &Document, frames: &Track, options: &ImportOptions) -> Deviation {
    let sampler = Sampler::new(document);
    let axes = options.axes.unwrap_or(Format::Nerfstudio.camera_axes()).to_ours();
    let deviations = frames.samples.iter().filter_map(|frame| {
        let ours = sampler.pose(frame.time)?;
        let fov = frame.fov_degrees.unwrap_or(ours.fov_degrees);
        Some(Deviation::between(ours, Pose::new(frame.position * options.scale, frame.rotation * axes, fov)))
    });
    deviations.fold(Deviation::default(), Deviation::max)
}

fn sample(item: &Value, place: Place, rows: &[f64]) -> Result<Sample, Fault> {
    let (position, rotation) = pose_of_rows(rows)?;
    Ok(Sample { fov_degrees: json::optional_number(item, "fov")?, ..Sample::new(place, 0.0, position, rotation) })
}

fn read_frames(root: &Value) -> Result<Track, Fault> {
    let mut samples = json::each(&root["camera_path"], "camera_path", |frame, place| {
        sample(frame, place, &json::numbers(&frame["camera_to_world"], "camera_to_world")?)
    })?;
    if samples.is_empty() {
        return Ok(Track::default());
    }
    let rate = match (json::optional_number(root, "seconds")?, json::optional_number(root, "fps")?) {
        (Some(seconds), Some(fps)) if (fps * seconds - samples.len() as f64).abs() < 1e-6 => fps,
        (Some(seconds), _) => samples.len() as f64 / seconds,
        (None, fps) => fps.ok_or_else(|| Fault::new("`seconds` is missing"))?,
    };
    if !(rate > 0.0 && rate.is_finite()) {
        fail!("`seconds` and `fps` must be above 0");
    }
    samples.iter_mut().zip(0..).for_each(|(sample, index)| sample.time = f64::from(index) / rate);
    Ok(Track { fps: Some(rate), ..Track::new(samples, Clock::Seconds) })
}

fn read_keys(root: &Value) -> Result<Track, Fault> {
    let is_cycle = json::flag(root, "is_cycle")?;
    let is_old = root["keyframes"][0]["matrix"].is_string();
    let (mut samples, closing_secs) = if is_old { read_old_keys(root, is_cycle)? } else { read_new_keys(root)? };
    for index in 1..samples.len() {
        samples[index].starts_shot = (0.0..CUT_PAIR_SECS).contains(&(samples[index].time - samples[index - 1].time));
    }
    Ok(Track { is_keys: true, loop_secs: is_cycle.then_some(closing_secs), ..Track::new(samples, Clock::Timeline) })
}

/// Each key has the time that it takes to arrive there; the first key's is the closing leg.
fn read_new_keys(root: &Value) -> Result<(Vec<Sample>, f64), Fault> {
    let usual = json::optional_number(root, "default_transition_sec")?.unwrap_or(0.5);
    let usual_fov = json::optional_number(root, "default_fov")?;
    let (mut time, mut closing_secs) = (0.0, None);
    let samples = json::each(&root["keyframes"], "keyframes", |key, place| {
        let is_own = json::flag(key, "override_transition_enabled")?;
        let transition = json::optional_number(key, "override_transition_sec")?.filter(|_| is_own).unwrap_or(usual);
        if transition < 0.0 {
            fail!("the transition's time is negative");
        }
        match closing_secs {
            None => closing_secs = Some(transition),
            Some(_) => time += transition,
        }
        let sample = sample(key, place, &json::numbers(&key["matrix"], "matrix")?)?;
        Ok(Sample { time, fov_degrees: sample.fov_degrees.or(usual_fov), ..sample })
    })?;
    Ok((samples, closing_secs.unwrap_or(usual)))
}

/// The first viewer kept JSON inside strings, its matrices by column, and each time as a share of the whole.
fn read_old_keys(root: &Value, is_cycle: bool) -> Result<(Vec<Sample>, f64), Fault> {
    let inner = |key: &Value, name: &str| match &key[name] {
        Value::String(text) => serde_json::from_str(text).map_err(|_| Fault::new(format_args!("`{name}` is not JSON"))),
        other => Ok(other.clone()),
    };
    let count = json::list(&root["keyframes"], "keyframes")?.len() as f64;
    let mut index = -1.0;
    let mut samples = json::each(&root["keyframes"], "keyframes", |key, place| {
        index += 1.0;
        let columns = json::array(&serde_json::json!({"matrix": inner(key, "matrix")?}), "matrix")?;
        let properties = inner(key, "properties")?;
        let time = json::list(&properties, "properties")?.iter().find(|pair| pair[0] == "TIME");
        let time = time.and_then(|pair| pair[1].as_f64()).unwrap_or(index / (count - 1.0).max(1.0));
        Ok(Sample { time, ..sample(key, place, &DMat4::from_cols_array(&columns).transpose().to_cols_array())? })
    })?;
    let seconds = json::number(root, "seconds")?;
    if seconds <= 0.0 {
        fail!("`seconds` must be above 0");
    }
    // The Blender add-on writes seconds in the same place.
    if samples.iter().all(|sample| sample.time <= 1.0) {
        let span = if is_cycle { seconds * (count - 1.0) / count } else { seconds };
        samples.iter_mut().for_each(|sample| sample.time *= span);
    }
    let last = samples.iter().map(|sample| sample.time).fold(0.0, f64::max);
    Ok((samples, seconds - last))
}
