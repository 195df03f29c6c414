//! The largest scenes that are accepted. docs/scenes.md lists the same figures.

use super::Fault;
use super::error::require;

pub const MAX_FILE_BYTES: u64 = 8 << 30;
/// Of a text format.
pub const MAX_LINE_BYTES: usize = 16 << 20;
/// As drawn, with instances counted.
pub const MAX_TRIANGLES: u64 = 200_000_000;
/// A few lines of a file can make thousands.
pub const MAX_FREE_FORM_TRIANGLES: u64 = 30_000_000;
/// Points of clouds as drawn, and vertices of meshes as stored.
pub const MAX_POINTS: u64 = 200_000_000;
/// As drawn.
pub const MAX_SPLATS: u64 = 50_000_000;
pub const MAX_INSTANCES: u64 = 2_000_000;
/// Of all clips together.
pub const MAX_ANIMATION_KEYS: u64 = 50_000_000;
pub const MAX_IMAGE_SIDE: u32 = 16_384;
/// All images together, decoded.
pub const MAX_IMAGE_BYTES: u64 = 4 << 30;
/// Anything farther out is taken for damage. The square of a distance still fits an f32.
pub const MAX_COORDINATE: f64 = 1e12;

/// Refuses a count past its limit, before anything is allocated for it.
pub fn check(count: u64, limit: u64, things: &str) -> Result<usize, Fault> {
    require!(count <= limit, "{count} {things} are more than the limit of {limit}");
    Ok(count as usize)
}

/// An empty vector with room for `count` items, or an error where a plain allocation would abort the program.
pub fn reserve<T>(count: usize) -> Result<Vec<T>, Fault> {
    let mut items = Vec::new();
    let megabytes = count.saturating_mul(size_of::<T>()) >> 20;
    require!(items.try_reserve_exact(count).is_ok(), "there is not enough memory for another {megabytes} MB");
    Ok(items)
}
