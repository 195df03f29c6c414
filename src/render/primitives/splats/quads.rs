//! Draws splats on the GPU: a compute pass projects and culls them, another sorts them, and each is then a quad.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use wgpu::{BindingResource, BufferUsages, DownlevelFlags, LoadOp, TextureView};

use super::projector::{Plan, Projector};
use super::sort::Sorter;
use crate::render::gpu::binding::{STORAGE, TEXELS, UNIFORM, WRITTEN};
use crate::render::gpu::{
    Features, Gpu, Kernels, PipelineState, Program, Shader, Stream, attach, begin_pass, bind, buffer, layout, shader,
    target,
};
use crate::scene::splats::LANES;

pub const PROJECT: Shader = shader!("splat_project", uses "splat");
pub const DRAW: Shader = shader!("splat_quads", uses "splat");

/// The size of `Footprint` in splat.wgsl.
const FOOTPRINT_BYTES: u64 = 32;
/// As in splat_project.wgsl.
const WORKGROUP: u32 = 64;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

/// Mirrors `Job` in splat_project.wgsl. No adapter needs uniforms further apart than its size.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Job {
    projector: Projector,
    first: u32,
    count: u32,
    terms: u32,
    order: u32,
    padding: [u32; 68],
}

pub struct Quads {
    project: Kernels<1>,
    sorter: Sorter,
    program: Program,
    layout: wgpu::BindGroupLayout,
    /// Each level's blocks and harmonics, from when it is first drawn.
    uploaded: FxHashMap<[usize; 3], [wgpu::Buffer; 2]>,
    jobs: Stream,
    footprints: Stream,
    picture: wgpu::Buffer,
    /// For each order, the colours and the depths.
    layers: Vec<[TextureView; 2]>,
}

impl Quads {
    /// Whether the adapter has compute shaders, and buffers large enough.
    pub fn can_draw(gpu: &Gpu, plan: &Plan<'_>) -> bool {
        let needed =
            DownlevelFlags::COMPUTE_SHADERS | DownlevelFlags::VERTEX_STORAGE | DownlevelFlags::INDIRECT_EXECUTION;
        let limits = gpu.device.limits();
        gpu.adapter.get_downlevel_capabilities().flags.contains(needed)
            && limits.max_storage_buffers_per_shader_stage >= 4
            && plan.splat_count() as u64 * FOOTPRINT_BYTES
                <= limits.max_buffer_size.min(limits.max_storage_buffer_binding_size)
    }

    pub fn new(gpu: &Gpu) -> Self {
        let layout = layout(gpu, &[UNIFORM, STORAGE, STORAGE, TEXELS]);
        Self {
            project: Kernels::new(gpu, PROJECT, &[UNIFORM, STORAGE, STORAGE, WRITTEN, WRITTEN], ["project"]),
            sorter: Sorter::new(gpu),
            program: Program::new(gpu, DRAW, &[&layout]),
            layout,
            uploaded: FxHashMap::default(),
            jobs: Stream::new(gpu, BufferUsages::UNIFORM),
            footprints: Stream::new(gpu, BufferUsages::STORAGE),
            picture: buffer(gpu, BufferUsages::UNIFORM, &[0_f32; 4]),
            layers: Vec::new(),
        }
    }

    /// The colours and depths of the first order, then those of the last.
    pub fn draw(&mut self, gpu: &Gpu, plan: &Plan<'_>, solid_depths: &TextureView) -> [TextureView; 4] {
        self.layers.retain(|[layer, _]| [layer.texture().width(), layer.texture().height()] == plan.size);
        while self.layers.len() < plan.shares.len() {
            self.layers.push([(); 2].map(|()| target(gpu, plan.size, FORMAT, 1)));
        }
        let picture = [plan.size[0] as f32, plan.size[1] as f32, plan.depth_unit, 0.0];
        gpu.queue.write_buffer(&self.picture, 0, bytemuck::cast_slice(&picture));
        for order in 0..plan.shares.len() {
            self.project(gpu, plan, order as u32);
            self.sorter.sort(gpu, plan.splat_count() as u32);
            self.blend(gpu, order, solid_depths);
        }
        std::array::from_fn(|index| self.layers[index / 2 * (plan.shares.len() - 1)][index % 2].clone())
    }

    fn project(&mut self, gpu: &Gpu, plan: &Plan<'_>, order: u32) {
        let (mut jobs, mut first) = (Vec::new(), 0);
        for part in &plan.parts {
            let (level, count) = (part.level, (LANES * part.level.blocks.len()) as u32);
            self.uploaded.entry(part.key).or_insert_with(|| {
                [
                    buffer(gpu, BufferUsages::STORAGE, &level.blocks),
                    buffer(gpu, BufferUsages::STORAGE, &level.harmonics),
                ]
            });
            jobs.push(Job {
                projector: part.projector,
                first,
                count,
                terms: level.terms as u32,
                order,
                padding: [0; 68],
            });
            first += count;
        }
        self.jobs.fill(gpu, &jobs);
        self.footprints.reserve(gpu, u64::from(first) * FOOTPRINT_BYTES);
        self.sorter.reserve(gpu, first);
        gpu.run(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.project.pipelines[0]);
            for (index, (part, job)) in plan.parts.iter().zip(&jobs).enumerate() {
                let [blocks, harmonics] = &self.uploaded[&part.key];
                let storage = [blocks, harmonics, &self.footprints.buffer, self.sorter.entries()];
                let resources =
                    [self.jobs.item::<Job>(index)].into_iter().chain(storage.map(wgpu::Buffer::as_entire_binding));
                pass.set_bind_group(0, &bind(gpu, &self.project.layout, resources), &[]);
                pass.dispatch_workgroups(job.count.div_ceil(WORKGROUP), 1, 1);
            }
        });
    }

    fn blend(&mut self, gpu: &Gpu, order: usize, solid_depths: &TextureView) {
        let pipeline = self.program.pipeline(Features::empty(), || {
            let under = wgpu::BlendComponent {
                src_factor: wgpu::BlendFactor::OneMinusDstAlpha,
                dst_factor: wgpu::BlendFactor::One,
                ..Default::default()
            };
            let blend = Some(wgpu::BlendState { color: under, alpha: under });
            let mut state = PipelineState {
                targets: vec![Some(wgpu::ColorTargetState { blend, ..FORMAT.into() }); 2],
                ..Default::default()
            };
            state.primitive.topology = wgpu::PrimitiveTopology::TriangleStrip;
            state
        });
        let buffers =
            [&self.picture, &self.footprints.buffer, self.sorter.entries()].map(wgpu::Buffer::as_entire_binding);
        let group = bind(gpu, &self.layout, buffers.into_iter().chain([BindingResource::TextureView(solid_depths)]));
        gpu.run(|encoder| {
            let layers =
                self.layers[order].each_ref().map(|layer| attach(layer, LoadOp::Clear(wgpu::Color::TRANSPARENT)));
            let mut pass = begin_pass(encoder, &layers, None);
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.draw_indirect(&self.sorter.draw, 0);
        });
    }
}

const _: () = assert!(size_of::<Job>() == 512);
