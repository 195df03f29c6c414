//! The status line: what the mouse does right now, and work that is under way.

use egui::{Align, Color32, Layout, RichText, Ui};

use crate::editor::jobs::tasks::Tasks;
use crate::editor::model::words;
use crate::editor::ui::theme;
use crate::path::Document;

const RESTING_HINT: &str = "K: add key | C: cut | Space: play | V: swap views | F1: all shortcuts";
/// Work that is over sooner than this would only flicker.
const QUIET_SECS: f64 = 0.15;
/// In characters. A long file name would push the hints off the line.
const LONGEST_TITLE: usize = 40;

/// Shows "Gesture: effect | Gesture: effect", leaving out what does not fit.
pub fn hint_line(ui: &mut Ui, hint: &str, colour: Color32) {
    let hint = if cfg!(target_os = "macos") { hint.replace("Ctrl", "Cmd") } else { hint.to_owned() };
    let mut job = egui::text::LayoutJob::default();
    for part in hint.split(" | ") {
        let (gesture, effect) = part.split_once(": ").unwrap_or((part, ""));
        let mut longer = job.clone();
        longer.append(
            gesture,
            if job.is_empty() { 0.0 } else { 18.0 },
            egui::TextFormat::simple(theme::bold(12.0), theme::TEXT),
        );
        longer.append(effect, 6.0, egui::TextFormat::simple(theme::font(12.0), colour));
        if !job.is_empty() && ui.painter().layout_job(longer.clone()).size().x > ui.available_width() {
            break;
        }
        job = longer;
    }
    ui.add(egui::Label::new(job).extend());
}

pub fn status_line(ui: &mut Ui, hint: &str, document: &Document, tasks: &Tasks) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if let Some(task) =
            tasks.shown().rfind(|task| task.elapsed_secs() > QUIET_SECS && !task.progress.is_cancelled())
        {
            ui.spacing_mut().interact_size.y = 20.0;
            if ui.small_button("Cancel").on_hover_text("Stop this work.").clicked() {
                task.progress.cancel();
            }
            ui.add(
                egui::ProgressBar::new(task.progress.fraction())
                    .desired_width(140.0)
                    .desired_height(6.0)
                    .fill(theme::ACCENT),
            );
            let left = task.secs_left().map(|secs| format!(", {} left", words::rough_time(secs))).unwrap_or_default();
            let mut title = task.title();
            if let Some((end, _)) = title.char_indices().nth(LONGEST_TITLE) {
                title.replace_range(end.., "…");
            }
            ui.label(RichText::new(title + &left).size(12.0)).on_hover_text(task.progress.stage());
        } else {
            let counts = format!(
                "{}  ·  {}",
                words::counted(document.shots.len(), "shot"),
                words::counted(document.key_count(), "key")
            );
            ui.label(RichText::new(counts).size(12.0).weak());
        }
        ui.add_space(12.0);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            hint_line(ui, if hint.is_empty() { RESTING_HINT } else { hint }, theme::WEAK);
        });
    });
}
