//! Whether a command can run now, and whether it is on.

use super::Editor;
use crate::editor::commands::Command;
use crate::editor::model::history::Direction;
use crate::editor::ui::dialogs::Kind;
use crate::editor::ui::view::{Mode, Pick, Tool, flat_direction};
use crate::editor::ui::widgets::CommandState;
use crate::path::keying::KeyRef;

impl Editor {
    /// Tells the controls how things stand, and says whether that is news.
    pub(super) fn update_controls(&mut self) -> bool {
        // A drag does not count, or the buttons would flicker with each one.
        let state = |command| CommandState { is_enabled: self.can_run(command, false), is_on: self.is_on(command) };
        let (states, dialogs) = (Vec::from_iter(Command::all().map(state)), &self.dialogs);
        let controls = &mut self.controls;
        (controls.can_edit, controls.is_modal) = (!dialogs.has(Kind::Tool), dialogs.has(Kind::Modal));
        controls.is_recording = dialogs.is_recording();
        std::mem::replace(&mut controls.states, states) != controls.states
    }

    pub fn is_dragging(&self) -> bool {
        let in_widget = self.context.input(|input| input.pointer.any_down() && input.pointer.is_decidedly_dragging());
        self.view.is_dragging() || self.timeline.is_dragging() || in_widget
    }

    /// The state of a command that is a switch.
    fn is_on(&self, command: Command) -> Option<bool> {
        let (preferences, view) = (&self.preferences, &self.view);
        Some(match command {
            Command::LookThrough => matches!(view.mode, Mode::Through(_)),
            Command::Hold => self.project.is_holding(),
            Command::MoveTool => view.tool == Tool::Move,
            Command::RotateTool => view.tool == Tool::Rotate,
            Command::LevelNewKeys => preferences.level_new_keys,
            Command::PlaceTarget if view.pick == Some(Pick::Target) => true,
            Command::PlaceFocus if view.pick == Some(Pick::Focus) => true,
            Command::AddLabel if view.pick == Some(Pick::Label) => true,
            Command::MuteShot if self.project.current().is_some_and(|(_, shot)| shot.muted) => true,
            Command::SideBySide => preferences.side_by_side,
            Command::PlanView | Command::FrontView | Command::SideView => {
                view.is_flat_toward(flat_direction(command, self.project.document().up))
            }
            Command::Repeat => preferences.repeat,
            Command::Swap => view.mode == Mode::Film,
            Command::Trackball => !view.flying && !preferences.turntable,
            Command::Turntable => !view.flying && preferences.turntable,
            Command::Fly => view.flying,
            Command::Record if self.dialogs.is_recording() => true,
            Command::SeeInside => view.cutaway.is_some(),
            Command::Feet => preferences.in_feet,
            Command::HideDoors => self.project.hides_doors(),
            Command::Grid => preferences.grid,
            Command::Guides => preferences.guides,
            Command::ColourBySpeed => preferences.colour_by_speed,
            Command::Unseen => view.unseen.is_on,
            Command::Ghosts => preferences.ghosts,
            Command::Sphere => preferences.sphere,
            _ => return None,
        })
    }

    pub fn is_enabled(&self, command: Command) -> bool {
        self.can_run(command, self.is_dragging())
    }

    fn can_run(&self, command: Command, is_dragging: bool) -> bool {
        use Command::*;
        let (project, document) = (&self.project, self.project.document());
        let keys_in_shot = project.current().filter(|(_, shot)| !shot.muted).map_or(0, |(_, shot)| shot.keys.len());
        let plays = project.sampler().shot_at(0.0).is_some();
        let has_leg = |at: KeyRef| document.shots[at.shot].has_leg(at.key);
        let edits_if = |possible: bool| possible && !self.dialogs.has(Kind::Tool) && !is_dragging;
        match command {
            New | Open | OpenDemo | ChangeScene | Save | SaveAs | SelectAll | AddKey | Orbit => edits_if(true),
            Import | Paste | Collect | AddLogo | AddMusic => edits_if(true),
            AddTitle | Marker => edits_if(plays),
            AddLabel | AddCaptions => edits_if(plays && self.stage.scene().is_some()),
            SnapCuts => edits_if(plays && !document.finish.markers.is_empty()),
            Delete if project.selected_title().is_some() => edits_if(true),
            Export | ExportToBlender => edits_if(plays),
            Copy => edits_if(document.key_count() > 0),
            PlaceTarget | PlaceFocus => {
                edits_if(!project.cursor.selection.is_empty() || project.key_at_playhead().is_some())
            }
            RoundCorner => edits_if(project.selected_corners().next().is_some()),
            FollowObject => {
                edits_if(keys_in_shot > 0 && self.stage.scene().is_some_and(|scene| !scene.clips.is_empty()))
            }
            Record => self.dialogs.is_recording() || edits_if(true),
            Reduce => edits_if(keys_in_shot > 2 && project.current().is_some_and(|(_, shot)| shot.loop_secs.is_none())),
            Render => edits_if(plays && self.stage.is_showing(&document.sources())),
            AddModel => edits_if(self.stage.is_showing(&document.sources())),
            HideObject | Isolate => edits_if(self.stage.selected_object.is_some()),
            ShowAll => edits_if(!document.staging.hide.is_empty()),
            HideDoors => edits_if(self.stage.loaded().is_some_and(|loaded| loaded.has_doors)),
            // A map is level already, and turned it would no longer be one.
            LevelAndCrop => edits_if(
                self.stage.loaded().is_some_and(|it| it.sources.scene.is_some() && it.whole.georeference.is_none()),
            ),
            Route | Tour => edits_if(self.analysis.surroundings(project).is_some()),
            Fix => edits_if(self.analysis.collisions().next().is_some()),
            Undo => edits_if(project.next_step(Direction::Undo).is_some()),
            Redo => edits_if(project.next_step(Direction::Redo).is_some()),
            Duplicate | Delete | ToggleStop | LevelKeys => edits_if(!project.cursor.selection.is_empty()),
            LookThrough | Hold => edits_if(project.key_in_hand().is_some() || self.is_on(command) == Some(true)),
            LongWay => edits_if(project.only_selected().is_some_and(has_leg)),
            Cut => edits_if(keys_in_shot > 0),
            NewShot | DuplicateShot | MuteShot => {
                edits_if(project.current().is_some_and(|(_, shot)| !shot.keys.is_empty()))
            }
            Retime | ReverseShot => edits_if(keys_in_shot > 1),
            Smooth => edits_if(keys_in_shot > 2),
            RemoveCut => edits_if(document.shots.len() > 1),
            ShotEarlier => edits_if(project.current_shot().is_some_and(|shot| shot > 0)),
            ShotLater => edits_if(project.current_shot().is_some_and(|shot| shot + 1 < document.shots.len())),
            DeleteShot | RenameShot => edits_if(!document.shots.is_empty()),
            PreviousKey | NextKey => !is_dragging && document.key_count() > 0,
            Play | GoToStart | GoToEnd | PreviousFrame | NextFrame => project.sampler().duration() > 0.0,
            Swap => !is_dragging && (document.key_count() > 0 || self.view.mode == Mode::Film),
            _ => true,
        }
    }
}
