//! The move and rotate gizmo on the selected keys, or on a model.
//!
//! The gizmo crate works partly in f32, so it is given a small world of its own: the selection's centre at the
//! origin, and the eye one unit from it.

use egui::{Color32, Painter, Pos2, vec2};
use glam::dcamera::rh::proj::directx;
use glam::{DAffine3, DMat4, DQuat, DVec3};
use transform_gizmo::math::Transform;
use transform_gizmo::{GizmoConfig, GizmoInteraction, GizmoMode, GizmoOrientation, GizmoVisuals, enum_set, mint};

use super::{Mode, Tool, ViewPanel};
use crate::editor::model::staging_edits::foot;
use crate::editor::ui::theme;

#[derive(Default)]
pub struct Gizmo {
    handles: transform_gizmo::Gizmo,
    placed: Option<Placement>,
    /// Where the drag has taken the gizmo, in its own world.
    dragged: Transform,
}

#[derive(Clone, Copy)]
struct Placement {
    centre: DVec3,
    unit: f64,
    rotation: DQuat,
    model: Option<usize>,
}

impl Gizmo {
    pub fn release(&mut self) {
        *self = Self::default();
    }

    fn update(&mut self, at: Pos2, drag_started: bool, dragging: bool) {
        let interaction = GizmoInteraction { cursor_pos: (at.x, at.y), hovered: true, drag_started, dragging };
        if let Some((_, targets)) = self.handles.update(interaction, &[self.dragged]) {
            self.dragged = targets[0];
        }
    }
}

