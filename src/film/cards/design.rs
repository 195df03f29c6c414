//! What each style of title looks like. Lengths are shares of the picture's shorter side.

use glam::{DVec2, Vec2, Vec4};
use image::{GrayImage, Luma, RgbaImage, imageops};

use super::MARGIN;
use super::type_setter::{Setting, TypeSetter};
use crate::film::picture::{Picture, over};
use crate::path::{Title, TitleStyle};

/// Dark enough for white type over a white wall.
const PLATE: Vec4 = Vec4::new(0.04, 0.045, 0.055, 0.68);
const STEM_LENGTH: f64 = 0.06;
const DOT_RADIUS: f64 = 0.006;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Design {
    Fixed(TitleStyle),
    Label,
}

impl Design {
    pub fn of(title: &Title) -> Self {
        if title.point.is_some() { Self::Label } else { Self::Fixed(title.style) }
    }

    /// Where in the picture its pivot stands, unless it is pinned.
    pub fn anchor(self, screen: DVec2) -> DVec2 {
        let margin = MARGIN * screen.min_element();
        // Phones put their own controls over the foot of an upright film.
        let foot = screen.y - margin - 0.25 * (screen.y - screen.x).max(0.0);
        match self {
            Self::Fixed(TitleStyle::Caption) => DVec2::new(margin, foot),
            Self::Fixed(TitleStyle::Subtitle) => DVec2::new(0.5 * screen.x, foot),
            Self::Fixed(TitleStyle::Title) | Self::Label => 0.5 * screen,
        }
    }

    pub fn pivot(self, card: DVec2) -> DVec2 {
        card * match self {
            Self::Fixed(TitleStyle::Title) => DVec2::splat(0.5),
            Self::Fixed(TitleStyle::Caption) => DVec2::Y,
            Self::Fixed(TitleStyle::Subtitle) | Self::Label => DVec2::new(0.5, 1.0),
        }
    }

    pub fn set(self, text: &str, screen: DVec2, type_setter: &mut TypeSetter) -> Picture {
        let unit = screen.min_element();
        // The sizes of the first line and of the others, the widest share of the picture, and the padding.
        let (sizes, widest, padding) = match self {
            Self::Fixed(TitleStyle::Title) => ([0.095, 0.042], 0.84, DVec2::splat(0.16)),
            Self::Fixed(TitleStyle::Caption) => ([0.044, 0.03], 0.7, DVec2::new(0.026, 0.014)),
            Self::Fixed(TitleStyle::Subtitle) => ([0.038; 2], 0.8, DVec2::new(0.02, 0.01)),
            Self::Label => ([0.032, 0.026], 0.5, DVec2::new(0.016, 0.008)),
        };
        let setting = Setting {
            sizes: sizes.map(|size| (size * unit).max(1.0) as f32),
            has_bold_lead: self != Self::Fixed(TitleStyle::Subtitle),
            is_centred: self != Self::Fixed(TitleStyle::Caption),
            room: (DVec2::new(widest, 0.8) * screen).as_vec2(),
            padding: (padding * unit).ceil().as_uvec2(),
            foot: if self == Self::Label { (STEM_LENGTH * unit) as u32 } else { 0 },
        };
        let letters = type_setter.set(text.trim(), &setting);
        let (size, unit) = (Vec2::new(letters.width() as f32, letters.height() as f32), unit as f32);
        let shadow =
            (self == Self::Fixed(TitleStyle::Title)).then(|| [0.005, 0.045].map(|it| blurred(&letters, it * unit)));
        let backing = |x: u32, y: u32| {
            if let Some([tight, wide]) = &shadow {
                let cover = |blurred: &GrayImage| f32::from(blurred.get_pixel(x, y)[0]) / 255.0;
                return Vec4::W * (0.4 * cover(tight) + 0.5 * (1.0 - (-6.0 * cover(wide)).exp())).min(0.8);
            }
            let (at, plate) = (Vec2::new(x as f32, y as f32) + 0.5, size - Vec2::Y * setting.foot as f32);
            let colour = PLATE * rounded_box(at - 0.5 * plate, 0.5 * plate, 0.008 * unit);
            if self == Self::Label {
                over(pin(at - size * Vec2::new(0.5, 1.0), setting.foot as f32, unit), colour)
            } else {
                colour
            }
        };
        let mut card = Picture::from(letters);
        card.paint(|x, y, letter| over(letter, backing(x, y)));
        card
    }
}

fn blurred(letters: &RgbaImage, sigma: f32) -> GrayImage {
    let cover = GrayImage::from_fn(letters.width(), letters.height(), |x, y| Luma([letters.get_pixel(x, y)[3]]));
    imageops::fast_blur(&cover, sigma.max(0.5))
}

/// How much of the pixel at `from_centre` it covers.
fn rounded_box(from_centre: Vec2, half: Vec2, radius: f32) -> f32 {
    let out = from_centre.abs() - half + radius;
    (0.5 + radius - out.max(Vec2::ZERO).length() - out.max_element().min(0.0)).clamp(0.0, 1.0)
}

/// A white stem that ends in a dot on the origin, with a dark rim.
fn pin(at: Vec2, length: f32, unit: f32) -> Vec4 {
    let (radius, rim) = (DOT_RADIUS as f32 * unit, (0.0015 * unit).max(0.5));
    let cover = |grown: f32| {
        let stem = rounded_box(at + Vec2::Y * 0.5 * length, Vec2::new(0.7 * rim + grown, 0.5 * length), 0.0);
        stem.max(rounded_box(at + Vec2::Y * (radius + rim), Vec2::splat(radius + grown), radius + grown))
    };
    over(Vec4::splat(cover(0.0)), PLATE * cover(rim))
}
