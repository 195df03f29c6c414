//! Short ways to make wgpu's buffers, textures and bind groups.

use bytemuck::Pod;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages};

use crate::render::Gpu;

/// A buffer that holds `items`. It is not mapped at creation, which panics when memory runs out.
pub fn buffer<T: Pod>(gpu: &Gpu, usage: BufferUsages, items: &[T]) -> wgpu::Buffer {
    let buffer = empty_buffer(gpu, usage, size_of_val(items) as u64);
    gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
    buffer
}

pub fn empty_buffer(gpu: &Gpu, usage: BufferUsages, bytes: u64) -> wgpu::Buffer {
    gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: bytes.max(16),
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

/// A buffer that is filled anew for each use, and grows as needed.
pub struct Stream {
    pub buffer: wgpu::Buffer,
}

impl Stream {
    pub fn new(gpu: &Gpu, usage: BufferUsages) -> Self {
        Self { buffer: empty_buffer(gpu, usage, 4096) }
    }

    pub fn fill<T: Pod>(&mut self, gpu: &Gpu, items: &[T]) {
        self.reserve(gpu, size_of_val(items) as u64);
        gpu.queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(items));
    }

    /// What it held may be lost.
    pub fn reserve(&mut self, gpu: &Gpu, bytes: u64) {
        if bytes > self.buffer.size() {
            let (limits, usage) = (gpu.device.limits(), self.buffer.usage());
            let bound = if usage.contains(BufferUsages::STORAGE) {
                limits.max_storage_buffer_binding_size & !15
            } else {
                u64::MAX
            };
            self.buffer = empty_buffer(gpu, usage, bytes.next_power_of_two().min(limits.max_buffer_size).min(bound));
        }
    }

    /// One of the items that it was filled with.
    pub fn item<T>(&self, index: usize) -> BindingResource<'_> {
        let size = size_of::<T>() as u64;
        BindingResource::Buffer(wgpu::BufferBinding {
            buffer: &self.buffer,
            offset: index as u64 * size,
            size: size.try_into().ok(),
        })
    }
}

/// The description of a plain 2D texture that shaders can read.
pub fn describe_texture(
    [width, height]: [u32; 2],
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

/// A texture to draw into.
pub fn target(gpu: &Gpu, size: [u32; 2], format: TextureFormat, sample_count: u32) -> wgpu::TextureView {
    let copy =
        if sample_count == 1 && format.has_color_aspect() { TextureUsages::COPY_SRC } else { TextureUsages::empty() };
    let plain = describe_texture(size, format, TextureUsages::RENDER_ATTACHMENT | copy);
    gpu.device.create_texture(&wgpu::TextureDescriptor { sample_count, ..plain }).create_view(&Default::default())
}

pub fn bilinear_sampler(
    gpu: &Gpu,
    address_mode: wgpu::AddressMode,
    compare: Option<wgpu::CompareFunction>,
) -> wgpu::Sampler {
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u: address_mode,
        address_mode_v: address_mode,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        compare,
        ..Default::default()
    })
}

/// A texture that holds `texels`, row by row.
pub fn data_texture<T: Pod>(gpu: &Gpu, size: [u32; 2], format: TextureFormat, texels: &[T]) -> wgpu::TextureView {
    let texture = gpu.device.create_texture(&describe_texture(size, format, TextureUsages::COPY_DST));
    write_level(gpu, &texture, 0, bytemuck::cast_slice(texels));
    texture.create_view(&Default::default())
}

/// A 3D texture that holds `texels`, row by row and then layer by layer.
pub fn volume<T: Pod>(gpu: &Gpu, size: glam::IVec3, format: TextureFormat, texels: &[T]) -> wgpu::TextureView {
    let mut descriptor = describe_texture(size.truncate().as_uvec2().into(), format, TextureUsages::COPY_DST);
    (descriptor.dimension, descriptor.size.depth_or_array_layers) = (wgpu::TextureDimension::D3, size.z as u32);
    let texture = gpu.device.create_texture(&descriptor);
    write_level(gpu, &texture, 0, bytemuck::cast_slice(texels));
    texture.create_view(&Default::default())
}

