//! A pass that draws one triangle over its targets.

use wgpu::{BindingResource, BlendFactor, LoadOp, TextureView};

use crate::render::gpu::{Features, Gpu, PipelineState, Program, Shader, attach, begin_pass, bind, layout};

/// Where passes are recorded.
pub struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub globals: &'a wgpu::BindGroup,
}

pub struct FullscreenPass {
    program: Program,
    layout: wgpu::BindGroupLayout,
    sampler: Option<wgpu::Sampler>,
}

impl FullscreenPass {
    /// `inputs` are the textures of bind group 1. A `sampler` is bound after them.
    pub fn new(
        gpu: &Gpu,
        globals: &wgpu::BindGroupLayout,
        shader: Shader,
        inputs: &[wgpu::BindingType],
        sampler: Option<wgpu::Sampler>,
    ) -> Self {
        let filter = sampler.as_ref().map(|_| crate::render::gpu::binding::FILTER);
        let layout = layout(gpu, &[inputs, filter.as_slice()].concat());
        Self { program: Program::new(gpu, shader, &[globals, &layout]), layout, sampler }
    }

    /// `weight` is the result's share of a running mean. At 1, or with none, it replaces what was there.
    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        features: Features,
        inputs: &[&TextureView],
        targets: &[&TextureView],
        weight: Option<f64>,
    ) {
        let mean = wgpu::BlendComponent {
            src_factor: BlendFactor::Constant,
            dst_factor: BlendFactor::OneMinusConstant,
            ..Default::default()
        };
        let (blend, weight) = (weight.map(|_| wgpu::BlendState { color: mean, alpha: mean }), weight.unwrap_or(1.0));
        let target = |view: &&TextureView| Some(wgpu::ColorTargetState { blend, ..view.texture().format().into() });
        let pipeline = self.program.pipeline(features, || PipelineState {
            targets: targets.iter().map(target).collect(),
            ..Default::default()
        });
        let textures = inputs.iter().map(|view| BindingResource::TextureView(view));
        let inputs =
            bind(recorder.gpu, &self.layout, textures.chain(self.sampler.as_ref().map(BindingResource::Sampler)));
        let load = if weight < 1.0 { LoadOp::Load } else { LoadOp::Clear(wgpu::Color::TRANSPARENT) };
        let mut pass =
            begin_pass(recorder.encoder, &Vec::from_iter(targets.iter().map(|view| attach(view, load))), None);
        pass.set_pipeline(&pipeline);
        pass.set_blend_constant(wgpu::Color { r: weight, g: weight, b: weight, a: weight });
        pass.set_bind_group(0, recorder.globals, &[]);
        pass.set_bind_group(1, &inputs, &[]);
        pass.draw(0..3, 0..1);
    }
}