impl ViewPanel<'_> {
    pub(super) fn place_gizmo(&mut self, pointer: Option<Pos2>) {
        self.view.gizmo.placed = self.placement();
        let Some(Placement { centre, unit, rotation, .. }) = self.view.gizmo.placed else { return };
        let projection = self.view.projection();
        let (pose, rect) = (projection.pose, projection.rect);
        let rows = |matrix: DMat4| mint::RowMatrix4::from(matrix.transpose().to_cols_array_2d());
        let colour = |colour: Color32| transform_gizmo::Color32::from_rgb(colour.r(), colour.g(), colour.b());
        let [x_color, y_color, z_color] = theme::AXES.map(colour);
        let (aspect, half) =
            (f64::from(rect.aspect_ratio()), projection.units_per_point(unit) * f64::from(rect.height()) / 2.0 / unit);
        let lens = match projection.flat_at {
            Some(_) => directx::orthographic(-half * aspect, half * aspect, -half, half, 0.01, 100.0),
            None => directx::perspective(pose.fov_degrees.to_radians(), aspect, 0.01, 100.0),
        };
        use GizmoMode::*;
        let gizmo = &mut self.view.gizmo;
        gizmo.handles.update_config(GizmoConfig {
            view_matrix: rows(
                DMat4::from_rotation_translation(pose.rotation, (pose.position - centre) / unit).inverse(),
            ),
            projection_matrix: rows(lens),
            viewport: transform_gizmo::Rect::from_x_y_ranges(rect.left()..=rect.right(), rect.top()..=rect.bottom()),
            modes: match self.view.tool {
                Tool::Move => enum_set!(TranslateX | TranslateY | TranslateZ | TranslateXY | TranslateXZ | TranslateYZ),
                Tool::Rotate => enum_set!(RotateX | RotateY | RotateZ),
            },
            orientation: GizmoOrientation::Local,
            snap_angle: 15f32.to_radians(),
            snap_distance: (10f64.powf((half * unit / 14.0).log10().round()) / unit) as f32,
            visuals: GizmoVisuals {
                x_color,
                y_color,
                z_color,
                inactive_alpha: 1.0,
                highlight_color: Some(transform_gizmo::Color32::WHITE),
                stroke_width: 3.5,
                gizmo_size: 66.0,
                ..Default::default()
            },
            pixels_per_point: self.context.pixels_per_point(),
            ..Default::default()
        });
        gizmo.dragged = Transform { rotation: rotation.to_array().into(), ..Transform::default() };
        // A key under the pointer comes first, so the handles must not light up there.
        let far_away = egui::pos2(-1e4, -1e4);
        gizmo.update(
            pointer.filter(|_| self.view.hover == super::hover::Hover::Gizmo).unwrap_or(far_away),
            false,
            false,
        );
    }

    fn placement(&self) -> Option<Placement> {
        let (document, selection) = (self.project.document(), &self.project.cursor.selection);
        if self.view.mode != Mode::Free || !self.controls.can_edit || self.view.pick.is_some() {
            return None;
        }
        if let Some(index) = self.stage.selected_model().filter(|_| selection.is_empty()) {
            let whole = &self.stage.loaded()?.whole;
            let model = Some(&whole.models[index]).filter(|model| model.fault.is_none() && !model.is_draped())?;
            let centre = whole.scene_from_model(&document.staging, index).transform_point3(foot(model.focus, model.up));
            let unit = self.view.projection().depth(centre);
            return (unit > 0.0).then_some(Placement { centre, unit, rotation: DQuat::IDENTITY, model: Some(index) });
        }
        let first = selection.first()?.get(document)?;
        let offsets = selection.iter().filter_map(|at| at.get(document)).map(|key| key.position - first.position);
        let centre = first.position + offsets.sum::<DVec3>() / selection.len() as f64;
        let unit = self.view.projection().depth(centre);
        // Rings in the key's level frame pan, tilt and roll it, one thing each.
        let heading = document.up.rotation(document.up.yaw_pitch_roll(first.rotation)[0], 0.0, 0.0);
        let rotation = if self.view.tool == Tool::Rotate { heading } else { DQuat::IDENTITY };
        (unit > self.stage.nearest_shown()).then_some(Placement { centre, unit, rotation, model: None })
    }

    pub(super) fn gizmo_is_under(&self, at: Pos2) -> bool {
        self.view.gizmo.placed.is_some() && self.view.gizmo.handles.pick_preview((at.x, at.y))
    }

    pub(super) fn grab_gizmo(&mut self, at: Pos2) {
        self.view.gizmo.update(at, true, true);
    }

    pub(super) fn drag_gizmo(&mut self, at: Pos2, snapping: bool) {
        let gizmo = &mut self.view.gizmo;
        let Some(Placement { centre, unit, rotation, model }) = gizmo.placed else { return };
        gizmo.handles.update_config(GizmoConfig { snapping, ..*gizmo.handles.config() });
        gizmo.update(at, false, true);
        let Transform { translation, rotation: turned, .. } = gizmo.dragged;
        let moved = DVec3::from_array(translation.into()) * unit;
        let turn = (DQuat::from_array(turned.into()) * rotation.conjugate()).normalize();
        if let Some(index) = model {
            let change =
                DAffine3::from_rotation_translation(turn, centre + moved) * DAffine3::from_translation(-centre);
            return self.project.preview_model(self.stage, index, change);
        }
        if self.view.tool == Tool::Move {
            return self.move_selection(moved);
        }
        let keys = self.project.keys_to_pose();
        self.project.preview("Rotate keys", |document, _| {
            for at in keys {
                let key = &mut document.shots[at.shot].keys[at.key];
                (key.position, key.rotation) = (centre + turn * (key.position - centre), turn * key.rotation);
                key.target = key.target.map(|target| centre + turn * (target - centre));
            }
        });
    }

    pub(super) fn paint_gizmo(&mut self, painter: &Painter) {
        if self.view.gesture.is_none() || self.view.is_navigating() || self.view.is_moving_keys() {
            self.place_gizmo(self.context.pointer_hover_pos());
        }
        if self.view.gizmo.placed.is_none() {
            return;
        }
        let drawing = self.view.gizmo.handles.draw();
        let mut mesh = egui::Mesh { indices: drawing.indices, ..Default::default() };
        for (at, [r, g, b, a]) in drawing.vertices.into_iter().zip(drawing.colors) {
            mesh.vertices.push(egui::epaint::Vertex::untextured(
                at.into(),
                egui::Rgba::from_rgba_premultiplied(r, g, b, a).into(),
            ));
        }
        // A dark edge, for pale scenes.
        for offset in [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(-1.0, 1.0), vec2(1.0, 1.0)] {
            let mut edge = mesh.clone();
            edge.translate(offset);
            edge.vertices.iter_mut().for_each(|vertex| vertex.color = Color32::from_black_alpha(vertex.color.a() / 3));
            painter.add(edge);
        }
        painter.add(mesh);
    }
}
