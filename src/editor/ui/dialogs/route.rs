//! Finding a route or a track, from two clicks or two keys, with a live preview.

use egui::{RichText, Ui};
use egui_phosphor::regular as icon;
use glam::DVec3;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::tool::apply_when_ready;
use crate::editor::jobs::analysis::Analysis;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::{TaskKind, apart};
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::model::words;
use crate::editor::ui::view::{Layer, rgba};
use crate::editor::ui::{theme, widgets};
use crate::path::keying::KeyRef;
use crate::plan::{self, Ends, Method, PlanError, Planner, RouteRequest, Routed, Travel};
use crate::progress::{Cancelled, Progress};
use crate::render::{Dot, Line, Overlay};
use crate::scene::{Hit, Ruler};

const TRAVEL: [(Travel, &str, &str); 6] = [
    (Travel::Air, "Through the air", "A short, calm flight that keeps clear of everything."),
    (Travel::Walk, "Walk", "On foot at eye height: round furniture, through doors and up stairs."),
    (Travel::Surface(Method::Shortest), "Surface: shortest", "Follow the exact shortest way over the surface."),
    (
        Travel::Surface(Method::Plane),
        "Surface: straight",
        "Follow the cut by a plane through both ends, over hill and dale.",
    ),
    (
        Travel::Surface(Method::Greedy),
        "Surface: greedy",
        "Follow the edges that point most nearly at the goal. It can get stuck.",
    ),
    (
        Travel::Surface(Method::Parametric),
        "Surface: parametric",
        "Follow a straight line in a free-form surface's parameters.",
    ),
];

pub struct Route {
    /// The two keys that were selected, if there were two; otherwise the ends are clicked.
    keys: Option<[KeyRef; 2]>,
    clicks: Vec<Hit>,
    travel: Travel,
    height: f64,
    clearance: f64,
    place: (usize, bool),
    /// How often the obstacles have changed.
    site: u64,
    /// For a request, a clearance and a site.
    search: Latest<(RouteRequest, f64, u64), Result<Routed, PlanError>>,
}

impl Route {
    pub fn new(project: &Project, stage: &Stage, analysis: &Analysis) -> Self {
        let selected: Vec<KeyRef> = project.cursor.selection.iter().copied().collect();
        let keys: Option<[KeyRef; 2]> = selected.try_into().ok();
        let clearance = analysis.surroundings(project).map_or(0.0, |(_, clearance)| clearance);
        let shots = keys.map_or(project.place_for_new_shots(), |[first, _]| first.shot + 1..first.shot + 1);
        let (place, height) = ((shots.start, !shots.is_empty()), stage.eye_height.max(2.0 * clearance));
        Self {
            keys,
            clicks: Vec::new(),
            travel: Travel::Air,
            height,
            clearance,
            place,
            site: 0,
            search: Latest::default(),
        }
    }

    fn request(&self) -> Option<RouteRequest> {
        let ends = self.keys.map(Ends::Keys).or_else(|| Some(Ends::Surfaces(self.clicks[..].try_into().ok()?)))?;
        Some(RouteRequest { ends, travel: self.travel, height: self.height, place: self.place })
    }

    /// Follows the controls, and previews each result as it comes.
    fn update(&mut self, context: &mut DialogContext) -> Result<(), Cancelled> {
        let (Some(request), Some((obstacles, usual))) =
            (self.request(), context.analysis.surroundings(context.project))
        else {
            return Ok(());
        };
        let (project, clearance) = (&*context.project, self.clearance);
        self.site = context.analysis.stamp(project).1;
        let is_new = self.search.ask(context.tasks, TaskKind::FindRoute, &(request, clearance, self.site), || {
            let mut document = project.committed().clone();
            // The check must go by the clearance that the route was made for.
            if clearance != usual || project.document().clearance != document.clearance {
                document.clearance = Some(clearance);
            }
            move |progress: &Progress| {
                Ok(apart(|| {
                    plan::insert_route(&Planner::new(&obstacles, clearance, document.up, progress), document, request)
                }))
            }
        })?;
        let Some(answer) = self.search.answer().filter(|_| is_new) else { return Ok(()) };
        context.project.cancel();
        self.show_pins(context, &[]);
        if let Ok(&Routed { ref document, shot, first_key, keys, .. }) = answer.as_ref() {
            self.show_pins(
                context,
                &[first_key, first_key + keys - 1].map(|key| document.shots[shot].keys[key].position),
            );
            context.project.preview("Add route", |edited, selection| {
                edited.clone_from(document);
                selection.clear();
            });
            context.project.seek_key(KeyRef { shot, key: first_key });
        }
        Ok(())
    }

    /// The answer to the controls as they stand.
    fn outcome(&self) -> Option<&Result<Routed, PlanError>> {
        self.search.answer().filter(|_| {
            self.request().is_some_and(|request| self.search.has_answered(&(request, self.clearance, self.site)))
        })
    }

