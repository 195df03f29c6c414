//! UsdPreviewSurface, and the textures that feed it.

use std::collections::HashMap;

use glam::{Affine2, DVec2, Vec3, Vec4};
use image::RgbaImage;
use openusd::sdf::Value;

use super::assets::Assets;
use super::values::{self, At};
use crate::progress::Progress;
use crate::scene::load::polygons::with_v_down;
use crate::scene::load::{images, textures};
use crate::scene::{Alpha, Fault, Material, Scene, Texture, TextureSampler, Wrap};

/// Connections in a row. Only a cycle has more.
const MOST_HOPS: usize = 16;

pub fn bound(prim: &At) -> Option<At> {
    ["material:binding:preview", "material:binding", "material:binding:full"]
        .iter()
        .find_map(|name| prim.targets(name).into_iter().next())
}

/// Where an input's connections end: a prim, and one of its attributes.
fn source(prim: &At, name: &str) -> (At, String) {
    let next = |(prim, name): &(At, String)| {
        let target = prim.prim.attribute(name.as_str()).connections().ok()?.into_iter().next()?;
        let (path, name) = target.split_property()?;
        Some((prim.of(prim.prim.stage().prim(path)), name.to_owned()))
    };
    let start = (prim.clone(), name.to_owned());
    std::iter::successors(Some(start.clone()), next).take(MOST_HOPS).last().unwrap_or(start)
}

fn input(shader: &At, name: &str) -> Option<Value> {
    let name = format!("inputs:{name}");
    let (prim, end) = source(shader, &name);
    prim.value(&end).ok().flatten().or_else(|| shader.value(&name).ok()?)
}

fn numbers<const N: usize>(shader: &At, name: &str) -> Option<[f32; N]> {
    values::numbers(input(shader, name)?).first_chunk().map(|it: &[f64; N]| it.map(|it| it as f32))
}

/// The shader of this kind that feeds an input, and which of its outputs does.
fn feeder(shader: &At, name: &str, kind: &str) -> Option<(At, String)> {
    Some(source(shader, &format!("inputs:{name}")))
        .filter(|(prim, _)| prim.word("info:id").is_some_and(|id| id.contains(kind)))
}

/// One channel of a texture, as a share: the image, the channel, and its scale and bias.
#[derive(Clone, Copy)]
struct Share(Texture, usize, [f32; 2]);

pub struct Look {
    pub material: usize,
    /// The primvar that its textures are placed by.
    pub uv_name: Option<String>,
    /// Its colour is the mesh's own.
    pub takes_display_colour: bool,
}

#[derive(Default)]
pub struct Materials {
    looks: HashMap<String, Option<Look>>,
    names: Vec<String>,
    /// The roughness and the metalness of each material that has a texture for either.
    packed: Vec<(usize, [Option<Share>; 2])>,
}

impl Materials {
    /// `None` for a material that has no preview surface.
    pub fn look(&mut self, prim: &At, scene: &mut Scene) -> Option<&Look> {
        let path = prim.prim.path().as_str();
        if !self.looks.contains_key(path) {
            let mut surfaces = ["outputs:surface", "outputs:mtlx:surface"].into_iter().map(|name| source(prim, name).0);
            let surface = surfaces.find(|it| it.word("info:id").is_some_and(|id| id.contains("UsdPreviewSurface")));
            if surface.is_none() {
                scene.warn("materials that have no UsdPreviewSurface are left out");
            }
            let look = surface.map(|surface| self.add(&surface, scene));
            self.looks.insert(path.to_owned(), look);
        }
        self.looks[path].as_ref()
    }

    fn add(&mut self, surface: &At, scene: &mut Scene) -> Look {
        let mut uv_name = None;
        let [base, glow, normal, occlusion, opacity, roughness, metallic] =
            ["diffuseColor", "emissiveColor", "normal", "occlusion", "opacity", "roughness", "metallic"]
                .map(|name| self.texture(surface, name, &mut uv_name));
        let takes_display_colour = feeder(surface, "diffuseColor", "UsdPrimvarReader").is_some();
        let colour = |name, map: Option<(Share, Vec4)>, usual| {
            map.map(|it| it.1.truncate()).or(numbers(surface, name).map(Vec3::from)).unwrap_or(usual)
        };
        let factor = |name, map: Option<_>, usual| {
            if map.is_some() { 1.0 } else { numbers(surface, name).map_or(usual, |[it]| it) }
        };
        let texture = |map: Option<(Share, Vec4)>| map.map(|it| it.0.0);
        let base_colour =
            if takes_display_colour { Vec3::ONE } else { colour("diffuseColor", base, Vec3::splat(0.18)) };
        let cut_off = numbers(surface, "opacityThreshold").map(|[it]| it).filter(|it| *it > 0.0);
        // Clear glass keeps its reflections in USD, so it must not vanish.
        let material = Material {
            base_colour: base_colour.extend(factor("opacity", opacity, 1.0).max(if cut_off.is_some() {
                0.0
            } else {
                0.1
            })),
            base_colour_texture: texture(base),
            metallic: factor("metallic", metallic, 0.0),
            roughness: factor("roughness", roughness, 0.5),
            // These two slots only have the images loaded, until they are packed into one.
            metallic_roughness_texture: texture(roughness).or(texture(metallic)),
            normal_texture: texture(normal),
            emissive: colour("emissiveColor", glow, Vec3::ZERO),
            emissive_texture: texture(glow),
            occlusion_texture: texture(occlusion),
            opacity_texture: texture(opacity),
            alpha: cut_off.map_or(Alpha::Opaque, Alpha::Mask),
            double_sided: true,
            ..Material::default()
        };
        if roughness.is_some() || metallic.is_some() {
            self.packed.push((scene.materials.len(), [roughness, metallic].map(|map| map.map(|it| it.0))));
        }
        scene.materials.push(material.within_range());
        Look { material: scene.materials.len() - 1, uv_name, takes_display_colour }
    }

