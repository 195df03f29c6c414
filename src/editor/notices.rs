//! Short messages that show over the view. Most go by themselves.

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use egui::{Align2, Rect, RichText, Ui, vec2};
use egui_phosphor::regular as icon;

use super::dialogs::Message;
use super::files::file_name;
use super::{Editor, theme, widgets};
use crate::film::is_video;

const SHOWN_AT_ONCE: usize = 3;
/// How long finished work stays on offer once the user has gone on with something else.
const PARTING_SECS: f64 = 20.0;
const BUTTONS_WIDTH: f32 = 200.0;

pub struct Notice {
    pub text: String,
    is_warning: bool,
    until: f64,
    /// A file or folder that was just made.
    product: Option<PathBuf>,
}

impl Editor {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.notices.retain(|notice| notice.is_warning || notice.waits());
        self.notify(text.into(), false, None);
    }

    /// Offers finished work. It waits to be seen, since the user may be away, and interrupts nothing.
    pub fn announce(&mut self, text: String, product: PathBuf) {
        self.notices.retain(|notice| notice.is_warning);
        self.notify(text, false, Some(product));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.notify(text.into(), true, None);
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

    fn notify(&mut self, text: String, is_warning: bool, product: Option<PathBuf>) {
        self.notices.retain(|notice| notice.text != text);
        let reading_secs = 2.0 + text.len() as f64 / 18.0 + if is_warning { 4.0 } else { 0.0 };
        let until = if product.is_some() { f64::INFINITY } else { self.now + reading_secs };
        self.notices.push(Notice { text, is_warning, until, product });
        self.notices.drain(..self.notices.len().saturating_sub(SHOWN_AT_ONCE));
        self.context.request_repaint();
    }

    pub(super) fn show_notices(&mut self, view: Rect) {
        let now = self.now;
        self.notices.retain(|notice| notice.until > now);
        let is_back = self.context.input(|input| input.pointer.any_pressed() || !input.keys_down.is_empty());
        let mut bottom = view.center_bottom() - vec2(0.0, 12.0);
        let mut wanted = None;
        for notice in self.notices.iter_mut().rev() {
            let area = egui::Area::new(egui::Id::new(&notice.text))
                .pivot(Align2::CENTER_BOTTOM)
                .fixed_pos(bottom)
                .interactable(notice.waits());
            let shown = area.show(&self.context, |ui| {
                ui.set_max_width((view.width() - 80.0).clamp(120.0, 640.0));
                theme::floating_frame().inner_margin(vec2(12.0, 5.0)).show(ui, |ui| {
                    wanted = ui.horizontal(|ui| notice.ui(ui)).inner.or(wanted.take());
                });
            });
            // The countdown starts when the user is back, and starts again for as long as they point at it.
            let restarts = if notice.until.is_finite() { shown.response.contains_pointer() } else { is_back };
            if notice.waits() && notice.until > now && restarts {
                notice.until = now + PARTING_SECS;
            }
            bottom.y -= shown.response.rect.height() + 6.0;
            if notice.until.is_finite() {
                self.context.request_repaint_after_secs((notice.until - now) as f32 + 0.02);
            }
        }
        wanted.into_iter().for_each(|path| self.open_elsewhere(path));
    }

    fn open_elsewhere(&mut self, path: PathBuf) {
        let (name, (sender, outcome)) = (file_name(&path), mpsc::channel());
        // Some launchers run for as long as the program that they start, so only a quick failure is waited for.
        thread::spawn(move || sender.send(open::that(path).is_err()));
        let wait = move |_: &_| outcome.recv_timeout(Duration::from_secs(3)) == Ok(true);
        self.start_task(format!("Opening {name}"), wait, move |editor, has_failed| {
            if has_failed {
                editor.warn(format!("This desktop has no program that opens {name}."));
            }
        });
    }
}

impl Notice {
    /// Whether it stays until the user is back.
    pub fn waits(&self) -> bool {
        self.product.is_some()
    }

    /// Returns what the user asked to open.
    fn ui(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let (symbol, colour) = match self.product {
            Some(_) => (icon::CHECK_CIRCLE, theme::GOOD),
            None if self.is_warning => (icon::WARNING, theme::CAUTION),
            None => (icon::INFO, theme::ACCENT),
        };
        ui.label(RichText::new(symbol).size(16.0).color(colour));
        let Some(product) = &self.product else {
            ui.add(egui::Label::new(&self.text).wrap());
            return None;
        };
        let width = (ui.available_width() - BUTTONS_WIDTH).max(0.0);
        ui.allocate_ui(vec2(width, 24.0), |ui| ui.add(egui::Label::new(&self.text).truncate()));
        let plays = is_video(product)
            && ui.add(widgets::primary_button("Play")).on_hover_text("Open it in your video player.").clicked();
        let shows = ui.button("Show folder").on_hover_text(product.display().to_string()).clicked();
        if widgets::icon_button(ui, icon::X, "Dismiss", false).on_hover_text("Dismiss this message.").clicked() {
            self.until = 0.0;
        }
        let opens_itself = plays || (shows && product.is_dir());
        (plays || shows)
            .then(|| if opens_itself { product.clone() } else { crate::files::folder_of(product).to_owned() })
    }
}
