//! Traced light and the environment, as textures; and what a frame makes of them.

use std::sync::Arc;

use glam::{DVec3, IVec3};
use half::f16;
use wgpu::{TextureFormat, TextureView};

use super::surroundings::Surroundings;
use crate::light::{Ambient, Baked, Exposure, Illumination, Metering, Sky};
use crate::render::gpu::{Features, Gpu, data_texture, volume};
use crate::render::view::Frame;

/// The largest that [`f16`] holds, with room for filtering.
const BRIGHTEST_TEXEL: f32 = 6e4;

pub struct LightTextures {
    pub light: Option<Arc<Illumination>>,
    pub pages: TextureView,
    pub walls: TextureView,
    pub atlas: TextureView,
    pub environment: TextureView,
    /// What 1 in that stands for.
    pub environment_unit: f32,
    pub surroundings: Surroundings,
}

/// The light of one frame, where it is physical.
pub struct FrameLight {
    pub light: Arc<Illumination>,
    pub sky: Sky,
    pub exposure: Exposure,
}

impl LightTextures {
    pub fn new(gpu: &Gpu) -> Self {
        let empty = |format| volume(gpu, IVec3::ONE, format, &[0_u32]);
        Self {
            light: None,
            pages: empty(TextureFormat::R32Uint),
            walls: empty(TextureFormat::Rgba8Unorm),
            atlas: empty(TextureFormat::Rgba8Unorm),
            environment: data_texture(gpu, [1, 1], TextureFormat::Rgba8Unorm, &[0_u32]),
            environment_unit: 1.0,
            surroundings: Surroundings::new(gpu),
        }
    }

    /// Uploads what has changed.
    pub fn set(&mut self, gpu: &Gpu, light: Arc<Illumination>) {
        let old = self.light.replace(light.clone());
        if let Some(Baked { nodes, cells, atlas, .. }) = &light.baked {
            if !old.as_ref().and_then(|old| old.baked.as_ref()).is_some_and(|old| Arc::ptr_eq(&old.nodes, nodes)) {
                self.pages = volume(gpu, nodes.pages_size, TextureFormat::R32Uint, &nodes.pages);
            }
            self.walls = volume(gpu, nodes.atlas_size, TextureFormat::Rgba8Unorm, cells);
            self.atlas = volume(gpu, nodes.atlas_size, TextureFormat::Rgba16Float, atlas);
        }
        let held = old.as_ref().and_then(|old| old.environment.as_ref());
        if let Some(environment) =
            light.environment.as_ref().filter(|it| !held.is_some_and(|held| Arc::ptr_eq(held, it)))
        {
            let (shown, unit) = (&environment.shown, environment.usual_radiance().max(1e-20));
            let texel =
                |it: &glam::Vec3| (it / unit).extend(1.0).to_array().map(|it| f16::from_f32(it.min(BRIGHTEST_TEXEL)));
            let (size, texels) = (shown.size.map(|side| side as u32), Vec::from_iter(shown.texels.iter().map(texel)));
            (self.environment, self.environment_unit) =
                (data_texture(gpu, size, TextureFormat::Rgba16Float, &texels), unit);
        }
        self.surroundings.forget();
    }

    /// `None` for even light under the built-in sky, which also stands in until other light is ready.
    pub fn of_frame(&self, frame: &Frame) -> Option<FrameLight> {
        // Plans and cutaways are for finding one's way, and the roof that they leave out would keep them dark.
        let is_whole = frame.cutaway.is_none() && frame.flat_at.is_none();
        let light = self.light.clone().filter(|_| frame.look.is_physical() && is_whole)?;
        let sky = Sky::new(&frame.look, light.environment.clone());
        let (aspect, own) = (f64::from(frame.size[0]) / f64::from(frame.size[1]), Metering::at(frame.pose));
        let exposure = light.exposure(&sky, &frame.look, frame.up, aspect, frame.metering.as_ref().unwrap_or(&own));
        let exposure = if frame.is_raw {
            Exposure { gain: glam::Vec3::ONE, fill: 0.0, evens_out: false, ..exposure }
        } else {
            exposure
        };
        Some(FrameLight { light, sky, exposure })
    }
}

impl FrameLight {
    pub fn features(&self) -> Features {
        let baked =
            self.light.baked.as_ref().map(|it| Features::BAKED | Features::DOUBLE_SIDED.when(it.is_two_sided()));
        Features::PHYSICAL | baked.unwrap_or_default()
    }

    pub fn has_movers(&self) -> bool {
        self.light.baked.as_ref().is_some_and(|baked| baked.has_movers)
    }

    pub fn around(&self, place: DVec3, rays: usize) -> Ambient {
        self.light.baked.as_ref().map_or(self.sky.open, |baked| baked.around(&self.sky, place, rays))
    }
}
