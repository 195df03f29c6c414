//! The Film tab: the format, fades, titles, the logo and the music.

use std::path::Path;

use egui::{Ui, WidgetType};
use egui_phosphor::regular as icon;

use super::{SidePanel, rate_row, size_rows};
use crate::editor::commands::Command;
use crate::editor::model::words::file_name;
use crate::editor::ui::widgets::{self, Number};
use crate::path::{Audio, Corner, Document, Logo, TitleStyle, Transition, TransitionKind, limits};

const TRANSITIONS: [(Option<TransitionKind>, &str, &str); 3] = [
    (None, "Cut", "The shot at the playhead starts at once."),
    (Some(TransitionKind::Dissolve), "Dissolve", "The shot before melts into the one at the playhead."),
    (Some(TransitionKind::Fade), "Fade", "The shot at the playhead comes in through black."),
];
const STYLES: [(TitleStyle, &str, &str); 3] = [
    (TitleStyle::Title, "Title", "Large, in the middle. Further lines are smaller."),
    (TitleStyle::Caption, "Caption", "At the bottom left, as for a room's name."),
    (TitleStyle::Subtitle, "Subtitle", "At the bottom and centred, for a sentence."),
];
const CORNERS: [(Corner, &str, &str); 4] = [
    (Corner::TopLeft, "Top left", "The logo's corner."),
    (Corner::TopRight, "Top right", "The logo's corner."),
    (Corner::BottomLeft, "Bottom left", "The logo's corner."),
    (Corner::BottomRight, "Bottom right", "The logo's corner."),
];

fn seconds<'a>(name: &'a str, help: &'a str, unit: &'a str) -> Number<'a> {
    Number { name, help, range: limits::TIME_SECS, step: 0.02, decimals: 2, unit }
}

/// A share that is shown in hundredths.
fn percent(ui: &mut Ui, [name, help]: [&str; 2], range: std::ops::RangeInclusive<f64>, width: f32, share: &mut f64) {
    let (mut shown, range) = (100.0 * *share, 100.0 * range.start()..=100.0 * range.end());
    if (Number { name, help, range, step: 0.3, decimals: 0, unit: "%" }).show(ui, width, &mut shown) {
        *share = shown / 100.0;
    }
}