pub fn write_level(gpu: &Gpu, texture: &wgpu::Texture, mip_level: u32, bytes: &[u8]) {
    let size = texture.size().mip_level_size(mip_level, texture.dimension());
    let bytes_per_row = Some((bytes.len() / (size.height * size.depth_or_array_layers) as usize) as u32);
    gpu.queue.write_texture(
        wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
        bytes,
        wgpu::TexelCopyBufferLayout { bytes_per_row, rows_per_image: Some(size.height), ..Default::default() },
        size,
    );
}

/// The kinds of binding that the shaders use.
pub mod binding {
    use wgpu::{BindingType, TextureSampleType, TextureViewDimension};

    pub const UNIFORM: BindingType = buffer(wgpu::BufferBindingType::Uniform);
    pub const STORAGE: BindingType = buffer(wgpu::BufferBindingType::Storage { read_only: true });
    pub const WRITTEN: BindingType = buffer(wgpu::BufferBindingType::Storage { read_only: false });
    pub const IMAGE: BindingType = texture(TextureSampleType::Float { filterable: true }, false);
    /// Floats or depths that are read texel by texel.
    pub const TEXELS: BindingType = texture(TextureSampleType::Float { filterable: false }, false);
    pub const MSAA_TEXELS: BindingType = texture(TextureSampleType::Float { filterable: false }, true);
    pub const INTEGERS: BindingType = texture(TextureSampleType::Uint, false);
    pub const DEPTH_ARRAY: BindingType = shaped(TextureSampleType::Depth, TextureViewDimension::D2Array);
    pub const VOLUME: BindingType = shaped(TextureSampleType::Float { filterable: true }, TextureViewDimension::D3);
    pub const INTEGER_VOLUME: BindingType = shaped(TextureSampleType::Uint, TextureViewDimension::D3);
    pub const CUBE: BindingType = shaped(TextureSampleType::Float { filterable: true }, TextureViewDimension::Cube);
    pub const FILTER: BindingType = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    pub const COMPARISON: BindingType = BindingType::Sampler(wgpu::SamplerBindingType::Comparison);

    const fn buffer(ty: wgpu::BufferBindingType) -> BindingType {
        BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
    }

    const fn shaped(sample_type: TextureSampleType, view_dimension: TextureViewDimension) -> BindingType {
        BindingType::Texture { sample_type, view_dimension, multisampled: false }
    }

    const fn texture(sample_type: TextureSampleType, multisampled: bool) -> BindingType {
        BindingType::Texture { sample_type, view_dimension: TextureViewDimension::D2, multisampled }
    }
}

/// A layout whose bindings count from zero.
pub fn layout(gpu: &Gpu, types: &[wgpu::BindingType]) -> wgpu::BindGroupLayout {
    layout_for(gpu, wgpu::ShaderStages::VERTEX_FRAGMENT, types)
}

pub(super) fn layout_for(
    gpu: &Gpu,
    visibility: wgpu::ShaderStages,
    types: &[wgpu::BindingType],
) -> wgpu::BindGroupLayout {
    let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

/// A bind group whose bindings count from zero.
pub fn bind<'a>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

pub fn attach(
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
) -> Option<wgpu::RenderPassColorAttachment<'_>> {
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })
}

/// Clears a depth buffer to infinitely far.
pub const CLEAR_DEPTH: wgpu::LoadOp<f32> = wgpu::LoadOp::Clear(0.0);

pub fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    color_attachments: &[Option<wgpu::RenderPassColorAttachment<'_>>],
    depth: Option<(&wgpu::TextureView, wgpu::LoadOp<f32>)>,
) -> wgpu::RenderPass<'a> {
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments,
        depth_stencil_attachment: depth.map(|(view, load)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations { load, store: wgpu::StoreOp::Store }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
