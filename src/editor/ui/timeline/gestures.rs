//! Clicks, drags and the wheel on the timeline.

use egui::{CursorIcon, Event, Modifiers, Painter, PointerButton, Pos2, Rangef, Rect, Response};

use super::finish::Grip;
use super::{Layout, Timeline, TimelinePanel};
use crate::editor::commands::Action;
use crate::editor::model::finish_edits::marker_near;
use crate::editor::model::project::Project;
use crate::editor::ui::theme;
use crate::editor::ui::view::wheel_clicks;
use crate::path::Timing;
use crate::path::keying::{KeyRef, keys, selected_in};

const REACH: f32 = 7.0;
const SHORTEST_STRETCH_SECS: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hover {
    Time,
    Key(KeyRef),
    BetweenKeys,
    Shot(usize),
    /// Of this shot: a cut, unless it is the last.
    End(usize),
    Problem(usize),
    Grip(Grip),
}

pub struct Gesture {
    kind: Kind,
    origin: Pos2,
    last: Pos2,
}

#[derive(Clone, Copy)]
enum Kind {
    Scrub {
        from: f64,
    },
    MoveKeys(KeyRef),
    MoveShot(usize),
    /// A shot, and its length before.
    Stretch(usize, f64),
    Grip(Grip),
    Select,
    Pan,
}

impl Timeline {
    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }

    pub fn cancel_gesture(&mut self, project: &mut Project) {
        if let Some(Gesture { kind: Kind::Scrub { from }, .. }) = self.gesture.take() {
            project.seek(from);
        }
    }
}

