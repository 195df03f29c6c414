//! The scene's objects as a tree, to select and hide.

use std::collections::HashSet;
use std::sync::{Arc, Weak};

use egui::{Align2, Rect, Sense, Ui, WidgetType, pos2, vec2};
use egui_phosphor::regular as icon;

use super::SidePanel;
use crate::editor::commands::Command;
use crate::editor::ui::{theme, widgets};
use crate::scene::Scene;

const ROW_HEIGHT: f32 = 24.0;
const INDENT: f32 = 13.0;
/// Deeper rows are not indented further, or their names would have no room.
const DEEPEST: usize = 9;

#[derive(Default)]
pub struct Tree {
    /// What the rest is about.
    scene: Weak<Scene>,
    child_counts: Vec<usize>,
    open: HashSet<usize>,
    search: String,
    /// Objects and their depths; `None` when they must be listed again.
    rows: Option<Vec<(usize, usize)>>,
    /// The object that the list last scrolled to.
    revealed: Option<usize>,
}

impl Tree {
    /// Starts afresh for another scene, open down to the first place where there is a choice.
    fn follow(&mut self, scene: &Arc<Scene>) {
        if self.scene.as_ptr() == Arc::as_ptr(scene) {
            return;
        }
        let mut child_counts = vec![0; scene.objects.len()];
        scene.objects.iter().filter_map(|object| object.parent).for_each(|parent| child_counts[parent] += 1);
        let mut open = HashSet::from_iter(scene.models.is_empty().then_some(0));
        for (index, object) in scene.objects.iter().enumerate() {
            if object.parent.is_some_and(|parent| open.contains(&parent) && child_counts[parent] == 1) {
                open.insert(index);
            }
        }
        *self = Self {
            scene: Arc::downgrade(scene),
            child_counts,
            open,
            search: std::mem::take(&mut self.search),
            ..Self::default()
        };
    }

    fn list(&self, scene: &Scene) -> Vec<(usize, usize)> {
        let wanted = self.search.trim().to_lowercase();
        if wanted.is_empty() {
            return scene.outline(|object| self.open.contains(&object));
        }
        // What matches, under what it belongs to.
        let mut is_listed =
            Vec::from_iter(scene.objects.iter().map(|object| object.name.to_lowercase().contains(&wanted)));
        for (index, object) in scene.objects.iter().enumerate().rev() {
            object.parent.into_iter().for_each(|parent| is_listed[parent] |= is_listed[index]);
        }
        scene.outline(|object| is_listed[object]).into_iter().filter(|(object, _)| is_listed[*object]).collect()
    }
}

