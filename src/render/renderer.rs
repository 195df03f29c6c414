//! The passes that make a picture.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use wgpu::LoadOp;

use super::cull::{self, Frustum, TriangleCuller};
use super::gpu::{CLEAR_DEPTH, Features, Gpu, attach, begin_pass};
use super::overlay::Overlay;
use super::phases::{self, Draw, Phase};
use super::post::{Post, Recorder};
use super::primitives::{self, LayerPass, Layouts, OverlayPass, Primitive, ScenePass};
use super::view::{
    Aperture, CASCADES, Camera, Cascade, CascadeMaps, Frame, Globals, GlobalsBinding, Quality, Shading, TargetPlan,
    Targets, jitter,
};
use super::world::{FrameLight, LightTextures, World, material_layout};
use crate::light::Illumination;
use crate::scene::Scene;
use crate::scene::colour::linear_from_srgb;

/// Beyond this, the samples would take more than a gigabyte.
const MOST_MSAA_PIXELS: u64 = 1 << 24;
/// Twice MSAA's samples: so many jittered subframes smooth edges better than it does.
const SUBFRAMES_THAT_ANTIALIAS: u32 = 8;
/// Uploads are staged in memory until they are submitted, so that happens after about 100 MB of vertices.
const STAGED_VERTICES: usize = 2_000_000;
const PLAIN_BACKGROUND: [u8; 3] = [168, 186, 208];

/// Draws one scene into any number of canvases.
pub struct Renderer {
    pub gpu: Gpu,
    /// No two scenes of any renderers share a number, so a canvas can tell what it holds.
    pub(super) scene_revision: u64,
    pub(super) light_revision: u64,
    /// Only on a software adapter.
    pub(super) triangle_culler: Option<TriangleCuller>,
    /// As on a software adapter.
    pub(super) prefers_processor: bool,
    world: World,
    primitives: Vec<Box<dyn Primitive>>,
    post: Post,
    globals: GlobalsBinding,
    material_layout: wgpu::BindGroupLayout,
    no_cascades: CascadeMaps,
}

/// The textures of one picture.
#[derive(Default)]
pub struct Canvas {
    pub(super) scene_revision: u64,
    /// How many times that scene has been drawn.
    pub(super) subframes: u64,
    /// The targets last used, then the ones before: a view switches between draft and fine at every gesture.
    targets: Vec<Targets>,
    cascades: Option<CascadeMaps>,
}

impl Canvas {
    /// As sRGB bytes.
    pub fn picture(&self) -> Option<&wgpu::Texture> {
        self.targets.first().map(|targets| targets.picture.texture())
    }

    /// As linear light in half floats, after a frame that [`is_raw`](Frame::is_raw).
    pub fn light(&self) -> Option<&wgpu::Texture> {
        Some(self.targets.first()?.accumulated.as_ref()?[0].texture())
    }

    fn use_targets(&mut self, gpu: &Gpu, plan: TargetPlan) {
        let kept = self.targets.iter().position(|targets| targets.plan == plan).map(|at| self.targets.remove(at));
        self.targets.truncate(1);
        self.targets.insert(0, kept.unwrap_or_else(|| Targets::new(gpu, plan)));
    }
}

/// One of the `count` jittered drawings of the scene that are averaged into a picture.
#[derive(Clone, Copy)]
pub struct Subframe {
    pub quality: Quality,
    pub index: u32,
    pub count: u32,
    /// Textures are read this many times finer than one subframe could show without shimmer.
    pub supersampling: u32,
    /// The mean so far is tone-mapped to the canvas's picture.
    pub is_shown: bool,
}

impl Renderer {
    /// A renderer with an empty scene.
    pub fn new(gpu: &Gpu) -> Self {
        let (globals, material_layout) = (GlobalsBinding::new(gpu), material_layout(gpu));
        Self {
            gpu: gpu.clone(),
            scene_revision: fresh_revision(),
            light_revision: 0,
            triangle_culler: gpu.is_software().then(TriangleCuller::default),
            prefers_processor: gpu.is_software(),
            world: World::new(gpu, &material_layout, Arc::default()),
            primitives: primitives::all(gpu, &Layouts { globals: &globals.layout, material: &material_layout }),
            post: Post::new(gpu, &globals.layout),
            globals,
            material_layout,
            no_cascades: CascadeMaps::new(gpu, 1),
        }
    }

