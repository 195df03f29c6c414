//! instant-ngp's camera path. Its curve does not pass through its keys, so it is read frame by frame.

use std::io::{self, Write};

use glam::{DQuat, DVec3, DVec4};
use serde_json::{Value, json};

use crate::exchange::bake::Baked;
use crate::exchange::conventions::{same_side, unit_quaternion};
use crate::exchange::cuts::{LONGEST_BAKED_STEP_SECS, median_step};
use crate::exchange::report::{Fault, Note, fail};
use crate::exchange::track::{Clock, Place, Sample, Track};
use crate::exchange::{Format, ImportOptions, json};
use crate::path::{Document, limits};

/// From one key to the next, in a file that has no times.
const USUAL_LEG_SECS: f64 = 1.0;

pub fn read(root: &Value, options: &ImportOptions) -> Result<Track, Fault> {
    let mut keys = json::each(&root["path"], "path", |key, place| {
        let (position, rotation) = (json::array(key, "T")?.into(), unit_quaternion(json::array(key, "R")?)?);
        let end = json::optional_number(key, "timestamp")?.unwrap_or(0.0);
        Ok(Sample { fov_degrees: Some(json::number(key, "fov")?), ..Sample::new(place, end, position, rotation) })
    })?;
    let (is_loop, order) = (json::flag(root, "loop")?, json::optional_number(root, "spline_order")?.unwrap_or(3.0));
    let stated_secs = json::optional_number(root, "duration_seconds")?.filter(|secs| *secs > 0.0);
    if keys.len() < 2 {
        return Ok(Track::new(keys, Clock::Seconds));
    }
    // A key's stamp is the end of the leg that starts at it.
    let mut knots = Vec::from_iter([0.0].into_iter().chain(keys.iter().map(|key| key.time)));
    let has_times = knots.is_sorted_by(|a, b| a < b);
    if !has_times {
        knots = (0..knots.len()).map(|knot| knot as f64 * USUAL_LEG_SECS).collect();
    }
    knots.truncate(keys.len() + usize::from(is_loop));
    let own_secs = knots[knots.len() - 1];
    let secs = stated_secs.unwrap_or(own_secs);
    knots.iter_mut().for_each(|knot| *knot *= secs / own_secs);

    let is_baked = order == 1.0
        && !is_loop
        && median_step(knots.iter().copied()).is_some_and(|step| step <= LONGEST_BAKED_STEP_SECS);
    if is_baked {
        keys.iter_mut().zip(&knots).for_each(|(key, &time)| key.time = time);
        return Ok(Track::new(keys, Clock::Seconds));
    }
    let fps = options.fps.unwrap_or(Document::default().fps);
    if secs * fps >= limits::MAX_KEYS as f64 || !secs.is_finite() {
        fail!("it lasts {secs:.3e} s, which is more than {} frames", limits::MAX_KEYS);
    }
    let frame = |time: f64| {
        let leg = (knots.partition_point(|&knot| knot <= time) - 1).min(knots.len() - 2);
        let key = |offset: isize| {
            let (index, count) = (leg as isize + offset, keys.len() as isize);
            &keys[if is_loop { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize]
        };
        let weighted = (-1..).map(key).zip(weights(order, (time - knots[leg]) / (knots[leg + 1] - knots[leg])));
        let (mut position, mut turn, mut fov) = (DVec3::ZERO, DVec4::ZERO, 0.0);
        for (other, weight) in weighted {
            position += weight * other.position;
            turn += weight * DVec4::from(same_side(other.rotation, key(0).rotation));
            fov += weight * other.fov_degrees.unwrap_or_default();
        }
        let rotation = turn.try_normalize().map_or(key(0).rotation, DQuat::from_vec4);
        Sample { fov_degrees: Some(fov), ..Sample::new(Place::Instant(time), time, position, rotation) }
    };
    let times = (0..=(secs * fps - 1e-6).ceil() as u32).map(|frame| (f64::from(frame) / fps).min(secs));
    let mut track = Track { fps: Some(fps), ..Track::new(times.map(frame).collect(), Clock::Seconds) };
    if !has_times && stated_secs.is_none() {
        track.notes.push(Note::new(format!("the file has no times, so each leg takes {USUAL_LEG_SECS} s")));
    }
    Ok(track)
}

/// Of the key before a leg, its own two, and the one after: a uniform B-spline of this order.
fn weights(order: f64, t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    match order as u8 {
        0 => [0.0, 1.0 - t.round(), t.round(), 0.0],
        1 => [0.0, s, t, 0.0],
        2 => [s * s / 2.0, 0.5 + s * t, t * t / 2.0, 0.0],
        _ => [s.powi(3), 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t.powi(3)].map(|it| it / 6.0),
    }
}

pub fn write(out: &mut dyn Write, baked: &Baked) -> io::Result<()> {
    let secs = (baked.frames.len() - 1) as f64 / baked.fps;
    writeln!(
        out,
        "{{\n  \"loop\": false,\n  \"time\": 0.0,\n  \"duration_seconds\": {},\n  \"spline_order\": 1,\n  \"path\": [",
        json!(secs)
    )?;
    for (frame, number) in baked.frames.iter().zip(1..) {
        let rotation = frame.pose.rotation * Format::InstantNgp.camera_axes().to_ours().conjugate();
        let key = json!({
            "R": rotation.to_array(), "T": frame.pose.position.to_array(), "fov": frame.pose.fov_degrees,
            "timestamp": number as f64 / baked.fps, "slice": 0.0, "scale": 1.0, "aperture_size": 0.0,
        });
        writeln!(out, "    {key}{}", if number < baked.frames.len() { "," } else { "" })?;
    }
    writeln!(out, "  ]\n}}")
}
