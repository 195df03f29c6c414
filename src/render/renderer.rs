//! The passes that make a picture.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;
use wgpu::{BindingResource, BufferUsages, LoadOp};

use super::camera::Camera;
use super::daylight::{CLOUD_NOISE_SIDE, Daylight, cloud_noise};
use super::draw_list::{DrawList, Pass, PointDetail};
use super::globals::Globals;
use super::gpu_scene::GpuScene;
use super::overlay::Triangles;
use super::pipelines::{OUTPUT_FORMAT, Pipelines};
use super::quality::{Quality, Shading, jitter};
use super::resources::{CLEAR_DEPTH, Stream, attach, begin_pass, bind, data_texture, empty_buffer, target};
use super::scene_pass::{ListBuffers, Recorder};
use super::shaders::{Features, Program};
use super::shadows::{Coverage, MAPS, ShadowMaps};
use super::sieve::Sieve;
use super::targets::{Cover, Plan, Targets};
use super::{Frame, Gpu, Overlay};
use crate::scene::colour::linear_from_srgb;
use crate::scene::{Bounds, ClipTime, Scene};

const OVERLAY_LAYERS: usize = 4;
/// Beyond this, the samples would take more than half a gigabyte.
const MOST_MULTISAMPLED_PIXELS: u64 = 1 << 24;
/// So many shifted passes smooth edges better than multisampling does.
const PASSES_THAT_ANTIALIAS: u32 = 8;
const PLAIN_BACKGROUND: [u8; 3] = [168, 186, 208];

/// Draws one scene, and overlays on it, into any number of views.
pub struct Renderer {
    pub(super) gpu: Gpu,
    /// No two renderers, scenes or states of the overlays share a number, so a view can tell what it holds.
    pub(super) identity: u64,
    pub(super) scene_version: u64,
    pub(super) overlay_version: u64,
    /// Only on a software adapter.
    pub(super) sieve: Option<Sieve>,
    pipelines: Pipelines,
    scene: GpuScene,
    overlays: [Overlay; OVERLAY_LAYERS],
    globals: wgpu::Buffer,
    list_buffers: ListBuffers,
    overlay_vertices: Stream,
    overlay_indices: Stream,
    no_shadows: ShadowMaps,
    shadow_sampler: wgpu::Sampler,
    cloud_noise: wgpu::TextureView,
    cloud_sampler: wgpu::Sampler,
}

/// The textures of one view.
#[derive(Default)]
pub(super) struct Canvas {
    pub renderer: u64,
    /// How many times the present scene has been drawn.
    pub exposures: u64,
    pub scene: u64,
    pub output: Option<wgpu::TextureView>,
    /// The targets last used, then the ones before: a view switches between draft and fine at every gesture.
    targets: Vec<Targets>,
    shadows: Option<ShadowMaps>,
}

impl Canvas {
    /// The picture before [`Renderer::present`], if it already holds sRGB bytes. Its alpha is not opacity.
    pub fn developed(&self) -> Option<&wgpu::TextureView> {
        self.targets.first().filter(|targets| !targets.plan.averaged).map(|targets| &targets.picture)
    }
}

/// One of the `count` passes that are averaged into a picture.
#[derive(Clone, Copy)]
pub(super) struct Exposure {
    pub quality: Quality,
    pub index: u32,
    pub count: u32,
    /// Textures are read this many times finer than one pass could show without shimmer.
    pub supersampling: u32,
}