    /// Uploads a scene in place of the last. Another staging of the same meshes keeps what is there.
    pub fn set_scene(&mut self, scene: Arc<Scene>) {
        let old = &self.world.arrangement.scene;
        if Arc::ptr_eq(&scene, old) {
            return;
        }
        let drawn = |world: &World| BTreeSet::from_iter(world.arrangement.objects.iter().map(|object| object.mesh));
        let mut uploaded = BTreeSet::new();
        if scene.meshes.is_same(&old.meshes) && scene.images.is_same(&old.images) {
            uploaded.extend(drawn(&self.world).range(..scene.meshes.len()));
            self.world.restage(&self.gpu, scene);
            self.scene_revision = fresh_revision();
        } else {
            // The old scene goes first, so that the two never need room together.
            self.clear_scene();
            self.world = World::new(&self.gpu, &self.material_layout, scene);
        }
        self.upload(&drawn(&self.world) - &uploaded);
    }

    /// For the frames whose look is physical. Says whether it is another than before.
    pub fn set_light(&mut self, light: Option<&Arc<Illumination>>) -> bool {
        let is_other = light.map(Arc::as_ptr) != self.globals.light.light.as_ref().map(Arc::as_ptr);
        match light {
            _ if !is_other => return false,
            Some(light) => self.globals.light.set(&self.gpu, light.clone()),
            None => self.globals.light = LightTextures::new(&self.gpu),
        }
        self.light_revision += 1;
        true
    }

    /// Leaves only the sky and the grid.
    pub fn clear_scene(&mut self) {
        self.primitives.iter_mut().for_each(|primitive| primitive.unload());
        (self.world, self.scene_revision) =
            (World::new(&self.gpu, &self.material_layout, Arc::default()), fresh_revision());
    }

    fn upload(&mut self, meshes: impl IntoIterator<Item = usize>) {
        let mut staged = 0;
        for index in meshes {
            let mesh = self.world.arrangement.mesh(index);
            self.primitives.iter_mut().for_each(|primitive| primitive.upload(&self.gpu, index, mesh));
            staged += mesh.positions.len();
            if staged > STAGED_VERTICES {
                self.gpu.wait(Some(self.gpu.run(|_| {})));
                staged = 0;
            }
        }
    }

    /// The nearest size of the same shape that the adapter can draw.
    pub fn drawable_size(&self, size: [u32; 2]) -> [u32; 2] {
        let (longest, largest) = (u64::from(size[0].max(size[1]).max(1)), u64::from(self.gpu.largest_texture()));
        size.map(|side| (u64::from(side) * longest.min(largest) / longest).max(1) as u32)
    }

    /// Without MSAA, as many jittered subframes are averaged instead.
    pub fn subframes_to_antialias(&self, size: [u32; 2]) -> u32 {
        let has_msaa = !self.gpu.is_opengl() && u64::from(size[0]) * u64::from(size[1]) <= MOST_MSAA_PIXELS;
        if has_msaa || self.world.is_all_splats() { 1 } else { super::view::formats::MSAA_SAMPLES }
    }

    /// The fewest that give a fine frame its smooth edges and its depth of field.
    pub fn subframes(&self, frame: &Frame) -> u32 {
        let for_lens = self.aperture(frame).map_or(1, |aperture| aperture.subframes(self.has_splats()));
        // MSAA's samples would reach into the pixels of the other frames.
        let for_interleave = if frame.interleave.is_some() { SUBFRAMES_THAT_ANTIALIAS } else { 1 };
        self.subframes_to_antialias(frame.size).max(for_lens).max(for_interleave)
    }

    fn has_splats(&self) -> bool {
        !self.world.arrangement.captures.is_empty()
    }

    fn aperture(&self, frame: &Frame) -> Option<Aperture> {
        Aperture::of(frame, self.world.arrangement.scene.unit.metres)
    }

