use std::io::{self, Write};

use glam::DMat4;
use serde_json::{Value, json};

use super::GENERATOR;
use crate::exchange::bake::Baked;
use crate::path::Pose;

/// The viewer has no cuts; the nearest thing is a very short transition.
const CUT_SECS: f64 = 0.001;

pub fn write(out: &mut dyn Write, baked: &Baked) -> io::Result<()> {
    let (keys, closing_secs) = keys(baked);
    let [width, height] = baked.document.size;
    // `default_fov` is left out: the viewer would give keys that equal it the value of its own slider.
    let settings = json!({
        GENERATOR.0: GENERATOR.1,
        "camera_type": "perspective",
        "render_width": width,
        "render_height": height,
        "fps": baked.fps,
        // ns-render takes its rate from the number of frames and this.
        "seconds": baked.frames.len() as f64 / baked.fps,
        "is_cycle": closing_secs.is_some(),
        "smoothness_value": 0.0,
        "default_transition_sec": 2.0,
    });
    writeln!(out, "{{")?;
    for (name, value) in settings.as_object().into_iter().flatten() {
        writeln!(out, "  \"{name}\": {value},")?;
    }
    let keyframes = keys.iter().enumerate().map(|(index, &(time, pose))| {
        let transition = if index == 0 { closing_secs } else { Some(time - keys[index - 1].0) };
        json!({
            "matrix": rows(pose),
            "fov": pose.fov_degrees,
            "aspect": baked.aspect(),
            "override_transition_enabled": transition.is_some(),
            "override_transition_sec": transition,
        })
    });
    write_list(out, "keyframes", keyframes, ",")?;
    let frame = |pose: Pose| json!({"camera_to_world": rows(pose), "fov": pose.fov_degrees, "aspect": baked.aspect()});
    write_list(out, "camera_path", baked.frames.iter().map(|baked| frame(baked.pose)), "")?;
    writeln!(out, "}}")
}

/// The keys as they are flown, in path time, and the closing leg if the whole path is one loop.
fn keys(baked: &Baked) -> (Vec<(f64, Pose)>, Option<f64>) {
    let shots = &baked.document.shots;
    let played: Vec<_> = (0..shots.len()).filter_map(|index| Some((index, baked.sampler.shot(index)?))).collect();
    let (mut keys, mut closing_secs) = (Vec::<(f64, Pose)>::new(), None);
    for &(index, shot) in &played {
        let mut times = shot.key_times()[..shots[index].keys.len()].to_vec();
        if times[0] > 0.0 {
            times.insert(0, 0.0);
        }
        match shots[index].loop_secs {
            Some(_) if played.len() == 1 => closing_secs = Some(shot.duration() - times[times.len() - 1]),
            Some(_) => times.push(shot.duration()),
            None => {}
        }
        let start = baked.sampler.shot_range(index).start;
        match &mut keys[..] {
            [.., before, last] => last.0 -= CUT_SECS.min((last.0 - before.0) / 2.0),
            _ => keys.clear(),
        }
        keys.extend(times.into_iter().map(|time| (start + time, baked.placement.apply(shot.pose(time)))));
        // A shot of no length is never seen, unless it is the last.
        if shot.duration() == 0.0 && played.last().is_some_and(|last| last.0 != index) {
            keys.pop();
        }
    }
    (keys, closing_secs)
}

fn rows(pose: Pose) -> [f64; 16] {
    DMat4::from_rotation_translation(pose.rotation, pose.position).transpose().to_cols_array()
}

fn write_list(out: &mut dyn Write, name: &str, items: impl Iterator<Item = Value>, after: &str) -> io::Result<()> {
    write!(out, "  \"{name}\": [")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n    {item}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n  ]{after}")
}
