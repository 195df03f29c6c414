//! The file dialog's folder bar, its places and its list.

use egui::{Align, Align2, Key, Layout, Modifiers, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, WidgetType, vec2};
use egui_phosphor::regular as icon;

use super::Chooser;
use super::listing::Entry;
use crate::editor::model::words::file_name;
use crate::editor::ui::{theme, widgets};

const ROW_HEIGHT: f32 = 24.0;
const PLACES_WIDTH: f32 = 160.0;
/// The height of all in the dialog that is not the list.
const CHROME_HEIGHT: f32 = 240.0;

impl Chooser {
    pub(super) fn folder_bar(&mut self, ui: &mut Ui) {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 26.0), Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let help =
                format!("Show hidden files, and those of other kinds ({})", ui.ctx().format_shortcut(&super::SHOW_ALL));
            if ui.checkbox(&mut self.shows_all, "All files").on_hover_text(help).changed() {
                self.highlight = None;
            }
            ui.add_space(8.0);
            if self.request.is_save() {
                let button = egui::Button::selectable(self.new_folder.is_some(), (icon::FOLDER_PLUS, "New folder"));
                let button = widgets::named(ui.add(button), WidgetType::Button, "New folder");
                if button.on_hover_text("Make a folder here.").clicked() {
                    self.new_folder = self.new_folder.is_none().then(String::new);
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let up = widgets::icon_button(ui, icon::ARROW_UP, "Parent folder", false);
                if up.on_hover_text("Go to the parent folder (Alt+Up)").clicked() {
                    self.go_up();
                }
                if self.new_folder.is_some() { self.new_folder_field(ui) } else { self.breadcrumbs(ui) }
            });
        });
    }

    /// As many of the folder's ancestors as fit, the nearest first.
    fn breadcrumbs(&mut self, ui: &mut Ui) {
        let (folder, mut room) = (self.typed().folder, ui.available_width());
        let fits = |(index, ancestor): &(usize, &std::path::Path)| {
            room -= ui.painter().layout_no_wrap(file_name(ancestor), theme::font(13.0), theme::TEXT).size().x + 30.0;
            room > 0.0 || *index == 0
        };
        let shown: Vec<_> = folder.ancestors().enumerate().take_while(fits).collect();
        ui.spacing_mut().button_padding.x = 6.0;
        for (index, ancestor) in shown.into_iter().rev() {
            let name = RichText::new(file_name(ancestor)).color(if index == 0 { theme::TEXT } else { theme::WEAK });
            let crumb = ui.add(egui::Button::selectable(false, name).truncate());
            if crumb.on_hover_text(ancestor.display().to_string()).clicked() {
                self.go_to(ancestor.to_owned());
            }
            if index > 0 {
                ui.label(RichText::new(icon::CARET_RIGHT).size(11.0).weak());
            }
        }
    }

    fn new_folder_field(&mut self, ui: &mut Ui) {
        let parent = self.typed().folder;
        let Some(name) = &mut self.new_folder else { return };
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let (entered, escaped) = (pressed(Key::Enter), pressed(Key::Escape));
        let field = egui::TextEdit::singleline(name).hint_text("The new folder's name");
        let field = ui.add(field.margin(vec2(8.0, 4.0)).desired_width(ui.available_width() - 76.0));
        widgets::named(field, WidgetType::TextEdit, "Folder name")
            .on_hover_text("Enter makes the folder, and Escape does not.")
            .request_focus();
        let clicked = ui.button("Create").on_hover_text("Make the folder (Enter)").clicked();
        let folder = parent.join(name.trim());
        if escaped {
            (self.new_folder, self.selects_name) = (None, true);
        } else if entered || clicked {
            match std::fs::create_dir_all(&folder) {
                Ok(()) => self.go_to(folder),
                Err(error) => {
                    self.complaint = Some(format!("The folder could not be made: {}", crate::files::describe(&error)))
                }
            }
        }
    }

    /// Says whether a row was double-clicked.
    pub(super) fn lists(&mut self, ui: &mut Ui, reveals_highlight: bool) -> bool {
        let height = (ui.ctx().content_rect().height() - CHROME_HEIGHT).clamp(72.0, 344.0);
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        let (places, files) = area.split_left_right_at_x(area.left() + PLACES_WIDTH);
        ui.painter().rect_filled(files, 6.0, theme::WELL);
        let mut pane = |name: &str, rect: Rect| {
            let mut pane = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
            pane.spacing_mut().item_spacing.y = 0.0;
            pane
        };
        self.place_list(&mut pane("places", places.with_max_x(places.right() - 8.0)));
        self.file_list(&mut pane("files", files.shrink(4.0)), reveals_highlight)
    }

    fn place_list(&mut self, ui: &mut Ui) {
        let (current, mut chosen) = (self.typed().folder, None);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for place in self.places.answer().into_iter().flatten() {
                let (response, rect) = widgets::list_row(ui, ROW_HEIGHT, &place.name, place.folder == current);
                paint_name(ui, rect, place.icon, theme::WEAK, &place.name);
                if response.on_hover_text(place.folder.display().to_string()).clicked() {
                    chosen = Some(place.folder.clone());
                }
            }
        });
        chosen.into_iter().for_each(|folder| self.go_to(folder));
    }

    fn file_list(&mut self, ui: &mut Ui, reveals_highlight: bool) -> bool {
        let (rows, typed) = (self.rows(), self.typed());
        if rows.is_empty() && self.listing.has_answered(&typed.folder) {
            let text = match self.listing.answer() {
                Some(Err(error)) => format!("This folder cannot be read: {}", crate::files::describe(error)),
                _ if self.request.is_save() => "Nothing of this kind is here yet".into(),
                _ if typed.name.is_empty() => "Nothing here can be opened".into(),
                _ => "No name here has that text".into(),
            };
            ui.painter().text(ui.max_rect().center(), Align2::CENTER_CENTER, text, theme::font(13.0), theme::WEAK);
        }
        let (highlight, mut clicked) = (self.marked_row(&rows), None);
        let list = ScrollArea::vertical().id_salt(&typed.folder).auto_shrink(false);
        list.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
            if let Some(row) = highlight.filter(|_| reveals_highlight) {
                widgets::reveal_row(ui, ROW_HEIGHT, row, &shown);
            }
            for row in shown {
                let response = entry_row(ui, rows[row], highlight == Some(row));
                if response.clicked() {
                    // The first click may have been on another row, or in the folder before.
                    clicked = Some((
                        row,
                        (response.double_clicked() || response.triple_clicked()) && self.highlight == Some(row),
                    ));
                }
            }
        });
        let Some((row, is_double)) = clicked else { return false };
        self.highlight_row(row);
        is_double
    }
}

