//! The cameras, the sun, the sky and the exposure, as `project.py` reads them.

use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, Vec3};
use serde_json::{Value, json};

use super::BlenderError;
use crate::light::{Cache, Effort, Lighter, Metering, Request, Sky, luminance};
use crate::path::{Document, Lighting, Look, Sampler, UpAxis};
use crate::progress::Progress;
use crate::scene::Scene;

/// The longer side, in millimetres.
const SENSOR: f64 = 36.0;
/// Exposure changes slowly, and is keyed about so many times a second.
const EXPOSURES_PER_SEC: f64 = 4.0;

pub(super) fn describe(
    document: &Document,
    sampler: &Sampler,
    scene: &Arc<Scene>,
    blender_from_world: &DAffine3,
    folder: &Path,
    progress: &Progress,
) -> Result<Value, BlenderError> {
    // Cycles traces its light whatever the look says, so that is the light to expose for.
    let traced = Document { look: Look { lighting: Lighting::Traced, ..document.look.clone() }, ..document.settings() };
    let (look, aspect) = (&traced.look, f64::from(document.size[0]) / f64::from(document.size[1]));
    let light = Lighter::new(Cache::of_user()).light(&Request::new(scene, &traced, look), Effort::Draft, progress)?;
    let (turn, sensor_height) = (DQuat::from_mat3(&blender_from_world.matrix3), SENSOR / aspect.max(1.0));
    let z_up = UpAxis::Z.world_from_y_up();

    let (count, stride) = (sampler.film_frames(document.fps), (document.fps / EXPOSURES_PER_SEC).max(1.0) as u64);
    let time = |frame: u64| frame as f64 / document.fps;
    let (mut shots, mut exposures) = (Vec::new(), Vec::new());
    for frames in Vec::from_iter(0..count).chunk_by(|&a, &b| sampler.shot_at(time(a)) == sampler.shot_at(time(b))) {
        let (mut poses, mut suns, mut before) = (Vec::new(), Vec::new(), DQuat::IDENTITY);
        for (&frame, pose) in frames.iter().filter_map(|frame| Some((frame, sampler.pose(time(*frame))?))) {
            progress.check()?;
            let now = pose.lighting(look);
            let ([to_sun, sun], rotation) = (Sky::sun(&now, light.environment.as_deref()), turn * pose.rotation);
            before = if rotation.dot(before) < 0.0 { -rotation } else { rotation };
            poses.push(json!({
                "location": blender_from_world.transform_point3(pose.position).to_array(),
                "rotation": [before.w, before.x, before.y, before.z],
                "lens": sensor_height / 2.0 / pose.half_height(),
                "shift": pose.shift,
                "focus": pose.focus,
                // Blender takes its unit for a metre.
                "f_stop": pose.f_stop.map(|f_stop| f_stop * scene.unit.metres),
            }));
            // An environment's sun is in its picture.
            let sun = if light.environment.as_ref().is_some_and(|it| it.has_sun()) { Vec3::ZERO } else { sun };
            suns.push(
                json!({"way": (z_up * to_sun.as_dvec3()).to_array(), "light": (sun * std::f32::consts::PI).to_array()}),
            );
            if (frame - frames[0]) % stride == 0 || Some(&frame) == frames.last() {
                let (sky, metering) =
                    (Sky::new(&now, light.environment.clone()), Metering::along(sampler, time(frame)));
                let gain = luminance(light.exposure(&sky, &now, document.up, aspect, &metering).gain);
                exposures.push(json!([frame, f64::from(gain.log2()) + now.exposure]));
            }
        }
        let name = sampler.shot_at(time(frames[0])).map(|shot| &document.shots[shot].name).filter(|it| !it.is_empty());
        let name = name.cloned().unwrap_or_else(|| format!("Shot {}", shots.len() + 1));
        shots.push(json!({"name": name, "first": frames[0], "poses": poses, "suns": suns}));
    }

    let sky = Sky::new(look, light.environment.clone());
    let (picture, sky_turn) = match &look.environment {
        Some(file) => (std::path::absolute(file).unwrap_or(file.clone()), look.environment_turn_degrees.to_radians()),
        None => {
            let file = folder.join("sky.exr");
            sky.picture()
                .save(&file)
                .map_err(|error| BlenderError::Writing(file.clone(), std::io::Error::other(error)))?;
            (file, 0.0)
        }
    };
    let (size, centre) = (scene.focus.diagonal(), blender_from_world.transform_point3(scene.focus.centre()));
    let ground = look.ground.map(|height| {
        let level: DVec3 = blender_from_world.transform_point3(document.up.vector() * height);
        json!({"centre": centre.with_z(level.z).to_array(), "reach": 60.0 * size, "colour": sky.ground_albedo.to_array()})
    });
    Ok(json!({
        "fps": document.fps,
        "size": document.size,
        "frames": count,
        "sensor_height": sensor_height,
        "clip": [2e-4 * size, 200.0 * size.max(scene.bounds.diagonal() / 50.0)],
        "shots": shots,
        "exposures": exposures,
        "sky": {"file": picture.to_string_lossy(), "turn": sky_turn},
        "ground": ground,
        "clay": look.clay,
    }))
}