fn fresh_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Renderer {
    /// A renderer with an empty scene.
    pub fn new(gpu: &Gpu) -> Self {
        let pipelines = Pipelines::new(gpu);
        let sampler = |address_mode, compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                compare,
                ..Default::default()
            })
        };
        Self {
            gpu: gpu.clone(),
            identity: fresh_number(),
            scene_version: fresh_number(),
            overlay_version: fresh_number(),
            sieve: gpu.is_software().then(Sieve::default),
            scene: GpuScene::new(gpu, &pipelines.layouts, Arc::default()),
            pipelines,
            overlays: Default::default(),
            globals: empty_buffer(gpu, BufferUsages::UNIFORM, size_of::<Globals>() as u64),
            list_buffers: ListBuffers::new(gpu),
            overlay_vertices: Stream::new(gpu, BufferUsages::VERTEX),
            overlay_indices: Stream::new(gpu, BufferUsages::INDEX),
            no_shadows: ShadowMaps::new(gpu, 1),
            shadow_sampler: sampler(wgpu::AddressMode::ClampToEdge, Some(wgpu::CompareFunction::GreaterEqual)),
            cloud_noise: data_texture(gpu, [CLOUD_NOISE_SIDE; 2], wgpu::TextureFormat::R8Unorm, &cloud_noise()),
            cloud_sampler: sampler(wgpu::AddressMode::Repeat, None),
        }
    }

    /// Uploads a scene in place of the last.
    pub fn set_scene(&mut self, scene: Arc<Scene>) {
        if !Arc::ptr_eq(&scene, &self.scene.arrangement.scene) {
            // The old scene goes first, so that the two never need room together.
            self.clear_scene();
            self.scene = GpuScene::new(&self.gpu, &self.pipelines.layouts, scene);
        }
    }

    /// Leaves only the sky, the grid and the overlays.
    pub fn clear_scene(&mut self) {
        self.scene = GpuScene::new(&self.gpu, &self.pipelines.layouts, Arc::default());
        self.scene_version = fresh_number();
    }

    /// Replaces one of the four layers of overlays. Higher layers are drawn over lower ones.
    pub fn set_overlay(&mut self, layer: usize, overlay: &Overlay) {
        let held = &mut self.overlays[layer];
        if held != overlay {
            held.lines.clone_from(&overlay.lines);
            held.dots.clone_from(&overlay.dots);
            self.overlay_version = fresh_number();
        }
    }

    /// The nearest size of the same shape that the adapter can draw.
    pub(super) fn drawable_size(&self, size: [u32; 2]) -> [u32; 2] {
        let (longest, largest) = (u64::from(size[0].max(size[1]).max(1)), u64::from(self.gpu.largest_texture()));
        size.map(|side| (u64::from(side) * longest.min(largest) / longest).max(1) as u32)
    }

    pub(super) fn known_clip(&self, at: Option<ClipTime>) -> Option<ClipTime> {
        at.filter(|at| self.scene.arrangement.scene.clip(at.clip).is_some())
    }

    /// Without multisampling, shifted passes are averaged instead.
    pub(super) fn passes_to_antialias(&self, size: [u32; 2]) -> u32 {
        if self.can_multisample(size) { 1 } else { 4 }
    }

    fn can_multisample(&self, size: [u32; 2]) -> bool {
        !self.gpu.is_opengl() && u64::from(size[0]) * u64::from(size[1]) <= MOST_MULTISAMPLED_PIXELS
    }

    fn focus(&self) -> Bounds {
        let focus = self.scene.arrangement.scene.focus;
        if focus.is_empty() { Bounds { min: DVec3::splat(-5.0), max: DVec3::splat(5.0) } } else { focus }
    }

    fn camera(&self, frame: &Frame<'_>) -> Camera {
        let (focus, eye) = (self.focus(), frame.pose.position);
        let (of_size, of_distance) = if self.gpu.is_opengl() { (3e-4, 2e-2) } else { (2e-5, 1e-3) };
        let near = of_size * focus.diagonal() + of_distance * eye.distance(eye.clamp(focus.min, focus.max));
        Camera::new(frame.pose, frame.up, frame.size, near)
    }

    /// Sets the globals of the next submission.
    fn bind_globals(&self, globals: &Globals, shadows: Option<&ShadowMaps>) -> wgpu::BindGroup {
        self.gpu.queue.write_buffer(&self.globals, 0, bytemuck::bytes_of(globals));
        let resources = [
            self.globals.as_entire_binding(),
            BindingResource::TextureView(&shadows.unwrap_or(&self.no_shadows).all),
            BindingResource::Sampler(&self.shadow_sampler),
            BindingResource::TextureView(&self.scene.joints),
            BindingResource::TextureView(&self.cloud_noise),
            BindingResource::Sampler(&self.cloud_sampler),
        ];
        bind(&self.gpu, &self.pipelines.layouts.globals, resources)
    }

    /// Culls the scene for a pass, and uploads what is left for the next submission.
    fn prepare(&mut self, pass: &Pass) -> DrawList {
        let most_indices = (self.gpu.device.limits().max_buffer_size / 4).min(1 << 26) as usize;
        let list = DrawList::new(&self.scene.arrangement, pass, self.sieve.as_mut(), most_indices);
        self.list_buffers.fill(&self.gpu, &list);
        list
    }

    fn recorder(&self, fine_textures: bool) -> Recorder<'_> {
        Recorder {
            gpu: &self.gpu,
            pipelines: &self.pipelines,
            scene: &self.scene,
            buffers: &self.list_buffers,
            fine_textures,
        }
    }

    /// Redraws the maps that are out of date, and describes them all in `globals`.
    fn cast_shadows(&mut self, maps: &mut ShadowMaps, wanted: &[Coverage], eye: DVec3, globals: &mut Globals) {
        for (index, &coverage) in wanted.iter().enumerate() {
            coverage.describe(index, maps.side, eye, globals);
            if maps.held[index].replace(coverage) == Some(coverage) {
                continue;
            }
            let (projection, size) = (coverage.projection(), [maps.side; 2]);
            let cut_height = coverage.cutaway.map(|height| projection.height_over_origin(height));
            let (features, points) = (Features::CASTER, PointDetail::default());
            let list = self.prepare(&Pass { projection, size, features, points, cut_height });
            let mut from_sun = Globals::default();
            from_sun.clip_from_eye = projection.clip_from_eye.as_mat4();
            from_sun.cut_at(cut_height);
            let from_sun = self.bind_globals(&from_sun, None);
            self.gpu.run(|encoder| {
                let mut pass = begin_pass(encoder, &[], Some((&maps.layer(index), CLEAR_DEPTH)));
                pass.set_bind_group(0, &from_sun, &[]);
                self.recorder(false).record(&mut pass, &list.draws);
            });
        }
    }

    /// Draws the scene once, and averages that into the canvas's picture.
    pub(super) fn expose(&mut self, canvas: &mut Canvas, frame: &Frame<'_>, exposure: Exposure) {
        let Exposure { quality, index, count, supersampling } = exposure;
        if std::mem::replace(&mut canvas.scene, self.scene_version) != self.scene_version {
            (canvas.renderer, canvas.shadows, canvas.exposures) = (self.identity, None, 0);
        }
        canvas.exposures += 1;
        self.scene.pose(&self.gpu, &self.pipelines.layouts, frame.at);
        let (is_fine, is_plain) = (quality.shading == Shading::Fine, quality.shading == Shading::Plain);
        let (size, focus, look) = (quality.scene_size(frame.size), self.focus(), frame.look);
        let camera = self.camera(frame).resampled(size, jitter(index, count));
        let mut globals = Globals::new(&camera, look, &focus);
        let projection = camera.projection();
        let cut_height = frame.cutaway.map(|height| projection.height_over_origin(height));
        globals.cut_at(cut_height);
        globals.scale_light(self.scene.light_gain);
        globals.noise_shift = index as f32 / count as f32;
        globals.mip_bias = -(supersampling as f32).log2();

        let light = Daylight::new(look);
        let has_shadows = look.shadows && !is_plain && light.sun.max_element() > 0.0 && self.scene.has_casters;
        if has_shadows {
            let side = ShadowMaps::side_for(&self.gpu, frame.size);
            let maps = canvas.shadows.take().filter(|maps| maps.side == side);
            let maps = canvas.shadows.insert(maps.unwrap_or_else(|| ShadowMaps::new(&self.gpu, side)));
            let mut wanted = Coverage::plan(&camera, light.to_sun, &focus, frame.at, frame.cutaway);
            wanted.truncate(if is_fine { MAPS } else { 1 });
            self.cast_shadows(maps, &wanted, camera.pose.position, &mut globals);
        }

        let effects = if self.scene.is_cloud { Features::EYE_DOME } else { Features::OCCLUSION.when(is_fine) };
        let multisampled = is_fine && count < PASSES_THAT_ANTIALIAS && self.can_multisample(size);
        let plan = Plan { size, multisampled, effects, averaged: count > 1 };
        let kept = canvas.targets.iter().position(|targets| targets.plan == plan).map(|at| canvas.targets.remove(at));
        canvas.targets.truncate(1);
        canvas.targets.insert(0, kept.unwrap_or_else(|| Targets::new(&self.gpu, &self.pipelines, plan)));
        let targets = &canvas.targets[0];

        let sampling = Features::MULTISAMPLED.when(plan.multisampled);
        let points = PointDetail {
            focal_pixels: camera.focal_pixels(),
            size: look.point_size,
            closest_pixels: if is_fine { 0.35 } else { 0.75 },
            budget: quality.point_budget,
        };
        let features = quality.features() | sampling | Features::SHADOWS.when(has_shadows);
        let list = self.prepare(&Pass { projection, size, features, points, cut_height });
        let (opaque, blended) =
            list.draws.split_at(list.draws.partition_point(|draw| !draw.features.has(Features::BLEND)));

        let background = look.background.or(is_plain.then_some(PLAIN_BACKGROUND));
        let [r, g, b] = background.unwrap_or_default().map(|code| linear_from_srgb(code).into());
        let globals = &self.bind_globals(&globals, canvas.shadows.as_ref());
        self.gpu.run(|encoder| {
            // Mesa's software adapter shades hidden pixels all the same when it multisamples.
            let has_depth = !list.walls.is_empty() && !plan.multisampled;
            if has_depth {
                let mut pass = begin_pass(encoder, &[], Some((&targets.depth, CLEAR_DEPTH)));
                pass.set_bind_group(0, globals, &[]);
                self.recorder(false).record(&mut pass, &list.walls);
            }
            let depth = (&targets.depth, if has_depth { LoadOp::Load } else { CLEAR_DEPTH });
            let colour = attach(&targets.colour, LoadOp::Clear(wgpu::Color { r, g, b, a: 0.0 }));
            let mut pass = begin_pass(encoder, &[colour], Some(depth));
            pass.set_bind_group(0, globals, &[]);
            self.recorder(is_fine).record(&mut pass, opaque);
            for (program, vertices, is_shown) in
                [(Program::Sky, 3, background.is_none()), (Program::Grid, 4, frame.grid)]
            {
                if is_shown {
                    pass.set_pipeline(&self.pipelines.get(program, sampling));
                    pass.draw(0..vertices, 0..1);
                }
            }
            self.recorder(is_fine).record(&mut pass, blended);
            drop(pass);
            targets.develop(Cover { encoder, pipelines: &self.pipelines, globals }, index);
        });
    }

    /// Writes the canvas's picture and the overlays to its output. Returns whether that is a new texture.
    pub(super) fn present(&mut self, canvas: &mut Canvas, frame: &Frame<'_>) -> bool {
        let Some(targets) = canvas.targets.first() else { return false };
        canvas.output.take_if(|output| [output.texture().width(), output.texture().height()] != frame.size);
        let is_new = canvas.output.is_none();
        let output = canvas.output.get_or_insert_with(|| target(&self.gpu, frame.size, OUTPUT_FORMAT, 1));

        let camera = self.camera(frame);
        let mut triangles = Triangles::new(&camera, frame.pixels_per_point);
        if frame.overlays {
            self.overlays.iter().for_each(|overlay| triangles.add(overlay));
            self.overlay_vertices.fill(&self.gpu, &triangles.vertices);
            self.overlay_indices.fill(&self.gpu, &triangles.indices);
        }
        let globals = self.bind_globals(&Globals::new(&camera, frame.look, &self.focus()), None);
        self.gpu.run(|encoder| {
            let mut pass = begin_pass(encoder, &[attach(output, LoadOp::Clear(wgpu::Color::BLACK))], None);
            pass.set_bind_group(0, &globals, &[]);
            pass.set_bind_group(1, &targets.finished, &[]);
            pass.set_pipeline(&self.pipelines.get(Program::Present, targets.encoding));
            pass.draw(0..3, 0..1);
            if !triangles.indices.is_empty() {
                pass.set_pipeline(&self.pipelines.get(Program::Overlay, Features::NONE));
                pass.set_vertex_buffer(0, self.overlay_vertices.buffer.slice(..));
                pass.set_index_buffer(self.overlay_indices.buffer.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(0..triangles.indices.len() as u32, 0, 0..1);
            }
        });
        is_new
    }
}
