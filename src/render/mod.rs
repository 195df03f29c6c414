//! Drawing with wgpu: the scene in linear light, and overlays on it. docs/architecture.md shows the passes of a frame.

mod cull;
mod gpu;
mod overlay;
mod phases;
mod post;
mod primitives;
mod renderer;
#[cfg(test)]
pub mod tests;
mod view;
mod viewport;
mod world;

pub use gpu::{Gpu, GpuError, Readback, describe_texture};
pub use overlay::{Dot, Line, Overlay};
pub use renderer::{Canvas, Renderer, Subframe};
pub use view::{Frame, Interleave, Quality, Sorting, Turning};
pub use viewport::Viewport;

/// Fills the vertex and index buffers of `overlays` as drawing does, and counts the vertices.
#[cfg(test)]
pub fn overlay_vertices(overlays: &[Overlay], pose: crate::path::Pose, size: [u32; 2]) -> usize {
    let camera = view::Camera::new(pose, crate::path::UpAxis::Y, size, 0.01);
    let mut triangles = primitives::strokes::Triangles::new(&camera, 1.0);
    overlays.iter().for_each(|overlay| triangles.add(overlay));
    triangles.vertices.len()
}
