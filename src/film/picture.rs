//! A frame in memory, on its way from the adapter to a file.

use std::ops::Range;

use glam::{DVec2, Vec4};
use rayon::prelude::*;

/// A frame's number and its picture.
pub type Numbered = (u64, Picture);

/// RGBA. In a film that is not transparent, the alpha means nothing.
pub enum Pixels {
    /// sRGB.
    Bytes(Vec<u8>),
    /// Linear.
    Light(Vec<f32>),
}

/// Its colours are multiplied by alpha until it is [straightened](Self::straighten).
pub struct Picture {
    pub size: [u32; 2],
    pub pixels: Pixels,
}

impl From<image::RgbaImage> for Picture {
    fn from(image: image::RgbaImage) -> Self {
        Self { size: image.dimensions().into(), pixels: Pixels::Bytes(image.into_raw()) }
    }
}

impl From<image::Rgba32FImage> for Picture {
    fn from(image: image::Rgba32FImage) -> Self {
        Self { size: image.dimensions().into(), pixels: Pixels::Light(image.into_raw()) }
    }
}

fn from_bytes(bytes: [u8; 4]) -> Vec4 {
    Vec4::from(bytes.map(f32::from)) / 255.0
}

impl Picture {
    pub fn clear(size: [u32; 2], holds_light: bool) -> Result<Self, String> {
        fn zeros<T: Clone + Default>([width, height]: [u32; 2]) -> Result<Vec<T>, String> {
            let (mut values, count) = (Vec::new(), 4 * width as usize * height as usize);
            values.try_reserve_exact(count).map_err(|_| "there is not enough memory; choose a smaller size")?;
            values.resize(count, T::default());
            Ok(values)
        }
        Ok(Self { size, pixels: if holds_light { Pixels::Light(zeros(size)?) } else { Pixels::Bytes(zeros(size)?) } })
    }

    pub fn holds_light(&self) -> bool {
        matches!(self.pixels, Pixels::Light(_))
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.pixels {
            Pixels::Bytes(bytes) => bytes,
            Pixels::Light(light) => bytemuck::cast_slice(light),
        }
    }

    /// White is 1.
    #[inline]
    pub fn get(&self, x: u32, y: u32) -> Vec4 {
        let index = y as usize * self.size[0] as usize + x as usize;
        match &self.pixels {
            Pixels::Bytes(bytes) => from_bytes(bytes.as_chunks().0[index]),
            Pixels::Light(light) => light.as_chunks().0[index].into(),
        }
    }

    /// Bilinear, with the first pixel's middle at (0.5, 0.5). All round the picture it is clear.
    pub fn sample(&self, place: DVec2) -> Vec4 {
        let corner = (place - 0.5).floor();
        let part = (place - 0.5 - corner).as_vec2();
        let texel = |right: f64, down: f64| {
            let (at, [width, height]) = (corner + DVec2::new(right, down), self.size.map(f64::from));
            let is_inside = at.min_element() >= 0.0 && at.x < width && at.y < height;
            if is_inside { self.get(at.x as u32, at.y as u32) } else { Vec4::ZERO }
        };
        texel(0.0, 0.0).lerp(texel(1.0, 0.0), part.x).lerp(texel(0.0, 1.0).lerp(texel(1.0, 1.0), part.x), part.y)
    }

    /// Passes each pixel through `paint`, with its column and row.
    pub fn paint(&mut self, paint: impl Fn(u32, u32, Vec4) -> Vec4 + Sync) {
        self.paint_within(self.size.map(|side| 0..side), paint);
    }

    pub fn paint_within(&mut self, [columns, rows]: [Range<u32>; 2], paint: impl Fn(u32, u32, Vec4) -> Vec4 + Sync) {
        fn each<T: Send>(
            values: &mut [T],
            width: u32,
            [columns, rows]: [Range<u32>; 2],
            change: impl Fn(u32, u32, &mut [T; 4]) + Sync,
        ) {
            let all = values.as_chunks_mut().0.par_chunks_mut(width as usize).enumerate();
            all.take(rows.end as usize).skip(rows.start as usize).for_each(|(y, row)| {
                (columns.start..columns.end.min(width)).for_each(|x| change(x, y as u32, &mut row[x as usize]));
            });
        }
        match &mut self.pixels {
            Pixels::Bytes(bytes) => each(bytes, self.size[0], [columns, rows], |x, y, pixel| {
                *pixel = (paint(x, y, from_bytes(*pixel)) * 255.0 + 0.5).to_array().map(|value| value as u8);
            }),
            Pixels::Light(light) => each(light, self.size[0], [columns, rows], |x, y, pixel| {
                *pixel = paint(x, y, (*pixel).into()).into();
            }),
        }
    }

    /// Divides by alpha, as PNG and video have it. EXR does not.
    pub fn straighten(&mut self) {
        if !self.holds_light() {
            self.paint(|_, _, pixel| (pixel / pixel.w.max(1e-6)).with_w(pixel.w));
        }
    }
}

pub fn over(upper: Vec4, lower: Vec4) -> Vec4 {
    upper + lower * (1.0 - upper.w)
}
