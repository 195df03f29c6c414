//! The director's proposal as a storyboard, whose shots can be taken again, dropped or added to.

use std::sync::Arc;

use egui::{Rect, Ui, UiBuilder, vec2};
use egui_phosphor::regular as icon;
use glam::DVec3;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::remarks;
use super::tool::end_tool;
use crate::editor::commands::{Action, Command};
use crate::editor::jobs::tasks::{Pending, TaskKind, apart};
use crate::editor::model::project::Project;
use crate::editor::model::storyboard::Place;
use crate::editor::model::words;
use crate::editor::ui::theme;
use crate::editor::ui::widgets::{self, Number, Thumbnails};
use crate::path::keying::KeyRef;
use crate::plan::{self, PlanError, Planner, Scouted, Style, TOUR_SECS, Viewer};
use crate::progress::{Cancelled, Progress};
use crate::scene::{DOORS, Hit};

const ROW_HEIGHT: f32 = 48.0;

#[derive(Clone)]
struct Proposal {
    scouted: Arc<Scouted>,
    tour: plan::Tour,
    /// The shot to show first.
    newest: usize,
}

#[derive(Clone, Copy)]
enum Wish {
    Retake(usize),
    Drop(usize),
    Show(DVec3),
}

pub struct Tour {
    style: Style,
    secs: f64,
    has_captions: bool,
    /// The shots of the document that the tour takes the place of.
    place: std::ops::Range<usize>,
    /// What the proposal, or the work under way, is for.
    asked: Option<(Style, f64)>,
    job: Option<Pending<Result<Proposal, PlanError>>>,
    proposal: Option<Proposal>,
    trouble: Option<String>,
}

impl Tour {
    pub fn new(project: &Project) -> Self {
        let style = Style::Cuts;
        Self {
            style,
            secs: style.usual_secs(),
            has_captions: true,
            place: project.place_for_new_shots(),
            asked: None,
            job: None,
            proposal: None,
            trouble: None,
        }
    }

    /// Plans afresh, or with a wish changes the proposal.
    fn start(&mut self, context: &mut DialogContext, wish: Option<Wish>) {
        let Some((obstacles, clearance)) = context.analysis.surroundings(context.project) else { return };
        let (document, style, secs, change) =
            (context.project.committed().settings(), self.style, self.secs, wish.zip(self.proposal.clone()));
        let work = move |progress: &Progress| {
            let opens_doors = style == Style::Walk && obstacles.scene().has_closed_doors();
            let obstacles = if opens_doors { obstacles.without_doors(document.clip.as_deref()) } else { obstacles };
            let viewer = Viewer::new(&Planner::new(&obstacles, clearance, document.up, progress), &document);
            let Some((wish, Proposal { scouted, tour, .. })) = change else {
                return plan::tour(&viewer, style, secs).map(|(scouted, tour)| Proposal {
                    scouted: scouted.into(),
                    tour,
                    newest: 0,
                });
            };
            let (tour, newest) = match wish {
                Wish::Retake(shot) => (scouted.retake(&scouted.suiting(&viewer), &tour, shot)?, shot),
                Wish::Drop(shot) => (scouted.without(&tour, shot), shot.saturating_sub(1)),
                Wish::Show(point) => scouted.showing(&scouted.suiting(&viewer), &tour, point)?,
            };
            Ok(Proposal { scouted, tour, newest })
        };
        self.job = Some(context.tasks.start(TaskKind::FindTour, |progress| apart(|| work(progress))));
        self.trouble = None;
    }

    fn update(&mut self, context: &mut DialogContext, is_pressing: bool) {
        if self.asked != Some((self.style, self.secs))
            && !is_pressing
            && context.analysis.surroundings(context.project).is_some()
        {
            (self.asked, self.proposal) = (Some((self.style, self.secs)), None);
            // The last proposal may have hidden the doors. They are back in the next frame.
            if context.project.cancel() {
                self.asked = None;
                return context.tasks.context.request_repaint();
            }
            self.start(context, None);
        }
        let Some(outcome) = self.job.as_ref().and_then(Pending::poll) else { return };
        self.job = None;
        match outcome {
            Err(Cancelled) | Ok(Err(PlanError::Cancelled)) => {
                self.trouble = Some("planning was stopped; change a setting to try again".into())
            }
            Ok(Err(error)) => self.trouble = Some(error.to_string()),
            Ok(Ok(proposal)) => {
                self.preview(context, &proposal.tour);
                context.project.seek_key(KeyRef { shot: self.place.start + proposal.newest, key: 0 });
                self.proposal = Some(proposal);
            }
        }
    }

    fn preview(&self, context: &mut DialogContext, tour: &plan::Tour) {
        let scene = context.stage.scene();
        let opens_doors = self.style == Style::Walk && scene.is_some_and(|scene| scene.has_closed_doors());
        context.project.preview("Add tour", |document, selection| {
            document.shots.splice(self.place.clone(), tour.shots.iter().cloned());
            document.staging.hide.extend(opens_doors.then(|| DOORS.into()));
            if let Some(scene) = scene.filter(|scene| self.has_captions && !scene.spaces.is_empty()) {
                plan::add_captions(document, scene);
            }
            selection.clear();
        });
    }

