//! Owns the editor's parts, and lends them out in the order of one frame.

mod actions;
mod availability;
mod commands;
mod dialogs;
mod files;
mod finishing;
mod fonts;
mod layout;
mod outputs;
mod recovery;
mod rerouting;
mod scenes;
mod walking;

use std::path::PathBuf;

use egui::Ui;

use crate::editor::commands::Departure;
use crate::editor::jobs::analysis::Analysis;
use crate::editor::jobs::journal::Journal;
use crate::editor::jobs::music::Music;
use crate::editor::jobs::tasks::{Pending, TaskKind, Tasks};
use crate::editor::jobs::watch::{Stamps, Watch};
use crate::editor::model::notices::Notices;
use crate::editor::model::playback::Playback;
use crate::editor::model::preferences::{Folders, Preferences};
use crate::editor::model::project::Project;
use crate::editor::model::saved::Saved;
use crate::editor::model::stage::Stage;
use crate::editor::model::storyboard::Storyboard;
use crate::editor::ui::dialogs::{Dialogs, Kind};
use crate::editor::ui::side::{Side, Tab};
use crate::editor::ui::sphere::Sphere;
use crate::editor::ui::timeline::Timeline;
use crate::editor::ui::view::View;
use crate::editor::ui::widgets::Controls;
use crate::editor::ui::{notices, theme};
use crate::path::Document;
use crate::progress::Progress;

/// What to do with a task's result.
type Finish = Box<dyn FnOnce(&mut Editor) + Send>;

pub struct Editor {
    pub context: egui::Context,
    /// Seconds on the wall clock.
    pub now: f64,
    pub project: Project,
    pub saved: Saved,
    pub stage: Stage,
    pub storyboard: Storyboard,
    /// What was last copied here. A menu cannot read the system's clipboard; only the Paste keys bring its text.
    clipboard: Option<String>,
    pub playback: Playback,
    pub notices: Notices,
    pub preferences: Preferences,
    stored_preferences: Preferences,
    pub folders: Folders,

    pub tasks: Tasks,
    pending: Vec<Pending<Finish>>,
    pub analysis: Analysis,
    pub music: Music,
    journal: Journal,
    watch: Option<Watch>,
    /// As they were when the scene that shows was read.
    shown_files: Stamps,
    stroll: Option<walking::Stroll>,

    pub controls: Controls,
    pub view: View,
    pub timeline: Timeline,
    side: Side,
    sphere: Sphere,
    pub dialogs: Dialogs,
    pub wants_to_quit: bool,
}

impl Editor {
    pub fn new(context: egui::Context, folders: Folders, file: Option<PathBuf>) -> Self {
        theme::install(&context);
        let (preferences, damage) = Preferences::load(&folders.preferences);
        context.set_zoom_factor(preferences.interface_zoom);
        let mut editor = Self {
            now: 0.0,
            project: Project::new(Document::default()),
            saved: Saved::default(),
            stage: Stage::default(),
            storyboard: Storyboard::default(),
            clipboard: None,
            playback: Playback::default(),
            notices: Notices::default(),
            stored_preferences: preferences.clone(),
            preferences,
            tasks: Tasks::new(context.clone()),
            pending: Vec::new(),
            analysis: Analysis::default(),
            journal: Journal::new(folders.recovery.clone(), context.clone()),
            music: Music::default(),
            watch: None,
            shown_files: Stamps::default(),
            stroll: None,
            controls: Controls::default(),
            view: View::default(),
            timeline: Timeline::default(),
            side: Side::default(),
            sphere: Sphere::default(),
            dialogs: Dialogs::default(),
            wants_to_quit: false,
            folders,
            context,
        };
        editor.set_document(Document::default(), None);
        match file {
            Some(file) => editor.open(file),
            None => editor.depart(Departure::Demo),
        }
        editor.notices.warn_all(damage.as_slice());
        editor.offer_recovery();
        editor
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        self.begin_frame();
        let revision = self.project.revision();
        let view = self.show_panels(ui);
        self.show_dialog();
        self.end_frame();
        if let Some(product) = notices::show(&self.context, &mut self.notices, view) {
            self.launch(product);
        }
        // Panels that were drawn before a change still show what was.
        if self.update_controls() | (revision != self.project.revision()) || self.playback.is_playing() {
            self.context.request_repaint();
        }
    }

