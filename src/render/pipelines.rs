//! Bind group layouts, and pipelines that are compiled when first used.

use std::cell::RefCell;
use std::collections::HashMap;

use wgpu::{BindingType, BlendComponent, BlendFactor, BlendState, TextureFormat, TextureSampleType};

use super::draw_list::InstanceData;
use super::shaders::{Features, Program};
use super::{Gpu, overlay};

pub(super) const SCENE_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(super) const RESOLVED_DEPTH_FORMAT: TextureFormat = TextureFormat::R32Float;
pub(super) const OCCLUSION_FORMAT: TextureFormat = TextureFormat::R8Unorm;
pub(super) const AVERAGE_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(super) const OUTPUT_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
pub(super) const MULTISAMPLES: u32 = 4;

/// A mesh's vertex buffers in the order that they are bound, each with the feature that needs it.
pub(super) const STREAMS: [(Option<Features>, wgpu::VertexFormat); 7] = [
    (None, wgpu::VertexFormat::Float32x3),
    (Some(Features::NORMALS), wgpu::VertexFormat::Float32x3),
    (Some(Features::UVS), wgpu::VertexFormat::Float32x2),
    (Some(Features::COLOURS), wgpu::VertexFormat::Unorm8x4),
    (Some(Features::SKIN), wgpu::VertexFormat::Uint16x4),
    (Some(Features::SKIN), wgpu::VertexFormat::Float32x4),
    (Some(Features::SECOND_UVS), wgpu::VertexFormat::Float32x2),
];

pub(super) struct Layouts {
    pub globals: wgpu::BindGroupLayout,
    pub material: wgpu::BindGroupLayout,
    pub cloud: wgpu::BindGroupLayout,
    pub resolve: wgpu::BindGroupLayout,
    pub post: wgpu::BindGroupLayout,
}

impl Layouts {
    fn new(gpu: &Gpu) -> Self {
        use wgpu::TextureViewDimension::{D2, D2Array};
        let layout = |types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let texture = |sample_type, view_dimension, multisampled| BindingType::Texture {
            sample_type,
            view_dimension,
            multisampled,
        };
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let image = texture(TextureSampleType::Float { filterable: true }, D2, false);
        let data = texture(TextureSampleType::Float { filterable: false }, D2, false);
        let samples = texture(TextureSampleType::Float { filterable: false }, D2, true);
        let shadow_maps = texture(TextureSampleType::Depth, D2Array, false);
        let filter = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let compare = BindingType::Sampler(wgpu::SamplerBindingType::Comparison);
        Self {
            globals: layout(&[uniform, shadow_maps, compare, data, image, filter]),
            material: layout(&[
                uniform, image, filter, image, filter, image, filter, image, filter, image, filter, image, filter,
            ]),
            cloud: layout(&[texture(TextureSampleType::Uint, D2, false)]),
            resolve: layout(&[samples, samples]),
            post: layout(&[image, data, image, filter]),
        }
    }
}

