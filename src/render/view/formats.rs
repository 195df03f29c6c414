//! The formats of the textures that are drawn into.

use wgpu::TextureFormat;

/// `Light` in shaders/light.wgsl: linear colour with its coverage, and how much of its luminance is of which kind.
pub const LIGHT: [TextureFormat; 2] = [TextureFormat::Rgba16Float, TextureFormat::Rg16Float];
/// In the place of [`LIGHT`], where shaders write finished colours. It still blends as linear light.
pub const DIRECT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// Reversed: the near plane's distance over the surface's.
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;
pub const RESOLVED_DEPTH: TextureFormat = TextureFormat::R32Float;
/// Of each pixel's farthest and nearest sample.
pub const DEPTH_RANGE: TextureFormat = TextureFormat::Rg32Float;
pub const SSAO: TextureFormat = TextureFormat::R8Unorm;
/// sRGB values, as egui and the encoders take them.
pub const PICTURE: TextureFormat = TextureFormat::Rgba8Unorm;
/// The one count that every adapter has.
pub const MSAA_SAMPLES: u32 = 4;
