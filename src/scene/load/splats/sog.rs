//! PlayCanvas's SOG, versions 1 to 3: a `meta.json` and pictures with a pixel for each splat, loose or zipped.

use std::io::Cursor;
use std::path::Path;

use glam::{DVec3, Quat, Vec3};
use image::{ImageReader, RgbaImage};
use rayon::prelude::*;
use serde_json::Value;

use super::{TRAINED_UP, base_colour, floats_of, from_wxyz, sigmoid, smallest_three, terms_of};
use crate::archive;
use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::{Input, excerpt};
use crate::scene::load::resources;
use crate::scene::splats::{Capture, Dilation, Splat};
use crate::scene::{Fault, Scene, limits};

const META: &str = "meta.json";
const MOST_META_BYTES: u64 = 16 << 20;
/// In a row of the palette of harmonics.
const PALETTE_COLUMNS: usize = 64;

/// Whether this is the description of a loose SOG.
pub fn is_meta(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(META))
}

pub fn read_zipped(input: Input, progress: &Progress) -> Result<Scene, Fault> {
    let length = input.length();
    let files = archive::unpack(input.reader, length, |_| true).map_err(Fault::Invalid)?;
    let find = |name: &str| {
        let found = files.iter().find(|(path, _)| path.rsplit('/').next() == name.rsplit('/').next());
        found.map(|(_, bytes)| bytes.clone()).ok_or_else(|| invalid!("the archive does not hold it"))
    };
    let meta = find(META).and_then(|bytes| Meta::read(Input::from_bytes(bytes, &progress.unreported())));
    read(&meta.map_err(|fault| fault.within(META))?, find, Some(length), progress)
}

pub fn read_loose(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let meta = Meta::read(input)?;
    let scene = read(&meta, |name| resources::open(folder, name, progress)?.into_bytes(), None, progress)?;
    let companions = meta.picture_names()?.iter().filter_map(|name| resources::find(folder, name).ok()).collect();
    Ok(Scene { companions, ..scene })
}

/// The pictures that a loose SOG names.
pub fn picture_names(input: Input) -> Result<Vec<String>, Fault> {
    Meta::read(input)?.picture_names()
}

fn read(
    meta: &Meta,
    fetch: impl Fn(&str) -> Result<Vec<u8>, Fault>,
    archive_length: Option<u64>,
    progress: &Progress,
) -> Result<Scene, Fault> {
    let (count, version, names) = (meta.count()?, meta.version, meta.picture_names()?);
    let pictures = decode_all(&names, fetch, archive_length, progress)?;
    // The sixth is the palette.
    for (index, (picture, name)) in pictures.iter().zip(&names).enumerate() {
        let pixels = picture.pixels().len();
        require!(index == 5 || pixels >= count, "{} has {pixels} pixels for {count} splats", excerpt(name));
    }
    let pixel = |picture: usize, index: usize| pictures[picture].as_raw().as_chunks::<4>().0[index];
    let terms = pictures.get(5).map_or(0, |palette| palette.width() as usize / PALETTE_COLUMNS);
    let is_whole =
        |palette: &RgbaImage| (1..=4).any(|degree| palette.width() as usize == PALETTE_COLUMNS * terms_of(degree));
    require!(pictures.get(5).is_none_or(is_whole), "the palette of harmonics has a width that fits no degree");

    let [low, high] = ["mins", "maxs"].map(|end| meta.numbers::<3>("means", end).map(Vec3::from));
    let (low, high, scales, base) = (low?, high?, meta.codebooks("scales")?, meta.codebooks("sh0")?);
    let higher = if terms > 0 { meta.codebooks("shN")? } else { base };
    let look_up = |books: &Codebooks, bytes: [u8; 4]| Vec3::from([0, 1, 2].map(|at| books[at][usize::from(bytes[at])]));
    let is_antialiased = meta.json["model"] == "antialiased" || meta.json["antialias"] == true;
    let mut capture = Capture::new(count as u64, terms, Dilation::usual(is_antialiased))?;
    for index in 0..count {
        progress.check()?;
        let [fine, coarse, rotation, size, colour] = std::array::from_fn(|picture| pixel(picture, index));
        let logarithm = low + (high - low) * (256.0 * floats_of(&coarse) + floats_of(&fine)) / 65535.0;
        let splat = Splat {
            centre: logarithm.map(|value| value.abs().exp_m1().copysign(value)),
            rotation: unpack_rotation(rotation, version),
            scales: look_up(&scales, size).exp(),
            colour: base_colour(look_up(&base, colour)),
            opacity: match version {
                1 => sigmoid(base[3][usize::from(colour[3])]),
                2 => f32::from(colour[3]) / 255.0,
                _ => (f32::from(colour[3]) / 204.0).powi(2),
            },
        };
        let mut first_term = 0;
        if terms > 0 {
            let [red, green, blue, _] = pixel(6, index);
            first_term = terms * u32::from_le_bytes([red, green, if version < 3 { 0 } else { blue }, 0]) as usize;
            require!(first_term < pictures[5].pixels().len(), "splat {index} names harmonics beyond the palette");
        }
        capture.push(splat, |term| look_up(&higher, pixel(5, first_term + term)));
    }
    drop(pictures);
    Scene::of_capture(capture, DVec3::ZERO, TRAINED_UP, progress)
}

