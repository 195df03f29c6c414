//! Finding a route or a track, from two clicks or two keys, with a live preview.

use std::sync::mpsc::{self, Receiver};

use egui::{RichText, Ui};
use egui_phosphor::regular as icon;
use glam::DVec3;

use super::{Flow, Form, Kind, apply_when_ready};
use crate::editor::collisions::{clearance_field, small_length};
use crate::editor::cursor::KeyRef;
use crate::editor::edits::routing::{self, Ends, Request, Routed};
use crate::editor::pictures::Layer;
use crate::editor::view::rgba;
use crate::editor::{Editor, theme, widgets};
use crate::plan::{Method, PlanError, Planner, words};
use crate::progress::Progress;
use crate::render::{Dot, Line, Overlay};
use crate::scene::Hit;

const TRAVEL: [(Option<Method>, &str, &str); 4] = [
    (None, "Through the air", "A short, calm flight that keeps clear of everything."),
    (Some(Method::Shortest), "Surface: shortest", "Follow the exact shortest way over the surface."),
    (Some(Method::Plane), "Surface: straight", "Follow the cut by a plane through both ends, over hill and dale."),
    (Some(Method::Greedy), "Surface: greedy", "Follow the edges that point most nearly at the goal. It can get stuck."),
];

enum State {
    Choosing,
    Searching(Progress, Receiver<Result<Routed, PlanError>>),
    /// What the preview is, and what to tell the user about it.
    Found(String, Vec<String>),
    Failed(String),
}

pub struct Route {
    /// The two keys that were selected, if there were two; otherwise the ends are clicked.
    keys: Option<[KeyRef; 2]>,
    clicks: Vec<Hit>,
    surface: Option<Method>,
    height: f64,
    clearance: f64,
    place: (usize, bool),
    asked: Option<(Request, f64)>,
    state: State,
}

impl Route {
    pub fn new(editor: &Editor) -> Self {
        let selected: Vec<KeyRef> = editor.project.cursor.selection.iter().copied().collect();
        let keys: Option<[KeyRef; 2]> = selected.try_into().ok();
        let clearance = editor.analysis.surroundings(&editor.project).map_or(0.0, |(_, clearance)| clearance);
        let place = match (keys, editor.project.current()) {
            (Some([first, _]), _) => (first.shot + 1, false),
            (None, Some((index, shot))) => (index + usize::from(!shot.keys.is_empty()), shot.keys.is_empty()),
            (None, None) => (0, false),
        };
        let height = editor.stage.eye_height.max(2.0 * clearance);
        Self { keys, clicks: Vec::new(), surface: None, height, clearance, place, asked: None, state: State::Choosing }
    }

    fn request(&self) -> Option<Request> {
        let ends = self.keys.map(Ends::Keys).or_else(|| Some(Ends::Surfaces(self.clicks[..].try_into().ok()?)))?;
        Some(Request { ends, surface: self.surface, height: self.height, place: self.place })
    }

    fn search(&mut self, editor: &mut Editor, request: Request) {
        let (mut document, clearance) = (editor.project.committed().clone(), self.clearance);
        let Some((obstacles, usual)) = editor.analysis.surroundings(&editor.project) else { return };
        // The check must go by the clearance that the route was made for.
        if clearance != usual || editor.project.document().clearance != document.clearance {
            document.clearance = Some(clearance);
        }
        let (sender, result) = mpsc::channel();
        let work = move |progress: &Progress| {
            let planner = Planner::new(&obstacles, clearance, document.up, progress);
            // Nobody listens once the dialog has closed or moved on.
            let _ = sender.send(routing::route(&planner, document, request));
        };
        self.stop();
        self.state = State::Searching(editor.start_task("Finding a route", work, |_, ()| {}), result);
    }

    fn stop(&self) {
        if let State::Searching(progress, _) = &self.state {
            progress.cancel();
        }
    }

