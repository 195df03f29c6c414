//! Niantic's SPZ. Versions 1 to 3 are one gzip stream; version 4 has a plain header, and a zstd stream for each array.

use std::io::Read;

use glam::{DVec3, Quat, Vec3};

use super::{base_colour, floats_of, smallest_three, terms_of};
use crate::archive;
use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::Input;
use crate::scene::splats::{Capture, Dilation, Splat};
use crate::scene::{Fault, Scene, limits};
use crate::up_axis::UpAxis;

const MAGIC: &[u8] = b"NGSP";

struct Header {
    version: u32,
    count: usize,
    terms: usize,
    fraction_bits: u8,
    is_antialiased: bool,
}

pub fn read(input: Input, progress: &Progress) -> Result<Scene, Fault> {
    let bytes = input.into_bytes()?;
    let mut arrays = Vec::new();
    let header = if bytes.starts_with(MAGIC) {
        let header = Header::read(&bytes[..], bytes.len())?;
        let lengths = header.array_lengths();
        let mut streams = streams(&bytes)?.into_iter();
        for length in lengths {
            let stream = if length == 0 { None } else { streams.next() };
            let unpacked = stream.map(|stream| {
                unpack(ruzstd::decoding::StreamingDecoder::new(stream).map_err(damaged)?, length, progress)
            });
            require!(length == 0 || unpacked.is_some(), "the file has fewer streams than its splats need");
            arrays.push(unpacked.transpose()?.unwrap_or_default());
        }
        header
    } else {
        require!(bytes.starts_with(b"\x1f\x8b"), "this is not an SPZ file: it starts with neither gzip nor \"NGSP\"");
        let mut stream = flate2::bufread::GzDecoder::new(&bytes[..]);
        let header = Header::read(&mut stream, bytes.len())?;
        for length in header.array_lengths() {
            arrays.push(unpack(&mut stream, length, progress)?);
        }
        // The checksum is compared at the end, which only extensions may come before.
        std::io::copy(&mut stream.take(1 << 20), &mut std::io::sink()).map_err(damaged)?;
        header
    };
    let mut capture = Capture::new(header.count as u64, header.terms, Dilation::usual(header.is_antialiased))?;
    let widths = header.widths();
    for index in 0..header.count {
        progress.check()?;
        let [position, opacity, colour, scales, rotation, harmonics] =
            std::array::from_fn(|array| &arrays[array][index * widths[array]..][..widths[array]]);
        let splat = Splat {
            centre: header.position(position),
            rotation: unpack_rotation(rotation),
            scales: (floats_of(scales) / 16.0 - 10.0).exp(),
            colour: base_colour((floats_of(colour) / 255.0 - 0.5) / 0.15),
            opacity: f32::from(opacity[0]) / 255.0,
        };
        capture.push(splat, |term| floats_of(&harmonics[3 * term..]) / 128.0 - 1.0);
    }
    drop(arrays);
    Scene::of_capture(capture, DVec3::ZERO, UpAxis::Y, progress)
}

impl Header {
    fn read(mut reader: impl Read, file_length: usize) -> Result<Self, Fault> {
        let mut bytes = [0; 16];
        reader.read_exact(&mut bytes).map_err(damaged)?;
        require!(bytes.starts_with(MAGIC), "this is not an SPZ file: its header does not start with \"NGSP\"");
        let [version, count] = [1, 2].map(|word| u32::from_le_bytes(bytes.as_chunks().0[word]));
        let [.., degree, fraction_bits, flags, _] = bytes;
        require!((1..=4).contains(&version), "this is SPZ version {version}, and versions 1 to 4 are supported");
        require!(degree <= 4, "its harmonics are of degree {degree}, and SPZ has none above 4");
        require!(fraction_bits <= 24, "its positions have {fraction_bits} bits of fraction, and only 24 in all");
        let count = limits::check(count.into(), limits::MAX_SPLATS, "splats")?;
        let header =
            Self { version, count, terms: terms_of(degree.into()), fraction_bits, is_antialiased: flags & 1 != 0 };
        let unpacked: usize = header.array_lengths().iter().sum();
        archive::check_growth(file_length as u64, unpacked as u64).map_err(Fault::Invalid)?;
        Ok(header)
    }

    /// The bytes of one splat in each array.
    fn widths(&self) -> [usize; 6] {
        [if self.version == 1 { 6 } else { 9 }, 1, 3, 3, if self.version < 3 { 3 } else { 4 }, 3 * self.terms]
    }

    fn array_lengths(&self) -> [usize; 6] {
        self.widths().map(|width| width * self.count)
    }

    fn position(&self, bytes: &[u8]) -> Vec3 {
        Vec3::from([0, 1, 2].map(|axis| match self.version {
            1 => half::f16::from_le_bytes(bytes.as_chunks().0[axis]).to_f32(),
            _ => {
                let [low, middle, high] = bytes.as_chunks().0[axis];
                (i32::from_le_bytes([0, low, middle, high]) >> 8) as f32 / (1 << self.fraction_bits) as f32
            }
        }))
    }
}

fn unpack_rotation(bytes: &[u8]) -> Quat {
    let Ok(word) = bytes.try_into().map(u32::from_le_bytes) else {
        let xyz = floats_of(bytes) / 127.5 - 1.0;
        return Quat::from_vec4(xyz.extend((1.0 - xyz.length_squared()).max(0.0).sqrt()));
    };
    let signed = |field: u32| (field & 511) as f32 / if field & 512 == 0 { 511.0 } else { -511.0 };
    Quat::from_array(smallest_three((word >> 30) as usize, [20, 10, 0].map(|shift| signed(word >> shift)).into()))
}

/// Of version 4, still compressed.
fn streams(file: &[u8]) -> Result<Vec<&[u8]>, Fault> {
    let split = || {
        let (count, table) = (usize::from(*file.get(15)?), u32::from_le_bytes(*file.get(16..)?.first_chunk()?));
        let (table, mut rest) = file.get(table as usize..)?.split_at_checked(16 * count)?;
        let lengths = table.as_chunks().0.iter().step_by(2).map(|&length| u64::from_le_bytes(length));
        lengths.map(|length| rest.split_off(..length.try_into().ok()?)).collect::<Option<_>>()
    };
    split().ok_or_else(|| invalid!("the file is cut short"))
}

fn unpack(mut stream: impl Read, length: usize, progress: &Progress) -> Result<Vec<u8>, Fault> {
    const STEP: usize = 1 << 22;
    let mut bytes = limits::reserve(length)?;
    while bytes.len() < length {
        progress.check()?;
        let start = bytes.len();
        bytes.resize(length.min(start + STEP), 0);
        stream.read_exact(&mut bytes[start..]).map_err(damaged)?;
    }
    Ok(bytes)
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    invalid!("the file is damaged or cut short: {cause}")
}
