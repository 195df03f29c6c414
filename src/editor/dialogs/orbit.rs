//! Adding an orbit or a helix, with a live preview.

use std::f64::consts::TAU;

use egui::Ui;
use glam::{DQuat, DVec3};

use super::{Flow, Form, Kind, apply_or_cancel};
use crate::editor::Editor;
use crate::editor::view::Viewpoint;
use crate::editor::widgets::{self, Number};
use crate::path::{self, Shot, Timing, UpAxis, limits};
use crate::scene::{Bounds, Hit};

/// Angles over the horizon, in radians.
const STEEPEST: f64 = 1.0;
const USUAL_ELEVATION: f64 = 0.6;

#[derive(Clone, Copy, PartialEq)]
struct Settings {
    is_helix: bool,
    centre: DVec3,
    radius: f64,
    height: f64,
    turns: f64,
    rise: f64,
    secs: f64,
}

pub struct Orbit {
    /// The level direction from the centre to the start.
    outward: DVec3,
    place: std::ops::Range<usize>,
    settings: Settings,
    /// The radius and height that the tool chose. A click may choose again, unless the user has changed them.
    suggested: [f64; 2],
    previewed: Option<Settings>,
}

impl Orbit {
    /// Circles what is in the middle of the view. From outside the scene, the orbit shows what the view does, and the
    /// view steps back to show the orbit; among walls, the orbit is drawn in closer instead.
    pub fn new(editor: &mut Editor) -> Self {
        let (projection, view, up) =
            (editor.view.projection(), editor.view.camera.destination(), editor.project.document().up);
        let (focus, size) = (editor.stage.focus(), editor.stage.size());
        let is_outside = view.eye.distance(focus.centre()) > 0.5 * size;
        let shows_whole_scene = view.pivot().distance(focus.centre()) < 0.01 * size && is_outside;
        let hit = editor.pick(&projection, projection.rect.center()).filter(|_| !shows_whole_scene);
        let centre = hit.map_or(view.pivot(), |hit| hit.point);
        let toward = view.eye - centre;
        let outward =
            toward.reject_from(up.vector()).try_normalize().filter(|level| level.dot(toward) > 1e-3 * toward.length());
        // Seen from straight above, the orbit starts at the bottom of the view.
        let outward = outward.unwrap_or(
            (view.rotation * DVec3::NEG_Y).reject_from(up.vector()).normalize_or(up.world_from_y_up() * DVec3::Z),
        );
        let elevation = toward.dot(up.vector()).atan2(toward.dot(outward));
        // A plan view says where the centre is, but not how the orbit should see it.
        let (elevation, farthest) =
            if elevation.abs() > STEEPEST { (USUAL_ELEVATION.copysign(elevation), 0.8) } else { (elevation, 2.0) };
        let distance = toward.length().min(farthest * size) * if is_outside { 1.0 } else { 0.5 };
        let (radius, height) = ((distance * elevation.cos()).max(1e-3 * size), distance * elevation.sin());
        if is_outside {
            let ring = (0..16)
                .map(|step| DQuat::from_axis_angle(up.vector(), TAU * f64::from(step) / 16.0) * outward * radius);
            let shown = Bounds::of(ring.map(|offset| centre + offset + up.vector() * height).chain([centre]));
            editor.glide_for_tool(Viewpoint::framing_box(shown, view.rotation, projection.aspect()));
        }
        let place = editor.place_for_new_shots();
        let settings = Settings { is_helix: false, centre, radius, height, turns: 1.5, rise: radius / 2.0, secs: 12.0 };
        Self { outward, place, settings, suggested: [radius, height], previewed: None }
    }

    fn shot(&self, up: UpAxis) -> Shot {
        let Settings { is_helix, centre, radius, height, turns, rise, secs } = self.settings;
        let start = centre + self.outward * radius + up.vector() * height;
        let shot = if is_helix {
            path::helix(centre, start, up, turns, rise, secs)
        } else {
            Shot { timing: Timing::Paced, ..path::orbit(centre, start, up, secs) }
        };
        Shot { name: if is_helix { "Helix" } else { "Orbit" }.into(), ..shot }
    }
}

