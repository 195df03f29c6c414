//! The side panel: under the preview, tabs for keys, the shot, the scene, its objects, the film and problems.

mod aim;
mod collisions;
mod film;
mod format;
mod inspector;
mod lens;
mod light;
mod model;
mod objects;
mod outline;
mod problems;
mod scene;
mod shot;

use egui::{Align2, Margin, Rect, Sense, Ui, WidgetType, pos2, vec2};

pub use self::format::{SHAPES, rate_row, size_rows};
use super::theme;
use super::widgets::{self, Controls};
use crate::editor::jobs::analysis::Analysis;
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::model::storyboard::Storyboard;

const PADDING: Margin = Margin::symmetric(12, 8);
/// In a low window the preview shrinks to leave a tool this much.
const TOOL_HEIGHT: f32 = 416.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Keys,
    Shot,
    Scene,
    Objects,
    Film,
    Problems,
}

#[derive(Default)]
pub struct Side {
    pub tab: Tab,
    /// The row that the list last scrolled to, and the list's height then.
    revealed: Option<(usize, f32)>,
    /// The shot's name, or a title's text, is about to take the keyboard.
    is_renaming: bool,
    pub is_typing_title: bool,
    shows_focus_and_light: bool,
    tree: objects::Tree,
    /// The panel under the preview, where a tool goes.
    pub tool_room: Option<Rect>,
}

impl Side {
    pub fn rename_shot(&mut self) {
        (self.tab, self.is_renaming) = (Tab::Shot, true);
    }

    pub fn edit_title(&mut self, is_new: bool) {
        (self.tab, self.is_renaming) = (Tab::Film, is_new);
    }
}

pub struct SidePanel<'a> {
    pub side: &'a mut Side,
    pub project: &'a mut Project,
    /// Its eye height is set here.
    pub stage: &'a mut Stage,
    pub storyboard: &'a mut Storyboard,
    pub controls: &'a mut Controls,
    pub analysis: &'a Analysis,
    pub now: f64,
}

impl SidePanel<'_> {
    /// The most of the side's height that the preview may take.
    pub fn preview_height(&self, ui: &Ui) -> f32 {
        let height = ui.available_height();
        if self.controls.can_edit { 0.35 * height } else { (height - TOOL_HEIGHT).clamp(0.15 * height, 0.35 * height) }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.side.tool_room = Some(ui.available_rect_before_wrap());
        if !self.controls.can_edit {
            return ui.take_available_space();
        }
        self.tabs(ui);
        ui.spacing_mut().item_spacing.y = 5.0;
        let form = |ui: &mut Ui, name: &str, contents: &mut dyn FnMut(&mut Ui)| {
            let scroll = egui::ScrollArea::vertical().id_salt(name).auto_shrink(false);
            scroll.show(ui, |ui| egui::Frame::new().inner_margin(PADDING).show(ui, contents));
        };
        let foot = |name: &'static str| {
            egui::Panel::bottom(name).frame(egui::Frame::new().inner_margin(PADDING)).resizable(false)
        };
        match self.side.tab {
            Tab::Keys => {
                // In a low window the values scroll, and leave the list two rows.
                let tallest = (ui.available_height() - 60.0).max(0.0);
                let scroll = egui::ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest);
                let padded = |ui: &mut Ui| egui::Frame::new().inner_margin(PADDING).show(ui, |ui| self.inspector(ui));
                foot("inspector").frame(egui::Frame::new()).show(ui, |ui| scroll.show(ui, padded));
                egui::Frame::new().inner_margin(Margin::symmetric(6, 0)).show(ui, |ui| self.outline(ui));
            }
            Tab::Shot => {
                foot("shot buttons").show(ui, |ui| self.shot_buttons(ui));
                form(ui, "shot", &mut |ui| self.shot_form(ui));
            }
            Tab::Scene => form(ui, "scene", &mut |ui| self.scene_form(ui)),
            Tab::Objects => {
                foot("object buttons").show(ui, |ui| self.object_buttons(ui));
                egui::Frame::new().inner_margin(Margin::symmetric(6, 0)).show(ui, |ui| self.object_list(ui));
            }
            Tab::Film => form(ui, "film", &mut |ui| self.film_form(ui)),
            Tab::Problems => form(ui, "problems", &mut |ui| self.problem_list(ui)),
        }
    }

    fn tabs(&mut self, ui: &mut Ui) {
        let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 34.0), Sense::hover());
        ui.painter().hline(bar.x_range(), bar.bottom() - 0.5, (1.0, theme::BORDER));
        let tabs = [
            (Tab::Keys, "Keys", "The shots and their keys, and the selected key's values.", 0.145),
            (Tab::Shot, "Shot", "Timing, aim and lens of the shot at the playhead.", 0.125),
            (Tab::Scene, "Scene", "The scene and its light.", 0.15),
            (Tab::Objects, "Objects", "What the scene is made of. Hide parts of it, or add other files.", 0.18),
            (Tab::Film, "Film", "The film's shape and size, its fades, titles, logo and music.", 0.12),
            (Tab::Problems, "Problems", "Places where the camera misbehaves, and their fixes.", 0.28),
        ];
        let mut left = bar.left();
        for (tab, name, help, share) in tabs {
            let rect = Rect::from_min_size(pos2(left, bar.top()), vec2(bar.width() * share, bar.height()));
            left = rect.right();
            let response = widgets::named(
                ui.interact(rect, ui.id().with(name), Sense::click()),
                WidgetType::Button,
                &format!("{name} tab"),
            );
            let lit = self.side.tab == tab || response.hovered() || response.has_focus();
            let problems = if tab == Tab::Problems { self.analysis.problems() } else { &[] };
            let centre = rect.center() - vec2(if problems.is_empty() { 0.0 } else { 11.0 }, 0.0);
            let text = ui.painter().text(
                centre,
                Align2::CENTER_CENTER,
                name,
                theme::font(13.0),
                if lit { theme::TEXT } else { theme::WEAK },
            );
            if let Some(first) = problems.first() {
                let (badge, count) = (text.right_center() + vec2(14.0, 0.0), problems.len());
                let worst = problems
                    .iter()
                    .map(|problem| theme::problem_colour(problem.kind))
                    .find(|colour| *colour == theme::DANGER);
                ui.painter().circle_filled(badge, 8.5, worst.unwrap_or(theme::problem_colour(first.kind)));
                let count = if count > 9 { "9+".into() } else { count.to_string() };
                ui.painter().text(badge, Align2::CENTER_CENTER, count, theme::bold(10.5), theme::WELL);
            }
            if self.side.tab == tab {
                ui.painter().hline(rect.x_range().shrink(6.0), rect.bottom() - 1.0, (2.0, theme::ACCENT));
            }
            if response.on_hover_text(help).clicked() {
                self.side.tab = tab;
            }
        }
    }
}
