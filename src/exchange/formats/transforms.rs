//! The `transforms.json` of NeRF, instant-ngp and nerfstudio: the training photos, camera to world.

use serde_json::Value;

use crate::exchange::conventions::{focal_of_fov, fov_of_focal, pose_of_rows};
use crate::exchange::json;
use crate::exchange::lens::LeftOut;
use crate::exchange::report::{Fault, Note};
use crate::exchange::track::{Sample, Track};

pub fn read(root: &Value) -> Result<Track, Fault> {
    let (mut size, mut is_taken_as_square, mut left_out) = (None, false, LeftOut::default());
    let photos = json::each(&root["frames"], "frames", |frame, place| {
        let lens = |name: &str| json::optional_number(if frame[name].is_null() { root } else { frame }, name);
        let (width, height) = (lens("w")?, lens("h")?);
        size = size.or(width.zip(height).map(<[f64; 2]>::from));
        let hint = |name: &str| lens(name).ok().flatten();
        left_out.distortion(["k1", "k2", "k3", "k4", "p1", "p2"].into_iter().filter_map(hint));
        frame["camera_model"].as_str().or(root["camera_model"].as_str()).inspect(|model| left_out.model(model));
        if let Some(size) = width.zip(height) {
            left_out.pinhole(size.into(), ["fl_x", "fl_y"].map(hint), ["cx", "cy"].map(hint));
        }
        let fov_degrees = if let Some((focal, height)) = lens("fl_y")?.or(lens("fl_x")?).zip(height) {
            Some(fov_of_focal(focal, height))
        } else if let Some(vertical) = lens("camera_angle_y")? {
            Some(vertical.to_degrees())
        } else if let Some(horizontal) = lens("camera_angle_x")? {
            is_taken_as_square |= width.zip(height).is_none();
            let (width, height) = width.zip(height).unwrap_or((1.0, 1.0));
            Some(fov_of_focal(focal_of_fov(horizontal.to_degrees(), width), height))
        } else {
            None
        };
        let (position, rotation) = pose_of_rows(&json::numbers(&frame["transform_matrix"], "transform_matrix")?)?;
        let name = frame["file_path"].as_str().unwrap_or_default();
        Ok((name, Sample { fov_degrees, ..Sample::new(place, 0.0, position, rotation) }))
    })?;
    let mut track = Track { size, ..Track::of_photos(photos) };
    if root["is_fisheye"] == true {
        left_out.model("fisheye");
    }
    track.notes.extend(left_out.note());
    if is_taken_as_square {
        track.notes.push(Note::new("the file gives only a horizontal angle, so its pictures are taken to be square"));
    }
    Ok(track)
}
