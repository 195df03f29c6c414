//! Simple solids, gathered into one mesh for each surface.

use std::collections::BTreeMap;
use std::f32::consts::TAU;

use glam::{Affine3A, DAffine3, Vec2, Vec3, vec3};

use super::paint::{Paint, Surface};
use crate::scene::{Instance, Mesh, Scene};

#[derive(Default)]
pub struct Builder {
    meshes: BTreeMap<Surface, Mesh>,
    world_from_local: Affine3A,
}

/// A corner of a curved sheet, in the builder's current frame.
pub struct Vertex {
    pub position: Vec3,
    /// In metres.
    pub uv: Vec2,
    pub brightness: f32,
}

impl Builder {
    pub fn into_scene(self) -> Scene {
        let mut scene = Scene::default();
        for (index, (surface, mesh)) in self.meshes.into_iter().enumerate() {
            scene.materials.push(surface.material(&mut scene.images));
            scene.meshes.push(Mesh { material: index, ..mesh });
            let object = scene.add_object(&format!("{surface:?}"), 0);
            scene.instances.push(Instance { object, ..Instance::fixed(index, DAffine3::IDENTITY) });
        }
        scene
    }

    /// Runs `build` in a frame moved to `origin` and then turned about the vertical.
    pub fn at(&mut self, origin: [f32; 3], turn: f32, build: impl FnOnce(&mut Self)) {
        self.within(Affine3A::from_translation(origin.into()) * Affine3A::from_rotation_y(turn), build);
    }

    /// Runs `build` in another frame, which must be rigid.
    pub fn within(&mut self, outer_from_inner: Affine3A, build: impl FnOnce(&mut Self)) {
        let outer = self.world_from_local;
        self.world_from_local = outer * outer_from_inner;
        build(self);
        self.world_from_local = outer;
    }

    /// Runs `build` `count` times, turned evenly about the vertical.
    pub fn around(&mut self, count: usize, mut build: impl FnMut(&mut Self, usize)) {
        for index in 0..count {
            self.at([0.0; 3], TAU * index as f32 / count as f32, |builder| build(builder, index));
        }
    }

    /// A flat convex face, anticlockwise from the front. Its texture runs level, and lines up with its neighbours'.
    pub fn face(&mut self, corners: &[Vec3], paint: Paint) {
        let corners: Vec<Vec3> = corners.iter().map(|&corner| self.world_from_local.transform_point3(corner)).collect();
        let fan = corners[1..].windows(2).map(|edge| (edge[0] - corners[0]).cross(edge[1] - corners[0]));
        let Some(normal) = fan.sum::<Vec3>().try_normalize() else { return };
        let level = if normal.y.abs() > 0.999 { Vec3::X } else { Vec3::Y.cross(normal).normalize() };
        let mesh = self.meshes.entry(paint.surface).or_default();
        let first = mesh.positions.len() as u32;
        for &corner in &corners {
            // Walls darken toward the ground, where less of the sky reaches them.
            let brightness = 1.0 - 0.12 * (1.0 - normal.y.abs()) * (1.0 - corner.y / 4.0).clamp(0.0, 1.0);
            let uv = Vec2::new(corner.dot(level), corner.dot(level.cross(normal)));
            push(mesh, &Vertex { position: corner, uv, brightness }, normal, paint);
        }
        mesh.indices.extend((2..corners.len() as u32).flat_map(|last| [first, first + last - 1, first + last]));
    }

