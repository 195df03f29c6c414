//! The menu bar.

use std::path::PathBuf;

use egui::{Popup, Response, Ui};

use crate::editor::commands::Action;
use crate::editor::commands::Command::*;
use crate::editor::model::history::Direction;
use crate::editor::model::project::Project;
use crate::editor::model::words::file_name;
use crate::editor::ui::widgets::{self, Controls};

pub fn menus(ui: &mut Ui, controls: &mut Controls, project: &Project, recent: &[PathBuf]) {
    let mut titles = Vec::new();
    let mut menu =
        |title: &str, contents: &mut dyn FnMut(&mut Ui)| titles.push(ui.menu_button(title, contents).response);
    menu("File", &mut |ui| {
        controls.items(ui, &[&[New, Open]]);
        recent_menu(ui, controls, recent);
        controls.items(
            ui,
            &[
                &[OpenDemo, ChangeScene, AddModel],
                &[Save, SaveAs, Collect],
                &[Import, Export, ExportToBlender, Render],
                &[Quit],
            ],
        );
    });
    menu("Edit", &mut |ui| {
        controls.items(ui, &[]);
        for (command, direction) in [(Undo, Direction::Undo), (Redo, Direction::Redo)] {
            let step = project.next_step(direction).unwrap_or_default().to_lowercase();
            controls.menu_item_named(ui, command, format!("{} {step}", command.spec().label).trim_end());
        }
        controls.items(
            ui,
            &[
                &[],
                &[Copy, Paste],
                &[SelectAll, Duplicate, Delete],
                &[MoveTool, RotateTool],
                &[HideObject, Isolate, ShowAll, HideDoors, LevelAndCrop],
            ],
        );
    });
    menu("Key", &mut |ui| {
        let stepping = &[PreviousKey, NextKey];
        controls.items(
            ui,
            &[
                &[AddKey, LookThrough],
                &[PlaceTarget, PlaceFocus],
                &[Hold, ToggleStop, RoundCorner],
                &[Smooth, LevelKeys, LongWay],
                stepping,
                &[LevelNewKeys],
            ],
        );
    });
    menu("Shot", &mut |ui| controls.shot_menu(ui));
    menu("View", &mut |ui| {
        let extras = &[Grid, Guides, ColourBySpeed, Unseen, Ghosts, Sphere, Feet];
        controls.items(
            ui,
            &[
                &[Swap, SideBySide],
                &[PlanView, FrontView, SideView],
                &[Frame, LevelView, SeeInside],
                &[Trackball, Turntable, Fly],
                extras,
            ],
        );
    });
    menu("Help", &mut |ui| controls.items(ui, &[&[Shortcuts, About]]));

    // As on every desktop, an open menu follows the pointer along the bar.
    let is_open = |title: &Response| Popup::is_id_open(ui.ctx(), Popup::default_response_id(title));
    let pointed = titles.iter().find(|title| title.hovered() && !is_open(title));
    if let Some(title) = pointed.filter(|_| titles.iter().any(is_open)) {
        Popup::open_id(ui.ctx(), Popup::default_response_id(title));
        ui.ctx().request_repaint();
    }
}

fn recent_menu(ui: &mut Ui, controls: &mut Controls, recent: &[PathBuf]) {
    let title = widgets::menu_atoms(egui::RichText::new(egui_phosphor::regular::CLOCK).weak(), "Open recent");
    ui.add_enabled_ui(!recent.is_empty() && controls.state(Open).is_enabled, |ui| {
        ui.menu_button(title, |ui| {
            for file in recent {
                if ui.button(file_name(file)).on_hover_text(file.display().to_string()).clicked() {
                    controls.send(Action::Open(file.clone()));
                }
            }
        });
    });
}
