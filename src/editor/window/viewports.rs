//! Draws the pictures that the panels asked for, into the textures that they painted.

use std::sync::Arc;

use super::sheet::Sheet;
use crate::editor::app::Editor;
use crate::editor::jobs::lighting::Lighting;
use crate::editor::ui::view::TEXTURES;
use crate::editor::ui::widgets::SHEET_TEXTURE;
use crate::light::{Cache, Request};
use crate::render::{Frame, Gpu, Renderer, Viewport};
use crate::scene::Scene;

/// How long a picture must rest before it is worth drawing at full quality: a little more than the gap between two
/// clicks of a wheel.
const REST_SECS: f64 = 0.25;

pub struct Viewports {
    renderer: Renderer,
    scene: Option<Arc<Scene>>,
    sheet: Sheet,
    lighting: Lighting,
    /// Each with the frame that it last showed, and since when.
    slots: [(Viewport, Option<(Frame, f64)>); 3],
}

impl Viewports {
    pub fn new(gpu: &Gpu, interface: &mut egui_wgpu::Renderer) -> Self {
        // The sheet also stands in for the pictures until they are drawn.
        let sheet = Sheet::new(gpu);
        for id in TEXTURES.into_iter().chain([SHEET_TEXTURE]) {
            let view = sheet.texture.create_view(&Default::default());
            let registered = interface.register_native_texture(&gpu.device, &view, wgpu::FilterMode::Linear);
            assert_eq!(registered, id, "the pictures must be the first native textures");
        }
        Self {
            renderer: Renderer::new(gpu),
            scene: None,
            sheet,
            lighting: Lighting::new(Cache::of_user()),
            slots: Default::default(),
        }
    }

    pub fn draw(&mut self, interface: &mut egui_wgpu::Renderer, editor: &mut Editor) {
        let mut is_idle = !editor.context.input(|input| input.pointer.any_down()) && !editor.playback.is_playing();
        let Editor { project, stage, view, context, now, storyboard, preferences, tasks, notices, .. } = editor;
        let is_new_scene = self.follow(stage.scene());
        let look = project.pose().unwrap_or_default().lighting(&project.document().look);
        let request =
            stage.scene().filter(|_| look.is_physical()).map(|it| Request::new(it, project.document(), &look));
        match &request {
            // The scene's first picture gets both cores.
            Some(_) if is_new_scene => context.request_repaint(),
            Some(request) => self.lighting.update(request, tasks).into_iter().for_each(|cause| notices.warn(cause)),
            None => self.lighting.rest(),
        }
        if self.renderer.set_light(request.and_then(|request| self.lighting.light(&request))) || is_new_scene {
            storyboard.forget_pictures();
        }
        for (((viewport, shown), request), texture) in self.slots.iter_mut().zip(view.pictures.0).zip(TEXTURES) {
            let Some(request) = request else { continue };
            let (document, at) = (project.document(), stage.clip_time(project));
            let metered = request.take.filter(|_| look.is_physical());
            let frame = Frame {
                look: if request.take.is_some() { request.pose.lighting(&document.look) } else { look.clone() },
                flat_at: request.flat_at,
                metering: metered.and_then(|take| take.metering(project.sampler(), project.cursor.time)),
                cutaway: view.cutaway_height(project, stage).filter(|_| request.with_overlays),
                grid: request.with_overlays && preferences.grid,
                ..Frame::new(request.pose, request.size, document.up, &look, at)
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
                context.request_repaint_after_secs(if *now - *since < REST_SECS {
                    REST_SECS as f32 + 0.03
                } else {
                    0.0
                });
            }
            is_idle &= !drawn.is_draft;
        }
        if is_idle && storyboard.has_stale() {
            self.sheet.draw_some(&mut self.renderer, storyboard);
            context.request_repaint();
        }
    }

    /// Says whether the scene is another.
    fn follow(&mut self, scene: Option<&Arc<Scene>>) -> bool {
        let is_other = scene.map(Arc::as_ptr) != self.scene.as_ref().map(Arc::as_ptr);
        if is_other {
            self.scene = scene.cloned();
            match scene {
                Some(scene) => self.renderer.set_scene(scene.clone()),
                None => self.renderer.clear_scene(),
            }
        }
        is_other
    }
}
