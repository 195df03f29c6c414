//! Choosing a file. The dialog is drawn in the window, so it works on desktops that have no file portal.

mod listing;
mod panes;
mod request;

use std::io;
use std::path::{Path, PathBuf};

use egui::{Key, Modifiers, RichText, TextEdit, Ui, WidgetType};

use self::listing::{Entry, Place};
pub use self::request::FileRequest;
use self::request::{Purpose, Typed, Verdict};
use super::{Flow, Form, Kind, button_row};
use crate::editor::files::file_name;
use crate::editor::latest::Latest;
use crate::editor::{Editor, theme, widgets};

type Chosen = Box<dyn FnOnce(&mut Editor, PathBuf)>;

struct Chooser {
    request: FileRequest,
    chosen: Option<Chosen>,
    folder: PathBuf,
    /// The name field. When opening, it also filters the list.
    text: String,
    /// The name that a save goes back to when its field was used to reach a folder.
    suggestion: String,
    /// The field takes the keyboard, with its text selected up to the extension.
    selects_name: bool,
    listing: Latest<PathBuf, io::Result<Vec<Entry>>>,
    places: Vec<Place>,
    /// A row of the list as it is shown.
    highlight: Option<usize>,
    shows_all: bool,
    /// The name of a folder that is about to be made.
    new_folder: Option<String>,
    complaint: Option<String>,
}

impl Editor {
    pub fn choose_file(&mut self, request: FileRequest, chosen: impl FnOnce(&mut Editor, PathBuf) + 'static) {
        let suggestion = if let Purpose::Save { name, .. } = &request.purpose { name.clone() } else { String::new() };
        self.open_dialog(Chooser {
            request,
            chosen: Some(Box::new(chosen)),
            folder: self.suggested_folder(),
            text: suggestion.clone(),
            suggestion,
            selects_name: true,
            listing: Latest::default(),
            places: listing::places(&self.preferences.recent),
            highlight: None,
            shows_all: false,
            new_folder: None,
            complaint: None,
        });
    }
}

impl Chooser {
    fn typed(&self) -> Typed {
        Typed::new(&self.text, &self.folder)
    }

    /// A name that is being saved under comes along.
    fn go_to(&mut self, folder: PathBuf) {
        let typed = self.typed();
        let is_name = self.request.is_save() && typed.folder.join(&typed.name) != folder;
        self.text = if is_name { typed.name } else { self.suggestion.clone() };
        (self.folder, self.highlight, self.complaint, self.new_folder) = (folder, None, None, None);
        self.selects_name = true;
    }

    fn go_up(&mut self) {
        if let Some(parent) = self.typed().folder.parent() {
            self.go_to(parent.to_owned());
        }
    }

    /// The rows of the list; none while the folder is being read.
    fn rows(&self) -> Vec<&Entry> {
        let Typed { folder, name } = self.typed();
        let filter = if self.request.is_save() { String::new() } else { name.to_lowercase() };
        let is_wanted = |entry: &&Entry| {
            let is_hidden = entry.name.starts_with('.') && !filter.starts_with('.');
            let is_usual = !is_hidden && (entry.is_folder || self.request.suits(&entry.path));
            (self.shows_all || is_usual) && entry.folded.contains(&filter)
        };
        let entries = self.listing.answer().filter(|_| self.listing.has_answered(&folder));
        entries.into_iter().flatten().flatten().filter(is_wanted).collect()
    }

    /// The highlighted row goes before the typed name, and a filter's first match after it.
    fn verdict(&self, scene: Option<&Path>) -> Verdict {
        let (rows, typed) = (self.rows(), self.typed());
        let of_row = |entry: &&Entry| match entry.is_folder {
            true => Verdict::Enter(entry.path.clone()),
            false => Verdict::Take(entry.path.clone()),
        };
        let highlighted = self.highlight.and_then(|row| rows.get(row));
        if let Some(entry) = highlighted.filter(|entry| entry.is_folder || !self.request.is_save()) {
            return of_row(entry);
        }
        match self.request.judge(&typed, scene) {
            Verdict::Enter(folder) if folder == self.folder => Verdict::Wait,
            Verdict::Wait => rows.first().map_or(Verdict::Wait, of_row),
            verdict => verdict,
        }
    }

    fn highlight_row(&mut self, row: usize) {
        let Some(entry) = self.rows().get(row).copied() else { return };
        if self.request.is_save() && !entry.is_folder {
            (self.text, self.folder) = (entry.name.clone(), self.typed().folder);
            self.selects_name = true;
        }
        (self.highlight, self.complaint) = (Some(row), None);
    }

    /// The row that Enter would open: the highlighted one, or else the best match for the filter.
    fn marked_row(&self, rows: &[&Entry]) -> Option<usize> {
        let name = Some(self.typed().name).filter(|name| !name.is_empty() && !self.request.is_save());
        self.highlight.or_else(|| name.map(|name| rows.iter().position(|entry| entry.name == name).unwrap_or(0)))
    }

