//! Lists the files that make up a scene, so that no output takes the place of one.

use std::path::{Path, PathBuf};

use super::gltf::GltfFile;
use super::input::{Input, keyword};
use super::splats::sog;
use super::{mtl, ply, resources};
use crate::files::ending;
use crate::progress::Progress;
use crate::scene::{Fault, Scene};

impl Scene {
    /// `path`, and the buffers, material libraries and images that it names, drawn or not. A file that is no scene, or
    /// cannot be read, stands alone.
    pub fn files(path: &Path) -> Vec<PathBuf> {
        [path.to_owned()].into_iter().chain(companions(path).unwrap_or_default()).collect()
    }
}

fn companions(path: &Path) -> Result<Vec<PathBuf>, Fault> {
    let (folder, progress) = (path.parent().unwrap_or(Path::new("")), &Progress::default());
    let open = || Input::open(path, progress);
    let names = match ending(path).as_str() {
        "glb" | "gltf" => return Ok(GltfFile::from_bytes(open()?.into_bytes()?, folder, progress)?.companions()),
        "ply" => ply::read_header(&mut open()?.into_text()?)?.1.textures,
        "json" if sog::is_meta(path) => sog::picture_names(open()?)?,
        "obj" => {
            let (mut input, mut names) = (open()?.into_text()?, Vec::new());
            while let Some(line) = input.line()? {
                let ("mtllib", libraries) = keyword(&line) else { continue };
                for library in mtl::library_names(libraries) {
                    names.push(library.to_owned());
                    names.extend(mtl::image_names(folder, library, progress).unwrap_or_default());
                }
            }
            names
        }
        "dae" | "fbx" | "ifc" | "usd" | "usda" | "usdc" => {
            return Ok(super::guarded(|| super::read(path, progress))?.companions);
        }
        _ => Vec::new(),
    };
    Ok(names.iter().filter_map(|name| resources::find(folder, name).ok()).collect())
}
