//! OBJ's material libraries.

use std::fmt::Write;
use std::path::Path;

use glam::{Affine2, DVec3, Vec2, Vec3};

use super::input::{excerpt, keyword, number};
use super::resources;
use crate::progress::Progress;
use crate::scene::error::invalid;
use crate::scene::{Alpha, Fault, Material, Mesh, Scene, Texture, Wrap};

/// An `mtllib` line holds either a name with spaces in it or several names.
pub fn library_names(names: &str) -> Vec<&str> {
    let is_list = names.split_whitespace().all(|name| name.to_lowercase().ends_with(".mtl"));
    if is_list { names.split_whitespace().collect() } else { vec![names] }
}

/// Textures are named relative to their library.
fn folder_of(library: &str) -> &str {
    library.rfind(['/', '\\']).map_or("", |slash| &library[..=slash])
}

/// Every image that a library names, including the kinds that are not drawn.
pub fn image_names(folder: &Path, library: &str, progress: &Progress) -> Result<Vec<String>, Fault> {
    let (mut input, mut images) = (resources::open(folder, library, progress)?.into_text()?, Vec::new());
    while let Some(line) = input.line()? {
        let (word, rest) = keyword(&line);
        let word = word.to_lowercase();
        if word.starts_with("map_") || matches!(word.as_str(), "bump" | "norm" | "disp" | "decal" | "refl") {
            texture(rest, folder_of(library), &mut images);
        }
    }
    Ok(images)
}

/// The materials of one `mtllib` line.
pub fn read_libraries<Names: FromIterator<(String, usize)>>(
    folder: &Path,
    names: &str,
    scene: &mut Scene,
    progress: &Progress,
) -> (Vec<tobj::Material>, Names) {
    let mut materials = Vec::new();
    for name in library_names(names) {
        match read_library(folder, name, progress) {
            Ok(library) => materials.extend(library),
            Err(fault) => scene.warn(format!("material library {} is left out: {fault}", excerpt(name))),
        }
    }
    let names = materials.iter().enumerate().map(|(index, material)| (material.name.clone(), index)).collect();
    (materials, names)
}

fn read_library(folder: &Path, name: &str, progress: &Progress) -> Result<Vec<tobj::Material>, Fault> {
    let mut input = resources::open(folder, name, progress)?.into_text()?;
    // tobj gets only the lines that are used, so that an odd one elsewhere costs nothing.
    let mut text = String::new();
    while let Some(line) = input.line()? {
        let (word, rest) = keyword(&line);
        let numbers: Vec<f64> = rest.split_whitespace().map_while(|word| number(word).ok()).collect();
        let _infallible = match (word.to_lowercase().as_str(), &numbers[..]) {
            _ if rest.is_empty() => Ok(()),
            ("newmtl", _) => writeln!(text, "newmtl {rest}"),
            ("kd" | "ke", &[r, g, b, ..] | &[r @ g @ b]) => writeln!(text, "K{} {r} {g} {b}", word[1..].to_lowercase()),
            ("ns", [exponent, ..]) => writeln!(text, "Ns {exponent}"),
            ("d", [opacity, ..]) => writeln!(text, "d {opacity}"),
            (word @ ("tr" | "pr" | "pm"), [value, ..]) => writeln!(text, "{word} {value}"),
            (word @ ("map_kd" | "map_ke" | "norm"), _) => writeln!(text, "{word} {rest}"),
            ("map_bump" | "bump", _) => writeln!(text, "bump {rest}"),
            _ => Ok(()),
        };
    }
    let (mut materials, _) = tobj::load_mtl_buf(&mut text.as_bytes()).map_err(|error| invalid!("{error}"))?;
    for material in &mut materials {
        material.unknown_param.insert("folder".into(), folder_of(name).into());
    }
    Ok(materials)
}

