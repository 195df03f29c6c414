//! The list of problems, each with its fix.

use egui::{RichText, Sense, Ui, UiBuilder, WidgetType};
use egui_phosphor::regular as icon;

use super::SidePanel;
use crate::editor::commands::Action;
use crate::editor::model::words;
use crate::editor::ui::{theme, widgets};
use crate::path::{Problem, ProblemKind};

const MOST_LISTED: usize = 50;

fn title(kind: ProblemKind) -> &'static str {
    match kind {
        ProblemKind::Collision => "Collision",
        ProblemKind::Overshoot => "Overshoot",
        ProblemKind::Cusp => "Cusp",
        ProblemKind::FastTurn => "Very fast turn",
        ProblemKind::Sag => "Sag",
        ProblemKind::Spin => "Spin",
        ProblemKind::BlockedView => "Blocked view",
        ProblemKind::Rush => "Rush",
        ProblemKind::Stray => "Not photographed",
    }
}

impl SidePanel<'_> {
    /// A button for each kind of problem that has several remedies to apply.
    fn fix_all_buttons(&mut self, ui: &mut Ui) {
        let mut counts = std::collections::BTreeMap::new();
        for problem in
            self.analysis.problems().iter().filter(|problem| problem.remedy.is_some() || problem.kind.is_of_picture())
        {
            counts.entry(title(problem.kind)).or_insert((problem.kind, 0)).1 += 1;
        }
        for (title, (kind, _)) in counts.into_iter().filter(|(_, (_, count))| *count > 1) {
            let name =
                format!("Fix all {}{}", title.to_lowercase(), if kind == ProblemKind::Rush { "es" } else { "s" });
            let button =
                ui.add_sized([ui.available_width(), 26.0], egui::Button::new(format!("{}  {name}", icon::MAGIC_WAND)));
            if widgets::named(button, WidgetType::Button, &name)
                .on_hover_text("Apply the fix of each. It can be undone.")
                .clicked()
            {
                self.controls.send(Action::RemedyAll(kind));
            }
        }
    }

    pub(super) fn problem_list(&mut self, ui: &mut Ui) {
        self.clearance_form(ui);
        self.fix_all_buttons(ui);
        let problems = self.analysis.problems();
        let (count, listed) = (problems.len(), &problems[..problems.len().min(MOST_LISTED)]);
        if count == 0 {
            ui.add_space(16.0);
            ui.vertical_centered(|ui| {
                ui.label(RichText::new(icon::CHECK_CIRCLE).size(30.0).color(theme::GOOD));
                ui.label("No problems found");
                widgets::note(ui, "The path is checked as you edit it.");
            });
        }
        // A thick wall is met on the way in and on the way out, and one reroute mends both.
        let is_repeat =
            |a: &Problem, b: &Problem| a.kind == ProblemKind::Collision && (a.shot, &a.message) == (b.shot, &b.message);
        let mut index = 0;
        for alike in listed.chunk_by(is_repeat) {
            self.problem_card(ui, index, alike);
            index += alike.len();
        }
        if count > MOST_LISTED {
            widgets::note(ui, format!("{} more are marked on the timeline.", count - MOST_LISTED));
        }
    }

    fn problem_card(&mut self, ui: &mut Ui, index: usize, alike: &[Problem]) {
        let problem = &alike[0];
        let (colour, here) = (
            theme::problem_colour(problem.kind),
            (problem.start..=alike[alike.len() - 1].end).contains(&self.project.cursor.time),
        );
        let title = if alike.len() > 1 { &words::counted(alike.len(), "collision") } else { title(problem.kind) };
        let frame = egui::Frame::new()
            .fill(theme::POPUP)
            .corner_radius(7)
            .inner_margin(9)
            .stroke((1.0, if here { colour } else { theme::BORDER }));
        let card = ui.scope_builder(UiBuilder::new().id_salt(index).sense(Sense::click()), |ui| {
            frame.show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.spacing_mut().interact_size.y = 18.0;
                ui.horizontal(|ui| {
                    ui.label(
                        RichText::new(format!("{}  {title}", icon::WARNING)).font(theme::bold(13.0)).color(colour),
                    );
                    let shot = self.project.document().shots.get(problem.shot);
                    let name = shot.map(|shot| words::shot_name(problem.shot, shot)).unwrap_or_default();
                    let place = RichText::new(format!("{}  ·  {name}", words::clock(problem.start)));
                    ui.add(egui::Label::new(place.size(12.0).weak()).truncate());
                });
                // A last line that held only a key's number would read as the start of a list.
                let mut ending: Vec<_> = problem.message.rsplitn(4, ' ').collect();
                ending.reverse();
                let text = RichText::new(ending.join("\u{a0}")).size(12.0).weak();
                widgets::named(ui.add(egui::Label::new(text).wrap()), WidgetType::Label, &problem.message);
                if problem.kind == ProblemKind::Collision {
                    self.reroute_button(ui, problem);
                }
                let label = match (&problem.remedy, problem.kind) {
                    (Some(remedy), _) => remedy.label(),
                    (_, ProblemKind::BlockedView) => "Look where there is room",
                    (_, ProblemKind::Rush) => "Slow down",
                    _ => return,
                };
                let button =
                    egui::Button::new(format!("{}  {label}", icon::MAGIC_WAND)).min_size(egui::vec2(0.0, 24.0));
                let button = widgets::named(ui.add(button), WidgetType::Button, label)
                    .on_hover_text("Apply this fix. It can be undone.");
                // A stale fix could name keys that are gone.
                if button.clicked() && self.analysis.checked() == Some(self.analysis.stamp(self.project)) {
                    match &problem.remedy {
                        Some(remedy) => self.project.edit("Fix problem", |document, _| {
                            remedy.apply(&mut document.shots[problem.shot], document.up)
                        }),
                        None => self.controls.send(Action::MendPicture(problem.kind, problem.start..problem.end)),
                    }
                }
            });
        });
        if card.response.hovered() {
            self.controls.hint = "Click: go to this problem";
        }
        if widgets::named(card.response, WidgetType::Button, &format!("Problem {}", index + 1)).clicked() {
            self.controls.send(Action::GoToProblem(index));
        }
    }
}
