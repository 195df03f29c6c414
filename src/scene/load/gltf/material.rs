//! glTF materials.

use glam::{Affine2, Vec2, Vec3};
use gltf::json::extensions::texture::TextureTransform;
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, MagFilter, WrappingMode};
use gltf::json::validation::Checked;
use gltf::json::{Index, Root};
use serde::Deserialize;

use super::extensions::IMAGE_SOURCES;
use super::file::item;
use super::glossy::Glossy;
use crate::scene::error::{invalid, require};
use crate::scene::{Alpha, Fault, Material, Scene, Texture, TextureSampler, Wrap};

/// Adds the material to the scene, and returns the file's sets of texture coordinates that it reads: at most two.
pub fn add(root: &Root, source: &gltf::json::Material, scene: &mut Scene, glossies: &mut Vec<Glossy>) -> Vec<u32> {
    let mut textures = Textures { root, scene, uv_sets: Vec::new() };
    let (pbr, extensions) = (&source.pbr_metallic_roughness, source.extensions.clone().unwrap_or_default());
    let unit = |value: f32| value.clamp(0.0, 1.0);
    let mut material = match &extensions.pbr_specular_glossiness {
        Some(glossy) => {
            let specular = Vec3::from(glossy.specular_factor.0).extend(glossy.glossiness_factor.0).map(unit);
            let is_mapped = glossy.specular_glossiness_texture.is_some();
            glossies.push(Glossy { material: textures.scene.materials.len(), specular, is_mapped });
            Material {
                base_colour: glossy.diffuse_factor.0.into(),
                base_colour_texture: textures.of(glossy.diffuse_texture.as_ref()),
                metallic_roughness_texture: textures.of(glossy.specular_glossiness_texture.as_ref()),
                ..Material::default()
            }
        }
        None => Material {
            base_colour: pbr.base_color_factor.0.into(),
            base_colour_texture: textures.of(pbr.base_color_texture.as_ref()),
            metallic: unit(pbr.metallic_factor.0),
            roughness: unit(pbr.roughness_factor.0),
            metallic_roughness_texture: textures.of(pbr.metallic_roughness_texture.as_ref()),
            ..Material::default()
        },
    };
    material.base_colour = material.base_colour.map(unit);
    let strength =
        extensions.emissive_strength.map_or(1.0, |it| it.emissive_strength.0.clamp(0.0, Material::BRIGHTEST));
    material.emissive = Vec3::from(source.emissive_factor.0).map(unit) * strength;
    material.emissive_texture = textures.of(source.emissive_texture.as_ref());
    if let Some(normal) = &source.normal_texture {
        let transform = transform_among(normal.extensions.as_ref().map(|it| &it.others));
        material.normal_texture = textures.get(normal.index, normal.tex_coord, transform.as_ref());
        material.normal_scale = normal.scale.clamp(-100.0, 100.0);
    }
    if let Some(occlusion) = &source.occlusion_texture {
        let transform = transform_among(occlusion.extensions.as_ref().map(|it| &it.others));
        material.occlusion_texture = textures.get(occlusion.index, occlusion.tex_coord, transform.as_ref());
        material.occlusion_strength = unit(occlusion.strength.0);
    }
    material.replace_textures(|texture| Some(texture).filter(|texture| texture.image != FAULTY));
    material.alpha = match source.alpha_mode {
        Checked::Valid(AlphaMode::Mask) => {
            Alpha::Mask(source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0.clamp(0.0, 2.0)))
        }
        Checked::Valid(AlphaMode::Blend) => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    // Nothing refracts here, but a window must not be a wall.
    if let Some(glass) = extensions.transmission.filter(|it| it.transmission_factor.0 > 0.0) {
        if glass.transmission_texture.is_some() {
            textures.scene.warn("transmission maps are left out, so their materials are see-through all over");
        }
        let opacity = 1.0 - 0.8 * unit(glass.transmission_factor.0);
        material.base_colour.w =
            if material.alpha == Alpha::Opaque { opacity } else { material.base_colour.w.min(opacity) };
        material.alpha = Alpha::Blend;
    }
    let uv_sets = textures.uv_sets;
    scene.materials.push(Material { double_sided: source.double_sided, unlit: extensions.unlit.is_some(), ..material });
    uv_sets
}

fn transform_among(extensions: Option<&serde_json::Map<String, serde_json::Value>>) -> Option<TextureTransform> {
    TextureTransform::deserialize(extensions?.get("KHR_texture_transform")?).ok()
}

/// The image of a texture that is about to be removed, in the way that also resets what depends on it.
const FAULTY: usize = usize::MAX;

struct Textures<'a> {
    root: &'a Root,
    scene: &'a mut Scene,
    /// A mesh keeps two sets of coordinates: the first two that are asked for.
    uv_sets: Vec<u32>,
}

impl Textures<'_> {
    fn of(&mut self, info: Option<&Info>) -> Option<Texture> {
        let info = info?;
        self.get(info.index, info.tex_coord, info.extensions.as_ref().and_then(|it| it.texture_transform.as_ref()))
    }

    fn get(
        &mut self,
        index: Index<gltf::json::Texture>,
        set: u32,
        transform: Option<&TextureTransform>,
    ) -> Option<Texture> {
        let set = transform.and_then(|transform| transform.tex_coord).unwrap_or(set);
        let texture = self.convert(index.value(), set, transform);
        self.scene.or_warn("a texture", texture).or(Some(Texture::new(FAULTY)))
    }

    fn convert(&mut self, index: usize, set: u32, transform: Option<&TextureTransform>) -> Result<Texture, Fault> {
        let texture = item(&self.root.textures, index, "texture")?;
        let other = |name: &&str| texture.extensions.as_ref()?.others.get(*name)?.get("source")?.as_u64();
        let plain = Some(texture.source.value()).filter(|&image| image != u32::MAX as usize);
        let image = plain.or(IMAGE_SOURCES.iter().find_map(other).map(|image| image as usize));
        let image = image.ok_or_else(|| invalid!("it has no image"))?;
        item(&self.root.images, image, "image")?;
        if !self.uv_sets.contains(&set) {
            require!(self.uv_sets.len() < 2, "it needs a third set of texture coordinates");
            self.uv_sets.push(set);
        }

        let wrap = |mode| match mode {
            Checked::Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
            Checked::Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let sampler = texture.sampler.and_then(|index| self.root.samplers.get(index.value()));
        let sampler = sampler.map_or(TextureSampler::default(), |sampler| TextureSampler {
            wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap),
            nearest: sampler.mag_filter == Some(Checked::Valid(MagFilter::Nearest)),
        });
        // The angle is anticlockwise in the image, whose v runs down.
        let transform = transform.map(|it| {
            Affine2::from_scale_angle_translation(it.scale.0.into(), -it.rotation.0, Vec2::from(it.offset.0))
        });
        let transform = transform.filter(Affine2::is_finite).unwrap_or(Affine2::IDENTITY);
        Ok(Texture { image, sampler, transform, uses_second_uvs: self.uv_sets[0] != set })
    }
}
