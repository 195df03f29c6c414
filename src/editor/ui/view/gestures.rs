//! Clicks and drags in the view.

use egui::{CursorIcon, Modifiers, Painter, PointerButton, Pos2, Rect, Response};
use glam::DVec3;

use super::hover::Hover;
use super::navigation::Motion;
use super::{Mode, View, ViewPanel};
use crate::editor::commands::Action;
use crate::editor::model::camera::Viewpoint;
use crate::editor::ui::theme;
use crate::path::Aim;
use crate::path::keying::{KeyRef, Selection, orbits};

pub struct Gesture {
    kind: Kind,
    origin: Pos2,
    last: Pos2,
    view_before: Viewpoint,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Navigate(Motion),
    /// The selection follows the pointer at this depth.
    MoveKeys(f64),
    /// A shot's target or a key's.
    MoveTarget(Hover, f64),
    Gizmo,
    Select,
}

impl View {
    pub fn is_dragging(&self) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| gesture.kind != Kind::Navigate(Motion::Look) || !self.flying)
    }

    pub fn is_navigating(&self) -> bool {
        self.walk.is_moving() || matches!(self.gesture, Some(Gesture { kind: Kind::Navigate(_), .. }))
    }

    pub fn cancel_gesture(&mut self) {
        if let Some(gesture) = self.gesture.take() {
            self.camera.set(gesture.view_before);
        }
        self.gizmo.release();
    }

    pub(super) fn is_moving_keys(&self) -> bool {
        matches!(self.gesture, Some(Gesture { kind: Kind::MoveKeys(_), .. }))
    }
}

