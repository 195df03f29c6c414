//! Specular-glossiness materials as metallic-roughness ones, by the conversion that comes with the extension's
//! specification.

use std::collections::HashMap;

use glam::{Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

use crate::scene::colour::{byte_from_unit, linear_from_srgb, srgb_from_linear};
use crate::scene::load::images;
use crate::scene::{Fault, Material, Scene, Texture, limits};

/// What any surface that is not a metal reflects head on.
const DIELECTRIC_F0: f32 = 0.04;

/// A material that holds its diffuse colour as its base colour, and its specular-glossiness map in the place of the
/// metallic-roughness one, until the images are decoded.
pub struct Glossy {
    pub material: usize,
    /// With glossiness in `w`.
    pub specular: Vec4,
    pub is_mapped: bool,
}

pub fn convert(scene: &mut Scene, all: &[Glossy]) -> Result<(), Fault> {
    let mut baked = HashMap::new();
    for glossy in all {
        let mut material = scene.materials[glossy.material].clone();
        let (diffuse_map, specular_map) = (material.base_colour_texture, material.metallic_roughness_texture);
        let mut specular = glossy.specular;
        let lies_alike = |a: Texture, b: Texture| (a.transform, a.uses_second_uvs) == (b.transform, b.uses_second_uvs);
        let specular_map = match (diffuse_map, specular_map) {
            (_, None) if glossy.is_mapped => {
                specular = Vec3::splat(DIELECTRIC_F0).extend(0.3);
                None
            }
            (Some(diffuse), Some(map)) if !lies_alike(diffuse, map) => {
                let texels = scene.images[map.image].pixels();
                specular *= texels.clone().map(|texel| linear(texel.0)).sum::<Vec4>() / texels.len() as f32;
                None
            }
            _ => specular_map,
        };
        match diffuse_map.or(specular_map) {
            // Under a dielectric's specular colour, the diffuse map is the base colour as it is.
            Some(map) if specular_map.is_some() || brightness(specular.truncate()) > 1.5 * DIELECTRIC_F0 => {
                let sources = [diffuse_map, specular_map].map(|map| map.map(|map| map.image));
                let factors = [material.base_colour, specular];
                let key = (sources, factors.map(|factor| factor.to_array().map(f32::to_bits)));
                if let std::collections::hash_map::Entry::Vacant(entry) = baked.entry(key) {
                    entry.insert(scene.images.len());
                    let pair = bake(&scene.images, sources, factors)?;
                    scene.images.extend(pair);
                }
                let [base, metal] = [0, 1].map(|offset| Some(Texture { image: baked[&key] + offset, ..map }));
                material = Material { base_colour: Vec4::ONE, metallic: 1.0, roughness: 1.0, ..material };
                (material.base_colour_texture, material.metallic_roughness_texture) = (base, metal);
            }
            _ => {
                (material.base_colour, material.metallic) =
                    base_and_metallic(material.base_colour, specular.truncate());
                (material.roughness, material.metallic_roughness_texture) = (1.0 - specular.w, None);
            }
        }
        scene.materials[glossy.material] = material;
    }
    images::drop_unused(scene);
    Ok(())
}

fn linear([red, green, blue, alpha]: [u8; 4]) -> Vec4 {
    Vec3::from([red, green, blue].map(linear_from_srgb)).extend(f32::from(alpha) / 255.0)
}

/// Base colour and metallic-roughness images, from a diffuse and a specular image and their factors.
fn bake(images: &[RgbaImage], sources: [Option<usize>; 2], factors: [Vec4; 2]) -> Result<[RgbaImage; 2], Fault> {
    let sources = sources.map(|source| source.map(|image| &images[image]));
    let sizes = sources.iter().flatten().map(|image| image.dimensions());
    let (width, height) = sizes.max_by_key(|&(width, height)| width * height).unwrap_or((1, 1));
    let bytes = 8 * width as usize * height as usize;
    let held: usize = images.iter().map(|image| image.len()).sum();
    limits::check((held + bytes) as u64, limits::MAX_IMAGE_BYTES, "bytes of textures")?;
    limits::reserve::<u8>(bytes)?;
    let [mut base, mut metal] = [(); 2].map(|()| RgbaImage::new(width, height));
    let rows = base.par_chunks_mut(4 * width as usize).zip(metal.par_chunks_mut(4 * width as usize));
    rows.enumerate().for_each(|(y, (base, metal))| {
        for ((base, metal), x) in base.as_chunks_mut().0.iter_mut().zip(metal.as_chunks_mut().0).zip(0..) {
            let texel =
                |image: &RgbaImage| linear(image[(x * image.width() / width, y as u32 * image.height() / height)].0);
            let [diffuse, specular] = [0, 1].map(|which| factors[which] * sources[which].map_or(Vec4::ONE, texel));
            let (colour, metallic) = base_and_metallic(diffuse, specular.truncate());
            let [red, green, blue] = colour.truncate().to_array().map(srgb_from_linear);
            *base = [red, green, blue, byte_from_unit(colour.w)];
            *metal = [0.0, 1.0 - specular.w, metallic, 1.0].map(byte_from_unit);
        }
    });
    Ok([base, metal])
}

fn brightness(colour: Vec3) -> f32 {
    (colour * colour).dot(Vec3::new(0.299, 0.587, 0.114)).sqrt()
}

/// Solves for the metalness that gives both colours their brightness, which is a quadratic.
fn base_and_metallic(diffuse: Vec4, specular: Vec3) -> (Vec4, f32) {
    let scattered = diffuse.truncate() * (1.0 - specular.max_element()) / (1.0 - DIELECTRIC_F0);
    let excess = (brightness(specular) - DIELECTRIC_F0).max(0.0);
    let b = brightness(scattered) + excess - DIELECTRIC_F0;
    let root = ((b * b + 4.0 * DIELECTRIC_F0 * excess).sqrt() - b) / (2.0 * DIELECTRIC_F0);
    let metallic = if excess > 0.0 { root.clamp(0.0, 1.0) } else { 0.0 };
    let as_dielectric = scattered / (1.0 - metallic).max(1e-6);
    let as_metal = (specular - DIELECTRIC_F0 * (1.0 - metallic)) / metallic.max(1e-6);
    (as_dielectric.lerp(as_metal, metallic * metallic).clamp(Vec3::ZERO, Vec3::ONE).extend(diffuse.w), metallic)
}
