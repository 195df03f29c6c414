//! The rules that a document's values must keep, whether it came from a file or from an edit.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::FileError;
use super::write::Number;
use crate::path::limits::{self, MAX_COORDINATE, MAX_DURATION_SECS, MAX_KEYS, MAX_SHOTS, MIN_KEY_GAP_SECS};
use crate::path::{Aim, CHANNELS, Document, Followed, Key, Look, Shot};
use crate::staging::{Crop, Model, Staging, Stance};

/// `time + MIN_KEY_GAP_SECS` can round to a gap that is a hair short.
const SHORTEST_ROUNDED_GAP_SECS: f64 = MIN_KEY_GAP_SECS - 2.0 * f64::EPSILON * MAX_DURATION_SECS;

pub(super) fn too_many_shots() -> String {
    format!("there are more than the limit of {MAX_SHOTS} shots")
}

pub(super) fn too_many_keys() -> String {
    format!("there are more than the limit of {MAX_KEYS} keys")
}

fn staging(Staging { unit, models, hide, level, crop }: &Staging) -> Result<(), FileError> {
    level.map_or(Ok(()), |level| turn("level", level))?;
    crop.map_or(Ok(()), |crop| self::crop(crop).map_err(|error| error.in_field("crop")))?;
    unit.map_or(Ok(()), |unit| within("unit", unit, limits::UNIT))?;
    for (field, count, limit) in
        [("models", models.len(), limits::MAX_MODELS), ("hide", hide.len(), limits::MAX_HIDDEN)]
    {
        if count > limit {
            return fault(field, super::staging::too_many(limit));
        }
    }
    models.iter().enumerate().try_for_each(|(index, each)| model(each).map_err(|error| error.in_item("models", index)))
}

fn model(Model { file, stance }: &Model) -> Result<(), FileError> {
    self::file(file)?;
    let Stance { position, rotation, scale } = stance.unwrap_or_default();
    place(position)?;
    turn("rotation", rotation)?;
    scale.to_array().into_iter().try_for_each(|factor| within("scale", factor.abs(), limits::MODEL_SCALE))
}

pub(super) fn file(name: &std::path::Path) -> Result<(), FileError> {
    if name.as_os_str().is_empty() { fault("file", "is empty".to_owned()) } else { Ok(()) }
}

fn crop(Crop { position, rotation, size }: Crop) -> Result<(), FileError> {
    place(position)?;
    turn("rotation", rotation)?;
    size.to_array().into_iter().try_for_each(|side| within("size", side, limits::CROP_SIZE))
}

fn place(position: glam::DVec3) -> Result<(), FileError> {
    position.to_array().into_iter().try_for_each(|value| within("position", value, -MAX_COORDINATE..=MAX_COORDINATE))
}

fn turn(field: &'static str, rotation: glam::DQuat) -> Result<(), FileError> {
    if limits::ROTATION_LENGTH.contains(&rotation.length()) {
        return Ok(());
    }
    fault(field, "is no rotation; what is not turned has [0, 0, 0, 1]".to_owned())
}

pub(super) fn document(document: &Document) -> Result<(), FileError> {
    if document.scene.as_ref().is_some_and(|scene| scene.as_os_str().is_empty()) {
        return fault("scene", "is empty; leave it out for the built-in scene".to_owned());
    }
    staging(&document.staging)?;
    super::finish::check(&document.finish)?;
    within("fps", document.fps, limits::FPS)?;
    for pixels in document.size {
        within("size", pixels.into(), f64::from(*limits::SIZE.start())..=f64::from(*limits::SIZE.end()))?;
    }
    look(&document.look).map_err(|error| error.in_field("look"))?;
    if let Some(clearance) = document.clearance {
        within("clearance", clearance, 0.0..=MAX_COORDINATE)?;
    }
    if document.shots.len() > MAX_SHOTS {
        return fault("shots", too_many_shots());
    }
    if document.key_count() > MAX_KEYS {
        return fault("shots", too_many_keys());
    }
    let mut end = 0.0;
    for (index, each) in document.shots.iter().enumerate() {
        shot(each).map_err(|error| error.in_item("shots", index))?;
        end += each.duration();
        if end > MAX_DURATION_SECS {
            let cause = format!("ends at {end} s, past the limit of {MAX_DURATION_SECS} s for a whole path");
            return Err(FileError::new(cause).in_item("shots", index));
        }
    }
    Ok(())
}

