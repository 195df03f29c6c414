//! The scene's point clouds, thinned to what the pixels can show.

use rustc_hash::FxHashMap;

use super::instances::{Instance, scale};
use super::primitive::{Layouts, Primitive, ScenePass};
use crate::render::cull::Visible;
use crate::render::gpu::{Features, Gpu, Program, Shader, Stream, bind, binding, data_texture, layout, shader};
use crate::render::phases::{Draw, Phase};
use crate::scene::{Mesh, Topology};

const SHADER: Shader = shader!("points", uses "light", "object");

/// This width is also in points.wgsl.
const POINTS_PER_ROW: usize = 1024;
/// A far piece of a cloud keeps this many points, so that it does not vanish.
const FEWEST_POINTS: f64 = 256.0;
/// A disc of a smaller radius in pixels covers no more than a plain point does, at three times the cost.
const SMALLEST_DISC: f64 = 0.65;

pub struct Points {
    program: Program,
    layout: wgpu::BindGroupLayout,
    uploaded: FxHashMap<usize, wgpu::BindGroup>,
    instances: Stream,
}

impl Points {
    pub fn new(gpu: &Gpu, layouts: &Layouts<'_>) -> Self {
        let layout = layout(gpu, &[binding::INTEGERS]);
        let program = Program::new(gpu, SHADER, &[layouts.globals, layouts.material, &layout]);
        Self {
            program,
            layout,
            uploaded: FxHashMap::default(),
            instances: Stream::new(gpu, wgpu::BufferUsages::VERTEX),
        }
    }
}

impl Primitive for Points {
    fn upload(&mut self, gpu: &Gpu, index: usize, mesh: &Mesh) {
        if mesh.topology != Topology::Points {
            return;
        }
        let colours = mesh.colours.iter().map(|&colour| u32::from_le_bytes(colour)).chain(std::iter::repeat(u32::MAX));
        let pack = |(at, colour): (&glam::Vec3, u32)| [at.x.to_bits(), at.y.to_bits(), at.z.to_bits(), colour];
        let mut texels: Vec<_> = mesh.positions.iter().zip(colours).map(pack).collect();
        let size = [texels.len().min(POINTS_PER_ROW), texels.len().div_ceil(POINTS_PER_ROW)];
        texels.resize(size[0] * size[1], [0; 4]);
        let points = data_texture(gpu, size.map(|side| side as u32), wgpu::TextureFormat::Rgba32Uint, &texels);
        self.uploaded.insert(index, bind(gpu, &self.layout, [wgpu::BindingResource::TextureView(&points)]));
    }

    fn unload(&mut self) {
        self.uploaded.clear();
    }

    fn scene_draws(&mut self, pass: &ScenePass<'_>, draws: &mut Vec<Draw>) {
        let clouds: Vec<_> = pass.visible.iter().filter(|one| one.mesh.topology == Topology::Points).collect();
        let share =
            (pass.quality.point_budget / clouds.iter().map(|one| wanted_points(one, pass)).sum::<f64>()).min(1.0);
        let counts_and_radii = Vec::from_iter(clouds.iter().map(|one| {
            let count = (wanted_points(one, pass) * share).ceil();
            // Discs of 0.8 spacings just close a square grid. Thinning leaves the points at random, so they must grow
            // more than their spacing does.
            let spacings = 0.8 + 1.2 * ((one.mesh.positions.len() as f64 / count).sqrt() - 1.0);
            (count as u32, spacings * pass.frame.look.point_size * f64::from(one.mesh.point_spacing) * scale(one))
        }));
        let instances = clouds.iter().zip(&counts_and_radii).map(|(one, &(_, radius))| Instance::new(one, radius));
        self.instances.fill(pass.gpu, &Vec::from_iter(instances));
        for ((one, (count, radius)), instance) in clouds.into_iter().zip(counts_and_radii).zip(0..) {
            let has_discs = radius * pass.camera.focal_pixels() > SMALLEST_DISC * one.nearest;
            let features = one.features & Features::CUT
                | pass.features & (Features::MSAA | Features::DIRECT)
                | Features::DISCS.when(has_discs);
            let pipeline = self.program.pipeline(features, || {
                let mut state = Phase::Opaque.state(features);
                state.buffers.push(Instance::buffer());
                state.primitive.topology =
                    if has_discs { wgpu::PrimitiveTopology::TriangleList } else { wgpu::PrimitiveTopology::PointList };
                state
            });
            let groups =
                vec![pass.world.material(one.object.mesh, pass.features), self.uploaded[&one.object.mesh].clone()];
            let draw = Draw::new(Phase::Opaque, pipeline, groups, 0..if has_discs { 3 * count } else { count });
            draws.push(Draw {
                vertex_buffers: vec![self.instances.buffer.clone()],
                instances: instance..instance + 1,
                ..draw
            });
        }
    }
}

fn wanted_points(cloud: &Visible<'_>, pass: &ScenePass<'_>) -> f64 {
    // About two points to each sample: a pixel has four of those in a fine picture, and one in a draft.
    let closest_pixels = if pass.features.contains(Features::FINE) { 0.35 } else { 0.75 };
    let count = cloud.mesh.points().len() as f64;
    let spacing_pixels =
        f64::from(cloud.mesh.point_spacing) * scale(cloud) * pass.camera.focal_pixels() / cloud.nearest;
    (count * (spacing_pixels / closest_pixels).powi(2).min(1.0)).max(count.min(FEWEST_POINTS))
}

#[test]
fn its_shader_is_valid() {
    SHADER.assert_valid_with_any_two_features();
}
