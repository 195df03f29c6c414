//! Adding an orbit or a helix, with a live preview.

use egui::Ui;
use glam::DVec3;

use super::{Flow, Form, Kind, apply_or_cancel};
use crate::editor::Editor;
use crate::editor::widgets::{self, Number};
use crate::path::{self, Shot, Timing, UpAxis, limits};
use crate::scene::Hit;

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
        let offset = (view.eye - centre).clamp_length_max(2.0 * size) * if is_outside { 1.0 } else { 0.5 };
        if is_outside {
            editor.glide_to_frame(centre + offset.project_onto(up.vector()) / 2.0, 1.05 * offset.length());
        }
        let outward = offset.reject_from(up.vector()).normalize_or(up.world_from_y_up() * DVec3::Z);
        let radius = offset.dot(outward).max(0.3 * offset.length()).max(1e-3 * editor.stage.size());
        let place = editor.place_for_new_shots();
        let settings = Settings {
            is_helix: false,
            centre,
            radius,
            height: offset.dot(up.vector()),
            turns: 1.5,
            rise: radius / 2.0,
            secs: 12.0,
        };
        Self { outward, place, settings, previewed: None }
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

impl Form for Orbit {
    const KIND: Kind = Kind::Tool;

    fn title(&self) -> &str {
        "Add an orbit"
    }

    fn click(&mut self, _: &mut Editor, surface: Hit) {
        self.settings.centre = surface.point;
    }

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow {
        widgets::note(ui, "Click on the scene to move the centre.");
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