    /// Moved within the pixel and on the lens.
    fn subframe_camera(&self, frame: &Frame, size: [u32; 2], index: u32, count: u32) -> Camera {
        let within_pixel = frame.interleave.map_or(jitter(index, count), |part| {
            jitter(index, count) / f64::from(part.step) + part.offset * glam::DVec2::new(-1.0, 1.0)
        });
        let camera = self.camera(frame).resampled(size, within_pixel);
        self.aperture(frame).map_or(camera, |lens| camera.moved_on_lens(lens.point(index, count), lens.focus))
    }

    fn camera(&self, frame: &Frame) -> Camera {
        let (focus, eye) = (self.world.focus(), frame.pose.position);
        // Reversed depth allows a near plane of 0.2 mm in a room. OpenGL's range of -1 to 1 loses most of that.
        let (of_size, of_distance) = if self.gpu.is_opengl() { (3e-4, 2e-2) } else { (2e-5, 1e-3) };
        let near = of_size * focus.diagonal() + of_distance * eye.distance(eye.clamp(focus.min, focus.max));
        Camera { flat_at: frame.flat_at, ..Camera::new(frame.pose, frame.up, frame.size, near) }
    }

    fn target_plan(&self, frame: &Frame, Subframe { quality, count, .. }: Subframe, is_physical: bool) -> TargetPlan {
        let (size, is_fine) =
            (quality.scene_size(frame.size), quality.shading == Shading::Fine && !self.world.is_all_splats());
        let has_msaa = is_fine && count < SUBFRAMES_THAT_ANTIALIAS && self.subframes_to_antialias(size) == 1;
        let shading = if self.world.is_cloud { Features::EYE_DOME } else { Features::SSAO.when(is_fine) };
        // Plain shading has nothing to tone-map, and float targets cost a software adapter's moving view too many pixels.
        let is_cheap = quality.shading == Shading::Plain || (!is_fine && self.gpu.is_software());
        let has_bloom = is_physical && is_fine && frame.look.bloom > 0.0 && !frame.is_raw;
        let is_accumulated = count > 1 || has_bloom || frame.is_raw;
        let is_direct = is_cheap && !is_accumulated && shading.is_empty() && !frame.has_alpha;
        let is_defocused = !is_cheap && !self.has_splats() && self.aperture(frame).is_some();
        let camera = Features::PHYSICAL.when(is_physical)
            | Features::BLOOM.when(has_bloom)
            | Features::RAW.when(frame.is_raw)
            | Features::DEFOCUS.when(is_defocused)
            | Features::COVERAGE.when(frame.has_alpha);
        TargetPlan {
            size,
            features: shading | camera | Features::MSAA.when(has_msaa) | Features::DIRECT.when(is_direct),
            is_accumulated,
        }
    }

