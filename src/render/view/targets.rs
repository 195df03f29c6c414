//! The textures that one picture is drawn through.

use wgpu::TextureView;

use super::formats;
use crate::render::gpu::{Features, Gpu, target};

/// Bloom has so many texels along the picture's longer side, and so looks the same at every size.
const BLOOM_SIDE: u32 = 160;

/// What decides which textures are needed.
#[derive(Clone, Copy, PartialEq)]
pub struct TargetPlan {
    pub size: [u32; 2],
    /// Among `MSAA`, `DIRECT`, `PHYSICAL` and those of post-processing.
    pub features: Features,
    /// The light is kept before it is tone-mapped: to average subframes, for bloom, or to be read back.
    pub is_accumulated: bool,
}

pub struct Targets {
    pub plan: TargetPlan,
    /// The scene is drawn into these, and into `depth`.
    pub light: Vec<TextureView>,
    pub depth: TextureView,
    /// One depth for each pixel. Without MSAA, this is `depth`.
    pub resolved_depth: TextureView,
    /// Of the solid things, for splats among them. It is made when first needed.
    pub depth_range: std::sync::OnceLock<TextureView>,
    /// At half the width and height: noisy, then blurred.
    pub ssao: Option<[TextureView; 2]>,
    /// Small, and blurred from each into the other.
    pub bloom: Option<[TextureView; 2]>,
    /// The mean of the subframes so far.
    pub accumulated: Option<[TextureView; 2]>,
    /// The finished picture. With `DIRECT`, this is `light`.
    pub picture: TextureView,
}

impl Targets {
    pub fn new(gpu: &Gpu, plan: TargetPlan) -> Self {
        let TargetPlan { size, features, is_accumulated } = plan;
        let (is_direct, has_msaa) = (features.contains(Features::DIRECT), features.contains(Features::MSAA));
        let sampled = |format| target(gpu, size, format, if has_msaa { formats::MSAA_SAMPLES } else { 1 });
        let single = |format| target(gpu, size, format, 1);
        let picture = single(if is_direct { formats::DIRECT } else { formats::PICTURE });
        let depth = sampled(formats::DEPTH);
        let shrunk = size.map(|side| (side * BLOOM_SIDE).div_ceil(size[0].max(size[1])));
        let small = || target(gpu, shrunk, formats::LIGHT[0], 1);
        let half = || target(gpu, size.map(|side| side.div_ceil(2)), formats::SSAO, 1);
        Self {
            plan,
            light: if is_direct { vec![picture.clone()] } else { formats::LIGHT.map(sampled).into() },
            resolved_depth: if has_msaa { single(formats::RESOLVED_DEPTH) } else { depth.clone() },
            depth,
            depth_range: std::sync::OnceLock::new(),
            ssao: features.contains(Features::SSAO).then(|| [half(), half()]),
            bloom: features.contains(Features::BLOOM).then(|| [small(), small()]),
            accumulated: is_accumulated.then(|| formats::LIGHT.map(single)),
            picture,
        }
    }
}
