//! Names in scripts that our own typeface lacks are shown in one of the system's, which is read only when needed.

use std::collections::HashSet;

use egui::epaint::ClippedShape;
use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{FontData, Shape};
use skrifa::{FontRef, MetadataProvider};

use super::Editor;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::ui::theme;

impl Editor {
    /// Looks for the characters that this frame has drawn as boxes, unless they have been `seen` before.
    pub fn borrow_fonts_for(&mut self, shapes: &[ClippedShape], seen: &mut HashSet<char>) {
        let texts = shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) => Some(text.galley.text()),
            _ => None,
        });
        let mut missing: Vec<char> = texts.flat_map(str::chars).filter(|letter| !letter.is_ascii()).collect();
        missing.retain(|letter| seen.insert(*letter));
        missing.retain(|letter| !self.context.fonts_mut(|fonts| fonts.has_glyph(&theme::font(13.0), *letter)));
        if !missing.is_empty() {
            self.start_task(
                TaskKind::FindTypeface,
                |_| system_fonts_for(missing),
                |editor, fonts| {
                    fonts.into_iter().for_each(|font| editor.context.add_font(font));
                    editor.context.request_repaint();
                },
            );
        }
    }
}

fn system_fonts_for(mut missing: Vec<char>) -> Vec<FontInsert> {
    let mut library = fontdb::Database::new();
    library.load_system_fonts();
    let mut faces: Vec<_> = library.faces().filter(|face| face.style == fontdb::Style::Normal).collect();
    // What looks most like ours comes first.
    faces.sort_by_key(|face| (face.weight.0.abs_diff(400), face.monospaced, !face.post_script_name.contains("Sans")));
    let families = [theme::font(13.0), theme::bold(13.0)]
        .map(|font| InsertFontFamily { family: font.family, priority: FontPriority::Lowest });
    let mut found = Vec::new();
    for face in faces {
        let take = |bytes: &[u8], index| {
            let (font, before) = (FontRef::from_index(bytes, index).ok()?, missing.len());
            missing.retain(|letter| {
                font.charmap().map(*letter).and_then(|glyph| font.outline_glyphs().get(glyph)).is_none()
            });
            (missing.len() < before).then(|| FontData { index, ..FontData::from_owned(bytes.to_vec()) })
        };
        let data = library.with_face_data(face.id, take).flatten();
        found.extend(data.map(|data| FontInsert::new(&face.post_script_name, data, families.to_vec())));
        if missing.is_empty() {
            break;
        }
    }
    found
}
