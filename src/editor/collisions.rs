//! Collisions in the editor: the clearance setting, the red stretches in the view, and the fix.

use egui::{Ui, WidgetType};
use egui_phosphor::regular as icon;

use super::command::Command;
use super::cursor::KeyRef;
use super::edits::walks;
use super::view::rgba;
use super::widgets::{self, Number};
use super::{Editor, theme};
use crate::path::{Problem, ProblemKind};
use crate::plan::{self, Failure, Fixed, Planner, Scope};
use crate::render::{Dot, Line, Overlay};

const STRETCH_WIDTH: f32 = 5.0;
/// For all stretches together.
const LINE_BUDGET: usize = 8000;

/// A field for a length that is small beside a scene of size `scale`.
pub fn small_length<'a>(name: &'a str, help: &'a str, scale: f64) -> Number<'a> {
    let decimals = (5.0 - scale.log10().floor()).clamp(1.0, 12.0) as usize;
    Number { name, help, range: 0.0..=scale, step: scale * 5e-5, decimals, unit: "" }
}

pub fn clearance_field(scale: f64) -> Number<'static> {
    small_length("Clearance", "How far the camera should stay from the scene.", scale)
}

impl Editor {
    pub(super) fn collisions(&self) -> impl Iterator<Item = &Problem> {
        self.analysis.findings.problems.iter().filter(|problem| problem.kind == ProblemKind::Collision)
    }

    /// The head of the problem list.
    pub(super) fn clearance_form(&mut self, ui: &mut Ui) {
        let Some((_, mut clearance)) = self.analysis.surroundings(&self.project) else {
            return widgets::note(ui, "Collisions are checked once the scene is ready.");
        };
        widgets::row(ui, "Clearance", |ui| {
            if clearance_field(self.stage.size()).show(ui, ui.available_width() - 54.0, &mut clearance) {
                self.project.adjust("Change clearance", |document, _| document.clearance = Some(clearance));
            }
            let auto = egui::Button::new("Auto").selected(self.project.document().clearance.is_none());
            if ui.add_sized([50.0, 24.0], auto).on_hover_text("Suit the clearance to the scene's size.").clicked() {
                self.project.edit("Change clearance", |document, _| document.clearance = None);
            }
        });
        if self.collisions().nth(1).is_some() {
            self.wide_button(ui, Command::Fix, "Fix all collisions", ui.available_width());
        }
    }

    /// On a collision's card. Once a fix has failed, its reason stands there instead until the next edit.
    pub(super) fn reroute_button(&mut self, ui: &mut Ui, problem: &Problem) {
        let unmended = self.analysis.unmended.iter().filter(|(stamp, _)| *stamp == self.analysis.stamp(&self.project));
        let middle = problem.start.midpoint(problem.end);
        let is_here = |it: &&Failure| it.shot == problem.shot && (it.times.start..=it.times.end).contains(&middle);
        if let Some(failure) = unmended.flat_map(|(_, failures)| failures).find(is_here) {
            let text = egui::RichText::new(format!("Not mended. {}", failure.message)).size(12.0).color(theme::CAUTION);
            ui.add(egui::Label::new(text).wrap());
            return;
        }
        let button = egui::Button::new(format!("{}  Reroute", icon::MAGIC_WAND)).min_size(egui::vec2(0.0, 24.0));
        let button = widgets::named(ui.add(button), WidgetType::Button, "Reroute");
        if button
            .on_hover_text("Steer this stretch clear, with as few new keys as will do. It can be undone.")
            .clicked()
        {
            self.fix_collisions(Scope::Stretch { shot: problem.shot, times: problem.start..problem.end });
        }
    }

    pub(super) fn fix_collisions(&mut self, scope: Scope) {
        const TITLE: &str = "Rerouting";
        let Some((obstacles, clearance)) = self.analysis.surroundings(&self.project) else { return };
        self.tasks.iter().filter(|task| task.title == TITLE).for_each(|task| task.progress.cancel());
        let document = self.project.document().clone();
        let work = move |progress: &_| {
            let fixed = plan::fix(&Planner::new(&obstacles, clearance, document.up, progress), &document, &scope);
            let mut fixed = fixed.ok()?;
            walks::face_detours(&mut fixed.document, &fixed.added);
            Some((fixed, document))
        };
        self.start_task(TITLE, work, |editor, result| match result {
            Some((fixed, before)) if before == *editor.project.document() && editor.is_enabled(Command::AddKey) => {
                editor.apply_fix(fixed);
            }
            _ => editor.warn("The path was edited while it was being rerouted, so it was left alone. Try again."),
        });
    }

    fn apply_fix(&mut self, Fixed { document, added, moves, cautions, failures }: Fixed) {
        self.project.edit("Fix collisions", |edited, selection| {
            *edited = document;
            *selection = added.iter().map(|&(shot, key)| KeyRef { shot, key }).collect();
        });
        if !added.is_empty() {
            self.tell(format!("Rerouted with {}.", widgets::counted(added.len(), "new key")));
        }
        match &moves[..] {
            [first, rest @ ..] if !rest.is_empty() => {
                self.warn(format!("{first} {} moved too.", widgets::counted(rest.len(), "other key")))
            }
            _ => self.warn_all(&moves),
        }
        self.warn_all(&cautions);
        self.warn_all(&failures.iter().map(|failure| failure.message.clone()).collect::<Vec<_>>());
        self.analysis.unmended = Some((self.analysis.stamp(&self.project), failures));
    }

    /// The findings may be a frame old, so their times are put on the path as it is now.
    pub(super) fn add_collisions(&self, overlay: &mut Overlay) {
        let (sampler, colour) = (self.project.sampler(), rgba(theme::DANGER));
        let budget = (LINE_BUDGET / self.collisions().count().max(1)).max(1);
        for problem in self.collisions() {
            let Some(curve) = sampler.shot(problem.shot) else { continue };
            let (start, secs) = (problem.start - sampler.shot_range(problem.shot).start, problem.end - problem.start);
            let keys =
                curve.key_times().iter().skip_while(|&&time| time < start).take_while(|&&time| time < start + secs);
            let steps = (32 * (keys.take(budget).count() + 1)).min(budget);
            let at = |step: usize| curve.position(start + secs * step as f64 / steps as f64);
            let lines = (0..steps).map(|step| (at(step), at(step + 1))).filter(|(from, to)| from != to);
            overlay.lines.extend(lines.map(|(from, to)| Line {
                from,
                to,
                colour,
                width: STRETCH_WIDTH,
                dashed: false,
            }));
            // From afar, the way through a thin wall is less than a pixel long.
            overlay.dots.push(Dot { at: curve.position(start + secs / 2.0), colour, radius: 3.5 });
        }
    }
}
