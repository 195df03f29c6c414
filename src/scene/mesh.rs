//! Geometry, and where it stands.

use std::sync::Arc;

use glam::{DAffine3, Vec2, Vec3};

use super::Bounds;
use super::splats::Splats;

/// What a mesh's vertices make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Topology {
    /// Three indices each, anticlockwise from the front.
    #[default]
    Triangles,
    /// Two indices each.
    Lines,
    /// Every vertex is a point, and there are no indices.
    Points,
    /// Gaussian splats. The vertices are only the corners of a box round them.
    Splats,
}

/// Triangles, lines or a cloud, of one material.
///
/// Positions stay near the mesh's own origin, and the instance's f64 transform carries the rest, so that map
/// coordinates lose nothing. Each other attribute is either empty or as long as `positions`.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub topology: Topology,
    pub positions: Vec<Vec3>,
    /// Of unit length. Triangles without them are shaded flat.
    pub normals: Vec<Vec3>,
    /// (0, 0) is the image's top left corner.
    pub uvs: Vec<Vec2>,
    /// For the textures that ask for them.
    pub second_uvs: Vec<Vec2>,
    /// sRGB, with straight linear alpha.
    pub colours: Vec<[u8; 4]>,
    /// Indices into the joints of the instance's skin.
    pub joints: Vec<[u16; 4]>,
    /// They sum to 1.
    pub weights: Vec<[f32; 4]>,
    /// Empty unless a clip animates their weights.
    pub morph_targets: Vec<MorphTarget>,
    pub indices: Vec<u32>,
    /// Index into the scene's materials.
    pub material: usize,
    /// Of `positions`.
    pub bounds: Bounds,
    /// For points: the usual distance between neighbours, in the mesh's units.
    pub point_spacing: f32,
    pub splats: Option<Arc<Splats>>,
    /// These points are not drawn. They stand for splats wherever something must be picked, hit or stood on.
    pub is_proxy: bool,
}

/// Offsets from a mesh's vertices. Each list is empty, or as long as the mesh's positions.
#[derive(Clone, Debug, Default)]
pub struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// The mesh's own vertices hold this much of the offsets already.
    pub rest_weight: f32,
}

impl Mesh {
    pub fn triangles(&self) -> &[[u32; 3]] {
        if self.topology == Topology::Triangles { self.indices.as_chunks().0 } else { &[] }
    }

    pub fn points(&self) -> &[Vec3] {
        if self.topology == Topology::Points { &self.positions } else { &[] }
    }
}

/// One placing of a mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    /// Index into the scene's meshes.
    pub mesh: usize,
    /// When no clip plays. A negative determinant turns the triangles' winding round.
    pub world_from_mesh: DAffine3,
    /// Set only where some clip moves the instance or its joints.
    pub attachment: Option<Attachment>,
    /// Index into the scene's skins. Vertices are blended by its joint matrices, then placed by the transform.
    pub skin: Option<usize>,
    /// Index into the scene's objects.
    pub object: usize,
}

impl Instance {
    pub fn fixed(mesh: usize, world_from_mesh: DAffine3) -> Self {
        Self { mesh, world_from_mesh, attachment: None, skin: None, object: 0 }
    }
}

/// The node that carries an instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Attachment {
    pub node: usize,
    pub node_from_mesh: DAffine3,
}
