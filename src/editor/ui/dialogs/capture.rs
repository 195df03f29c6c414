//! Standing a capture level, and cropping it with a box.

use egui::{CursorIcon, Pos2, Rect, Sense, Ui, WidgetType, vec2};
use glam::{DQuat, DVec3};

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::tool::apply_or_cancel;
use crate::editor::model::camera::Viewpoint;
use crate::editor::ui::theme;
use crate::editor::ui::view::{Layer, Projection, box_edges, rgba};
use crate::editor::ui::widgets::{self, Length, Number};
use crate::path::{Document, UpAxis};
use crate::render::{Dot, Overlay};
use crate::scene::{Bounds, Hit};
use crate::staging::Crop;

const LABEL: &str = "Level and crop";
/// In egui points.
const HANDLE_RADIUS: f32 = 6.0;
const PROMPTS: [&str; 3] = [
    "Click three points of the ground, far apart",
    "Click a second point of the ground",
    "Click a third point of the ground",
];

#[derive(Default)]
pub struct LevelAndCrop {
    /// While the ground is being clicked, its points so far.
    clicked: Option<Vec<DVec3>>,
    /// Why the last try at levelling did nothing.
    remark: Option<&'static str>,
}

impl LevelAndCrop {
    /// The view turns with the scene, so that it shows the same things, now level.
    fn change_level(&mut self, context: &mut DialogContext, change: impl FnOnce(&mut Document)) {
        let before = context.project.document().staging.levelled_from_file();
        context.project.adjust(LABEL, |document, _| change(document));
        let (document, view) = (context.project.document(), context.view.camera.destination());
        let turn = document.staging.levelled_from_file() * before.conjugate();
        let carried = Viewpoint { eye: turn * view.eye, rotation: turn * view.rotation, ..view };
        let level = Viewpoint { rotation: document.up.look_along(carried.pose().forward()), ..carried };
        context.navigator().glide_for_tool(level);
        context.view.camera.set(carried);
        context.view.camera.glide_to(level, context.now);
        (self.clicked, self.remark) = (None, None);
    }

    /// `normal` is in the path's coordinates.
    fn level_to(&mut self, context: &mut DialogContext, normal: DVec3) {
        self.change_level(context, |document| {
            document.level_to(document.staging.levelled_from_file().conjugate() * normal)
        });
    }

    fn ground_rows(&mut self, context: &mut DialogContext, ui: &mut Ui) {
        let buttons = [
            ["Find", "Find the ground", "Level the largest flat ground, or go by the capture's cameras."],
            ["Click", "Click the ground", "Click three points of the ground, from above it."],
            ["Reset", "Reset the level", "Leave the capture as its file has it."],
        ];
        let up = context.project.document().up;
        match widgets::button_row(
            ui,
            "Ground",
            self.clicked.as_ref().map(|_| 1),
            &buttons.map(|it| it.map(String::from)),
        ) {
            Some(0) => match context.stage.scene().and_then(|scene| scene.ground_normal(up.vector())) {
                Some(normal) => self.level_to(context, normal),
                None => self.remark = Some("No flat ground was found. Click three points of it."),
            },
            Some(1) => (self.clicked, self.remark) = (self.clicked.is_none().then(Vec::new), None),
            Some(_) => self.change_level(context, |document| document.set_level(None, up)),
            None => {}
        }
        let document = context.project.document();
        let state = document.staging.level.map_or("As its file has it.".into(), |_| {
            format!("Turned by {:.1}°. Exported cameras still match the file.", document.tilt_degrees())
        });
        widgets::note(ui, self.remark.map_or(state, String::from));
    }

    fn crop_rows(&mut self, context: &mut DialogContext, ui: &mut Ui) {
        let (before, up) = (context.project.document().staging.crop, context.project.document().up);
        let (mut crop, mut is_cropped) = (before, before.is_some());
        let help = "Splats outside the box are not drawn, and are not in the camera's way. The file is not changed.";
        if widgets::switch_row(ui, "Crop", "Keep only a box", help, &mut is_cropped) {
            let focus = context.stage.focus().grown(0.02 * context.stage.size());
            crop =
                is_cropped.then_some(Crop { position: focus.centre(), rotation: DQuat::IDENTITY, size: focus.size() });
        }
        if let Some(crop) = &mut crop {
            let size = context.stage.loaded().map_or(1.0, |loaded| loaded.whole.focus.diagonal());
            let least = 1e-3 * size;
            widgets::point_row(ui, "Centre", &mut crop.position, size);
            widgets::row(ui, "Size", |ui| {
                let (width, help) = (widgets::share_of_line(ui, 3), "Or drag the dots on the box's faces.");
                for (axis, name) in ["Size X", "Size Y", "Size Z"].into_iter().enumerate() {
                    let length = Length {
                        name,
                        help,
                        range: least..=1e3 * size,
                        step: 1e-2 * size,
                        ruler: context.stage.ruler(),
                    };
                    length.show(ui, width, &mut crop.size[axis]);
                }
            });
            turn_row(ui, crop, up);
            if self.clicked.is_none() {
                drag_faces(ui, &context.view.projection(), crop, least);
            }
        }
        if crop != before {
            context.project.adjust(LABEL, |document, _| document.staging.crop = crop);
        }
    }
}

