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

pub struct Program {
    gpu: Gpu,
    shader: Shader,
    layout: wgpu::PipelineLayout,
    pipelines: HashMap<Features, wgpu::RenderPipeline>,
}

impl Program {
    /// `groups` are the layouts of its bind groups, from 0 up.
    pub fn new(gpu: &Gpu, shader: Shader, groups: &[&wgpu::BindGroupLayout]) -> Self {
        let bind_group_layouts = &Vec::from_iter(groups.iter().copied().map(Some));
        let layout = gpu
            .device
            .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() });
        Self { gpu: gpu.clone(), shader, layout, pipelines: HashMap::new() }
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
        let source = wgpu::ShaderSource::Wgsl(self.shader.variant(features).into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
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
