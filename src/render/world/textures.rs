//! Images as mipmapped textures.

use std::borrow::Cow;
use std::sync::LazyLock;

use glam::Vec4;
use image::RgbaImage;

use crate::render::Gpu;
use crate::render::gpu::{describe_texture, write_level};
use crate::scene::colour::linear_from_srgb;

static LINEAR_FROM_SRGB: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| linear_from_srgb(code as u8)));

/// The darkest sRGB codes are 1/3294 apart, so each gets two steps.
const ENCODING_STEPS: usize = 8192;
static SRGB_FROM_LINEAR: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let upper_edges: Vec<f32> = LINEAR_FROM_SRGB.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    let code = |step| upper_edges.partition_point(|&edge| edge < step as f32 / ENCODING_STEPS as f32) as u8;
    (0..=ENCODING_STEPS).map(code).collect()
});

/// The image and its halvings down to one texel, without those that are wider or higher than `largest`.
pub fn mip_levels(image: &RgbaImage, is_srgb: bool, largest: u32) -> Vec<Cow<'_, RgbaImage>> {
    let next =
        |level: &Cow<'_, RgbaImage>| (level.width().max(level.height()) > 1).then(|| Cow::Owned(halve(level, is_srgb)));
    std::iter::successors(Some(Cow::Borrowed(image)), next)
        .filter(|level| level.width().max(level.height()) <= largest)
        .collect()
}

pub fn upload(gpu: &Gpu, levels: &[Cow<'_, RgbaImage>], is_srgb: bool) -> wgpu::TextureView {
    let format = if is_srgb { wgpu::TextureFormat::Rgba8UnormSrgb } else { wgpu::TextureFormat::Rgba8Unorm };
    let plain = describe_texture(levels[0].dimensions().into(), format, wgpu::TextureUsages::COPY_DST);
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor { mip_level_count: levels.len() as u32, ..plain });
    for (index, level) in (0..).zip(levels) {
        write_level(gpu, &texture, index, level.as_raw());
    }
    texture.create_view(&Default::default())
}

/// Colours are averaged as light, and by their alpha, so that hidden texels do not tint a cut-out's edge.
fn halve(image: &RgbaImage, is_srgb: bool) -> RgbaImage {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let texels: &[[u8; 4]] = image.as_raw().as_chunks().0;
    let (decode, encode) = (&*LINEAR_FROM_SRGB, SRGB_FROM_LINEAR.as_slice());
    let mut half = RgbaImage::new((image.width() / 2).max(1), (image.height() / 2).max(1));
    let half_width = half.width() as usize;
    for (y, row) in half.as_chunks_mut::<4>().0.chunks_mut(half_width).enumerate() {
        let (upper, lower) = (&texels[2 * y * width..], &texels[(2 * y + 1).min(height - 1) * width..]);
        for (x, out) in row.iter_mut().enumerate() {
            let right = (2 * x + 1).min(width - 1);
            let four = [upper[2 * x], upper[right], lower[2 * x], lower[right]];
            let mean = |c: usize| {
                let sum = u16::from(four[0][c]) + u16::from(four[1][c]) + u16::from(four[2][c]) + u16::from(four[3][c]);
                ((sum + 2) / 4) as u8
            };
            *out = if is_srgb {
                let light = |[r, g, b, a]: [u8; 4]| {
                    Vec4::new(decode[r as usize], decode[g as usize], decode[b as usize], 1.0) * (f32::from(a) + 1.0)
                };
                let sum = light(four[0]) + light(four[1]) + light(four[2]) + light(four[3]);
                let steps = sum * (ENCODING_STEPS as f32 / sum.w) + 0.5;
                [encode[steps.x as usize], encode[steps.y as usize], encode[steps.z as usize], mean(3)]
            } else {
                [mean(0), mean(1), mean(2), mean(3)]
            };
        }
    }
    half
}

#[cfg(test)]
mod tests {
    use super::*;

    fn smallest(texels: [[u8; 4]; 2], is_srgb: bool) -> [u8; 4] {
        halve(&RgbaImage::from_raw(2, 1, texels.concat()).unwrap(), is_srgb).get_pixel(0, 0).0
    }

    #[test]
    fn colours_average_as_light_and_data_as_numbers() {
        assert_eq!(smallest([[0, 7, 90, 255], [255, 7, 90, 255]], true), [188, 7, 90, 255]);
        assert_eq!(smallest([[0, 7, 90, 255], [255, 7, 90, 255]], false), [128, 7, 90, 255]);
        assert_eq!(smallest([[0, 0, 0, 0], [255, 255, 255, 255]], true), [255, 255, 255, 128]);
    }

    #[test]
    fn levels_past_the_adapters_size_are_left_out() {
        let image = RgbaImage::new(37, 5);
        let sizes: Vec<_> = mip_levels(&image, true, 16).iter().map(|level| level.dimensions()).collect();
        assert_eq!(sizes, [(9, 1), (4, 1), (2, 1), (1, 1)]);
    }
}
