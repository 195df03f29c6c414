//! The 3D pictures in the window. Panels ask for them, and they are drawn once the frame's layout is known.

use std::sync::Arc;

use egui::{Color32, Rect, TextureId, pos2};

use super::Editor;
use crate::path::{Look, Pose};
use crate::render::{Frame, Gpu, Line, Overlay, Renderer, Viewport};
use crate::scene::{ClipTime, Scene};

/// The ids that egui-wgpu gives to the first two textures registered with it.
const TEXTURES: [TextureId; 2] = [TextureId::User(0), TextureId::User(1)];
/// How long a picture must rest before it is worth drawing at full quality.
const REST_SECS: f64 = 0.25;
/// Edging more lines than this would slow a drag down.
const MOST_EDGED_LINES: usize = 6000;

#[derive(Clone, Copy)]
pub enum Slot {
    Large,
    Small,
}

/// Overlays that change at different rates, so that each is uploaded only when it must be.
#[derive(Clone, Copy)]
pub enum Layer {
    Path,
    Camera,
    Keys,
    /// For the open tool dialog; cleared when it closes.
    Tool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    pub pose: Pose,
    pub size: [u32; 2],
    /// The editing view, as opposed to the film's picture.
    pub with_overlays: bool,
}

#[derive(Default)]
pub struct Requests {
    pub large: Option<Request>,
    pub small: Option<Request>,
    /// The document's revision when this frame began.
    pub revision: u64,
    overlays: [Overlay; 4],
}

impl Requests {
    pub fn set_overlay(&mut self, layer: Layer, mut overlay: Overlay) {
        // A dark edge keeps a line readable on a white wall as on a night sky.
        let edge = |line: &Line| Line { colour: [10, 12, 16, line.colour[3] / 2], width: line.width + 2.0, ..*line };
        if overlay.lines.len() <= MOST_EDGED_LINES {
            overlay.lines.splice(0..0, overlay.lines.iter().map(edge).collect::<Vec<_>>());
        }
        self.overlays[layer as usize] = overlay;
    }

    #[cfg(test)]
    pub fn overlays(&self) -> &[Overlay] {
        &self.overlays
    }

    /// Paints a picture of the scene into `rect`, pixel for pixel.
    pub fn paint(&mut self, painter: &egui::Painter, slot: Slot, rect: Rect, pose: Pose, with_overlays: bool) {
        let pixels = rect.size() * painter.pixels_per_point();
        let size = [pixels.x, pixels.y].map(|side| side.round().max(1.0) as u32);
        *match slot {
            Slot::Large => &mut self.large,
            Slot::Small => &mut self.small,
        } = Some(Request { pose, size, with_overlays });
        painter.image(
            TEXTURES[slot as usize],
            rect,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
    }
}

pub struct Pictures {
    renderer: Renderer,
    scene: Option<Arc<Scene>>,
    slots: [Picture; 2],
}

struct Picture {
    view: Viewport,
    /// What it last showed, apart from overlays.
    subject: Option<(Request, Option<ClipTime>, Look, Option<f64>)>,
    changed_at: f64,
}

impl Pictures {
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
        let slots =
            TEXTURES.map(|_| Picture { view: Viewport::default(), subject: None, changed_at: f64::NEG_INFINITY });
        Self { renderer: Renderer::new(gpu), scene: None, slots }
    }

    pub fn draw(&mut self, gpu: &Gpu, interface: &mut egui_wgpu::Renderer, editor: &mut Editor) {
        self.upload(editor);
        let (document, at) = (editor.project.document(), editor.clip_time());
        let requests = [editor.pictures.large, editor.pictures.small];
        for ((picture, request), texture) in self.slots.iter_mut().zip(requests).zip(TEXTURES) {
            let Some(request) = request else { continue };
            let cutaway = editor.cutaway_height().filter(|_| request.with_overlays);
            let subject = Some((request, at, document.look.clone(), cutaway));
            if picture.subject != subject {
                (picture.subject, picture.changed_at) = (subject, editor.now);
            }
            let frame = Frame {
                pose: request.pose,
                size: request.size,
                up: document.up,
                look: document.look.clone(),
                at,
                cutaway,
                grid: request.with_overlays && editor.preferences.grid,
            };
            let overlays = if request.with_overlays { &editor.pictures.overlays[..] } else { &[] };
            picture.view.set_overlays(overlays, editor.context.pixels_per_point());
            let is_moving = editor.now - picture.changed_at < REST_SECS || editor.view.is_navigating();
            let drawn = picture.view.draw(&mut self.renderer, &frame, is_moving);
            if let Some(view) = picture.view.texture().filter(|_| drawn.texture_changed) {
                interface.update_egui_texture_from_wgpu_texture(&gpu.device, view, wgpu::FilterMode::Linear, texture);
            }
            if drawn.is_draft && !editor.view.is_navigating() {
                editor.context.request_repaint_after_secs(REST_SECS as f32 + 0.03);
            }
        }
    }

    fn upload(&mut self, editor: &mut Editor) {
        let scene = editor.stage.scene();
        if scene.map(Arc::as_ptr) != self.scene.as_ref().map(Arc::as_ptr) {
            self.scene = scene.cloned();
            match scene {
                Some(scene) => self.renderer.set_scene(scene.clone()),
                None => self.renderer.clear_scene(),
            }
        }
    }
}
