//! Scene files. Each format's reader fills a [`Scene`], and [`Scene::finish`] does the rest.

mod blocks;
pub mod cameras;
mod cloud;
mod collada;
mod companions;
#[cfg(feature = "e57")]
mod e57;
#[cfg(feature = "fbx")]
mod fbx;
mod geotiff;
pub mod gltf;
#[cfg(feature = "ifc")]
mod ifc;
mod images;
mod input;
mod las;
mod mtl;
mod obj;
mod ply;
mod polygons;
mod resources;
mod splats;
mod stl;
mod textures;
#[cfg(feature = "usd")]
mod usd;
mod vertices;
mod xyz;

use std::path::Path;

use super::error::{invalid, require};
use super::{Fault, Georeference, Scene, SceneError, Unit};
use crate::contain::contain;
use crate::files::ending;
use crate::foreign::{Foreign, Holds};
use crate::progress::Progress;
use input::Input;

/// The endings of the files that [`Scene::load`] reads, in lower case.
pub const EXTENSIONS: &[&str] = &[
    "glb", "gltf", "ifc", "ifczip", "fbx", "usd", "usda", "usdc", "usdz", "dae", "obj", "ply", "stl", "las", "laz",
    "e57", "xyz", "pts", "tif", "tiff", "sog", "spz", "splat",
];

/// Of the files with this ending, only a `meta.json` is a scene.
pub const LOOSE_SOG_EXTENSION: &str = "json";

/// No model is made this far from its origin, in any unit, unless it stands on a map.
const LEAST_MAP_COORDINATE: f64 = 50_000.0;

impl Scene {
    /// Reads a scene and the files that it names. Nothing is fetched from a network.
    pub fn load(path: &Path, progress: &Progress) -> Result<Self, SceneError> {
        let result = guarded(|| read(path, progress))
            .map_err(|fault| Foreign::of(path).map_or(fault, |format| Fault::Invalid(format.refusal())));
        // A cancelled read reaches us as whatever error the format's library made of it.
        progress.check().map_err(Fault::from).and(result).map_err(|fault| SceneError { path: path.into(), fault })
    }

    /// The [`Scene::usual_clip`] of a file, without loading the scene.
    pub fn usual_clip_of(path: &Path) -> Option<String> {
        let progress = &Progress::default();
        if matches!(ending(path).as_str(), "fbx" | "usd" | "usda" | "usdc" | "usdz") {
            return Self::load(path, progress).ok()?.usual_clip;
        }
        let input = Input::open(path, progress).ok().filter(|_| matches!(ending(path).as_str(), "glb" | "gltf"))?;
        gltf::GltfFile::from_bytes(input.into_bytes().ok()?, crate::files::folder_of(path), progress).ok()?.usual_clip()
    }

    /// Whether the name ends like a scene file's, of a format that is read or not.
    pub fn is_scene_file(path: &Path) -> bool {
        EXTENSIONS.contains(&ending(path).as_str())
            || splats::sog::is_meta(path)
            || Foreign::by_ending(path).is_some_and(|format| format.holds != Holds::Camera)
    }
}

fn guarded<T>(read: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    contain(read)
        .unwrap_or_else(|cause| Err(invalid!("the file is damaged in a way that stopped its decoder ({cause})")))
}

/// For a format whose Cargo feature is off.
fn not_built(feature: &str) -> Fault {
    invalid!("this flypath was built without its `{feature}` feature, which reads such files")
}

pub(super) fn read(path: &Path, progress: &Progress) -> Result<Scene, Fault> {
    progress.set_stage("Reading");
    progress.set(0.0);
    let input = Input::open(path, progress)?;
    require!(input.length() > 0, "the file is empty");
    let folder = path.parent().unwrap_or(Path::new(""));
    let ending = ending(path);
    let scene = match ending.as_str() {
        "glb" | "gltf" => gltf::read(input, folder, progress),
        "obj" => obj::read(input, folder, progress),
        "ply" => ply::read(input, folder, progress),
        "sog" => splats::sog::read_zipped(input, progress),
        LOOSE_SOG_EXTENSION if splats::sog::is_meta(path) => splats::sog::read_loose(input, folder, progress),
        "spz" => splats::spz::read(input, progress),
        "splat" => splats::records::read(input, progress),
        "stl" => stl::read(input),
        "las" | "laz" => las::read(input),
        "dae" => collada::read(input, folder, progress),
        "xyz" | "pts" => xyz::read(input, ending == "pts"),
        "tif" | "tiff" => geotiff::read(input, progress),
        #[cfg(feature = "e57")]
        "e57" => e57::read(input, progress),
        #[cfg(feature = "fbx")]
        "fbx" => fbx::read(input, folder, progress),
        #[cfg(feature = "ifc")]
        "ifc" | "ifczip" => ifc::read(input, folder, progress),
        #[cfg(feature = "usd")]
        "usd" | "usda" | "usdc" | "usdz" => usd::read(path, progress),
        known if EXTENSIONS.contains(&known) => Err(not_built(&known[..3])),
        _ => Err(invalid!("this is not a kind of scene that can be opened; those end in .{}", EXTENSIONS.join(", ."))),
    };
    let mut scene = scene?.finish(progress)?;
    scene.objects[0].name = crate::files::name_of(path);
    let off_origin = scene.focus.centre().truncate().length();
    if scene.up == crate::up_axis::UpAxis::Z && off_origin > LEAST_MAP_COORDINATE.max(3.0 * scene.focus.diagonal()) {
        scene.georeference.get_or_insert_with(Georeference::default);
    }
    if !scene.unit.is_stated {
        // glTF is in metres by its standard, which not every exporter keeps to.
        let metres = scene.guess_unit();
        scene.unit = Unit { metres, is_stated: metres == 1.0 && matches!(ending.as_str(), "glb" | "gltf") };
    }
    if vertices::is_in_degrees(&scene.focus) {
        scene.warn(
            "X and Y seem to be degrees of longitude and latitude, so the scene is as thin as a needle; reproject it \
             to metres, such as UTM",
        );
    }
    progress.set(1.0);
    Ok(scene)
}
