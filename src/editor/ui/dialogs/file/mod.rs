//! Choosing a file. The dialog is drawn in the window, so it works on desktops that have no file portal.

mod listing;
mod panes;

use std::io;
use std::path::{Path, PathBuf};

use egui::{Key, KeyboardShortcut, Modifiers, RichText, TextEdit, Ui, WidgetType};

use self::listing::{Entry, Place};
use super::buttons::button_row;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use crate::editor::commands::Action;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::file_request::{FileRequest, Typed, Verdict};
use crate::editor::ui::{theme, widgets};

/// Longer than a double-click.
const SETTLING_SECS: f64 = 0.5;
/// Also on macOS, where Cmd+H hides the program.
const SHOW_ALL: KeyboardShortcut = KeyboardShortcut::new(Modifiers::CTRL, Key::H);

type Chosen = Box<dyn FnOnce(PathBuf) -> Action>;

pub struct Chooser {
    recent: Vec<PathBuf>,
    request: FileRequest,
    chosen: Option<Chosen>,
    folder: PathBuf,
    /// The name field. When opening, it also filters the list.
    text: String,
    /// The field takes the keyboard, with its text selected up to the extension.
    selects_name: bool,
    /// Tab has lengthened the text, and the cursor is to follow.
    is_completed: bool,
    listing: Latest<PathBuf, io::Result<Vec<Entry>>>,
    places: Latest<Vec<PathBuf>, Vec<Place>>,
    /// A row of the list as it is shown.
    highlight: Option<usize>,
    shows_all: bool,
    /// The name of a folder that is about to be made.
    new_folder: Option<String>,
    complaint: Option<String>,
    /// When the main button became Replace.
    replacing_since: Option<f64>,
}

impl Chooser {
    pub fn new(request: FileRequest, folder: PathBuf, recent: Vec<PathBuf>, chosen: Chosen) -> Self {
        Self {
            recent,
            text: request.suggested_name(),
            request,
            chosen: Some(chosen),
            folder,
            selects_name: true,
            is_completed: false,
            listing: Latest::default(),
            places: Latest::default(),
            highlight: None,
            shows_all: false,
            new_folder: None,
            complaint: None,
            replacing_since: None,
        }
    }

    fn typed(&self) -> Typed {
        Typed::new(&self.text, &self.folder)
    }

    /// A name that is being saved under comes along.
    fn go_to(&mut self, folder: PathBuf) {
        let typed = self.typed();
        let is_name = self.request.is_save() && typed.folder.join(&typed.name) != folder;
        self.text = if is_name { typed.name } else { self.request.suggested_name() };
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

    /// What Tab makes of the text, if a row goes on from it.
    fn completion(&self) -> Option<String> {
        let (rows, name) = (self.rows(), self.typed().name);
        let entry = rows.get(self.marked_row(&rows)?).filter(|entry| entry.is_folder || entry.name != name)?;
        let ending = if entry.is_folder { std::path::MAIN_SEPARATOR_STR } else { "" };
        Some(format!("{}{}{ending}", self.text.strip_suffix(&name).filter(|_| !self.request.is_save())?, entry.name))
    }

    /// Says whether the highlight moved.
    fn run_keys(&mut self, ui: &Ui) -> bool {
        let pressed = |modifiers, key| ui.input_mut(|input| input.count_and_consume_key(modifiers, key));
        if pressed(Modifiers::ALT, Key::ArrowUp) > 0 {
            self.go_up();
        }
        if pressed(SHOW_ALL.modifiers, SHOW_ALL.logical_key) > 0 {
            (self.shows_all, self.highlight) = (!self.shows_all, None);
        }
        if let Some(completed) = self.completion().filter(|_| pressed(Modifiers::NONE, Key::Tab) > 0) {
            (self.text, self.highlight, self.is_completed) = (completed, None, true);
        }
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
        let keeps_tab = self.completion().is_some();
        let field =
            TextEdit::singleline(&mut self.text).lock_focus(keeps_tab).hint_text(hint).margin(egui::vec2(8.0, 5.0));
        let field = ui.add(field.desired_width(f32::INFINITY).return_key(None));
        let response = widgets::named(field, WidgetType::TextEdit, "File name").on_hover_text(format!(
            "{hint}. Up and Down choose from the list, Tab completes, and ~ is your home folder."
        ));
        if response.changed() {
            (self.highlight, self.complaint) = (None, None);
        }
        if self.new_folder.is_none() && ui.memory(|memory| memory.focused().is_none()) {
            response.request_focus();
        }
        if std::mem::take(&mut self.selects_name) {
            let has_ending = self.request.suits(Path::new(&self.text));
            let stem = self.text.rsplit_once('.').filter(|_| has_ending).map_or(&*self.text, |(stem, _)| stem);
            widgets::focus_with_selection(&response, 0..stem.chars().count());
        } else if std::mem::take(&mut self.is_completed) {
            let end = self.text.chars().count();
            widgets::focus_with_selection(&response, end..end);
        }
    }

    fn remark(&self, ui: &mut Ui, verdict: &Verdict) {
        let (text, colour) = match (&self.complaint, verdict) {
            (Some(cause), _) | (_, Verdict::Refuse(cause)) => (cause.clone(), theme::DANGER),
            (_, Verdict::Replace(path)) if path.is_dir() => (
                "That folder has files. Those of the same names will be replaced, and the others stay.".into(),
                theme::CAUTION,
            ),
            (_, Verdict::Replace(_)) => ("A file of that name is already here.".into(), theme::CAUTION),
            _ if self.request.extensions().is_empty() => {
                ("A folder of this name will hold the files.".into(), theme::WEAK)
            }
            _ => (format!(".{}", self.request.extensions().join("  .")), theme::WEAK),
        };
        ui.add(egui::Label::new(RichText::new(text).size(12.0).color(colour)).truncate());
    }
}

impl Dialog for Chooser {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn width(&self) -> f32 {
        720.0
    }

