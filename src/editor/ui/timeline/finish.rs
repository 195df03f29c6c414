//! What finishes the film, on the timeline: transitions and fades on the shots, and lanes for titles and music.

use egui::{Color32, CursorIcon, Painter, Pos2, Rangef, Rect, Shape, Stroke, pos2, vec2};

use super::{Layout, TimelinePanel};
use crate::editor::commands::Action;
use crate::editor::model::words::file_name;
use crate::editor::ui::{theme, widgets};
use crate::film::{Overlap, sound};
use crate::path::{Audio, Document, Transition, TransitionKind};

const TITLES_HEIGHT: f32 = 20.0;
const MUSIC_HEIGHT: f32 = 26.0;
/// The foot of the shots' lane, which belongs to the transitions.
const BAND_HEIGHT: f32 = 13.0;
const REACH: f32 = 7.0;
const SHORTEST_SECS: f64 = 0.1;
const TITLE_COLOUR: Color32 = Color32::from_rgb(0xC9, 0xB8, 0xF5);
const MUSIC_COLOUR: Color32 = Color32::from_rgb(0x6F, 0xC7, 0xB5);

/// Something that can be dragged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    /// Into this shot.
    Transition(usize),
    FadeIn,
    FadeOut,
    /// Whether its start moves, and whether its end does.
    Title(usize, [bool; 2]),
    Music,
    Marker(usize),
}

impl Grip {
    pub fn hint(self) -> (&'static str, CursorIcon) {
        match self {
            Self::Transition(_) => {
                ("Drag: dissolve over this cut | Double-click: dissolve, fade or cut", CursorIcon::ResizeHorizontal)
            }
            Self::FadeIn => ("Drag: fade the film in", CursorIcon::ResizeHorizontal),
            Self::FadeOut => ("Drag: fade the film out", CursorIcon::ResizeHorizontal),
            Self::Title(_, [true, true]) => ("Click: edit this title | Drag: move it", CursorIcon::Grab),
            Self::Title(..) => ("Drag: show it longer or shorter", CursorIcon::ResizeHorizontal),
            Self::Music => ("Drag: slide the music under the film | B: mark a beat", CursorIcon::Grab),
            Self::Marker(_) => ("Drag: move this marker | Double-click: remove it", CursorIcon::Grab),
        }
    }
}

/// Of the titles' lane and the music's. An empty one takes no room.
pub fn lane_heights(document: &Document) -> [f32; 2] {
    let finish = &document.finish;
    let has_music = finish.audio.is_some() || !finish.markers.is_empty();
    [if finish.titles.is_empty() { 0.0 } else { TITLES_HEIGHT }, if has_music { MUSIC_HEIGHT } else { 0.0 }]
}

