//! Menus of commands, and the two that a right click opens.

use egui::Ui;

use super::Controls;
use crate::editor::commands::Command::{self, *};
use crate::editor::model::project::Project;

impl Controls {
    pub fn key_menu(&mut self, ui: &mut Ui, project: &Project) {
        if project.cursor.selection.is_empty() {
            self.items(ui, &[&[AddKey, Orbit, Route], &[Frame, LevelView, Swap]]);
        } else {
            self.items(
                ui,
                &[
                    &[LookThrough, PlaceTarget, Frame],
                    &[Hold, ToggleStop, Cut],
                    &[Smooth, LevelKeys, LongWay],
                    &[Copy, Paste, Duplicate, Delete],
                ],
            );
        }
    }

    pub fn shot_menu(&mut self, ui: &mut Ui) {
        self.items(
            ui,
            &[
                &[Cut, RemoveCut],
                &[NewShot, Tour, Orbit, Route, Record],
                &[FollowObject, Retime, Reduce, ReverseShot, Fix],
                &[RenameShot, DuplicateShot, MuteShot, ShotEarlier, ShotLater, DeleteShot],
            ],
        );
    }

    /// Groups of commands, with a line between each two.
    pub fn items(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        ui.set_min_width(250.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().button_padding.x = 6.0;
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            group.iter().for_each(|command| self.menu_item(ui, *command));
        }
    }
}
