//! Commands that wait for a click on the scene, in the editing view or in the camera's picture.

use egui::Pos2;

use super::{Mode, Projection, View, ViewPanel};
use crate::editor::commands::Command;
use crate::plan::follow;
use crate::scene::Hit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pick {
    Target,
    Focus,
    Object,
    Label,
}

impl Pick {
    /// What it asks for, and the command that starts and ends it.
    pub(super) fn prompt(self) -> (&'static str, Command) {
        match self {
            Self::Target => ("Click what the camera should look at", Command::PlaceTarget),
            Self::Focus => ("Click what should be in focus", Command::PlaceFocus),
            Self::Label => ("Click the place to label", Command::AddLabel),
            Self::Object => ("Click the object to follow", Command::FollowObject),
        }
    }
}

impl View {
    pub fn toggle_pick(&mut self, pick: Pick) {
        self.pick = (self.pick != Some(pick)).then_some(pick);
    }
}

impl ViewPanel<'_> {
    pub(super) fn pick_in_view(&mut self, at: Pos2) {
        match self.view.mode {
            Mode::Free => self.finish_pick(self.view.pick(self.project, self.stage, at)),
            _ => self.pick_in_film(self.view.projection().rect, at),
        }
    }

    pub(super) fn pick_in_film(&mut self, rect: egui::Rect, at: Pos2) {
        let Some(projection) = self.project.pose().map(|pose| Projection::new(pose, rect)) else { return };
        self.finish_pick(self.stage.cast(
            self.project,
            projection.pose.position,
            projection.ray(at),
            projection.cone(),
        ));
    }

    fn finish_pick(&mut self, surface: Option<Hit>) {
        let (Some(Hit { point, .. }), Some(scene)) = (surface, self.stage.scene()) else {
            return self.notices.tell("There is no surface there. Click on the scene, or press Esc.");
        };
        match self.view.pick {
            Some(Pick::Target) => self.project.aim_at(point),
            Some(Pick::Focus) => self.project.focus_on(point),
            Some(Pick::Object) => match follow::object_at(scene, point, self.stage.clip_time(self.project)) {
                Some(object) => self.project.follow(object),
                None => {
                    return self
                        .notices
                        .tell("That does not move. Click an object that the scene animates, or press Esc.");
                }
            },
            Some(Pick::Label) => {
                self.project.add_title(Some(point));
                self.controls.send(crate::editor::commands::Action::EditTitle(true));
            }
            None => {}
        }
        self.view.pick = None;
    }
}
