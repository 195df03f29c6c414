//! Meshes from formats in which each corner of a face has attributes of its own.

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::vertices::{ORIGIN_SAMPLES, origin_amid, triangulate};
use crate::scene::error::invalid;
use crate::scene::{Fault, Mesh};

#[derive(Clone, Copy, Default)]
pub struct Corner {
    /// Index into the points.
    pub point: usize,
    pub normal: Option<Vec3>,
    /// With v running up, as every such format has it.
    pub uv: Option<Vec2>,
    pub colour: Option<[u8; 4]>,
}

/// Gathers faces into a mesh whose corners share a vertex where they agree in everything.
pub struct Polygons<'a> {
    points: &'a [DVec3],
    origin: DVec3,
    mesh: Mesh,
    /// The point of each vertex.
    pub sources: Vec<usize>,
    vertices: FxHashMap<[u32; 7], u32>,
    /// Whether any corner had a normal, a texture coordinate and a colour.
    has: [bool; 3],
    face: Vec<u32>,
}

/// What [`Polygons`] of these points should count their positions from.
pub fn origin_of(points: &[DVec3]) -> DVec3 {
    origin_amid(&points[..points.len().min(ORIGIN_SAMPLES)])
}

impl<'a> Polygons<'a> {
    pub fn new(points: &'a [DVec3], origin: DVec3) -> Self {
        let (mesh, sources, vertices, face) = Default::default();
        Self { points, origin, mesh, sources, vertices, has: [false; 3], face }
    }

    /// Corners run anticlockwise from the front. A face of fewer than three is no surface, and is passed over.
    pub fn add(&mut self, corners: impl Iterator<Item = Corner>) -> Result<(), Fault> {
        self.face.clear();
        for Corner { point, normal, uv, colour } in corners {
            let position = self.points.get(point).ok_or_else(|| {
                invalid!("vertex index {} is out of range: there are {} vertices", point as isize, self.points.len())
            })?;
            self.has = [self.has[0] || normal.is_some(), self.has[1] || uv.is_some(), self.has[2] || colour.is_some()];
            let (normal, uv, colour) =
                (normal.unwrap_or_default(), uv.unwrap_or_default(), colour.unwrap_or([u8::MAX; 4]));
            let [x, y, z, u, v] = [normal.x, normal.y, normal.z, uv.x, uv.y].map(f32::to_bits);
            let vertex =
                self.vertices.entry([point as u32, x, y, z, u, v, u32::from_le_bytes(colour)]).or_insert_with(|| {
                    self.mesh.positions.push((position - self.origin).as_vec3());
                    self.mesh.normals.push(normal);
                    self.mesh.uvs.push(Vec2::new(uv.x, 1.0 - uv.y));
                    self.mesh.colours.push(colour);
                    self.sources.push(point);
                    self.sources.len() as u32 - 1
                });
            self.face.push(*vertex);
        }
        triangulate(&self.face, |vertex| self.mesh.positions[vertex as usize], &mut self.mesh.indices);
        Ok(())
    }

    pub fn take_mesh(&mut self) -> Mesh {
        fn kept<T>(values: Vec<T>, is_used: bool) -> Vec<T> {
            if is_used { values } else { Vec::new() }
        }
        let Mesh { positions, normals, uvs, colours, indices, .. } = std::mem::take(&mut self.mesh);
        let (normals, uvs, colours) = (kept(normals, self.has[0]), kept(uvs, self.has[1]), kept(colours, self.has[2]));
        Mesh { positions, normals, uvs, colours, indices, ..Mesh::default() }
    }
}

/// A transform of texture coordinates whose v runs up, for ours.
#[cfg(any(feature = "fbx", feature = "usd"))]
pub fn with_v_down(transform: glam::Affine2) -> glam::Affine2 {
    let flip = glam::Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
    Some(flip * transform * flip).filter(glam::Affine2::is_finite).unwrap_or_default()
}

/// The roughness that looks like this exponent of a Phong highlight.
pub fn roughness_of_shininess(exponent: f32) -> f32 {
    (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25)
}
