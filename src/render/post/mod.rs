//! From the light that was drawn to a finished picture: MSAA resolve, SSAO, eye-dome lighting, accumulation, bloom,
//! tonemap.

mod fullscreen;

use self::fullscreen::FullscreenPass;
pub use self::fullscreen::Recorder;
use super::gpu::binding::{IMAGE, MSAA_TEXELS, TEXELS};
use super::gpu::{Features, Gpu, Shader, bilinear_sampler, shader, target};
use super::view::{Targets, formats};

const RESOLVE_DEPTH: Shader = shader!("resolve_depth", uses "fullscreen");
const DEPTH_RANGE: Shader = shader!("depth_range", uses "fullscreen");
const SSAO: Shader = shader!("ssao", uses "fullscreen", "depth");
const COMPOSITE: Shader = shader!("composite", uses "fullscreen", "depth", "light");
const BLOOM: Shader = shader!("bloom", uses "fullscreen");
const UPSCALE: Shader = shader!("upscale", uses "fullscreen");

pub struct Post {
    resolve_depth: FullscreenPass,
    ssao: FullscreenPass,
    /// These two are each from one sample for each pixel, and from MSAA's.
    depth_range: [FullscreenPass; 2],
    composite: [FullscreenPass; 2],
    bloom: FullscreenPass,
    upscale: FullscreenPass,
}

impl Post {
    pub fn new(gpu: &Gpu, globals: &wgpu::BindGroupLayout) -> Self {
        let pass = |shader, inputs: &[_]| FullscreenPass::new(gpu, globals, shader, inputs, None);
        let bilinear = bilinear_sampler(gpu, wgpu::AddressMode::ClampToEdge, None);
        Self {
            resolve_depth: pass(RESOLVE_DEPTH, &[MSAA_TEXELS]),
            ssao: pass(SSAO, &[TEXELS; 2]),
            depth_range: [TEXELS, MSAA_TEXELS].map(|depth| pass(DEPTH_RANGE, &[depth])),
            composite: [TEXELS, MSAA_TEXELS].map(|light| pass(COMPOSITE, &[TEXELS, TEXELS, light, light])),
            bloom: FullscreenPass::new(gpu, globals, BLOOM, &[IMAGE], Some(bilinear.clone())),
            upscale: FullscreenPass::new(gpu, globals, UPSCALE, &[IMAGE], Some(bilinear)),
        }
    }

    /// The depths drawn so far, in a texture that can be read while more is drawn.
    pub fn depth_range<'a>(&mut self, recorder: &mut Recorder<'_>, targets: &'a Targets) -> &'a wgpu::TextureView {
        let range =
            targets.depth_range.get_or_init(|| target(recorder.gpu, targets.plan.size, formats::DEPTH_RANGE, 1));
        let msaa = targets.plan.features & Features::MSAA;
        self.depth_range[usize::from(!msaa.is_empty())].draw(recorder, msaa, &[&targets.depth], &[range], None);
        range
    }

    /// Takes the light just drawn into the mean, as subframe `index`. If it `is_shown`, the mean so far is the picture.
    pub fn accumulate(&mut self, recorder: &mut Recorder<'_>, targets: &Targets, index: u32, is_shown: bool) {
        let [colour, shares] = &targets.light[..] else { return };
        let (features, depth) = (targets.plan.features, &targets.resolved_depth);
        let has_msaa = features.contains(Features::MSAA);
        if has_msaa {
            self.resolve_depth.draw(recorder, Features::empty(), &[&targets.depth], &[depth], None);
        }
        if let Some([noisy, blurred]) = &targets.ssao {
            self.ssao.draw(recorder, Features::empty(), &[depth, depth], &[noisy], None);
            self.ssao.draw(recorder, Features::SSAO_BLUR, &[depth, noisy], &[blurred], None);
        }
        let inputs = [depth, targets.ssao.as_ref().map_or(depth, |[_, blurred]| blurred), colour, shares];
        let composite = &mut self.composite[usize::from(has_msaa)];
        let Some([colour, shares]) = &targets.accumulated else {
            return composite.draw(recorder, features | Features::TONEMAP, &inputs, &[&targets.picture], None);
        };
        let weight = Some(1.0 / f64::from(index + 1));
        composite.draw(recorder, features - Features::BLOOM, &inputs, &[colour, shares], weight);
        if !is_shown {
            return;
        }
        if let Some([one, other]) = &targets.bloom {
            self.bloom.draw(recorder, Features::empty(), &[colour], &[one], None);
            self.bloom.draw(recorder, Features::BLUR_ACROSS, &[one], &[other], None);
            self.bloom.draw(recorder, Features::BLUR_DOWN, &[other], &[one], None);
        }
        let inputs = [depth, targets.bloom.as_ref().map_or(depth, |[blurred, _]| blurred), colour, shares];
        let features = features & (Features::PHYSICAL | Features::BLOOM | Features::COVERAGE) | Features::TONEMAP;
        self.composite[0].draw(recorder, features, &inputs, &[&targets.picture], None);
    }

    /// Copies the picture to an output of any size.
    pub fn upscale(&mut self, recorder: &mut Recorder<'_>, targets: &Targets, output: &wgpu::TextureView) {
        self.upscale.draw(recorder, targets.plan.features & Features::DIRECT, &[&targets.picture], &[output], None);
    }
}

#[test]
fn its_shaders_are_valid() {
    [RESOLVE_DEPTH, DEPTH_RANGE, SSAO, COMPOSITE, BLOOM, UPSCALE]
        .iter()
        .for_each(Shader::assert_valid_with_any_two_features);
}
