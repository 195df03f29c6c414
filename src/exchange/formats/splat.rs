//! The `cameras.json` of 3D Gaussian Splatting: the training photos, camera to world.

use glam::DMat3;
use serde_json::Value;

use crate::exchange::conventions::{fov_of_focal, rotation_of};
use crate::exchange::json;
use crate::exchange::lens::LeftOut;
use crate::exchange::report::Fault;
use crate::exchange::track::{Sample, Track};

pub fn read(root: &Value) -> Result<Track, Fault> {
    let (mut size, mut left_out) = (None, LeftOut::default());
    let photos = json::each(root, "cameras", |camera, place| {
        let position = json::array(camera, "position")?.into();
        let rotation = rotation_of(DMat3::from_cols_array(&json::array(camera, "rotation")?).transpose())?;
        let (width, height) = (json::number(camera, "width")?, json::number(camera, "height")?);
        size.get_or_insert([width, height]);
        left_out.pinhole(
            [width, height],
            ["fx", "fy"].map(|it| camera[it].as_f64()),
            ["cx", "cy"].map(|it| camera[it].as_f64()),
        );
        let fov_degrees = Some(fov_of_focal(json::number(camera, "fy")?, height));
        let name = camera["img_name"].as_str().unwrap_or_default();
        Ok((name, Sample { fov_degrees, ..Sample::new(place, 0.0, position, rotation) }))
    })?;
    Ok(Track { size, notes: left_out.note().into_iter().collect(), ..Track::of_photos(photos) })
}
