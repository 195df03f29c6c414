//! Choosing a file. The dialog is drawn in the window, so it works on desktops that have no file portal.

use std::path::{Path, PathBuf};

use egui::{Align2, Rect, vec2};
use egui_file_dialog::{DialogState, FileDialog, Filter};
use egui_phosphor::regular as icon;

use super::{Dialog, Flow, Kind, Message};
use crate::editor::Editor;
use crate::editor::files::file_name;

pub struct FileRequest {
    title: &'static str,
    purpose: Purpose,
}

enum Purpose {
    Open { kind: &'static str, extensions: Vec<&'static str> },
    Save { name: String },
}

impl FileRequest {
    pub fn open(title: &'static str, kind: &'static str, extensions: Vec<&'static str>) -> Self {
        Self { title, purpose: Purpose::Open { kind, extensions } }
    }

    /// The chosen name gets the extension of `name` if it lacks it.
    pub fn save(title: &'static str, name: String) -> Self {
        Self { title, purpose: Purpose::Save { name } }
    }
}

type Chosen = Box<dyn FnOnce(&mut Editor, PathBuf)>;

struct Chooser {
    request: FileRequest,
    dialog: FileDialog,
    chosen: Option<Chosen>,
}

fn has_extension(file: &Path, extension: impl AsRef<std::ffi::OsStr>) -> bool {
    file.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Editor {
    pub fn choose_file(&mut self, request: FileRequest, chosen: impl FnOnce(&mut Editor, PathBuf) + 'static) {
        let mut dialog = FileDialog::new()
            .title(request.title)
            .initial_directory(self.suggested_folder())
            .anchor(Align2::CENTER_CENTER, vec2(0.0, 0.0))
            .default_size(vec2(780.0, 440.0))
            .show_hidden_option(true)
            .default_file_icon(icon::FILE)
            .default_folder_icon(icon::FOLDER)
            .device_icon(icon::HARD_DRIVE)
            .removable_device_icon(icon::USB)
            .err_icon(icon::WARNING)
            .parent_directory_icon(icon::ARROW_UP)
            .back_icon(icon::ARROW_LEFT)
            .forward_icon(icon::ARROW_RIGHT)
            .new_folder_icon(icon::FOLDER_PLUS)
            .menu_icon(icon::DOTS_THREE)
            .search_icon(icon::MAGNIFYING_GLASS)
            .path_edit_icon(icon::PENCIL_SIMPLE);
        let labels = dialog.labels_mut();
        (labels.open_button, labels.save_button, labels.cancel_button) =
            ("Open".into(), "Save".into(), "Cancel".into());
        labels.home_dir = format!("{}  Home", icon::HOUSE);
        match &request.purpose {
            Purpose::Open { kind, extensions } => {
                let extensions = extensions.clone();
                let filter =
                    Filter::new(move |file: &Path| extensions.iter().any(|extension| has_extension(file, extension)));
                dialog = dialog.add_file_filter(kind, filter).default_file_filter(kind);
                dialog.pick_file();
            }
            Purpose::Save { name } => {
                dialog = dialog.default_file_name(name);
                dialog.save_file();
            }
        }
        self.open_dialog(Chooser { request, dialog, chosen: Some(Box::new(chosen)) });
    }
}

impl Chooser {
    fn finish(&mut self, mut file: PathBuf) -> Flow {
        let Some(chosen) = self.chosen.take() else { return Flow::Close };
        let missing = match &self.request.purpose {
            Purpose::Save { name } => Path::new(name).extension().filter(|extension| !has_extension(&file, extension)),
            Purpose::Open { .. } => None,
        };
        // The dialog asked about overwriting only for the name as it was typed.
        let must_ask = missing.is_some_and(|extension| file.add_extension(extension) && file.exists());
        Flow::Then(Box::new(move |editor| {
            if !must_ask {
                return chosen(editor, file);
            }
            let question = Message::new(
                format!("Replace {}?", file_name(&file)),
                "A file of that name is already in this folder.",
            );
            editor.open_dialog(question.choices(&["Replace", "Cancel"], |editor, choice| {
                if choice == 0 {
                    chosen(editor, file);
                }
            }));
        }))
    }
}

impl Dialog for Chooser {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn show(&mut self, editor: &mut Editor, _: Rect) -> Flow {
        self.dialog.update(&editor.context);
        match self.dialog.take_picked() {
            Some(file) => self.finish(file),
            None if matches!(self.dialog.state(), DialogState::Open) => Flow::Stay,
            None => Flow::Close,
        }
    }
}
