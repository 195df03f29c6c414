//! The large 3D view.

mod axes;
mod chrome;
mod cutaway;
mod film;
mod finish;
mod flat;
mod gestures;
mod gizmo;
mod hover;
mod memory;
mod modes;
mod navigation;
mod overlay;
mod picks;
mod pictures;
mod projection;
mod trace;
mod unseen;
mod walking;

use egui::{Rect, Sense, Ui, WidgetType};

pub use self::flat::flat_direction;
pub use self::modes::Navigator;
pub use self::navigation::wheel_clicks;
pub use self::overlay::{Layer, box_edges, rgba};
pub use self::picks::Pick;
use self::pictures::Slot;
pub use self::pictures::TEXTURES;
pub use self::projection::Projection;
use super::theme;
use super::widgets::{self, Controls};
use crate::editor::jobs::analysis::Analysis;
use crate::editor::model::camera::{Camera, Viewpoint};
use crate::editor::model::history::StateId;
use crate::editor::model::notices::Notices;
use crate::editor::model::playback::Playback;
use crate::editor::model::preferences::Preferences;
use crate::editor::model::project::Project;
use crate::editor::model::saved::Saved;
use crate::editor::model::stage::Stage;
use crate::path::keying::KeyRef;
use crate::render::Overlay;

/// What the large view shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mode {
    #[default]
    Free,
    /// The camera's picture; the free view takes the preview's place.
    Film,
    /// The picture at a key, which follows the navigation.
    Through(KeyRef),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tool {
    #[default]
    Move,
    Rotate,
}

#[derive(Default)]
pub struct View {
    pub camera: Camera,
    pub mode: Mode,
    pub tool: Tool,
    pub flying: bool,
    /// What the next click on the scene is for.
    pub pick: Option<Pick>,
    flat: Option<flat::Flat>,
    /// What the open tool asks for in the view. It is shown once, so the tool sets it in each frame.
    pub prompt: Option<&'static str>,
    /// Up to which share of its height the scene shows, while it is cut away.
    pub cutaway: Option<f64>,
    /// Where the picture was in the last frame.
    pub rect: Option<Rect>,
    pub pictures: pictures::Requests,
    pub unseen: unseen::Unseen,
    /// One for each [`Layer`].
    pub overlays: [Overlay; 6],
    /// The view before a tool moved it, and the document's state then.
    before_tool: Option<(Viewpoint, StateId)>,
    /// The free view to go back to after looking through a key.
    parked: Option<Viewpoint>,
    gesture: Option<gestures::Gesture>,
    hover: hover::Hover,
    walk: navigation::Walk,
    finish: finish::Finish,
    gizmo: gizmo::Gizmo,
    trace: trace::Trace,
    drawn: overlay::Drawn,
}

impl View {
    pub fn reset(&mut self) {
        (self.mode, self.parked, self.gesture, self.pick, self.flat) = (Mode::Free, None, None, None, None);
    }

    /// A new device has none of them.
    pub fn forget_textures(&mut self) {
        (self.finish, self.unseen) = (Default::default(), self.unseen.afresh());
    }

    pub fn projection(&self) -> Projection {
        let unshown = Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(960.0, 540.0));
        self.projection_from(self.camera.now(), self.rect.unwrap_or(unshown))
    }
}

pub struct ViewPanel<'a> {
    pub view: &'a mut View,
    pub project: &'a mut Project,
    pub playback: &'a mut Playback,
    pub notices: &'a mut Notices,
    pub controls: &'a mut Controls,
    pub stage: &'a Stage,
    pub analysis: &'a Analysis,
    pub saved: &'a Saved,
    pub preferences: &'a Preferences,
    pub context: &'a egui::Context,
    pub now: f64,
}

impl ViewPanel<'_> {
    fn navigator(&mut self) -> Navigator<'_> {
        Navigator { view: self.view, project: self.project, stage: self.stage, now: self.now }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let panel = ui.available_rect_before_wrap();
        let response = widgets::named(ui.allocate_rect(panel, Sense::click_and_drag()), WidgetType::Other, "3D view");
        self.navigator().follow_key();
        if self.view.camera.advance(self.now) {
            ui.ctx().request_repaint();
        }
        self.view.trace.update(self.project);
        self.view.rect = Some(self.picture_rect(ui, panel));
        if !self.controls.is_modal {
            self.view_input(&response);
        }

        let (painter, rect) = (ui.painter_at(panel), self.picture_rect(ui, panel));
        self.view.rect = Some(rect);
        self.view.update_overlays(self.project, self.stage, self.analysis, self.preferences);
        if rect != panel {
            painter.rect_filled(panel, 0.0, theme::WELL);
        }
        match self.view.mode {
            Mode::Free => {
                self.view.pictures.paint(&painter, Slot::Large, self.view.projection(), true);
                self.view.paint_unseen(&painter);
                self.paint_gizmo(&painter);
                self.paint_gesture(&painter);
                self.axes_widget(ui, rect);
            }
            Mode::Film => self.paint_film(&painter, Slot::Large, rect, self.project.pose()),
            Mode::Through(at) => self.paint_film(&painter, Slot::Large, rect, self.project.key_pose(at)),
        }
        self.view_chrome(ui, panel);
        response.context_menu(|ui| self.controls.key_menu(ui, self.project));
    }

    fn picture_rect(&self, ui: &Ui, panel: Rect) -> Rect {
        use egui::emath::GuiRounding;
        let rect = if self.view.mode == Mode::Free { panel } else { film::fit(panel, self.project.document().size) };
        rect.round_to_pixels(ui.pixels_per_point())
    }
}
