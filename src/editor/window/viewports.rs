//! Draws the pictures that the panels asked for, into the textures that they painted.

use std::sync::Arc;

use crate::editor::app::Editor;
use crate::editor::ui::view::TEXTURES;
use crate::render::{Frame, Gpu, Renderer, Viewport};
use crate::scene::Scene;

/// How long a picture must rest before it is worth drawing at full quality: a little more than the gap between two
/// clicks of a wheel.
const REST_SECS: f64 = 0.25;

pub struct Viewports {
    renderer: Renderer,
    scene: Option<Arc<Scene>>,
    /// Each with the frame that it last showed, and since when.
    slots: [(Viewport, Option<(Frame, f64)>); 2],
}

impl Viewports {
    pub fn new(gpu: &Gpu, interface: &mut egui_wgpu::Renderer) -> Self {
        let blank = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("picture not drawn yet"),
            size: wgpu::Extent3d::default(),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let blank = blank.create_view(&Default::default());
        let registered =
            TEXTURES.map(|_| interface.register_native_texture(&gpu.device, &blank, wgpu::FilterMode::Linear));
        assert_eq!(registered, TEXTURES, "the pictures must be the first native textures");
        Self { renderer: Renderer::new(gpu), scene: None, slots: Default::default() }
    }

    pub fn draw(&mut self, interface: &mut egui_wgpu::Renderer, editor: &Editor) {
        let Editor { project, stage, view, context, now, .. } = editor;
        self.follow(stage.scene());
        for (((viewport, shown), request), texture) in
            self.slots.iter_mut().zip([view.pictures.large, view.pictures.small]).zip(TEXTURES)
        {
            let Some(request) = request else { continue };
            let frame = Frame {
                pose: request.pose,
                size: request.size,
                up: project.document().up,
                look: project.document().look.clone(),
                at: stage.clip_time(project),
                cutaway: view.cutaway_height(project, stage).filter(|_| request.with_overlays),
                grid: request.with_overlays && editor.preferences.grid,
            };
            shown.take_if(|(shown, _)| *shown != frame);
            let (frame, since) = shown.get_or_insert((frame, *now));
            viewport.set_overlays(if request.with_overlays { &view.overlays } else { &[] }, context.pixels_per_point());
            let drawn = viewport.draw(&mut self.renderer, frame, *now - *since < REST_SECS || view.is_navigating());
            if let Some(picture) = viewport.texture().filter(|_| drawn.texture_changed) {
                interface.update_egui_texture_from_wgpu_texture(
                    &self.renderer.gpu.device,
                    picture,
                    wgpu::FilterMode::Linear,
                    texture,
                );
            }
            if drawn.is_draft && !view.is_navigating() {
                context.request_repaint_after_secs(REST_SECS as f32 + 0.03);
            }
        }
    }

    fn follow(&mut self, scene: Option<&Arc<Scene>>) {
        if scene.map(Arc::as_ptr) != self.scene.as_ref().map(Arc::as_ptr) {
            self.scene = scene.cloned();
            match scene {
                Some(scene) => self.renderer.set_scene(scene.clone()),
                None => self.renderer.clear_scene(),
            }
        }
    }
}
