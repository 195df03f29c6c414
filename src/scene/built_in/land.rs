//! The hills around the cloister: fields, woods, farms, a lake, and mountains on the horizon.

use glam::{FloatExt, Vec2, Vec3Swizzles, vec2, vec3};

use super::builder::{Builder, Vertex, on_circle};
use super::fields::{RADIUS, beyond_plateau, field};
use super::paint::{HEDGE, OLIVE, PLASTER, Paint, Surface};
use super::textures::{noise, ramp};
use crate::scene::random::Random;

/// The height of the level ground around the terrace.
pub const PLATEAU: f32 = -0.6;
const LAKE: Vec2 = vec2(120.0, -210.0);
const LAKE_LEVEL: f32 = -31.0;
pub fn build(builder: &mut Builder) {
    const SPOKES: usize = 72;
    const RINGS: usize = 30;
    builder.sheet(SPOKES, RINGS, Paint::new(Surface::Land, [255; 3]), |spoke, ring| {
        let outward = 1.0 - ring as f32 / RINGS as f32;
        let radius = if ring == RINGS { 0.0 } else { 26.0.lerp(RADIUS, outward * (0.3 + 0.7 * outward)) };
        let at = on_circle(spoke as f32 / SPOKES as f32, radius, 0.0).xz();
        Vertex { position: vec3(at.x, height(at), at.y), uv: at + RADIUS, brightness: 1.0 }
    });
    builder.at([LAKE.x, LAKE_LEVEL, LAKE.y], 0.0, |lake| {
        lake.faceted(12, &[(150.0, 0.0), (0.0, 0.0)], Paint::new(Surface::Plain, [104, 160, 184]));
    });
    mountains(builder);
    woods(builder);
    for (x, z) in [(-120.0, -90.0), (-150.0, 60.0), (170.0, 70.0), (-40.0, -210.0), (70.0, 190.0)] {
        builder.at([x, height(vec2(x, z)), z], x, farm);
    }
}

fn height(at: Vec2) -> f32 {
    let away = beyond_plateau(at);
    let hills = 17.0 * noise(at / 1100.0 + 0.31, 8) + 5.0 * noise(at / 1100.0, 19) + 34.0 * ramp(200.0, RADIUS, away);
    let land = PLATEAU - 24.0 * ramp(0.0, 110.0, away) + hills * ramp(20.0, 150.0, away);
    let from_lake = at.distance(LAKE) + 22.0 * noise(at / 900.0, 11);
    (LAKE_LEVEL - 6.0).lerp(land.max(LAKE_LEVEL + 2.0), ramp(55.0, 150.0, from_lake))
}

/// Ridges that pale with distance. They face inward, so a camera far outside sees through them.
fn mountains(builder: &mut Builder) {
    const SPOKES: usize = 120;
    for (radius, peak, colour) in [(RADIUS - 6.0, 52.0, [156, 180, 194]), (RADIUS + 120.0, 96.0, [176, 196, 216])] {
        builder.sheet(SPOKES, 1, Paint::new(Surface::Haze, colour), |spoke, row| {
            let turns = -(spoke as f32) / SPOKES as f32;
            let along = vec2(turns, radius / 97.0);
            let crest = peak * (0.8 + 0.36 * noise(along, 11) + 0.14 * noise(along, 31) + 0.04 * noise(along, 60));
            let (height, brightness) = if row == 0 { (-30.0, 1.2) } else { (crest, 0.96) };
            Vertex { position: on_circle(turns, radius, height), uv: Vec2::ZERO, brightness }
        });
    }
}

fn woods(builder: &mut Builder) {
    let mut random = Random(5);
    let mut planted = 0;
    while planted < 150 {
        let at = on_circle(random.between(0.0, 1.0), random.between(40.0, 290.0), 0.0).xz();
        let is_on_hedgerow = (field(at).1 - 0.5).abs().max_element() > 0.47;
        let is_wooded = noise(at / 800.0, 13) > 0.15;
        if !is_on_hedgerow || !is_wooded || beyond_plateau(at) < 12.0 || height(at) < LAKE_LEVEL + 1.0 {
            continue;
        }
        planted += 1;
        let (size, tone) = (random.between(7.0, 11.0), random.between(0.9, 1.15));
        builder.at([at.x, height(at) - 0.4, at.y], size, |ground| match planted % 5 {
            0 | 1 => ground.cypress(1.3 * size, 5),
            2 => ground.tree(size, 6, HEDGE.shaded(tone)),
            _ => ground.tree(size, 6, OLIVE.shaded(0.9 * tone)),
        });
    }
}

fn farm(builder: &mut Builder) {
    for (x, half_width, half_length, eaves) in [(0.0, 4.0, 7.0, 6.0), (6.5, 3.0, 4.0, 3.5)] {
        builder.at([x, 0.0, 0.0], 0.0, |house| {
            house.block([-half_width, -4.0, -half_length], [half_width, eaves, half_length], PLASTER);
            house.at([0.0, eaves, 0.0], 0.0, |top| top.gabled_roof(half_width, half_length, 1.8, PLASTER));
        });
    }
    builder.at([-7.0, -1.0, 4.0], 0.0, |ground| ground.cypress(14.0, 5));
}
