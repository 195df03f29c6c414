//! Rounding the corners between straight legs, with a live preview.

use egui::Ui;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::tool::apply_or_cancel;
use crate::editor::model::project::Project;
use crate::editor::ui::widgets::{self};
use crate::path::keying::KeyRef;
use crate::path::round_corner;

pub struct Corner {
    keys: Vec<KeyRef>,
    radius: f64,
    /// The radius that was previewed, and the least that the legs had room for.
    previewed: Option<(f64, f64)>,
}

impl Corner {
    pub fn new(project: &Project) -> Self {
        let keys: Vec<_> = project.selected_corners().collect();
        let legs = keys.iter().flat_map(|at| {
            let keys = &project.document().shots[at.shot].keys;
            [at.key + keys.len() - 1, at.key + 1]
                .map(|other| keys[other % keys.len()].position.distance(keys[at.key].position))
        });
        Self { radius: legs.fold(f64::MAX, f64::min) / 4.0, keys, previewed: None }
    }
}

impl Dialog for Corner {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        "Round corner"
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        let (size, help) =
            (context.stage.size(), "Of the bend that takes the corner's place. The legs stay straight up to it.");
        let ruler = context.stage.ruler();
        widgets::Length { name: "Radius", help, range: size * 1e-5..=size * 10.0, step: size * 2e-4, ruler }
            .row(ui, &mut self.radius);
        if self.previewed.is_none_or(|(radius, _)| radius != self.radius) {
            let mut least = self.radius;
            context.project.preview("Round corner", |document, selection| {
                // From the end, since each corner becomes two keys.
                let used = self
                    .keys
                    .iter()
                    .rev()
                    .filter_map(|at| round_corner(&mut document.shots[at.shot], document.up, at.key, self.radius));
                least = used.fold(least, f64::min);
                selection.clear();
            });
            self.previewed = Some((self.radius, least));
        }
        match self.previewed {
            Some((radius, least)) if least < 0.999 * radius => widgets::note(
                ui,
                format!("The legs have room for a radius of only {}.", crate::plan::words::measured(least, ruler)),
            ),
            _ => widgets::note(ui, "The camera takes the bend without a stop."),
        }
        apply_or_cancel(context, ui, "Round")
    }
}
