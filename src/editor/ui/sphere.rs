//! The quaternion sphere: the current shot's orientation curve, seen from outside.
//!
//! The sphere is in R4, so the panel looks along one direction of it: the one in which the curve varies least.
//! What is left is a ball, and a curve that does not vary in that direction at all lies on the ball's surface.

use egui::{Align2, Color32, Painter, Pos2, Rect, Sense, Shape, Ui, WidgetType, vec2};
use glam::{DMat4, DQuat, DVec3, DVec4};

use super::view::wheel_clicks;
use super::{theme, widgets};
use crate::editor::model::project::Project;
use crate::path::SphereView;
use crate::path::keying::KeyRef;

const SIZE: f32 = 236.0;
const MOST_POINTS: usize = 1500;

#[derive(Default)]
pub struct Sphere {
    turn: DQuat,
    /// Doublings of the size at which the whole sphere fits.
    zoom: f32,
    show_lifted: bool,
    shown: Option<((u64, usize), SphereView, DQuat)>,
}

impl Sphere {
    pub fn show(
        &mut self,
        context: &egui::Context,
        view: Rect,
        is_open: &mut bool,
        project: &Project,
        hint: &mut &str,
    ) {
        let window = egui::Window::new(egui::RichText::new("Quaternion sphere").font(theme::bold(13.0)))
            .id(egui::Id::new("sphere"));
        let frame = egui::Frame::window(&context.global_style()).inner_margin(8);
        let window = window
            .open(is_open)
            .collapsible(false)
            .resizable(false)
            .default_width(SIZE)
            .frame(frame)
            .constrain_to(view);
        window
            .pivot(Align2::RIGHT_BOTTOM)
            .default_pos(view.max - vec2(10.0, 10.0))
            .show(context, |ui| self.contents(ui, project, hint));
    }

    fn contents(&mut self, ui: &mut Ui, project: &Project, hint: &mut &str) {
        ui.set_width(SIZE);
        let Some((shot, sampler)) = project.current_shot().and_then(|shot| Some((shot, project.sampler().shot(shot)?)))
        else {
            return widgets::note(ui, "The orientation curve shows here once the shot has keys.");
        };
        let (sphere, wanted) = (self, (project.revision(), shot));
        sphere.shown.take_if(|(shown, ..)| *shown != wanted);
        let (_, curves, hidden) = sphere.shown.get_or_insert_with(|| {
            let curves = sampler.sphere_view((sampler.key_times().len() * 30).clamp(200, MOST_POINTS));
            let hidden = least_varying_direction(&curves.curve);
            (wanted, curves, hidden)
        });
        let (response, painter) = ui.allocate_painter(vec2(SIZE, SIZE), Sense::drag());
        let drag = response.drag_delta() * 0.012;
        sphere.turn =
            (DQuat::from_scaled_axis(DVec3::new(drag.y.into(), drag.x.into(), 0.0)) * sphere.turn).normalize();
        if widgets::named(response.clone(), WidgetType::Other, "Sphere").hovered() {
            let clicks: f64 = ui.input(|input| input.events.iter().map(wheel_clicks).sum());
            sphere.zoom = (sphere.zoom + clicks as f32 / 3.0).clamp(-2.0, 6.0);
            *hint = "Drag: turn the sphere | Wheel: zoom | Dots: keys | Grey: the Bezier control polygon | White: the playhead";
        }

        // Start with the curve's middle facing the viewer.
        let flatten = |point: DVec4| (hidden.conjugate() * DQuat::from_vec4(point)).xyz();
        let middle = curves.curve.iter().map(|point| flatten((*point).into())).sum::<DVec3>().normalize_or(DVec3::Z);
        let ball = Ball {
            painter,
            centre: response.rect.center(),
            radius: SIZE * 0.45 * sphere.zoom.exp2(),
            turn: sphere.turn * DQuat::from_rotation_arc(middle, DVec3::Z),
        };
        ball.paint_globe();
        ball.paint_line(curves.control_polygon.iter().take(MOST_POINTS).map(|point| flatten(*point)), theme::WEAK, 1.0);
        for point in curves.control_polygon.iter().take(MOST_POINTS) {
            ball.paint_dot(flatten(*point), theme::WEAK, 1.5);
        }
        if sphere.show_lifted {
            ball.paint_line(curves.lifted.iter().map(|point| flatten(*point)), theme::CAUTION, 1.4);
        }
        ball.paint_line(
            curves.curve.iter().map(|point| flatten((*point).into())),
            theme::shot_colour(project, shot),
            2.2,
        );
        for (key, rotation) in curves.keys.iter().enumerate().take(MOST_POINTS) {
            let selected = project.cursor.selection.contains(&KeyRef { shot, key });
            ball.paint_dot(
                flatten((*rotation).into()),
                if selected { theme::ACCENT } else { theme::shot_colour(project, shot) },
                4.0,
            );
        }
        ball.paint_dot(flatten(sampler.pose(project.time_in(shot)).rotation.into()), Color32::WHITE, 3.5);
        let help = "The cubic spline in four dimensions that the rational map takes onto the sphere.";
        ui.add_enabled(!curves.lifted.is_empty(), egui::Checkbox::new(&mut sphere.show_lifted, "Show the curve in R⁴"))
            .on_hover_text(help);
    }
}

