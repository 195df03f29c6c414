//! Text as white letters, shaped and ordered as its script needs.

use std::sync::Arc;

use cosmic_text::{Align, Attrs, Buffer, Color, Family, FontSystem, Metrics, Shaping, SwashCache, Weight, fontdb};
use glam::{UVec2, Vec2};
use image::RgbaImage;
use skrifa::{FontRef, MetadataProvider};

use crate::typeface::{BOLD, REGULAR};

const LINE_HEIGHT: f32 = 1.3;

/// In pixels.
pub struct Setting {
    /// Of the first line, and of the others.
    pub sizes: [f32; 2],
    pub has_bold_lead: bool,
    pub is_centred: bool,
    /// Lines wrap at its width, and those beyond its height are left out.
    pub room: Vec2,
    pub padding: UVec2,
    /// Further empty rows at the bottom.
    pub foot: u32,
}

/// Text that our own typeface can set looks the same on every machine. The system's are read only for other text.
#[derive(Default)]
pub struct TypeSetter {
    own: Option<FontSystem>,
    system: Option<FontSystem>,
}

fn is_own(letter: char) -> bool {
    letter.is_control() || FontRef::new(REGULAR).is_ok_and(|font| font.charmap().map(letter).is_some())
}

impl TypeSetter {
    fn fonts(&mut self, text: &str) -> &mut FontSystem {
        let needs_system = !text.chars().all(is_own);
        if needs_system { &mut self.system } else { &mut self.own }.get_or_insert_with(|| {
            let (locale, mut library) = match needs_system {
                true => FontSystem::new().into_locale_and_db(),
                false => ("en-US".to_owned(), fontdb::Database::new()),
            };
            // A system's own Inter would compete with ours.
            let is_rival = |face: &&fontdb::FaceInfo| face.families.iter().any(|(name, _)| name == "Inter");
            Vec::from_iter(library.faces().filter(is_rival).map(|face| face.id))
                .into_iter()
                .for_each(|id| library.remove_face(id));
            library.load_font_source(fontdb::Source::Binary(Arc::new(REGULAR)));
            // A script's usual typeface is taken only at the very weight asked for, and few have a semibold.
            for id in library.load_font_source(fontdb::Source::Binary(Arc::new(BOLD))) {
                let bold = library.face(id).map(|face| fontdb::FaceInfo { weight: Weight::BOLD, ..face.clone() });
                library.remove_face(id);
                bold.map(|face| library.push_face_info(face));
            }
            FontSystem::new_with_locale_and_db(locale, library)
        })
    }

    fn lay_out(&mut self, text: &str, setting: &Setting) -> Buffer {
        let fonts = self.fonts(text);
        let [lead, rest] = setting
            .sizes
            .map(|size| Attrs::new().family(Family::Name("Inter")).metrics(Metrics::relative(size, LINE_HEIGHT)));
        let lead = if setting.has_bold_lead { lead.weight(Weight::BOLD) } else { lead };
        let (first, others) = text.split_at(text.find('\n').unwrap_or(text.len()));
        let mut buffer = Buffer::new_empty(Metrics::relative(setting.sizes[1], LINE_HEIGHT));
        buffer.set_size(Some(setting.room.x), Some(setting.room.y));
        let (spans, alignment) = ([(first, lead), (others, rest.clone())], setting.is_centred.then_some(Align::Center));
        buffer.set_rich_text(spans, &rest, Shaping::Advanced, alignment);
        buffer.shape_until_scroll(fonts, false);
        // Lines of both directions keep to the first one's side.
        if !setting.is_centred {
            let side = if buffer.is_rtl(0) == Some(true) { Align::Right } else { Align::Left };
            for line in &mut buffer.lines {
                line.set_align(Some(side));
            }
            buffer.shape_until_scroll(fonts, false);
        }
        buffer
    }

    pub fn can_set(&mut self, letter: char) -> bool {
        let (room, padding) = (Vec2::splat(100.0), UVec2::ZERO);
        let setting = Setting { sizes: [10.0; 2], has_bold_lead: true, is_centred: false, room, padding, foot: 0 };
        is_own(letter)
            || self
                .lay_out(&letter.to_string(), &setting)
                .layout_runs()
                .flat_map(|run| run.glyphs)
                .all(|it| it.glyph_id != 0)
    }

    /// With its colours multiplied by alpha.
    pub fn set(&mut self, text: &str, setting: &Setting) -> RgbaImage {
        // The shaper takes these for the ends of paragraphs, and cannot have one within a line.
        let text =
            &text.replace("\r\n", "\n").replace(['\r', '\u{1c}', '\u{1d}', '\u{1e}', '\u{85}', '\u{2029}'], "\n");
        let mut buffer = self.lay_out(text, setting);
        let (mut left, mut right, mut bottom) = (f32::MAX, 0.0_f32, 1.0_f32);
        for run in buffer.layout_runs() {
            bottom = bottom.max(run.line_top + run.line_height);
            run.glyphs.iter().for_each(|glyph| (left, right) = (left.min(glyph.x), right.max(glyph.x + glyph.w)));
        }
        let size = Vec2::new((right - left).max(1.0), bottom).ceil().as_uvec2() + 2 * setting.padding;
        let mut letters = RgbaImage::new(size.x, size.y + setting.foot);
        let origin = [setting.padding.x as i32 - left.min(right).round() as i32, setting.padding.y as i32];
        buffer.draw(self.fonts(text), &mut SwashCache::new(), Color::rgb(255, 255, 255), |x, y, _, _, colour| {
            if let Some(pixel) = letters.get_pixel_mut_checked((origin[0] + x) as u32, (origin[1] + y) as u32) {
                let (alpha, under) = (u32::from(colour.a()), pixel.0);
                let upper = [colour.r(), colour.g(), colour.b(), 255];
                let mixed = |at: usize| (u32::from(upper[at]) * alpha + u32::from(under[at]) * (255 - alpha)) / 255;
                pixel.0 = std::array::from_fn(|at| mixed(at) as u8);
            }
        });
        letters
    }
}
