//! A USD stage's cameras, frame by frame.

use std::path::Path;

use glam::DAffine3;

use super::values::{At, widest};
use super::{MAX_DEPTH, Opened, with_stage};
use crate::progress::Progress;
use crate::scene::Fault;
use crate::scene::error::require;
use crate::scene::load::cameras::{Camera, CameraFile, CameraFrame, frame_times};

const LENS: [&str; 7] = [
    "focalLength",
    "verticalAperture",
    "horizontalAperture",
    "verticalApertureOffset",
    "focusDistance",
    "fStop",
    "exposure",
];
/// The schema's focal length and apertures.
const USUAL_LENS: [f64; 3] = [50.0, 15.2908, 20.955];

pub fn read(path: &Path, fps: Option<f64>, progress: &Progress) -> Result<CameraFile, Fault> {
    with_stage(path, progress, |opened| {
        let mut file = CameraFile { up: opened.up, fps: Some(opened.fps), ..CameraFile::default() };
        let mut chains = Vec::from_iter(opened.roots.iter().rev().map(|root| vec![root.clone()]));
        while let Some(chain) = chains.pop() {
            require!(chain.len() < MAX_DEPTH, "its prims nest {MAX_DEPTH} deep");
            let Some(prim) = chain.last() else { continue };
            match prim.kind().as_str() {
                "Camera" => file.cameras.push(camera(opened, &chain, fps.unwrap_or(opened.fps))?),
                "Mesh" => file.has_meshes = true,
                _ => chains.extend(prim.children()?.into_iter().rev().map(|child| [&chain[..], &[child]].concat())),
            }
        }
        Ok(file)
    })
}

/// `chain` runs from a root to the camera.
fn camera(opened: &Opened, chain: &[At], fps: f64) -> Result<Camera, Fault> {
    let chain = &chain[chain.iter().rposition(At::ignores_parent).unwrap_or(0)..];
    let own = &chain[chain.len() - 1];
    let span = chain.iter().filter_map(|prim| prim.animated_span(&LENS)).reduce(widest);
    let [start, end] =
        span.map_or([own.time; 2], |span| opened.range.unwrap_or(span)).map(|code| code / opened.codes_per_sec);
    let size = |lens: &At, index: usize| lens.number(LENS[index]).unwrap_or(USUAL_LENS[index]);
    let frame = |secs: f64| {
        let at = |prim: &At| At { time: (secs * opened.codes_per_sec * 1e6).round() / 1e6, ..prim.clone() };
        let lens = at(own);
        let [offset, focus, f_stop, exposure] = [3, 4, 5, 6].map(|index| lens.number(LENS[index]));
        Ok(CameraFrame {
            time: secs - start,
            world_from_camera: chain
                .iter()
                .try_fold(DAffine3::IDENTITY, |outer, prim| at(prim).parent_from_prim().map(|it| outer * it))?,
            fov_degrees: 2.0 * (size(&lens, 1) / 2.0).atan2(size(&lens, 0)).to_degrees(),
            shift: offset.unwrap_or(0.0) / size(&lens, 1),
            depth_of_field: focus.zip(f_stop).map(<[f64; 2]>::from).filter(|pair| pair.iter().all(|it| *it > 0.0)),
            exposure,
        })
    };
    Ok(Camera {
        name: own.name().to_owned(),
        aspect: size(own, 2) / size(own, 1),
        is_orthographic: own.word("projection").as_deref() == Some("orthographic"),
        frames: frame_times(start, end, fps)?.into_iter().map(frame).collect::<Result<_, Fault>>()?,
    })
}
