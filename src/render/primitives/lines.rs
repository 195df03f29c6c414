//! The overlays' lines and dots.

use super::primitive::{Layouts, OverlayPass, Primitive};
use super::strokes::{Triangles, Vertex};
use crate::render::gpu::{Features, Gpu, PipelineState, Program, Shader, Stream, bind, binding, layout, shader};
use crate::render::phases::{Draw, Phase};

const SHADER: Shader = shader!("lines");

pub struct Lines {
    program: Program,
    layout: wgpu::BindGroupLayout,
    vertices: Stream,
    indices: Stream,
}

impl Lines {
    pub fn new(gpu: &Gpu, layouts: &Layouts<'_>) -> Self {
        let layout = layout(gpu, &[binding::TEXELS]);
        let [vertices, indices] =
            [wgpu::BufferUsages::VERTEX, wgpu::BufferUsages::INDEX].map(|it| Stream::new(gpu, it));
        Self { program: Program::new(gpu, SHADER, &[layouts.globals, &layout]), layout, vertices, indices }
    }
}

impl Primitive for Lines {
    fn overlay_draws(&mut self, pass: &OverlayPass<'_>, draws: &mut Vec<Draw>) {
        let mut triangles = Triangles::new(pass.camera, pass.pixels_per_point);
        pass.overlays.iter().for_each(|overlay| triangles.add(overlay));
        if triangles.indices.is_empty() {
            return;
        }
        self.vertices.fill(pass.gpu, &triangles.vertices);
        self.indices.fill(pass.gpu, &triangles.indices);
        let pipeline = self.program.pipeline(Features::empty(), || PipelineState {
            buffers: vec![(wgpu::VertexStepMode::Vertex, Vertex::ATTRIBUTES.into())],
            ..Phase::Overlay.state(Features::empty())
        });
        let depth = bind(pass.gpu, &self.layout, [wgpu::BindingResource::TextureView(pass.scene_depth)]);
        draws.push(Draw {
            vertex_buffers: vec![self.vertices.buffer.clone()],
            index_buffer: Some(self.indices.buffer.clone()),
            ..Draw::new(Phase::Overlay, pipeline, vec![depth], 0..triangles.indices.len() as u32)
        });
    }
}

#[test]
fn its_shader_is_valid() {
    SHADER.assert_valid_with_any_two_features();
}