    /// The texture that feeds an input, and its scale.
    fn texture(&mut self, surface: &At, name: &str, uv_name: &mut Option<String>) -> Option<(Share, Vec4)> {
        let (reader, output) = feeder(surface, name, "UsdUVTexture")?;
        let Value::AssetPath(file) = input(&reader, "file")? else { return None };
        let image = images::number_of(
            &mut self.names,
            file.resolved_path().filter(|it| !it.is_empty()).unwrap_or(file.as_str()),
        );
        let placer = feeder(&reader, "st", "UsdTransform2d").map(|it| it.0);
        let transform = placer.as_ref().map_or(Affine2::IDENTITY, |placer| {
            let (scale, [degrees]) =
                (numbers(placer, "scale").unwrap_or([1.0; 2]), numbers(placer, "rotation").unwrap_or([0.0]));
            with_v_down(Affine2::from_scale_angle_translation(
                scale.into(),
                degrees.to_radians(),
                numbers(placer, "translation").unwrap_or_default().into(),
            ))
        });
        let coordinates = placer
            .map_or_else(|| feeder(&reader, "st", "UsdPrimvarReader"), |it| feeder(&it, "in", "UsdPrimvarReader"));
        *uv_name = uv_name.take().or_else(|| values::word(input(&coordinates?.0, "varname")?));
        let wrap = ["wrapS", "wrapT"].map(|name| match input(&reader, name).and_then(values::word).as_deref() {
            Some("clamp" | "black") => Wrap::Clamp,
            Some("mirror") => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let channel =
            ["outputs:r", "outputs:g", "outputs:b", "outputs:a"].iter().position(|it| *it == output).unwrap_or(0);
        let (scale, bias) =
            (numbers(&reader, "scale").unwrap_or([1.0; 4]), numbers(&reader, "bias").unwrap_or([0.0; 4]));
        let texture = Texture { sampler: TextureSampler { wrap, nearest: false }, transform, ..Texture::new(image) };
        Some((Share(texture, channel, [scale[channel], bias[channel]]), scale.into()))
    }

    pub fn load_images(self, scene: &mut Scene, assets: &Assets, progress: &Progress) -> Result<(), Fault> {
        // Loading keeps only the images of materials, so a spare one holds the two that are to be packed.
        let first_spare = scene.materials.len();
        for (_, shares) in &self.packed {
            let [base_colour_texture, normal_texture] = shares.map(|share| share.map(|it| it.0));
            scene.materials.push(Material { base_colour_texture, normal_texture, ..Material::default() });
        }
        let shown = Vec::from_iter(self.names.iter().map(|name| crate::files::name_of(name.as_ref())));
        images::load(scene, &shown, |image| assets.read(self.names[image].as_ref()), progress)?;
        let mut baked = HashMap::new();
        for ((index, shares), spare) in self.packed.iter().zip(scene.materials.split_off(first_spare)) {
            let loaded = [spare.base_colour_texture, spare.normal_texture];
            let shares = [0, 1]
                .map(|slot| shares[slot].zip(loaded[slot]).map(|(share, texture)| Share(texture, share.1, share.2)));
            let key = shares.map(|share| {
                share.map(|Share(texture, channel, range)| (texture.image, channel, range.map(f32::to_bits)))
            });
            scene.materials[*index].metallic_roughness_texture = loaded[0].or(loaded[1]).map(|first| {
                let image = *baked.entry(key).or_insert_with(|| {
                    let packed = pack(&scene.images, scene.images[first.image].dimensions(), shares);
                    scene.images.push(packed);
                    scene.images.len() - 1
                });
                Texture { image, ..first }
            });
        }
        textures::settle_textures(scene);
        Ok(())
    }
}

/// Roughness in green and metalness in blue.
fn pack(images: &[RgbaImage], (width, height): (u32, u32), shares: [Option<Share>; 2]) -> RgbaImage {
    RgbaImage::from_fn(width, height, |x, y| {
        let at = (DVec2::new(x.into(), y.into()) + 0.5) / DVec2::new(width.into(), height.into());
        let [roughness, metallic] = shares.map(|share| {
            share.map_or(u8::MAX, |Share(texture, channel, [scale, bias])| {
                let image = &images[texture.image];
                let texel = image
                    .get_pixel((at.x * f64::from(image.width())) as u32, (at.y * f64::from(image.height())) as u32);
                (f32::from(texel[channel]) * scale + 255.0 * bias + 0.5) as u8
            })
        });
        [u8::MAX, roughness, metallic, u8::MAX].into()
    })
}
