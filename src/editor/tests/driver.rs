//! Plays the user's part: a mouse, a keyboard and a folder of files.

use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::DVec3;
use tempfile::TempDir;

use crate::editor::app::Editor;
use crate::editor::commands::Command;
use crate::editor::model::preferences::Folders;
use crate::editor::ui::dialogs::Kind;
use crate::path::keying::KeyRef;
use crate::path::{self, Document, Shot, UpAxis};

pub const PLAIN: Modifiers = Modifiers::NONE;
pub const SHIFT: Modifiers = Modifiers::SHIFT;
pub const CTRL: Modifiers = Modifiers::COMMAND;
pub const FRAME_SECS: f64 = 1.0 / 30.0;

/// A square of 40 units at height 0.
const FLOOR: &str = "v -20 0 -20\nv -20 0 20\nv 20 0 20\nv 20 0 -20\nf 1 2 3 4\n";

pub(super) struct Driver {
    pub harness: Harness<'static, Option<Editor>>,
    pub folder: Rc<TempDir>,
}

pub fn key(shot: usize, key: usize) -> KeyRef {
    KeyRef { shot, key }
}

/// A level shot two units above the floor, through `[time, x, z]`.
pub fn shot_through(places: &[[f64; 3]]) -> Shot {
    let key = |&[time, x, z]: &[f64; 3]| {
        path::Key::new(time, DVec3::new(x, 2.0, z), UpAxis::Y.rotation(time * 0.1, 0.0, 0.0))
    };
    Shot::new(places.iter().map(key).collect())
}

pub fn zigzag() -> Shot {
    shot_through(&[[0.0, -12.0, 0.0], [2.0, -4.0, 5.0], [4.0, 4.0, -3.0], [6.0, 12.0, 2.0]])
}

impl Driver {
    /// Starts an editor whose home is `folder`.
    pub fn start(folder: Rc<TempDir>, file: Option<PathBuf>) -> Self {
        let home = folder.path().join("home");
        let frame = move |ui: &mut egui::Ui, editor: &mut Option<Editor>| match editor {
            Some(editor) => editor.ui(ui),
            None => *editor = Some(Editor::new(ui.ctx().clone(), Folders::under(&home), file.clone())),
        };
        let builder = Harness::builder().with_size(vec2(1296.0, 736.0)).with_step_dt(FRAME_SECS as f32);
        let mut driver = Self { harness: builder.build_ui_state(frame, None), folder };
        driver.settle();
        driver
    }

    /// An editor on `flight.flypath`, which has these shots over `floor.obj`.
    pub fn with_shots(shots: Vec<Shot>) -> Self {
        Self::with_scene(FLOOR, shots)
    }

    pub fn with_scene(obj: &str, shots: Vec<Shot>) -> Self {
        let folder = Rc::new(tempfile::Builder::new().prefix("flypath é ").tempdir().unwrap());
        let (scene, file) = (folder.path().join("floor.obj"), folder.path().join("flight.flypath"));
        std::fs::write(&scene, obj).unwrap();
        Document { scene: Some(scene), ..Document::new(shots) }.save(&file).unwrap();
        Self::start(folder, Some(file))
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn document(&self) -> Document {
        self.project.document().clone()
    }

    pub fn times(&self) -> Vec<Vec<f64>> {
        self.project.document().shots.iter().map(|shot| shot.keys.iter().map(|key| key.time).collect()).collect()
    }

    pub fn position(&self, at: KeyRef) -> DVec3 {
        at.get(self.project.document()).unwrap().position
    }

    pub fn wait(&mut self, secs: f64) {
        self.harness.run_steps((secs / FRAME_SECS).round() as usize);
    }

    /// Runs frames until work on other threads has made `done` true.
    #[track_caller]
    pub fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !done(self) {
            assert!(began.elapsed().as_secs() < 300, "the editor never got there");
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
    }

    pub fn is_idle(&self) -> bool {
        self.tasks.shown().count() == 0
    }

    pub fn is_modal(&self) -> bool {
        self.dialogs.has(Kind::Modal)
    }

    /// Waits for tasks, the problem list and the view's glide.
    pub fn settle(&mut self) {
        self.harness.run_steps(2);
        self.wait_until(|driver| driver.is_idle() && driver.analysis.is_current(&driver.project));
        self.wait(0.7);
    }

    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.step();
    }

    /// As its menu item would.
    pub fn command(&mut self, command: Command) {
        self.controls.run(command);
        self.harness.step();
    }

    pub fn hold_modifiers(&mut self, modifiers: Modifiers) {
        self.harness.input_mut().events.push(Event::ModifiersChanged(modifiers));
    }

