//! Whether a command can run now, and what it does.

use egui::Event;

use super::command::Command;
use super::cursor::KeyRef;
use super::dialogs::{self, Kind};
use super::history::Direction;
use super::notices::Notice;
use super::view::{Mode, Tool};
use super::{Editor, playback};

impl Editor {
    /// Runs a command once this frame's panels are drawn, so that none of them sees the document change under it.
    pub fn send(&mut self, command: Command) {
        self.commands.push(command);
        self.context.request_repaint();
    }

    pub(super) fn run_shortcuts(&mut self) {
        let context = self.context.clone();
        // Escape has already taken the focus from a field by now, so the last frame counts too.
        let typing = std::mem::take(&mut self.was_typing) || context.text_edit_focused();
        if self.is_modal() || egui::Popup::is_any_open(&context) {
            return;
        }
        let focused = context.memory(|memory| memory.focused());
        let (has_tool, mut commands) = (self.has_dialog(Kind::Tool), Vec::new());
        context.input_mut(|input| {
            input.events.retain(|event| {
                let Event::Key { key, modifiers, pressed: true, repeat, .. } = *event else { return true };
                let Some(command) = Command::for_key(key, modifiers) else { return true };
                let activates_control = (focused.is_some() || has_tool) && command == Command::LookThrough;
                if activates_control || (typing && !matches!(command, Command::Save | Command::SaveAs | Command::Quit))
                {
                    return true;
                }
                commands.extend((!repeat || command.repeats()).then_some(command));
                false
            });
        });
        for command in commands {
            if let Some(field) = focused.filter(|_| typing) {
                // The field applies what was typed as it loses the focus, before the command runs.
                context.memory_mut(|memory| memory.surrender_focus(field));
                self.send(command);
            } else {
                self.run(command);
            }
        }
    }

    /// The state of a command that is a switch.
    pub fn is_on(&self, command: Command) -> Option<bool> {
        let (preferences, view) = (&self.preferences, &self.view);
        Some(match command {
            Command::LookThrough => matches!(view.mode, Mode::Through(_)),
            Command::Hold => self.is_holding(),
            Command::MoveTool => view.tool == Tool::Move,
            Command::RotateTool => view.tool == Tool::Rotate,
            Command::LevelNewKeys => preferences.level_new_keys,
            Command::Repeat => preferences.repeat,
            Command::Swap => view.mode == Mode::Film,
            Command::Trackball => !view.flying && !preferences.turntable,
            Command::Turntable => !view.flying && preferences.turntable,
            Command::Fly => view.flying,
            Command::Record if self.stop_switch.is_recording() => true,
            Command::SeeInside => view.cutaway.is_some(),
            Command::Grid => preferences.grid,
            Command::Guides => preferences.guides,
            Command::ColourBySpeed => preferences.colour_by_speed,
            Command::Ghosts => preferences.ghosts,
            Command::Sphere => preferences.sphere,
            _ => return None,
        })
    }

    pub fn is_enabled(&self, command: Command) -> bool {
        self.can_run(command, self.is_dragging())
    }

    /// A drag does not count, or the buttons would flicker with each one.
    pub fn looks_enabled(&self, command: Command) -> bool {
        self.can_run(command, false)
    }

