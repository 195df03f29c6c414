//! What each command does, and the keys that ask for one.

use egui::Event;

use super::Editor;
use crate::editor::commands::{Action, Command, Departure};
use crate::editor::model::file_request::FileRequest;
use crate::editor::model::history::Direction;
use crate::editor::model::playback;
use crate::editor::model::render_settings::RenderSettings;
use crate::editor::model::words;
use crate::editor::ui::dialogs::{self, Kind};
use crate::editor::ui::view::{Mode, Pick, Tool, flat_direction};
use crate::path::keying::KeyRef;
use crate::plan::{Scope, follow};
use crate::{exchange, film, scene};

fn scene_request(title: &'static str) -> FileRequest {
    FileRequest::open(title, [scene::EXTENSIONS, &[scene::LOOSE_SOG_EXTENSION]].concat())
}

impl Editor {
    pub(super) fn run_shortcuts(&mut self) {
        let context = self.context.clone();
        // Escape has already taken the focus from a field by now, so the last frame counts too.
        let typing = std::mem::take(&mut self.controls.was_typing) || context.text_edit_focused();
        if self.dialogs.has(Kind::Modal) || egui::Popup::is_any_open(&context) {
            return;
        }
        let focused = context.memory(|memory| memory.focused());
        let (has_tool, mut commands) = (self.dialogs.has(Kind::Tool), Vec::new());
        context.input_mut(|input| {
            input.events.retain(|event| {
                match event {
                    // A command may open a field, which must not get the letter that ran it.
                    Event::Text(_) if !typing && !commands.is_empty() => return false,
                    Event::Copy if !typing => commands.push(Command::Copy),
                    Event::Paste(text) if !typing => {
                        self.clipboard = Some(text.clone());
                        commands.push(Command::Paste);
                    }
                    _ => {}
                }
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
                self.controls.run(command);
            } else {
                self.run(command);
            }
        }
    }

    pub fn run(&mut self, command: Command) {
        use Command::*;
        if !self.is_enabled(command) {
            return;
        }
        if matches!(
            command,
            AddKey
                | AddTitle
                | AddLabel
                | Cut
                | LookThrough
                | GoToStart
                | GoToEnd
                | PreviousFrame
                | NextFrame
                | PreviousKey
                | NextKey
        ) {
            self.playback.pause();
        }
        let (pace, stem) = (self.stage.pace(&self.project), self.saved.suggested_stem(&self.project));
        let Self { project, preferences, notices, .. } = self;
        match command {
            New => self.leave(Departure::NewPath),
            Open => {
                let extensions = [&["flypath"], scene::EXTENSIONS, exchange::EXTENSIONS].concat();
                self.choose_file(FileRequest::open("Open a scene or a path", extensions), Action::Open);
            }
            OpenDemo => self.leave(Departure::Demo),
            ChangeScene => self.choose_file(scene_request("Choose the scene for this path"), Action::ChangeScene),
            AddModel => self.choose_file(scene_request("Add a file to the scene"), Action::AddModel),
            Save => self.save(None),
            SaveAs => self.save_as(None),
            Import => {
                let extensions = [exchange::EXTENSIONS, &["flypath"]].concat();
                self.choose_file(FileRequest::open("Import a camera", extensions), Action::Import);
            }
            ExportToBlender => self.choose_file(
                FileRequest::save("Where should the project go?", &stem, ".blend"),
                Action::ExportToBlender,
            ),
            Export => self.open_dialog(dialogs::Export::new(self.project.document(), &self.stage, stem)),
            Render => {
                let settings = RenderSettings::new(project.document(), self.dialogs.last_render);
                self.open_dialog(dialogs::Render::new(settings, stem));
            }
            Collect => self
                .choose_file(FileRequest::save("Which folder should hold it all?", &stem, "-files"), Action::Collect),
            Quit => self.quit(),

            Undo | Redo => {
                project.step(if command == Undo { Direction::Undo } else { Direction::Redo });
                notices.retract();
            }
            SelectAll => project.cursor.selection = KeyRef::all(project.document()).map(|(at, _)| at).collect(),
            Copy => self.context.copy_text(self.clipboard.insert(project.copy(notices)).clone()),
            Paste => project.paste(self.clipboard.as_deref().unwrap_or_default(), notices),
            Duplicate => project.duplicate_keys(),
            Delete => match project.selected_title() {
                Some(title) => project.delete_title(title),
                None => project.delete_keys(),
            },
            Cancel => self.cancel(),

            AddKey => self.add_key_from_view(),
            LookThrough => self.navigator().toggle_look_through(),
            Hold => project.toggle_hold(notices),
            ToggleStop => project.toggle_stop(),
            PlaceTarget => self.view.toggle_pick(Pick::Target),
            PlaceFocus => self.view.toggle_pick(Pick::Focus),
            RoundCorner => self.open_dialog(dialogs::Corner::new(&self.project)),
            LevelKeys => project.level_keys(),
            LongWay => project.turn_long_way(),
            Smooth => self.open_dialog(dialogs::Smooth::new(&self.project)),
            MoveTool => self.view.tool = Tool::Move,
            RotateTool => self.view.tool = Tool::Rotate,
            LevelNewKeys => preferences.level_new_keys ^= true,

            Cut => project.cut(notices),
            RemoveCut => project.nearest_cut().into_iter().for_each(|first| project.remove_cut(first, pace, notices)),
            NewShot => project.new_shot(),
            LevelAndCrop => self.open_dialog(dialogs::LevelAndCrop::default()),
            Orbit => self.open_dialog(dialogs::Orbit::new(&self.project, &self.stage, &self.view)),
            Tour => self.open_dialog(dialogs::Tour::new(&self.project)),
            Record => self.toggle_recording(),
            FollowObject => match self.stage.scene().map(|scene| Vec::from_iter(follow::objects(scene))).as_deref() {
                Some(&[only]) => project.follow(only),
                _ => self.view.toggle_pick(Pick::Object),
            },
            DuplicateShot => project.duplicate_shot(),
            ReverseShot => project.reverse_shot(),
            MuteShot => project.toggle_mute(),
            Reduce => self.open_dialog(dialogs::Reduce::of_current_shot(&self.project, &self.stage)),
            Route => self.open_dialog(dialogs::Route::new(&self.project, &self.stage, &self.analysis)),
            Fix => self.reroute(Scope::Everything),
            Retime => self.open_dialog(dialogs::Retime::new(&self.project, pace)),
            ShotEarlier | ShotLater => {
                if let Some(shot) = project.current_shot() {
                    project.move_shot(shot, if command == ShotLater { shot + 1 } else { shot - 1 });
                }
            }
            RenameShot => self.side.rename_shot(),
            DeleteShot => project.delete_shot(),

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

            AddTitle => {
                project.add_title(None);
                self.side.edit_title(true);
            }
            AddLabel => self.view.toggle_pick(Pick::Label),
            AddCaptions => self.add_captions(),
            AddLogo => {
                self.choose_file(FileRequest::open("Choose a logo", film::LOGO_EXTENSIONS.into()), Action::UseLogo)
            }
            AddMusic => self
                .choose_file(FileRequest::open("Choose the music", film::sound::EXTENSIONS.into()), Action::UseMusic),
            Marker => project.toggle_marker(),
            SnapCuts => match project.snap_cuts() {
                0 => notices.tell("No marker is near enough to a cut."),
                count => notices.tell(format!("Fitted {} to the markers.", words::counted(count, "shot"))),
            },

            HideObject => {
                self.stage.selected_object.into_iter().for_each(|object| project.toggle_hidden(&self.stage, object))
            }
            Isolate => project.isolate(&self.stage),
            ShowAll => project.show_all(),
            HideDoors => project.toggle_doors(),

            Feet => preferences.in_feet ^= true,
            Swap => self.navigator().swap(),
            SideBySide => preferences.side_by_side ^= true,
            PlanView | FrontView | SideView => {
                let toward = flat_direction(command, project.document().up);
                self.navigator().toggle_flat(toward);
            }
            Frame => self.navigator().frame_selection(),
            LevelView => self.navigator().level_view(),
            Trackball | Turntable => {
                (preferences.turntable, self.view.flying) = (command == Turntable, false);
                if command == Turntable {
                    self.navigator().level_view();
                }
            }
            Fly => self.navigator().toggle_fly(),
            SeeInside => self.navigator().toggle_cutaway(),
            Grid => preferences.grid ^= true,
            Guides => preferences.guides ^= true,
            ColourBySpeed => preferences.colour_by_speed ^= true,
            Unseen => self.view.unseen.is_on ^= true,
            Ghosts => preferences.ghosts ^= true,
            Sphere => preferences.sphere ^= true,
            Shortcuts => self.open_dialog(dialogs::Shortcuts),
            About => self.open_dialog(dialogs::Message::about(&self.dialogs.adapter)),
        }
    }

    fn add_key_from_view(&mut self) {
        let here =
            self.project.current_shot().and_then(|shot| self.project.key_on_path(shot, self.project.time_in(shot)));
        let (mut pose, mut subject) =
            here.map_or_else(|| (self.project.pose().unwrap_or_default(), None), |key| (key.pose(), key.target));
        match self.view.mode {
            Mode::Film => {}
            Mode::Free if self.view.is_flat() => {
                return self
                    .notices
                    .tell("No camera sees like this. Ctrl+click to stand a key on the scene, or press Esc first.");
            }
            Mode::Through(_) => {
                return self
                    .notices
                    .tell("This key already follows the view. Press Enter to leave it, then add the next.");
            }
            Mode::Free => {
                if self.preferences.level_new_keys {
                    self.navigator().level_view();
                }
                pose = self.view.camera.destination().applied_to(pose);
                subject = self.stage.cast(&self.project, pose.position, pose.forward(), 0.01).map(|hit| hit.point);
            }
        }
        self.project.add_view_key(pose, subject, self.stage.pace(&self.project), &mut self.notices);
    }

    fn toggle_play(&mut self) {
        if self.playback.is_playing() {
            return self.playback.pause();
        }
        if matches!(self.view.mode, Mode::Through(_)) {
            self.navigator().set_mode(Mode::Film);
        }
        self.playback.play(&mut self.project, self.now);
    }

    /// Escape undoes the innermost thing that is going on.
    fn cancel(&mut self) {
        if self.is_dragging() {
            self.view.cancel_gesture();
            self.timeline.cancel_gesture(&mut self.project);
            self.context.stop_dragging();
            if !self.dialogs.has(Kind::Tool) {
                self.project.cancel();
            }
        } else if self.view.pick.is_some() {
            self.view.pick = None;
        } else if self.dialogs.has(Kind::Tool) {
            self.close_tool();
        } else if self.view.mode != Mode::Free {
            self.navigator().set_mode(Mode::Free);
        } else if self.view.is_flat() {
            self.navigator().leave_flat();
        } else if self.view.flying {
            self.view.flying = false;
        } else {
            self.project.cursor.selection.clear();
            (self.stage.selected_object, self.project.cursor.title) = (None, None);
        }
    }
}
