//! The sRGB transfer curve.

/// The 8-bit sRGB code of a linear intensity.
pub fn srgb_from_linear(linear: f32) -> u8 {
    byte_from_unit(encode_srgb(linear))
}

/// The sRGB value, from 0 to 1, of a linear intensity.
pub fn encode_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

pub fn linear_from_srgb(code: u8) -> f32 {
    decode_srgb(f32::from(code) / 255.0)
}

/// The linear intensity of an sRGB value from 0 to 1.
pub fn decode_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// A vertex's colour from linear red, green and blue, and alpha.
pub fn vertex_colour([red, green, blue, alpha]: [f32; 4]) -> [u8; 4] {
    [srgb_from_linear(red), srgb_from_linear(green), srgb_from_linear(blue), byte_from_unit(alpha)]
}

/// Maps 0..=1 to 0..=255, and clamps the rest.
pub fn byte_from_unit(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}
