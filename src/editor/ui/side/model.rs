//! Where the selected model stands.

use egui::Ui;
use glam::{DAffine3, DQuat, DVec3};

use super::SidePanel;
use crate::editor::model::staging_edits::foot;
use crate::editor::ui::widgets::{self, Number};
use crate::path::limits;
use crate::staging::Stance;

impl SidePanel<'_> {
    pub(super) fn model_form(&mut self, ui: &mut Ui, index: usize) {
        let (Some(loaded), document) = (self.stage.loaded(), self.project.document()) else { return };
        let Some(entry) = document.staging.models.get(index) else { return };
        let (model, up, is_moved) = (&loaded.whole.models[index], document.up, entry.stance.is_some());
        let placed = loaded.whole.scene_from_model(&document.staging, index);
        if let Some(fault) = &model.fault {
            widgets::note(ui, fault);
        } else if model.is_draped() {
            widgets::note(ui, "This picture is draped over the terrain.");
        } else {
            // The fields are about the middle of its underside, since a file's own origin can be anywhere.
            let own_foot = foot(model.focus, model.up);
            let (mut place, mut scale) = (placed.transform_point3(own_foot), placed.matrix3.x_axis.length());
            let upright = Stance::of(&placed).rotation * model.up.world_from_y_up();
            let mut turn = up.yaw_pitch_roll(upright)[0].to_degrees();
            let before = (place, turn, scale);
            widgets::point_row(ui, "Position", &mut place, self.stage.size());
            widgets::row(ui, "Turn, scale", |ui| {
                let (width, help) = (widgets::share_of_line(ui, 2), "About the up axis.");
                Number { name: "Turn", help, range: -360.0..=360.0, step: 0.5, decimals: 1, unit: "°" }
                    .show(ui, width, &mut turn);
                let (help, step) = ("Multiplies the file's lengths.", scale * 0.005);
                Number { name: "Scale", help, range: limits::MODEL_SCALE, step, decimals: 4, unit: "×" }
                    .show(ui, width, &mut scale);
            });
            if (place, turn, scale) != before {
                let rotation = DQuat::from_axis_angle(up.vector(), (turn - before.1).to_radians());
                let change = DAffine3::from_scale_rotation_translation(DVec3::splat(scale / before.2), rotation, place);
                let stance = Stance::of(&(change * DAffine3::from_translation(-before.0) * placed));
                self.project.adjust("Move model", |document, _| document.staging.models[index].stance = Some(stance));
            }
        }
        let (reset, help) = match model.lined_up {
            Some(_) => ("Line up", "Put it back where its map coordinates say."),
            None => ("Reset", "Put it back at its file's own coordinates."),
        };
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let size = egui::vec2(widgets::share_of_line(ui, 2), 26.0);
            if ui
                .add_enabled(is_moved, egui::Button::new(reset).min_size(size))
                .on_hover_text(help)
                .on_disabled_hover_text(help)
                .clicked()
            {
                self.project.edit("Move model", |document, _| document.staging.models[index].stance = None);
            }
            if ui
                .add_sized(size, egui::Button::new("Remove"))
                .on_hover_text("Take this file out of the scene.")
                .clicked()
            {
                self.project.edit("Remove model", |document, _| drop(document.staging.models.remove(index)));
            }
        });
    }
}
