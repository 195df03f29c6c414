//! The list of shots and their keys.

use egui::{Align2, Painter, Rect, Ui, vec2};

use super::SidePanel;
use crate::editor::commands::Action;
use crate::editor::model::storyboard::Place;
use crate::editor::model::words;
use crate::editor::ui::timeline::key_shape;
use crate::editor::ui::widgets::Thumbnails;
use crate::editor::ui::{theme, widgets};
use crate::path::Leg;
use crate::path::keying::{KeyRef, holds};

const ROW_HEIGHT: f32 = 28.0;

impl SidePanel<'_> {
    pub(super) fn outline(&mut self, ui: &mut Ui) {
        // The row of each shot's heading; its keys follow it.
        let mut headings = Vec::new();
        let rows = self.project.document().shots.iter().fold(0, |row, shot| {
            headings.push(row);
            row + 1 + shot.keys.len()
        });
        if rows == 0 {
            let centre = ui.available_rect_before_wrap().center();
            ui.painter().text(centre, Align2::CENTER_CENTER, "No keys yet", theme::font(13.0), theme::WEAK);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let key_row = self.project.only_selected().map(|at| headings[at.shot] + 1 + at.key);
        let shot_row =
            self.project.current_shot().filter(|_| self.project.cursor.selection.is_empty()).map(|shot| headings[shot]);
        let selected = key_row.or(shot_row).map(|row| (row, ui.available_height()));
        let reveal = selected.filter(|_| std::mem::replace(&mut self.side.revealed, selected) != selected);
        egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show_rows(
            ui,
            ROW_HEIGHT,
            rows,
            |ui, shown| {
                if let Some((row, _)) = reveal {
                    widgets::reveal_row(ui, ROW_HEIGHT, row, &shown);
                }
                for row in shown {
                    let shot = headings.partition_point(|heading| *heading <= row) - 1;
                    match (row - headings[shot]).checked_sub(1) {
                        Some(key) => self.key_row(ui, KeyRef { shot, key }),
                        None => self.shot_row(ui, shot),
                    }
                }
            },
        );
    }

    fn shot_row(&mut self, ui: &mut Ui, index: usize) {
        let shot = &self.project.document().shots[index];
        let name = words::shot_name(index, shot);
        let (response, rect) = widgets::list_row(ui, ROW_HEIGHT, &name, false);
        let painter = ui.painter();
        painter.rect_filled(
            Rect::from_center_size(rect.left_center() + vec2(10.0, 0.0), vec2(4.0, 13.0)),
            2.0,
            theme::shot_colour(self.project, index),
        );
        let room = rect.with_min_x(rect.left() + 20.0).with_max_x(rect.right() - 64.0);
        let is_cut = widgets::paint_fitted(
            painter,
            room,
            &name,
            theme::bold(12.5),
            if shot.muted { theme::WEAK } else { theme::TEXT },
        );
        let response = if is_cut { response.on_hover_text(name) } else { response };
        end_of_row(painter, rect, if shot.muted { "muted".into() } else { format!("{:.2} s", shot.duration()) });
        if response.hovered() {
            self.controls.hint = "Click: go to this shot | Double-click: its settings | Right-click: more";
        }
        if response.clicked() || response.secondary_clicked() {
            self.project.go_to_shot(index);
        }
        if response.double_clicked() {
            self.side.tab = super::Tab::Shot;
        }
        response.context_menu(|ui| self.controls.shot_menu(ui));
    }

    fn key_row(&mut self, ui: &mut Ui, at: KeyRef) {
        let (keys, selected) =
            (&self.project.document().shots[at.shot].keys, self.project.cursor.selection.contains(&at));
        let (response, rect) =
            widgets::list_row(ui, ROW_HEIGHT, &format!("Shot {} key {}", at.shot + 1, at.key + 1), selected);
        let (painter, key) = (ui.painter(), &keys[at.key]);
        let colour = if selected { theme::ACCENT } else { theme::shot_colour(self.project, at.shot) };
        painter.add(key_shape(rect.left_center() + vec2(76.0, 0.0), 5.5, key.stop, colour));
        let time = self.project.sampler().shot(at.shot).map_or(key.time, |shot| shot.key_times()[at.key]);
        let (room, shot) = (
            Rect::from_min_size(rect.min + vec2(20.0, 2.0), vec2(43.0, 24.0)),
            &self.project.document().shots[at.shot],
        );
        painter.rect_filled(room, 0.0, theme::WELL);
        Thumbnails { storyboard: self.storyboard, project: self.project, stage: self.stage }.paint(
            painter,
            room,
            Place::Key(shot.id.number, at.key),
            at.shot,
            time,
        );
        let has_leg = shot.has_leg(at.key);
        let name = format!("Key {}", at.key + 1);
        let name = painter.text(
            rect.left_center() + vec2(88.0, 0.0),
            Align2::LEFT_CENTER,
            name,
            theme::font(12.5),
            theme::TEXT,
        );
        let remark = if holds::ends_at(keys, at.key + 1) {
            "hold"
        } else if holds::ends_at(keys, at.key) {
            "hold ends"
        } else if key.stop {
            "stop"
        } else if has_leg && key.leg == Leg::Straight {
            "straight"
        } else if has_leg && key.leg == Leg::Arc {
            "arc"
        } else {
            ""
        };
        painter.text(
            name.right_center() + vec2(10.0, 0.0),
            Align2::LEFT_CENTER,
            remark,
            theme::font(11.5),
            theme::WEAK,
        );
        end_of_row(painter, rect, format!("{time:.2} s"));
        if response.hovered() {
            self.controls.hint =
                "Click: select | Ctrl+click: add | Shift+click: select up to here | Double-click: look through";
        }
        let modifiers = ui.input(|input| input.modifiers);
        match self.project.cursor.selection.first().copied() {
            _ if response.double_clicked() && !modifiers.any() => self.controls.send(Action::LookThrough(at)),
            Some(first) if response.clicked() && modifiers.shift => {
                let span = first.min(at)..=first.max(at);
                let keys: Vec<_> =
                    KeyRef::all(self.project.document()).map(|(key, _)| key).filter(|key| span.contains(key)).collect();
                self.project.cursor.selection.extend(keys);
            }
            _ if response.clicked() => self.project.click_key(at, modifiers.command),
            _ if response.secondary_clicked() => self.project.grab_key(at),
            _ => {}
        }
        response.context_menu(|ui| self.controls.key_menu(ui, self.project));
    }
}

fn end_of_row(painter: &Painter, row: Rect, text: String) {
    painter.text(row.right_center() - vec2(10.0, 0.0), Align2::RIGHT_CENTER, text, theme::font(12.0), theme::WEAK);
}
