//! The bounds of a valid document. They lie well above real use, and keep the sampler's arithmetic finite.

use std::ops::RangeInclusive;

use glam::DVec3;

/// Keys in all shots together.
pub(crate) const MAX_KEYS: usize = 1_000_000;
pub(crate) const MAX_SHOTS: usize = 100_000;
/// Of all shots together.
pub(crate) const MAX_DURATION_SECS: f64 = 1e6;
/// Between neighbouring keys, and for the closing leg of a loop.
pub(crate) const MIN_KEY_GAP_SECS: f64 = 1e-6;
/// The magnitude of a coordinate or a distance.
pub(crate) const MAX_COORDINATE: f64 = 1e12;
pub(crate) const FOV_DEGREES: RangeInclusive<f64> = 0.01..=179.0;
pub(crate) const FOCUS: RangeInclusive<f64> = 1e-9..=MAX_COORDINATE;
pub(crate) const F_STOP: RangeInclusive<f64> = 0.1..=1000.0;
pub(crate) const BANK: RangeInclusive<f64> = 0.0..=10.0;
/// In halves of the picture's height, which reaches the edge of a picture four times as wide.
pub(crate) const FRAMING: RangeInclusive<f64> = -4.0..=4.0;
pub(crate) const CALM_SECS: RangeInclusive<f64> = 0.0..=10.0;
pub(crate) const FPS: RangeInclusive<f64> = 0.01..=10_000.0;
/// The output's width, and its height, in pixels.
pub(crate) const SIZE: RangeInclusive<u32> = 1..=16_384;
/// The length of a quaternion before it is normalised.
pub(crate) const ROTATION_LENGTH: RangeInclusive<f64> = 1e-9..=1e9;

/// Metres in one unit of the scene.
pub(crate) const UNIT: RangeInclusive<f64> = 1e-9..=1e9;
pub(crate) const MAX_MODELS: usize = 1000;
pub(crate) const CROP_SIZE: RangeInclusive<f64> = 1e-9..=MAX_COORDINATE;
/// The magnitude of a model's scale.
pub(crate) const MODEL_SCALE: RangeInclusive<f64> = 1e-9..=1e9;
pub(crate) const MAX_HIDDEN: usize = 1_000_000;

pub(crate) const SUN_AZIMUTH_DEGREES: RangeInclusive<f64> = -360.0..=360.0;
pub(crate) const SUN_ELEVATION_DEGREES: RangeInclusive<f64> = -90.0..=90.0;
pub(crate) const SUN_STRENGTH: RangeInclusive<f64> = 0.0..=100.0;
pub(crate) const EXPOSURE_STOPS: RangeInclusive<f64> = -20.0..=20.0;
pub(crate) const HAZE: RangeInclusive<f64> = 0.0..=20.0;
pub(crate) const BLOOM: RangeInclusive<f64> = 0.0..=10.0;
pub(crate) const WHITE_BALANCE_KELVIN: RangeInclusive<f64> = 2000.0..=20_000.0;
pub(crate) const POINT_SIZE: RangeInclusive<f64> = 0.01..=100.0;

/// Of titles, markers, transitions and music.
pub(crate) const TIME_SECS: RangeInclusive<f64> = 0.0..=MAX_DURATION_SECS;
pub(crate) const MAX_TITLES: usize = 10_000;
pub(crate) const MAX_TITLE_CHARS: usize = 1000;
pub(crate) const MAX_MARKERS: usize = 100_000;
pub(crate) const LOGO_SIZE: RangeInclusive<f64> = 0.01..=1.0;
pub(crate) const VOLUME: RangeInclusive<f64> = 0.0..=4.0;

/// Room for [`MAX_KEYS`] keys with every digit in use.
pub(crate) const MAX_FILE_BYTES: u64 = 512 << 20;
/// Lists and objects inside one another.
pub(crate) const MAX_NESTING: usize = 64;
/// Fields of one object.
pub(crate) const MAX_FIELDS: usize = 1000;
/// All unknown fields together, not counting white space. In memory they take up to 40 times as much.
pub(crate) const MAX_UNKNOWN_BYTES: usize = 16 << 20;

/// A curve through valid keys can swing beyond the bounds; a key made from it must not.
pub(crate) fn clamp_position(position: DVec3) -> DVec3 {
    position.clamp(DVec3::splat(-MAX_COORDINATE), DVec3::splat(MAX_COORDINATE))
}