    pub fn press(&mut self, key: Key) {
        self.press_with(PLAIN, key);
    }

    pub fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.step();
    }

    pub fn button(&mut self, pos: Pos2, button: PointerButton, modifiers: Modifiers, pressed: bool) {
        self.hold_modifiers(modifiers);
        self.send(Event::PointerButton { pos, button, pressed, modifiers });
    }

    fn tap(&mut self, at: Pos2, modifiers: Modifiers, times: usize) {
        self.send(Event::PointerMoved(at));
        for pressed in [true, false].repeat(times) {
            self.button(at, PointerButton::Primary, modifiers, pressed);
        }
        self.hold_modifiers(PLAIN);
        // Long enough that the next click is not part of this one.
        self.wait(0.85);
    }

    pub fn click_at(&mut self, at: Pos2, modifiers: Modifiers) {
        self.tap(at, modifiers, 1);
    }

    pub fn double_click_at(&mut self, at: Pos2) {
        self.tap(at, PLAIN, 2);
    }

    /// Presses and moves, and leaves the button down.
    pub fn begin_drag(&mut self, from: Pos2, by: Vec2, button: PointerButton, modifiers: Modifiers) {
        self.send(Event::PointerMoved(from));
        self.button(from, button, modifiers, true);
        for step in 1..=4 {
            self.send(Event::PointerMoved(from + by * step as f32 / 4.0));
        }
    }

    pub fn drag_with(&mut self, from: Pos2, by: Vec2, button: PointerButton, modifiers: Modifiers) {
        self.begin_drag(from, by, button, modifiers);
        self.button(from + by, button, modifiers, false);
        self.hold_modifiers(PLAIN);
        self.harness.step();
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.drag_with(from, by, PointerButton::Primary, PLAIN);
    }

    pub fn wheel(&mut self, at: Pos2, clicks: f32) {
        self.send(Event::PointerMoved(at));
        let (unit, phase) = (egui::MouseWheelUnit::Line, egui::TouchPhase::Move);
        self.send(Event::MouseWheel { unit, delta: vec2(0.0, clicks), phase, modifiers: PLAIN });
    }

    /// Clicks the control of this name; of several, the one drawn last.
    #[track_caller]
    pub fn click(&mut self, name: &str) {
        let control = self.harness.get_all_by_label(name).last().unwrap().rect();
        self.click_at(control.center(), PLAIN);
    }

    /// Replaces the text of the field of this name.
    #[track_caller]
    pub fn type_into(&mut self, name: &str, text: &str) {
        self.click(name);
        self.type_text(text);
    }

    /// Replaces the text of the field that has the focus, and presses Enter.
    pub fn type_text(&mut self, text: &str) {
        self.press_with(CTRL, Key::A);
        self.send(Event::Text(text.into()));
        self.press(Key::Enter);
        self.harness.run_steps(3);
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    pub fn on_screen(&self, point: DVec3) -> Pos2 {
        self.view.projection().project(point).unwrap()
    }

    pub fn key_on_screen(&self, at: KeyRef) -> Pos2 {
        self.on_screen(self.position(at))
    }

    pub fn on_ruler(&self, time: f64) -> Pos2 {
        let layout = self.timeline.layout.unwrap();
        egui::pos2(layout.axis.x_of(time), layout.ruler.top() + 6.0)
    }

    pub fn key_on_timeline(&self, at: KeyRef) -> Pos2 {
        let layout = self.timeline.layout.unwrap();
        egui::pos2(layout.axis.key_marks(&self.project).find(|(key, _)| *key == at).unwrap().1, layout.keys.center().y)
    }

    /// How far the pointer must move along the timeline for `secs`.
    pub fn along_timeline(&self, secs: f64) -> Vec2 {
        self.on_ruler(secs) - self.on_ruler(0.0)
    }

    /// Checks that one undo gives `before` back, and one redo the document as it is now.
    #[track_caller]
    pub fn assert_one_step_from(&mut self, before: &Document) {
        let after = self.document();
        assert_ne!(&after, before, "nothing changed");
        self.press_with(CTRL, Key::Z);
        assert_eq!(&self.document(), before);
        self.press_with(CTRL, Key::Y);
        assert_eq!(self.document(), after);
    }
}

impl Deref for Driver {
    type Target = Editor;

    fn deref(&self) -> &Editor {
        self.harness.state().as_ref().unwrap()
    }
}

impl DerefMut for Driver {
    fn deref_mut(&mut self) -> &mut Editor {
        self.harness.state_mut().as_mut().unwrap()
    }
}
