//! From the light that was drawn to a finished picture: MSAA resolve, SSAO, eye-dome lighting, accumulation, tonemap.

mod fullscreen;

use self::fullscreen::FullscreenPass;
pub use self::fullscreen::Recorder;
use super::gpu::binding::{IMAGE, MSAA_TEXELS, TEXELS};
use super::gpu::{Features, Gpu, Shader, bilinear_sampler, shader};
use super::view::Targets;

const RESOLVE_DEPTH: Shader = shader!("resolve_depth", uses "fullscreen");
const SSAO: Shader = shader!("ssao", uses "fullscreen", "depth");
const ACCUMULATE: Shader = shader!("accumulate", uses "fullscreen", "depth");
const TONEMAP: Shader = shader!("tonemap", uses "fullscreen", "light");
const UPSCALE: Shader = shader!("upscale", uses "fullscreen");

pub struct Post {
    resolve_depth: FullscreenPass,
    ssao: FullscreenPass,
    /// From one sample for each pixel, and from MSAA's.
    accumulate: [FullscreenPass; 2],
    tonemap: FullscreenPass,
    upscale: FullscreenPass,
}

impl Post {
    pub fn new(gpu: &Gpu, globals: &wgpu::BindGroupLayout) -> Self {
        let pass = |shader, inputs: &[_]| FullscreenPass::new(gpu, globals, shader, inputs, None);
        let bilinear = bilinear_sampler(gpu, wgpu::AddressMode::ClampToEdge, None);
        Self {
            resolve_depth: pass(RESOLVE_DEPTH, &[MSAA_TEXELS]),
            ssao: pass(SSAO, &[TEXELS; 2]),
            accumulate: [TEXELS, MSAA_TEXELS]
                .map(|light| pass(ACCUMULATE, &[TEXELS, TEXELS, light, light]).averaging()),
            tonemap: pass(TONEMAP, &[TEXELS; 2]),
            upscale: FullscreenPass::new(gpu, globals, UPSCALE, &[IMAGE], Some(bilinear)),
        }
    }

    /// Takes the light just drawn into the mean, as subframe `index`.
    pub fn accumulate(&mut self, recorder: &mut Recorder<'_>, targets: &Targets, index: u32) {
        let Some(accumulated) = &targets.accumulated else { return };
        let (features, depth) = (targets.plan.features, &targets.resolved_depth);
        let has_msaa = features.contains(Features::MSAA);
        if has_msaa {
            self.resolve_depth.draw(recorder, Features::empty(), &[&targets.depth], &[depth], 1.0);
        }
        if let Some([noisy, blurred]) = &targets.ssao {
            self.ssao.draw(recorder, Features::empty(), &[depth, depth], &[noisy], 1.0);
            self.ssao.draw(recorder, Features::SSAO_BLUR, &[depth, noisy], &[blurred], 1.0);
        }
        let inputs =
            [depth, targets.ssao.as_ref().map_or(depth, |[_, blurred]| blurred), &targets.light[0], &targets.light[1]];
        self.accumulate[usize::from(has_msaa)].draw(
            recorder,
            features,
            &inputs,
            &accumulated.each_ref(),
            1.0 / f64::from(index + 1),
        );
    }

    /// Makes the picture of the subframes so far.
    pub fn tonemap(&mut self, recorder: &mut Recorder<'_>, targets: &Targets) {
        if let [colour, shares] = targets.accumulated.as_ref().map_or(&targets.light[..], |it| it) {
            self.tonemap.draw(recorder, Features::empty(), &[colour, shares], &[&targets.picture], 1.0);
        }
    }

    /// Copies the picture to an output of any size.
    pub fn upscale(&mut self, recorder: &mut Recorder<'_>, targets: &Targets, output: &wgpu::TextureView) {
        self.upscale.draw(recorder, targets.plan.features & Features::DIRECT, &[&targets.picture], &[output], 1.0);
    }
}

#[test]
fn its_shaders_are_valid() {
    [RESOLVE_DEPTH, SSAO, ACCUMULATE, TONEMAP, UPSCALE].iter().for_each(Shader::assert_valid_with_any_two_features);
}
