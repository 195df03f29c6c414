//! The domed church north of the cloister, and its bell tower.

use std::f32::consts::FRAC_PI_2;

use glam::Affine3A;

use super::builder::Builder;
use super::cloister::OUTER;
use super::masonry::{Arch, dome};
use super::paint::*;

pub fn build(builder: &mut Builder) {
    builder.at([0.0, 0.0, -OUTER - 9.0], 0.0, church);
    builder.at([13.0, 0.0, -OUTER - 3.2], 0.0, tower);
}

fn church(builder: &mut Builder) {
    const WALLS: f32 = 12.0;
    builder.around(4, |arm, index| {
        arm.block([-5.0, 0.0, 5.0], [5.0, WALLS, 8.95], SANDSTONE);
        arm.block([-5.15, WALLS - 0.4, 5.15], [5.15, WALLS - 0.05, 9.15], MARBLE);
        arm.at([0.0, WALLS, 5.5], 0.0, |top| top.gabled_roof(5.0, 3.45, 2.6, PLASTER));
        for x in [-3.2, 3.2] {
            arm.at([x, 7.8, 8.95], 0.0, |wall| wall.window(0.9, 2.6));
        }
        arm.at([0.0, 9.5, 8.95], 0.0, rose_window);
        if index > 0 {
            arm.at([0.0, 2.0, 8.95], 0.0, |wall| wall.window(1.6, 4.0));
        }
    });
    builder.faceted(8, &[(4.7, WALLS), (4.7, 18.0)], SANDSTONE);
    builder.faceted(8, &[(4.7, 18.0), (5.1, 18.3), (5.1, 18.6), (4.6, 18.6)], MARBLE);
    builder.around(8, |side, _| side.at([0.0, 15.5, 4.7], 0.0, |wall| wall.window(0.9, 1.9)));
    builder.at([0.0, 18.6, 0.0], 0.0, |top| {
        top.faceted(8, &dome(4.7, 5.4), ROOF);
        top.faceted(8, &[(1.2, 5.0), (1.2, 5.5), (0.8, 5.5), (0.8, 7.0), (1.1, 7.1)], MARBLE);
        top.faceted(8, &[(1.1, 7.1), (0.0, 8.4)], COPPER);
        top.around(4, |side, _| side.at([0.0, 5.7, 0.8], 0.0, |wall| wall.round_headed_panel(0.36, 1.1, 0.03, GLASS)));
    });
}

fn rose_window(builder: &mut Builder) {
    builder.within(Affine3A::from_rotation_x(FRAC_PI_2), |wall| {
        wall.faceted(16, &[(1.6, 0.0), (1.5, 0.16), (1.25, 0.05)], MARBLE);
        wall.faceted(16, &[(1.25, 0.05), (0.0, 0.05)], GLASS);
        wall.faceted(8, &[(0.36, 0.05), (0.0, 0.2)], MARBLE);
        wall.around(12, |spoke, _| {
            let corners = [[-0.05, 0.1, 1.3], [0.05, 0.1, 1.3], [0.03, 0.1, 0.2], [-0.03, 0.1, 0.2]];
            spoke.face(&corners.map(Into::into), MARBLE);
        });
    });
}

fn tower(builder: &mut Builder) {
    const HALF: f32 = 2.7;
    const BELFRY: f32 = 22.0;
    builder.slab(HALF, 0.0, BELFRY, SANDSTONE);
    for level in [8.0, 15.0, BELFRY] {
        builder.slab(HALF + 0.3, level - 0.35, level + 0.05, MARBLE);
    }
    builder.around(4, |side, _| {
        side.at([HALF - 0.25, 0.0, HALF - 0.25], 0.0, |corner| corner.slab(0.4, 0.0, BELFRY + 4.8, SANDSTONE));
        for (x, y) in [(0.0, 10.0), (-0.7, 17.0), (0.7, 17.0)] {
            side.at([x, y, HALF], 0.0, |wall| wall.window(0.7, 2.6));
        }
        let arch =
            Arch { width: 4.1, height: 4.8, thickness: 0.6, radius: 1.5, spring: 2.4, piers: true, paint: SANDSTONE };
        side.at([0.0, BELFRY, HALF - 0.3], 0.0, |wall| wall.arch(arch));
    });
    builder.at([0.0, BELFRY, 0.0], 0.0, |belfry| {
        let bell = [(0.0, 2.0), (0.85, 1.6), (0.6, 2.0), (0.46, 2.8), (0.3, 3.05), (0.07, 3.15), (0.07, 4.8)];
        belfry.turned(12, &bell, BRONZE);
        belfry.slab(HALF + 0.5, 4.8, 5.3, MARBLE);
        belfry.faceted(4, &[(HALF + 0.4, 5.3), (HALF - 0.7, 6.3), (0.0, 10.4)], ROOF);
        belfry.turned(8, &[(0.08, 10.1), (0.3, 10.55), (0.08, 10.9), (0.0, 11.8)], BRONZE);
    });
}
