//! The images that a scene's materials use.

use std::io::Cursor;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use rayon::prelude::*;

use super::input::excerpt;
use super::resources;
use crate::contain::contain;
use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::limits::{self, MAX_IMAGE_BYTES, MAX_IMAGE_SIDE};
use crate::scene::{Fault, Scene, Texture};

/// Decodes the images that the materials number by their place in `names`. One that fails is a warning, and its
/// materials go without it.
pub fn load(
    scene: &mut Scene,
    names: &[String],
    bytes: impl Fn(usize) -> Result<Vec<u8>, Fault> + Sync,
    progress: &Progress,
) -> Result<(), Fault> {
    progress.set_stage("Decoding textures");
    let used = used_images(scene);
    let (total_bytes, start) = (AtomicU64::new(0), progress.fraction());
    let load = |&image: &usize| {
        progress.check()?;
        let bytes = bytes(image)?;
        let decoded = contain(|| decode(&bytes, &total_bytes)).unwrap_or_else(|_| Err(invalid!("it is damaged")));
        progress.set(progress.fraction() + (0.95 - start) / used.len() as f32);
        decoded
    };
    let decoded: Vec<_> = used.par_iter().map(load).collect();
    progress.check()?;

    let mut images = vec![None; names.len()];
    for (image, decoded) in used.into_iter().zip(decoded) {
        images[image] = scene.or_warn(format_args!("texture {}", excerpt(&names[image])), decoded);
    }
    keep_used(scene, images);
    Ok(())
}

/// [`load`] for images that are files.
pub fn load_files(scene: &mut Scene, folder: &Path, names: &[String], progress: &Progress) -> Result<(), Fault> {
    scene.companions.extend(names.iter().filter_map(|name| resources::find(folder, name).ok()));
    load(scene, names, |image| resources::open(folder, &names[image], progress)?.into_bytes(), progress)
}

/// The place of an image's name among `names`, where it is added if it is new.
pub fn number_of(names: &mut Vec<String>, name: &str) -> usize {
    names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    })
}

/// Frees the images that no material uses any more.
pub fn drop_unused(scene: &mut Scene) {
    let images = scene.images.drain(..).map(Some).collect();
    keep_used(scene, images);
}

fn used_images(scene: &Scene) -> Vec<usize> {
    let textures = scene.materials.iter().flat_map(|material| material.textures()).flatten();
    std::collections::BTreeSet::from_iter(textures.map(|texture| texture.image)).into_iter().collect()
}

/// Makes the scene's images of those among `images` that are there and used.
fn keep_used(scene: &mut Scene, mut images: Vec<Option<RgbaImage>>) {
    let mut renumbered = vec![None; images.len()];
    for index in used_images(scene) {
        renumbered[index] = images[index].is_some().then_some(scene.images.len());
        scene.images.extend(images[index].take());
    }
    for material in &mut scene.materials {
        material.replace_textures(|texture| Some(Texture { image: renumbered[texture.image]?, ..texture }));
    }
}

fn decode(bytes: &[u8], total_bytes: &AtomicU64) -> Result<RgbaImage, Fault> {
    if bytes.starts_with(b"\xabKTX 20") {
        return decode_ktx2(bytes, total_bytes);
    }
    if let Some(name) = foreign_format(bytes) {
        return Err(invalid!("the {name} format is not supported; save it as PNG or JPEG"));
    }
    // TGA alone has no signature.
    let format = image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled);
    let failed = |error| match format {
        Some(_) => invalid!("{error}"),
        None => invalid!("it is not a PNG, JPEG, WebP, TIFF, BMP or TGA image"),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format.unwrap_or(ImageFormat::Tga));
    if format == Some(ImageFormat::Tiff) {
        // This decoder counts its output against the limit, whose default is too small for a scan's atlas.
        let mut roomy = image::Limits::default();
        roomy.max_alloc = Some(MAX_IMAGE_BYTES);
        reader.limits(roomy);
    }
    let decoder = reader.into_decoder().map_err(failed)?;
    make_room(decoder.dimensions(), decoder.total_bytes(), total_bytes)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(failed)?.into_rgba8();
    if has_padding_for_alpha(format, bytes, &image) {
        image.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Ok(image)
}

/// Checks an image's size against the limits, and that there is memory for it and its decoder's `working_bytes`.
fn make_room((width, height): (u32, u32), working_bytes: u64, total_bytes: &AtomicU64) -> Result<(), Fault> {
    let fits = [width, height].iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side));
    require!(fits, "it is {width} x {height} pixels, and the limit is {MAX_IMAGE_SIDE} a side");
    let size = 4 * u64::from(width) * u64::from(height);
    limits::check(total_bytes.fetch_add(size, Ordering::Relaxed) + size, MAX_IMAGE_BYTES, "bytes of textures")?;
    // The decoder would abort where memory is short, so find that out first.
    limits::reserve::<u8>((size + working_bytes) as usize).map(drop)
}

#[cfg(feature = "ktx2")]
fn decode_ktx2(bytes: &[u8], total_bytes: &AtomicU64) -> Result<RgbaImage, Fault> {
    /// Where the header has the first level's length once it is unpacked.
    const UNPACKED_LENGTH: usize = 96;
    let failed = |error| invalid!("it is damaged, or a KTX2 image that is neither ETC1S nor UASTC ({error:?})");
    let texture = basisu::Transcoder::new(bytes).map_err(failed)?;
    let (width, height) = texture.base_dimensions();
    let unpacked = bytes.get(UNPACKED_LENGTH..).and_then(<[u8]>::first_chunk).map_or(0, |&it| u64::from_le_bytes(it));
    limits::check(unpacked, MAX_IMAGE_BYTES, "bytes")?;
    make_room((width, height), unpacked, total_bytes)?;
    let pixels = texture.transcode(0, basisu::TargetFormat::Rgba32, basisu::DecodeFlags::NONE).map_err(failed)?;
    RgbaImage::from_raw(width, height, pixels).ok_or_else(|| invalid!("it is damaged"))
}

#[cfg(not(feature = "ktx2"))]
fn decode_ktx2(_: &[u8], _: &AtomicU64) -> Result<RgbaImage, Fault> {
    Err(super::not_built("ktx2"))
}

/// TGA and BMP may use a pixel's fourth byte as padding. A TGA says so in its header; a BMP only leaves it zero.
fn has_padding_for_alpha(format: Option<ImageFormat>, bytes: &[u8], image: &RgbaImage) -> bool {
    let declares_no_alpha = format.is_none() && bytes.get(17).is_some_and(|descriptor| descriptor & 0x0f == 0);
    declares_no_alpha || matches!(format, None | Some(ImageFormat::Bmp)) && image.pixels().all(|pixel| pixel[3] == 0)
}

fn foreign_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&str, usize, &[u8]); 9] = [
        ("KTX", 1, b"KTX 11"),
        ("DDS", 0, b"DDS "),
        ("Photoshop", 0, b"8BPS"),
        ("GIF", 0, b"GIF8"),
        ("OpenEXR", 0, b"\x76\x2f\x31\x01"),
        ("Radiance HDR", 0, b"#?RADIANCE"),
        ("AVIF", 4, b"ftypavif"),
        ("HEIC", 4, b"ftypheic"),
        ("JPEG 2000", 4, b"jP  "),
    ];
    let is_there = |at: usize, signature| bytes.get(at..).is_some_and(|rest| rest.starts_with(signature));
    SIGNATURES.into_iter().find(|&(_, at, signature)| is_there(at, signature)).map(|(name, ..)| name)
}
