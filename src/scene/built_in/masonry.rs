//! Columns, arches, windows and roofs. Each is built about the origin, and faces +Z.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Vec3, vec3};

use super::builder::Builder;
use super::paint::{BRICK, GLASS, MARBLE, Paint, ROOF, TIMBER};

/// A stretch of wall with a round arch through it.
#[derive(Clone, Copy)]
pub struct Arch {
    pub width: f32,
    pub height: f32,
    pub thickness: f32,
    pub radius: f32,
    /// The height at which the curve starts.
    pub spring: f32,
    /// Whether the wall goes on down to the ground, rather than resting on columns.
    pub piers: bool,
    pub paint: Paint,
}

fn on_arch(share: f32, radius: f32, spring: f32, z: f32) -> Vec3 {
    let (sin, cos) = (PI * share).sin_cos();
    vec3(radius * cos, spring + radius * sin, z)
}

impl Builder {
    pub fn column(&mut self, radius: f32, height: f32) {
        let shaft = [(1.3, 0.22), (1.0, 0.4), (0.84, height - 0.5), (1.35, height - 0.16)];
        self.slab(1.4 * radius, 0.0, 0.22, MARBLE);
        self.turned(10, &shaft.map(|(width, y)| (width * radius, y)), MARBLE);
        self.slab(1.45 * radius, height - 0.16, height, MARBLE);
    }

    /// Its ring of stones is white and red by turns.
    pub fn arch(&mut self, arch: Arch) {
        const STONES: usize = 11;
        let Arch { height, radius, spring, paint, .. } = arch;
        let (half, depth) = (arch.width / 2.0, arch.thickness / 2.0);
        let outer = (1.25 * radius).min(half);
        let stone_paint = |stone: usize| if stone.is_multiple_of(2) { MARBLE } else { BRICK };
        let ends = |stone: usize, radius, z| {
            [0, 1].map(|end| on_arch((stone + end) as f32 / STONES as f32, radius, spring, z))
        };
        self.around(2, |side, _| {
            for stone in 0..STONES {
                let ([a, b], [c, d]) = (ends(stone, radius, depth), ends(stone, outer, depth));
                side.face(&[a, c, d, b], stone_paint(stone));
                side.face(&[c, c.with_y(height), d.with_y(height), d], paint);
            }
            if outer < half {
                side.block([outer, spring, -depth], [half, height, depth], paint);
            }
            if arch.piers {
                side.block([radius, 0.0, -depth], [half, spring, depth], paint);
            }
        });
        for stone in 0..STONES {
            let ([a, b], [c, d]) = (ends(stone, radius, depth), ends(stone, radius, -depth));
            self.face(&[a, b, d, c], stone_paint(stone));
        }
    }

    /// A round-headed window with a frame and a sill, set on a wall whose face is at z = 0.
    pub fn window(&mut self, width: f32, height: f32) {
        self.round_headed_panel(width + 0.36, height + 0.18, 0.04, MARBLE);
        self.round_headed_panel(width, height, 0.08, GLASS);
        self.block([-width / 2.0 - 0.26, -0.16, 0.0], [width / 2.0 + 0.26, 0.0, 0.2], MARBLE);
    }

    pub fn round_headed_panel(&mut self, width: f32, height: f32, z: f32, paint: Paint) {
        let radius = width / 2.0;
        let mut outline = vec![vec3(-radius, 0.0, z), vec3(radius, 0.0, z)];
        outline.extend((0..=6).map(|step| on_arch(step as f32 / 6.0, radius, height - radius, z)));
        self.face(&outline, paint);
    }

    /// A tiled roof whose ridge runs along Z, over gables of `paint`.
    pub fn gabled_roof(&mut self, half_width: f32, half_length: f32, rise: f32, paint: Paint) {
        const OVERHANG: f32 = 0.5;
        let (reach, end, drop) = (half_width + OVERHANG, half_length + OVERHANG, OVERHANG * rise / half_width);
        self.around(2, |side, _| {
            let gable =
                [vec3(-half_width, 0.0, half_length), vec3(half_width, 0.0, half_length), vec3(0.0, rise, half_length)];
            side.face(&gable, paint);
            let under =
                [vec3(reach, -drop, end), vec3(reach, -drop, -end), vec3(0.0, rise, -end), vec3(0.0, rise, end)];
            let over = under.map(|corner| corner + 0.28 * Vec3::Y);
            side.face(&over, ROOF);
            side.face(&[under[3], under[2], under[1], under[0]], TIMBER);
            for (from, to) in [(3, 0), (0, 1), (1, 2)] {
                side.face(&[under[from], under[to], over[to], over[from]], MARBLE);
            }
        });
    }
}

/// The profile of a dome, from its rim to its crown.
pub fn dome(radius: f32, rise: f32) -> [(f32, f32); 7] {
    std::array::from_fn(|step| {
        let (sin, cos) = (FRAC_PI_2 * step as f32 / 6.0).sin_cos();
        (radius * cos.max(0.0), rise * sin)
    })
}