/// For a click under a ceiling: the place at eye height over it, and the radius that clears the walls there.
fn room_above(editor: &Editor, surface: Hit) -> Option<(DVec3, f64)> {
    let (up, eye_height) = (editor.project.document().up, editor.stage.eye_height);
    let gap = |from, way| editor.gap(from, way).unwrap_or(f64::INFINITY);
    let lifted = surface.point + surface.normal * 0.05 * eye_height;
    let ceiling = gap(lifted, up.vector());
    if ceiling > 4.0 * eye_height
        || surface.normal.dot(up.vector()) < 0.5
        || editor.stage.scene()?.triangle_count() == 0
    {
        return None;
    }
    let eyes = lifted + up.vector() * (0.95 * eye_height).min(0.7 * ceiling);
    let ways = (0..32).map(|step| up.rotation(TAU * f64::from(step) / 32.0, 0.0, 0.0) * DVec3::Z);
    let nearest = ways.map(|way| gap(eyes, way)).fold(4.0 * eye_height, f64::min);
    Some((eyes, (0.75 * nearest).max(0.1 * eye_height)))
}

impl Form for Orbit {
    const KIND: Kind = Kind::Tool;

    fn title(&self) -> &str {
        "Add an orbit"
    }

    fn click(&mut self, editor: &mut Editor, surface: Hit) {
        let Settings { centre, radius, height, rise, .. } = &mut self.settings;
        *centre = surface.point;
        let Some((eyes, room)) = room_above(editor, surface) else { return };
        // In a room, the camera circles at eye height and looks a little down, not at the carpet.
        let drop = (0.2 * room).min(eyes.distance(surface.point));
        *centre = eyes - editor.project.document().up.vector() * drop;
        if self.suggested == [*radius, *height] {
            (*radius, *height, *rise) = (room, drop, -drop);
            self.suggested = [room, drop];
        }
    }

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow {
        editor.view.prompt = Some("Click: circles that spot | Space: plays");
        let (settings, size) = (&mut self.settings, editor.stage.size());
        let shapes = [
            (false, "Circle", "One closed, evenly paced turn."),
            (true, "Helix", "A spiral that climbs or sinks as it turns."),
        ];
        widgets::choice_row(ui, "Shape", &mut settings.is_helix, &shapes);
        widgets::point_row(ui, "Centre", &mut settings.centre, size);
        let length = |name, help, least: f64| Number {
            name,
            help,
            range: least..=size * 100.0,
            step: size * 1e-3,
            decimals: 2,
            unit: "",
        };
        length("Radius", "The distance from the centre, measured level.", size * 1e-4).row(ui, &mut settings.radius);
        length("Height", "How far above the centre the camera starts.", -size * 100.0).row(ui, &mut settings.height);
        if settings.is_helix {
            length("Rise", "How far the camera climbs in all.", -size * 100.0).row(ui, &mut settings.rise);
            Number {
                name: "Turns",
                help: "How many times round.",
                range: 0.1..=50.0,
                step: 0.01,
                decimals: 2,
                unit: "",
            }
            .row(ui, &mut settings.turns);
        }
        let range = 0.5..=limits::MAX_DURATION_SECS;
        Number { name: "Duration", help: "The shot's length.", range, step: 0.05, decimals: 2, unit: " s" }
            .row(ui, &mut settings.secs);
        if self.previewed.replace(self.settings) != Some(self.settings) {
            editor.project.preview("Add orbit", |document, _| {
                document.shots.splice(self.place.clone(), [self.shot(document.up)]);
            });
            editor.project.go_to_shot(self.place.start);
        }
        apply_or_cancel(editor, ui, "Add shot")
    }
}
