//! The kinds of thing that are drawn. Each has a module that owns its shader, pipelines and buffers, and a line in
//! [`all`].

mod grid;
mod instances;
mod lines;
mod mesh;
mod points;
mod primitive;
mod sky;
mod splats;
pub(super) mod strokes;

pub use primitive::{LayerPass, Layouts, OverlayPass, Primitive, ScenePass};

use super::Gpu;

/// Within a phase, they are drawn in this order.
pub fn all(gpu: &Gpu, layouts: &Layouts<'_>) -> Vec<Box<dyn Primitive>> {
    vec![
        Box::new(mesh::Meshes::new(gpu, layouts)),
        Box::new(points::Points::new(gpu, layouts)),
        Box::new(sky::Sky::new(gpu, layouts)),
        Box::new(splats::Splats::new(gpu, layouts)),
        Box::new(grid::Grid::new(gpu, layouts)),
        Box::new(lines::Lines::new(gpu, layouts)),
    ]
}
