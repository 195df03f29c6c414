//! The courtyard, its arcades and gates, and the fountain.

use std::f32::consts::{FRAC_PI_4, TAU};

use glam::{Vec2, vec3};

use super::builder::{Builder, Vertex};
use super::masonry::Arch;
use super::paint::*;

const BAY: f32 = 3.4;
/// From the fountain to the line of the columns.
const COURT: f32 = 3.5 * BAY;
/// From the fountain to the outer face of the walls.
pub const OUTER: f32 = 16.0;
const EAVES: f32 = 5.4;

pub fn build(builder: &mut Builder) {
    builder.around(4, |side, index| {
        arcade(side);
        gallery(side);
        // The south side opens on the avenue, and the east side on the water garden.
        side.at([0.0, 0.0, OUTER], 0.0, |wall| outer_wall(wall, index < 2));
        side.at([6.4, 0.0, 6.4], 0.0, |bed| flower_bed(bed, if index % 2 == 0 { OLIVE } else { BLOSSOM }));
    });
    builder.faceted(4, &[(COURT, 0.0), (0.0, 0.0)], PAVING);
    fountain(builder);
}

fn arcade(builder: &mut Builder) {
    let arch =
        Arch { width: BAY, height: EAVES, thickness: 0.6, radius: 1.38, spring: 2.9, piers: false, paint: SANDSTONE };
    for bay in -3..=3 {
        builder.at([bay as f32 * BAY, 0.0, COURT], 0.0, |builder| builder.arch(arch));
        if bay < 3 {
            builder.at([(bay as f32 + 0.5) * BAY, 0.0, COURT], 0.0, |builder| builder.column(0.25, arch.spring));
        }
    }
    builder.at([COURT, 0.0, COURT], 0.0, |corner| corner.slab(0.45, 0.0, EAVES, SANDSTONE));
}

/// One side's floor, ceiling and roof, mitred at the corners.
fn gallery(builder: &mut Builder) {
    let mut band = |(outer, y0): (f32, f32), (inner, y1): (f32, f32), paint| {
        builder.face(
            &[vec3(-outer, y0, outer), vec3(outer, y0, outer), vec3(inner, y1, inner), vec3(-inner, y1, inner)],
            paint,
        );
    };
    let (outside, ridge, inside, top) = (OUTER + 0.5, (OUTER + COURT) / 2.0, COURT - 0.75, EAVES + 0.2);
    band((OUTER, 0.0), (COURT, 0.0), COTTO);
    band((inside, EAVES), (outside, EAVES), PLASTER);
    band((outside, EAVES), (outside, top), MARBLE);
    band((outside, top), (ridge, top + 1.3), ROOF);
    band((ridge, top + 1.3), (inside, top), ROOF);
    band((inside, top), (inside, EAVES), MARBLE);
    for beam in -7..=7 {
        let x = beam as f32 * BAY / 2.0;
        builder.block([x - 0.1, EAVES - 0.24, inside + 0.1], [x + 0.1, EAVES - 0.01, OUTER - 0.3], TIMBER);
    }
}

fn outer_wall(builder: &mut Builder, has_gate: bool) {
    const THICKNESS: f32 = 0.6;
    let gap = if has_gate { 3.4 } else { 0.0 };
    builder.block([-OUTER, 0.0, -THICKNESS], [-gap, EAVES, 0.0], SANDSTONE);
    builder.block([gap, 0.0, -THICKNESS], [OUTER - THICKNESS, EAVES, 0.0], SANDSTONE);
    for x in [-4.0, -3.0, -2.0, 2.0, 3.0, 4.0].map(|bay| bay * BAY * 0.95) {
        builder.at([x, 2.0, 0.0], 0.0, |outside| outside.window(0.9, 2.0));
        builder.at([x, 2.0, -THICKNESS], TAU / 2.0, |inside| inside.round_headed_panel(0.9, 2.0, 0.04, GLASS));
    }
    if has_gate {
        builder.at([0.0, 0.0, 0.1], 0.0, gate);
    } else {
        builder.at([0.0, 0.0, -THICKNESS], TAU / 2.0, |door| {
            door.round_headed_panel(2.6, 4.0, 0.04, MARBLE);
            door.round_headed_panel(2.0, 3.7, 0.08, TIMBER);
        });
    }
}

