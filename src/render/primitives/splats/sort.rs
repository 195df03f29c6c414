//! A stable radix sort on the GPU, which also drops the splats that were culled.

use wgpu::BufferUsages;

use crate::render::gpu::binding::{STORAGE, UNIFORM, WRITTEN};
use crate::render::gpu::{Gpu, Kernels, Shader, Stream, bind, buffer, shader};

pub const SHADER: Shader = shader!("splat_sort", uses "splat");

/// These two are also in splat_sort.wgsl.
const DIGIT_BITS: u32 = 4;
const GROUP_ENTRIES: u32 = 2048;
/// A key and a number.
const ENTRY_BYTES: u64 = 8;

/// `Step` in splat_sort.wgsl, spaced as uniforms must be.
type Step = [u32; 64];

pub struct Sorter {
    kernels: Kernels<3>,
    steps: Stream,
    /// Each step reads one and writes the other. The first has the entries before the sort and after it.
    entries: [Stream; 2],
    table: Stream,
    /// The arguments that draw a quad for each entry that is left.
    pub draw: wgpu::Buffer,
}

impl Sorter {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            kernels: Kernels::new(
                gpu,
                SHADER,
                &[UNIFORM, STORAGE, WRITTEN, WRITTEN, WRITTEN],
                ["count", "scan", "scatter"],
            ),
            steps: Stream::new(gpu, BufferUsages::UNIFORM),
            entries: [(); 2].map(|()| Stream::new(gpu, BufferUsages::STORAGE)),
            table: Stream::new(gpu, BufferUsages::STORAGE),
            draw: buffer(gpu, BufferUsages::STORAGE | BufferUsages::INDIRECT, &[4_u32, 0, 0, 0]),
        }
    }

    pub fn entries(&self) -> &wgpu::Buffer {
        &self.entries[0].buffer
    }

    pub fn reserve(&mut self, gpu: &Gpu, count: u32) {
        self.entries.iter_mut().for_each(|entries| entries.reserve(gpu, u64::from(count) * ENTRY_BYTES));
        self.table.reserve(gpu, u64::from(count.div_ceil(GROUP_ENTRIES) << DIGIT_BITS) * 4);
    }

    pub fn sort(&mut self, gpu: &Gpu, count: u32) {
        let groups = count.div_ceil(GROUP_ENTRIES);
        let step =
            |shift: u32| -> Step { std::array::from_fn(|at| [shift, count, groups].get(at).copied().unwrap_or(0)) };
        let steps = Vec::from_iter((0..u32::BITS).step_by(DIGIT_BITS as usize).map(step));
        self.steps.fill(gpu, &steps);
        gpu.run(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            for index in 0..steps.len() {
                let [from, to] = [index % 2, 1 - index % 2].map(|side| &self.entries[side].buffer);
                let storage = [from, to, &self.table.buffer, &self.draw].map(wgpu::Buffer::as_entire_binding);
                let resources = [self.steps.item::<Step>(index)].into_iter().chain(storage);
                pass.set_bind_group(0, &bind(gpu, &self.kernels.layout, resources), &[]);
                for (pipeline, workgroups) in self.kernels.pipelines.iter().zip([groups, 1, groups]) {
                    pass.set_pipeline(pipeline);
                    pass.dispatch_workgroups(workgroups, 1, 1);
                }
            }
        });
    }
}
