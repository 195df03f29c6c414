//! glTF materials.

use glam::{Affine2, Vec2, Vec3, Vec4};
use gltf::json::extensions::texture::TextureTransform;
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, MagFilter, WrappingMode};
use gltf::json::validation::Checked;
use gltf::json::{Index, Root};
use serde::Deserialize;

use super::file::item;
use crate::scene::error::{invalid, require};
use crate::scene::{Alpha, Fault, Material, Scene, Texture, TextureSampler, Wrap};

/// Adds the material to the scene, and returns the set of texture coordinates that it reads, if it reads any.
pub fn add(root: &Root, source: &gltf::json::Material, scene: &mut Scene) -> Option<u32> {
    let mut textures = Textures { root, scene, uv_set: None };
    let (pbr, extensions) = (&source.pbr_metallic_roughness, source.extensions.clone().unwrap_or_default());
    let unit = |value: f32| value.clamp(0.0, 1.0);
    let mut material = match &extensions.pbr_specular_glossiness {
        Some(glossy) => {
            // Only metals have a strong specular colour, and there it is the base colour. A map's factor says nothing.
            let is_mapped = glossy.specular_glossiness_texture.is_some();
            let (diffuse, specular) = (Vec4::from(glossy.diffuse_factor.0), Vec3::from(glossy.specular_factor.0));
            let is_metal = !is_mapped && diffuse.truncate().max_element() < 0.1 && specular.max_element() > 0.3;
            Material {
                base_colour: if is_metal { specular.extend(diffuse.w) } else { diffuse },
                base_colour_texture: textures.of(glossy.diffuse_texture.as_ref()),
                metallic: f32::from(is_metal),
                roughness: if is_mapped { 0.7 } else { unit(1.0 - glossy.glossiness_factor.0) },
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
    let strength = extensions.emissive_strength.map_or(1.0, |it| it.emissive_strength.0.clamp(0.0, 1e4));
    material.emissive = Vec3::from(source.emissive_factor.0).map(unit) * strength;
    material.emissive_texture = textures.of(source.emissive_texture.as_ref());
    if let Some(normal) = &source.normal_texture {
        let transform = normal.extensions.as_ref().and_then(|it| it.others.get("KHR_texture_transform"));
        let transform = transform.and_then(|transform| TextureTransform::deserialize(transform).ok());
        material.normal_texture = textures.get(normal.index, normal.tex_coord, transform.as_ref());
        material.normal_scale = normal.scale.clamp(-100.0, 100.0);
    }
    material.alpha = match source.alpha_mode {
        Checked::Valid(AlphaMode::Mask) => {
            Alpha::Mask(source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0.clamp(0.0, 2.0)))
        }
        Checked::Valid(AlphaMode::Blend) => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    // Nothing refracts here, but a window must not be a wall.
    if let Some(glass) = extensions.transmission.filter(|it| it.transmission_factor.0 > 0.0) {
        let opacity = 1.0 - 0.8 * unit(glass.transmission_factor.0);
        material.base_colour.w =
            if material.alpha == Alpha::Opaque { opacity } else { material.base_colour.w.min(opacity) };
        material.alpha = Alpha::Blend;
    }
    let uv_set = textures.uv_set;
    scene.materials.push(Material { double_sided: source.double_sided, unlit: extensions.unlit.is_some(), ..material });
    uv_set
}

struct Textures<'a> {
    root: &'a Root,
    scene: &'a mut Scene,
    /// A mesh keeps one set of coordinates: that of the first texture asked for.
    uv_set: Option<u32>,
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
        texture.inspect_err(|fault| self.scene.warn(format!("a texture is left out: {fault}"))).ok()
    }

    fn convert(&mut self, index: usize, set: u32, transform: Option<&TextureTransform>) -> Result<Texture, Fault> {
        let texture = item(&self.root.textures, index, "texture")?;
        let webp =
            texture.extensions.as_ref().and_then(|it| it.others.get("EXT_texture_webp")?.get("source")?.as_u64());
        let plain = Some(texture.source.value()).filter(|&image| image != u32::MAX as usize);
        let image = plain.or(webp.map(|image| image as usize));
        let image = image.ok_or_else(|| invalid!("it has no PNG, JPEG or WebP image"))?;
        item(&self.root.images, image, "image")?;
        require!(*self.uv_set.get_or_insert(set) == set, "it needs a second set of texture coordinates");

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
        Ok(Texture { image, sampler, transform: transform.filter(Affine2::is_finite).unwrap_or(Affine2::IDENTITY) })
    }
}
