//! The scene's triangles and lines.

use std::cell::OnceCell;
use std::ops::Range;

use bytemuck::cast_slice;
use rustc_hash::FxHashMap;
use wgpu::{BufferUsages, VertexFormat};

use super::instances::Instance;
use super::primitive::{Layouts, Primitive, ScenePass};
use crate::render::cull::Visible;
use crate::render::gpu::{Features, Gpu, PipelineState, Program, Shader, Stream, buffer, shader};
use crate::render::phases::{Draw, Phase};
use crate::render::view::rows;
use crate::render::world::TOP_LAYER;
use crate::scene::{Mesh, Topology};

const SHADER: Shader = shader!("mesh", uses "light", "object", "traced", "lighting");

/// A mesh's vertex buffers in the order of their locations, each with the feature that needs it.
const STREAMS: [(Features, VertexFormat); 7] = [
    (Features::empty(), VertexFormat::Float32x3),
    (Features::NORMALS, VertexFormat::Float32x3),
    (Features::UVS, VertexFormat::Float32x2),
    (Features::COLOURS, VertexFormat::Unorm8x4),
    (Features::SKIN, VertexFormat::Uint16x4),
    (Features::SKIN, VertexFormat::Float32x4),
    (Features::SECOND_UVS, VertexFormat::Float32x2),
];
/// Of the indices that culling keeps in one pass: 256 MiB. Past it, meshes are drawn whole.
const MOST_KEPT_INDICES: u64 = 1 << 26;

/// That find the light round a mover: in a draft, at rest, and for all movers together.
const MOVER_RAYS: [usize; 3] = [128, 2048, 100_000];

pub struct Meshes {
    program: Program,
    uploaded: FxHashMap<usize, Buffers>,
    instances: Stream,
    kept_indices: Stream,
}

struct Buffers {
    /// In the order of [`STREAMS`].
    streams: [Option<wgpu::Buffer>; 7],
    /// Uploaded when first drawn; a software adapter mostly gets the indices that culling kept instead.
    indices: OnceCell<wgpu::Buffer>,
}

/// Instances of one mesh that are drawn in one call.
struct Run {
    phase: Phase,
    mesh: usize,
    features: Features,
    /// A range of the kept indices, or `None` for the whole mesh.
    kept: Option<Range<u32>>,
    instances: Range<u32>,
    distance: f64,
}

impl Meshes {
    pub fn new(gpu: &Gpu, layouts: &Layouts<'_>) -> Self {
        Self {
            program: Program::new(gpu, SHADER, &[layouts.globals, layouts.material]),
            uploaded: FxHashMap::default(),
            instances: Stream::new(gpu, BufferUsages::VERTEX),
            kept_indices: Stream::new(gpu, BufferUsages::INDEX),
        }
    }

    fn queue(&mut self, pass: &ScenePass<'_>, phase_of: fn(&Visible<'_>) -> Phase, draws: &mut Vec<Draw>) {
        let most_kept = MOST_KEPT_INDICES.min(pass.gpu.device.limits().max_buffer_size / 4) as usize;
        let (mut runs, mut instances, mut indices) = (Vec::<Run>::new(), Vec::new(), Vec::new());
        let light = pass.light.filter(|light| light.has_movers());
        let movers = pass.world.arrangement.objects.iter().filter(|it| light.is_some() && it.moves_with.is_some());
        let rays = MOVER_RAYS[usize::from(pass.features.contains(Features::FINE))]
            .min(MOVER_RAYS[2] / (movers.count() + 1) + 16);
        // A modeller's edges would make a sketch of a room in real light.
        let is_edge =
            |one: &Visible<'_>| one.features.contains(Features::SKY_LIT) && pass.features.contains(Features::BAKED);
        for one in pass.visible.iter().filter(|one| one.mesh.topology != Topology::Points && !is_edge(one)) {
            let (phase, mesh, instance) = (phase_of(one), one.object.mesh, instances.len() as u32);
            let around = light.filter(|_| one.object.moves_with.is_some()).map(|it| it.around(one.object.middle, rays));
            instances.push(Instance::new(one, 0.0));
            instances[instance as usize].light = rows(&around.unwrap_or_default()).map(Into::into);
            let run = |phase, kept| {
                let features = features_in(phase, one.features | Features::MOVER.when(around.is_some()), pass.features);
                Run { phase, mesh, features, kept, instances: instance..instance + 1, distance: one.distance }
            };
            let kept =
                one.triangles.as_ref().filter(|kept| indices.len() + kept.large.len() + kept.small.len() <= most_kept);
            if let Some(kept) = kept {
                let start = indices.len() as u32;
                indices.extend_from_slice(&kept.large);
                // Mesa's software adapter shades hidden pixels all the same when it multisamples.
                let hides = !one.features.intersects(Features::SEE_THROUGH) && !pass.features.contains(Features::MSAA);
                if phase == Phase::Opaque && hides && !kept.large.is_empty() {
                    runs.push(run(Phase::Prepass, Some(start..indices.len() as u32)));
                }
                indices.extend_from_slice(&kept.small);
                runs.push(run(phase, Some(start..indices.len() as u32)));
                continue;
            }
            let whole = run(phase, None);
            match runs.last_mut().filter(|last| (last.mesh, last.features, &last.kept) == (mesh, whole.features, &None))
            {
                Some(last) if phase != Phase::Transparent => last.instances.end += 1,
                _ => runs.push(whole),
            }
        }
        self.instances.fill(pass.gpu, &instances);
        self.kept_indices.fill(pass.gpu, &indices);
        draws.extend(runs.into_iter().map(|run| self.draw(pass, run)));
    }

    fn draw(&mut self, pass: &ScenePass<'_>, run: Run) -> Draw {
        let Run { phase, features, distance, instances, .. } = run;
        let (buffers, indices) = (&self.uploaded[&run.mesh], &pass.world.arrangement.mesh(run.mesh).indices);
        let streams = buffers.streams.iter().zip(STREAMS).filter(|(_, (needed_by, _))| features.contains(*needed_by));
        let whole = || buffers.indices.get_or_init(|| buffer(pass.gpu, BufferUsages::INDEX, indices));
        Draw {
            phase,
            distance,
            pipeline: self.program.pipeline(features, || state(pass.gpu, phase, features)),
            bind_groups: vec![pass.world.material(run.mesh, pass.features)],
            vertex_buffers: [&self.instances.buffer].into_iter().chain(streams.flat_map(|it| it.0)).cloned().collect(),
            index_buffer: Some(if run.kept.is_some() { &self.kept_indices.buffer } else { whole() }.clone()),
            elements: run.kept.unwrap_or(0..indices.len() as u32),
            instances,
        }
    }
}

