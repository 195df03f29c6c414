//! What all tools share: their place in the side panel, their buttons, and what closing one puts back.

use egui::{Rect, Ui};
use egui_phosphor::regular as icon;

use super::{Flow, Kind, buttons_when, remarks};
use crate::editor::history::StateId;
use crate::editor::pictures::Layer;
use crate::editor::view::{Mode, Viewpoint};
use crate::editor::{Editor, theme, widgets};
use crate::scene::Hit;

/// The view before a tool moved it, and the document's state then.
pub type ViewBefore = (Viewpoint, StateId);

pub fn docked(context: &egui::Context, id: egui::Id, room: Rect, contents: impl FnOnce(&mut Ui) -> Flow) -> Flow {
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

/// A tool's Apply and Cancel.
pub fn apply_or_cancel(editor: &mut Editor, ui: &mut Ui, apply: &str) -> Flow {
    apply_when_ready(editor, ui, apply, true)
}

/// For a tool whose preview can lag behind its controls.
pub fn apply_when_ready(editor: &mut Editor, ui: &mut Ui, apply: &str, is_ready: bool) -> Flow {
    let choice = buttons_when(ui, &[apply, "Cancel"], is_ready);
    // Under the buttons, so that they keep their place as this comes and goes.
    let shot = editor.project.current_shot().filter(|_| editor.project.is_editing());
    if let places @ 1.. = editor.collisions().filter(|problem| Some(problem.shot) == shot).count() {
        let text =
            format!("this shot comes too close to the scene in {}, marked in red", widgets::counted(places, "place"));
        remarks::remark(ui, icon::WARNING, theme::DANGER, &text);
    }
    if choice == Some(0) {
        editor.project.commit();
    }
    if choice.is_some() { Flow::Close } else { Flow::Stay }
}

impl Editor {
    /// Moves the view for a tool. It goes back if the tool is cancelled.
    pub fn glide_for_tool(&mut self, viewpoint: Viewpoint) {
        self.set_mode(Mode::Free);
        self.view_before_tool.get_or_insert((self.view.camera.destination(), self.project.state()));
        self.view.camera.glide_to(viewpoint, self.now);
    }

    pub fn close_tool(&mut self) {
        if self.has_dialog(Kind::Tool) {
            self.dialogs.retain(|dialog| dialog.kind() != Kind::Tool);
            self.drop_preview();
        }
    }

    pub(super) fn drop_preview(&mut self) {
        self.project.cancel();
        self.pictures.set_overlay(Layer::Tool, Default::default());
        if let Some((viewpoint, _)) = self.view_before_tool.take().filter(|(_, state)| *state == self.project.state()) {
            self.view.camera.glide_to(viewpoint, self.now);
        }
    }

    pub fn click_for_tool(&mut self, surface: Option<Hit>) {
        let tool = self.dialogs.iter().position(|dialog| dialog.kind() == Kind::Tool);
        if let (Some(index), Some(surface)) = (tool, surface) {
            let mut dialog = self.dialogs.remove(index);
            dialog.click(self, surface);
            self.dialogs.insert(index, dialog);
        }
    }
}