fn unpack_rotation(bytes: [u8; 4], version: u64) -> Quat {
    if version < 3 {
        return from_wxyz(smallest_three(usize::from(bytes[3] & 3), floats_of(&bytes) / 127.5 - 1.0));
    }
    Quat::from_scaled_axis((floats_of(&bytes) - 128.0) / 127.0 * std::f32::consts::PI)
}

/// Refuses pictures that would grow too far before it decodes any.
fn decode_all(
    names: &[String],
    fetch: impl Fn(&str) -> Result<Vec<u8>, Fault>,
    archive_length: Option<u64>,
    progress: &Progress,
) -> Result<Vec<RgbaImage>, Fault> {
    fn reader(bytes: &[u8]) -> Result<ImageReader<Cursor<&[u8]>>, Fault> {
        Ok(ImageReader::new(Cursor::new(bytes)).with_guessed_format()?)
    }
    let unreadable = |cause: image::ImageError| invalid!("it is not a picture that can be read: {cause}");
    let (mut files, mut packed, mut unpacked) = (Vec::new(), 0, 0_u64);
    for name in names {
        let measured =
            fetch(name).and_then(|bytes| Ok((reader(&bytes)?.into_dimensions().map_err(unreadable)?, bytes)));
        let ((width, height), bytes) = measured.map_err(|fault| fault.within(excerpt(name)))?;
        unpacked = unpacked.saturating_add((u64::from(width) * u64::from(height)).saturating_mul(4));
        packed += bytes.len() as u64;
        files.push(bytes);
    }
    archive::check_growth(archive_length.unwrap_or(packed), unpacked).map_err(Fault::Invalid)?;
    let decode = |(bytes, name): (&Vec<u8>, &String)| {
        progress.check()?;
        let picture = reader(bytes)?.decode().map_err(|cause| unreadable(cause).within(excerpt(name)))?;
        Ok(picture.into_rgba8())
    };
    files.par_iter().zip(names).map(decode).collect()
}

/// What each byte stands for, in each channel.
type Codebooks = [[f32; 256]; 4];

struct Meta {
    json: Value,
    version: u64,
}

impl Meta {
    fn read(input: Input) -> Result<Self, Fault> {
        limits::check(input.length(), MOST_META_BYTES, "bytes")?;
        let json: Value = serde_json::from_slice(&input.into_text()?.into_bytes()?)
            .map_err(|cause| invalid!("this is not valid JSON: {cause}"))?;
        require!(json["means"].is_object(), "this does not describe a SOG: it has no \"means\"");
        let version = json.get("version").map_or(Some(1), whole_number).filter(|version| (1..=3).contains(version));
        let unknown =
            || invalid!("this is SOG version {}, and 1 to 3 are supported", excerpt(&json["version"].to_string()));
        Ok(Self { version: version.ok_or_else(unknown)?, json })
    }

    fn count(&self) -> Result<usize, Fault> {
        let count = whole_number(self.json.get("count").unwrap_or(&self.json["means"]["shape"][0]));
        limits::check(
            count.ok_or_else(|| invalid!("\"count\" is not a number of splats"))?,
            limits::MAX_SPLATS,
            "splats",
        )
    }

    /// Fine and coarse positions, rotations, scales and colours; then any palette of harmonics, and its labels.
    fn picture_names(&self) -> Result<Vec<String>, Fault> {
        let (mut names, harmonics) = (Vec::new(), if self.json["shN"].is_null() { 0 } else { 2 });
        for (part, count) in [("means", 2), ("quats", 1), ("scales", 1), ("sh0", 1), ("shN", harmonics)] {
            for index in 0..count {
                let name = self.json[part]["files"][index].as_str();
                names.push(name.ok_or_else(|| invalid!("\"{part}\" does not name its {count} \"files\""))?.to_owned());
            }
        }
        Ok(names)
    }

    /// One number stands for all, and missing ones repeat the last.
    fn numbers<const N: usize>(&self, part: &str, field: &str) -> Result<[f32; N], Fault> {
        let value = &self.json[part][field];
        let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let is_enough = !value.is_array() || list.len() >= if N == 4 { 3 } else { N };
        require!(is_enough && list.iter().all(Value::is_number), "\"{part}\" has no \"{field}\" of {N} numbers");
        Ok(std::array::from_fn(|index| list[index.min(list.len() - 1)].as_f64().unwrap_or_default() as f32))
    }

    fn codebooks(&self, part: &str) -> Result<Codebooks, Fault> {
        if self.version > 1 {
            return Ok([self.numbers(part, "codebook")?; 4]);
        }
        let (low, high) = (self.numbers::<4>(part, "mins")?, self.numbers::<4>(part, "maxs")?);
        Ok([0, 1, 2, 3].map(|at| std::array::from_fn(|byte| low[at] + (high[at] - low[at]) * byte as f32 / 255.0)))
    }
}

fn whole_number(value: &Value) -> Option<u64> {
    value.as_f64().filter(|number| *number >= 0.0 && number.fract() == 0.0).map(|number| number as u64)
}