impl Primitive for Meshes {
    fn upload(&mut self, gpu: &Gpu, index: usize, mesh: &Mesh) {
        if mesh.topology != Topology::Points {
            let Mesh { positions, normals, uvs, colours, joints, weights, second_uvs, .. } = mesh;
            let bytes: [&[u8]; 7] = [
                cast_slice(positions),
                cast_slice(normals),
                cast_slice(uvs),
                cast_slice(colours),
                cast_slice(joints),
                cast_slice(weights),
                cast_slice(second_uvs),
            ];
            let streams = bytes.map(|bytes| (!bytes.is_empty()).then(|| buffer(gpu, BufferUsages::VERTEX, bytes)));
            self.uploaded.insert(index, Buffers { streams, indices: OnceCell::new() });
        }
    }

    fn unload(&mut self) {
        self.uploaded.clear();
    }

    fn shadow_draws(&mut self, pass: &ScenePass<'_>, draws: &mut Vec<Draw>) {
        self.queue(pass, |_| Phase::Shadow, draws);
    }

    fn scene_draws(&mut self, pass: &ScenePass<'_>, draws: &mut Vec<Draw>) {
        self.queue(
            pass,
            |one| if one.features.contains(Features::BLEND) { Phase::Transparent } else { Phase::Opaque },
            draws,
        );
    }
}

/// Leaves out what the phase ignores, so that fewer shaders are compiled.
fn features_in(phase: Phase, object: Features, pass: Features) -> Features {
    if phase < Phase::Opaque {
        let shape = Features::SKIN | Features::MIRRORED | Features::DOUBLE_SIDED | Features::CUT;
        let holes = Features::MASK
            | Features::COLOURS
            | Features::UVS
            | Features::SECOND_UVS
            | Features::BASE_MAP
            | Features::OPACITY_MAP;
        return object & (shape | holes.when(object.contains(Features::MASK))) | Features::DEPTH_ONLY;
    }
    if object.contains(Features::UNLIT) {
        return (object - Features::MOVER) | pass & (Features::MSAA | Features::DIRECT | Features::PHYSICAL);
    }
    let is_clay = pass.contains(Features::CLAY) && !object.contains(Features::BLEND);
    let mirrors = pass.contains(Features::PHYSICAL | Features::FINE) && !is_clay;
    let (object, pass) = (object - Features::GLOSSY.when(!mirrors), pass - Features::CLAY.when(!is_clay));
    let unseen_when_plain = (Features::METAL_MAP | Features::OCCLUSION_MAP).when(pass.contains(Features::PLAIN));
    (object - (Features::NORMAL_MAP | unseen_when_plain).when(!pass.contains(Features::FINE))) | pass
}

fn state(gpu: &Gpu, phase: Phase, features: Features) -> PipelineState {
    let mut state = phase.state(features);
    let streams = (4..).zip(STREAMS).filter(|(_, (needed_by, _))| features.contains(*needed_by));
    state.buffers.push(Instance::buffer());
    state.buffers.extend(streams.map(|(shader_location, (_, format))| {
        (wgpu::VertexStepMode::Vertex, vec![wgpu::VertexAttribute { format, offset: 0, shader_location }])
    }));
    state.primitive.cull_mode = (!features.contains(Features::DOUBLE_SIDED)).then_some(wgpu::Face::Back);
    state.primitive.front_face =
        if features.contains(Features::MIRRORED) { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw };
    if features.contains(Features::LINES) {
        state.primitive.topology = wgpu::PrimitiveTopology::LineList;
    } else if let Some(depth) = state.depth.as_mut().filter(|_| phase >= Phase::Opaque) {
        // A pane wins over whatever solid shares its plane.
        let layer = if phase == Phase::Transparent { TOP_LAYER + 1 } else { features.decal_layer() };
        // Each layer clears the rounding of a depth, which OpenGL's range of -1 to 1 makes coarser, and the tilt that
        // snapping vertices to 1/256 of a pixel gives a triangle.
        let last_places = if gpu.is_opengl() { 2048 } else { 64 };
        depth.bias = wgpu::DepthBiasState {
            constant: i32::from(layer) * last_places,
            slope_scale: f32::from(layer) / 16.0,
            clamp: 0.0,
        };
    }
    state
}

#[test]
fn its_shader_is_valid() {
    SHADER.assert_valid_with_any_two_features();
}
