//! File > Import: reads another tool's camera off the UI thread, and previews it in the scene.

mod landing;
mod rows;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Ui;
use egui_phosphor::regular as icon;
use glam::DVec3;

use self::landing::Landing;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::fitting::{self, Fitting};
use super::remarks;
use super::tool::apply_when_ready;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::project::Project;
use crate::editor::model::words::{self, file_name};
use crate::editor::ui::{theme, widgets};
use crate::exchange::{self, ExchangeError, Follow, ImportOptions, Imported, Site};
use crate::path::Document;
use crate::progress::Cancelled;
use crate::scene::{Bounds, Hit};

/// More poses than this, and closer together, are a recording that nobody would edit key by key.
const MOST_EDITABLE_KEYS: usize = 40;
const MOST_EDITABLE_KEYS_A_SECOND: f64 = 4.0;

pub struct Import {
    file: PathBuf,
    title: String,
    options: ImportOptions,
    reading: Latest<ImportOptions, Result<Arc<Imported>, ExchangeError>>,
    /// The last file that could be read. Its controls stay while another choice fails.
    imported: Option<Arc<Imported>>,
    fits: bool,
    fitting: Option<Fitting>,
    landing: Landing,
    previewed: Option<(Landing, bool)>,
    /// Where the preview starts, and its size when the view last framed it.
    start: DVec3,
    framed: Option<(DVec3, DVec3)>,
    /// Why the path and the scene cannot be seen together, and what to do.
    misfit: Option<&'static str>,
}

impl Import {
    pub fn new(file: PathBuf, project: &Project) -> Self {
        let (replaces_all, place) = (project.document().key_count() == 0, project.place_for_new_shots());
        Self {
            title: format!("Import {}", file_name(&file)),
            file,
            options: ImportOptions::default(),
            reading: Latest::default(),
            imported: None,
            fits: false,
            fitting: None,
            landing: Landing {
                format: exchange::Format::Flypath,
                turns: true,
                offset: DVec3::ZERO,
                replaces_all,
                place,
                takes_scene: false,
            },
            previewed: None,
            start: DVec3::ZERO,
            framed: None,
            misfit: None,
        }
    }

    /// Follows the controls, and says whether the shots have changed.
    fn update(&mut self, context: &mut DialogContext) -> Result<bool, Cancelled> {
        // Only for a file that asks, or any other would be read again whenever the scene changed.
        if self.options.site.is_some() || matches!(self.reading.answer(), Some(Err(ExchangeError::NeedsScene { .. }))) {
            self.options.site = context.stage.spatial().cloned().map(Site);
        }
        let (file, options) = (self.file.clone(), self.options.clone());
        let read = move |_: &_| Ok(exchange::import(&file, &options).map(|imported| named(imported, &file)));
        let mut is_new = self.reading.ask(context.tasks, TaskKind::ReadCamera, &self.options, || read)?;
        if let Some(Ok(imported)) = self.reading.answer().filter(|_| is_new) {
            let document = &imported.document;
            let mut tolerance = fitting::usual_tolerance(document, context.stage.size(), 1.0);
            if let Some((_, clearance)) = context.analysis.surroundings(context.project).filter(|found| found.1 > 0.0) {
                // A looser fit could take a path that keeps its distance through a wall.
                tolerance.distance = tolerance.distance.min(clearance / 2.0);
            }
            match &self.fitting {
                None => {
                    let most_keys =
                        MOST_EDITABLE_KEYS.max((document.duration() * MOST_EDITABLE_KEYS_A_SECOND) as usize);
                    self.fits = document.key_count() > most_keys;
                    self.landing.suit(imported, context.project.committed());
                }
                // The distance keeps its proportion to a path that is scaled.
                Some(old) => {
                    let [before, now] =
                        [old.poses(), document].map(fitting::bounds).map(|(min, max)| min.distance(max));
                    tolerance = old.tolerance;
                    tolerance.distance *= if before > 0.0 && now > 0.0 { now / before } else { 1.0 };
                }
            }
            self.fitting = Some(Fitting::new(document.clone(), imported.follow, tolerance));
            self.imported = Some(imported.clone());
        }
        if self.active_fit().is_some()
            && let Some(fitting) = &mut self.fitting
        {
            is_new |= fitting.update(context.tasks)?;
        }
        Ok(is_new)
    }

    fn read(&self) -> Option<&Imported> {
        self.reading.answer()?.as_deref().ok()
    }

    fn active_fit(&self) -> Option<&Fitting> {
        self.fitting.as_ref().filter(|_| self.fits && self.read().is_some_and(|read| read.follow == Follow::Keys))
    }

