//! The land as a map: its extent, its fields and its road.

use glam::{Vec2, Vec3, vec2, vec3};

use super::textures::{draw, noise, ramp};
use crate::scene::random::Random;

pub const RADIUS: f32 = 520.0;

pub const HAZE: Vec3 = vec3(168.0, 188.0, 196.0);

/// How far `at` is from the level ground under the buildings and the avenue.
pub fn beyond_plateau(at: Vec2) -> f32 {
    let from_box = |centre: Vec2, half: Vec2| ((at - centre).abs() - half).max(Vec2::ZERO).length();
    from_box(vec2(12.0, -4.0), vec2(36.0, 32.0)).min(from_box(vec2(0.0, 40.0), vec2(8.0, 22.0)))
}

/// The field that holds `at`, and where `at` is in it, from 0 to 1 each way.
pub fn field(at: Vec2) -> (Random, Vec2) {
    let bent = vec2(0.8, 0.6).rotate(at) + 16.0 * vec2((at.y / 61.0).sin(), (at.x / 74.0).sin());
    let row = (bent.y / 46.0).floor();
    let grid = vec2(bent.x / 64.0 + 0.37 * row, bent.y / 46.0);
    (Random::at(grid.x.floor() as i32, row as i32), grid.fract_gl())
}

/// The colours of the whole land, seen from above.
pub fn map() -> image::RgbaImage {
    const CROPS: [[f32; 3]; 6] = [
        [132., 154., 74.],
        [204., 178., 98.],
        [108., 138., 66.],
        [160., 168., 84.],
        [186., 164., 92.],
        [120., 148., 78.],
    ];
    draw(768, |uv| {
        let at = (2.0 * uv - 1.0) * RADIUS;
        let (mut random, within) = field(at);
        let rows = 1.0 + random.between(-0.05, 0.07).max(0.0) * (within.x * 75.0).sin();
        let crop = Vec3::from(CROPS[random.below(CROPS.len())]) * rows;
        let hedgerow = ramp(0.455, 0.495, (within - 0.5).abs().max_element());
        let farmed = crop.lerp(vec3(82.0, 112.0, 60.0), 0.8 * hedgerow);
        let dryness = ramp(-0.5, 0.9, 0.6 * noise(uv, 70) + 0.4 * noise(uv + 0.2, 190));
        let meadow = vec3(116.0, 146.0, 70.0).lerp(vec3(152.0, 164.0, 82.0), dryness);
        let ground = meadow.lerp(farmed, ramp(14.0, 26.0, beyond_plateau(at)));
        let off_road = (at.x - 34.0 * ramp(56.0, 130.0, at.y) * ((at.y - 56.0) / 42.0).sin()).abs();
        let road = ramp(3.2, 1.8, off_road) * ramp(54.0, 57.0, at.y);
        let colour = ground.lerp(vec3(204.0, 184.0, 148.0), road) * (1.0 + 0.04 * noise(uv, 150));
        colour.lerp(HAZE, 0.6 * ramp(110.0, RADIUS, at.length())) / 255.0
    })
}
