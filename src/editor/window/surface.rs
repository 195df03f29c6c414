//! Everything on the GPU that belongs to the window. All of it is made anew when the surface or the device is lost.

use std::sync::Arc;

use wgpu::CurrentSurfaceTexture;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::error::LaunchError;
use super::viewports::Viewports;
use crate::editor::app::Editor;
use crate::editor::ui::theme;
use crate::render::Gpu;

pub struct Canvas {
    window: Arc<Window>,
    pub gpu: Gpu,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    pub is_surface_lost: bool,
    interface: egui_wgpu::Renderer,
    has_font_atlas: bool,
    viewports: Viewports,
}

impl Canvas {
    pub fn new(event_loop: &ActiveEventLoop, window: Arc<Window>, editor: &mut Editor) -> Result<Self, LaunchError> {
        let graphics = |error: &dyn std::fmt::Display| LaunchError::Graphics(error.to_string());
        let display = Box::new(event_loop.owned_display_handle());
        let instance = Gpu::instance(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(window.clone()).map_err(|_| {
            graphics(&"no graphics driver was found. Install your GPU's driver, or on Debian mesa-vulkan-drivers, which needs no GPU.")
        })?;
        let gpu = Gpu::new(instance, Some(&surface)).map_err(|error| graphics(&error))?;
        let config = surface.get_default_config(&gpu.adapter, 1, 1);
        let mut config = config.ok_or_else(|| graphics(&"the graphics adapter cannot show pictures in this window"))?;
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        config.format = formats.into_iter().find(|format| plain.contains(format)).unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;
        config.desired_maximum_frame_latency = 1;
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let mut interface = egui_wgpu::Renderer::new(&gpu.device, config.format, options);
        let viewports = Viewports::new(&gpu, &mut interface);
        editor.dialogs.adapter = gpu.description();
        editor.view.forget_textures();
        Ok(Self {
            window,
            gpu,
            surface,
            config,
            is_configured: false,
            is_surface_lost: false,
            interface,
            has_font_atlas: false,
            viewports,
        })
    }

    pub fn is_lost(&self) -> bool {
        self.is_surface_lost || self.gpu.is_lost()
    }

    pub fn paint(&mut self, editor: &mut Editor, mut output: egui::FullOutput) {
        let (context, gpu) = (editor.context.clone(), self.gpu.clone());
        if !std::mem::replace(&mut self.has_font_atlas, true) {
            // egui sends only changes, and a new device has nothing to apply them to.
            let atlas =
                egui::epaint::ImageDelta::full(context.fonts(|fonts| fonts.image()), egui::TextureOptions::LINEAR);
            output.textures_delta.set.insert(egui::TextureId::default(), [atlas].into_iter().collect());
        }
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.interface.update_texture(&gpu.device, &gpu.queue, id, delta));
        }
        if let Some(target) = self.acquire(&context) {
            self.viewports.draw(&mut self.interface, editor);
            let meshes = context.tessellate(output.shapes, output.pixels_per_point);
            self.draw_interface(&target.texture, &meshes, output.pixels_per_point);
            self.window.pre_present_notify();
            gpu.queue.present(target);
        }
        output.textures_delta.free.drain().for_each(|id| self.interface.free_texture(&id));
        if let Some(error) = gpu.take_error().filter(|_| !self.is_lost()) {
            editor.notices.warn(format!("The picture may be incomplete: {error}"));
            context.request_repaint_after_secs(0.2);
        }
        if self.is_lost() {
            context.request_repaint_after_secs(0.2);
        }
    }

    /// The texture to draw this frame into; none while the window cannot be seen.
    fn acquire(&mut self, context: &egui::Context) -> Option<wgpu::SurfaceTexture> {
        let (size, largest) = (self.window.inner_size(), self.gpu.device.limits().max_texture_dimension_2d);
        let size = (size.width.min(largest), size.height.min(largest));
        if size.0 == 0 || size.1 == 0 || self.is_lost() {
            return None;
        }
        if !self.is_configured || size != (self.config.width, self.config.height) {
            (self.config.width, self.config.height) = size;
            self.surface.configure(&self.gpu.device, &self.config);
            self.is_configured = true;
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(texture) => return Some(texture),
            CurrentSurfaceTexture::Suboptimal(texture) => {
                self.is_configured = false;
                return Some(texture);
            }
            CurrentSurfaceTexture::Occluded => return None,
            CurrentSurfaceTexture::Timeout => {}
            CurrentSurfaceTexture::Outdated => self.is_configured = false,
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => self.is_surface_lost = true,
        }
        context.request_repaint_after_secs(0.05);
        None
    }

    fn draw_interface(&mut self, target: &wgpu::Texture, meshes: &[egui::ClippedPrimitive], pixels_per_point: f32) {
        let Gpu { device, queue, .. } = &self.gpu;
        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels: [target.width(), target.height()], pixels_per_point };
        let mut encoder = device.create_command_encoder(&Default::default());
        let uploads = self.interface.update_buffers(device, queue, &mut encoder, meshes, &screen);
        let linear = egui::Rgba::from(theme::PANEL).to_array();
        let [r, g, b, a] =
            if target.format().is_srgb() { linear } else { theme::PANEL.to_normalized_gamma_f32() }.map(f64::from);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("interface"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        self.interface.render(&mut pass.forget_lifetime(), meshes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }
}