    fn can_run(&self, command: Command, is_dragging: bool) -> bool {
        use Command::*;
        let (project, document) = (&self.project, self.project.document());
        let keys_in_shot = project.current().map_or(0, |(_, shot)| shot.keys.len());
        let has_leg = |at: KeyRef| {
            let shot = &document.shots[at.shot];
            at.key + 1 < shot.keys.len() || shot.loop_secs.is_some()
        };
        let edits_if = |possible: bool| possible && self.can_edit() && !is_dragging;
        match command {
            New | Open | OpenDemo | ChangeScene | Save | SaveAs | SelectAll | AddKey | Orbit => edits_if(true),
            Import => edits_if(true),
            Export => edits_if(document.key_count() > 0),
            Record => self.stop_switch.is_recording() || edits_if(true),
            Reduce => edits_if(keys_in_shot > 2 && project.current().is_some_and(|(_, shot)| shot.loop_secs.is_none())),
            Render => edits_if(document.key_count() > 0 && self.stage.scene().is_some()),
            Route => edits_if(self.analysis.surroundings(project).is_some()),
            Fix => edits_if(self.collisions().next().is_some()),
            Undo => edits_if(project.next_step(Direction::Undo).is_some()),
            Redo => edits_if(project.next_step(Direction::Redo).is_some()),
            Duplicate | Delete | ToggleStop | LevelKeys => edits_if(!project.cursor.selection.is_empty()),
            LookThrough | Hold => edits_if(self.key_in_hand().is_some() || self.is_on(command) == Some(true)),
            LongWay => edits_if(project.only_selected().is_some_and(has_leg)),
            Cut | NewShot => edits_if(keys_in_shot > 0),
            Retime => edits_if(keys_in_shot > 1),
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

    pub fn run(&mut self, command: Command) {
        use Command::*;
        if !self.is_enabled(command) {
            return;
        }
        if matches!(
            command,
            AddKey | Cut | LookThrough | GoToStart | GoToEnd | PreviousFrame | NextFrame | PreviousKey | NextKey
        ) {
            self.playback.pause();
        }
        let (project, preferences) = (&mut self.project, &mut self.preferences);
        match command {
            New => self.new_path(),
            Open => self.choose_file_to_open(),
            OpenDemo => self.after_saving(Editor::open_demo),
            ChangeScene => self.choose_scene(),
            Save => self.save(Box::new(|_| {})),
            SaveAs => self.save_as(Box::new(|_| {})),
            Import => self.choose_camera_file(),
            Export => self.open_dialog(dialogs::Export::new(self)),
            Render => self.open_dialog(dialogs::Render::new(self)),
            Quit => self.quit(),

            Undo | Redo => {
                project.step(if command == Undo { Direction::Undo } else { Direction::Redo });
                // What was said of the edit is no longer true.
                self.notices.retain(Notice::waits);
            }
            SelectAll => project.cursor.selection = KeyRef::all(project.document()).map(|(at, _)| at).collect(),
            Duplicate => self.duplicate_keys(),
            Delete => self.delete_keys(),
            Cancel => self.cancel(),

            AddKey => self.add_key_from_view(),
            LookThrough => self.toggle_look_through(),
            Hold => self.toggle_hold(),
            ToggleStop => self.toggle_stop(),
            LevelKeys => self.level_keys(),
            LongWay => self.turn_long_way(),
            Smooth => self.open_dialog(dialogs::Smooth::new(self)),
            MoveTool => self.view.tool = Tool::Move,
            RotateTool => self.view.tool = Tool::Rotate,
            LevelNewKeys => preferences.level_new_keys ^= true,

            Cut => self.cut(),
            RemoveCut => self.remove_nearest_cut(),
            NewShot => self.new_shot(),
            Orbit => self.open_dialog(dialogs::Orbit::new(self)),
            Record => self.toggle_recording(),
            Reduce => self.open_dialog(dialogs::Reduce::of_current_shot(self)),
            Route => self.open_dialog(dialogs::Route::new(self)),
            Fix => self.fix_collisions(crate::plan::Scope::Everything),
            Retime => self.open_dialog(dialogs::Retime::new(self)),
            ShotEarlier | ShotLater => {
                if let Some(shot) = project.current_shot() {
                    self.move_shot(shot, if command == ShotLater { shot + 1 } else { shot - 1 });
                }
            }
            RenameShot => self.side.rename_shot(),
            DeleteShot => self.delete_shot(),

            Play => self.toggle_play(),
            GoToStart => project.seek(0.0),
            GoToEnd => {
                project.seek(f64::INFINITY);
                project.cursor.shot = project.document().shots.len().checked_sub(1);
            }
            PreviousFrame | NextFrame => playback::step_frame(project, command == NextFrame),
            PreviousKey | NextKey => playback::step_key(project, command == NextKey),
            Repeat => preferences.repeat ^= true,
            FitTimeline => self.timeline.fit(),

            Swap => self.set_mode(if self.view.mode == Mode::Film { Mode::Free } else { Mode::Film }),
            Frame => self.frame_selection(),
            LevelView => self.level_view(),
            Trackball | Turntable => {
                (preferences.turntable, self.view.flying) = (command == Turntable, false);
                if command == Turntable {
                    self.level_view();
                }
            }
            Fly => self.toggle_fly(),
            SeeInside => self.toggle_cutaway(),
            Grid => preferences.grid ^= true,
            Guides => preferences.guides ^= true,
            ColourBySpeed => preferences.colour_by_speed ^= true,
            Ghosts => preferences.ghosts ^= true,
            Sphere => preferences.sphere ^= true,
            Shortcuts => self.open_dialog(dialogs::Shortcuts),
            About => self.open_dialog(dialogs::Message::about(&self.adapter)),
        }
    }

    fn toggle_play(&mut self) {
        if self.playback.is_playing() {
            return self.playback.pause();
        }
        if matches!(self.view.mode, Mode::Through(_)) {
            self.set_mode(Mode::Film);
        }
        self.playback.play(&mut self.project, self.now);
    }

    /// Escape undoes the innermost thing that is going on.
    fn cancel(&mut self) {
        if self.is_dragging() {
            self.view.cancel_gesture();
            self.cancel_timeline_gesture();
            self.context.stop_dragging();
            if self.can_edit() {
                self.project.cancel();
            }
        } else if self.has_dialog(Kind::Tool) {
            self.close_tool();
        } else if self.view.mode != Mode::Free {
            self.set_mode(Mode::Free);
        } else if self.view.flying {
            self.view.flying = false;
        } else {
            self.project.cursor.selection.clear();
        }
    }
}