    /// A dot at each click, tied to the end of the route that it stands for.
    fn show_pins(&self, context: &mut DialogContext, ends: &[DVec3]) {
        let (mut overlay, colours) = (Overlay::default(), [theme::GOOD, theme::ACCENT].map(rgba));
        for (index, (hit, colour)) in self.clicks.iter().zip(colours).enumerate() {
            let tie = |&to: &DVec3| Line { from: hit.point, to, colour, width: 2.0, dashed: false };
            overlay.lines.extend(ends.get(index).map(tie));
            overlay.dots.push(Dot { at: hit.point, colour, radius: 6.0 });
        }
        context.view.set_overlay(Layer::Tool, overlay);
    }

    fn status(&self, ui: &mut Ui, was_stopped: bool, ruler: Ruler) {
        let line = |ui: &mut Ui, icon: &str, colour, text: &str| {
            ui.horizontal_top(|ui| {
                ui.label(RichText::new(icon).size(15.0).color(colour));
                ui.add(egui::Label::new(text).wrap());
            });
        };
        match (self.outcome(), self.search.progress()) {
            _ if was_stopped => {
                line(ui, icon::WARNING, theme::CAUTION, "The search was stopped. Change a setting to try again.")
            }
            (None, Some(progress)) => line(ui, icon::HOURGLASS_MEDIUM, theme::WEAK, &format!("{}…", progress.stage())),
            (None, None) if self.clicks.is_empty() => {
                line(ui, icon::MAP_PIN, theme::GOOD, "Click on the scene at the start.")
            }
            (None, None) => line(ui, icon::MAP_PIN, theme::ACCENT, "Now click at the goal."),
            (Some(Err(error)), _) => {
                line(ui, icon::WARNING, theme::CAUTION, &super::remarks::sentence(&error.to_string()))
            }
            (Some(Ok(Routed { keys, length, secs, warnings, .. })), _) => {
                let (keys, length) = (words::counted(*keys, "key"), plan::words::measured(*length, ruler));
                line(ui, icon::CHECK_CIRCLE, theme::GOOD, &format!("{keys}  ·  {length}  ·  {secs:.1} s"));
                warnings.iter().take(3).for_each(|warning| line(ui, icon::WARNING, theme::CAUTION, warning));
            }
        }
    }
}

impl Dialog for Route {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        "Find a route"
    }

    fn click(&mut self, context: &mut DialogContext, surface: Hit) {
        match &mut self.clicks[..] {
            _ if self.keys.is_some() => {}
            [start, goal] => {
                let is_start = start.point.distance(surface.point) < goal.point.distance(surface.point);
                *(if is_start { start } else { goal }) = surface;
            }
            _ => self.clicks.push(surface),
        }
        self.show_pins(context, &[]);
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        let has_free_forms = context.stage.scene().is_some_and(|scene| !scene.free_forms.is_empty());
        widgets::choice_row(ui, "Travel", &mut self.travel, &TRAVEL[..TRAVEL.len() - usize::from(!has_free_forms)]);
        if self.keys.is_none() || self.travel != Travel::Air {
            let help = match self.travel {
                Travel::Air => "How far over each click the route ends.",
                Travel::Walk => "How far the eyes are over the floor.",
                Travel::Surface(_) => "How far over the surface to fly.",
            };
            widgets::Length::small("Height", help, context.stage).row(ui, &mut self.height);
        }
        widgets::Length::clearance(context.stage).row(ui, &mut self.clearance);
        let was_stopped = self.update(context).is_err();

        context.view.prompt = ["Click: the route's start", "Click: the route's goal"]
            .get(self.clicks.len())
            .copied()
            .filter(|_| self.keys.is_none());
        ui.add_space(4.0);
        self.status(ui, was_stopped, context.stage.ruler());
        if self.outcome().is_some_and(Result::is_err)
            && context.stage.scene().is_some_and(|scene| scene.has_closed_doors())
        {
            let button =
                ui.add_sized([ui.available_width(), 26.0], egui::Button::new("Hide the closed doors and try again"));
            if button
                .on_hover_text("A building's doors block their doorways. The Objects tab brings them back.")
                .clicked()
            {
                context.project.cancel();
                context.project.toggle_doors();
            }
        }
        let is_splice = self.keys.is_some_and(|[from, to]| from.shot == to.shot);
        match self.keys {
            Some([from, to]) if is_splice => {
                widgets::note(ui, format!("It replaces the path from key {} to key {}.", from.key + 1, to.key + 1));
            }
            None if self.clicks.len() == 2 => widgets::note(ui, "Click again to move the nearer end. Space plays."),
            _ => {}
        }
        let apply = if is_splice { "Replace" } else { "Add shot" };
        apply_when_ready(context, ui, apply, self.outcome().is_some_and(Result::is_ok))
    }
}
