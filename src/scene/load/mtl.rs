//! OBJ's material libraries.

use std::collections::HashMap;
use std::path::Path;

use glam::{Affine2, Vec2, Vec3};

use super::input::{excerpt, keyword, number};
use super::resources;
use crate::progress::Progress;
use crate::scene::{Alpha, Fault, Material, Mesh, Texture, Wrap};

const DRAWN_MAPS: [&str; 6] = ["map_kd", "map_ke", "map_d", "norm", "map_bump", "bump"];
const NUMBERS: [&str; 7] = ["kd", "ke", "ns", "d", "tr", "pr", "pm"];
/// Sheen, clear coat and anisotropy, which change nothing at zero.
const UNDRAWN_NUMBERS: [&str; 3] = ["ps", "pc", "aniso"];

/// One `newmtl` and the statements under it.
#[derive(Default)]
pub struct Definition {
    pub name: String,
    /// Textures are named relative to their library.
    folder: String,
    /// By keyword in lower case: the keyword as written, and the rest of its line.
    statements: HashMap<String, (String, String)>,
}

/// An `mtllib` line holds either a name with spaces in it or several names.
pub fn library_names(names: &str) -> Vec<&str> {
    let is_list = names.split_whitespace().all(|name| name.to_lowercase().ends_with(".mtl"));
    if is_list { names.split_whitespace().collect() } else { vec![names] }
}

pub fn read_library(folder: &Path, name: &str, progress: &Progress) -> Result<Vec<Definition>, Fault> {
    let mut input = resources::open(folder, name, progress)?.into_text()?;
    let folder = name.rfind(['/', '\\']).map_or("", |slash| &name[..=slash]);
    let mut definitions: Vec<Definition> = Vec::new();
    while let Some(line) = input.line()? {
        match (keyword(&line), definitions.last_mut()) {
            ((_, ""), _) => {}
            ((word, name), _) if word.eq_ignore_ascii_case("newmtl") => {
                definitions.push(Definition { name: name.into(), folder: folder.into(), ..Definition::default() });
            }
            ((word, rest), Some(last)) => _ = last.statements.insert(word.to_lowercase(), (word.into(), rest.into())),
            _ => {}
        }
    }
    Ok(definitions)
}

/// Every image that a library names, including the kinds that are not drawn.
pub fn image_names(folder: &Path, library: &str, progress: &Progress) -> Result<Vec<String>, Fault> {
    let mut images = Vec::new();
    for definition in read_library(folder, library, progress)? {
        definition.statements.keys().filter(|word| is_map(word)).for_each(|word| _ = definition.map(word, &mut images));
    }
    Ok(images)
}

fn is_map(word: &str) -> bool {
    word.starts_with("map_") || matches!(word, "bump" | "norm" | "disp" | "decal" | "refl")
}

impl Definition {
    fn text(&self, word: &str) -> Option<&str> {
        self.statements.get(word).map(|(_, rest)| rest.as_str())
    }

    fn numbers(&self, word: &str) -> Vec<f32> {
        let words = self.text(word).unwrap_or_default().split_whitespace();
        words.map_while(|word| Some(number(word).ok()? as f32).filter(|value| value.is_finite())).collect()
    }

    fn factor(&self, word: &str) -> Option<f32> {
        self.numbers(word).first().map(|value| value.clamp(0.0, 1.0))
    }

    fn colour(&self, word: &str) -> Option<Vec3> {
        let (&[red, green, blue, ..] | &[red @ green @ blue]) = &self.numbers(word)[..] else { return None };
        Some(Vec3::new(red, green, blue).max(Vec3::ZERO))
    }

    /// The keywords of the statements that would change the picture, and are not drawn or cannot be read.
    pub fn left_out(&self) -> impl Iterator<Item = String> {
        let is_left_out = |word: &str| match word {
            // Exporters repeat the base colour here.
            "map_ka" => self.text(word) != self.text("map_kd"),
            "kd" | "ke" => self.colour(word).is_none(),
            _ if NUMBERS.contains(&word) => self.factor(word).is_none(),
            _ if UNDRAWN_NUMBERS.contains(&word) => self.factor(word) != Some(0.0),
            _ => is_map(word) && !DRAWN_MAPS.contains(&word),
        };
        self.statements.iter().filter(move |(word, _)| is_left_out(word)).map(|(_, (written, _))| excerpt(written))
    }

    /// The material for `mesh`. Its textures are numbered by their place in `images`.
    pub fn material(&self, mesh: &Mesh, images: &mut Vec<String>) -> Material {
        let mut map =
            |words: &[&str]| words.iter().filter(|_| !mesh.uvs.is_empty()).find_map(|it| self.map(it, images));
        let (base_colour_texture, emissive_texture) = (map(&["map_kd"]), map(&["map_ke"]));
        // Exporters disagree on which way `Tr` runs, so it never hides a surface.
        let from_tr = self.factor("tr").map(|clear| 1.0 - clear).filter(|&opacity| opacity > 0.0);
        let opacity = self.factor("d").or(from_tr).unwrap_or(1.0);
        // A colour multiplies its map. Some exporters leave it black there, which cannot be meant.
        let tint = |word| self.colour(word).filter(|colour| *colour != Vec3::ZERO).unwrap_or(Vec3::ONE);
        let diffuse = match base_colour_texture {
            Some(_) => tint("kd"),
            None if !mesh.colours.is_empty() => Vec3::ONE,
            None => self.colour("kd").unwrap_or(Material::default().base_colour.truncate()),
        };
        let emissive = match emissive_texture {
            Some(_) => tint("ke"),
            None => self.colour("ke").filter(|_| self.text("map_ke").is_none()).unwrap_or(Vec3::ZERO),
        };
        let from_exponent = self.numbers("ns").first().copied().map(super::polygons::roughness_of_shininess);
        Material {
            base_colour: diffuse.min(Vec3::ONE).extend(opacity),
            base_colour_texture,
            metallic: self.factor("pm").filter(|_| self.text("map_pm").is_none()).unwrap_or(0.0),
            roughness: self.factor("pr").or(from_exponent).unwrap_or(0.9),
            normal_texture: map(&["norm", "map_bump", "bump"]),
            emissive: emissive.min(Vec3::splat(Material::BRIGHTEST)),
            emissive_texture,
            opacity_texture: map(&["map_d"]),
            alpha: if opacity < 1.0 { Alpha::Blend } else { Alpha::Opaque },
            double_sided: true,
            ..Material::default()
        }
    }

    /// Reads a statement such as `-s 2 2 1 -clamp on old bricks.png`.
    fn map(&self, word: &str, images: &mut Vec<String>) -> Option<Texture> {
        let mut statement = self.text(word)?;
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
        let name = format!("{}{statement}", self.folder);
        let image = images.iter().position(|known| *known == name).unwrap_or_else(|| {
            images.push(name);
            images.len() - 1
        });
        let mut texture = Texture::new(image);
        texture.sampler.wrap = [wrap; 2];
        // OBJ's v runs up the image, and ours down.
        texture.transform =
            Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
        Some(texture)
    }
}
