//! `.splat`: records of 32 bytes, with no header.

use std::io::Read;

use glam::{DVec3, Vec3};

use super::{TRAINED_UP, floats_of, from_wxyz};
use crate::progress::Progress;
use crate::scene::error::require;
use crate::scene::load::input::Input;
use crate::scene::splats::{Capture, Dilation, Splat};
use crate::scene::{Fault, Scene};

const RECORD_BYTES: usize = 32;

pub fn read(mut input: Input, progress: &Progress) -> Result<Scene, Fault> {
    let (count, spare) = (input.length() / RECORD_BYTES as u64, input.length() % RECORD_BYTES as u64);
    require!(
        spare == 0,
        "the file is cut short, or is no .splat: its length is not a multiple of {RECORD_BYTES} bytes"
    );
    let (mut capture, mut record) = (Capture::new(count, 0, Dilation::usual(false))?, [0; RECORD_BYTES]);
    let mut units = 0;
    for _ in 0..count {
        input.reader.read_exact(&mut record)?;
        let words: &[[u8; 4]] = record.as_chunks().0;
        let vector = |first: usize| Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(words[first + axis])));
        let splat = Splat {
            centre: vector(0),
            scales: vector(3),
            colour: floats_of(&words[6]) / 255.0,
            opacity: f32::from(words[6][3]) / 255.0,
            rotation: from_wxyz(words[7].map(|byte| f32::from(byte) / 128.0 - 1.0)),
        };
        units += u64::from((splat.rotation.length() - 1.0).abs() < 0.05);
        capture.push(splat, |_| Vec3::ZERO);
    }
    // With no header, nothing else tells it from any other file.
    require!(2 * units >= count, "this is no .splat file: most of its rotations are not of unit length");
    Scene::of_capture(capture, DVec3::ZERO, TRAINED_UP, progress)
}
