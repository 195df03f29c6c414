//! The order in which things are drawn, and what each step does to depth and colour.

use std::ops::Range;

use super::gpu::{Features, PipelineState};
use super::view::formats;

/// In the order that they are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// Depth from the sun, into one cascade.
    Shadow,
    /// The depth of large solid triangles, so that what they hide is never shaded.
    Prepass,
    Opaque,
    /// Wherever nothing else was drawn.
    Sky,
    /// What is blended by itself first, against the depths drawn so far: splats. It has a depth of its own.
    Layer,
    /// Blended, from far to near.
    Transparent,
    /// Over the finished sRGB picture.
    Overlay,
}

impl Phase {
    /// The targets, blending and depth test of this phase.
    pub fn state(self, features: Features) -> PipelineState {
        let formats: &[_] = match self {
            Self::Shadow | Self::Prepass => &[],
            Self::Overlay => &[formats::PICTURE],
            _ if features.contains(Features::DIRECT) => &[formats::DIRECT],
            _ => &formats::LIGHT,
        };
        let blend = (self >= Self::Layer).then_some(wgpu::BlendState::ALPHA_BLENDING);
        // Pushed back by a texel and a half of its slope, a surface neither shadows nor hides itself.
        let pushed_back = wgpu::DepthBiasState { constant: -16, slope_scale: -1.5, clamp: 0.0 };
        let depth = (self != Self::Overlay).then(|| wgpu::DepthStencilState {
            format: formats::DEPTH,
            depth_write_enabled: Some(self <= Self::Opaque || self == Self::Layer),
            depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
            stencil: Default::default(),
            bias: if formats.is_empty() { pushed_back } else { Default::default() },
        });
        let count = if features.contains(Features::MSAA) { formats::MSAA_SAMPLES } else { 1 };
        PipelineState {
            targets: formats.iter().map(|&format| Some(wgpu::ColorTargetState { blend, ..format.into() })).collect(),
            depth,
            multisample: wgpu::MultisampleState { count, ..Default::default() },
            ..Default::default()
        }
    }
}

/// One draw call. Bind group 0 is the pass's globals.
pub struct Draw {
    pub phase: Phase,
    /// From the camera, for the transparent phase.
    pub distance: f64,
    pub pipeline: wgpu::RenderPipeline,
    /// From 1 up.
    pub bind_groups: Vec<wgpu::BindGroup>,
    pub vertex_buffers: Vec<wgpu::Buffer>,
    pub index_buffer: Option<wgpu::Buffer>,
    /// Indices, or with no index buffer, vertices.
    pub elements: Range<u32>,
    pub instances: Range<u32>,
}

impl Draw {
    /// Of vertices that the shader makes up, behind everything else in its phase.
    pub fn new(
        phase: Phase,
        pipeline: wgpu::RenderPipeline,
        bind_groups: Vec<wgpu::BindGroup>,
        elements: Range<u32>,
    ) -> Self {
        let (vertex_buffers, index_buffer) = (Vec::new(), None);
        Self {
            phase,
            distance: f64::INFINITY,
            pipeline,
            bind_groups,
            vertex_buffers,
            index_buffer,
            elements,
            instances: 0..1,
        }
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        (1..).zip(&self.bind_groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
        (0..).zip(&self.vertex_buffers).for_each(|(slot, buffer)| pass.set_vertex_buffer(slot, buffer.slice(..)));
        match &self.index_buffer {
            Some(indices) => {
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(self.elements.clone(), 0, self.instances.clone());
            }
            None => pass.draw(self.elements.clone(), self.instances.clone()),
        }
    }
}

/// Orders draws by phase. Within any but the transparent one, they stay as they were queued.
pub fn sort(draws: &mut [Draw]) {
    let farness = |draw: &Draw| if draw.phase == Phase::Transparent { draw.distance } else { 0.0 };
    draws.sort_by(|a, b| a.phase.cmp(&b.phase).then(farness(b).total_cmp(&farness(a))));
}