fn gate(builder: &mut Builder) {
    builder.arch(Arch {
        width: 6.8,
        height: 6.6,
        thickness: 1.8,
        radius: 1.85,
        spring: 3.2,
        piers: true,
        paint: SANDSTONE,
    });
    builder.block([-3.6, 6.2, -1.1], [3.6, 6.8, 1.8], MARBLE);
    builder.at([0.0, 6.8, 0.35], 0.0, |top| top.gabled_roof(3.5, 1.3, 1.6, PLASTER));
    for x in [-2.95, 2.95] {
        builder.at([x, 0.0, 1.35], 0.0, |builder| builder.column(0.3, 6.2));
    }
}

fn flower_bed(builder: &mut Builder, crown: Paint) {
    builder.faceted(8, &[(2.9, 0.0), (2.9, 0.14), (2.7, 0.14)], MARBLE);
    builder.faceted(8, &[(2.7, 0.1), (2.66, 0.55), (2.2, 0.55), (2.16, 0.1)], HEDGE);
    builder.faceted(8, &[(2.2, 0.2), (1.6, 0.5), (0.0, 0.6)], LAVENDER);
    builder.tree(4.4, 9, crown);
}

fn fountain(builder: &mut Builder) {
    builder.faceted(8, &[(3.9, 0.0), (3.9, 0.12), (3.0, 0.12)], COTTO);
    let basin = [(3.1, 0.12), (3.0, 0.3), (3.0, 0.6), (3.15, 0.66), (3.15, 0.78), (2.7, 0.78), (2.7, 0.5)];
    builder.faceted(8, &basin, MARBLE);
    builder.faceted(8, &[(2.7, 0.6), (0.0, 0.6)], WATER);
    let stem = [(0.7, 0.5), (0.34, 0.9), (0.24, 1.45), (0.9, 1.65), (1.4, 1.95), (1.48, 2.1), (1.34, 2.1)];
    builder.turned(16, &stem, MARBLE);
    builder.turned(16, &[(1.36, 2.08), (0.0, 2.08)], WATER);
    builder.turned(12, &[(0.32, 2.05), (0.13, 2.5), (0.16, 2.8), (0.62, 3.05), (0.68, 3.16), (0.0, 3.13)], MARBLE);
    builder.turned(8, &[(0.06, 3.1), (0.2, 3.4), (0.14, 3.6), (0.0, 3.85)], BRONZE);
    builder.around(8, |spout, _| {
        jet(spout, Vec2::new(1.42, 2.08), Vec2::new(2.25, 0.6), 0.42);
        spout.at([0.0; 3], FRAC_PI_4 / 2.0, |upper| jet(upper, Vec2::new(0.64, 3.13), Vec2::new(1.1, 2.08), 0.3));
    });
}

/// A parabola of water between two points given as (z, height).
pub fn jet(builder: &mut Builder, from: Vec2, to: Vec2, lift: f32) {
    builder.sheet(3, 7, SPRAY, |side, step| {
        let t = step as f32 / 7.0;
        let centre = from.lerp(to, t) + Vec2::Y * 4.0 * lift * t * (1.0 - t);
        let across = (to - from + Vec2::Y * 4.0 * lift * (1.0 - 2.0 * t)).normalize().perp();
        let (sin, cos) = (-TAU * side as f32 / 3.0).sin_cos();
        let offset = vec3(sin, cos * across.y, cos * across.x) * (0.02 + 0.02 * t);
        Vertex { position: vec3(0.0, centre.y, centre.x) + offset, uv: Vec2::ZERO, brightness: 1.0 }
    });
}