    fn take_result(&mut self, editor: &mut Editor) {
        let State::Searching(_, result) = &self.state else { return };
        let routed = match result.try_recv() {
            Err(mpsc::TryRecvError::Empty) => return,
            Err(mpsc::TryRecvError::Disconnected) => Err(PlanError::Cancelled),
            Ok(routed) => routed,
        };
        editor.project.cancel();
        self.show_pins(editor, &[]);
        self.state = match routed {
            Ok(Routed { document, shot, first_key, keys, length, secs, warnings }) => {
                let ends = [first_key, first_key + keys - 1].map(|key| document.shots[shot].keys[key].position);
                self.show_pins(editor, &ends);
                editor.project.preview("Add route", |edited, selection| {
                    *edited = document;
                    selection.clear();
                });
                editor.project.seek_key(KeyRef { shot, key: first_key });
                let (keys, length) = (widgets::counted(keys, "key"), words::length(length));
                State::Found(format!("{keys}  ·  {length} units  ·  {secs:.1} s"), warnings)
            }
            Err(PlanError::Cancelled) => State::Failed("The search was stopped. Change a setting to try again.".into()),
            Err(error) => {
                let mut sentence = format!("{error}.");
                sentence[..1].make_ascii_uppercase();
                State::Failed(sentence)
            }
        };
    }

    /// A dot at each click, tied to the end of the route that it stands for.
    fn show_pins(&self, editor: &mut Editor, ends: &[DVec3]) {
        let (mut overlay, colours) = (Overlay::default(), [theme::GOOD, theme::ACCENT].map(rgba));
        for (index, (hit, colour)) in self.clicks.iter().zip(colours).enumerate() {
            let tie = |&to: &DVec3| Line { from: hit.point, to, colour, width: 2.0, dashed: false };
            overlay.lines.extend(ends.get(index).map(tie));
            overlay.dots.push(Dot { at: hit.point, colour, radius: 6.0 });
        }
        editor.pictures.set_overlay(Layer::Tool, overlay);
    }

    fn status(&self, ui: &mut Ui) {
        let line = |ui: &mut Ui, icon: &str, colour, text: &str| {
            ui.horizontal_top(|ui| {
                ui.label(RichText::new(icon).size(15.0).color(colour));
                ui.add(egui::Label::new(text).wrap());
            });
        };
        match &self.state {
            State::Choosing if self.clicks.is_empty() => {
                line(ui, icon::MAP_PIN, theme::GOOD, "Click on the scene at the start.")
            }
            State::Choosing => line(ui, icon::MAP_PIN, theme::ACCENT, "Now click at the goal."),
            State::Searching(progress, _) => {
                line(ui, icon::HOURGLASS_MEDIUM, theme::WEAK, &format!("{}…", progress.stage()))
            }
            State::Failed(cause) => line(ui, icon::WARNING, theme::CAUTION, cause),
            State::Found(summary, warnings) => {
                line(ui, icon::CHECK_CIRCLE, theme::GOOD, summary);
                warnings.iter().take(3).for_each(|warning| line(ui, icon::WARNING, theme::CAUTION, warning));
            }
        }
    }
}

impl Drop for Route {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Form for Route {
    const KIND: Kind = Kind::Tool;

    fn title(&self) -> &str {
        "Find a route"
    }

    fn click(&mut self, editor: &mut Editor, surface: Hit) {
        match &mut self.clicks[..] {
            _ if self.keys.is_some() => {}
            [start, goal] => {
                let is_start = start.point.distance(surface.point) < goal.point.distance(surface.point);
                *(if is_start { start } else { goal }) = surface;
            }
            _ => self.clicks.push(surface),
        }
        self.show_pins(editor, &[]);
    }

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow {
        let size = editor.stage.size();
        widgets::choice_row(ui, "Travel", &mut self.surface, &TRAVEL);
        if self.keys.is_none() || self.surface.is_some() {
            let help = if self.surface.is_some() {
                "How far over the surface to fly."
            } else {
                "How far over each click the route ends."
            };
            small_length("Height", help, size).row(ui, &mut self.height);
        }
        clearance_field(size).row(ui, &mut self.clearance);
        if let Some(request) = self.request()
            && self.asked.replace((request, self.clearance)) != Some((request, self.clearance))
        {
            self.search(editor, request);
        }
        self.take_result(editor);

        editor.view.prompt = ["Click: the route's start", "Click: the route's goal"]
            .get(self.clicks.len())
            .copied()
            .filter(|_| self.keys.is_none());
        ui.add_space(4.0);
        self.status(ui);
        let is_splice = self.keys.is_some_and(|[from, to]| from.shot == to.shot);
        match self.keys {
            Some([from, to]) if is_splice => {
                widgets::note(ui, format!("It replaces the path from key {} to key {}.", from.key + 1, to.key + 1));
            }
            None if self.clicks.len() == 2 => widgets::note(ui, "Click again to move the nearer end. Space plays."),
            _ => {}
        }
        let apply = if is_splice { "Replace" } else { "Add shot" };
        apply_when_ready(editor, ui, apply, matches!(self.state, State::Found(..)))
    }
}
