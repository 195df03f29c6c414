//! The document's settings: the scene and its light.

use egui::{RichText, Ui};

use super::SidePanel;
use crate::all_clips::ALL_CLIPS;
use crate::editor::commands::{Action, Command};
use crate::editor::model::words::{self, file_name};
use crate::editor::ui::theme;
use crate::editor::ui::widgets::{self};
use crate::path::{Document, UpAxis};
use crate::scene::Unit;

impl SidePanel<'_> {
    pub(super) fn scene_form(&mut self, ui: &mut Ui) {
        let before = self.project.document().settings();
        let mut settings = before.clone();
        self.scene_rows(ui, &mut settings);
        widgets::heading(ui, "Light");
        if settings.up != before.up {
            let level = |scene: &std::sync::Arc<_>| crate::light::ground_height(scene, settings.up);
            settings.look.ground = settings.look.ground.and(self.stage.scene()).map(level);
        }
        self.light_rows(ui, &mut settings.look, settings.up);
        if settings != before {
            self.project.adjust("Change settings", |document, _| {
                *document = Document { shots: std::mem::take(&mut document.shots), ..settings }
            });
            if self.project.document().up != before.up {
                self.controls.send(Action::GoHome);
            }
        }
    }

    fn scene_rows(&mut self, ui: &mut Ui, settings: &mut Document) {
        ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                self.controls.control(ui, Command::ChangeScene, |ui| ui.button("Change…"));
                let name = RichText::new(settings.scene.as_deref().map_or("Built-in courtyard".into(), file_name))
                    .font(theme::bold(13.0));
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    ui.add(egui::Label::new(name).truncate())
                });
            });
        });
        let scene = self.stage.scene().cloned();
        if let Some(scene) = &scene {
            let counts = [
                (scene.triangle_count(), "triangle"),
                (scene.drawn_point_count(), "point"),
                (scene.splat_count(), "splat"),
            ];
            let counts: Vec<_> = counts
                .into_iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, noun)| words::counted(count, noun))
                .collect();
            widgets::note(ui, counts.join(", "));
            for warning in scene.warnings.iter().take(20) {
                ui.add(egui::Label::new(RichText::new(warning).size(12.0).color(theme::CAUTION)).wrap());
            }
        }
        let axes = UpAxis::ALL.map(|up| up.name().to_uppercase());
        let axes = axes.map(|name| {
            [name.clone(), format!("{name} up"), format!("Make {name} the way up, if the scene lies on its side.")]
        });
        if let Some(index) =
            widgets::button_row(ui, "Up axis", UpAxis::ALL.iter().position(|up| *up == settings.up), &axes)
        {
            settings.up = UpAxis::ALL[index];
        }
        if let Some(loaded) = self.stage.loaded() {
            unit_row(ui, &mut settings.staging.unit, loaded.whole.unit);
        }
        if let Some(scene) = scene.as_ref().filter(|scene| scene.splat_count() > 0) {
            widgets::row(ui, "Capture", |ui| {
                self.controls.wide_button(ui, Command::LevelAndCrop, "Level and crop…", ui.available_width())
            });
            let (mut is_shown, text) = (
                !self.stage.hides_viewpoints,
                format!("Show its {}", words::counted(scene.viewpoints.len(), "camera")),
            );
            let help = "Where its photographs were taken. Far from them, the picture falls apart.";
            if !scene.viewpoints.is_empty() && widgets::switch_row(ui, "", &text, help, &mut is_shown) {
                self.stage.hides_viewpoints = !is_shown;
            }
        }
        let help = "How far above a surface Ctrl+click stands a key.";
        widgets::Length::small("Eye height", help, self.stage).row(ui, &mut self.stage.eye_height);
        if let Some(scene) = scene.filter(|scene| !scene.clips.is_empty()) {
            let help = "The scene's animation that plays on the timeline.";
            let clips = scene.clips.iter().map(|clip| (Some(clip.name.clone()), clip.name.as_str(), help));
            let all =
                (Some(ALL_CLIPS.to_owned()), "All together", "Every clip at once, as Blender's timeline plays them.");
            let offers_all = scene.clips.len() > 1 || settings.clip == all.0;
            let clips: Vec<_> =
                [(None, "None", help)].into_iter().chain(offers_all.then_some(all)).chain(clips).collect();
            widgets::choice_row(ui, "Animation", &mut settings.clip, &clips);
        }
    }
}

/// `own` is the file's unit, or the guess at it.
fn unit_row(ui: &mut Ui, chosen: &mut Option<f64>, own: Unit) {
    let (offered, unit) = (&Unit::COMMON[..5], chosen.map_or(own, Unit::stated));
    let buttons = Vec::from_iter(offered.iter().map(|(_, name, symbol)| {
        let help = format!("The scene's numbers are {name}. Eye height, clearance and pace follow; no key moves.");
        [(*symbol).to_owned(), format!("In {name}"), help]
    }));
    let place = |unit: Unit| offered.iter().position(|(_, name, _)| *name == unit.name());
    if let Some(index) =
        widgets::button_row(ui, if unit.is_stated { "Unit" } else { "Unit (a guess)" }, place(unit), &buttons)
    {
        *chosen = Some(offered[index].0).filter(|_| !own.is_stated || place(own) != Some(index));
    }
    if place(unit).is_none() {
        widgets::note(ui, format!("One unit is {} m.", unit.metres));
    }
}