    fn begin_frame(&mut self) {
        self.now = self.context.input(|input| input.time);
        (self.controls.hint, self.view.pictures) = Default::default();
        self.finish_tasks();
        if !self.dialogs.has(Kind::Modal) {
            self.open_all(
                self.context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect()),
            );
        }
        self.run_shortcuts();
        self.stage.selected_object.take_if(|_| self.side.tab != Tab::Objects);
        self.follow_scene();
        self.project.scene = self.stage.scene().cloned();
        self.storyboard.begin_frame();
        self.playback.advance(&mut self.project, self.now, self.preferences.repeat);
        self.notices.warn_all(self.music.update(&self.project, &self.playback, &mut self.tasks, self.now).as_slice());
        self.analysis.update(&self.project, &self.stage, &mut self.tasks);
        self.view.update_unseen(&self.project, &self.stage, &self.analysis, &mut self.tasks);
        self.update_controls();
    }

    fn end_frame(&mut self) {
        for action in std::mem::take(&mut self.controls.actions) {
            self.perform(action);
            self.context.request_repaint();
        }
        let is_pressing = self.context.input(|input| input.pointer.any_down());
        self.controls.was_typing = self.context.text_edit_focused();
        // All that is typed into a title is one undo step.
        let is_typing_title = std::mem::take(&mut self.side.is_typing_title);
        if is_typing_title && self.context.input(|input| input.pointer.any_pressed()) {
            // A drag leaves the field its focus, and would start from the document without those words.
            self.project.commit();
        }
        let cursor = &mut self.project.cursor;
        cursor.title.take_if(|_| !cursor.selection.is_empty());
        if self.now < self.project.open_until {
            self.context.request_repaint_after_secs((self.project.open_until - self.now) as f32 + 0.02);
        } else if !is_pressing && !self.dialogs.has(Kind::Tool) && self.project.is_editing() && !is_typing_title {
            self.context.request_repaint();
            self.project.commit();
        }
        if let Some(cause) = self.project.take_refusal() {
            self.notices.warn(format!("That edit was not made: {cause}"));
        }
        self.journal.follow(&self.project, &self.saved);
        if let Some(error) = self.journal.take_failure() {
            self.notices.warn(format!("No recovery copy could be kept, so save often: {error}"));
        }
        self.preferences.interface_zoom = self.context.zoom_factor();
        if !is_pressing {
            self.store_preferences();
        }
    }

    /// Runs `work` on a thread, then `finish` on the UI thread. A task that was cancelled does not finish.
    fn start_task<T: Send + 'static>(
        &mut self,
        kind: TaskKind,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        finish: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) {
        self.pending.push(self.tasks.start(kind, |progress| -> Finish {
            let value = work(progress);
            Box::new(|editor| finish(editor, value))
        }));
    }

    fn finish_tasks(&mut self) {
        for kind in self.tasks.reap() {
            self.report_error(kind.title(), "This stopped because of a fault in flypath. Your path is unchanged.");
        }
        for pending in std::mem::take(&mut self.pending) {
            match pending.poll() {
                Some(finish) => finish.into_iter().for_each(|finish| finish(self)),
                None => self.pending.push(pending),
            }
        }
    }

    fn store_preferences(&mut self) {
        if self.preferences != self.stored_preferences {
            self.stored_preferences = self.preferences.clone();
            // A read-only home folder costs only the preferences, which is not worth a message at each change.
            let _ = self.preferences.save(&self.folders.preferences);
        }
    }

    /// Unless the user has saved the work or let it go, it stays in the journal for the next start to offer.
    pub fn close(&mut self) {
        if self.wants_to_quit {
            self.journal.forget()
        } else {
            self.journal.follow(&self.project, &self.saved)
        }
        self.music = Music::default();
        self.tasks.stop();
        self.remember_view();
        self.store_preferences();
    }
}
