//! Scene files. Each format's reader fills a [`Scene`], and [`Scene::finish`] does the rest.

mod companions;
pub mod gltf;
mod images;
mod input;
mod las;
mod mtl;
mod obj;
mod ply;
mod resources;
mod stl;
mod vertices;

use std::path::Path;

use super::error::{invalid, require};
use super::{Fault, Scene, SceneError};
use crate::contain::contain;
use crate::files::ending;
use crate::foreign::{Foreign, Holds};
use crate::progress::Progress;
use input::Input;

/// The endings of the files that [`Scene::load`] reads, in lower case.
pub const EXTENSIONS: &[&str] = &["glb", "gltf", "obj", "ply", "stl", "las", "laz"];

impl Scene {
    /// Reads a scene and the files that it names. Nothing is fetched from a network.
    pub fn load(path: &Path, progress: &Progress) -> Result<Self, SceneError> {
        let result = contain(|| read(path, progress))
            .unwrap_or_else(|cause| Err(invalid!("the file is damaged in a way that stopped its decoder ({cause})")))
            .map_err(|fault| Foreign::of(path).map_or(fault, |format| Fault::Invalid(format.refusal())));
        // A cancelled read reaches us as whatever error the format's library made of it.
        progress.check().map_err(Fault::from).and(result).map_err(|fault| SceneError { path: path.into(), fault })
    }

    /// The [`Scene::usual_clip`] of a file, without loading the scene.
    pub fn usual_clip_of(path: &Path) -> Option<String> {
        let progress = &Progress::default();
        let input = Input::open(path, progress).ok().filter(|_| matches!(ending(path).as_str(), "glb" | "gltf"))?;
        gltf::GltfFile::from_bytes(input.into_bytes().ok()?, crate::files::folder_of(path), progress).ok()?.usual_clip()
    }

    /// Whether the name ends like a scene file's, of a format that is read or not.
    pub fn is_scene_file(path: &Path) -> bool {
        EXTENSIONS.contains(&ending(path).as_str())
            || Foreign::by_ending(path).is_some_and(|format| format.holds != Holds::Camera)
    }
}

pub(super) fn read(path: &Path, progress: &Progress) -> Result<Scene, Fault> {
    progress.set_stage("Reading");
    progress.set(0.0);
    let input = Input::open(path, progress)?;
    require!(input.length() > 0, "the file is empty");
    let folder = path.parent().unwrap_or(Path::new(""));
    let scene = match ending(path).as_str() {
        "glb" | "gltf" => gltf::read(input, folder, progress),
        "obj" => obj::read(input, folder, progress),
        "ply" => ply::read(input, folder, progress),
        "stl" => stl::read(input, progress),
        "las" | "laz" => las::read(input),
        _ => Err(invalid!("this is not a kind of scene that can be opened; those end in .{}", EXTENSIONS.join(", ."))),
    };
    let mut scene = scene?.finish(progress)?;
    if vertices::is_in_degrees(&scene.focus) {
        scene.warn(
            "X and Y seem to be degrees of longitude and latitude, so the scene is as thin as a needle; reproject it \
             to metres, such as UTM",
        );
    }
    progress.set(1.0);
    Ok(scene)
}