impl SidePanel<'_> {
    pub(super) fn film_form(&mut self, ui: &mut Ui) {
        if let Some(index) = self.project.selected_title() {
            return self.title_form(ui, index);
        }
        let before = self.project.document().settings();
        let mut settings = before.clone();
        size_rows(ui, &mut settings.size, *limits::SIZE.end());
        rate_row(ui, &mut settings.fps);
        let finish = &mut settings.finish;
        widgets::row(ui, "Fade", |ui| {
            let width = widgets::share_of_line(ui, 2);
            seconds("Fade in", "How long the film takes to come out of black.", " s in").show(
                ui,
                width,
                &mut finish.fade_in_secs,
            );
            seconds("Fade out", "How long it takes to go to black.", " s out").show(
                ui,
                width,
                &mut finish.fade_out_secs,
            );
        });
        self.transition_row(ui);
        ui.horizontal(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 2.0);
            let width = widgets::share_of_line(ui, 3);
            for (command, text) in
                [(Command::AddTitle, "Title"), (Command::AddLabel, "Label"), (Command::AddCaptions, "Captions")]
            {
                self.controls.wide_button(ui, command, text, width);
            }
        });
        if self.file_row(ui, "Logo", Command::AddLogo, finish.logo.as_ref().map(|logo| &*logo.file)) {
            finish.logo = None;
        }
        if let Some(Logo { corner, size, .. }) = &mut finish.logo {
            widgets::row(ui, "", |ui| {
                widgets::choice(ui, "Corner", ui.available_width() - 64.0, corner, &CORNERS);
                percent(
                    ui,
                    ["Logo size", "Beside the picture's shorter side."],
                    limits::LOGO_SIZE,
                    ui.available_width(),
                    size,
                );
            });
        }
        if self.file_row(ui, "Music", Command::AddMusic, finish.audio.as_ref().map(|audio| &*audio.file)) {
            finish.audio = None;
        }
        finish.audio.iter_mut().for_each(|audio| self.music_rows(ui, audio));
        if settings != before {
            self.project.adjust("Change film", |document, _| {
                *document = Document { shots: std::mem::take(&mut document.shots), ..settings }
            });
        }
    }

    fn transition_row(&mut self, ui: &mut Ui) {
        let Some((index, before)) = self.project.current().map(|(index, shot)| (index, shot.transition)) else {
            return;
        };
        if index == 0 && before.is_none() {
            return;
        }
        let (mut kind, mut secs) = (before.map(|it| it.kind), before.map_or(1.0, |it| it.secs));
        widgets::row(ui, &format!("Into shot {}", index + 1), |ui| {
            let width = widgets::share_of_line(ui, if kind.is_some() { 2 } else { 1 });
            widgets::choice(ui, "Transition", width, &mut kind, &TRANSITIONS);
            if before.is_some() {
                seconds("Transition length", "It is centred on the cut, and changes no time.", " s")
                    .show(ui, width, &mut secs);
            }
        });
        let transition = kind.map(|kind| Transition { kind, secs });
        if transition != before {
            self.project.adjust("Change transition", |document, _| document.shots[index].transition = transition);
        }
    }

    /// Says whether the file is to go.
    fn file_row(&mut self, ui: &mut Ui, label: &str, choose: Command, file: Option<&Path>) -> bool {
        widgets::row(ui, label, |ui| {
            let Some(file) = file else {
                self.controls.wide_button(ui, choose, choose.spec().label, ui.available_width());
                return false;
            };
            let size = [ui.available_width() - 32.0, 26.0];
            self.controls.control(ui, choose, |ui| ui.add_sized(size, egui::Button::new(file_name(file)).truncate()));
            let name = format!("Remove the {}", label.to_lowercase());
            widgets::icon_button(ui, icon::X, &name, false).on_hover_text(name + ".").clicked()
        })
    }

    fn music_rows(&mut self, ui: &mut Ui, audio: &mut Audio) {
        widgets::row(ui, "Volume, fade", |ui| {
            let width = widgets::share_of_line(ui, 2);
            percent(ui, ["Volume", "The music's volume."], limits::VOLUME, width, &mut audio.volume);
            let help = "How long before the film's end the music starts to fade.";
            seconds("Music fade", help, " s out").show(ui, width, &mut audio.fade_secs);
        });
        widgets::row(ui, "", |ui| {
            ui.spacing_mut().button_padding.x = 2.0;
            let width = widgets::share_of_line(ui, 2);
            self.controls.wide_button(ui, Command::Marker, "Marker", width);
            self.controls.wide_button(ui, Command::SnapCuts, "Snap cuts", width);
        });
    }

    fn title_form(&mut self, ui: &mut Ui, index: usize) {
        let before = self.project.document().finish.titles[index].clone();
        let mut title = before.clone();
        let field = egui::TextEdit::multiline(&mut title.text).char_limit(limits::MAX_TITLE_CHARS).desired_rows(3);
        let field = widgets::named(ui.add(field.desired_width(f32::INFINITY)), WidgetType::TextEdit, "Title text");
        if std::mem::take(&mut self.side.is_renaming) {
            widgets::focus_with_selection(&field, 0..title.text.chars().count());
        }
        self.side.is_typing_title = field.on_hover_text("The words. Enter starts another line.").has_focus();
        if title.point.is_none() {
            widgets::choice_row(ui, "Style", &mut title.style, &STYLES);
        }
        widgets::row(ui, "Shown", |ui| {
            let (width, frame) = (widgets::share_of_line(ui, 2), self.project.document().fps.recip());
            if seconds("Title start", "When it appears.", " s").show(ui, width, &mut title.start) {
                title.end = title.start + before.end - before.start;
            }
            let range = title.start + frame.min(0.1)..=limits::MAX_DURATION_SECS.max(title.start + 1.0);
            Number { range, ..seconds("Title end", "When it has gone.", " s") }.show(ui, width, &mut title.end);
        });
        if let Some(point) = &mut title.point {
            widgets::point_row(ui, "Pinned to", point, self.stage.size());
        }
        if title != before {
            self.project.adjust("Change title", |document, _| document.finish.titles[index] = title);
        }
        ui.horizontal(|ui| {
            let size = [widgets::share_of_line(ui, 2), 26.0];
            if ui.add_sized(size, egui::Button::new("Delete title")).on_hover_text("Take it out of the film.").clicked()
            {
                self.project.delete_title(index);
            }
            if ui
                .add_sized(size, widgets::primary_button("Done"))
                .on_hover_text("Back to the film's settings.")
                .clicked()
            {
                self.project.cursor.title = None;
            }
        });
    }
}
