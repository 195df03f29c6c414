//! The built-in scene's materials and palette.

use glam::{Vec3, Vec4, vec3};

use super::{fields, textures};
use crate::scene::{Alpha, Material, Texture};

/// A material. Its texture gives the pattern, and the vertices give the colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Surface {
    Plain,
    Blocks,
    Flagstones,
    Tiles,
    Leaves,
    Blossom,
    Lavender,
    Water,
    Spray,
    Land,
    Haze,
}

impl Surface {
    /// The width of one repeat of the texture, in metres.
    pub fn repeat(self) -> f32 {
        match self {
            Self::Tiles | Self::Leaves | Self::Blossom => 2.4,
            Self::Lavender => 1.5,
            Self::Land => 2.0 * fields::RADIUS,
            _ => 4.0,
        }
    }

    pub fn material(self, images: &mut Vec<image::RgbaImage>) -> Material {
        let image = match self {
            Self::Blocks => Some(textures::stonework(4, 8)),
            Self::Flagstones => Some(textures::stonework(4, 5)),
            Self::Tiles => Some(textures::roof_tiles()),
            Self::Leaves => Some(textures::leaves()),
            Self::Blossom => Some(textures::flowers(vec3(238., 132., 168.), vec3(255., 208., 220.), 0.07)),
            Self::Lavender => Some(textures::flowers(vec3(140., 116., 204.), vec3(204., 184., 240.), 0.25)),
            Self::Water => Some(textures::ripples()),
            Self::Land => Some(fields::map()),
            Self::Plain | Self::Spray | Self::Haze => None,
        };
        let base_colour_texture = image.map(|image| {
            images.push(image);
            Texture::new(images.len() - 1)
        });
        let matte = Material { base_colour: Vec4::ONE, base_colour_texture, ..Material::default() };
        match self {
            Self::Water => Material { roughness: 0.15, ..matte },
            Self::Spray => Material {
                base_colour: Vec3::ONE.extend(0.55),
                alpha: Alpha::Blend,
                emissive: Vec3::splat(0.2),
                ..matte
            },
            _ => matte,
        }
    }
}

/// A surface and an sRGB colour from 0 to 255.
#[derive(Clone, Copy, Debug)]
pub struct Paint {
    pub surface: Surface,
    pub colour: Vec3,
}

impl Paint {
    pub const fn new(surface: Surface, [red, green, blue]: [u8; 3]) -> Self {
        Self { surface, colour: Vec3::new(red as f32, green as f32, blue as f32) }
    }

    pub fn shaded(self, brightness: f32) -> Self {
        Self { colour: self.colour * brightness, ..self }
    }
}

pub const SANDSTONE: Paint = Paint::new(Surface::Blocks, [232, 200, 154]);
pub const MARBLE: Paint = Paint::new(Surface::Plain, [232, 220, 196]);
pub const PLASTER: Paint = Paint::new(Surface::Plain, [226, 184, 126]);
pub const BRICK: Paint = Paint::new(Surface::Plain, [184, 102, 68]);
pub const PAVING: Paint = Paint::new(Surface::Flagstones, [214, 194, 162]);
pub const COTTO: Paint = Paint::new(Surface::Flagstones, [198, 128, 90]);
pub const ROOF: Paint = Paint::new(Surface::Tiles, [204, 108, 66]);
pub const TIMBER: Paint = Paint::new(Surface::Plain, [116, 80, 54]);
pub const GLASS: Paint = Paint::new(Surface::Plain, [44, 58, 72]);
pub const BRONZE: Paint = Paint::new(Surface::Plain, [176, 134, 58]);
pub const COPPER: Paint = Paint::new(Surface::Plain, [104, 162, 144]);
pub const WATER: Paint = Paint::new(Surface::Water, [62, 156, 166]);
pub const SPRAY: Paint = Paint::new(Surface::Spray, [214, 236, 244]);
pub const HEDGE: Paint = Paint::new(Surface::Leaves, [88, 130, 62]);
pub const CYPRESS: Paint = Paint::new(Surface::Leaves, [74, 112, 62]);
pub const OLIVE: Paint = Paint::new(Surface::Leaves, [130, 162, 80]);
pub const BLOSSOM: Paint = Paint::new(Surface::Blossom, [255; 3]);
pub const LAVENDER: Paint = Paint::new(Surface::Lavender, [255; 3]);