    /// Draws the scene once, and averages that into the canvas.
    pub fn accumulate(&mut self, canvas: &mut Canvas, frame: &Frame, subframe: Subframe) {
        let Subframe { quality, index, count, supersampling, is_shown } = subframe;
        if std::mem::replace(&mut canvas.scene_revision, self.scene_revision) != self.scene_revision {
            *canvas = Canvas { scene_revision: self.scene_revision, ..Canvas::default() };
        }
        canvas.subframes += 1;
        let morphed = self.world.pose(&self.gpu, frame.at);
        self.upload(morphed);
        let light = (quality.shading != Shading::Plain).then(|| self.globals.light.of_frame(frame)).flatten();
        let plan = self.target_plan(frame, subframe, light.is_some());
        canvas.use_targets(&self.gpu, plan);

        let camera = self.subframe_camera(frame, plan.size, index, count);
        let supersampling = supersampling * frame.interleave.map_or(1, |part| part.step);
        let cut_height = frame.cutaway.map(|height| camera.projection().height_over_origin(height));
        let mut globals = Globals::new(&camera, &frame.look, &self.world).cut_at(cut_height);
        if let Some(light) = &light {
            globals = globals.lit_by(light, &camera);
            if self.world.has_gloss && quality.shading == Shading::Fine {
                self.globals.light.surroundings.take(
                    &self.gpu,
                    light,
                    frame.pose.position,
                    self.world.focus().diagonal(),
                );
            }
        }
        (globals.noise_shift, globals.mip_bias) = (index as f32 / count as f32, -(supersampling as f32).log2());
        if let Some(lens) = self.aperture(frame) {
            let part = lens.radius / f64::from(count).sqrt();
            (globals.blur_pixels, globals.focus_depth) =
                ((part * camera.focal_pixels() / camera.near) as f32, (camera.near / lens.focus) as f32);
        }
        let has_shadows = self.draw_cascades(canvas, frame, &camera, quality, &mut globals);
        let features = quality.features()
            | plan.features & (Features::MSAA | Features::DIRECT)
            | light.as_ref().map_or(Features::empty(), FrameLight::features)
            | Features::CLAY.when(frame.look.clay)
            | Features::SHADOWS.when(has_shadows);
        let frustum = Frustum { projection: camera.projection(), size: plan.size, features, cut_height };
        let mut draws = self.scene_draws(frame, &camera, quality, &frustum, light.as_ref());

        let (gpu, world, targets) = (&self.gpu, &self.world, &canvas.targets[0]);
        let globals =
            &self.globals.bind(gpu, &globals, &canvas.cascades.as_ref().unwrap_or(&self.no_cascades).all, world);
        let background = frame.look.background.or((quality.shading == Shading::Plain).then_some(PLAIN_BACKGROUND));
        let mut cleared_to = Some(background.unwrap_or_default());
        if !world.arrangement.captures.is_empty() {
            let early = Vec::from_iter(draws.extract_if(.., |draw| draw.phase < Phase::Layer));
            let mut solid_depths = None;
            gpu.run(|encoder| {
                shade(encoder, targets, globals, &early, cleared_to.take());
                if early.iter().any(|draw| draw.phase == Phase::Opaque) {
                    solid_depths = Some(self.post.depth_range(&mut Recorder { gpu, encoder, globals }, targets));
                }
            });
            let (camera, prefers_processor) = (&camera, self.prefers_processor);
            let pass = LayerPass {
                gpu,
                world,
                frame,
                camera,
                quality,
                features,
                supersampling,
                background: background.filter(|_| !frame.has_alpha),
                solid_depths,
                prefers_processor,
            };
            self.primitives.iter_mut().for_each(|primitive| primitive.layer_draws(&pass, &mut draws));
            phases::sort(&mut draws);
        }
        gpu.run(|encoder| {
            shade(encoder, targets, globals, &draws, cleared_to);
            self.post.accumulate(&mut Recorder { gpu, encoder, globals }, targets, index, is_shown);
        });
    }

    /// Redraws the cascades that are out of date, and describes them all in `globals`. False if nothing casts shadows.
    fn draw_cascades(
        &mut self,
        canvas: &mut Canvas,
        frame: &Frame,
        camera: &Camera,
        quality: Quality,
        globals: &mut Globals,
    ) -> bool {
        if !frame.look.shadows
            || quality.shading == Shading::Plain
            || globals.sun_colour.max_element() <= 0.0
            || !self.world.has_casters
        {
            return false;
        }
        let side = CascadeMaps::side_for(&self.gpu, frame);
        canvas.cascades.take_if(|maps| maps.side != side);
        let maps = canvas.cascades.get_or_insert_with(|| CascadeMaps::new(&self.gpu, side));
        let wanted = Cascade::plan(camera, globals.to_sun.as_dvec3(), &self.world.focus(), frame);
        for (index, cascade) in
            wanted.into_iter().take(if quality.shading == Shading::Fine { CASCADES } else { 1 }).enumerate()
        {
            cascade.describe(index, side, camera.pose.position, globals);
            if maps.held[index].replace(cascade) == Some(cascade) {
                continue;
            }
            let projection = cascade.projection();
            let cut_height = cascade.cutaway.map(|height| projection.height_over_origin(height));
            let frustum = Frustum { projection, size: [side; 2], features: Features::DEPTH_ONLY, cut_height };
            let draws = self.scene_draws(frame, camera, quality, &frustum, None);
            let from_sun =
                Globals { clip_from_eye: projection.clip_from_eye.as_mat4(), ..Globals::default() }.cut_at(cut_height);
            let from_sun = self.globals.bind(&self.gpu, &from_sun, &self.no_cascades.all, &self.world);
            self.gpu.run(|encoder| {
                record(begin_pass(encoder, &[], Some((&maps.layer(index), CLEAR_DEPTH))), &from_sun, &draws)
            });
        }
        true
    }