pub(super) struct Pipelines {
    pub layouts: Layouts,
    gpu: Gpu,
    compiled: RefCell<HashMap<(Program, Features), wgpu::RenderPipeline>>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        Self { layouts: Layouts::new(gpu), gpu: gpu.clone(), compiled: RefCell::default() }
    }

    pub fn get(&self, program: Program, features: Features) -> wgpu::RenderPipeline {
        self.compiled.borrow_mut().entry((program, features)).or_insert_with(|| self.compile(program, features)).clone()
    }

    fn compile(&self, program: Program, features: Features) -> wgpu::RenderPipeline {
        let device = &self.gpu.device;
        let label = format!("{program:?}");
        let source = wgpu::ShaderSource::Wgsl(program.source(features).into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(&label), source });

        let Layouts { globals, material, cloud, resolve, post } = &self.layouts;
        let bind_group_layouts: &[_] = match program {
            Program::Mesh => &[Some(globals), Some(material)],
            Program::Cloud => &[Some(globals), Some(material), Some(cloud)],
            Program::Sky | Program::Grid => &[Some(globals)],
            Program::Resolve => &[Some(globals), Some(resolve)],
            _ => &[Some(globals), Some(post)],
        };
        let layout =
            device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() });

        let attributes: Vec<_> = (4..)
            .zip(STREAMS)
            .filter(|(_, (needed_by, _))| needed_by.is_none_or(|feature| features.has(feature)))
            .map(|(shader_location, (_, format))| [wgpu::VertexAttribute { format, offset: 0, shader_location }])
            .collect();
        let instances = buffer_layout(&InstanceData::ATTRIBUTES, wgpu::VertexStepMode::Instance);
        let vertices = |attributes| buffer_layout(attributes, wgpu::VertexStepMode::Vertex);
        let buffers = match program {
            Program::Mesh => [instances].into_iter().chain(attributes.iter().map(|one| vertices(one))).collect(),
            Program::Cloud => vec![instances],
            Program::Overlay => vec![vertices(&overlay::Vertex::ATTRIBUTES)],
            _ => Vec::new(),
        };

        let targets = colour_targets(program, features);
        let has_fragments = !features.has(Features::CASTER) || features.has(Features::MASK | Features::CUT);
        let count = if features.has(Features::MULTISAMPLED) { MULTISAMPLES } else { 1 };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&label),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: Default::default(),
                buffers: &buffers,
            },
            primitive: primitive(program, features),
            depth_stencil: depth(program, features, self.gpu.is_opengl()),
            multisample: wgpu::MultisampleState { count, ..Default::default() },
            fragment: has_fragments.then(|| wgpu::FragmentState {
                module,
                entry_point: Some(program.fragment_entry()),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

fn buffer_layout(
    attributes: &[wgpu::VertexAttribute],
    step_mode: wgpu::VertexStepMode,
) -> Option<wgpu::VertexBufferLayout<'_>> {
    let array_stride = attributes.iter().map(|attribute| attribute.format.size()).sum();
    Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
}

fn primitive(program: Program, features: Features) -> wgpu::PrimitiveState {
    let topology = match program {
        Program::Grid => wgpu::PrimitiveTopology::TriangleStrip,
        Program::Cloud if !features.has(Features::DISCS) => wgpu::PrimitiveTopology::PointList,
        _ if features.has(Features::LINES) => wgpu::PrimitiveTopology::LineList,
        _ => wgpu::PrimitiveTopology::TriangleList,
    };
    wgpu::PrimitiveState {
        topology,
        front_face: if features.has(Features::MIRRORED) { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw },
        cull_mode: (program == Program::Mesh && !features.has(Features::DOUBLE_SIDED)).then_some(wgpu::Face::Back),
        ..Default::default()
    }
}

fn depth(program: Program, features: Features, is_opengl: bool) -> Option<wgpu::DepthStencilState> {
    let writes = match program {
        Program::Mesh | Program::Cloud => !features.has(Features::BLEND),
        Program::Sky | Program::Grid => false,
        _ => return None,
    };
    // Pushed back, a surface neither shadows itself nor hides itself when its depth is drawn first.
    let layer = match features.has(Features::BLEND) && !features.has(Features::LINES) {
        true => i32::from(super::coplanar::TOP_LAYER) + 1,
        false => i32::from(features.has(Features::LAYER_1)) + 2 * i32::from(features.has(Features::LAYER_2)),
    };
    let forward = (layer * if is_opengl { 2048 } else { 64 }, layer as f32 / 16.0);
    let (constant, slope_scale) = if features.has(Features::CASTER) { (-16, -1.5) } else { forward };
    Some(wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(writes),
        depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
        stencil: Default::default(),
        bias: wgpu::DepthBiasState { constant, slope_scale, ..Default::default() },
    })
}

fn colour_targets(program: Program, features: Features) -> Vec<Option<wgpu::ColorTargetState>> {
    use BlendFactor::{Constant, One, OneMinusConstant, OneMinusSrcAlpha, SrcAlpha, Zero};
    let add = |src_factor, dst_factor| BlendComponent { src_factor, dst_factor, operation: wgpu::BlendOperation::Add };
    let over = |alpha| Some(BlendState { color: add(SrcAlpha, OneMinusSrcAlpha), alpha });
    let target = |format, blend| Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL });
    match program {
        _ if features.has(Features::CASTER) => Vec::new(),
        _ if program == Program::Grid || features.has(Features::BLEND) => {
            vec![target(SCENE_FORMAT, over(add(Zero, OneMinusSrcAlpha)))]
        }
        Program::Mesh | Program::Cloud | Program::Sky | Program::Grid => vec![target(SCENE_FORMAT, None)],
        Program::Resolve => vec![target(SCENE_FORMAT, None), target(RESOLVED_DEPTH_FORMAT, None)],
        Program::MeasureOcclusion | Program::BlurOcclusion => vec![target(OCCLUSION_FORMAT, None)],
        Program::Develop if !features.has(Features::AVERAGED) => vec![target(SCENE_FORMAT, None)],
        Program::Develop => {
            let average = add(Constant, OneMinusConstant);
            vec![target(AVERAGE_FORMAT, Some(BlendState { color: average, alpha: average }))]
        }
        Program::Present => vec![target(OUTPUT_FORMAT, None)],
        Program::Overlay => vec![target(OUTPUT_FORMAT, over(add(Zero, One)))],
    }
}
