//! Where an object stands, as meshes and clouds tell their shaders.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, Vec3};

use crate::render::cull::Visible;

/// Mirrors `Instance` in object.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Instance {
    rows: [[f32; 4]; 3],
    extra: Vec3,
    /// For a mover.
    pub light: [[f32; 4]; 3],
}

impl Instance {
    pub fn new(visible: &Visible<'_>, point_radius: f64) -> Self {
        let matrix = DMat4::from(visible.eye_from_mesh);
        let normal_factor = visible.eye_from_mesh.matrix3.determinant().signum() / scale(visible);
        Self {
            rows: [0, 1, 2].map(|row| matrix.row(row).as_vec4().to_array()),
            extra: DVec3::new(visible.object.first_joint as f64, normal_factor, point_radius).as_vec3(),
            light: Default::default(),
        }
    }

    pub fn buffer() -> (wgpu::VertexStepMode, Vec<wgpu::VertexAttribute>) {
        let attributes = wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x3, 11 => Float32x4, 12 => Float32x4, 13 => Float32x4];
        (wgpu::VertexStepMode::Instance, attributes.into())
    }
}

/// Of its longest axis.
pub fn scale(visible: &Visible<'_>) -> f64 {
    let axes = visible.eye_from_mesh.matrix3;
    axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length()).max(1e-30)
}