    fn title(&self) -> &str {
        self.request.title
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        let (folder, recent) = (self.typed().folder, self.recent.clone());
        let listed = self
            .listing
            .ask(context.tasks, TaskKind::ReadFolder, &folder.clone(), || move |_: &_| Ok(listing::read(&folder)));
        // A network drive that is gone can take minutes to say so.
        let found = self
            .places
            .ask(context.tasks, TaskKind::FindDrives, &self.recent, || move |_: &_| Ok(listing::places(&recent)));
        if listed.and(found).is_err() {
            return Flow::Close;
        }
        let has_moved = self.run_keys(ui);
        self.folder_bar(ui);
        let double_clicked = self.lists(ui, has_moved);
        let is_typing_name = ui.ctx().text_edit_focused() && self.new_folder.is_none();
        let pressed = |modifiers| is_typing_name && ui.input_mut(|input| input.consume_key(modifiers, Key::Enter));
        let (insisted, entered) = (pressed(Modifiers::COMMAND), pressed(Modifiers::NONE));
        self.name_field(ui);

        let verdict = self.verdict(context.project.document().scene.as_deref());
        self.remark(ui, &verdict);
        // A second Enter in a hurry must not replace a file.
        let replacing = ui.ctx().format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, Key::Enter));
        let (label, keys) = match verdict {
            Verdict::Replace(_) => ("Replace", &*replacing),
            Verdict::Enter(_) => ("Open folder", "Enter"),
            _ => (if self.request.is_save() { "Save" } else { "Open" }, "Enter"),
        };
        let choice = button_row(ui, &[label, "Cancel"], !matches!(verdict, Verdict::Wait | Verdict::Refuse(_)), keys);
        // Nor must the second half of a double-click on the button that was there before.
        let since = matches!(verdict, Verdict::Replace(_)).then(|| self.replacing_since.unwrap_or(context.now));
        self.replacing_since = since;
        let confirmed =
            insisted || (choice == Some(0) && since.is_none_or(|since| context.now - since > SETTLING_SECS));
        match verdict {
            _ if choice == Some(1) => return Flow::Close,
            _ if !(confirmed || entered || double_clicked) => {}
            Verdict::Enter(folder) => self.go_to(folder),
            Verdict::Replace(_) if !confirmed => {
                self.complaint = Some(format!("That name is taken. To go on, click Replace or press {replacing}."));
            }
            Verdict::Take(path) | Verdict::Replace(path) => {
                let Some(action) = self.chosen.take().map(|chosen| chosen(path.clone())) else { return Flow::Close };
                return if self.request.is_save() { Flow::Then(action) } else { Flow::Opened(path, action) };
            }
            Verdict::Wait | Verdict::Refuse(_) => {}
        }
        Flow::Stay
    }
}
