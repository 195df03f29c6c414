//! Notices, as they show over the view.

use std::path::PathBuf;

use egui::{Align2, Rect, RichText, Ui, vec2};
use egui_phosphor::regular as icon;

use super::{theme, widgets};
use crate::editor::model::notices::{Notice, Notices};

/// How long finished work stays on offer once the user has gone on with something else.
const PARTING_SECS: f64 = 20.0;
const BUTTONS_WIDTH: f32 = 200.0;

/// Two seconds to notice it, then the 18 characters a second of subtitles.
fn reading_secs(notice: &Notice) -> f64 {
    2.0 + notice.text.len() as f64 / 18.0 + if notice.is_warning { 4.0 } else { 0.0 }
}

/// Returns what the user asked to open.
pub fn show(context: &egui::Context, notices: &mut Notices, view: Rect) -> Option<PathBuf> {
    let (now, is_back) =
        context.input(|input| (input.time, input.pointer.any_pressed() || !input.keys_down.is_empty()));
    notices.list.retain(|notice| notice.until.is_none_or(|until| until > now));
    let (mut bottom, mut wanted) = (view.center_bottom() - vec2(0.0, 12.0), None);
    for notice in notices.list.iter_mut().rev() {
        let waits = notice.product.is_some();
        let area = egui::Area::new(egui::Id::new(&notice.text))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(bottom)
            .interactable(waits);
        let shown = area.show(context, |ui| {
            ui.set_max_width((view.width() - 80.0).clamp(120.0, 640.0));
            theme::floating_frame().inner_margin(vec2(12.0, 5.0)).show(ui, |ui| {
                wanted = ui.horizontal(|ui| contents(ui, notice)).inner.or(wanted.take());
            });
        });
        // A product's countdown starts when the user is back, and starts again for as long as they point at it.
        notice.until = match notice.until {
            None if !waits => Some(now + reading_secs(notice)),
            None if is_back => Some(now + PARTING_SECS),
            Some(until) if waits && until > now && shown.response.contains_pointer() => Some(now + PARTING_SECS),
            until => until,
        };
        bottom.y -= shown.response.rect.height() + 6.0;
        if let Some(until) = notice.until {
            context.request_repaint_after_secs((until - now).max(0.0) as f32 + 0.02);
        }
    }
    wanted
}

fn contents(ui: &mut Ui, notice: &mut Notice) -> Option<PathBuf> {
    let (symbol, colour) = match notice.product {
        Some(_) => (icon::CHECK_CIRCLE, theme::GOOD),
        None if notice.is_warning => (icon::WARNING, theme::CAUTION),
        None => (icon::INFO, theme::ACCENT),
    };
    ui.label(RichText::new(symbol).size(16.0).color(colour));
    let Some(product) = &notice.product else {
        ui.add(egui::Label::new(&notice.text).wrap());
        return None;
    };
    let width = (ui.available_width() - BUTTONS_WIDTH).max(0.0);
    ui.allocate_ui(vec2(width, 24.0), |ui| ui.add(egui::Label::new(&notice.text).truncate()));
    let plays = crate::film::is_video(product)
        && ui.add(widgets::primary_button("Play")).on_hover_text("Open it in your video player.").clicked();
    let shows = ui.button("Show folder").on_hover_text(product.display().to_string()).clicked();
    if widgets::icon_button(ui, icon::X, "Dismiss", false).on_hover_text("Dismiss this message.").clicked() {
        notice.until = Some(0.0);
    }
    let opens_itself = plays || (shows && product.is_dir());
    (plays || shows).then(|| if opens_itself { product.clone() } else { crate::files::folder_of(product).to_owned() })
}
