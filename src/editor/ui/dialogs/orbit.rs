//! Adding an orbit or a helix, with a live preview.

use std::f64::consts::TAU;

use egui::Ui;
use glam::DVec3;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::tool::apply_or_cancel;
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::model::words;
use crate::editor::ui::view::View;
use crate::editor::ui::widgets::{self, Number};
use crate::path::{self, Shot, UpAxis, limits};
use crate::scene::Hit;

/// Angles over the horizon, in radians.
const STEEPEST: f64 = 1.0;
/// 34 degrees, about that of an isometric drawing.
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
    /// Circles what is in the middle of the view. From outside the scene, the orbit starts with what the view shows;
    /// among walls, it is drawn in closer.
    pub fn new(project: &Project, stage: &Stage, editing_view: &View) -> Self {
        let (view, up) = (editing_view.camera.destination(), project.document().up);
        let (focus, size) = (stage.focus(), stage.size());
        let is_outside = view.eye.distance(focus.centre()) > 0.5 * size;
        let shows_whole_scene = view.pivot().distance(focus.centre()) < 0.01 * size && is_outside;
        let hit =
            editing_view.pick(project, stage, editing_view.projection().rect.center()).filter(|_| !shows_whole_scene);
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
        let place = project.place_for_new_shots();
        let settings = Settings { is_helix: false, centre, radius, height, turns: 1.5, rise: radius / 2.0, secs: 12.0 };
        Self { outward, place, settings, suggested: [radius, height], previewed: None }
    }

    fn shot(&self, up: UpAxis) -> Shot {
        let Settings { is_helix, centre, radius, height, turns, rise, secs } = self.settings;
        let start = centre + self.outward * radius + up.vector() * height;
        let shot = path::arc_spiral(centre, start, up, is_helix.then_some([turns, rise]), secs);
        let Shot { timing, height, zoom, .. } = path::keying::empty_shot();
        Shot { name: if is_helix { "Helix" } else { "Orbit" }.into(), timing, height, zoom, ..shot }
    }
}

/// For a click on a floor among walls: the place at eye height over it, and the radius that clears those walls.
fn room_above(project: &Project, stage: &Stage, surface: Hit) -> Option<(DVec3, f64)> {
    const RAYS: u32 = 32;
    let (up, eye_height) = (project.document().up, stage.eye_height);
    let lifted = surface.point + surface.normal * 0.05 * eye_height;
    let ceiling = stage.cast(project, lifted, up.vector(), 0.0).map_or(f64::INFINITY, |hit| hit.distance);
    let eyes = lifted + up.vector() * (0.95 * eye_height).min(0.7 * ceiling);
    let ways = (0..RAYS).map(|ray| up.rotation(TAU * f64::from(ray) / f64::from(RAYS), 0.0, 0.0) * DVec3::Z);
    let hits: Vec<_> = ways.filter_map(|way| stage.cast(project, eyes, way, 0.0)).collect();
    let walls = hits.iter().filter(|hit| hit.normal.dot(up.vector()) < 0.4).count();
    // Doors and windows let some rays out.
    let is_room = surface.normal.dot(up.vector()) > 0.5 && 3 * walls >= 2 * RAYS as usize;
    let nearest = hits.iter().map(|hit| hit.distance).fold(f64::INFINITY, f64::min);
    is_room.then_some((eyes, (0.75 * nearest).max(0.1 * eye_height)))
}

impl Dialog for Orbit {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        "Add an orbit"
    }

    fn click(&mut self, context: &mut DialogContext, surface: Hit) {
        let Settings { centre, radius, height, rise, .. } = &mut self.settings;
        *centre = surface.point;
        let Some((eyes, room)) = room_above(context.project, context.stage, surface) else { return };
        // In a room, the camera circles at eye height and looks a little down, not at the carpet.
        let drop = (0.2 * room).min(0.5 * eyes.distance(surface.point));
        *centre = eyes - context.project.document().up.vector() * drop;
        if self.suggested == [*radius, *height] {
            (*radius, *height, *rise) = (room, drop, -drop);
            self.suggested = [room, drop];
        }
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        context.view.prompt = Some("Click: circles that spot | Space: plays | Wheel: zooms");
        let (settings, size) = (&mut self.settings, context.stage.size());
        let shapes = [
            (false, "Circle", "One closed, evenly paced turn."),
            (true, "Helix", "A spiral that climbs or sinks as it turns."),
        ];
        widgets::choice_row(ui, "Shape", &mut settings.is_helix, &shapes);
        widgets::point_row(ui, "Centre", &mut settings.centre, size);
        let length = |name, help, least: f64| widgets::Length::large(name, help, least, context.stage);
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
            context.project.preview("Add orbit", |document, _| {
                let shot = self.shot(document.up);
                let name = words::unused_name(&shot.name, &document.shots);
                document.shots.splice(self.place.clone(), [Shot { name, ..shot }]);
            });
            context.project.go_to_shot(self.place.start);
        }
        apply_or_cancel(context, ui, "Add shot")
    }
}