    fn preview(&mut self, context: &mut DialogContext) {
        let moved = |document: &Document| self.landing.moved(document, context.project.committed());
        let Some(poses) = self.read().map(|imported| moved(&imported.document)) else {
            context.project.cancel();
            return fitting::show_original(context, None);
        };
        let fitted = self.active_fit().and_then(Fitting::fitted).map(moved);
        fitting::show_original(context, fitted.is_some().then_some(&poses));
        let (up, shown) = (context.project.document().up, fitted.unwrap_or_else(|| poses.clone()));
        context.project.preview("Import", |document, selection| {
            self.landing.put(shown, document);
            selection.clear();
        });
        if context.project.document().up != up {
            let home = context.navigator().home_view();
            context.navigator().glide_for_tool(home);
        }
        self.start = poses.shots.iter().find_map(|shot| shot.keys.first()).map_or(DVec3::ZERO, |key| key.position);

        // The view follows a change of size or of world, but not an offset, which the user makes by eye.
        let (min, max) = fitting::bounds(&poses);
        let unshifted = (min - self.landing.offset, max - self.landing.offset);
        let is_near = |(from, to): (DVec3, DVec3)| {
            from.distance(unshifted.0) + to.distance(unshifted.1) <= 0.5 * from.distance(to) + 1e-6
        };
        let scene =
            context.stage.scene().filter(|_| context.project.document().scene.is_some() && !self.landing.takes_scene);
        self.misfit =
            scene.and_then(|scene| landing::misfit(Bounds { min, max }, scene.bounds, context.stage.eye_height));
        if self.misfit.is_none() && !self.framed.is_some_and(is_near) {
            self.framed = Some(unshifted);
            fitting::frame(context, &poses);
        }
        if self.previewed.as_ref().is_none_or(|(landing, _)| landing.first_shot() != self.landing.first_shot()) {
            context.project.go_to_shot(self.landing.first_shot());
        }
        self.previewed = Some((self.landing.clone(), self.fits));
    }

    fn controls(&mut self, context: &DialogContext, ui: &mut Ui) {
        self.format_row(ui, self.imported.as_ref().map(|imported| imported.format));
        if let Some(imported) = self.imported.clone() {
            self.file_rows(ui, &imported);
            self.landing_rows(context, ui, &imported);
            self.fit_rows(ui, &imported, context.stage.ruler());
        }
        match self.reading.answer() {
            None | Some(Ok(_)) => {}
            Some(Err(ExchangeError::Ambiguous { candidates, .. })) => {
                widgets::note(
                    ui,
                    "Several formats look like this file, and their cameras face different ways. Which is it?",
                );
                for &format in candidates {
                    let button = ui.add_sized([ui.available_width(), 26.0], egui::Button::new(format.label()));
                    if button.on_hover_text("Preview the file as this format. You can change it above.").clicked() {
                        self.options.format = Some(format);
                    }
                }
            }
            Some(Err(error)) => {
                let message = error.to_string();
                let cause = message.strip_prefix(&self.file.display().to_string()).unwrap_or(&message);
                remarks::remark(ui, icon::WARNING_CIRCLE, theme::DANGER, cause.trim_start_matches([',', ':', ' ']));
            }
        }
    }
}

/// Names the shots after their file.
fn named(mut imported: Imported, file: &Path) -> Arc<Imported> {
    let (stem, is_alone) = (file.file_stem().unwrap_or_default().to_string_lossy(), imported.document.shots.len() == 1);
    for (shot, number) in imported.document.shots.iter_mut().zip(1..).filter(|(shot, _)| shot.name.is_empty()) {
        shot.name = if is_alone { stem.to_string() } else { format!("{stem} ({number})") };
    }
    Arc::new(imported)
}

impl Dialog for Import {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        &self.title
    }

    fn click(&mut self, context: &mut DialogContext, surface: Hit) {
        let goal = surface.point + context.project.document().up.vector() * context.stage.eye_height;
        self.landing.offset += goal - std::mem::replace(&mut self.start, goal);
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        self.controls(context, ui);
        if self.read().is_some() {
            context.view.prompt = Some(self.misfit.unwrap_or("Click: starts the path there"));
        }
        let Ok(is_new) = self.update(context) else { return Flow::Close };
        if is_new
            || self.previewed.as_ref().is_some_and(|(landing, fits)| (landing, *fits) != (&self.landing, self.fits))
        {
            self.preview(context);
        }
        match (self.active_fit(), self.read()) {
            (Some(fitting), _) => fitting.report(ui, context.stage.ruler()),
            (None, Some(Imported { document, .. })) => {
                let (keys, shots) =
                    (words::counted(document.key_count(), "key"), words::counted(document.shots.len(), "shot"));
                let title = format!("{keys}  ·  {shots}  ·  {}", words::clock(document.duration()));
                fitting::summary(ui, &title, "Every key of the file, as it is.");
            }
            (None, None) if self.reading.answer().is_none() => widgets::note(ui, "Reading…"),
            (None, None) => {}
        }
        let is_ready = self.read().is_some() && self.reading.has_answered(&self.options);
        let flow =
            apply_when_ready(context, ui, "Import", is_ready && self.active_fit().is_none_or(Fitting::is_current));
        // Last, so that the controls keep their places as notes come and go.
        if let Some(imported) = self.read() {
            remarks::notes(ui, &imported.notes);
        }
        flow
    }
}