impl TimelinePanel<'_> {
    pub(super) fn timeline_input(&mut self, response: &Response, layout: &mut Layout) -> Option<Hover> {
        let (pointer, modifiers) = response.ctx.input(|input| (input.pointer.clone(), input.modifiers));
        if let Some(origin) = pointer.press_origin().filter(|_| response.drag_started()) {
            let kind = match self.timeline_hover(layout, origin) {
                _ if !response.dragged_by(PointerButton::Primary) => Kind::Pan,
                Hover::Key(key) => {
                    self.playback.pause();
                    self.project.grab_key(key);
                    Kind::MoveKeys(key)
                }
                Hover::BetweenKeys => Kind::Select,
                _ if modifiers.shift => Kind::Pan,
                Hover::End(shot) if self.project.document().shots[shot].keys.len() > 1 => {
                    self.playback.pause();
                    Kind::Stretch(shot, self.project.document().shots[shot].duration())
                }
                Hover::Shot(shot) | Hover::End(shot) => Kind::MoveShot(shot),
                Hover::Grip(grip) => Kind::Grip(grip),
                Hover::Time | Hover::Problem(_) => Kind::Scrub { from: self.project.cursor.time },
            };
            self.timeline.gesture = Some(Gesture { kind, origin, last: origin });
        }
        let at = pointer.latest_pos()?;
        self.continue_timeline_gesture(layout, at, modifiers);
        if !response.dragged() {
            self.end_timeline_gesture(layout, modifiers);
        }
        if let Some(gesture) = &self.timeline.gesture {
            let cursor;
            (self.controls.hint, cursor) = self.timeline_drag_hint(gesture.kind);
            response.ctx.set_cursor_icon(cursor);
            return None;
        }
        let hover = response.hovered().then(|| self.timeline_hover(layout, at))?;
        self.timeline_wheel(response, layout, at);
        self.hint_timeline_hover(response, hover);
        if response.clicked_by(PointerButton::Primary) {
            self.click_timeline(hover, layout.axis.time_at(at.x), modifiers, response.double_clicked());
            return None;
        }
        if response.secondary_clicked() {
            response.ctx.data_mut(|data| data.insert_temp(response.id, matches!(hover, Hover::Key(_))));
            match hover {
                Hover::Key(key) => self.project.grab_key(key),
                _ => self.scrub_to(layout.axis.time_at(at.x)),
            }
        }
        Some(hover)
    }

    fn timeline_hover(&self, layout: &Layout, at: Pos2) -> Hover {
        let (project, axis) = (&*self.project, layout.axis);
        let shots = project.document().shots.len();
        if layout.ruler.contains(at) && at.y > layout.ruler.bottom() - 8.0 {
            let mut spans = self
                .analysis
                .problems()
                .iter()
                .map(|problem| Rangef::new(axis.x_of(problem.start), axis.x_of(problem.end)));
            return spans.position(|span| span.expand(3.0).contains(at.x)).map_or(Hover::Time, Hover::Problem);
        }
        if !self.controls.can_edit {
            Hover::Time
        } else if let Some(grip) = self.grip_at(layout, at) {
            Hover::Grip(grip)
        } else if layout.keys.y_range().contains(at.y) {
            let distances = axis.key_marks(self.project).map(|(key, x)| (key, (x - at.x).abs()));
            let nearest = distances.filter(|(_, distance)| *distance < REACH).min_by(|a, b| a.1.total_cmp(&b.1));
            nearest.map_or(Hover::BetweenKeys, |(key, _)| Hover::Key(key))
        } else if layout.shots.y_range().contains(at.y) {
            let end = (0..shots).find(|&shot| {
                (axis.x_of(project.sampler().shot_range(shot).end) - at.x).abs() < REACH
                    && project.sampler().shot(shot).is_some()
            });
            let shot =
                || self.shots_bottom_up().into_iter().rfind(|shot| axis.shot_span(project, *shot).contains(at.x));
            end.map(Hover::End).or_else(|| shot().map(Hover::Shot)).unwrap_or(Hover::Time)
        } else {
            Hover::Time
        }
    }

    /// The marker that is within the pointer's reach of `time`.
    fn marker_at(&self, time: f64) -> Option<f64> {
        marker_near(self.project.document(), time, f64::from(REACH) * self.timeline.layout?.axis.secs_per_point())
    }

    pub(super) fn scrub_to(&mut self, time: f64) {
        self.playback.pause();
        self.project.seek(self.marker_at(time).unwrap_or(self.stage.pace(self.project).snap(time)));
    }

    fn click_timeline(&mut self, hover: Hover, time: f64, modifiers: Modifiers, double: bool) {
        match hover {
            Hover::Key(key) if double && !modifiers.any() => self.controls.send(Action::LookThrough(key)),
            Hover::Key(key) => {
                self.playback.pause();
                self.project.click_key(key, modifiers.shift || modifiers.command);
            }
            Hover::End(last) if last + 1 == self.project.document().shots.len() => self.scrub_to(time),
            Hover::End(first) if double => self.controls.send(Action::RemoveCut(first)),
            Hover::End(first) => self.project.go_to_shot(first + 1),
            Hover::Shot(shot) => {
                self.project.go_to_shot(shot);
                self.controls.send(Action::ShowShotTab);
            }
            Hover::Problem(index) => self.controls.send(Action::GoToProblem(index)),
            Hover::BetweenKeys => {
                self.scrub_to(time);
                self.project.cursor.selection.clear();
                if let Some(shot) = self.project.current_shot().filter(|_| double) {
                    self.project.add_key_on_path(shot, self.project.time_in(shot), self.stage.pace(self.project));
                }
            }
            Hover::Grip(grip) => self.click_grip(grip, time, double),
            Hover::Time => self.scrub_to(time),
        }
    }

    fn continue_timeline_gesture(&mut self, layout: &mut Layout, at: Pos2, modifiers: Modifiers) {
        let Some(gesture) = self.timeline.gesture.as_mut().filter(|gesture| gesture.last != at) else { return };
        let (kind, origin, last) = (gesture.kind, gesture.origin, std::mem::replace(&mut gesture.last, at));
        let (axis, pace) = (layout.axis, self.stage.pace(self.project));
        match kind {
            Kind::Scrub { .. } => self.scrub_to(axis.time_at(at.x)),
            Kind::Pan => {
                layout.axis.pan(axis.time_at(last.x) - axis.time_at(at.x), self.project.sampler().duration());
                self.timeline.zoomed = true;
            }
            Kind::MoveKeys(grabbed) => {
                self.project.preview("Retime keys", |document, selection| {
                    let Some(from) = grabbed.get(document).map(|key| key.time) else { return };
                    let to = from + axis.time_at(at.x) - axis.time_at(origin.x);
                    let delta = if modifiers.alt { to } else { pace.snap(to) } - from;
                    for (index, shot) in document.shots.iter_mut().enumerate() {
                        let mut moving = selected_in(selection, index);
                        if let Some(&first) = moving.first().filter(|_| modifiers.shift) {
                            moving = (first..shot.keys.len()).collect();
                        }
                        keys::shift(shot, &moving, delta, pace.fps);
                    }
                });
                self.project.seek_key(grabbed);
            }
            Kind::Stretch(shot, secs) => {
                let secs = secs + axis.time_at(at.x) - axis.time_at(origin.x);
                let start = self.project.sampler().shot_range(shot).start;
                let snapped = self.marker_at(start + secs).map_or(pace.snap(secs), |marker| marker - start);
                self.project.stretch_shot(shot, if modifiers.alt { secs } else { snapped }.max(SHORTEST_STRETCH_SECS));
            }
            Kind::Grip(grip) => self.drag_grip(grip, axis.time_at(origin.x), axis.time_at(at.x)),
            Kind::MoveShot(_) | Kind::Select => {}
        }
    }

    fn end_timeline_gesture(&mut self, layout: &Layout, modifiers: Modifiers) {
        let Some(Gesture { kind, origin, last }) = self.timeline.gesture.take() else { return };
        match kind {
            Kind::MoveShot(shot) => self.project.move_shot(shot, self.place_for_shot(layout, shot, last.x)),
            Kind::Select => {
                let band = Rect::from_two_pos(origin, last).x_range();
                let inside: Vec<_> = layout
                    .axis
                    .key_marks(self.project)
                    .filter(|(_, x)| band.contains(*x))
                    .map(|(key, _)| key)
                    .collect();
                if !modifiers.shift {
                    self.project.cursor.selection.clear();
                }
                self.project.cursor.selection.extend(inside);
            }
            Kind::MoveKeys(_) | Kind::Stretch(..) | Kind::Grip(_) => self.project.commit(),
            Kind::Scrub { .. } | Kind::Pan => {}
        }
    }

    /// The index that a shot gets when it is dropped at `x`.
    fn place_for_shot(&self, layout: &Layout, shot: usize, x: f32) -> usize {
        let others = (0..self.project.document().shots.len()).filter(|other| *other != shot);
        others.filter(|other| layout.axis.shot_span(self.project, *other).center() < x).count()
    }

    fn timeline_wheel(&mut self, response: &Response, layout: &mut Layout, at: Pos2) {
        let (duration, before) = (self.project.sampler().duration(), layout.axis);
        for event in response.ctx.input(|input| input.events.clone()) {
            let sideways = match event {
                Event::MouseWheel { delta, unit, phase, modifiers } if delta.x.abs() > delta.y.abs() => {
                    Some(wheel_clicks(&Event::MouseWheel { delta: delta.yx(), unit, phase, modifiers }))
                }
                Event::MouseWheel { modifiers, .. } if modifiers.shift => Some(wheel_clicks(&event)),
                _ => None,
            };
            match (sideways, wheel_clicks(&event)) {
                (Some(clicks), _) => layout.axis.pan(-clicks * 60.0 * layout.axis.secs_per_point(), duration),
                (None, 0.0) => {}
                (None, clicks) => layout.axis.zoom(at.x, 0.8f64.powf(clicks), duration),
            }
        }
        self.timeline.zoomed |= layout.axis != before;
    }

    pub(super) fn paint_timeline_gesture(&self, painter: &Painter, layout: &Layout) {
        let Some(Gesture { kind, origin, last }) = self.timeline.gesture else { return };
        let tinted = |rect| {
            painter.rect(rect, 4.0, theme::ACCENT.gamma_multiply(0.15), (1.0, theme::ACCENT), egui::StrokeKind::Inside)
        };
        match kind {
            Kind::Select => {
                tinted(Rect::from_x_y_ranges(Rect::from_two_pos(origin, last).x_range(), layout.keys.y_range()));
            }
            Kind::MoveShot(shot) => {
                let block = Rect::from_x_y_ranges(
                    layout.axis.shot_span(self.project, shot),
                    layout.shots.y_range().shrink(2.0),
                );
                tinted(block.translate(egui::vec2(last.x - origin.x, 0.0)));
                let place = self.place_for_shot(layout, shot, last.x);
                let span = layout.axis.shot_span(self.project, place);
                painter.vline(
                    if place > shot { span.max } else { span.min },
                    layout.shots.union(layout.keys).y_range(),
                    (3.0, theme::ACCENT),
                );
            }
            _ => {}
        }
    }

    fn timeline_drag_hint(&self, kind: Kind) -> (&'static str, CursorIcon) {
        let is_even = |key: KeyRef| {
            self.project.document().shots.get(key.shot).is_some_and(|shot| shot.timing == Timing::ConstantSpeed)
        };
        match kind {
            Kind::Scrub { .. } => ("Drag: scrub | Esc: cancel", CursorIcon::ResizeHorizontal),
            Kind::MoveKeys(key) if is_even(key) => {
                ("Constant speed: distance decides when keys are reached | Esc: cancel", CursorIcon::Grabbing)
            }
            Kind::MoveKeys(_) => {
                ("Shift: push later keys too | Alt: between frames | Esc: cancel", CursorIcon::Grabbing)
            }
            Kind::Stretch(..) => {
                ("Drag: stretch the shot | Alt: between frames | Esc: cancel", CursorIcon::ResizeHorizontal)
            }
            Kind::MoveShot(_) => ("Release: put the shot here | Esc: cancel", CursorIcon::Grabbing),
            Kind::Select => ("Release: select these keys | Shift: add to the selection", CursorIcon::Crosshair),
            Kind::Grip(grip) => grip.hint(),
            Kind::Pan => ("Drag: pan", CursorIcon::Move),
        }
    }

    fn hint_timeline_hover(&mut self, response: &Response, hover: Hover) {
        let cursor;
        (self.controls.hint, cursor) = match hover {
            Hover::Time => {
                ("Drag: scrub | Wheel: zoom | Shift+drag: pan | C: cut at the playhead", CursorIcon::Default)
            }
            Hover::Key(_) => (
                "Click: select | Drag: retime | Shift+drag: push later keys too | Double-click: look through",
                CursorIcon::Grab,
            ),
            Hover::BetweenKeys => {
                ("Click: go there | Double-click: insert a key | Drag: select keys", CursorIcon::Default)
            }
            Hover::Shot(_) => ("Click: shot settings | Drag: reorder | Right-click: more", CursorIcon::Grab),
            Hover::End(last) if last + 1 == self.project.document().shots.len() => {
                ("Drag: stretch the shot", CursorIcon::ResizeHorizontal)
            }
            Hover::End(_) => ("Drag: stretch the shot | Double-click: remove this cut", CursorIcon::ResizeHorizontal),
            Hover::Grip(grip) => grip.hint(),
            Hover::Problem(index) => {
                response.clone().on_hover_text_at_pointer(&self.analysis.problems()[index].message);
                ("Click: go to this problem", CursorIcon::PointingHand)
            }
        };
        response.ctx.set_cursor_icon(cursor);
    }
}
