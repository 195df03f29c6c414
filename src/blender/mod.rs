//! A Blender project that is ready to render. The user's own Blender makes it, from a description and `project.py`.

mod filming;
mod meshes;
mod program;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use glam::{DAffine3, DMat4};
use serde_json::{Value, json};

use crate::files;
use crate::light::LightError;
use crate::path::{Document, Sampler, UpAxis};
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;

const SCRIPT: &str = include_str!("project.py");
/// Blender's last frame.
const MOST_FRAMES: u64 = 1_048_574;
/// Blender's coordinates have single precision. A scene that lies more of its own sizes from the origin is moved there.
const FURTHEST: f64 = 100.0;

#[derive(Debug, thiserror::Error)]
pub enum BlenderError {
    #[error("the path has no keys, so there is no camera for the project")]
    NoKeys,
    #[error("the film has {0} frames, and Blender holds at most {MOST_FRAMES}")]
    TooLong(u64),
    #[error(
        "a Blender project is made by Blender, which was not found. Install it from blender.org, or set the variable \
         FLYPATH_BLENDER to its program. A camera alone can be exported without it, as glTF"
    )]
    NotFound,
    #[error("{} could not make the project: {cause}", program.display())]
    Failed { program: PathBuf, cause: String },
    #[error("cannot write {}: {}", .0.display(), files::describe(.1))]
    Writing(PathBuf, io::Error),
    #[error(transparent)]
    Light(#[from] LightError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// What the project will lack, or have otherwise.
pub fn notes(document: &Document, scene: &Scene) -> Vec<String> {
    let moved = || format!("the scene is moved to Blender's origin, from {:.0}", scene.focus.centre().round());
    [
        (scene.drawn_point_count() > 0).then(|| "clouds are left out of a Blender project".to_owned()),
        (scene.splat_count() > 0).then(|| "splats are left out of a Blender project".to_owned()),
        document
            .staging
            .level
            .map(|_| "the project is level, as the path is, and so turned from the scene's file".to_owned()),
        document.clip.is_some().then(|| "the scene's animation is left out of a Blender project".to_owned()),
        is_far(scene).then(moved),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// Returns the number of frames.
pub fn write_project(
    document: &Document,
    scene: &Arc<Scene>,
    output: &Path,
    progress: &Progress,
) -> Result<u64, BlenderError> {
    let sampler = Sampler::new(document);
    let frames = match sampler.film_frames(document.fps) {
        0 => return Err(BlenderError::NoKeys),
        frames if frames > MOST_FRAMES => return Err(BlenderError::TooLong(frames)),
        frames => frames,
    };
    let blender = program::find().ok_or(BlenderError::NotFound)?;
    let folder = tempfile::tempdir().map_err(|error| BlenderError::Writing(std::env::temp_dir(), error))?;
    let (folder, unwritten) = (folder.path(), |error| BlenderError::Writing(folder.path().to_owned(), error));

    let origin = if is_far(scene) { scene.focus.centre().round() } else { glam::DVec3::ZERO };
    let turn = UpAxis::Z.upright_from_world().transpose() * document.up.upright_from_world();
    let blender_from_world = DAffine3::from_mat3(turn) * DAffine3::from_translation(-origin);
    progress.set_stage("Metering the light");
    let filming = filming::describe(document, &sampler, scene, &blender_from_world, folder, progress)?;
    progress.set_stage("Writing the scene");
    let scene = meshes::describe(scene, &blender_from_world, folder).map_err(unwritten)?;
    fs::write(folder.join("project.json"), json!({"filming": filming, "scene": scene}).to_string())
        .map_err(unwritten)?;
    fs::write(folder.join("project.py"), SCRIPT).map_err(unwritten)?;

    progress.set_stage("Waiting for Blender");
    let made = program::run(&blender, folder, progress)?;
    files::write_atomically(output, |out| io::copy(&mut fs::File::open(made)?, out).map(drop))
        .map_err(|error| BlenderError::Writing(output.to_owned(), error))?;
    Ok(frames)
}

fn is_far(scene: &Scene) -> bool {
    scene.focus.centre().length() > FURTHEST * scene.focus.diagonal()
}

fn rows(transform: DAffine3) -> Value {
    json!(DMat4::from(transform).transpose().to_cols_array_2d())
}