impl TimelinePanel<'_> {
    /// Each cut and each end of the film, with the times that it is softened over.
    fn soft_edges(&self) -> Vec<(Grip, [f64; 2])> {
        let (document, sampler) = (self.project.document(), self.project.sampler());
        let (finish, end) = (&document.finish, sampler.duration());
        let cuts = (0..document.shots.len()).filter_map(|shot| {
            let plays = Some(sampler.shot_range(shot)).filter(|plays| !plays.is_empty() && plays.start > 0.0)?;
            let reach = Overlap::into_shot(document, sampler, shot).map_or(0.0, |overlap| overlap.reach);
            Some((Grip::Transition(shot), [plays.start - reach, plays.start + reach]))
        });
        let ends = [
            (Grip::FadeIn, [0.0, finish.fade_in_secs.min(end)]),
            (Grip::FadeOut, [(end - finish.fade_out_secs).max(0.0), end]),
        ];
        cuts.chain(ends.into_iter().filter(|_| end > 0.0)).collect()
    }

    /// Titles that overlap share the lane's height.
    fn title_blocks(&self, layout: &Layout) -> Vec<(usize, Rect)> {
        let titles = &self.project.document().finish.titles;
        let spans = titles.iter().map(|title| Rangef::new(layout.axis.x_of(title.start), layout.axis.x_of(title.end)));
        let mut spans = Vec::from_iter(spans.enumerate().filter(|(_, span)| span.intersects(layout.titles.x_range())));
        spans.sort_by(|a, b| a.1.min.total_cmp(&b.1.min));
        let mut covered = f32::NEG_INFINITY;
        let block = |(index, span): (usize, Rangef)| {
            let top = layout.titles.top() + if span.min < covered - 0.5 { 7.0 } else { 1.0 };
            covered = covered.max(span.max);
            (index, Rect::from_x_y_ranges(span.min..=span.max.max(span.min + 4.0), top..=layout.titles.bottom() - 1.0))
        };
        spans.into_iter().map(block).collect()
    }

    pub(super) fn grip_at(&self, layout: &Layout, at: Pos2) -> Option<Grip> {
        let (finish, axis) = (&self.project.document().finish, layout.axis);
        if layout.shots.with_min_y(layout.shots.bottom() - BAND_HEIGHT).contains(at) {
            let holds = |[from, to]: [f64; 2]| Rangef::new(axis.x_of(from), axis.x_of(to)).expand(REACH).contains(at.x);
            self.soft_edges().into_iter().find(|(_, times)| holds(*times)).map(|(grip, _)| grip)
        } else if layout.titles.contains(at) {
            let (index, block) =
                self.title_blocks(layout).into_iter().rfind(|(_, block)| block.expand(2.0).contains(at))?;
            let edge = REACH.min(block.width() / 4.0);
            Some(Grip::Title(index, [at.x < block.right() - edge, at.x > block.left() + edge]))
        } else if layout.music.contains(at) {
            let marker = finish.markers.iter().position(|&time| (axis.x_of(time) - at.x).abs() < 0.6 * REACH);
            marker.map(Grip::Marker).or(finish.audio.as_ref().map(|_| Grip::Music))
        } else {
            None
        }
    }

    /// One step of a drag between two times.
    pub(super) fn drag_grip(&mut self, grip: Grip, from: f64, to: f64) {
        let (pace, sampler) = (self.stage.pace(self.project), self.project.sampler());
        let (end, by) = (sampler.duration(), pace.snap((to - from).abs()).copysign(to - from));
        let length = |secs: f64| if secs < SHORTEST_SECS { 0.0 } else { (secs.min(end) * 20.0).round() / 20.0 };
        let (label, cut) = match grip {
            Grip::Transition(shot) => ("Change transition", sampler.shot_range(shot).start),
            Grip::FadeIn | Grip::FadeOut => ("Change fade", 0.0),
            Grip::Title(..) => ("Move title", 0.0),
            Grip::Music => ("Slide music", 0.0),
            Grip::Marker(_) => ("Move marker", 0.0),
        };
        self.project.preview(label, |Document { finish, shots, .. }, _| match grip {
            Grip::Transition(shot) => {
                let (transition, secs) = (&mut shots[shot].transition, length(2.0 * (to - cut).abs()));
                let kind = transition.map_or(TransitionKind::Dissolve, |it| it.kind);
                *transition = (secs > 0.0).then_some(Transition { kind, secs });
            }
            Grip::FadeIn => finish.fade_in_secs = length(to),
            Grip::FadeOut => finish.fade_out_secs = length(end - to),
            Grip::Title(index, moves) => {
                let title = &mut finish.titles[index];
                let spare = (title.end - title.start - SHORTEST_SECS).max(0.0);
                let by =
                    by.max(if moves[0] { -title.start } else { -spare }).min(if moves[1] { f64::MAX } else { spare });
                (title.start, title.end) =
                    (title.start + by * f64::from(moves[0]), title.end + by * f64::from(moves[1]));
            }
            Grip::Music => {
                let Some(audio) = &mut finish.audio else { return };
                // The markers are its beats, so they go with it.
                let by = by.min(audio.offset_secs);
                audio.offset_secs -= by;
                finish.markers = finish.markers.iter().map(|time| time + by).filter(|time| *time >= 0.0).collect();
            }
            Grip::Marker(index) => finish.markers[index] = (finish.markers[index] + by).max(0.0),
        });
    }

    pub(super) fn click_grip(&mut self, grip: Grip, time: f64, double: bool) {
        match grip {
            Grip::Title(index, _) => {
                self.playback.pause();
                self.project.select_title(index);
                self.controls.send(Action::EditTitle(double));
            }
            Grip::Marker(index) if double => self.project.edit("Remove marker", |document, _| {
                document.finish.markers.remove(index);
            }),
            Grip::Transition(shot) if double => self.project.edit("Change transition", |document, _| {
                let transition = &mut document.shots[shot].transition;
                *transition = match *transition {
                    None => Some(Transition { kind: TransitionKind::Dissolve, secs: 1.0 }),
                    Some(it) => {
                        (it.kind == TransitionKind::Dissolve).then_some(Transition { kind: TransitionKind::Fade, ..it })
                    }
                };
            }),
            _ => self.scrub_to(time),
        }
    }

    /// Edges that are still hard show their grips only while the pointer is on the shots.
    pub(super) fn paint_finish(&self, painter: &Painter, layout: &Layout, hovered: Option<Grip>, shows_grips: bool) {
        let (document, axis) = (self.project.document(), layout.axis);
        let [top, bottom] = [BAND_HEIGHT, 1.0].map(|height| layout.shots.bottom() - height);
        for (grip, times) in self.soft_edges() {
            let ([left, right], colour) =
                (times.map(|time| axis.x_of(time)), if hovered == Some(grip) { theme::ACCENT } else { theme::TEXT });
            if times[0] == times[1] {
                if shows_grips {
                    painter.circle(pos2(left, top.midpoint(bottom)), 4.0, colour, (1.5, theme::WELL));
                }
                continue;
            }
            painter.rect_filled(Rect::from_x_y_ranges(left..=right, top..=bottom), 2.0, theme::SCRIM);
            let [high, low] = [top + 2.0, bottom - 2.0];
            let line: &[(f32, f32)] = match grip {
                Grip::FadeIn => &[(left, low), (right, high), (right, low)],
                Grip::FadeOut => &[(left, low), (left, high), (right, low)],
                Grip::Transition(shot)
                    if document.shots[shot].transition.is_some_and(|it| it.kind == TransitionKind::Fade) =>
                {
                    &[(left, low), (left, high), (left.midpoint(right), low), (right, high), (right, low)]
                }
                _ => &[(left, high), (right, low), (right, high), (left, low), (left, high)],
            };
            for ends in line.windows(2) {
                painter.line_segment([ends[0].into(), ends[1].into()], (1.2, colour));
            }
        }
        let blocks = self.title_blocks(layout);
        for (place, &(index, block)) in blocks.iter().enumerate() {
            let is_lit = matches!(hovered, Some(Grip::Title(it, _)) if it == index);
            let colour = if self.project.selected_title() == Some(index) { theme::ACCENT } else { TITLE_COLOUR };
            let fill = theme::WELL.lerp_to_gamma(colour, if is_lit { 0.4 } else { 0.25 });
            painter.rect(block, 3.0, fill, (1.0, colour.gamma_multiply(0.7)), egui::StrokeKind::Inside);
            let (room, title) =
                (block.intersect(layout.titles).shrink2(vec2(5.0, 0.0)), &document.finish.titles[index]);
            let room = room.with_max_x(
                blocks.get(place + 1).map_or(room.right(), |(_, next)| room.right().min(next.left() - 2.0)),
            );
            let text = title.text.trim().lines().next().unwrap_or_default();
            widgets::paint_fitted(&painter.with_clip_rect(room), room, text, theme::font(11.0), theme::TEXT);
        }
        document.finish.audio.iter().for_each(|audio| self.paint_waveform(painter, layout, audio));
        for (index, x) in document.finish.markers.iter().map(|&time| axis.x_of(time)).enumerate() {
            if layout.music.x_range().contains(x) {
                let colour = if hovered == Some(Grip::Marker(index)) { Color32::WHITE } else { theme::CAUTION };
                painter.vline(x, layout.music.y_range(), (1.0, colour));
                let flag = [vec2(-4.0, 0.0), vec2(4.0, 0.0), vec2(0.0, 6.0)]
                    .map(|corner| pos2(x, layout.music.top()) + corner);
                painter.add(Shape::convex_polygon(flag.to_vec(), colour, Stroke::NONE));
            }
        }
    }

    /// As it will be heard: trimmed and faded.
    fn paint_waveform(&self, painter: &Painter, layout: &Layout, audio: &Audio) {
        let (peaks, axis, end) = (self.music.peaks(audio), layout.axis, self.project.sampler().duration());
        let block = Rect::from_x_y_ranges(axis.x_of(0.0)..=axis.x_of(end), layout.music.y_range().shrink(1.0));
        let block = block.intersect(layout.music);
        painter.rect_filled(block, 3.0, theme::WELL.lerp_to_gamma(MUSIC_COLOUR, 0.14));
        let index = |x: f32| (((axis.time_at(x) + audio.offset_secs) * sound::PEAKS_PER_SEC) as usize).min(peaks.len());
        for x in (block.left() as i32..block.right() as i32).step_by(2).map(|x| x as f32) {
            let peak = peaks[index(x)..].iter().take((index(x + 2.0) - index(x)).max(1)).copied().fold(0.0, f32::max);
            let half = (peak * sound::gain(audio, end, axis.time_at(x)) as f32).min(1.0) * (0.5 * block.height() - 1.0);
            painter.vline(x + 0.5, Rangef::point(block.center().y).expand(half), (1.0, MUSIC_COLOUR));
        }
        if peaks.is_empty() {
            widgets::paint_fitted(
                painter,
                block.shrink2(vec2(6.0, 0.0)),
                &file_name(&audio.file),
                theme::font(11.0),
                theme::WEAK,
            );
        }
    }
}
