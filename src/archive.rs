//! ZIP archives, as USDZ, IFCZIP, KMZ and SOG are, and how far anything packed may grow.

use std::io::{Read, Seek};

/// Text packs to about a tenth. Deflate can do a thousandth, which only a file made to exhaust memory needs.
const MOST_GROWTH: u64 = 200;
/// Up to this size, growth does not matter.
const HARMLESS_BYTES: u64 = 64 << 20;
const MOST_BYTES: u64 = 8 << 30;

#[cfg(any(feature = "ifc", feature = "usd"))]
pub(crate) fn is_archive(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

/// Refuses a file of `length` bytes that claims to unpack to far more.
pub(crate) fn check_growth(length: u64, unpacked: u64) -> Result<(), String> {
    let most = length.saturating_mul(MOST_GROWTH).clamp(HARMLESS_BYTES, MOST_BYTES);
    if unpacked > most {
        return Err(format!("the archive would unpack to more than {} MiB, the limit for its size", most >> 20));
    }
    Ok(())
}

/// The names and contents of the files whose names are `wanted`, in the archive's order.
pub(crate) fn unpack(
    reader: impl Read + Seek,
    length: u64,
    wanted: impl Fn(&str) -> bool,
) -> Result<Vec<(String, Vec<u8>)>, String> {
    let damaged = |error: &dyn std::fmt::Display| format!("the archive is damaged: {error}");
    let mut archive = zip::ZipArchive::new(reader).map_err(|error| damaged(&error))?;
    let (mut total, mut files) = (0_u64, Vec::new());
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        let (name, size, mut bytes) = (entry.name().to_owned(), entry.size(), Vec::new());
        if entry.is_file() && wanted(&name) {
            total = total.saturating_add(size);
            check_growth(length, total)?;
            // One byte more than is claimed has the checksum compared.
            entry.take(size + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
            files.push((name, bytes));
        }
    }
    Ok(files)
}
