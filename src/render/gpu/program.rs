//! A shader with its pipelines, each compiled when it is first used.

use std::collections::HashMap;

use super::device::Gpu;
use super::shaders::{Features, Shader};

/// All of a pipeline but its shader and its bindings.
#[derive(Default)]
pub struct PipelineState {
    /// For each vertex buffer, its tightly packed attributes.
    pub buffers: Vec<(wgpu::VertexStepMode, Vec<wgpu::VertexAttribute>)>,
    pub primitive: wgpu::PrimitiveState,
    pub depth: Option<wgpu::DepthStencilState>,
    pub multisample: wgpu::MultisampleState,
    pub targets: Vec<Option<wgpu::ColorTargetState>>,
}

/// The compute passes of one shader, which share one bind group.
pub struct Kernels<const N: usize> {
    pub layout: wgpu::BindGroupLayout,
    pub pipelines: [wgpu::ComputePipeline; N],
}

impl<const N: usize> Kernels<N> {
    pub fn new(gpu: &Gpu, shader: Shader, bindings: &[wgpu::BindingType], entry_points: [&str; N]) -> Self {
        let layout = super::resources::layout_for(gpu, wgpu::ShaderStages::COMPUTE, bindings);
        let (groups, module) = (pipeline_layout(gpu, &[&layout]), &module(gpu, shader, Features::empty()));
        let pipelines = entry_points.map(|entry_point| {
            gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(shader.name),
                layout: Some(&groups),
                module,
                entry_point: Some(entry_point),
                compilation_options: Default::default(),
                cache: None,
            })
        });
        Self { layout, pipelines }
    }
}

fn pipeline_layout(gpu: &Gpu, groups: &[&wgpu::BindGroupLayout]) -> wgpu::PipelineLayout {
    let bind_group_layouts = &Vec::from_iter(groups.iter().copied().map(Some));
    gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() })
}

fn module(gpu: &Gpu, shader: Shader, features: Features) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(shader.variant(features).into());
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(shader.name), source })
}

pub struct Program {
    gpu: Gpu,
    shader: Shader,
    layout: wgpu::PipelineLayout,
    pipelines: HashMap<Features, wgpu::RenderPipeline>,
}

impl Program {
    /// `groups` are the layouts of its bind groups, from 0 up.
    pub fn new(gpu: &Gpu, shader: Shader, groups: &[&wgpu::BindGroupLayout]) -> Self {
        Self { gpu: gpu.clone(), shader, layout: pipeline_layout(gpu, groups), pipelines: HashMap::new() }
    }

    /// `state` must depend on nothing but `features`.
    pub fn pipeline(&mut self, features: Features, state: impl FnOnce() -> PipelineState) -> wgpu::RenderPipeline {
        if !self.pipelines.contains_key(&features) {
            self.pipelines.insert(features, self.compile(features, state()));
        }
        self.pipelines[&features].clone()
    }

    fn compile(&self, features: Features, state: PipelineState) -> wgpu::RenderPipeline {
        let (device, label) = (&self.gpu.device, Some(self.shader.name));
        let module = &module(&self.gpu, self.shader, features);
        let buffers = Vec::from_iter(state.buffers.iter().map(|(step_mode, attributes)| {
            let array_stride = attributes.iter().map(|attribute| attribute.format.size()).sum();
            Some(wgpu::VertexBufferLayout { array_stride, step_mode: *step_mode, attributes })
        }));
        let has_fragments = !state.targets.is_empty() || features.intersects(Features::SEE_THROUGH);
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: Default::default(),
                buffers: &buffers,
            },
            primitive: state.primitive,
            depth_stencil: state.depth,
            multisample: state.multisample,
            fragment: has_fragments.then(|| wgpu::FragmentState {
                module,
                entry_point: Some("fragment"),
                compilation_options: Default::default(),
                targets: &state.targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
