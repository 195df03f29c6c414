//! The sRGB transfer curve.

/// The 8-bit sRGB code of a linear intensity.
pub fn srgb_from_linear(linear: f32) -> u8 {
    byte_from_unit(if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 })
}

pub fn linear_from_srgb(code: u8) -> f32 {
    let value = f32::from(code) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// Maps 0..=1 to 0..=255, and clamps the rest.
pub fn byte_from_unit(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}
