//! Gaussian splats. All that show are sorted and blended, as sRGB values, into one layer, which knows how far the solid
//! things are. That layer is then drawn with its own depth, so that glass, the grid and the overlays lie right against it.

mod footprints;
mod projector;
mod quads;
mod sort;
mod tiles;

use bytemuck::{Pod, Zeroable};
use glam::Vec4;
use wgpu::{BindingResource, TextureFormat, TextureView};

use self::projector::Plan;
use self::quads::Quads;
use self::tiles::Rasteriser;
use super::primitive::{LayerPass, Layouts, Primitive};
use crate::render::gpu::binding::{INTEGERS, TEXELS, UNIFORM};
use crate::render::gpu::{
    Features, Gpu, Program, Readback, Shader, bind, buffer, data_texture, layout, shader, write_level,
};
use crate::render::phases::{Draw, Phase};

const SHADER: Shader = shader!("splat_layer", uses "light", "splat");

/// Mirrors `Layer` in splat_layer.wgsl.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    background: Vec4,
    linear_background: Vec4,
    depth_unit: f32,
    second_share: f32,
    padding: [f32; 2],
}

pub struct Splats {
    program: Program,
    layout: wgpu::BindGroupLayout,
    uniform: wgpu::Buffer,
    rasteriser: Rasteriser,
    /// Made when first needed, as most scenes have no splats.
    quads: Option<Quads>,
    /// What the rasteriser drew.
    pixels: TextureView,
    nothing: TextureView,
}

impl Splats {
    pub fn new(gpu: &Gpu, layouts: &Layouts<'_>) -> Self {
        let layout = layout(gpu, &[UNIFORM, TEXELS, INTEGERS, TEXELS, TEXELS, TEXELS, TEXELS]);
        Self {
            program: Program::new(gpu, SHADER, &[layouts.globals, &layout]),
            layout,
            uniform: buffer(gpu, wgpu::BufferUsages::UNIFORM, &[Uniform::default()]),
            rasteriser: Rasteriser::default(),
            quads: None,
            pixels: data_texture(gpu, [1; 2], TextureFormat::Rg32Uint, &[[0_u32; 2]]),
            nothing: data_texture(gpu, [1; 2], TextureFormat::Rg32Float, &[[0_f32; 2]]),
        }
    }

    fn rasterise(&mut self, pass: &LayerPass<'_>, plan: &Plan<'_>) {
        let solid_depths = pass.solid_depths.and_then(|depths| {
            let mut readback = Readback::new(pass.gpu, plan.size, 8);
            readback.start(pass.gpu, depths.texture());
            readback.finish_first_floats(pass.gpu).map_err(|error| pass.gpu.report(error)).ok()
        });
        let pixels = self.rasteriser.draw(plan, solid_depths.as_deref());
        let held = self.pixels.texture();
        if [held.width(), held.height()] == plan.size {
            write_level(pass.gpu, held, 0, bytemuck::cast_slice(pixels));
        } else {
            self.pixels = data_texture(pass.gpu, plan.size, TextureFormat::Rg32Uint, pixels);
        }
    }
}

impl Primitive for Splats {
    fn unload(&mut self) {
        (self.rasteriser, self.quads) = Default::default();
    }

    fn layer_draws(&mut self, pass: &LayerPass<'_>, draws: &mut Vec<Draw>) {
        let (gpu, plan) = (pass.gpu, Plan::new(pass));
        if plan.parts.is_empty() {
            return;
        }
        let solid_depths = pass.solid_depths.unwrap_or(&self.nothing).clone();
        let has_quads = !pass.prefers_processor && Quads::can_draw(gpu, &plan);
        let blended = if has_quads {
            self.quads.get_or_insert_with(|| Quads::new(gpu)).draw(gpu, &plan, &solid_depths)
        } else {
            self.rasterise(pass, &plan);
            std::array::from_fn(|_| self.nothing.clone())
        };
        let background =
            pass.background.map_or(Vec4::ZERO, |[r, g, b]| glam::U8Vec4::new(r, g, b, 255).as_vec4() / 255.0);
        let uniform = Uniform {
            background,
            linear_background: background.map(crate::scene::colour::decode_srgb),
            depth_unit: plan.depth_unit,
            second_share: plan.shares.get(1).copied().unwrap_or(0.0),
            padding: [0.0; 2],
        };
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform));
        let textures = [&solid_depths, &self.pixels].into_iter().chain(&blended).map(BindingResource::TextureView);
        let group = bind(gpu, &self.layout, [self.uniform.as_entire_binding()].into_iter().chain(textures));
        let features = pass.features & (Features::MSAA | Features::DIRECT)
            | Features::QUADS.when(has_quads)
            | Features::AMONG_SOLIDS.when(pass.solid_depths.is_some());
        let pipeline = self.program.pipeline(features, || Phase::Layer.state(features));
        draws.push(Draw::new(Phase::Layer, pipeline, vec![group], 0..3));
    }
}

#[test]
fn its_shaders_are_valid() {
    [SHADER, quads::PROJECT, quads::DRAW, sort::SHADER].iter().for_each(Shader::assert_valid_with_any_two_features);
}