fn look(look: &Look) -> Result<(), FileError> {
    within("sun_azimuth", look.sun_azimuth_degrees, limits::SUN_AZIMUTH_DEGREES)?;
    within("sun_elevation", look.sun_elevation_degrees, limits::SUN_ELEVATION_DEGREES)?;
    within("sun_strength", look.sun_strength, limits::SUN_STRENGTH)?;
    within("exposure", look.exposure, limits::EXPOSURE_STOPS)?;
    within("environment_turn", look.environment_turn_degrees, limits::SUN_AZIMUTH_DEGREES)?;
    within("ground", look.ground.unwrap_or(0.0), -limits::MAX_COORDINATE..=limits::MAX_COORDINATE)?;
    within("haze", look.haze, limits::HAZE)?;
    within("white_balance", look.white_balance_kelvin, limits::WHITE_BALANCE_KELVIN)?;
    within("bloom", look.bloom, limits::BLOOM)?;
    if !look.environment.as_deref().is_none_or(is_environment) {
        return fault("environment", format!("must be {AN_ENVIRONMENT}"));
    }
    within("point_size", look.point_size, limits::POINT_SIZE)
}

pub(super) const AN_ENVIRONMENT: &str = "the name of an .hdr or .exr file";

pub(super) fn is_environment(file: &std::path::Path) -> bool {
    file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("hdr") || ending.eq_ignore_ascii_case("exr"))
}

fn shot(shot: &Shot) -> Result<(), FileError> {
    if let Some(secs) = shot.loop_secs {
        within("loop", secs, MIN_KEY_GAP_SECS..=MAX_DURATION_SECS)?;
    }
    aim(shot).map_err(|error| error.in_field("aim"))?;
    within("bank", shot.bank, limits::BANK)?;
    shot.transition
        .iter()
        .try_for_each(super::finish::check_transition)
        .map_err(|error| error.in_field("transition"))?;
    shot.framing.to_array().into_iter().try_for_each(|place| within("framing", place, limits::FRAMING))?;
    let mut previous_time = None;
    for (index, each) in shot.keys.iter().enumerate() {
        key(each, previous_time).map_err(|error| error.in_item("keys", index))?;
        previous_time = Some(each.time);
    }
    Ok(())
}

fn followed(followed: Option<&Followed>) -> Result<(), FileError> {
    let Some(Followed { track, source }) = followed.filter(|followed| !followed.track.is_empty()) else {
        return fault("track", "needs at least one point".to_owned());
    };
    for &(time, at) in track {
        within("track", time, 0.0..=MAX_DURATION_SECS).and(point("track", at))?;
    }
    if let Some(pair) = track.windows(2).find(|pair| pair[1].0 <= pair[0].0) {
        return fault(
            "track",
            format!("its times must increase, but {} follows {}", Number(pair[1].0), Number(pair[0].0)),
        );
    }
    source.iter().try_for_each(|it| {
        within("calm", it.calm_secs, limits::CALM_SECS).and(within("start", it.start, 0.0..=MAX_DURATION_SECS))
    })
}

fn aim(shot: &Shot) -> Result<(), FileError> {
    match shot.aim {
        Aim::Follow => followed(shot.followed.as_deref()),
        Aim::Target(target) => point("point", target),
        Aim::Ahead(distance) if distance <= 0.0 => {
            fault("distance", format!("must be over 0, not {}", Number(distance)))
        }
        Aim::Ahead(distance) => within("distance", distance, 0.0..=MAX_COORDINATE),
        Aim::Keys | Aim::Frenet | Aim::Targets => Ok(()),
    }
}

fn key(key: &Key, previous_time: Option<f64>) -> Result<(), FileError> {
    within("time", key.time, 0.0..=MAX_DURATION_SECS)?;
    if let Some(previous) = previous_time.filter(|previous| key.time - previous < SHORTEST_ROUNDED_GAP_SECS) {
        let margin =
            if key.time > previous { format!("at least {} s ", Number(MIN_KEY_GAP_SECS)) } else { String::new() };
        let (previous, time) = (Number(previous), Number(key.time));
        return fault("time", format!("must be {margin}later than the previous key's {previous}, not {time}"));
    }
    point("position", key.position)?;
    if key.rotation.to_array() == [0.0; 4] {
        return fault("rotation", "is a zero quaternion; for no rotation, write [0, 0, 0, 1]".to_owned());
    }
    let length = key.rotation.length();
    if !limits::ROTATION_LENGTH.contains(&length) {
        return fault("rotation", format!("cannot be normalised: its length is {}", Number(length)));
    }
    key.target.map_or(Ok(()), |target| point("target", target))?;
    for (channel, value) in CHANNELS.iter().zip(key.channels()) {
        value.map_or(Ok(()), |value| within(channel.field, value, channel.range.clone()))?;
    }
    Ok(())
}

pub(super) fn point(field: &str, point: DVec3) -> Result<(), FileError> {
    point.to_array().into_iter().try_for_each(|value| within(field, value, -MAX_COORDINATE..=MAX_COORDINATE))
}

#[inline]
pub(super) fn within(field: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), FileError> {
    if range.contains(&value) { Ok(()) } else { fault(field, outside(value, range)) }
}

pub(super) fn outside(value: f64, range: RangeInclusive<f64>) -> String {
    format!("must be from {} to {}, not {}", Number(*range.start()), Number(*range.end()), Number(value))
}

pub(super) fn fault(field: &str, cause: String) -> Result<(), FileError> {
    Err(FileError::new(cause).in_field(field))
}
