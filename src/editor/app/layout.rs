//! Where each panel goes, and what it is lent.

use egui::{CentralPanel, Frame, Margin, Panel, Rect, Ui};

use super::Editor;
use crate::editor::ui::bars;
use crate::editor::ui::dialogs::{DialogContext, Dialogs};
use crate::editor::ui::side::SidePanel;
use crate::editor::ui::timeline::{TimelinePanel, lane_heights};
use crate::editor::ui::view::{Navigator, ViewPanel};

impl Editor {
    /// Returns the place of the large view.
    pub(super) fn show_panels(&mut self, ui: &mut Ui) -> Rect {
        // The window is cleared to the panels' colour, which costs a software adapter far less than painting them.
        let bar = |x, y| Frame::new().inner_margin(Margin::symmetric(x, y));
        Panel::top("top bar")
            .frame(bar(8, 6))
            .show(ui, |ui| bars::top_bar(ui, &mut self.controls, &self.project, &self.preferences.recent));
        let status = Panel::bottom("status").exact_size(26.0).frame(bar(12, 0)).show(ui, |ui| ui.max_rect()).inner;

        let widest = (ui.available_width() * 0.5).max(300.0);
        let side =
            Panel::right("side").frame(bar(0, 0)).default_size(self.preferences.side_width).size_range(300.0..=widest);
        let side = side.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            if !self.preferences.side_by_side {
                let height = self.side_panel().preview_height(ui).min(ui.available_width() * 9.0 / 16.0);
                self.view_panel().preview(ui, height);
            }
            self.side_panel().show(ui);
        });
        self.preferences.side_width = side.response.rect.width().round();

        // Lanes come on top of the height that the user has set, so they leave the graph its room.
        let lanes: f32 = lane_heights(self.project.document()).iter().sum();
        let (id, heights) =
            (egui::Id::new("timeline"), 132.0 + lanes..=(ui.available_height() * 0.6).max(132.0 + lanes));
        if std::mem::replace(&mut self.timeline.lanes_height, lanes) != lanes {
            ui.data_mut(|data| data.remove::<egui::PanelState>(id));
        }
        let timeline =
            Panel::bottom(id).frame(bar(0, 0)).resizable(true).default_size(self.preferences.timeline_height + lanes);
        let timeline = timeline.size_range(heights).show(ui, |ui| self.timeline_panel().show(ui));
        self.preferences.timeline_height = timeline.response.rect.height().round() - lanes;

        if self.preferences.side_by_side {
            let beside = Panel::right("beside")
                .frame(bar(0, 0))
                .resizable(false)
                .exact_size((ui.available_width() / 2.0).floor());
            beside.show(ui, |ui| self.view_panel().preview(ui, ui.available_height()));
        }
        let view = CentralPanel::no_frame().show(ui, |ui| self.view_panel().show(ui)).response.rect;
        self.sphere.show(&self.context, view, &mut self.preferences.sphere, &self.project, &mut self.controls.hint);
        let status = &mut ui.new_child(egui::UiBuilder::new().id_salt("status").max_rect(status));
        bars::status_line(status, self.controls.hint, self.project.document(), &self.tasks);
        view
    }

    fn view_panel(&mut self) -> ViewPanel<'_> {
        let Self { view, project, playback, notices, controls, stage, analysis, saved, preferences, context, .. } =
            self;
        ViewPanel {
            view,
            project,
            playback,
            notices,
            controls,
            stage,
            analysis,
            saved,
            preferences,
            context,
            now: self.now,
        }
    }

    fn timeline_panel(&mut self) -> TimelinePanel<'_> {
        let Self { timeline, project, playback, tasks, controls, stage, analysis, preferences, storyboard, .. } = self;
        TimelinePanel {
            storyboard,
            timeline,
            project,
            playback,
            tasks,
            controls,
            stage,
            analysis,
            graph_kind: &mut preferences.graph,
            music: &self.music,
        }
    }

    fn side_panel(&mut self) -> SidePanel<'_> {
        let Self { side, project, stage, controls, analysis, storyboard, .. } = self;
        SidePanel { storyboard, side, project, stage, controls, analysis, now: self.now }
    }

    pub(super) fn navigator(&mut self) -> Navigator<'_> {
        Navigator { view: &mut self.view, project: &mut self.project, stage: &self.stage, now: self.now }
    }

    pub(super) fn dialogs_with_context(&mut self) -> (&mut Dialogs, DialogContext<'_>) {
        let Self { dialogs, project, view, tasks, storyboard, stage, analysis, .. } = self;
        (dialogs, DialogContext { project, view, tasks, storyboard, stage, analysis, now: self.now })
    }
}
