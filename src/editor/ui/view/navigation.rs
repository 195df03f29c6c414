//! Moving the view with the mouse, the trackpad and the keyboard.

use egui::{Event, Key, MouseWheelUnit, Pos2, Response};
use glam::{DVec2, DVec3};

use super::{Mode, ViewPanel};
use crate::editor::model::camera::Viewpoint;

/// A drag across a window 1,000 points wide goes once round.
const RADIANS_PER_POINT: f64 = 0.006;
/// About four clicks halve the distance.
const ZOOM_PER_CLICK: f64 = 0.85;
/// How far a trackpad scrolls for one click of a wheel: about three lines of text.
const POINTS_PER_CLICK: f64 = 50.0;
/// Keys, and the way that each moves the camera: right, up, back.
const WALK_KEYS: [(Key, DVec3); 6] = [
    (Key::W, DVec3::NEG_Z),
    (Key::S, DVec3::Z),
    (Key::A, DVec3::NEG_X),
    (Key::D, DVec3::X),
    (Key::Q, DVec3::NEG_Y),
    (Key::E, DVec3::Y),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Orbit,
    Look,
    /// Points at this depth follow the pointer.
    Pan(f64),
    Zoom,
}

#[derive(Default)]
pub struct Walk {
    held: [bool; 6],
    /// When the last step was taken, while a key is held.
    stepped_at: Option<f64>,
    /// Doublings of the speed that suits the scene.
    gear: f64,
}

impl Walk {
    pub fn is_moving(&self) -> bool {
        self.stepped_at.is_some()
    }
}

impl ViewPanel<'_> {
    pub(super) fn navigate(&mut self, motion: Motion, from: Pos2, to: Pos2) {
        let (projection, up) = (self.view.projection(), self.project.document().up);
        let (turntable, least_step) = (self.preferences.turntable, self.least_step());
        let moved = DVec2::new(f64::from(to.x - from.x), f64::from(to.y - from.y));
        self.navigator().steer(|view| match motion {
            Motion::Orbit if turntable => {
                view.orbit_to(view.turned(up, -moved.x * RADIANS_PER_POINT, -moved.y * RADIANS_PER_POINT))
            }
            Motion::Orbit => {
                let radius = 0.6 * projection.rect.size().min_elem();
                let on_ball = |at: Pos2| {
                    let offset = (at - projection.rect.center()) / radius;
                    DVec2::new(offset.x.into(), (-offset.y).into())
                };
                view.orbit_to(view.trackball(on_ball(from), on_ball(to)));
            }
            Motion::Look => {
                let turn = -moved * 1.5 * projection.units_per_point(1.0);
                view.rotation = view.turned(up, turn.x, turn.y);
            }
            Motion::Pan(depth) => {
                view.eye += view.rotation * DVec3::new(-moved.x, moved.y, 0.0) * projection.units_per_point(depth)
            }
            Motion::Zoom => view.zoom_toward(view.pivot(), (moved.y * RADIANS_PER_POINT).exp(), least_step),
        });
    }

    /// The surface under the pointer, or failing that the point there that is as far away as the pivot.
    pub(super) fn point_under(&self, at: Pos2) -> DVec3 {
        let projection = self.view.projection();
        if let Some(pivot_depth) = projection.flat_at {
            return projection.unproject(at, pivot_depth);
        }
        let surface = self.view.pick(self.project, self.stage, at).map(|hit| hit.point);
        let fallback = projection.unproject(at, self.view.camera.now().distance);
        // A hit near the horizon would make one click of the wheel leap across the whole scene.
        let farthest = self.stage.size().max(2.0 * self.view.camera.now().distance);
        surface.filter(|point| projection.depth(*point) < farthest).unwrap_or(fallback)
    }

    fn least_step(&self) -> f64 {
        self.stage.size() * 0.01
    }

    pub(super) fn set_pivot(&mut self, point: DVec3) {
        let (view, up) = (self.view.camera.destination(), self.project.document().up);
        if self.view.is_flat() {
            return self.view.camera.glide_to(Viewpoint { eye: view.eye + point - view.pivot(), ..view }, self.now);
        }
        let rotation = up.look_along(point - view.eye);
        self.view.camera.glide_to(Viewpoint { rotation, distance: point.distance(view.eye), ..view }, self.now);
    }

    pub(super) fn wheel(&mut self, response: &Response) {
        let Some(at) = response.hover_pos().filter(|_| self.view.mode != Mode::Film) else { return };
        let clicks: f64 = response.ctx.input(|input| input.events.iter().map(wheel_clicks).sum());
        if clicks == 0.0 {
            return;
        }
        if self.view.flying {
            self.view.walk.gear = (self.view.walk.gear + clicks / 3.0).clamp(-7.0, 6.0);
            return self.notices.tell(format!(
                "Flying at {} a second",
                crate::plan::words::measured(self.walking_speed(), self.stage.ruler())
            ));
        }
        self.view.camera.set(self.view.camera.destination());
        let (point, least_step) = (self.point_under(at), self.least_step());
        self.navigator().steer(|view| view.zoom_toward(point, ZOOM_PER_CLICK.powf(clicks), least_step));
    }

    fn walking_speed(&self) -> f64 {
        self.stage.size() / 10.0 * self.view.walk.gear.exp2()
    }

    pub(super) fn walk(&mut self) {
        let (typing, walk) = (self.context.text_edit_focused(), &mut self.view.walk);
        let (direction, hurry) = self.context.input(|input| {
            for event in &input.events {
                // By place on the keyboard, so that it works on every layout. Ctrl+S is not a step back.
                if let Event::Key { key, physical_key, pressed, repeat: false, modifiers } = event
                    && let Some(index) =
                        WALK_KEYS.iter().position(|(walk_key, _)| *walk_key == physical_key.unwrap_or(*key))
                {
                    walk.held[index] = *pressed && !modifiers.command && !typing;
                }
            }
            if input.keys_down.is_empty() {
                walk.held = Default::default();
            }
            let held = WALK_KEYS.iter().zip(walk.held).filter(|(_, held)| *held);
            (held.map(|((_, way), _)| *way).sum::<DVec3>(), input.modifiers.shift)
        });
        let before = std::mem::replace(&mut walk.stepped_at, (direction != DVec3::ZERO).then_some(self.now));
        if direction == DVec3::ZERO {
            return;
        }
        let secs = before.map_or(1.0 / 60.0, |before| (self.now - before).min(0.25));
        let step = direction.normalize() * self.walking_speed() * secs * if hurry { 3.0 } else { 1.0 };
        let (up, is_flat) = (self.project.document().up.vector(), self.view.is_flat() && self.view.mode == Mode::Free);
        // With no perspective there is no going forward, so the keys slide the picture.
        let (step, rise) =
            if is_flat { (DVec3::new(step.x, step.y - step.z, 0.0), 0.0) } else { (step.with_y(0.0), step.y) };
        self.navigator().steer(|view| view.eye += view.rotation * step + up * rise);
        self.context.request_repaint();
    }
}

/// How far an event turns the wheel away from the user; a pinch counts too.
pub fn wheel_clicks(event: &Event) -> f64 {
    match event {
        Event::MouseWheel { unit, delta, modifiers, .. } => {
            // With Shift held, macOS reports the wheel as a horizontal one.
            let turn = f64::from(if modifiers.shift && delta.y == 0.0 { delta.x } else { delta.y });
            if *unit == MouseWheelUnit::Point { turn / POINTS_PER_CLICK } else { turn }
        }
        Event::Zoom(factor) => -f64::from(*factor).ln() / ZOOM_PER_CLICK.ln(),
        _ => 0.0,
    }
}
