//! What a conversion has to say, as the editor shows it.

use egui::{Color32, RichText, Ui};
use egui_phosphor::regular as icon;

use crate::editor::ui::{theme, widgets};
use crate::exchange::Note;

/// Each note as a sentence after an icon; what is lost stands out.
pub fn notes(ui: &mut Ui, notes: &[Note]) {
    for note in notes {
        let (icon, colour) = if note.is_loss { (icon::WARNING, theme::CAUTION) } else { (icon::INFO, theme::WEAK) };
        remark(ui, icon, colour, &note.text);
    }
}

pub fn remark(ui: &mut Ui, icon: &str, colour: Color32, text: &str) {
    ui.horizontal_top(|ui| {
        ui.label(RichText::new(icon).size(14.0).color(colour));
        widgets::note(ui, sentence(text));
    });
}

pub fn sentence(text: &str) -> String {
    let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
    // Names such as glTF and times.txt keep their spelling.
    let is_word = first.chars().all(|letter| letter.is_ascii_lowercase()) && !matches!(first, "" | "nerfstudio");
    let first = if is_word { first[..1].to_uppercase() + &first[1..] } else { first.to_owned() };
    format!("{first} {}.", rest.trim_end_matches('.'))
}
