//! Dialogs. A modal one takes all input. A tool sits over the view and previews its edit while the user can still
//! navigate and play; closing it drops whatever it has not committed.

mod export;
mod file;
mod fitting;
mod import;
mod message;
mod orbit;
mod record;
mod reduce;
mod remarks;
mod render;
mod retime;
mod route;
mod shortcuts;
mod smooth;

use egui::{Align, Key, Layout, Modifiers, Rect, Ui, vec2};

pub use self::export::Export;
pub use self::file::FileRequest;
pub use self::message::Message;
pub use self::orbit::Orbit;
pub use self::record::StopSwitch;
pub use self::reduce::Reduce;
pub use self::render::Render;
pub use self::retime::Retime;
pub use self::route::Route;
pub use self::shortcuts::Shortcuts;
pub use self::smooth::Smooth;
use super::pictures::Layer;
use super::{Editor, Then, theme, widgets};
use crate::scene::Hit;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Modal,
    Tool,
}

pub enum Flow {
    Stay,
    Close,
    /// Close, and then do this.
    Then(Then),
}

pub trait Dialog {
    fn kind(&self) -> Kind;

    fn show(&mut self, editor: &mut Editor, view: Rect) -> Flow;

    /// A tool was given a click in the view.
    fn click(&mut self, _editor: &mut Editor, _surface: Hit) {}
}

/// A dialog in the usual frame, under a title.
pub trait Form {
    const KIND: Kind;
    const WIDTH: f32 = if matches!(Self::KIND, Kind::Tool) { 290.0 } else { 380.0 };

    fn title(&self) -> &str;

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow;

    fn click(&mut self, _editor: &mut Editor, _surface: Hit) {}
}

impl<T: Form> Dialog for T {
    fn kind(&self) -> Kind {
        T::KIND
    }

    fn click(&mut self, editor: &mut Editor, surface: Hit) {
        Form::click(self, editor, surface);
    }

    fn show(&mut self, editor: &mut Editor, view: Rect) -> Flow {
        let (context, id, kind) = (editor.context.clone(), egui::Id::new(self.title()), self.kind());
        let frame = egui::Frame::window(&context.global_style());
        let contents = |ui: &mut Ui| {
            ui.set_width(T::WIDTH);
            ui.add(egui::Label::new(egui::RichText::new(self.title()).heading()).wrap());
            ui.add_space(2.0);
            self.ui(editor, ui)
        };
        if kind == Kind::Tool {
            let area = egui::Area::new(id).default_pos(view.min + vec2(10.0, 50.0)).movable(true);
            return area.show(&context, |ui| frame.show(ui, contents).inner).inner;
        }
        let modal = egui::Modal::new(id)
            .frame(frame.inner_margin(20))
            .backdrop_color(theme::WELL.gamma_multiply(0.6))
            .show(&context, contents);
        let escaped =
            !modal.any_popup_open && context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
        if escaped { Flow::Close } else { modal.inner }
    }
}

/// A row of buttons at the bottom right. The first is the main one, which Enter presses too.
pub fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    buttons_when(ui, labels, true)
}

/// The same, with a main button that waits until it `is_ready`.
fn buttons_when(ui: &mut Ui, labels: &[&str], is_ready: bool) -> Option<usize> {
    ui.add_space(8.0);
    // Enter in a field only ends the typing; by now the field has let go of the focus.
    let (memory, focused) = (ui.id().with("had focus"), ui.memory(|memory| memory.focused().is_some()));
    let had_focus = ui.data_mut(|data| data.get_temp(memory).unwrap_or(false));
    ui.data_mut(|data| data.insert_temp(memory, focused));
    let entered = !focused && !had_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
    let row =
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 28.0), Layout::right_to_left(Align::Center), |ui| {
            let clicked = |(index, label): (usize, &&str)| {
                let button = if index == 0 { widgets::primary_button(*label) } else { egui::Button::new(*label) };
                ui.spacing_mut().button_padding.x = 14.0;
                let response = ui.add_enabled(is_ready || index > 0, button.min_size(vec2(0.0, 28.0)));
                let keys = if index == 0 {
                    " (Enter)"
                } else if index + 1 == labels.len() {
                    " (Escape)"
                } else {
                    ""
                };
                response.on_hover_text(format!("{}{keys}", label.trim_end_matches('…'))).clicked()
            };
            labels.iter().enumerate().map(clicked).collect::<Vec<_>>()
        });
    row.inner.into_iter().position(|clicked| clicked).or((entered && is_ready).then_some(0))
}

/// A tool's Apply and Cancel.
pub fn apply_or_cancel(editor: &mut Editor, ui: &mut Ui, apply: &str) -> Flow {
    apply_when_ready(editor, ui, apply, true)
}

/// For a tool whose preview can lag behind its controls.
pub fn apply_when_ready(editor: &mut Editor, ui: &mut Ui, apply: &str, is_ready: bool) -> Flow {
    let choice = buttons_when(ui, &[apply, "Cancel"], is_ready);
    if choice == Some(0) {
        editor.project.commit();
    }
    if choice.is_some() { Flow::Close } else { Flow::Stay }
}

impl Editor {
    pub fn open_dialog(&mut self, dialog: impl Dialog + 'static) {
        if dialog.kind() == Kind::Tool {
            self.project.commit();
            self.close_tool();
            if let super::view::Mode::Through(_) = self.view.mode {
                self.set_mode(super::view::Mode::Free);
            }
        }
        self.playback.pause();
        self.dialogs.push(Box::new(dialog));
        self.context.request_repaint();
    }

    pub fn has_dialog(&self, kind: Kind) -> bool {
        self.dialogs.iter().any(|dialog| dialog.kind() == kind)
    }

    pub fn is_modal(&self) -> bool {
        self.has_dialog(Kind::Modal)
    }

    pub fn close_tool(&mut self) {
        if self.has_dialog(Kind::Tool) {
            self.dialogs.retain(|dialog| dialog.kind() != Kind::Tool);
            self.drop_preview();
        }
    }

    fn drop_preview(&mut self) {
        self.project.cancel();
        self.pictures.set_overlay(Layer::Tool, Default::default());
    }

    pub(super) fn click_for_tool(&mut self, surface: Option<Hit>) {
        let tool = self.dialogs.iter().position(|dialog| dialog.kind() == Kind::Tool);
        if let (Some(index), Some(surface)) = (tool, surface) {
            let mut dialog = self.dialogs.remove(index);
            dialog.click(self, surface);
            self.dialogs.insert(index, dialog);
        }
    }

    /// Shows the newest dialog; those under it wait.
    pub(super) fn show_dialogs(&mut self, view: Rect) {
        let Some(mut dialog) = self.dialogs.pop() else { return };
        let place = self.dialogs.len();
        let flow = dialog.show(self, view);
        if matches!(flow, Flow::Stay) {
            return self.dialogs.insert(place.min(self.dialogs.len()), dialog);
        }
        if dialog.kind() == Kind::Tool {
            self.drop_preview();
        }
        self.context.request_repaint();
        if let Flow::Then(then) = flow {
            then(self);
        }
    }
}
