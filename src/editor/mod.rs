//! The editor: its state, and the order of one frame. Only `window` and `pictures` touch the GPU.

mod analysis;
mod bars;
mod borrowed_fonts;
mod collisions;
mod command;
mod cursor;
mod dialogs;
mod dispatch;
mod edits;
mod files;
mod history;
mod journal;
mod key_commands;
mod latest;
mod notices;
mod patch;
mod pictures;
mod playback;
mod preferences;
mod project;
mod refresher;
mod shot_colours;
mod shot_commands;
mod side;
mod sphere;
mod stage;
mod take;
mod tasks;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod view;
mod widgets;
mod window;
mod worker;

use std::collections::HashSet;
use std::path::PathBuf;

use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use self::preferences::{Folders, Preferences};
pub use self::window::run;
use crate::path::Document;

/// What to do once a question has been answered.
type Then = Box<dyn FnOnce(&mut Editor)>;

struct Editor {
    context: egui::Context,
    /// Seconds on the wall clock.
    now: f64,
    project: project::Project,
    saved: files::Saved,
    journal: journal::Journal,
    stage: stage::Stage,
    analysis: analysis::Analysis,
    playback: playback::Playback,
    view: view::View,
    timeline: timeline::Timeline,
    side: side::Side,
    sphere: sphere::Sphere,
    pictures: pictures::Requests,
    dialogs: Vec<Box<dyn dialogs::Dialog>>,
    stop_switch: dialogs::StopSwitch,
    view_before_tool: Option<dialogs::ViewBefore>,
    last_opened_from: Option<PathBuf>,
    last_render: Option<dialogs::Render>,
    tasks: Vec<tasks::Task>,
    notices: Vec<notices::Notice>,
    commands: Vec<command::Command>,
    /// What the mouse does where it is; the status line shows it.
    hint: &'static str,
    /// Until then an edit stays open without a button held, so that a run of wheel clicks is one undo step.
    edit_open_until: f64,
    /// The keys that Duplicate has just made, and the state that it left.
    fresh_copies: Option<(history::StateId, cursor::Selection)>,
    was_typing: bool,
    wants_to_quit: bool,
    adapter: String,
    has_gpu: bool,
    /// Those outside ASCII that have been shown, and that a typeface has been sought for if need be.
    seen_characters: HashSet<char>,
    folders: Folders,
    preferences: Preferences,
    stored_preferences: Preferences,
}

impl Editor {
    fn new(context: egui::Context, folders: Folders, file: Option<PathBuf>) -> Self {
        theme::install(&context);
        let (preferences, damage) = Preferences::load(&folders.preferences);
        context.set_zoom_factor(preferences.interface_zoom);
        let mut editor = Self {
            now: 0.0,
            project: project::Project::new(Document::default()),
            saved: Default::default(),
            journal: journal::Journal::new(folders.recovery.clone(), context.clone()),
            stage: Default::default(),
            analysis: analysis::Analysis::new(context.clone()),
            playback: Default::default(),
            view: Default::default(),
            timeline: Default::default(),
            side: Default::default(),
            sphere: Default::default(),
            pictures: Default::default(),
            dialogs: Vec::new(),
            stop_switch: Default::default(),
            view_before_tool: None,
            last_opened_from: None,
            last_render: None,
            tasks: Vec::new(),
            notices: Vec::new(),
            commands: Vec::new(),
            hint: "",
            edit_open_until: 0.0,
            fresh_copies: None,
            was_typing: false,
            wants_to_quit: false,
            adapter: String::new(),
            has_gpu: true,
            seen_characters: HashSet::new(),
            stored_preferences: preferences.clone(),
            preferences,
            folders,
            context,
        };
        editor.set_document(Document::default(), None);
        match file {
            Some(file) => editor.open(file),
            None => editor.open_demo(),
        }
        editor.warn_all(damage.as_slice());
        editor.offer_recovery();
        editor
    }

