//! Scene files. Each format's reader fills a [`Scene`], and [`Scene::finish`] does the rest.

mod companions;
pub mod gltf;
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
use crate::progress::Progress;
use input::Input;

/// The endings of the files that [`Scene::load`] reads, in lower case.
pub const EXTENSIONS: &[&str] = &["glb", "gltf", "obj", "ply", "stl", "las", "laz"];

impl Scene {
    /// Reads a scene and the files that it names. Nothing is fetched from a network.
    pub fn load(path: &Path, progress: &Progress) -> Result<Self, SceneError> {
        let result = contain(|| read(path, progress))
            .unwrap_or_else(|cause| Err(invalid!("the file is damaged in a way that stopped its decoder ({cause})")));
        // A cancelled read reaches us as whatever error the format's library made of it.
        progress.check().map_err(Fault::from).and(result).map_err(|fault| SceneError { path: path.into(), fault })
    }

    /// Whether the name ends like a scene file's.
    pub fn is_scene_file(path: &Path) -> bool {
        EXTENSIONS.contains(&extension(path).as_str())
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn read(path: &Path, progress: &Progress) -> Result<Scene, Fault> {
    progress.set_stage("Reading");
    progress.set(0.0);
    let input = Input::open(path, progress)?;
    require!(input.length() > 0, "the file is empty");
    let folder = path.parent().unwrap_or(Path::new(""));
    let scene = match extension(path).as_str() {
        "glb" | "gltf" => gltf::read(input, folder, progress),
        "obj" => obj::read(input, folder, progress),
        "ply" => ply::read(input, folder, progress),
        "stl" => stl::read(input, progress),
        "las" | "laz" => las::read(input),
        _ => Err(invalid!("this is not a kind of scene that can be opened; those end in .{}", EXTENSIONS.join(", ."))),
    };
    let scene = scene?.finish(progress)?;
    progress.set(1.0);
    Ok(scene)
}