/// The least eigenvector of the points' second moments, by power iteration.
fn least_varying_direction(points: &[DQuat]) -> DQuat {
    let outer = |point: DVec4| DMat4::from_cols(point * point.x, point * point.y, point * point.z, point * point.w);
    let moments = points.iter().map(|point| outer((*point).into())).sum::<DMat4>() / points.len().max(1) as f64;
    // The floor keeps the inverse finite, and the choice steady, when several directions are equally idle.
    let inverse = (moments + DMat4::IDENTITY * 1e-4).inverse();
    DQuat::from_vec4((0..24).fold(DVec4::new(0.3, 0.2, 0.9, 0.1), |guess, _| (inverse * guess).normalize()))
}

struct Ball {
    painter: Painter,
    centre: Pos2,
    radius: f32,
    turn: DQuat,
}

impl Ball {
    /// The place on the screen, and how strongly to draw it: the far side is faint.
    fn place(&self, point: DVec3) -> (Pos2, f32) {
        let seen = (self.turn * point).as_vec3();
        (self.centre + vec2(seen.x, -seen.y) * self.radius, (0.7 + seen.z).clamp(0.3, 1.0))
    }

    fn paint_globe(&self) {
        self.painter.circle(self.centre, self.radius, theme::WELL, (1.0, theme::HOVER));
        let circle = || (0..=48).map(|step| (f64::from(step) * std::f64::consts::TAU / 48.0).sin_cos());
        for sixth in 0..6 {
            let (sine, cosine) = (f64::from(sixth * 30).to_radians()).sin_cos();
            self.paint_line(circle().map(|(a, b)| DVec3::new(a * cosine, b, a * sine)), theme::BORDER, 1.0);
            self.paint_line(circle().map(|(a, b)| DVec3::new(a * sine, cosine, b * sine)), theme::BORDER, 1.0);
        }
    }

    fn paint_line(&self, points: impl Iterator<Item = DVec3>, colour: Color32, width: f32) {
        let places: Vec<_> = points.map(|point| self.place(point)).collect();
        let segment = |pair: &[(Pos2, f32)]| {
            Shape::line_segment([pair[0].0, pair[1].0], (width, colour.gamma_multiply(pair[0].1)))
        };
        self.painter.extend(places.windows(2).map(segment));
    }

    fn paint_dot(&self, point: DVec3, colour: Color32, radius: f32) {
        let (at, strength) = self.place(point);
        self.painter.circle_filled(at, radius, colour.gamma_multiply(strength));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_pan_is_drawn_on_the_balls_surface() {
        let pan: Vec<_> =
            (0..50).map(|step| DQuat::from_rotation_y(f64::from(step) * 0.1) * DQuat::from_rotation_x(0.3)).collect();
        let hidden = least_varying_direction(&pan);
        assert!(pan.iter().all(|point| ((hidden.conjugate() * *point).xyz().length() - 1.0).abs() < 1e-9));
    }
}
