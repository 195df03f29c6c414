//! Turns a file's poses into a valid document: one clock, our camera axes, an up axis, and shots.

use super::conventions::same_side;
use super::report::{Fault, Note, count, fail, some_of};
use super::track::{Clock, Sample, Track};
use super::{Follow, Format, ImportOptions, Imported, cuts, upright};
use crate::path::{Aim, CHANNELS, ChannelKind, Document, Horizon, Key, UpAxis, limits};

pub fn assemble(mut track: Track, format: Format, options: &ImportOptions) -> Result<Imported, Fault> {
    match track.samples.len() {
        0 => fail!("it holds no camera poses"),
        poses if poses > limits::MAX_KEYS => fail!("it holds {poses} poses, and the limit is {}", limits::MAX_KEYS),
        _ => {}
    }
    let axes = options.axes.unwrap_or(format.camera_axes()).to_ours();
    for sample in &mut track.samples {
        sample.position *= options.scale;
        sample.further.target = sample.further.target.map(|target| target * options.scale);
        for (channel, value) in CHANNELS.iter().zip(&mut sample.further.channels) {
            *value =
                value.map(|value| if let ChannelKind::Distance = channel.kind { value * options.scale } else { value });
        }
        sample.rotation *= axes;
        sample.fov_degrees = sample.fov_degrees.map(without_rounding_past_limits);
        check(sample).map_err(|fault| sample.place.blame(fault))?;
    }
    if format.holds_fov() && track.samples.iter().any(|sample| sample.fov_degrees.is_none()) {
        let usual = Key::DEFAULT_FOV_DEGREES;
        track.notes.push(Note::new(format!("where the file gives no field of view, {usual} degrees is taken")));
    }
    let chosen_rate = options.rate.or(options.fps.filter(|_| !track.is_keys && track.fps.is_none()));
    let rate = count_in_seconds(&mut track, chosen_rate)?;
    sort_by_time(&mut track);
    let baked_at = if track.is_keys { None } else { snap_to_frames(&mut track.samples) };
    let fps = options.fps.or(track.fps).or(baked_at);
    drop_repeats(&mut track)?;
    let mut previous = track.samples[0].rotation;
    for sample in &mut track.samples {
        previous = same_side(sample.rotation, previous);
        sample.rotation = previous;
    }

    let up = upright::up_axis(&mut track, format, options);
    if !track.is_keys && options.find_cuts {
        track.notes.extend(cuts::mark_jumps(&mut track.samples));
    }
    if track.lacks_rotations {
        track.look_ahead(up);
    }
    if !track.is_keys && track.clock != Clock::Timeline {
        track.notes.extend(cuts::bridge_gaps(&mut track.samples));
    }
    let mut document = Document { up, shots: cuts::into_shots(&track.samples, track.is_keys), ..Document::default() };
    for shot in &mut document.shots {
        shot.aim = if track.aims_at_targets { Aim::Targets } else { Aim::Keys };
        // Recorded bank is part of the motion, and between placed keys it is not wanted.
        let most_bank = if track.is_keys { 60.0 } else { 1e-4 };
        shot.horizon = if largest_bank_degrees(&shot.keys, up) < most_bank { Horizon::Level } else { Horizon::Free };
    }
    if let [shot] = &mut document.shots[..] {
        let last = shot.keys.len() - 1;
        [0, last].into_iter().for_each(|end| shot.keys[end].stop = track.eases);
        shot.loop_secs = track.loop_secs.filter(|&secs| secs >= limits::MIN_KEY_GAP_SECS && shot.keys.len() > 1);
    }
    document.fps = fps.filter(|fps| limits::FPS.contains(fps)).unwrap_or(document.fps);
    let size = track.size.map(|size| size.map(|pixels| pixels.round() as u32));
    document.size = size.filter(|size| size.iter().all(|side| limits::SIZE.contains(side))).unwrap_or(document.size);
    document.validate().map_err(Fault::new)?;

    let follow = if track.is_keys { Follow::Curve } else { Follow::Keys };
    Ok(Imported {
        document,
        format,
        notes: track.notes,
        follow,
        rate,
        is_placed: track.is_placed,
        cameras: Vec::new(),
        companions: track.companions,
    })
}

/// A field of view at a limit can come back from a 32-bit number just beyond it.
fn without_rounding_past_limits(fov_degrees: f64) -> f64 {
    let inside = fov_degrees.clamp(*limits::FOV_DEGREES.start(), *limits::FOV_DEGREES.end());
    if (inside - fov_degrees).abs() <= 1e-6 * inside { inside } else { fov_degrees }
}

