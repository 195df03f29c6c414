//! The large 3D view.

mod axes;
mod camera;
mod chrome;
mod cutaway;
mod film;
mod gestures;
mod gizmo;
mod hover;
mod memory;
mod modes;
mod navigation;
mod overlay;
mod projection;
mod trace;

use egui::{Rect, Sense, Ui, WidgetType};

pub use self::camera::{Camera, Viewpoint};
pub use self::memory::LastView;
pub use self::navigation::wheel_clicks;
pub use self::overlay::rgba;
pub use self::projection::Projection;
use super::cursor::KeyRef;
use super::pictures::Slot;
use super::{Editor, theme, widgets};
use crate::path::Pose;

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
    /// What the open tool asks for in the view. It is shown once, so the tool sets it in each frame.
    pub prompt: Option<&'static str>,
    /// Up to which share of its height the scene shows, while it is cut away.
    pub cutaway: Option<f64>,
    /// Where the picture was in the last frame.
    pub rect: Option<Rect>,
    /// The key that was last stood on a surface, as it was placed.
    pub last_stood: Option<Pose>,
    /// The free view to go back to after looking through a key.
    parked: Option<Viewpoint>,
    gesture: Option<gestures::Gesture>,
    hover: hover::Hover,
    walk: navigation::Walk,
    gizmo: gizmo::Gizmo,
    trace: trace::Trace,
    overlays: overlay::Drawn,
}

impl View {
    pub fn reset(&mut self) {
        (self.mode, self.parked, self.gesture) = (Mode::Free, None, None);
    }

    pub fn projection(&self) -> Projection {
        let unshown = Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(960.0, 540.0));
        Projection { pose: self.camera.now().pose(), rect: self.rect.unwrap_or(unshown) }
    }
}

impl Editor {
    pub(super) fn view_panel(&mut self, ui: &mut Ui) {
        let panel = ui.available_rect_before_wrap();
        let response = widgets::named(ui.allocate_rect(panel, Sense::click_and_drag()), WidgetType::Other, "3D view");
        self.follow_key();
        if self.view.camera.advance(self.now) {
            ui.ctx().request_repaint();
        }
        self.view.trace.update(&self.project);
        self.view.rect = Some(self.picture_rect(ui, panel));
        if !self.is_modal() {
            self.view_input(&response);
        }

        let (painter, rect) = (ui.painter_at(panel), self.picture_rect(ui, panel));
        self.view.rect = Some(rect);
        self.update_overlays();
        if rect != panel {
            painter.rect_filled(panel, 0.0, theme::WELL);
        }
        match self.view.mode {
            Mode::Free => {
                self.pictures.paint(&painter, Slot::Large, rect, self.view.camera.now().pose(), true);
                self.paint_gizmo(&painter);
                self.paint_gesture(&painter);
                self.axes_widget(ui, rect);
            }
            Mode::Film => self.paint_film(&painter, Slot::Large, rect, self.project.pose()),
            Mode::Through(_) => self.paint_film(&painter, Slot::Large, rect, Some(self.view.camera.now().pose())),
        }
        self.view_chrome(ui, panel);
        response.context_menu(|ui| self.key_menu(ui));
    }

    fn picture_rect(&self, ui: &Ui, panel: Rect) -> Rect {
        use egui::emath::GuiRounding;
        let rect = if self.view.mode == Mode::Free { panel } else { film::fit(panel, self.project.document().size) };
        rect.round_to_pixels(ui.pixels_per_point())
    }
}
