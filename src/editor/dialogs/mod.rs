//! Dialogs. A modal one takes all input. A tool takes the side panel and previews its edit while the user can still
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
mod tool;

use egui::{Align, Key, Layout, Modifiers, Ui, vec2};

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
pub use self::tool::ViewBefore;
use self::tool::{apply_or_cancel, apply_when_ready};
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

    fn show(&mut self, editor: &mut Editor) -> Flow;

    /// A tool was given a click in the view.
    fn click(&mut self, _editor: &mut Editor, _surface: Hit) {}
}

/// A dialog in the usual frame, under a title.
pub trait Form {
    const KIND: Kind;
    /// A modal one's; a tool is as wide as the side panel.
    const WIDTH: f32 = 380.0;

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

    fn show(&mut self, editor: &mut Editor) -> Flow {
        let (context, id, kind) = (editor.context.clone(), egui::Id::new(self.title()), self.kind());
        let frame = egui::Frame::window(&context.global_style());
        let room = editor.side.tool_room;
        let contents = |ui: &mut Ui| {
            let width = if kind == Kind::Tool { ui.available_width() } else { T::WIDTH };
            ui.set_width(width.min(context.content_rect().width() - 64.0).max(0.0));
            ui.add(egui::Label::new(egui::RichText::new(self.title()).heading()).wrap());
            ui.add_space(2.0);
            self.ui(editor, ui)
        };
        if kind == Kind::Tool {
            return tool::docked(&context, id, room.unwrap_or(context.content_rect()), contents);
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
    // Enter in a field only ends the typing; by now the field has let go of the focus.
    let (memory, focused) = (ui.id().with("had focus"), ui.memory(|memory| memory.focused().is_some()));
    let had_focus = ui.data_mut(|data| data.get_temp(memory).unwrap_or(false));
    ui.data_mut(|data| data.insert_temp(memory, focused));
    let entered = !focused && !had_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
    button_row(ui, labels, is_ready, "Enter").or((entered && is_ready).then_some(0))
}

/// The buttons alone, for a dialog that reads the main one's `keys` itself.
fn button_row(ui: &mut Ui, labels: &[&str], is_ready: bool, keys: &str) -> Option<usize> {
    ui.add_space(8.0);
    let row =
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 28.0), Layout::right_to_left(Align::Center), |ui| {
            let clicked = |(index, label): (usize, &&str)| {
                let button = if index == 0 { widgets::primary_button(*label) } else { egui::Button::new(*label) };
                ui.spacing_mut().button_padding.x = 14.0;
                let response = ui.add_enabled(is_ready || index > 0, button.min_size(vec2(0.0, 28.0)));
                let keys = if index == 0 {
                    &format!(" ({keys})")
                } else if index + 1 == labels.len() {
                    " (Escape)"
                } else {
                    ""
                };
                let tooltip = format!("{}{keys}", label.trim_end_matches('…'));
                response.on_hover_text(&tooltip).on_disabled_hover_text(&tooltip).clicked()
            };
            labels.iter().enumerate().map(clicked).collect::<Vec<_>>()
        });
    row.inner.into_iter().position(|clicked| clicked)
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

    /// Shows the newest dialog; those under it wait.
    pub(super) fn show_dialogs(&mut self) {
        let Some(mut dialog) = self.dialogs.pop() else { return };
        let place = self.dialogs.len();
        let flow = dialog.show(self);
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