fn check(sample: &Sample) -> Result<(), Fault> {
    if !sample.position.is_finite() || sample.position.abs().max_element() > limits::MAX_COORDINATE {
        fail!("the position is beyond the limit of {:e}", limits::MAX_COORDINATE);
    }
    if !sample.rotation.is_finite() || !sample.time.is_finite() {
        fail!("the time or the rotation is not finite");
    }
    let (least, most) = limits::FOV_DEGREES.into_inner();
    match sample.fov_degrees {
        Some(fov) if !limits::FOV_DEGREES.contains(&fov) => {
            fail!("the field of view is {:.3} degrees, outside {least} to {most}", fov.clamp(-1e9, 1e9))
        }
        _ => Ok(()),
    }
}

/// Returns the rate that frames were counted at.
fn count_in_seconds(track: &mut Track, chosen_rate: Option<f64>) -> Result<Option<f64>, Fault> {
    let rate = match track.clock {
        Clock::Frames { usual_rate } => Some(chosen_rate.or(track.fps).unwrap_or(usual_rate)),
        _ => None,
    };
    if let (Some(rate), None, None, 2..) = (rate, chosen_rate, track.fps, track.samples.len()) {
        track
            .notes
            .push(Note::new(format!("the file has no times, so its poses are taken at {rate} a second")).see("--rate"));
    }
    if chosen_rate.is_some() && rate.is_some() {
        track.fps = None;
    }
    let earliest = *track.samples.iter().min_by(|a, b| a.time.total_cmp(&b.time)).expect("there is a sample");
    let start = if track.clock == Clock::Timeline { earliest.time.min(0.0) } else { earliest.time };
    for sample in &mut track.samples {
        sample.time = (sample.time - start) / rate.unwrap_or(1.0);
        if sample.time > limits::MAX_DURATION_SECS {
            let cause = format!(
                "its time is {:.3e} s after that of {}, and a path can last {:e} s; are all the times in one unit?",
                sample.time,
                earliest.place,
                limits::MAX_DURATION_SECS
            );
            return Err(sample.place.blame(Fault::new(cause)));
        }
    }
    Ok(rate)
}

fn sort_by_time(track: &mut Track) {
    let samples = &mut track.samples;
    let early: Vec<_> =
        samples.windows(2).filter(|pair| pair[1].time < pair[0].time).map(|pair| pair[1].place).collect();
    if !early.is_empty() {
        track.notes.push(Note::new(format!("time runs backwards at {}, so the poses are sorted", some_of(&early))));
        samples.sort_by(|a, b| a.time.total_cmp(&b.time));
    }
}

/// Of poses at one time the last stays, unless a cut lies between them.
fn drop_repeats(track: &mut Track) -> Result<(), Fault> {
    let (samples, mut replaced) = (&mut track.samples, Vec::new());
    samples.dedup_by(|later, kept| {
        let repeats = later.time - kept.time < 2.0 * limits::MIN_KEY_GAP_SECS && !later.starts_shot;
        if repeats {
            replaced.push(kept.place);
            *kept = Sample { time: kept.time, starts_shot: kept.starts_shot, ..*later };
        }
        repeats
    });
    if replaced.len() > 3 * samples.len() {
        let cause = "most rows repeat the time of another; the times may have been rounded by a spreadsheet";
        return Err(replaced[0].blame(Fault::new(cause)));
    }
    if !replaced.is_empty() {
        let (poses, places) = (count(replaced.len(), "pose"), some_of(&replaced));
        track.notes.push(Note::loss(format!("left out {poses} whose time the next pose repeats: {places}")));
    }
    Ok(())
}

/// Finds the frame rate of a baked camera and undoes the rounding of its times, so that sampling at that rate meets
/// every pose, and every cut, exactly.
fn snap_to_frames(samples: &mut [Sample]) -> Option<f64> {
    let measured = cuts::median_step(samples.iter().map(|sample| sample.time))?.recip();
    let on_frame = |time: f64, fps: f64| {
        let exact = (time * fps).round() / fps;
        ((time - exact).abs() < 1e-6 + time * f64::from(f32::EPSILON)).then_some(exact)
    };
    let fits = |&fps: &f64| {
        let hits = samples.iter().filter(|sample| on_frame(sample.time, fps).is_some()).count();
        (5.0..=240.0).contains(&fps) && 4 * hits >= 3 * samples.len()
    };
    let whole = measured.round();
    let fps = [whole, (measured * 100.0).round() / 100.0, whole / 1.001].into_iter().find(fits)?;
    samples.iter_mut().for_each(|sample| sample.time = on_frame(sample.time, fps).unwrap_or(sample.time));
    Some(fps)
}

pub fn largest_bank_degrees(keys: &[Key], up: UpAxis) -> f64 {
    let bank = |key: &Key| up.yaw_pitch_roll(key.rotation)[2].abs().to_degrees();
    keys.iter().map(bank).fold(0.0, f64::max)
}