    /// Says whether the highlight moved.
    fn run_keys(&mut self, ui: &Ui) -> bool {
        let pressed = |modifiers, key| ui.input_mut(|input| input.count_and_consume_key(modifiers, key));
        if pressed(Modifiers::ALT, Key::ArrowUp) > 0 {
            self.go_up();
        }
        self.shows_all ^= pressed(Modifiers::COMMAND, Key::H) > 0;
        let steps = [(Key::ArrowUp, -1), (Key::ArrowDown, 1), (Key::PageUp, -10), (Key::PageDown, 10)];
        let step: isize = steps.into_iter().map(|(key, rows)| rows * pressed(Modifiers::NONE, key) as isize).sum();
        if step != 0 {
            let row = self.marked_row(&self.rows()).map_or(0, |row| row.saturating_add_signed(step));
            self.highlight_row(row.min(self.rows().len().saturating_sub(1)));
        }
        step != 0
    }

    fn name_field(&mut self, ui: &mut Ui) {
        let hint = if self.request.is_save() { "A name, or a whole path" } else { "Type to filter, or paste a path" };
        let field = TextEdit::singleline(&mut self.text).hint_text(hint).margin(egui::vec2(8.0, 5.0));
        let field = ui.add(field.desired_width(f32::INFINITY).return_key(None));
        let response = widgets::named(field, WidgetType::TextEdit, "File name")
            .on_hover_text(format!("{hint}. Up and Down choose from the list, and ~ is your home folder."));
        if response.changed() {
            (self.highlight, self.complaint) = (None, None);
        }
        if self.new_folder.is_none() && ui.memory(|memory| memory.focused().is_none()) {
            response.request_focus();
        }
        if std::mem::take(&mut self.selects_name) {
            let has_ending = self.request.suits(Path::new(&self.text));
            let stem = self.text.rsplit_once('.').filter(|_| has_ending).map_or(&*self.text, |(stem, _)| stem);
            widgets::focus_with_selection(&response, stem.chars().count());
        }
    }

    fn remark(&self, ui: &mut Ui, verdict: &Verdict) {
        let (text, colour) = match (&self.complaint, verdict) {
            (Some(cause), _) | (_, Verdict::Refuse(cause)) => (cause.clone(), theme::DANGER),
            (_, Verdict::Replace(path)) if path.is_dir() => (
                format!("{} already has files. Those of the same names will be replaced.", file_name(path)),
                theme::CAUTION,
            ),
            (_, Verdict::Replace(path)) => (format!("{} is already here.", file_name(path)), theme::CAUTION),
            _ if self.request.extensions().is_empty() => {
                ("A folder of this name will hold the files.".into(), theme::WEAK)
            }
            _ => (format!(".{}", self.request.extensions().join("  .")), theme::WEAK),
        };
        ui.add(egui::Label::new(RichText::new(text).size(12.0).color(colour)).truncate());
    }
}

impl Form for Chooser {
    const KIND: Kind = Kind::Modal;
    const WIDTH: f32 = 720.0;

    fn title(&self) -> &str {
        self.request.title
    }

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow {
        let read = |folder: PathBuf, _: &_| Ok(listing::read(&folder));
        if self.listing.ask(editor, "Reading the folder", &self.typed().folder, read).is_err() {
            return Flow::Close;
        }
        let has_moved = self.run_keys(ui);
        self.folder_bar(ui);
        let double_clicked = self.lists(ui, has_moved);
        let is_typing_name = ui.ctx().text_edit_focused() && self.new_folder.is_none();
        let pressed = |modifiers| is_typing_name && ui.input_mut(|input| input.consume_key(modifiers, Key::Enter));
        let (insisted, entered) = (pressed(Modifiers::COMMAND), pressed(Modifiers::NONE));
        self.name_field(ui);

        let verdict = self.verdict(editor.project.document().scene.as_deref());
        self.remark(ui, &verdict);
        // A second Enter in a hurry must not replace a file.
        let replacing = ui.ctx().format_shortcut(&egui::KeyboardShortcut::new(Modifiers::COMMAND, Key::Enter));
        let (label, keys) = match verdict {
            Verdict::Replace(_) => ("Replace", &*replacing),
            Verdict::Enter(_) => ("Open folder", "Enter"),
            _ => (if self.request.is_save() { "Save" } else { "Open" }, "Enter"),
        };
        let choice = button_row(ui, &[label, "Cancel"], !matches!(verdict, Verdict::Wait | Verdict::Refuse(_)), keys);
        let confirmed = insisted || choice == Some(0);
        match verdict {
            _ if choice == Some(1) => return Flow::Close,
            _ if !(confirmed || entered || double_clicked) => {}
            Verdict::Enter(folder) => self.go_to(folder),
            Verdict::Replace(path) if !confirmed => {
                self.complaint = Some(format!("To replace {}, click Replace or press {replacing}.", file_name(&path)));
            }
            Verdict::Take(path) | Verdict::Replace(path) => {
                let Some(chosen) = self.chosen.take() else { return Flow::Close };
                return Flow::Then(Box::new(move |editor| chosen(editor, path)));
            }
            Verdict::Wait | Verdict::Refuse(_) => {}
        }
        Flow::Stay
    }
}
