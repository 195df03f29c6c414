//! COLLADA's common profile.

use glam::{Vec3, Vec4};
use roxmltree::Node;

use super::{Library, numbers};
use crate::scene::colour::decode_srgb;
use crate::scene::load::images;
use crate::scene::load::polygons::roughness_of_shininess;
use crate::scene::{Material, Texture};
use crate::xml::Element;

/// `None` for a material that has no such profile. The names of its images are added to `names`.
pub fn read(library: &Library, material: Node, names: &mut Vec<String>) -> Option<Material> {
    let profile = library.find(material.child("instance_effect")?.attribute("url")?)?.child("profile_COMMON")?;
    let is_shading = |node: &Node| matches!(node.tag_name().name(), "lambert" | "phong" | "blinn" | "constant");
    let shading = profile.child("technique")?.children().find(is_shading)?;
    let values = |slot, kind| {
        Some(Vec::from_iter(numbers(shading.child(slot)?.child(kind)?).ok()?.into_iter().map(|it| it as f32)))
    };
    let stored = |slot| {
        values(slot, "color")
            .and_then(|it| Some(Vec3::from(*it.first_chunk()?).extend(it.get(3).copied().unwrap_or(1.0))))
    };
    let colour =
        |slot| stored(slot).map(|it| if library.is_srgb { it.truncate().map(decode_srgb) } else { it.truncate() });
    let factor = |slot| values(slot, "float")?.first().copied();
    let mut texture = |slot| {
        let name = image_name(library, profile, shading.child(slot)?.child("texture")?.attribute("texture")?)?;
        Some(Texture::new(images::number_of(names, &name)))
    };
    let (base_colour_texture, emissive_texture) = (texture("diffuse"), texture("emission"));

    let (filter, amount) = (stored("transparent"), factor("transparency").unwrap_or(1.0));
    let grey = |filter: Vec4| filter.truncate().element_sum() / 3.0;
    let opacity =
        filter.map_or(1.0, |filter| match shading.child("transparent").and_then(|it| it.attribute("opaque")) {
            Some("RGB_ZERO") => 1.0 - grey(filter) * amount,
            Some("RGB_ONE") => grey(filter) * amount,
            Some("A_ZERO") => 1.0 - filter.w * amount,
            _ => filter.w * amount,
        });
    let usual = if base_colour_texture.is_some() { Vec3::ONE } else { Material::default().base_colour.truncate() };
    let material = Material {
        // Exporters disagree on which way transparency runs, so it never hides a surface.
        base_colour: colour("diffuse").unwrap_or(usual).extend(if opacity > 0.0 { opacity } else { 1.0 }),
        base_colour_texture,
        emissive: colour("emission").unwrap_or(if emissive_texture.is_some() { Vec3::ONE } else { Vec3::ZERO }),
        emissive_texture,
        roughness: factor("shininess").map_or(0.9, roughness_of_shininess),
        double_sided: true,
        ..Material::default()
    };
    Some(material.within_range())
}

/// A texture names a sampler, which names a surface, which names an image. Exporters skip any of those steps.
fn image_name(library: &Library, profile: Node, sampler: &str) -> Option<String> {
    let step = |name: String| {
        let parameter =
            profile.descendants().find(|node| node.has_tag_name("newparam") && node.attribute("sid") == Some(&name));
        let inner =
            parameter.and_then(|it| it.children().find(|it| matches!(it.tag_name().name(), "sampler2D" | "surface")));
        let next = inner.and_then(|it| {
            let instance = it.child("instance_image").and_then(|image| image.attribute("url"));
            it.child_text("source").or(it.child_text("init_from")).or(instance).map(str::to_owned)
        });
        next.unwrap_or(name)
    };
    let origin = library.find(&step(step(sampler.to_owned())))?.child("init_from")?;
    let url = origin.child_text("ref").or(origin.text())?.trim();
    Some(percent_encoding::percent_decode_str(url).decode_utf8_lossy().into_owned())
}
