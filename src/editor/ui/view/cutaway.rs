//! Seeing into a closed scene: the editing view leaves out the backs of walls, and everything above a height.

use egui::{Rect, Ui, UiBuilder, WidgetType, vec2};
use glam::DVec3;

use super::{Navigator, View, ViewPanel};
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::ui::{theme, widgets};

/// As a share of the scene's height.
const NO_CUT: f64 = 1.0;
/// Under the ceiling of one storey, and over its furniture.
const BELOW_THE_ROOF: f64 = 0.6;
/// 144 rays tell a majority, within one frame.
const PROBES_A_SIDE: u32 = 12;

impl View {
    /// The height above which the editing view shows nothing, while it is a cutaway.
    pub fn cutaway_height(&self, project: &Project, stage: &Stage) -> Option<f64> {
        let (share, focus, up) = (self.cutaway?, stage.focus(), project.document().up.vector());
        let (low, rise) = (focus.min.dot(up).min(focus.max.dot(up)), focus.size().dot(up).abs());
        Some(if share < NO_CUT { low + rise * share } else { f64::INFINITY })
    }
}

impl Navigator<'_> {
    pub fn toggle_cutaway(&mut self) {
        self.view.cutaway = match self.view.cutaway {
            Some(_) => None,
            None => Some(if self.faces_inward() { NO_CUT } else { BELOW_THE_ROOF }),
        };
    }

    /// From outside, a level that was built to be seen from within is only a lump.
    pub fn open_up_closed_scene(&mut self) {
        if self.view.cutaway.is_none() && self.faces_inward() {
            self.view.cutaway = Some(NO_CUT);
        }
    }

    /// Whether most rays from above meet the back of a ceiling, and then a floor.
    fn faces_inward(&self) -> bool {
        let Some(spatial) = self.stage.spatial() else { return false };
        let (focus, up_axis) = (self.stage.focus(), self.project.document().up);
        let (up, size) = (up_axis.vector(), focus.diagonal());
        let (mut met, mut opened) = (0, 0);
        for probe in 0..PROBES_A_SIDE.pow(2) {
            let [x, z] = [probe % PROBES_A_SIDE, probe / PROBES_A_SIDE]
                .map(|step| (f64::from(step) + 0.5) / f64::from(PROBES_A_SIDE) - 0.5);
            let origin = focus.centre() + up_axis.world_from_y_up() * DVec3::new(x, 0.0, z) * focus.size() + up * size;
            let Some(outside) = spatial.pick(origin, -up, 0.0, None) else { continue };
            let inside = spatial.pick_inside(origin, -up, 0.0, None, up, f64::INFINITY);
            met += 1;
            opened += u32::from(inside.is_some_and(|inside| inside.distance > outside.distance + 0.01 * size));
        }
        2 * opened > met
    }
}

impl ViewPanel<'_> {
    /// The slider that goes beside the cutaway's button.
    pub(super) fn cutaway_slider(&mut self, ui: &mut Ui, corner: egui::Pos2) {
        // A plan is of little use with the roof on, so there it is always at hand.
        let Some(before) = self.view.cutaway.or(self.view.is_flat().then_some(NO_CUT)) else { return };
        let mut share = before;
        let rect = Rect::from_min_size(corner, vec2(190.0, 32.0));
        ui.interact(rect, ui.id().with("cutaway"), egui::Sense::click_and_drag());
        ui.painter().rect_filled(rect, 7.0, theme::SCRIM);
        let row = UiBuilder::new().max_rect(rect.shrink2(vec2(10.0, 0.0)));
        let mut row = ui.new_child(row.layout(egui::Layout::left_to_right(egui::Align::Center)));
        row.label(egui::RichText::new("See inside").size(12.0));
        row.spacing_mut().slider_width = row.available_width();
        row.spacing_mut().interact_size.y = 16.0;
        let slider = row.add(egui::Slider::new(&mut share, 0.02..=NO_CUT).show_value(false).smart_aim(false));
        if share != before {
            self.view.cutaway = Some(share);
        }
        let help = "Drag left to take away the roof and the upper floors. The film is not affected.";
        if widgets::named(slider, WidgetType::Slider, "Cutaway height").on_hover_text(help).hovered() {
            self.controls.hint = "Drag: the height of the cut | X: show the whole scene";
        }
    }
}