    /// Culls the scene, and has each primitive ready what is left for the next submission.
    fn scene_draws(
        &mut self,
        frame: &Frame,
        camera: &Camera,
        quality: Quality,
        frustum: &Frustum,
        light: Option<&FrameLight>,
    ) -> Vec<Draw> {
        let light_textures = &self.globals.light;
        let (gpu, world, features) = (&self.gpu, &self.world, frustum.features);
        let visible = &cull::visible(&world.arrangement, frustum, self.triangle_culler.as_mut());
        let (pass, mut draws) =
            (ScenePass { gpu, world, frame, camera, quality, features, visible, light, light_textures }, Vec::new());
        for primitive in &mut self.primitives {
            match features.contains(Features::DEPTH_ONLY) {
                true => primitive.shadow_draws(&pass, &mut draws),
                false => primitive.scene_draws(&pass, &mut draws),
            }
        }
        phases::sort(&mut draws);
        draws
    }

    /// Writes the canvas's picture to `output`, at the frame's size, and the overlays over it.
    pub(super) fn present(
        &mut self,
        canvas: &Canvas,
        frame: &Frame,
        overlays: &[Overlay],
        pixels_per_point: f32,
        output: &wgpu::TextureView,
    ) {
        let (Some(targets), camera, gpu) = (canvas.targets.first(), &self.camera(frame), &self.gpu) else { return };
        let (pass, mut draws) =
            (OverlayPass { gpu, camera, overlays, pixels_per_point, scene_depth: &targets.resolved_depth }, Vec::new());
        self.primitives.iter_mut().for_each(|primitive| primitive.overlay_draws(&pass, &mut draws));
        let globals = &self.globals.bind(
            gpu,
            &Globals::new(camera, &frame.look, &self.world),
            &self.no_cascades.all,
            &self.world,
        );
        gpu.run(|encoder| {
            self.post.upscale(&mut Recorder { gpu, encoder, globals }, targets, output);
            if !draws.is_empty() {
                record(begin_pass(encoder, &[attach(output, LoadOp::Load)], None), globals, &draws);
            }
        });
    }
}

fn fresh_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Draws over what the targets hold, or over a background.
fn shade(
    encoder: &mut wgpu::CommandEncoder,
    targets: &Targets,
    globals: &wgpu::BindGroup,
    draws: &[Draw],
    cleared_to: Option<[u8; 3]>,
) {
    let (prepass, shaded) = draws.split_at(draws.partition_point(|draw| draw.phase == Phase::Prepass));
    if !prepass.is_empty() {
        record(begin_pass(encoder, &[], Some((&targets.depth, CLEAR_DEPTH))), globals, prepass);
    }
    let depth = (&targets.depth, if prepass.is_empty() && cleared_to.is_some() { CLEAR_DEPTH } else { LoadOp::Load });
    let loads = cleared_to.map_or([LoadOp::Load; 2], |colour| light_of(colour).map(LoadOp::Clear));
    let light = Vec::from_iter(targets.light.iter().zip(loads).map(|(view, load)| attach(view, load)));
    record(begin_pass(encoder, &light, Some(depth)), globals, shaded);
}

fn record(mut pass: wgpu::RenderPass<'_>, globals: &wgpu::BindGroup, draws: &[Draw]) {
    pass.set_bind_group(0, globals, &[]);
    draws.iter().for_each(|draw| draw.record(&mut pass));
}

/// A background as light.wgsl has it: with no coverage, and all of it display-referred.
fn light_of(background: [u8; 3]) -> [wgpu::Color; 2] {
    let [r, g, b] = background.map(|code| linear_from_srgb(code).into());
    [
        wgpu::Color { r, g, b, a: 0.0 },
        wgpu::Color { g: 0.2126 * r + 0.7152 * g + 0.0722 * b, ..wgpu::Color::TRANSPARENT },
    ]
}
