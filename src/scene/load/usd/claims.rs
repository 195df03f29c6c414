//! Checks what a layer claims before the library reads it. The library sets memory aside for any count, and recurses
//! to any depth, and either would end the program.

use std::io::Cursor;

use openusd::usdc::CrateFile;

use crate::scene::error::{invalid, require};
use crate::scene::{Fault, limits};

/// Of brackets in a text layer, and of dictionaries in a binary one.
const MAX_DEPTH: usize = 200;
/// An integer can take two bits, and LZ4 can shrink those 255 times.
const MOST_ITEMS_PER_BYTE: u64 = 1024;
/// Of tokens, paths, fields or specs.
const MOST_ENTRIES: u64 = 100_000_000;

pub fn check(layer: &[u8]) -> Result<(), Fault> {
    if layer.starts_with(b"PXR-USDC") {
        return check_binary(layer);
    }
    let mut depth = 0_usize;
    for byte in layer {
        depth = (depth + usize::from(b"([{".contains(byte))).saturating_sub(usize::from(b")]}".contains(byte)));
        require!(depth <= MAX_DEPTH, "it nests deeper than the limit of {MAX_DEPTH} levels");
    }
    Ok(())
}

fn check_binary(layer: &[u8]) -> Result<(), Fault> {
    let mut reader = Reader { layer, at: 16, steps: 0 };
    let minor = reader.from(9).bytes::<1>()?[0];
    require!(minor >= 4, "its binary format, 0.{minor}, is too old; save it again with `usdcat`");
    reader.at = reader.word()?;
    for _ in 0..reader.count(64)? {
        let (name, start, _) = (reader.bytes::<16>()?, reader.word()?, reader.word()?);
        // Its counts, then its compressed blocks.
        let (counts, blocks) = match name.split(|&byte| byte == 0).next().unwrap_or_default() {
            b"TOKENS" => (2, 1),
            b"STRINGS" => (1, 0),
            b"FIELDS" => (1, 2),
            b"FIELDSETS" => (1, 1),
            b"PATHS" => (2, 3),
            b"SPECS" => (1, 3),
            _ => (0, 0),
        };
        let mut section = reader.from(start);
        (0..counts)
            .try_for_each(|_| section.count((MOST_ITEMS_PER_BYTE * section.length()).min(MOST_ENTRIES)).map(drop))?;
        (0..blocks).try_for_each(|_| section.skip_list(1))?;
    }
    let file = CrateFile::open(Cursor::new(layer)).map_err(|error| invalid!("{error:#}"))?;
    file.fields.iter().try_for_each(|field| reader.value(field.value_rep.0, 0))
}

struct Reader<'a> {
    layer: &'a [u8],
    at: u64,
    /// Values visited. Dictionaries that refer to one another could multiply them without end.
    steps: u64,
}

impl Reader<'_> {
    fn length(&self) -> u64 {
        self.layer.len() as u64
    }

    fn from(&self, at: u64) -> Self {
        Self { at, ..*self }
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let bytes = self.layer.get(self.at as usize..).and_then(<[u8]>::first_chunk);
        self.at = self.at.saturating_add(N as u64);
        bytes.copied().ok_or_else(|| invalid!("it is cut short, or an offset in it is damaged"))
    }

    fn word(&mut self) -> Result<u64, Fault> {
        self.bytes().map(u64::from_le_bytes)
    }

    fn plausible(&self, count: u64, most: u64) -> Result<u64, Fault> {
        require!(count <= most, "at byte {} it claims {count} items, more than it can hold", self.at);
        Ok(count)
    }

    fn count(&mut self, most: u64) -> Result<u64, Fault> {
        self.word().and_then(|count| self.plausible(count, most))
    }

    fn skip_list(&mut self, item_bytes: u64) -> Result<(), Fault> {
        self.at += self.count(self.length() / item_bytes)? * item_bytes;
        Ok(())
    }

    /// Follows an offset that counts from its own place.
    fn jump(&mut self) -> Result<(), Fault> {
        self.at = self.at.wrapping_add(self.word()?);
        Ok(())
    }

    /// `value` has its flags in the top bits, its type in the byte under them, and its offset in the rest.
    fn value(&mut self, value: u64, depth: usize) -> Result<(), Fault> {
        self.steps += 1;
        require!(depth <= MAX_DEPTH && self.steps <= 16 * self.length(), "its values contain one another");
        let (is_array, is_inlined, is_compressed) = (value >> 63 == 1, value >> 62 & 1 == 1, value >> 61 & 1 == 1);
        let (kind, resume) = (value >> 48 & 0xff, std::mem::replace(&mut self.at, value & 0xffff_ffff_ffff));
        match kind {
            // Strings, asset paths and path expressions.
            10 | 12 | 57 if is_array => self.skip_list(4)?,
            31 if !is_inlined => self.dictionary(depth)?,
            32..=39 | 54 | 55 => self.list_edits(kind, depth)?,
            40 | 41 | 45 | 49 | 50 | 58 => self.skip_list(4)?,
            46 => {
                self.jump()?;
                let times = self.word()?;
                self.value(times, depth + 1)?;
                self.jump()?;
                for _ in 0..self.count(self.length() / 8)? {
                    let sample = self.word()?;
                    self.value(sample, depth + 1)?;
                }
            }
            _ if (is_array || kind == 48) && self.at > 0 => self.array(kind, is_compressed)?,
            _ => {}
        }
        self.at = resume;
        Ok(())
    }

    fn array(&mut self, kind: u64, is_compressed: bool) -> Result<(), Fault> {
        let minor = self.layer[9];
        self.at += if minor < 5 { 4 } else { 0 };
        let count = if minor < 7 { u32::from_le_bytes(self.bytes()?).into() } else { self.word()? };
        let (of_integers, of_floats) =
            (matches!(kind, 3..=6) && minor >= 5, matches!(kind, 7..=9 | 48 | 56) && minor >= 6);
        if !is_compressed || count < 4 || !(of_integers || of_floats) {
            return self.plausible(count, self.length()).map(drop);
        }
        self.plausible(count, (MOST_ITEMS_PER_BYTE * self.length()).min(3 * limits::MAX_TRIANGLES))?;
        if of_floats && self.bytes()? == *b"t" {
            let entries = u32::from_le_bytes(self.bytes()?).into();
            self.at += self.plausible(entries, self.length())? * [2, 4, 8][kind.min(9) as usize - 7];
        }
        self.skip_list(1)
    }

    fn dictionary(&mut self, depth: usize) -> Result<(), Fault> {
        for _ in 0..self.count(self.length() / 12)? {
            self.at += 4;
            self.jump()?;
            let value = self.word()?;
            self.value(value, depth + 1)?;
        }
        Ok(())
    }

    /// A byte says which of six lists follow.
    fn list_edits(&mut self, kind: u64, depth: usize) -> Result<(), Fault> {
        for _ in 0..(self.bytes::<1>()?[0] & 0x7e).count_ones() {
            match kind {
                // References.
                35 => (0..self.count(self.length() / 32)?).try_for_each(|_| {
                    self.at += 24;
                    self.dictionary(depth)
                })?,
                // Payloads.
                55 => self.skip_list(if self.layer[9] < 8 { 8 } else { 24 })?,
                37 | 39 => self.skip_list(8)?,
                _ => self.skip_list(4)?,
            }
        }
        Ok(())
    }
}
