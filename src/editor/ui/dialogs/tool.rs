//! The buttons that end a tool, and keep or drop its preview.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::buttons::buttons_when;
use super::dialog::{DialogContext, Flow};
use super::remarks;
use crate::editor::model::words;
use crate::editor::ui::theme;

/// A tool's Apply and Cancel.
pub fn apply_or_cancel(context: &mut DialogContext, ui: &mut Ui, apply: &str) -> Flow {
    apply_when_ready(context, ui, apply, true)
}

/// For a tool whose preview can lag behind its controls.
pub fn apply_when_ready(context: &mut DialogContext, ui: &mut Ui, apply: &str, is_ready: bool) -> Flow {
    end_tool(context, ui, &[apply, "Cancel"], is_ready).map_or(Flow::Stay, |_| Flow::Close)
}

/// Each button but the last keeps the preview.
pub fn end_tool(context: &mut DialogContext, ui: &mut Ui, labels: &[&str], is_ready: bool) -> Option<usize> {
    let choice = buttons_when(ui, labels, is_ready);
    // Under the buttons, so that they keep their place as this comes and goes.
    let shot = context.project.current_shot().filter(|_| context.project.is_editing());
    if let places @ 1.. = context.analysis.collisions().filter(|problem| Some(problem.shot) == shot).count() {
        let text =
            format!("this shot comes too close to the scene in {}, marked in red", words::counted(places, "place"));
        remarks::remark(ui, icon::WARNING, theme::DANGER, &text);
    }
    if choice.is_some_and(|choice| choice + 1 < labels.len()) {
        context.project.commit();
    }
    choice
}