    fn ui(&mut self, ui: &mut Ui) {
        self.begin_frame();
        // The window is cleared to the panels' colour, which costs a software adapter far less than painting them.
        let bar = |x, y| Frame::new().inner_margin(Margin::symmetric(x, y));
        Panel::top("top bar").frame(bar(8, 6)).show(ui, |ui| self.top_bar(ui));
        let status = Panel::bottom("status").exact_size(26.0).frame(bar(12, 0)).show(ui, |ui| ui.max_rect()).inner;

        let widest = (ui.available_width() * 0.5).max(300.0);
        let side =
            Panel::right("side").frame(bar(0, 0)).default_size(self.preferences.side_width).size_range(300.0..=widest);
        self.preferences.side_width = side.show(ui, |ui| self.side_panel(ui)).response.rect.width().round();

        let tallest = (ui.available_height() * 0.6).max(116.0);
        let timeline =
            Panel::bottom("timeline").frame(bar(0, 0)).resizable(true).default_size(self.preferences.timeline_height);
        let timeline = timeline.size_range(116.0..=tallest).show(ui, |ui| self.timeline_panel(ui));
        self.preferences.timeline_height = timeline.response.rect.height().round();

        let view = CentralPanel::no_frame().show(ui, |ui| self.view_panel(ui)).response.rect;
        self.sphere_window(view);
        self.status_line(&mut ui.new_child(egui::UiBuilder::new().id_salt("status").max_rect(status)));
        self.show_dialogs();
        self.end_frame();
        self.show_notices(view);
    }

    fn begin_frame(&mut self) {
        self.now = self.context.input(|input| input.time);
        (self.hint, self.pictures.large, self.pictures.small) = ("", None, None);
        self.finish_tasks();
        let dropped = self.context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if let Some(file) = dropped.filter(|_| !self.is_modal()) {
            self.open(file);
        }
        self.run_shortcuts();
        self.follow_scene();
        self.playback.advance(&mut self.project, self.now, self.preferences.repeat);
        self.analysis.update(&self.project, &self.stage);
        self.pictures.revision = self.project.revision();
    }

    fn end_frame(&mut self) {
        for command in std::mem::take(&mut self.commands) {
            self.run(command);
        }
        let is_pressing = self.context.input(|input| input.pointer.any_down());
        self.was_typing = self.context.text_edit_focused();
        if self.now < self.edit_open_until {
            self.context.request_repaint_after_secs((self.edit_open_until - self.now) as f32 + 0.02);
        } else if !is_pressing && self.can_edit() && self.project.is_editing() {
            self.context.request_repaint();
            self.project.commit();
        }
        if let Some(cause) = self.project.take_refusal() {
            self.warn(format!("That edit was not made: {cause}"));
        }
        self.update_journal();
        self.preferences.interface_zoom = self.context.zoom_factor();
        if !is_pressing {
            self.store_preferences();
        }
        if self.playback.is_playing() || self.pictures.revision != self.project.revision() {
            self.context.request_repaint();
        }
    }

    /// False while a tool dialog previews its own edit.
    fn can_edit(&self) -> bool {
        !self.has_dialog(dialogs::Kind::Tool)
    }

    fn is_dragging(&self) -> bool {
        let in_widget = self.context.input(|input| input.pointer.any_down() && input.pointer.is_decidedly_dragging());
        self.view.is_dragging() || self.timeline.is_dragging() || in_widget
    }

    fn store_preferences(&mut self) {
        if self.preferences != self.stored_preferences {
            self.stored_preferences = self.preferences.clone();
            // A read-only home folder costs only the preferences, which is not worth a message at each change.
            let _ = self.preferences.save(&self.folders.preferences);
        }
    }

    /// Unless the user has saved the work or let it go, it stays in the journal for the next start to offer.
    fn close(&mut self) {
        if self.wants_to_quit {
            self.journal.keep(None)
        } else {
            self.update_journal()
        }
        self.stop_tasks();
        self.remember_view();
        self.store_preferences();
    }
}
