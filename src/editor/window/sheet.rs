//! Draws the storyboard's thumbnails into the one texture that holds them all.

use std::time::{Duration, Instant};

use crate::editor::model::storyboard::{SHEET, Storyboard};
use crate::render::{Frame, Gpu, Renderer, Viewport, describe_texture};

/// No thumbnail is started after this much of a frame, so a click that comes meanwhile hardly waits.
const BUDGET: Duration = Duration::from_millis(25);

pub struct Sheet {
    pub texture: wgpu::Texture,
    viewport: Viewport,
}

impl Sheet {
    pub fn new(gpu: &Gpu) -> Self {
        let plain = describe_texture(SHEET, wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureUsages::COPY_DST);
        let texture = gpu.device.create_texture(&plain);
        Self { texture, viewport: Viewport::for_thumbnails() }
    }

    pub fn draw_some(&mut self, renderer: &mut Renderer, storyboard: &mut Storyboard) {
        let began = Instant::now();
        for ([x, y], it) in storyboard.take_stale() {
            self.viewport.draw(renderer, &Frame::new(it.pose, it.size, it.up, &it.look, it.at), false);
            let Some(picture) = self.viewport.texture().map(wgpu::TextureView::texture) else { return };
            let mut encoder = renderer.gpu.device.create_command_encoder(&Default::default());
            let cell =
                wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..self.texture.as_image_copy() };
            encoder.copy_texture_to_texture(picture.as_image_copy(), cell, picture.size());
            renderer.gpu.queue.submit([encoder.finish()]);
            renderer.gpu.wait(None);
            if began.elapsed() > BUDGET {
                return;
            }
        }
    }
}
