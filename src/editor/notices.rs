//! Short messages that show over the view and go by themselves.

use egui::{Align2, Rect, RichText, vec2};
use egui_phosphor::regular as icon;

use super::dialogs::Message;
use super::{Editor, theme};

const SHOWN_AT_ONCE: usize = 3;

pub struct Notice {
    pub text: String,
    is_warning: bool,
    until: f64,
}

impl Editor {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.notices.retain(|notice| notice.is_warning);
        self.notify(text.into(), false);
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.notify(text.into(), true);
    }

    pub fn warn_all(&mut self, warnings: &[String]) {
        match warnings {
            [first, rest @ ..] if warnings.len() > SHOWN_AT_ONCE => {
                self.warn(format!("{first} (and {} more warnings)", rest.len()))
            }
            _ => warnings.iter().for_each(|warning| self.warn(warning)),
        }
    }

    /// For a failure that the user must not miss.
    pub fn report_error(&mut self, title: impl Into<String>, cause: impl ToString) {
        self.open_dialog(Message::new(title, cause.to_string()));
    }

    fn notify(&mut self, text: String, is_warning: bool) {
        self.notices.retain(|notice| notice.text != text);
        let reading_secs = 2.0 + text.len() as f64 / 18.0 + if is_warning { 4.0 } else { 0.0 };
        self.notices.push(Notice { text, is_warning, until: self.now + reading_secs });
        self.notices.drain(..self.notices.len().saturating_sub(SHOWN_AT_ONCE));
        self.context.request_repaint();
    }

    pub(super) fn show_notices(&mut self, view: Rect) {
        let now = self.now;
        self.notices.retain(|notice| notice.until > now);
        let mut bottom = view.center_bottom() - vec2(0.0, 12.0);
        for notice in self.notices.iter().rev() {
            let (icon, colour) =
                if notice.is_warning { (icon::WARNING, theme::CAUTION) } else { (icon::INFO, theme::ACCENT) };
            let area = egui::Area::new(egui::Id::new(&notice.text))
                .pivot(Align2::CENTER_BOTTOM)
                .fixed_pos(bottom)
                .interactable(false);
            let shown = area.show(&self.context, |ui| {
                ui.set_max_width((view.width() - 80.0).clamp(120.0, 640.0));
                theme::floating_frame().inner_margin(vec2(12.0, 5.0)).show(ui, |ui| {
                    ui.horizontal(|ui| {
                        ui.label(RichText::new(icon).size(16.0).color(colour));
                        ui.add(egui::Label::new(&notice.text).wrap());
                    });
                });
            });
            bottom.y -= shown.response.rect.height() + 6.0;
            self.context.request_repaint_after_secs((notice.until - now) as f32 + 0.02);
        }
    }
}