    /// A box between two corners. One that stands on the terrace or in the ground has no underside.
    pub fn block(&mut self, [x0, y0, z0]: [f32; 3], [x1, y1, z1]: [f32; 3], paint: Paint) {
        let ring = |y| [vec3(x0, y, z1), vec3(x1, y, z1), vec3(x1, y, z0), vec3(x0, y, z0)];
        let (low, high) = (ring(y0), ring(y1));
        for (side, next) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
            self.face(&[low[side], low[next], high[next], high[side]], paint);
        }
        self.face(&high, paint);
        if self.world_from_local.transform_point3(low[0]).y > 0.5 {
            self.face(&[low[3], low[2], low[1], low[0]], paint);
        }
    }

    /// A square block about the vertical axis.
    pub fn slab(&mut self, half_width: f32, bottom: f32, top: f32, paint: Paint) {
        self.block([-half_width, bottom, -half_width], [half_width, top, half_width], paint);
    }

    /// A smooth sheet of `columns` by `rows` cells. From the front, columns run right and rows run up.
    ///
    /// A sheet whose last column lies on its first is smooth across that seam.
    pub fn sheet(&mut self, columns: usize, rows: usize, paint: Paint, vertex: impl Fn(usize, usize) -> Vertex) {
        let stride = columns + 1;
        let mut vertices: Vec<Vertex> = (0..stride * (rows + 1)).map(|i| vertex(i % stride, i / stride)).collect();
        vertices.iter_mut().for_each(|it| it.position = self.world_from_local.transform_point3(it.position));
        let mut normals = vec![Vec3::ZERO; vertices.len()];
        let mesh = self.meshes.entry(paint.surface).or_default();
        let first = mesh.positions.len();
        for cell in (0..stride * rows).filter(|cell| cell % stride < columns) {
            for corners in [[cell, cell + 1, cell + stride + 1], [cell, cell + stride + 1, cell + stride]] {
                let [a, b, c] = corners.map(|corner| vertices[corner].position);
                if a.distance(b).min(b.distance(c)).min(c.distance(a)) > 1e-3 {
                    corners.iter().for_each(|&corner| normals[corner] += (b - a).cross(c - a).normalize_or_zero());
                    mesh.indices.extend(corners.map(|corner| (first + corner) as u32));
                }
            }
        }
        for (start, end) in (0..=rows).map(|row| (row * stride, row * stride + columns)) {
            if vertices[start].position.distance(vertices[end].position) < 1e-2 {
                normals[start] = normals[start] + normals[end];
                normals[end] = normals[start];
            }
        }
        if paint.surface == Surface::Haze {
            // The light of far ridges is that of the air before them, so it follows the day and not their slope.
            normals.fill(Vec3::Y);
        }
        vertices.iter().zip(normals).for_each(|(vertex, normal)| push(mesh, vertex, normal, paint));
    }

    /// A smooth solid of revolution. The profile is (radius, height), from the bottom up on the outside.
    pub fn turned(&mut self, sides: usize, profile: &[(f32, f32)], paint: Paint) {
        let girth = TAU * profile.iter().fold(0.0, |widest, point| point.0.max(widest));
        self.sheet(sides, profile.len() - 1, paint, |side, row| {
            let (around, (radius, height)) = (side as f32 / sides as f32, profile[row]);
            Vertex {
                position: on_circle(around, radius, height),
                uv: Vec2::new(around * girth, -height),
                brightness: 1.0,
            }
        });
    }

    /// Like [`Builder::turned`] with flat sides, one of which faces +Z. Radii reach the middles of the sides.
    pub fn faceted(&mut self, sides: usize, profile: &[(f32, f32)], paint: Paint) {
        let half_side = (TAU / 2.0 / sides as f32).tan();
        self.around(sides, |builder, _| {
            for step in profile.windows(2) {
                let edge = |(radius, height): (f32, f32), side: f32| vec3(side * half_side * radius, height, radius);
                let mut corners =
                    vec![edge(step[0], -1.0), edge(step[0], 1.0), edge(step[1], 1.0), edge(step[1], -1.0)];
                corners.dedup();
                builder.face(&corners, paint);
            }
        });
    }
}

/// The point `turns` of the way round a level circle, from +Z toward +X.
pub fn on_circle(turns: f32, radius: f32, height: f32) -> Vec3 {
    let (sin, cos) = (TAU * turns).sin_cos();
    vec3(radius * sin, height, radius * cos)
}

fn push(mesh: &mut Mesh, vertex: &Vertex, normal: Vec3, paint: Paint) {
    mesh.positions.push(vertex.position);
    mesh.normals.push(normal);
    mesh.uvs.push(vertex.uv / paint.surface.repeat());
    mesh.colours.push((paint.colour * vertex.brightness).extend(255.0).to_array().map(|channel| channel as u8));
}