    fn storyboard(&self, context: &mut DialogContext, ui: &mut Ui, tour: &plan::Tour) -> Option<Wish> {
        let mut wish = None;
        ui.spacing_mut().item_spacing = vec2(2.0, 2.0);
        for (index, shot) in tour.shots.iter().enumerate() {
            let in_document = self.place.start + index;
            let name = format!("Shot {}, {}", index + 1, shot.name);
            let (row, rect) =
                widgets::list_row(ui, ROW_HEIGHT, &name, context.project.current_shot() == Some(in_document));
            if row.clicked() {
                context.project.seek_key(KeyRef { shot: in_document, key: 0 });
            }
            if !ui.is_rect_visible(rect) {
                continue;
            }
            let picture = Rect::from_min_size(row.rect.min + vec2(2.0, 2.0), vec2(78.0, ROW_HEIGHT - 4.0));
            ui.painter().rect_filled(picture, 0.0, theme::WELL);
            let mut thumbnails =
                Thumbnails { storyboard: context.storyboard, project: context.project, stage: context.stage };
            thumbnails.paint(
                ui.painter(),
                picture,
                Place::Strip(shot.id.number, -1),
                in_document,
                shot.duration() / 2.0,
            );
            let (words, buttons) =
                row.rect.with_min_x(picture.right() + 8.0).split_left_right_at_x(row.rect.right() - 60.0);
            let (title, length) = words.shrink2(vec2(0.0, 6.0)).split_top_bottom_at_fraction(0.5);
            widgets::paint_fitted(ui.painter(), title, &shot.name, theme::font(13.0), theme::TEXT);
            widgets::paint_fitted(
                ui.painter(),
                length,
                &format!("{:.1} s", shot.duration()),
                theme::font(11.5),
                theme::WEAK,
            );
            if !tour.has_takes() {
                continue;
            }
            let mut buttons = ui.new_child(
                UiBuilder::new()
                    .id_salt(index)
                    .max_rect(buttons)
                    .layout(egui::Layout::left_to_right(egui::Align::Center)),
            );
            let choices = [
                (icon::ARROWS_CLOCKWISE, "Another take of", "Try another take of this.", Wish::Retake(index)),
                (icon::TRASH, "Drop", "Leave this shot out.", Wish::Drop(index)),
            ];
            for (icon, verb, help, choice) in choices.into_iter().take(tour.shots.len()) {
                let button = widgets::icon_button(&mut buttons, icon, &format!("{verb} shot {}", index + 1), false);
                wish = wish.or(button.on_hover_text(help).clicked().then_some(choice));
            }
        }
        wish
    }
}

impl Dialog for Tour {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        "Tour"
    }

    fn click(&mut self, context: &mut DialogContext, surface: Hit) {
        if self.job.is_none() && self.proposal.as_ref().is_some_and(|it| it.tour.has_takes()) {
            self.start(context, Some(Wish::Show(surface.point)));
        }
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        const STYLES: [(Style, &str, &str); 2] = [
            (Style::Cuts, "Cuts", "One composed, slow move to a shot."),
            (Style::Walk, "One take", "An unbroken walk, or a flight where there are no rooms."),
        ];
        ui.horizontal(|ui| {
            let (width, before) = (widgets::share_of_line(ui, 3), self.style);
            for (style, name, help) in STYLES {
                let button =
                    ui.add_sized([width, 24.0], egui::Button::new(name).selected(self.style == style).truncate());
                self.style = if button.on_hover_text(help).clicked() { style } else { self.style };
            }
            self.secs = if self.secs == before.usual_secs() { self.style.usual_secs() } else { self.secs };
            Number {
                name: "Length",
                help: "How long the film is.",
                range: TOUR_SECS,
                step: 0.5,
                decimals: 0,
                unit: " s",
            }
            .show(ui, width, &mut self.secs);
        });
        self.update(context, ui.input(|input| input.pointer.any_down()));
        match (&self.job, &self.trouble, &self.proposal) {
            (Some(job), ..) => remarks::remark(ui, icon::HOURGLASS_MEDIUM, theme::WEAK, &job.progress().stage()),
            (_, Some(trouble), _) => remarks::remark(ui, icon::WARNING, theme::CAUTION, trouble),
            (.., Some(Proposal { scouted, tour, .. })) => {
                let text = format!("{} of {}", words::counted(tour.shots.len(), "shot"), scouted.description());
                remarks::remark(ui, icon::CHECK_CIRCLE, theme::GOOD, &text);
            }
            _ => {}
        }
        if context.stage.scene().is_some_and(|scene| !scene.spaces.is_empty()) {
            let tick = ui.checkbox(&mut self.has_captions, "Caption the rooms");
            if tick.on_hover_text("Name each room as the film comes to it.").changed() {
                self.proposal.iter().for_each(|proposal| self.preview(context, &proposal.tour));
            }
        }
        let is_ready = self.job.is_none() && self.proposal.is_some();
        let flow = match end_tool(context, ui, &["Keep", "Render…", "Cancel"], is_ready) {
            None => Flow::Stay,
            Some(1) => Flow::Then(Action::Run(Command::Render)),
            Some(_) => Flow::Close,
        };
        let Some(tour) = self.proposal.as_ref().map(|proposal| &proposal.tour) else { return flow };
        context.view.prompt = Some(if tour.has_takes() {
            "Space: plays the tour | Click: something that it must show"
        } else {
            "Space: plays the tour"
        });
        ui.add_space(2.0);
        let scroll = egui::ScrollArea::vertical().max_height(ui.clip_rect().bottom() - ui.cursor().top() - 16.0);
        if let Some(wish) =
            scroll.show(ui, |ui| self.storyboard(context, ui, tour)).inner.filter(|_| self.job.is_none())
        {
            self.start(context, Some(wish));
        }
        flow
    }
}