fn entry_row(ui: &mut Ui, entry: &Entry, highlighted: bool) -> egui::Response {
    let (response, rect) = widgets::list_row(ui, ROW_HEIGHT, &entry.name, highlighted);
    let (symbol, colour) = if entry.is_folder { (icon::FOLDER, theme::ACCENT) } else { (icon::FILE, theme::WEAK) };
    let is_cut = paint_name(ui, rect.with_max_x(rect.right() - 184.0), symbol, colour, &entry.name);
    let size = if entry.is_folder { String::new() } else { entry.size_text() };
    for (text, from_right) in [(size, 116.0), (entry.age_text(), 12.0)] {
        let at = rect.right_center() - vec2(from_right, 0.0);
        ui.painter().text(at, Align2::RIGHT_CENTER, text, theme::font(12.0), theme::WEAK);
    }
    if is_cut { response.on_hover_text(&entry.name) } else { response }
}

/// Says whether the name had to be cut short.
fn paint_name(ui: &Ui, row: Rect, symbol: &str, colour: egui::Color32, name: &str) -> bool {
    ui.painter().text(row.left_center() + vec2(8.0, 0.0), Align2::LEFT_CENTER, symbol, theme::font(15.0), colour);
    let (painter, font, room) = (ui.painter(), theme::font(13.0), row.with_min_x(row.left() + 30.0));
    let width = |text: &str| painter.layout_no_wrap(text.into(), font.clone(), theme::TEXT).size().x;
    // Versions and endings are what tell long names apart, so the middle goes.
    let kept = if width(name) > room.width() { (room.width() / 30.0) as usize } else { 0 };
    let (start, end) = name.split_at(name.char_indices().rev().take(kept).last().map_or(name.len(), |(at, _)| at));
    let ending = painter.text(room.right_center(), Align2::RIGHT_CENTER, end, font.clone(), theme::TEXT);
    widgets::paint_fitted(painter, room.with_max_x(ending.left()), start, font, theme::TEXT)
}
