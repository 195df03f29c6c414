//! The scene's materials as bind groups.

use std::collections::{BTreeSet, HashMap};

use bytemuck::{Pod, Zeroable};
use glam::{Affine2, Vec3, Vec4};
use rayon::prelude::*;
use wgpu::BindingResource;

use super::resources::{bind, buffer, data_texture};
use super::shaders::Features;
use super::{Gpu, textures};
use crate::scene::{Alpha, Material, Scene, Texture, TextureSampler, Wrap};

/// Mirrors `Material` in object.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    base_colour: Vec4,
    emissive: Vec3,
    cutoff: f32,
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    padding: f32,
    uv_rows: [[Vec4; 2]; 4],
}

pub(super) struct GpuMaterial {
    pub fine: wgpu::BindGroup,
    /// With cheaper texture filters.
    pub draft: wgpu::BindGroup,
}

/// A material's textures in the order of their bindings, each with its feature and whether it is sRGB.
fn slots(material: &Material) -> [(Option<Texture>, Features, bool); 4] {
    [
        (material.base_colour_texture, Features::BASE_MAP, true),
        (material.metallic_roughness_texture, Features::METAL_MAP, false),
        (material.normal_texture, Features::NORMAL_MAP, false),
        (material.emissive_texture, Features::EMISSIVE_MAP, true),
    ]
}

pub(super) fn features(material: &Material, has_uvs: bool) -> Features {
    let alpha = match material.alpha {
        Alpha::Opaque => Features::NONE,
        Alpha::Mask(_) => Features::MASK,
        Alpha::Blend => Features::BLEND,
    };
    let others = alpha | Features::UNLIT.when(material.unlit) | Features::DOUBLE_SIDED.when(material.double_sided);
    slots(material)
        .into_iter()
        .fold(others, |all, (texture, feature, _)| all | (feature | Features::UVS).when(has_uvs && texture.is_some()))
}

pub(super) fn upload(gpu: &Gpu, layout: &wgpu::BindGroupLayout, scene: &Scene) -> Vec<GpuMaterial> {
    let images = upload_images(gpu, scene);
    let unused = data_texture(gpu, [1, 1], wgpu::TextureFormat::Rgba8Unorm, &[u32::MAX]);
    let mut samplers = HashMap::new();
    let upload_one = |material: &Material| {
        let slots = slots(material);
        let uniform = buffer(gpu, wgpu::BufferUsages::UNIFORM, &[uniform(material)]);
        let [fine, draft] = [true, false].map(|fine| {
            let textures = slots.map(|(texture, _, is_srgb)| {
                let wanted = texture.map(|texture| texture.sampler).unwrap_or_default();
                let sampler = samplers.entry((wanted, fine)).or_insert_with(|| sampler(gpu, wanted, fine)).clone();
                (texture.map_or(&unused, |texture| &images[&(texture.image, is_srgb)]), sampler)
            });
            let pairs = textures
                .iter()
                .flat_map(|(view, sampler)| [BindingResource::TextureView(view), BindingResource::Sampler(sampler)]);
            bind(gpu, layout, [uniform.as_entire_binding()].into_iter().chain(pairs))
        });
        GpuMaterial { fine, draft }
    };
    scene.materials.iter().map(upload_one).collect()
}

fn upload_images(gpu: &Gpu, scene: &Scene) -> HashMap<(usize, bool), wgpu::TextureView> {
    let used: BTreeSet<_> = scene
        .materials
        .iter()
        .flat_map(slots)
        .filter_map(|(texture, _, is_srgb)| Some((texture?.image, is_srgb)))
        .collect();
    let largest = gpu.largest_texture();
    let mut views = HashMap::new();
    // A few at a time, so that only their copies wait in memory.
    for group in Vec::from_iter(used).chunks(8) {
        let levels: Vec<_> = group
            .par_iter()
            .map(|&(image, is_srgb)| textures::mip_levels(&scene.images[image], is_srgb, largest))
            .collect();
        views.extend(group.iter().zip(levels).map(|(&key, levels)| (key, textures::upload(gpu, &levels, key.1))));
        gpu.wait(Some(gpu.run(|_| {})));
    }
    views
}

fn uniform(material: &Material) -> Uniform {
    Uniform {
        base_colour: material.base_colour,
        emissive: material.emissive,
        cutoff: if let Alpha::Mask(cutoff) = material.alpha { cutoff } else { 0.0 },
        metallic: material.metallic,
        roughness: material.roughness,
        normal_scale: material.normal_scale,
        padding: 0.0,
        uv_rows: slots(material).map(|(texture, ..)| {
            let Affine2 { matrix2, translation } = texture.map_or(Affine2::IDENTITY, |texture| texture.transform);
            [0, 1].map(|row| matrix2.row(row).extend(translation[row]).extend(0.0))
        }),
    }
}

fn sampler(gpu: &Gpu, wanted: TextureSampler, fine: bool) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = wanted.wrap.map(|wrap| match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    });
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: if wanted.nearest { wgpu::FilterMode::Nearest } else { wgpu::FilterMode::Linear },
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: if fine { wgpu::MipmapFilterMode::Linear } else { wgpu::MipmapFilterMode::Nearest },
        anisotropy_clamp: if fine && !wanted.nearest && !gpu.is_software() { 16 } else { 1 },
        ..Default::default()
    })
}
