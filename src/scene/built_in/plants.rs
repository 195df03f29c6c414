//! Trees and flowers. `sides` sets a plant's detail, so that distant ones cost few triangles.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, vec3};

use super::builder::{Builder, Vertex, on_circle};
use super::paint::{BLOSSOM, BRICK, CYPRESS, Paint, TIMBER};
use crate::scene::random::Random;

impl Builder {
    pub fn cypress(&mut self, height: f32, sides: usize) {
        let near = [(0.0, 0.04), (0.075, 0.08), (0.1, 0.24), (0.092, 0.44), (0.068, 0.66), (0.036, 0.86), (0.0, 1.0)];
        let far = [(0.07, -0.05), (0.11, 0.3), (0.07, 0.7), (0.0, 1.0)];
        let profile = if sides > 5 { &near[..] } else { &far[..] };
        self.leafy(sides, profile, Vec3::splat(height), CYPRESS);
        if sides > 5 {
            self.turned(4, &[(0.16, -0.3), (0.13, 0.1 * height)], TIMBER);
        }
    }

    /// A tree with a round crown; a detailed one has several boughs.
    pub fn tree(&mut self, height: f32, sides: usize, paint: Paint) {
        let crown = height * vec3(0.34, 0.27, 0.34);
        self.turned(sides.min(6) - 2, &[(0.045 * height, -0.5), (0.022 * height, 0.6 * height)], TIMBER);
        if sides <= 6 {
            return self.at([0.0, 0.56 * height, 0.0], 0.0, |top| top.foliage(1.4 * crown, sides, paint));
        }
        self.at([0.0, 0.76 * height, 0.0], 0.0, |top| top.foliage(crown, sides, paint));
        self.around(3, |bough, index| {
            let centre = [0.0, (0.58 + 0.03 * index as f32) * height, 0.22 * height];
            bough.at(centre, index as f32, |bough| bough.foliage(0.72 * crown, sides - 2, paint.shaded(0.94)));
        });
    }

    /// A lumpy ellipsoid of leaves.
    pub fn foliage(&mut self, radii: Vec3, sides: usize, paint: Paint) {
        let rows = sides / 2 + 1;
        let profile = (0..=rows).map(|row| (PI * row as f32 / rows as f32).sin_cos()).map(|(sin, cos)| (sin, -cos));
        self.leafy(sides, &profile.collect::<Vec<_>>(), radii, paint);
    }

    /// A low, uneven row of flowers along Z.
    pub fn border(&mut self, radius: f32, half_length: f32, paint: Paint) {
        let rows = (1.6 * half_length) as usize;
        self.sheet(3, rows, paint, |side, row| {
            let swell = if row % rows == 0 { 0.0 } else { Random::at(side as i32, row as i32).between(0.7, 1.15) };
            let (sin, cos) = (PI * side as f32 / 3.0).sin_cos();
            let z = half_length * (2.0 * row as f32 / rows as f32 - 1.0);
            let position = vec3(radius * swell * cos, radius * swell * sin - 0.02, z);
            Vertex { position, uv: Vec2::new(radius * side as f32, z), brightness: 0.7 + 0.3 * swell * sin }
        });
    }

    /// A terracotta pot in flower.
    pub fn urn(&mut self) {
        self.turned(8, &[(0.3, 0.0), (0.2, 0.15), (0.5, 0.6), (0.44, 0.9), (0.55, 1.0), (0.0, 1.0)], BRICK);
        self.at([0.0, 1.25, 0.0], 0.0, |top| top.foliage(vec3(0.65, 0.45, 0.65), 7, BLOSSOM));
    }

    /// A solid of revolution with an uneven outline, darker toward its foot.
    fn leafy(&mut self, sides: usize, profile: &[(f32, f32)], scale: Vec3, paint: Paint) {
        let rows = profile.len() - 1;
        // Less than the widest ring, so that the leaves are not all squeezed toward the ends.
        let girth = 0.75 * TAU * scale.x * profile[rows / 2].0;
        self.sheet(sides, rows, paint, |side, row| {
            let mut random = Random::at((side % sides) as i32, (row as f32 + 17.0 * scale.x) as i32);
            let (around, (radius, height)) = ((side as f32 + 0.5 * row as f32) / sides as f32, profile[row]);
            let swell = random.between(0.88, 1.12);
            let position = on_circle(around, radius * swell, height) * scale;
            let brightness = (0.74 + 0.32 * row as f32 / rows as f32) * swell.sqrt();
            let step = |ends: &[(f32, f32)]| ((Vec2::from(ends[1]) - Vec2::from(ends[0])) * scale.truncate()).length();
            let along_profile = profile[..=row].windows(2).map(step).sum();
            Vertex { position, uv: Vec2::new(around * girth, along_profile), brightness }
        });
    }
}
