//! The textures that one picture is drawn through, and the passes between them.

use wgpu::{BindingResource, LoadOp};

use super::Gpu;
use super::pipelines::{self, Pipelines};
use super::resources::{attach, begin_pass, bind, encoded_view, target};
use super::shaders::{Features, Program};

/// Draws one triangle over `targets`.
pub(super) struct Cover<'a> {
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub pipelines: &'a Pipelines,
    pub globals: &'a wgpu::BindGroup,
}

impl Cover<'_> {
    /// `weight` is the result's share of the running average; at 1 it replaces what was there.
    fn draw(
        &mut self,
        program: Program,
        features: Features,
        inputs: &wgpu::BindGroup,
        targets: &[&wgpu::TextureView],
        weight: f64,
    ) {
        let load = if weight < 1.0 { LoadOp::Load } else { LoadOp::Clear(wgpu::Color::TRANSPARENT) };
        let attachments: Vec<_> = targets.iter().map(|view| attach(view, load)).collect();
        let mut pass = begin_pass(self.encoder, &attachments, None);
        pass.set_pipeline(&self.pipelines.get(program, features));
        pass.set_blend_constant(wgpu::Color { r: weight, g: weight, b: weight, a: weight });
        pass.set_bind_group(0, self.globals, &[]);
        pass.set_bind_group(1, inputs, &[]);
        pass.draw(0..3, 0..1);
    }
}

/// What decides which textures are needed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Plan {
    pub size: [u32; 2],
    pub multisampled: bool,
    /// `OCCLUSION` and `EYE_DOME`.
    pub effects: Features,
    /// Several passes are averaged.
    pub averaged: bool,
}

/// A pass with its inputs and targets.
struct Step {
    program: Program,
    inputs: wgpu::BindGroup,
    targets: Vec<wgpu::TextureView>,
}

pub(super) struct Targets {
    pub plan: Plan,
    /// The scene is drawn into these two.
    pub colour: wgpu::TextureView,
    pub depth: wgpu::TextureView,
    pub picture: wgpu::TextureView,
    /// The finished picture and its depth.
    pub finished: wgpu::BindGroup,
    /// `ENCODED` if `finished` gives sRGB values, which saves decoding them only to encode them again.
    pub encoding: Features,
    steps: Vec<Step>,
}

impl Targets {
    pub fn new(gpu: &Gpu, pipelines: &Pipelines, plan: Plan) -> Self {
        let samples = if plan.multisampled { pipelines::MULTISAMPLES } else { 1 };
        let colour = target(gpu, plan.size, pipelines::SCENE_FORMAT, samples);
        let depth = target(gpu, plan.size, pipelines::DEPTH_FORMAT, samples);
        let mut steps = Vec::new();

        let (mut picture, mut distances) = (colour.clone(), depth.clone());
        if plan.multisampled {
            let inputs = bind(gpu, &pipelines.layouts.resolve, [&colour, &depth].map(BindingResource::TextureView));
            picture = target(gpu, plan.size, pipelines::SCENE_FORMAT, 1);
            distances = target(gpu, plan.size, pipelines::RESOLVED_DEPTH_FORMAT, 1);
            steps.push(Step { program: Program::Resolve, inputs, targets: vec![picture.clone(), distances.clone()] });
        }

        let filter = wgpu::FilterMode::Linear;
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: filter,
            min_filter: filter,
            ..Default::default()
        });
        let read = |picture: &wgpu::TextureView, occlusion: &wgpu::TextureView| {
            let textures = [picture, &distances, occlusion].map(BindingResource::TextureView);
            bind(gpu, &pipelines.layouts.post, textures.into_iter().chain([BindingResource::Sampler(&sampler)]))
        };
        let mut occlusion = picture.clone();
        if plan.effects.has(Features::OCCLUSION) {
            for program in [Program::MeasureOcclusion, Program::BlurOcclusion] {
                let inputs = read(&picture, &occlusion);
                occlusion = target(gpu, plan.size.map(|side| side.div_ceil(2)), pipelines::OCCLUSION_FORMAT, 1);
                steps.push(Step { program, inputs, targets: vec![occlusion.clone()] });
            }
        }
        if plan.averaged || plan.effects != Features::NONE {
            let inputs = read(&picture, &occlusion);
            let format = if plan.averaged { pipelines::AVERAGE_FORMAT } else { pipelines::SCENE_FORMAT };
            picture = target(gpu, plan.size, format, 1);
            steps.push(Step { program: Program::Develop, inputs, targets: vec![picture.clone()] });
        }
        let encoded = encoded_view(gpu, &picture);
        let finished = read(encoded.as_ref().unwrap_or(&picture), &occlusion);
        Self { plan, colour, depth, picture, finished, encoding: Features::ENCODED.when(encoded.is_some()), steps }
    }

    /// Takes the scene as just drawn into the finished picture, as pass `index` of those that are averaged.
    pub fn develop(&self, mut cover: Cover<'_>, index: u32) {
        for Step { program, inputs, targets } in &self.steps {
            let (features, weight) = match program {
                Program::Develop => {
                    (self.plan.effects | Features::AVERAGED.when(self.plan.averaged), 1.0 / f64::from(index + 1))
                }
                _ => (Features::NONE, 1.0),
            };
            cover.draw(*program, features, inputs, &targets.iter().collect::<Vec<_>>(), weight);
        }
    }
}