fn turn_row(ui: &mut Ui, crop: &mut Crop, up: UpAxis) {
    let before = up.yaw_pitch_roll(crop.rotation * up.world_from_y_up())[0].to_degrees();
    let (mut turn, help) = (before, "About the up axis.");
    if (Number { name: "Turn", help, range: -180.0..=180.0, step: 0.5, decimals: 1, unit: "°" }).row(ui, &mut turn) {
        crop.rotation = DQuat::from_axis_angle(up.vector(), (turn - before).to_radians()) * crop.rotation;
    }
}

/// A dot on each face moves that face, and leaves the opposite one where it is.
fn drag_faces(ui: &Ui, projection: &Projection, crop: &mut Crop, least: f64) {
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let outward = crop.rotation.normalize() * DVec3::AXES[axis] * sign;
        let middle = crop.position + outward * crop.size[axis] / 2.0;
        let Some(at) = projection.project(middle).filter(|&at| projection.rect.contains(at)) else { continue };
        let name = format!("Crop face {}{}", if sign > 0.0 { '+' } else { '-' }, ["X", "Y", "Z"][axis]);
        let room = Rect::from_center_size(at, vec2(4.0, 4.0) * HANDLE_RADIUS);
        let area = egui::Area::new(ui.id().with(&name)).fixed_pos(room.min).constrain(false).fade_in(false);
        let response = area.show(ui.ctx(), |ui| {
            let response = ui.allocate_rect(room, Sense::drag());
            let colour = if response.hovered() || response.dragged() { theme::TEXT } else { theme::AXES[axis] };
            ui.painter().circle(at, HANDLE_RADIUS, colour, (1.5, theme::SCRIM));
            widgets::named(response, WidgetType::Other, &name)
                .on_hover_cursor(CursorIcon::Grab)
                .on_hover_text("Drag to move this face.")
        });
        let pointer = response.inner.interact_pointer_pos().filter(|_| response.inner.drag_delta() != egui::Vec2::ZERO);
        if let Some(wanted) = pointer.and_then(|pointer| along_line(projection, pointer, middle, outward)) {
            let growth = wanted.clamp(least - crop.size[axis], crop.size.length());
            crop.size[axis] += growth;
            crop.position += outward * growth / 2.0;
        }
    }
}

/// How far from `start` a line comes nearest to the pointer's ray, unless it is seen end on.
fn along_line(projection: &Projection, pointer: Pos2, start: DVec3, way: DVec3) -> Option<f64> {
    let across = way.reject_from(projection.ray(pointer));
    let off = projection.unproject(pointer, projection.depth(start)) - start;
    (across.length_squared() > 0.01).then(|| off.dot(across) / across.length_squared())
}

impl Dialog for LevelAndCrop {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        LABEL
    }

    fn click(&mut self, context: &mut DialogContext, surface: Hit) {
        let Some(points) = &mut self.clicked else { return };
        points.push(surface.point);
        let &[a, b, c] = &points[..] else { return };
        let (across, longest) = ((b - a).cross(c - a), a.distance(b).max(b.distance(c)).max(c.distance(a)));
        if across.length() <= 0.1 * longest * longest {
            points.clear();
            return self.remark = Some("Those points are nearly in a line. Click three that are far apart.");
        }
        // The ground is seen from above.
        self.level_to(context, across.normalize() * across.dot(context.view.camera.now().eye - a).signum());
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        self.ground_rows(context, ui);
        if context.stage.loaded().is_some_and(|loaded| loaded.whole.splat_count() > 0) {
            ui.add_space(6.0);
            self.crop_rows(context, ui);
        }
        let crop = context.project.document().staging.crop;
        let cube = Bounds { min: DVec3::NEG_ONE, max: DVec3::ONE };
        let dot = |&at: &DVec3| Dot { at, colour: rgba(theme::ACCENT), radius: 5.0 };
        let overlay = Overlay {
            lines: crop
                .iter()
                .flat_map(|crop| box_edges(cube.corners().map(|it| crop.world_from_cube().transform_point3(it))))
                .collect(),
            dots: self.clicked.iter().flatten().map(dot).collect(),
        };
        context.view.set_overlay(Layer::Tool, overlay);
        context.view.prompt = self
            .clicked
            .as_ref()
            .map(|points| PROMPTS[points.len()])
            .or(crop.map(|_| "Drag a dot: moves that face of the box"));
        apply_or_cancel(context, ui, "Apply")
    }
}
