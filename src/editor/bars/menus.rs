//! The menus, and the context menus that repeat parts of them.

use egui::{Popup, Response, Ui};

use crate::editor::Editor;
use crate::editor::command::Command::{self, *};
use crate::editor::files::file_name;
use crate::editor::history::Direction;

impl Editor {
    pub(super) fn menus(&mut self, ui: &mut Ui) {
        let mut titles = Vec::new();
        let mut menu =
            |title: &str, contents: &mut dyn FnMut(&mut Ui)| titles.push(ui.menu_button(title, contents).response);
        menu("File", &mut |ui| {
            self.items(ui, &[&[New, Open]]);
            self.recent_menu(ui);
            self.items(ui, &[&[OpenDemo, ChangeScene], &[Save, SaveAs], &[Import, Export, Render], &[Quit]]);
        });
        menu("Edit", &mut |ui| {
            self.items(ui, &[]);
            for (command, direction) in [(Undo, Direction::Undo), (Redo, Direction::Redo)] {
                let step = self.project.next_step(direction).unwrap_or_default().to_lowercase();
                self.menu_item_named(ui, command, format!("{} {step}", command.spec().label).trim_end());
            }
            self.items(ui, &[&[], &[SelectAll, Duplicate, Delete], &[MoveTool, RotateTool]]);
        });
        menu("Key", &mut |ui| {
            let stepping = &[PreviousKey, NextKey];
            self.items(
                ui,
                &[
                    &[AddKey, LookThrough],
                    &[Hold, ToggleStop],
                    &[Smooth, LevelKeys, LongWay],
                    stepping,
                    &[LevelNewKeys],
                ],
            );
        });
        menu("Shot", &mut |ui| self.shot_menu(ui));
        menu("View", &mut |ui| {
            let extras = &[Grid, Guides, ColourBySpeed, Ghosts, Sphere];
            self.items(ui, &[&[Swap, Frame, LevelView, SeeInside], &[Trackball, Turntable, Fly], extras]);
        });
        menu("Help", &mut |ui| self.items(ui, &[&[Shortcuts, About]]));

        // As on every desktop, an open menu follows the pointer along the bar.
        let is_open = |title: &Response| Popup::is_id_open(ui.ctx(), Popup::default_response_id(title));
        let pointed = titles.iter().find(|title| title.hovered() && !is_open(title));
        if let Some(title) = pointed.filter(|_| titles.iter().any(is_open)) {
            Popup::open_id(ui.ctx(), Popup::default_response_id(title));
            ui.ctx().request_repaint();
        }
    }

    pub fn key_menu(&mut self, ui: &mut Ui) {
        if self.project.cursor.selection.is_empty() {
            self.items(ui, &[&[AddKey, Orbit, Route], &[Frame, LevelView, Swap]]);
        } else {
            self.items(
                ui,
                &[&[LookThrough, Frame], &[Hold, ToggleStop, Cut], &[Smooth, LevelKeys, LongWay], &[Duplicate, Delete]],
            );
        }
    }

    pub fn shot_menu(&mut self, ui: &mut Ui) {
        self.items(
            ui,
            &[
                &[Cut, RemoveCut],
                &[NewShot, Orbit, Route, Record],
                &[RenameShot, Retime, Reduce, Fix],
                &[ShotEarlier, ShotLater, DeleteShot],
            ],
        );
    }

    /// Groups of commands, with a line between each two.
    fn items(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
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

    fn recent_menu(&mut self, ui: &mut Ui) {
        let recent = self.preferences.recent.clone();
        let title = crate::editor::widgets::menu_atoms(
            egui::RichText::new(egui_phosphor::regular::CLOCK).weak(),
            "Open recent",
        );
        ui.add_enabled_ui(!recent.is_empty() && self.is_enabled(Open), |ui| {
            ui.menu_button(title, |ui| {
                for file in recent {
                    if ui.button(file_name(&file)).on_hover_text(file.display().to_string()).clicked() {
                        self.open(file);
                    }
                }
            });
        });
    }
}
