//! Titles, labels and the logo as small pictures, and where they stand. The preview and the film lay the same over theirs.

mod design;
mod type_setter;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec2;
use image::RgbaImage;
use image::imageops::{self, FilterType};

use self::design::Design;
use self::type_setter::TypeSetter;
use super::error::{FilmError, require_plain_file};
use super::mix::Mix;
use super::picture::{Picture, over};
use crate::path::{Corner, Document, Finish, Logo, Pose, Title};

pub const LOGO_EXTENSIONS: [&str; 4] = ["png", "jpg", "jpeg", "webp"];
const TITLE_FADE_SECS: f64 = 0.4;
/// From the picture's edges, as a share of its shorter side.
const MARGIN: f64 = 0.06;

pub struct Card {
    pub picture: Arc<Picture>,
    /// Its top left, in pixels.
    pub corner: DVec2,
    pub opacity: f64,
}

impl Card {
    pub(super) fn draw(&self, screen: &mut Picture) {
        let (from, to) = (self.corner, self.corner + DVec2::from(self.picture.size.map(f64::from)) + 1.0);
        screen.paint_within([from.x as u32..to.x as u32, from.y as u32..to.y as u32], |x, y, under| {
            over(self.picture.sample(DVec2::new(x.into(), y.into()) + 0.5 - from) * self.opacity as f32, under)
        });
    }
}

#[derive(Default)]
pub struct Cards {
    type_setter: TypeSetter,
    /// Those of the last instant, at `size`.
    set: HashMap<(String, Design), Arc<Picture>>,
    size: [u32; 2],
    /// Without a picture if the file could not be read.
    logo: Option<(PathBuf, Option<RgbaImage>)>,
    scaled_logo: Option<Arc<Picture>>,
}

/// With its colours multiplied by alpha, so that scaling leaves no fringe.
pub fn load_logo(file: &Path) -> Result<RgbaImage, FilmError> {
    require_plain_file(file)?;
    let reader = image::ImageReader::open(file).and_then(image::ImageReader::with_guessed_format);
    let decoded = reader.map_err(Into::into).and_then(image::ImageReader::decode);
    let mut logo = decoded.map_err(|error| FilmError::reading(file, error))?.into_rgba8();
    for image::Rgba([red, green, blue, alpha]) in logo.pixels_mut() {
        [red, green, blue].into_iter().for_each(|it| *it = ((u16::from(*it) * u16::from(*alpha) + 127) / 255) as u8);
    }
    Ok(logo)
}

fn shows_at(title: &Title, time: f64) -> bool {
    (title.start..=title.end).contains(&time) && !title.text.trim().is_empty()
}

/// What is there from the film's first frame, or until its last, does not fade there.
fn opacity(title: &Title, time: f64, film_secs: f64) -> f64 {
    let fade = TITLE_FADE_SECS.min(0.25 * (title.end - title.start));
    let since = if title.start > 0.0 { time - title.start } else { fade };
    let until = if title.end < film_secs { title.end - time } else { fade };
    (since.min(until) / fade).min(1.0)
}

/// In pixels, and `None` if it lies behind the camera.
fn project(point: glam::DVec3, pose: Pose, size: DVec2) -> Option<DVec2> {
    pose.project(point - pose.position).map(|at| 0.5 * (size + size.y * at.with_y(-at.y)))
}

impl Cards {
    /// Reads the logo if it is another than before. A failure is told once.
    pub fn follow_logo(&mut self, finish: &Finish) -> Result<(), FilmError> {
        let is_new = |logo: &&Logo| self.logo.as_ref().is_none_or(|(held, _)| *held != logo.file);
        if let Some(logo) = finish.logo.as_ref().filter(is_new) {
            self.scaled_logo = None;
            self.logo.insert((logo.file.clone(), None)).1 = Some(load_logo(&logo.file)?);
        }
        Ok(())
    }

    pub(super) fn any_at(document: &Document, time: f64) -> bool {
        document.finish.logo.is_some() || document.finish.titles.iter().any(|title| shows_at(title, time))
    }

    /// From the bottom up. Titles stay through a fade, so that they can stand on black.
    pub fn at(&mut self, document: &Document, time: f64, mix: &Mix, pose: Pose, size: [u32; 2]) -> Vec<Card> {
        let (mut earlier, screen) = (std::mem::take(&mut self.set), DVec2::from(size.map(f64::from)));
        if std::mem::replace(&mut self.size, size) != size {
            earlier.clear();
        }
        let mut cards = Vec::from_iter(document.finish.logo.as_ref().and_then(|logo| self.logo_card(logo, screen)));
        cards.iter_mut().for_each(|logo| logo.opacity = mix.brightness);
        for title in document.finish.titles.iter().filter(|title| shows_at(title, time)) {
            let (design, mut opacity) = (Design::of(title), opacity(title, time, document.duration()));
            let pinned = title.point.map(|point| project(point, pose, screen));
            let Some(anchor) = pinned.unwrap_or(Some(design.anchor(screen))) else { continue };
            if pinned.is_some() {
                // It leaves the picture with its place, and belongs to its shot.
                let inside = anchor.min(screen - anchor).min_element() / (0.5 * MARGIN * screen.min_element());
                let own_share = mix.other.map_or(1.0, |(_, share)| 1.0 - 2.0 * share);
                opacity *= inside.clamp(0.0, 1.0) * own_share * mix.brightness;
            }
            let key = (title.text.clone(), design);
            let picture =
                earlier.remove(&key).unwrap_or_else(|| design.set(&title.text, screen, &mut self.type_setter).into());
            let corner = anchor - design.pivot(DVec2::from(picture.size.map(f64::from)));
            self.set.insert(key, picture.clone());
            cards.push(Card { picture, corner: if pinned.is_some() { corner } else { corner.round() }, opacity });
        }
        cards.retain(|card| card.opacity > 0.0);
        cards
    }

    fn logo_card(&mut self, logo: &Logo, screen: DVec2) -> Option<Card> {
        let (whole, margin) = (self.logo.as_ref()?.1.as_ref()?, MARGIN * screen.min_element());
        let (shape, room) = (DVec2::new(whole.width().into(), whole.height().into()), screen - 2.0 * margin);
        let scale =
            (logo.size * screen.min_element() / shape.element_product().sqrt()).min((room / shape).min_element());
        let size = (shape * scale).round().max(DVec2::ONE);
        let [width, height] = size.as_uvec2().into();
        self.scaled_logo.take_if(|scaled| scaled.size != [width, height]);
        let scaled = || Arc::new(imageops::resize(whole, width, height, FilterType::Triangle).into());
        let side = DVec2::new(
            matches!(logo.corner, Corner::TopRight | Corner::BottomRight).into(),
            matches!(logo.corner, Corner::BottomLeft | Corner::BottomRight).into(),
        );
        let picture = self.scaled_logo.get_or_insert_with(scaled).clone();
        Some(Card { picture, corner: (margin + side * (room - size)).round(), opacity: 1.0 })
    }
}

pub fn missing_letters_warning(finish: &Finish) -> Option<String> {
    let letters = std::collections::BTreeSet::from_iter(finish.titles.iter().flat_map(|title| title.text.chars()));
    let mut type_setter = TypeSetter::default();
    let missing = String::from_iter(letters.into_iter().filter(|&letter| !type_setter.can_set(letter)).take(12));
    (!missing.is_empty()).then(|| format!("no typeface on this machine has \"{missing}\", so titles show boxes there"))
}
