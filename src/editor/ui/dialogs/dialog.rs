//! What every dialog is, what it is lent, and the frame round it.

use std::path::PathBuf;

use egui::{Key, Modifiers, Rect, Ui};

use crate::editor::commands::Action;
use crate::editor::jobs::analysis::Analysis;
use crate::editor::jobs::tasks::Tasks;
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::ui::theme;
use crate::editor::ui::view::{Navigator, View};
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
    Then(Action),
    /// The same, with a file that was chosen to open. The next is looked for beside it.
    Opened(PathBuf, Action),
}

pub struct DialogContext<'a> {
    pub project: &'a mut Project,
    pub view: &'a mut View,
    pub tasks: &'a mut Tasks,
    pub storyboard: &'a mut crate::editor::model::storyboard::Storyboard,
    pub stage: &'a Stage,
    pub analysis: &'a Analysis,
    pub now: f64,
}

impl DialogContext<'_> {
    pub fn navigator(&mut self) -> Navigator<'_> {
        Navigator { view: self.view, project: self.project, stage: self.stage, now: self.now }
    }
}

pub trait Dialog: std::any::Any {
    fn kind(&self) -> Kind;
    fn title(&self) -> &str;
    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow;

    /// A modal one's; a tool is as wide as the side panel.
    fn width(&self) -> f32 {
        380.0
    }

    /// A tool was given a click in the view.
    fn click(&mut self, _context: &mut DialogContext, _surface: Hit) {}
}

/// Shows a dialog under its title: over the whole window, or for a tool in `tool_room`.
pub fn show_framed(
    dialog: &mut dyn Dialog,
    context: &mut DialogContext,
    window: &egui::Context,
    tool_room: Option<Rect>,
) -> Flow {
    let (id, kind) = (egui::Id::new(dialog.title()), dialog.kind());
    let contents = |ui: &mut Ui| {
        let width = if kind == Kind::Tool { ui.available_width() } else { dialog.width() };
        ui.set_width(width.min(window.content_rect().width() - 64.0).max(0.0));
        ui.add(egui::Label::new(egui::RichText::new(dialog.title()).heading()).wrap());
        ui.add_space(2.0);
        dialog.ui(context, ui)
    };
    if kind == Kind::Tool {
        return docked(window, id, tool_room.unwrap_or(window.content_rect()), contents);
    }
    let frame = egui::Frame::window(&window.global_style()).inner_margin(20);
    let modal =
        egui::Modal::new(id).frame(frame).backdrop_color(theme::WELL.gamma_multiply(0.6)).show(window, contents);
    let escaped = !modal.any_popup_open && window.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    if escaped { Flow::Close } else { modal.inner }
}

fn docked(context: &egui::Context, id: egui::Id, room: Rect, contents: impl FnOnce(&mut Ui) -> Flow) -> Flow {
    let area = egui::Area::new(id).fixed_pos(room.min).constrain(false).fade_in(false);
    let shown = area.show(context, |ui| {
        ui.set_min_size(room.size());
        ui.set_max_size(room.size());
        ui.painter().rect_filled(room, 0.0, theme::POPUP);
        ui.painter().hline(room.x_range(), room.top() + 1.0, (2.0, theme::ACCENT));
        let padded = |ui: &mut Ui| egui::Frame::new().inner_margin(12).show(ui, contents).inner;
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, padded).inner
    });
    shown.inner
}
