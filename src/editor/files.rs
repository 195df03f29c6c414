//! New, Open, Save and Quit, none of which loses work without asking.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::dialogs::{FileRequest, Message};
use super::history::StateId;
use super::journal::{Entry, Orphan};
use super::{Editor, Then};
use crate::exchange;
use crate::path::Document;
use crate::scene::{self, Scene};

/// How the document stands to the disk.
#[derive(Default)]
pub struct Saved {
    pub file: Option<PathBuf>,
    /// The state that needs no saving; `None` for recovered or imported work.
    state: Option<StateId>,
    /// What the file held when it was last read or written.
    fingerprint: Option<u64>,
    journalled: Option<(StateId, bool)>,
    untitled_name: &'static str,
}

pub fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or(file.as_os_str()).to_string_lossy().into_owned()
}

fn fingerprint(file: &Path) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    std::fs::read(file).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}

impl Editor {
    pub fn is_unsaved(&self) -> bool {
        self.saved.state != Some(self.project.state())
    }

    pub fn document_name(&self) -> String {
        self.saved.file.as_deref().map_or(self.saved.untitled_name.into(), file_name)
    }

    pub fn title(&self) -> String {
        format!("{}{} - flypath", self.document_name(), if self.is_unsaved() { "*" } else { "" })
    }

