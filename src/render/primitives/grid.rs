//! The ground grid. It lies just under the scene, and its spacing follows the camera's height.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3Swizzles};

use super::primitive::{Layouts, Primitive, ScenePass};
use crate::render::gpu::{Features, Gpu, Program, Shader, bind, binding, buffer, layout, shader};
use crate::render::phases::{Draw, Phase};
use crate::scene::colour::linear_from_srgb;

const SHADER: Shader = shader!("grid", uses "light");

/// Mirrors `Grid` in grid.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    offset: Vec2,
    height: f32,
    cell: f32,
    blend: f32,
    reach: f32,
    brightness: f32,
    padding: f32,
}

pub struct Grid {
    program: Program,
    uniform: wgpu::Buffer,
    bind_group: wgpu::BindGroup,
}

impl Grid {
    pub fn new(gpu: &Gpu, layouts: &Layouts<'_>) -> Self {
        let (layout, uniform) =
            (layout(gpu, &[binding::UNIFORM]), buffer(gpu, wgpu::BufferUsages::UNIFORM, &[Uniform::zeroed()]));
        let bind_group = bind(gpu, &layout, [uniform.as_entire_binding()]);
        Self { program: Program::new(gpu, SHADER, &[layouts.globals, &layout]), uniform, bind_group }
    }
}

impl Primitive for Grid {
    fn scene_draws(&mut self, pass: &ScenePass<'_>, draws: &mut Vec<Draw>) {
        if !pass.frame.grid {
            return;
        }
        pass.gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform(pass)));
        let features = pass.features & (Features::MSAA | Features::DIRECT);
        let pipeline = self.program.pipeline(features, || {
            let mut state = Phase::Transparent.state(features);
            state.primitive.topology = wgpu::PrimitiveTopology::TriangleStrip;
            state
        });
        draws.push(Draw::new(Phase::Transparent, pipeline, vec![self.bind_group.clone()], 0..4));
    }
}

fn uniform(pass: &ScenePass<'_>) -> Uniform {
    let (camera, focus) = (pass.camera, pass.world.focus());
    let (span, eye) = (focus.diagonal(), camera.eye_from_world * camera.pose.position);
    let floor = (camera.eye_from_world * focus.min).y.min((camera.eye_from_world * focus.max).y);
    let height = floor - 1e-3 * span - eye.y;
    // The camera stands 3 to 30 cells over the grid, and sees it fade at 14 such heights, 4 degrees under the horizon.
    let scale = camera.flat_at.map_or(height.abs() + 0.1 * span, |distance| 2.0 * distance * camera.tangents.y);
    let decade = (0.3 * scale).log10();
    let cell = 10_f64.powf(decade.floor());
    let is_on_light =
        pass.frame.look.background.is_some_and(|colour| colour.map(linear_from_srgb).iter().sum::<f32>() > 1.0);
    Uniform {
        offset: eye.xz().map(|coordinate| coordinate.rem_euclid(100.0 * cell)).as_vec2(),
        height: height as f32,
        cell: cell as f32,
        blend: (decade - decade.floor()) as f32,
        reach: (14.0 * scale + camera.pose.position.distance(focus.centre())) as f32,
        brightness: if is_on_light { 0.0 } else { 0.45 },
        padding: 0.0,
    }
}

#[test]
fn its_shader_is_valid() {
    SHADER.assert_valid_with_any_two_features();
}
