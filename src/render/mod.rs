//! Drawing with wgpu: the scene, overlays on it, and films.

mod arrangement;
mod batching;
mod camera;
mod coplanar;
mod daylight;
mod draw_list;
mod film;
mod globals;
mod gpu;
mod gpu_scene;
mod materials;
mod metering;
mod occluders;
mod overlay;
mod pipelines;
mod quality;
mod readback;
mod renderer;
mod resources;
mod scene_pass;
mod shaders;
mod shadows;
mod sieve;
mod targets;
#[cfg(test)]
mod tests;
mod textures;
mod view;

pub use film::{Film, MotionBlur, is_video, render_film};
pub use gpu::{Gpu, GpuError};
pub use overlay::{Dot, Line, Overlay};
pub use renderer::Renderer;
pub use view::{Frame, View};

/// Fills the vertex and index buffers of `overlays` as drawing does, and counts the vertices.
#[cfg(test)]
pub fn overlay_vertices(overlays: &[Overlay], pose: crate::path::Pose, size: [u32; 2]) -> usize {
    let mut triangles = overlay::Triangles::new(&camera::Camera::new(pose, crate::path::UpAxis::Y, size, 0.01), 1.0);
    overlays.iter().for_each(|overlay| triangles.add(overlay));
    triangles.vertices.len()
}