    /// A name for files that are made from this document, without an extension.
    pub fn suggested_stem(&self) -> String {
        let source = self.saved.file.as_ref().or(self.project.document().scene.as_ref());
        source.and_then(|file| file.file_stem()).map_or("flight".into(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn suggested_folder(&self) -> PathBuf {
        let near =
            self.saved.file.as_ref().or(self.project.document().scene.as_ref()).or(self.preferences.recent.first());
        let folder = near.and_then(|file| file.parent()).filter(|folder| folder.is_dir());
        folder.map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned)
    }

    pub(super) fn set_document(&mut self, document: Document, file: Option<PathBuf>) {
        self.close_tool();
        self.remember_view();
        self.project.replace(document);
        self.playback.pause();
        self.timeline = Default::default();
        self.view.reset();
        self.retry_scene();
        let fingerprint = file.as_deref().and_then(fingerprint);
        let state = Some(self.project.state());
        self.saved = Saved { file, state, fingerprint, journalled: None, untitled_name: "Untitled" };
    }

    pub(super) fn new_path(&mut self) {
        self.after_saving(|editor| {
            let Document { scene, up, look, clip, .. } = editor.project.document().clone();
            editor.set_document(Document { scene, up, look, clip, ..Document::default() }, None);
        });
    }

    pub(super) fn open_demo(&mut self) {
        match Document::from_json(scene::DEMO_PATH) {
            Ok(loaded) => {
                self.set_document(loaded.document, None);
                self.saved.untitled_name = "Demo";
                self.go_home();
            }
            Err(error) => self.report_error("The demo could not be opened", error),
        }
    }

    pub(super) fn choose_file_to_open(&mut self) {
        let extensions = [&["flypath"], scene::EXTENSIONS, exchange::EXTENSIONS].concat();
        self.choose_file(FileRequest::open("Open a scene or a path", extensions), Editor::open);
    }

    pub fn open(&mut self, file: PathBuf) {
        let file = std::path::absolute(&file).unwrap_or(file);
        if Scene::is_scene_file(&file) {
            self.load_scene(&file, |editor, file, loaded| match loaded {
                Ok(scene) => editor.after_saving(move |editor| {
                    editor.set_document(
                        Document {
                            scene: Some(file.clone()),
                            up: scene.up,
                            clip: scene.usual_clip.clone(),
                            ..Document::default()
                        },
                        None,
                    );
                    editor.preferences.remember(&file);
                    editor.offer_cameras(&file);
                    editor.show_scene(Some(file), scene);
                }),
                Err(cause) if cause.is_empty() && exchange::is_camera_file(&file) => editor.import(file),
                Err(cause) => editor.report_unopened(&file, cause),
            });
        } else if exchange::is_camera_file(&file) {
            self.import(file);
        } else {
            self.after_saving(|editor| editor.open_path(file));
        }
    }

    fn open_path(&mut self, file: PathBuf) {
        match Document::load(&file) {
            Ok(loaded) => {
                self.preferences.remember(&file);
                self.set_document(loaded.document, Some(file));
                self.warn_all(&loaded.warnings);
                self.restore_view();
            }
            Err(error) => self.report_unopened(&file, error),
        }
    }

    fn report_unopened(&mut self, file: &Path, cause: impl ToString) {
        self.report_error(format!("{} could not be opened", file_name(file)), cause);
    }

    pub(super) fn choose_scene(&mut self) {
        let request = FileRequest::open("Choose the scene for this path", scene::EXTENSIONS.to_vec());
        self.choose_file(request, |editor, file| {
            editor.load_scene(&file, |editor, file, loaded| match loaded {
                Ok(scene) => {
                    editor.close_tool();
                    editor.project.edit("Change scene", |document, _| {
                        document.scene = Some(file.clone());
                        if document.clip.as_ref().is_none_or(|name| scene.clip_index(name).is_none()) {
                            document.clip.clone_from(&scene.usual_clip);
                        }
                        if document.key_count() == 0 {
                            document.up = scene.up;
                        }
                    });
                    editor.show_scene(Some(file), scene);
                }
                Err(cause) => editor.report_unopened(&file, cause),
            });
        });
    }

    /// Goes on at once if nothing is unsaved, and otherwise when the user has saved or let the changes go.
    pub fn after_saving(&mut self, then: impl FnOnce(&mut Editor) + 'static) {
        self.close_tool();
        self.project.commit();
        if !self.is_unsaved() {
            return then(self);
        }
        let question =
            Message::new(format!("Save the changes to {}?", self.document_name()), "If you don't, they are lost.");
        self.open_dialog(question.choices(&["Save", "Don't save", "Cancel"], |editor, choice| match choice {
            0 => editor.save(Box::new(then)),
            1 => then(editor),
            _ => {}
        }));
    }

    pub(super) fn save(&mut self, then: Then) {
        let Some(file) = self.saved.file.clone() else { return self.save_as(then) };
        if fingerprint(&file).is_none_or(|now| Some(now) == self.saved.fingerprint) {
            return self.write(file, then);
        }
        let question = Message::new(
            format!("{} was changed by another program", file_name(&file)),
            "Overwriting it loses those changes. Saving under another name keeps both.",
        );
        self.open_dialog(question.choices(&["Save as…", "Overwrite", "Cancel"], |editor, choice| match choice {
            0 => editor.save_as(then),
            1 => editor.write(file, then),
            _ => {}
        }));
    }

    pub(super) fn save_as(&mut self, then: Then) {
        let request = FileRequest::save("Save the path", &self.suggested_stem(), ".flypath");
        self.choose_file(request, |editor, file| editor.write(file, then));
    }

    fn write(&mut self, file: PathBuf, then: Then) {
        self.project.commit();
        if let Err(error) = self.project.document().save(&file) {
            let advice = "Your work is still open here, and the old file is as it was. Try Save as, in another folder.";
            return self
                .report_error(format!("{} could not be saved", file_name(&file)), format!("{error}\n\n{advice}"));
        }
        self.preferences.remember(&file);
        self.tell(format!("Saved {}", file_name(&file)));
        (self.saved.state, self.saved.fingerprint) = (Some(self.project.state()), fingerprint(&file));
        self.saved.file = Some(file);
        self.remember_view();
        then(self);
    }

    pub fn quit(&mut self) {
        self.close_tool();
        self.dialogs.clear();
        self.project.cancel();
        let leave = |editor: &mut Editor| editor.after_saving(|editor| editor.wants_to_quit = true);
        let Some(task) = self.tasks.iter().find(|task| task.elapsed_secs() > 10.0) else { return leave(self) };
        let question = Message::new("Quit before the work is done?", format!("{} will be cancelled.", task.title));
        self.open_dialog(question.choices(&["Quit", "Cancel"], move |editor, choice| {
            if choice == 0 {
                leave(editor);
            }
        }));
    }

    /// Keeps the journal in step with the unsaved work.
    pub(super) fn update_journal(&mut self) {
        let now = (self.project.state(), self.is_unsaved());
        if self.saved.journalled.replace(now) != Some(now) {
            let entry = || Entry { document: self.project.committed().clone(), file: self.saved.file.clone() };
            self.journal.keep(self.is_unsaved().then(entry));
        }
        if let Some(error) = self.journal.take_failure() {
            self.warn(format!("No recovery copy could be kept, so save often: {error}"));
        }
    }

    pub(super) fn offer_recovery(&mut self) {
        let Some(orphan) = Orphan::newest(&self.folders.recovery) else { return };
        let Entry { document, file } = &orphan.entry;
        let name = file.as_deref().map_or("an untitled path".into(), file_name);
        let keys = super::widgets::counted(document.key_count(), "key");
        let text = format!("flypath did not close properly while {name} ({keys}) had unsaved changes.");
        let question = Message::new("Recover unsaved work?", text);
        self.open_dialog(question.choices(
            &["Recover", "Discard", "Ask me next time"],
            |editor, choice| match choice {
                0 => editor.recover(orphan),
                1 => {
                    orphan.discard();
                    editor.offer_recovery();
                }
                _ => {}
            },
        ));
    }

    fn recover(&mut self, orphan: Orphan) {
        // A scene from the command line must not replace the recovered work.
        self.tasks.iter().filter(|task| task.title.starts_with("Loading")).for_each(|task| task.progress.cancel());
        let modified = |file: &PathBuf| file.metadata().and_then(|data| data.modified()).ok();
        let changed_since = orphan.entry.file.as_ref().and_then(modified).is_some_and(|time| time > orphan.written);
        let Entry { document, file } = self.journal.adopt(orphan);
        self.stage = Default::default();
        self.set_document(document, file);
        self.saved.state = None;
        if changed_since {
            self.saved.fingerprint = None;
        }
    }
}