impl SidePanel<'_> {
    pub(super) fn object_list(&mut self, ui: &mut Ui) {
        let Some(scene) = self.stage.loaded().map(|loaded| loaded.whole.clone()) else {
            return widgets::note(ui, "The objects are listed once the scene is ready.");
        };
        let (tree, selected) = (&mut self.side.tree, self.stage.selected_object);
        tree.follow(&scene);
        ui.add_space(6.0);
        let field =
            egui::TextEdit::singleline(&mut tree.search).hint_text(format!("{}  Find by name", icon::MAGNIFYING_GLASS));
        let field = widgets::named(ui.add(field.desired_width(f32::INFINITY)), WidgetType::TextEdit, "Find an object");
        if field.on_hover_text("List only the objects with this in their names.").changed() {
            tree.rows = None;
        }
        let reveal = selected.filter(|_| std::mem::replace(&mut tree.revealed, selected) != selected);
        if let Some(object) = reveal {
            tree.open.extend(scene.lineage(object).skip(1));
            tree.rows = None;
        }
        let rows = tree.rows.take().unwrap_or_else(|| tree.list(&scene));
        let mut is_stale = false;
        ui.spacing_mut().item_spacing.y = 0.0;
        egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show_rows(
            ui,
            ROW_HEIGHT,
            rows.len(),
            |ui, shown| {
                if let Some(row) = reveal.and_then(|object| rows.iter().position(|row| row.0 == object)) {
                    widgets::reveal_row(ui, ROW_HEIGHT, row, &shown);
                }
                rows[shown].iter().for_each(|&(object, depth)| is_stale |= self.object_row(ui, &scene, object, depth));
            },
        );
        self.side.tree.rows = (!is_stale).then_some(rows);
    }

    /// Says whether it was opened or closed.
    fn object_row(&mut self, ui: &mut Ui, scene: &Scene, object: usize, depth: usize) -> bool {
        let (name, is_hidden) =
            (&scene.objects[object].name, self.stage.loaded().is_some_and(|loaded| loaded.hidden[object]));
        let (row, rect) = widgets::list_row(ui, ROW_HEIGHT, name, self.stage.selected_object == Some(object));
        let (tree, left) = (&mut self.side.tree, rect.left() + INDENT * depth.min(DEEPEST) as f32);
        let button = |x: f32, glyph: &str, verb: &str, help: &str| {
            let place = Rect::from_min_size(pos2(x, rect.top()), vec2(22.0, ROW_HEIGHT));
            let response = ui.interact(place, row.id.with(verb), Sense::click());
            let colour = if response.hovered() { theme::TEXT } else { theme::WEAK };
            ui.painter().text(place.center(), Align2::CENTER_CENTER, glyph, theme::font(13.0), colour);
            widgets::named(response, WidgetType::Button, &format!("{verb} {name}")).on_hover_text(help).clicked()
        };
        let (children, is_open) = (tree.child_counts[object], tree.open.contains(&object));
        let caret = if is_open { icon::CARET_DOWN } else { icon::CARET_RIGHT };
        let is_folded = children > 0
            && tree.search.trim().is_empty()
            && button(left, caret, "Unfold", "List its parts, or put them away.");
        if is_folded && !tree.open.remove(&object) {
            tree.open.insert(object);
        }
        let is_pointed_at = ui.rect_contains_pointer(rect);
        let eye = match () {
            () if is_hidden => icon::EYE_SLASH,
            () if is_pointed_at => icon::EYE,
            () => "",
        };
        if button(rect.right() - 34.0, eye, "Hide", "What is hidden is not drawn, and is not in the camera's way.") {
            self.project.toggle_hidden(self.stage, object);
        }
        let fault = scene.models.iter().find(|model| model.object == object).and_then(|model| model.fault.as_ref());
        let colour = match () {
            () if fault.is_some() => theme::CAUTION,
            () if is_hidden => theme::WEAK.gamma_multiply(0.7),
            () => theme::TEXT,
        };
        let (font, room) =
            (if depth == 0 { theme::bold(12.5) } else { theme::font(12.5) }, rect.with_min_x(left + 22.0));
        let label = if children > 1 { format!("{name}  ({children})") } else { name.clone() };
        let is_cut = widgets::paint_fitted(ui.painter(), room.with_max_x(rect.right() - 36.0), &label, font, colour);
        let row = if is_cut || fault.is_some() { row.on_hover_text(fault.unwrap_or(name)) } else { row };
        if row.hovered() {
            self.controls.hint = "Click: select | Double-click: frame it | Click in the view: find it here";
        }
        if row.clicked() {
            self.project.cursor.selection.clear();
            (self.stage.selected_object, self.side.tree.revealed) = (Some(object), Some(object));
        }
        if row.double_clicked() {
            self.controls.run(Command::Frame);
        }
        is_folded
    }

    pub(super) fn object_buttons(&mut self, ui: &mut Ui) {
        if let Some(index) = self.stage.selected_model() {
            return self.model_form(ui, index);
        }
        let is_hidden =
            self.stage.loaded().zip(self.stage.selected_object).is_some_and(|(loaded, it)| loaded.hidden[it]);
        let mut buttons = match self.stage.selected_object {
            Some(_) => {
                vec![(Command::HideObject, if is_hidden { "Show" } else { "Hide" }), (Command::Isolate, "Isolate")]
            }
            None => vec![(Command::AddModel, "Add file…"), (Command::HideDoors, "No doors")],
        };
        buttons.push((Command::ShowAll, "Show all"));
        buttons.retain(|(command, _)| self.controls.state(*command).is_enabled || *command == Command::AddModel);
        ui.horizontal(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 3.0);
            let width = widgets::share_of_line(ui, buttons.len());
            buttons.into_iter().for_each(|(command, text)| self.controls.wide_button(ui, command, text, width));
        });
    }
}
