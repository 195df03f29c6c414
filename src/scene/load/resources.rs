//! The other files that a scene names: buffers, material libraries and images.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use rayon::prelude::*;

use super::input::{Input, excerpt};
use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::limits::{self, MAX_IMAGE_BYTES, MAX_IMAGE_SIDE};
use crate::scene::{Fault, Scene};

/// Opens a file that a scene in `folder` names.
pub fn open(folder: &Path, name: &str, progress: &Progress) -> Result<Input, Fault> {
    Input::open(&find(folder, name)?, progress)
}

/// Where a file that a scene in `folder` names is.
///
/// Scenes travel between machines, so either slash and any case will do, and a file that is not where its path says
/// is looked for beside the scene.
pub fn find(folder: &Path, name: &str) -> Result<PathBuf, Fault> {
    let name = name.trim_matches('"').replace('\\', "/");
    let name = name.strip_prefix("file://").filter(|rest| rest.starts_with('/')).unwrap_or(&name);
    // Windows takes //host/share for a network address, and /??/ can lead to one.
    let is_remote = name.contains("://") || name.starts_with("//") || name.starts_with("/?");
    require!(!is_remote, "it is on a network, and only local files are read");
    let alone = name.rsplit('/').next().unwrap_or(name);
    let found = Some(folder.join(name))
        .filter(|path| path.exists())
        .or_else(|| [name, alone, &format!("textures/{alone}")].iter().find_map(|name| find_in_any_case(folder, name)));
    found.ok_or_else(|| invalid!("the file is missing"))
}

fn find_in_any_case(folder: &Path, name: &str) -> Option<PathBuf> {
    name.split('/').try_fold(folder.join("."), |folder, part| {
        if matches!(part, "." | "..") {
            return Some(folder.join(part));
        }
        let part = part.to_lowercase();
        let matches =
            folder.read_dir().ok()?.flatten().filter(|it| it.file_name().to_string_lossy().to_lowercase() == part);
        matches.map(|entry| entry.path()).min()
    })
}

/// Decodes the images that the materials number by their place in `names`. One that fails is a warning, and its
/// materials go without it.
pub fn load_images(
    scene: &mut Scene,
    names: &[String],
    bytes: impl Fn(usize) -> Result<Vec<u8>, Fault> + Sync,
    progress: &Progress,
) -> Result<(), Fault> {
    progress.set_stage("Decoding textures");
    let mut is_used = vec![false; names.len()];
    let textures = scene.materials.iter_mut().flat_map(|material| material.textures_mut()).flatten();
    textures.for_each(|texture| is_used[texture.image] = true);
    let used: Vec<usize> = (0..names.len()).filter(|&image| is_used[image]).collect();

    let (total_bytes, start) = (AtomicU64::new(0), progress.fraction());
    let load = |&image: &usize| {
        progress.check()?;
        let decoded = decode(&bytes(image)?, &total_bytes);
        progress.set(progress.fraction() + (0.95 - start) / used.len() as f32);
        decoded
    };
    let decoded: Vec<_> = used.par_iter().map(load).collect();
    progress.check()?;

    let mut renumbered = vec![None; names.len()];
    for (image, decoded) in used.into_iter().zip(decoded) {
        match decoded {
            Ok(decoded) => {
                renumbered[image] = Some(scene.images.len());
                scene.images.push(decoded);
            }
            Err(fault) => scene.warn(format!("texture {} is left out: {fault}", excerpt(&names[image]))),
        }
    }
    for slot in scene.materials.iter_mut().flat_map(|material| material.textures_mut()) {
        *slot = slot.and_then(|texture| Some(crate::scene::Texture { image: renumbered[texture.image]?, ..texture }));
    }
    Ok(())
}

/// [`load_images`] for images that are files.
pub fn load_image_files(scene: &mut Scene, folder: &Path, names: &[String], progress: &Progress) -> Result<(), Fault> {
    load_images(scene, names, |image| open(folder, &names[image], progress)?.into_bytes(), progress)
}

fn decode(bytes: &[u8], total_bytes: &AtomicU64) -> Result<RgbaImage, Fault> {
    // TGA alone has no signature.
    let format = image::guess_format(bytes).ok();
    let failed = |error| match format {
        Some(format) if format.reading_enabled() => invalid!("{error}"),
        _ => invalid!("it is not a PNG, JPEG, WebP, BMP or TGA image"),
    };
    let reader = ImageReader::with_format(Cursor::new(bytes), format.unwrap_or(ImageFormat::Tga));
    let decoder = reader.into_decoder().map_err(failed)?;
    let (width, height) = decoder.dimensions();
    let fits = [width, height].iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side));
    require!(fits, "it is {width} x {height} pixels, and the limit is {MAX_IMAGE_SIDE} a side");
    let size = 4 * u64::from(width) * u64::from(height);
    limits::check(total_bytes.fetch_add(size, Ordering::Relaxed) + size, MAX_IMAGE_BYTES, "bytes of textures")?;
    // The decoder would abort where memory is short, so find that out first.
    limits::reserve::<u8>((size + decoder.total_bytes()) as usize)?;
    Ok(DynamicImage::from_decoder(decoder).map_err(failed)?.into_rgba8())
}
