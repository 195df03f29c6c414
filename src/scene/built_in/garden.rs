//! The terrace, the avenue to the gate, and the colonnade that leads along a pool to a round temple.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Vec2, Vec3, vec3};

use super::builder::Builder;
use super::cloister::{OUTER, jet};
use super::land::PLATEAU;
use super::masonry::dome;
use super::paint::*;

pub fn build(builder: &mut Builder) {
    // The terrace lies a little under the cloister's own floors.
    builder.block([-19.0, -3.0, -36.0], [19.0, -0.04, 19.0], PAVING);
    avenue(builder);
    builder.at([OUTER + 3.0, -0.04, 0.0], FRAC_PI_2, water_garden);
    for (x, z, height) in
        [(-22.0, 14.0, 11.0), (-22.5, 8.0, 9.0), (-22.0, -20.0, 12.0), (22.0, -29.0, 11.0), (22.5, -33.0, 9.0)]
    {
        builder.at([x, PLATEAU, z], z, |ground| ground.cypress(height, 8));
    }
    for (x, z, crown) in
        [(-15.0, 25.0, OLIVE), (14.0, 25.0, BLOSSOM), (27.0, 16.0, OLIVE), (30.0, -17.0, OLIVE), (41.0, -15.0, BLOSSOM)]
    {
        builder.at([x, PLATEAU, z], x, |ground| ground.tree(6.5, 8, crown));
    }
}

fn avenue(builder: &mut Builder) {
    for step in 1..4 {
        let step = step as f32;
        builder.block([-4.0, -1.0, 18.5 + 0.5 * step], [4.0, -0.04 - 0.13 * step, 19.0 + 0.5 * step], MARBLE);
    }
    builder.block([-2.4, -2.0, 20.5], [2.4, PLATEAU + 0.08, 58.0], PAVING);
    for side in [-1.0, 1.0] {
        builder.at([3.2 * side, PLATEAU, 40.0], 0.0, |border| border.border(0.6, 17.5, LAVENDER));
        builder.at([5.0 * side, -0.04, 18.2], 0.0, Builder::urn);
        for row in 0..6 {
            let z = 27.0 + 6.0 * row as f32;
            builder.at([5.6 * side, PLATEAU, z], z * side, |ground| ground.cypress(8.6 + (z + side).sin(), 8));
        }
    }
}

/// Built along +Z from the edge of the terrace.
fn water_garden(builder: &mut Builder) {
    const HEIGHT: f32 = 4.4;
    const AISLE: f32 = 4.2;
    builder.block([-8.5, -3.0, 0.0], [8.5, 0.0, 28.0], PAVING);
    builder.face(&[vec3(-1.9, 0.1, 24.0), vec3(1.9, 0.1, 24.0), vec3(1.9, 0.1, 3.0), vec3(-1.9, 0.1, 3.0)], WATER);
    builder.at([0.0, 0.0, 13.5], 0.0, |pool| {
        pool.around(2, |side, _| {
            side.block([1.9, 0.0, -10.5], [2.25, 0.22, 10.5], MARBLE);
            side.block([-2.25, 0.0, 10.5], [2.25, 0.22, 10.85], MARBLE);
            side.block([AISLE - 0.3, HEIGHT, -12.2], [AISLE + 0.3, HEIGHT + 0.5, 12.2], MARBLE);
            side.block([7.4, 0.0, -12.5], [8.2, 0.9, 12.5], HEDGE);
            side.at([6.6, 0.0, 0.0], 0.0, |border| border.border(0.6, 12.0, LAVENDER));
            for bay in 0..8 {
                side.at([AISLE, 0.0, 3.3 * (bay as f32 - 3.5)], 0.0, |builder| builder.column(0.3, HEIGHT));
            }
            for z in [-6.6, 0.0, 6.6] {
                side.at([0.0, 0.0, z], FRAC_PI_2, |spout| jet(spout, Vec2::new(1.9, 0.2), Vec2::new(0.2, 0.1), 0.9));
            }
        });
        for rafter in -7..=7 {
            let z = 1.65 * rafter as f32;
            pool.block([-AISLE - 0.9, HEIGHT + 0.5, z - 0.08], [AISLE + 0.9, HEIGHT + 0.74, z + 0.08], TIMBER);
            if rafter % 2 != 0 {
                let side = if rafter % 4 == 1 || rafter % 4 == -3 { 1.0 } else { -1.0 };
                pool.at([side * AISLE, HEIGHT + 0.8, z], z, |vine| vine.foliage(vec3(1.3, 0.6, 1.5), 7, BLOSSOM));
                pool.at([-side * AISLE, HEIGHT + 0.8, z], z, |vine| vine.foliage(Vec3::new(1.1, 0.5, 1.3), 6, OLIVE));
            }
        }
    });
    builder.at([0.0, 0.0, 32.0], 0.0, temple);
}

fn temple(builder: &mut Builder) {
    const FLOOR: f32 = 0.45;
    builder.faceted(16, &[(6.6, -4.0), (6.6, 0.03)], SANDSTONE);
    builder.faceted(16, &[(6.6, 0.03), (4.4, 0.03)], COTTO);
    builder.faceted(16, &[(4.4, 0.0), (4.4, 0.24), (3.9, 0.24), (3.9, FLOOR), (0.0, FLOOR)], MARBLE);
    builder.at([0.0, FLOOR, 0.0], PI / 8.0, |floor| {
        floor.around(8, |side, _| side.at([0.0, 0.0, 3.1], 0.0, |builder| builder.column(0.28, 4.6)));
        floor.faceted(
            16,
            &[(0.0, 6.2), (2.7, 5.2), (2.7, 4.6), (3.5, 4.6), (3.5, 5.2), (3.8, 5.4), (3.8, 5.55), (3.2, 5.6)],
            MARBLE,
        );
        floor.at([0.0, 5.55, 0.0], 0.0, |top| {
            top.turned(16, &dome(3.35, 2.7), COPPER);
            top.turned(8, &[(0.3, 2.6), (0.08, 2.9), (0.22, 3.15), (0.0, 3.7)], BRONZE);
        });
        floor.urn();
    });
}
