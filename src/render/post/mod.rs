//! From the light that was drawn to a finished picture: MSAA resolve, SSAO, eye-dome lighting, accumulation, tonemap.

mod fullscreen;

use self::fullscreen::FullscreenPass;
pub use self::fullscreen::Recorder;
use super::gpu::binding::{IMAGE, MSAA_TEXELS, TEXELS};
use super::gpu::{Features, Gpu, Shader, bilinear_sampler, shader};
use super::view::Targets;

const RESOLVE_DEPTH: Shader = shader!("resolve_depth", uses "fullscreen");
const SSAO: Shader = shader!("ssao", uses "fullscreen", "depth");
const COMPOSITE: Shader = shader!("composite", uses "fullscreen", "depth", "light");
const UPSCALE: Shader = shader!("upscale", uses "fullscreen");

pub struct Post {
    resolve_depth: FullscreenPass,
    ssao: FullscreenPass,
    /// From one sample for each pixel, and from MSAA's.
    composite: [FullscreenPass; 2],
    upscale: FullscreenPass,
}

impl Post {
    pub fn new(gpu: &Gpu, globals: &wgpu::BindGroupLayout) -> Self {
        let pass = |shader, inputs: &[_]| FullscreenPass::new(gpu, globals, shader, inputs, None);
        let bilinear = bilinear_sampler(gpu, wgpu::AddressMode::ClampToEdge, None);
        Self {
            resolve_depth: pass(RESOLVE_DEPTH, &[MSAA_TEXELS]),
            ssao: pass(SSAO, &[TEXELS; 2]),
            composite: [TEXELS, MSAA_TEXELS].map(|light| pass(COMPOSITE, &[TEXELS, TEXELS, light, light])),
            upscale: FullscreenPass::new(gpu, globals, UPSCALE, &[IMAGE], Some(bilinear)),
        }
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
        composite.draw(recorder, features, &inputs, &[colour, shares], Some(1.0 / f64::from(index + 1)));
        if is_shown {
            self.composite[0].draw(
                recorder,
                Features::TONEMAP,
                &[depth, depth, colour, shares],
                &[&targets.picture],
                None,
            );
        }
    }

    /// Copies the picture to an output of any size.
    pub fn upscale(&mut self, recorder: &mut Recorder<'_>, targets: &Targets, output: &wgpu::TextureView) {
        self.upscale.draw(recorder, targets.plan.features & Features::DIRECT, &[&targets.picture], &[output], None);
    }
}

#[test]
fn its_shaders_are_valid() {
    [RESOLVE_DEPTH, SSAO, COMPOSITE, UPSCALE].iter().for_each(Shader::assert_valid_with_any_two_features);
}
