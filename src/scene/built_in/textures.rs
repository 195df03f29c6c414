//! Small tiling patterns, nearly white so that a vertex colour can tint them.

use std::f32::consts::{PI, TAU};

use glam::{FloatExt, IVec2, Vec2, Vec3};
use image::RgbaImage;
use rayon::prelude::*;

use crate::scene::colour::byte_from_unit;
use crate::scene::random::Random;

/// An image from a function of (u, v) in 0..1 that gives sRGB in 0..1.
pub fn draw(side: u32, colour: impl Fn(Vec2) -> Vec3 + Sync) -> RgbaImage {
    let mut image = RgbaImage::new(side, side);
    image.par_chunks_mut(4 * side as usize).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
            let uv = (Vec2::new(x as f32, y as f32) + 0.5) / side as f32;
            *pixel = colour(uv).extend(1.0).to_array().map(byte_from_unit);
        }
    });
    image
}

/// Rises smoothly from 0 at `from` to 1 at `to`.
pub fn ramp(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Value noise from -1 to 1 that has `cells` bumps in each unit of `at`, and repeats with it.
pub fn noise(at: Vec2, cells: i32) -> f32 {
    let at = at * cells as f32;
    let (cell, blend) = (at.floor().as_ivec2(), at.fract_gl().map(|t| ramp(0.0, 1.0, t)));
    let corner =
        |x: i32, y: i32| Random::at((cell.x + x).rem_euclid(cells), (cell.y + y).rem_euclid(cells)).between(-1.0, 1.0);
    corner(0, 0).lerp(corner(1, 0), blend.x).lerp(corner(0, 1).lerp(corner(1, 1), blend.x), blend.y)
}

/// Courses of cut stone, each block of its own tone.
pub fn stonework(across: i32, courses: i32) -> RgbaImage {
    draw(256, |uv| {
        let course = uv.y * courses as f32;
        let block = uv.x * across as f32 + 0.5 * course.floor() + Random::at(course as i32, 99).between(0.0, 0.25);
        let mut random = Random::at(block as i32 % across, course as i32);
        let to_joint = |along: f32, count: i32| (0.5 - (along.fract() - 0.5).abs()) / count as f32;
        let face = ramp(0.0, 0.006, to_joint(block, across).min(to_joint(course, courses)));
        let tone = random.between(0.88, 0.98) + 0.018 * noise(uv, 24) + 0.012 * noise(uv, 96);
        Vec3::new(1.0, random.between(0.985, 1.0), random.between(0.95, 1.0)) * 0.76.lerp(tone, face)
    })
}

pub fn roof_tiles() -> RgbaImage {
    draw(256, |uv| {
        let crown = (uv.x * 8.0 * PI).sin().abs();
        let row = uv.y * 5.0 - 0.12 * crown + 1.0;
        let mut random = Random::at((uv.x * 8.0) as i32, row as i32 % 5);
        let tone = random.between(0.84, 1.0) * (0.6 + 0.4 * crown.sqrt()) * (0.8 + 0.2 * ramp(0.0, 0.3, row.fract()));
        Vec3::new(0.97, random.between(0.92, 1.08), 1.0) * tone
    })
}

/// Overlapping round dabs, `cells` each way, in a shade of `tint(chance)` that is lightest at each one's top.
fn dabs(cells: i32, tint: impl Fn(f32) -> Vec3 + Sync) -> RgbaImage {
    draw(256, |uv| {
        let at = uv * cells as f32;
        let neighbours = (0..9).map(|index| at.floor().as_ivec2() + IVec2::new(index % 3 - 1, index / 3 - 1));
        let dabs = neighbours.map(|cell| {
            let mut random = Random::at(cell.x.rem_euclid(cells), cell.y.rem_euclid(cells));
            let [x, y, chance] = [(); 3].map(|()| random.between(0.0, 1.0));
            (at - cell.as_vec2() - Vec2::new(x, y), chance)
        });
        let nearest = dabs.min_by(|a, b| a.0.length_squared().total_cmp(&b.0.length_squared()));
        let (offset, chance) = nearest.unwrap_or_default();
        tint(chance) * (0.94 + 0.1 * offset.y - 0.2 * ramp(0.35, 0.9, offset.length()) + 0.05 * noise(uv, 5))
    })
}

pub fn leaves() -> RgbaImage {
    dabs(18, |chance| Vec3::new(0.78, 0.84, 0.88).lerp(Vec3::new(1.08, 1.04, 0.92), chance))
}

/// Petals from `deep` to `pale`, among a share of leaves. It has its own colours, which are sRGB from 0 to 255.
pub fn flowers(deep: Vec3, pale: Vec3, leaf_share: f32) -> RgbaImage {
    dabs(22, |chance| {
        let leaf = Vec3::new(104.0, 138.0, 84.0);
        (if chance < leaf_share { leaf } else { deep.lerp(pale, ramp(leaf_share, 1.0, chance)) }) / 255.0
    })
}

pub fn ripples() -> RgbaImage {
    draw(128, |uv| {
        let crest = 1.0 - (noise(uv, 9) + 0.4 * (TAU * (3.0 * uv.x + 2.0 * uv.y)).sin()).abs().min(1.0);
        Vec3::new(0.8, 0.88, 0.9).lerp(Vec3::ONE, crest.powi(3))
    })
}
