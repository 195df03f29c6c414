//! Records a draw list.

use wgpu::{BufferUsages, IndexFormat};

use super::Gpu;
use super::draw_list::{Draw, DrawList, Part};
use super::gpu_scene::{GpuMesh, GpuScene};
use super::pipelines::{Pipelines, STREAMS};
use super::resources::{Stream, buffer};
use super::shaders::{Features, Program};

/// The buffers that hold the draw list of the next submission.
pub(super) struct ListBuffers {
    instances: Stream,
    indices: Stream,
}

impl ListBuffers {
    pub fn new(gpu: &Gpu) -> Self {
        Self { instances: Stream::new(gpu, BufferUsages::VERTEX), indices: Stream::new(gpu, BufferUsages::INDEX) }
    }

    pub fn fill(&mut self, gpu: &Gpu, list: &DrawList) {
        self.instances.fill(gpu, &list.instances);
        self.indices.fill(gpu, &list.indices);
    }
}

pub(super) struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub pipelines: &'a Pipelines,
    pub scene: &'a GpuScene,
    pub buffers: &'a ListBuffers,
    pub fine_textures: bool,
}

impl Recorder<'_> {
    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>, draws: &[Draw]) {
        pass.set_vertex_buffer(0, self.buffers.instances.buffer.slice(..));
        for draw in draws {
            let mesh = self.scene.arrangement.mesh(draw.mesh);
            let material = &self.scene.materials[mesh.material];
            pass.set_bind_group(1, if self.fine_textures { &material.fine } else { &material.draft }, &[]);
            match (&self.scene.meshes[draw.mesh], &draw.part) {
                (Some(GpuMesh::Cloud(points)), &Part::FirstPoints(count)) => {
                    pass.set_pipeline(&self.pipelines.get(Program::Cloud, draw.features));
                    pass.set_bind_group(2, points, &[]);
                    let vertices = if draw.features.has(Features::DISCS) { 3 * count } else { count };
                    pass.draw(0..vertices, draw.instances.clone());
                }
                (Some(GpuMesh::Surface { streams, indices }), part) => {
                    pass.set_pipeline(&self.pipelines.get(Program::Mesh, draw.features));
                    let needed =
                        STREAMS.iter().map(|(feature, _)| feature.is_none_or(|feature| draw.features.has(feature)));
                    let streams =
                        streams.iter().zip(needed).filter_map(|(stream, needed)| stream.as_ref().filter(|_| needed));
                    for (slot, stream) in (1..).zip(streams) {
                        pass.set_vertex_buffer(slot, stream.slice(..));
                    }
                    let (indices, range) = match part {
                        Part::Sieved(range) => (&self.buffers.indices.buffer, range.clone()),
                        _ => {
                            let upload = || buffer(self.gpu, BufferUsages::INDEX, &mesh.indices);
                            (indices.get_or_init(upload), 0..mesh.indices.len() as u32)
                        }
                    };
                    pass.set_index_buffer(indices.slice(..), IndexFormat::Uint32);
                    pass.draw_indexed(range, 0, draw.instances.clone());
                }
                _ => {}
            }
        }
    }
}