/// The material for `mesh`. Its textures are numbered by their place in `images`.
pub fn convert(source: &tobj::Material, mesh: &Mesh, images: &mut Vec<String>) -> Material {
    let extra = |name: &str| source.unknown_param.get(name);
    let unit = |value: f64| if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) as f32 };
    let factor = |name: &str| extra(name).and_then(|value| value.parse().ok()).map(unit);
    let colour = |rgb: [f64; 3]| Vec3::from(DVec3::from(rgb).to_array().map(unit));
    let mut texture = |statement: Option<&String>| {
        Some(texture(statement.filter(|_| !mesh.uvs.is_empty())?, extra("folder")?, images))
    };
    let (base_colour_texture, emissive_texture) = (texture(extra("map_kd")), texture(extra("map_ke")));
    // Exporters disagree on which way `Tr` runs, and none means a surface that cannot be seen.
    let opacity = source.dissolve.map(unit).or(factor("tr").map(|clear| 1.0 - clear)).filter(|&it| it > 0.0);
    let opacity = opacity.unwrap_or(1.0);
    // A colour beside a texture is what the exporter's viewport showed, and is often black.
    let is_coloured = base_colour_texture.is_some() || !mesh.colours.is_empty();
    let diffuse = if is_coloured { Vec3::ONE } else { source.diffuse.map_or(Vec3::splat(0.6), colour) };
    let from_exponent = source.shininess.map(|exponent| unit((2.0 / (exponent.max(0.0) + 2.0)).powf(0.25)));
    Material {
        base_colour: diffuse.extend(opacity),
        base_colour_texture,
        metallic: factor("pm").unwrap_or(0.0),
        roughness: factor("pr").or(from_exponent).unwrap_or(0.9),
        normal_texture: texture(extra("norm").or(source.normal_texture.as_ref())),
        emissive: if emissive_texture.is_some() { Vec3::ONE } else { source.emissive.map_or(Vec3::ZERO, colour) },
        emissive_texture,
        alpha: if opacity < 1.0 { Alpha::Blend } else { Alpha::Opaque },
        double_sided: true,
        ..Material::default()
    }
}

/// Reads a statement such as `-s 2 2 1 -clamp on old bricks.png`.
fn texture(mut statement: &str, folder: &str, images: &mut Vec<String>) -> Texture {
    let (mut scale, mut offset, mut wrap) = (Vec2::ONE, Vec2::ZERO, Wrap::Repeat);
    while let (option, mut rest) = keyword(statement)
        && option.starts_with('-')
        && !rest.is_empty()
    {
        let mut numbers = Vec::new();
        while let Ok(value) = keyword(rest).0.parse::<f32>() {
            numbers.extend(value.is_finite().then_some(value));
            rest = keyword(rest).1;
        }
        match (option, &numbers[..]) {
            ("-s", &[u, v, ..] | &[u @ v]) => scale = Vec2::new(u, v),
            ("-o", &[u, v, ..]) => offset = Vec2::new(u, v),
            ("-clamp", _) if keyword(rest).0 == "on" => wrap = Wrap::Clamp,
            _ => {}
        }
        statement = if numbers.is_empty() { keyword(rest).1 } else { rest };
    }
    let name = format!("{folder}{statement}");
    let image = images.iter().position(|known| *known == name).unwrap_or_else(|| {
        images.push(name);
        images.len() - 1
    });
    let mut texture = Texture::new(image);
    texture.sampler.wrap = [wrap; 2];
    // OBJ's v runs up the image, and ours down.
    texture.transform =
        Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
    texture
}

/// Settles what only the images can tell: whether they loaded, have holes, or hold heights rather than normals.
pub fn settle_textures(scene: &mut Scene) {
    for (material, mesh) in scene.materials.iter_mut().zip(&scene.meshes) {
        let pixels = |texture: Texture| scene.images[texture.image].pixels().step_by(7);
        match material.base_colour_texture {
            Some(texture) if material.alpha == Alpha::Opaque && pixels(texture).any(|pixel| pixel[3] < 128) => {
                material.alpha = Alpha::Mask(0.5);
            }
            None if mesh.colours.is_empty() && material.base_colour.truncate() == Vec3::ONE => {
                material.base_colour = Vec3::splat(0.8).extend(material.base_colour.w);
            }
            _ => {}
        }
        let is_normal_map = |&texture: &Texture| pixels(texture).any(|pixel| pixel[2] > pixel[0].saturating_add(64));
        material.normal_texture = material.normal_texture.filter(is_normal_map);
    }
}
