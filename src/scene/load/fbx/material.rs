//! An FBX file's materials and textures.

use std::path::Path;

use glam::{Affine2, Vec3};

use crate::progress::Progress;
use crate::scene::load::polygons::with_v_down;
use crate::scene::load::{images, resources, textures};
use crate::scene::{Fault, Material, Scene, Texture, TextureSampler, Wrap};

/// The file's textures that the materials use, by the numbers of their images.
#[derive(Default)]
pub struct Images<'a> {
    names: Vec<String>,
    /// The bytes that the file holds, and the name that it had on its author's machine.
    sources: Vec<(&'a [u8], &'a str)>,
}

impl<'a> Images<'a> {
    fn texture(&mut self, map: &'a ufbx::MaterialMap) -> Option<Texture> {
        let outer = map.texture.as_deref().filter(|_| map.texture_enabled)?;
        let source = outer.file_textures.first().map_or(outer, |first| first);
        let name = [&source.relative_filename, &source.absolute_filename, &source.element.name]
            .into_iter()
            .find(|it| !it.is_empty())?;
        let image = images::number_of(&mut self.names, name);
        self.sources.resize(self.names.len(), (&[], &source.absolute_filename));
        if !source.content.is_empty() {
            self.sources[image].0 = &source.content;
        }
        let wrap = [source.wrap_u, source.wrap_v]
            .map(|mode| if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat });
        let ufbx::Transform { translation, rotation, scale } = source.uv_transform;
        let angle = 2.0 * rotation.z.atan2(rotation.w) as f32;
        let [scale, offset] = [scale, translation].map(|it| super::vector(it).as_vec3().truncate());
        let transform = with_v_down(Affine2::from_scale_angle_translation(scale, angle, offset));
        Some(Texture { sampler: TextureSampler { wrap, nearest: false }, transform, ..Texture::new(image) })
    }

    pub fn material(&mut self, source: &'a ufbx::Material, scene: &mut Scene) -> Material {
        let pbr = &source.pbr;
        let colour = |map: &ufbx::MaterialMap| {
            let value = Vec3::new(map.value_vec4.x as f32, map.value_vec4.y as f32, map.value_vec4.z as f32);
            map.has_value.then_some(if map.value_components == 1 { Vec3::splat(value.x) } else { value })
        };
        let factor = |map: &ufbx::MaterialMap| colour(map).map(|it| it.element_sum() / 3.0);
        let (base_colour_texture, emissive_texture) =
            (self.texture(&pbr.base_color), self.texture(&pbr.emission_color));
        // A texture takes the place of its colour.
        let base = colour(&pbr.base_color).unwrap_or(Material::default().base_colour.truncate());
        let base = if base_colour_texture.is_some() { Vec3::ONE } else { base };
        let glow = if emissive_texture.is_some() { Vec3::ONE } else { colour(&pbr.emission_color).unwrap_or_default() };
        let stated = ufbx::find_prop(&source.element.props, "Opacity").map(|it| it.value_vec4.x as f32);
        let clearness =
            factor(&pbr.transmission_factor).unwrap_or(0.0) * factor(&pbr.transmission_color).unwrap_or(1.0);
        let opacity = match source.features.pbr.enabled {
            true => factor(&pbr.opacity).unwrap_or(1.0) * (1.0 - 0.8 * clearness),
            false => stated.unwrap_or(1.0 - clearness),
        };
        if [&pbr.roughness, &pbr.metalness].iter().any(|map| map.texture.is_some()) && source.features.pbr.enabled {
            scene.warn("maps of roughness and metalness are left out");
        }
        let opacity_texture = self
            .texture(&pbr.opacity)
            .or_else(|| self.texture(&source.fbx.transparency_color))
            .or_else(|| self.texture(&source.fbx.transparency_factor));
        Material {
            // Exporters disagree on which way transparency runs, so it never hides a surface.
            base_colour: base.extend(if opacity > 0.0 && opacity_texture.is_none() { opacity } else { 1.0 }),
            base_colour_texture,
            metallic: factor(&pbr.metalness).filter(|_| pbr.metalness.texture.is_none()).unwrap_or(0.0),
            roughness: factor(&pbr.roughness).unwrap_or(0.9).max(if source.features.pbr.enabled { 0.0 } else { 0.3 }),
            normal_texture: self.texture(&pbr.normal_map).or_else(|| self.texture(&source.fbx.bump)),
            emissive: glow * factor(&pbr.emission_factor).unwrap_or(1.0),
            emissive_texture,
            opacity_texture,
            double_sided: true,
            ..Material::default()
        }
        .within_range()
    }

    pub fn load(self, scene: &mut Scene, folder: &Path, progress: &Progress) -> Result<(), Fault> {
        let find = |image: usize| {
            resources::find(folder, &self.names[image]).or_else(|fault| {
                resources::find(folder, self.sources[image].1).ok().filter(|file| file.is_file()).ok_or(fault)
            })
        };
        let is_external = |image: &usize| self.sources[*image].0.is_empty();
        scene.companions.extend((0..self.names.len()).filter(is_external).filter_map(|image| find(image).ok()));
        let bytes = |image: usize| match is_external(&image) {
            true => crate::scene::load::input::Input::open(&find(image)?, progress)?.into_bytes(),
            false => Ok(self.sources[image].0.to_vec()),
        };
        images::load(scene, &self.names, bytes, progress)?;
        textures::settle_textures(scene);
        Ok(())
    }
}
