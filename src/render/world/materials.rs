//! The scene's materials as bind groups.

use std::collections::{BTreeSet, HashMap};

use bytemuck::{Pod, Zeroable};
use glam::{Affine2, Vec3, Vec4};
use rayon::prelude::*;
use wgpu::BindingResource;

use super::textures;
use crate::render::Gpu;
use crate::render::gpu::Features;
use crate::render::gpu::{bind, binding, buffer, data_texture, layout};
use crate::scene::{Alpha, Material, Mesh, Scene, Texture, TextureSampler, Topology, Wrap};

/// A rougher surface mirrors nothing that could be made out. This is also in traced.wgsl.
const ROUGHEST_GLOSS: f32 = 0.65;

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
    occlusion_strength: f32,
    uv_rows: [[Vec4; 2]; 6],
}

pub struct GpuMaterial {
    pub fine: wgpu::BindGroup,
    /// With cheaper texture filters.
    pub draft: wgpu::BindGroup,
}

/// A material's textures in the order of their bindings, each with its feature and whether it is sRGB.
fn slots(material: &Material) -> [(Option<Texture>, Features, bool); 6] {
    [
        (material.base_colour_texture, Features::BASE_MAP, true),
        (material.metallic_roughness_texture, Features::METAL_MAP, false),
        (material.normal_texture, Features::NORMAL_MAP, false),
        (material.emissive_texture, Features::EMISSIVE_MAP, true),
        (material.occlusion_texture, Features::OCCLUSION_MAP, false),
        (material.opacity_texture, Features::OPACITY_MAP, false),
    ]
}

/// All but those that depend on opacity.
pub fn features(material: &Material, mesh: &Mesh) -> Features {
    let mut features = Features::UNLIT.when(material.unlit) | Features::DOUBLE_SIDED.when(material.double_sided);
    for (texture, map, _) in slots(material) {
        features |= match texture.map(|texture| texture.uses_second_uvs) {
            Some(false) if !mesh.uvs.is_empty() => map | Features::UVS,
            Some(true) if !mesh.second_uvs.is_empty() => map | Features::SECOND_UVS,
            _ => Features::empty(),
        };
    }
    let is_smooth = material.roughness < ROUGHEST_GLOSS || features.contains(Features::METAL_MAP);
    features | Features::GLOSSY.when(is_smooth && !material.unlit)
}

/// The least and the greatest alpha of each image that has been asked about.
#[derive(Default)]
pub struct AlphaRanges(HashMap<usize, [f32; 2]>);

impl AlphaRanges {
    /// How a mesh is drawn: once, or where its material blends, its opaque texels first and then the rest. Many models
    /// are marked as blended all over, and their solid parts must still hide what is behind them.
    pub fn parts(&mut self, scene: &Scene, mesh: &Mesh) -> &'static [Features] {
        let material = &scene.materials[mesh.material];
        match material.alpha {
            _ if mesh.topology == Topology::Points => return &[const { Features::empty() }],
            Alpha::Opaque => return &[const { Features::empty() }],
            Alpha::Mask(_) => return &[Features::MASK],
            Alpha::Blend => {}
        }
        let range = |texels: &[[u8; 4]]| {
            let alphas = texels.iter().map(|texel| texel[3]);
            [alphas.clone().min(), alphas.max()].map(|alpha| alpha.map_or(1.0, |alpha| f32::from(alpha) / 255.0))
        };
        let images = [material.base_colour_texture, material.opacity_texture].into_iter().flatten().map(|it| it.image);
        let factors =
            images.map(|image| *self.0.entry(image).or_insert_with(|| range(scene.images[image].as_chunks().0)));
        let product = factors.fold(range(&mesh.colours), |all, one| [all[0] * one[0], all[1] * one[1]]);
        match product.map(|alpha| alpha * material.base_colour.w >= Alpha::OPAQUE_FROM) {
            [true, _] => &[const { Features::empty() }],
            [false, true] => &[Features::MASK, Features::BLEND],
            [false, false] => &[Features::BLEND],
        }
    }
}

pub fn material_layout(gpu: &Gpu) -> wgpu::BindGroupLayout {
    let textures = slots(&Material::default()).map(|_| [binding::IMAGE, binding::FILTER]);
    layout(gpu, &[&[binding::UNIFORM], textures.as_flattened()].concat())
}

pub fn upload(gpu: &Gpu, layout: &wgpu::BindGroupLayout, scene: &Scene) -> Vec<GpuMaterial> {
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
        cutoff: if let Alpha::Mask(cutoff) = material.alpha { cutoff } else { Alpha::OPAQUE_FROM },
        metallic: material.metallic,
        roughness: material.roughness,
        normal_scale: material.normal_scale,
        occlusion_strength: material.occlusion_strength,
        uv_rows: slots(material).map(|(texture, ..)| {
            let Affine2 { matrix2, translation } = texture.map_or(Affine2::IDENTITY, |texture| texture.transform);
            let uv_set = f32::from(texture.is_some_and(|texture| texture.uses_second_uvs));
            [0, 1].map(|row| matrix2.row(row).extend(translation[row]).extend(uv_set))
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