impl ViewPanel<'_> {
    pub(super) fn view_input(&mut self, response: &Response) {
        let (pointer, modifiers) = response.ctx.input(|input| (input.pointer.clone(), input.modifiers));
        if self.view.gesture.is_none() {
            self.place_gizmo(response.hover_pos());
            self.view.hover = response.hover_pos().map_or(Hover::Nothing, |at| self.hover_at(at));
        }
        if let Some(origin) = pointer.press_origin().filter(|_| response.drag_started()) {
            let kind = self.begin_gesture(response, origin, modifiers);
            self.view.gesture =
                Some(Gesture { kind, origin, last: origin, view_before: self.view.camera.destination() });
        }
        if let Some(at) = pointer.latest_pos() {
            self.continue_gesture(at, modifiers);
            if response.clicked_by(PointerButton::Primary) {
                self.click(at, modifiers, response.double_clicked() || response.triple_clicked());
            } else if let (true, Hover::Key(key)) = (response.secondary_clicked(), self.view.hover) {
                self.project.grab_key(key);
            }
        }
        if !response.dragged() {
            self.end_gesture(modifiers);
        }
        self.wheel(response);
        self.walk();
        if response.hovered() || self.view.gesture.is_some() {
            let (hint, cursor) = self.view_hint(modifiers);
            self.controls.hint = hint;
            response.ctx.set_cursor_icon(cursor);
        }
    }

    fn begin_gesture(&mut self, response: &Response, origin: Pos2, modifiers: Modifiers) -> Kind {
        let (projection, primary) = (self.view.projection(), response.dragged_by(PointerButton::Primary));
        let cannot_turn = primary && matches!(self.view.mode, Mode::Through(at) if self.project.is_aimed(at));
        if response.dragged_by(PointerButton::Middle) || modifiers.shift || cannot_turn {
            return Kind::Navigate(Motion::Pan(projection.depth(self.point_under(origin))));
        }
        if !primary || modifiers.alt {
            return Kind::Navigate(if self.view.flying && !primary { Motion::Look } else { Motion::Zoom });
        }
        self.view.hover = self.hover_at(origin);
        let document = self.project.document();
        match self.view.hover {
            Hover::Key(key) => {
                let depth = projection.depth(document.shots[key.shot].keys[key.key].position);
                self.playback.pause();
                self.project.grab_key(key);
                Kind::MoveKeys(depth)
            }
            Hover::Target(shot) if let Aim::Target(point) = document.shots[shot].aim => {
                Kind::MoveTarget(self.view.hover, projection.depth(point))
            }
            Hover::KeyTarget(at) => {
                Kind::MoveTarget(self.view.hover, projection.depth(document.shots[at.shot].key_targets()[at.key]))
            }
            Hover::Gizmo => {
                self.grab_gizmo(origin);
                Kind::Gizmo
            }
            _ if self.view.mode != Mode::Free => Kind::Navigate(Motion::Look),
            _ if modifiers.command => Kind::Select,
            _ if let Some(depth) = projection.flat_at => Kind::Navigate(Motion::Pan(depth)),
            _ => Kind::Navigate(if self.view.flying { Motion::Look } else { Motion::Orbit }),
        }
    }

    fn continue_gesture(&mut self, at: Pos2, modifiers: Modifiers) {
        let Some(gesture) = self.view.gesture.as_mut().filter(|gesture| gesture.last != at) else { return };
        let (kind, origin, last) = (gesture.kind, gesture.origin, std::mem::replace(&mut gesture.last, at));
        let projection = self.view.projection();
        let moved = |depth| match projection.unproject(at, depth) - projection.unproject(origin, depth) {
            // Along the axis that a flat view looks down, not even rounding may move a key.
            moved if projection.flat_at.is_some() => moved * (DVec3::ONE - projection.pose.forward().abs().round()),
            moved => moved,
        };
        match kind {
            Kind::Navigate(motion) => self.navigate(motion, last, at),
            Kind::MoveKeys(depth) => self.move_selection(moved(depth)),
            Kind::MoveTarget(target, depth) => {
                let surface = self.view.pick(self.project, self.stage, at).filter(|_| modifiers.command);
                let moved = |point: DVec3| surface.map_or(point + moved(depth), |hit| hit.point);
                match target {
                    Hover::KeyTarget(at) => self.project.move_key_target(at, moved),
                    Hover::Target(shot) => self.project.preview("Move target", |document, _| {
                        if let Aim::Target(point) = document.shots[shot].aim {
                            orbits::move_target(&mut document.shots[shot], document.up, moved(point));
                        }
                    }),
                    _ => {}
                }
            }
            Kind::Gizmo => self.drag_gizmo(at, modifiers.command),
            Kind::Select => {}
        }
    }

    pub(super) fn move_selection(&mut self, by: DVec3) {
        let (follows, keys) = (self.project.key_at_playhead(), self.project.keys_to_pose());
        self.project.preview("Move keys", |document, _| {
            keys.iter().for_each(|at| document.shots[at.shot].keys[at.key].position += by);
        });
        // At constant speed, moving a key changes when it is reached.
        follows.into_iter().filter(|_| !self.playback.is_playing()).for_each(|at| self.project.seek_key(at));
    }

    fn end_gesture(&mut self, modifiers: Modifiers) {
        let Some(gesture) = self.view.gesture.take() else { return };
        self.view.gizmo.release();
        if gesture.kind == Kind::Select {
            let (band, projection) = (Rect::from_two_pos(gesture.origin, gesture.last), self.view.projection());
            let keys = KeyRef::all(self.project.document());
            let inside = keys.filter(|(_, key)| projection.project(key.position).is_some_and(|at| band.contains(at)));
            let mut selection: Selection = inside.map(|(at, _)| at).collect();
            if modifiers.shift {
                selection.append(&mut self.project.cursor.selection);
            }
            self.project.cursor.selection = selection;
        } else if self.controls.can_edit {
            self.project.commit();
        }
    }

    fn click(&mut self, at: Pos2, modifiers: Modifiers, double: bool) {
        if self.view.pick.is_some() {
            return self.pick_in_view(at);
        }
        if self.view.mode != Mode::Free {
            return;
        }
        let surface = self.view.pick(self.project, self.stage, at);
        match self.hover_at(at) {
            Hover::Key(key) if double && !modifiers.any() => self.controls.send(Action::LookThrough(key)),
            Hover::Key(key) => self.project.click_key(key, modifiers.shift || modifiers.command),
            _ if modifiers.command && self.controls.can_edit => match surface {
                Some(hit) => self.add_key_above(hit),
                None => self.notices.tell("There is no surface there. Ctrl+click on the scene to stand a key on it."),
            },
            Hover::Path(shot, time) if double => {
                self.project.add_key_on_path(shot, time, self.stage.pace(self.project))
            }
            Hover::Path(shot, time) => {
                self.project.cursor.selection.clear();
                self.project
                    .seek(self.project.sampler().shot_range(shot).start + self.stage.pace(self.project).snap(time));
            }
            Hover::Target(shot) => {
                self.project.go_to_shot(shot);
                self.controls.send(Action::ShowShotTab);
            }
            Hover::KeyTarget(key) => self.project.go_to_key(key),
            Hover::Gizmo => {}
            Hover::Nothing if double => surface.into_iter().for_each(|hit| self.set_pivot(hit.point)),
            Hover::Nothing if self.controls.can_edit && !modifiers.shift => {
                self.project.cursor.selection.clear();
                self.controls.send(Action::ClickObject(surface.map(|hit| hit.object)));
            }
            Hover::Nothing => self.controls.actions.extend(surface.map(Action::ClickForTool)),
        }
    }

    pub(super) fn paint_gesture(&self, painter: &Painter) {
        match &self.view.gesture {
            Some(Gesture { kind: Kind::Select, origin, last, .. }) => {
                let band = Rect::from_two_pos(*origin, *last);
                painter.rect(
                    band,
                    2.0,
                    theme::ACCENT.gamma_multiply(0.12),
                    (1.0, theme::ACCENT),
                    egui::StrokeKind::Inside,
                );
            }
            Some(Gesture { kind: Kind::Navigate(Motion::Orbit), .. }) => {
                painter.circle(self.view.projection().rect.center(), 3.5, theme::TEXT, (1.5, theme::SCRIM));
            }
            _ => {}
        }
    }

    fn view_hint(&self, modifiers: Modifiers) -> (&'static str, CursorIcon) {
        use CursorIcon::{Crosshair, Default, Grab, Grabbing, Move, PointingHand, ResizeVertical};
        match (self.view.gesture.as_ref().map(|gesture| gesture.kind), self.view.hover, self.view.mode) {
            _ if self.controls.is_recording => {
                ("Drag: look | W A S D: fly | E Q: up, down | Wheel: speed | Shift+R: stop | Esc: discard", Default)
            }
            (Some(Kind::Navigate(Motion::Orbit)), ..) => ("Shift+L: level the view | Esc: cancel", Grabbing),
            (Some(Kind::Navigate(Motion::Look)), ..) => ("W A S D: move | E Q: up, down | Shift: faster", Move),
            (Some(Kind::Navigate(Motion::Pan(_))), ..) => ("Drag: pan | Esc: cancel", Move),
            (Some(Kind::Navigate(Motion::Zoom)), ..) => {
                ("Drag up: zoom in | Drag down: zoom out | Esc: cancel", ResizeVertical)
            }
            (Some(Kind::MoveKeys(_)), ..) => ("Release: drop | Esc: cancel", Grabbing),
            (Some(Kind::MoveTarget(..)), ..) => ("Ctrl: stick to surfaces | Esc: cancel", Grabbing),
            (Some(Kind::Gizmo), ..) => ("Ctrl: snap | Esc: cancel", Grabbing),
            (Some(Kind::Select), ..) => ("Release: select the keys inside | Shift: add to the selection", Crosshair),
            (None, ..) if self.view.pick.is_some() => {
                ("Click: choose this spot | Drag: move the view | Esc: cancel", Crosshair)
            }
            (None, _, Mode::Film) => {
                ("V: back to the editing view | Drag: explore from this camera | Space: play", Default)
            }
            (None, _, Mode::Through(at)) if self.project.is_aimed(at) => {
                ("Drag: slide the key | Wheel, W A S D: move it | Shot tab: change the aim | Enter: done", Default)
            }
            (None, _, Mode::Through(_)) => {
                ("Drag: aim the key | Wheel, W A S D: move it | Shift+drag: slide it | Enter: done", Default)
            }
            (None, Hover::Key(_), _) => {
                ("Click: select | Shift+click: add | Drag: move | Double-click: look through", Grab)
            }
            (None, Hover::Target(_), _) => ("Drag: move the point that this shot looks at", Grab),
            (None, Hover::KeyTarget(_), _) => ("Drag: move this target | Click: select its key", Grab),
            (None, Hover::Gizmo, _) => ("Drag: along this handle | G: move gizmo | R: rotate gizmo", Grab),
            (None, ..) if modifiers.command && self.controls.can_edit => {
                ("Click: a key at eye height | Drag: select with a box", Crosshair)
            }
            (None, Hover::Path(..), _) => ("Click: go there | Double-click: insert a key", PointingHand),
            (None, ..) if self.view.is_flat() => (
                "Drag: pan | Wheel: zoom | Ctrl+click: place key | 7 1 3: plan, front, side | Esc: back to 3D",
                Default,
            ),
            (None, ..) if self.view.flying => {
                ("Drag: look | W A S D: fly | E Q: up, down | Wheel: speed | K: add key | Esc: leave", Default)
            }
            (None, ..) if !self.controls.can_edit => {
                ("Drag: orbit | Shift+drag: pan | Wheel: zoom | Space: play the preview | Esc: close the tool", Default)
            }
            (None, ..) => (
                "Drag: orbit | Shift+drag: pan | Wheel: zoom | Double-click: pivot | Ctrl+click: place key | W A S D: move",
                Default,
            ),
        }
    }
}
