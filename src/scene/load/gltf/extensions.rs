//! What becomes of each extension that a glTF file uses.

use gltf::json::Root;

use super::clips::POINTER;
use super::draco::DRACO;
use super::meshopt::MESHOPT;
use crate::scene::error::invalid;
use crate::scene::load::input::excerpt;
use crate::scene::{Fault, Scene};

pub const INSTANCING: &str = "EXT_mesh_gpu_instancing";
pub const VISIBILITY: &str = "KHR_node_visibility";
/// Each gives a texture another image. The last two fail to decode, with a warning that names the format.
pub const IMAGE_SOURCES: [&str; 4] = ["EXT_texture_webp", "KHR_texture_basisu", "EXT_texture_avif", "MSFT_texture_dds"];

const READ: &[&str] = &[
    DRACO,
    MESHOPT[0],
    MESHOPT[1],
    INSTANCING,
    super::lamps::LAMPS,
    POINTER,
    super::splats::SPLATS,
    VISIBILITY,
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

/// How the names start of those that describe the scene, or offer alternatives, and change nothing in its picture.
const UNSEEN: &[&str] = &[
    "KHR_xmp",
    "KHR_materials_variants",
    "KHR_audio",
    "KHR_physics",
    "KHR_implicit_shapes",
    "EXT_structural_metadata",
    "EXT_mesh_features",
    "EXT_instance_features",
    "MSFT_lod",
    "OMI_",
];

/// Warns of the extensions that are left out, and refuses a file whose shape depends on one.
pub fn check(root: &Root, scene: &mut Scene) -> Result<(), Fault> {
    let (mut lights, mut shading, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for name in root.extensions_required.iter().chain(&root.extensions_used) {
        let is_read = READ.iter().chain(&IMAGE_SOURCES).any(|known| known == name);
        match name.split('_').nth(1) {
            _ if is_read || UNSEEN.iter().any(|start| name.starts_with(start)) => {}
            Some("lights") => lights.push(excerpt(name)),
            Some("materials" | "texture" | "techniques") => shading.push(excerpt(name)),
            _ if !root.extensions_required.contains(name) => others.push(excerpt(name)),
            _ => {
                return Err(invalid!(
                    "it requires the extension {}, which is not supported; export it without",
                    excerpt(name)
                ));
            }
        }
    }
    scene.warn_of_all("lights of these kinds are left out", lights);
    scene.warn_of_all("some materials look plainer without these extensions, which are left out", shading);
    scene.warn_of_all("these extensions are left out", others);
    Ok(())
}
