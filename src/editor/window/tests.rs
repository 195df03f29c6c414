//! Mishaps that cannot be caused from outside the program. Each test runs again in a child, on a display of its own.

use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::platform::x11::EventLoopBuilderExtX11;

use super::*;
use crate::editor::jobs::journal::Orphan;
use crate::editor::ui::dialogs::{Dialog, DialogContext, Flow, Kind};
use crate::path::Document;

const IS_CHILD: &str = "FLYPATH_TEST_HAS_DISPLAY";

/// In the child, an editor on the demo. The parent gets `None` once the child has passed.
fn start_in_child(home: &std::path::Path) -> Option<(EventLoop<Instant>, App)> {
    if env::var_os(IS_CHILD).is_none() {
        let mut child = Command::new("xvfb-run");
        child.args(["--auto-servernum", "--server-args=-screen 0 960x560x24"]).arg(env::current_exe().unwrap());
        // Two that start at once would race for the same display.
        static ONE_AT_A_TIME: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock();
        let run = child.args([thread::current().name().unwrap(), "--exact"]).env(IS_CHILD, "1").output().unwrap();
        let report = String::from_utf8_lossy(&run.stdout) + String::from_utf8_lossy(&run.stderr);
        assert!(run.status.success() && report.contains("1 passed"), "{report}");
        return None;
    }
    let event_loop = EventLoop::with_user_event().with_x11().with_any_thread(true).build().unwrap();
    let app = App::new(&event_loop, Folders::under(home), None);
    Some((event_loop, app))
}

/// Runs until the editor has nothing left to draw, and returns the screen's pixels.
fn picture_at_rest(event_loop: &mut EventLoop<Instant>, app: &mut App) -> Vec<u8> {
    let (began, mut quiet) = (Instant::now(), 0);
    while quiet < 10 {
        assert!(began.elapsed().as_secs() < 300, "the editor never came to rest");
        let passes = app.editor.context.cumulative_pass_nr();
        event_loop.pump_app_events(Some(Duration::from_millis(50)), app);
        let editor = &app.editor;
        let is_idle =
            editor.tasks.shown().count() == 0 && editor.analysis.is_current(&editor.project) && app.redraw_at.is_none();
        quiet = if is_idle && passes == editor.context.cumulative_pass_nr() { quiet + 1 } else { 0 };
    }
    canvas(app).gpu.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    Command::new("import").args(["-window", "root", "-depth", "8", "rgb:-"]).output().unwrap().stdout
}

fn canvas(app: &mut App) -> &mut Canvas {
    app.shell.as_mut().unwrap().canvas.as_mut().unwrap()
}

#[test]
fn the_picture_comes_back_after_a_lost_device_and_a_lost_surface() {
    let home = tempfile::tempdir().unwrap();
    let Some((mut event_loop, mut app)) = start_in_child(home.path()) else { return };
    let losses: [fn(&mut Canvas); 2] = [|canvas| canvas.gpu.device.destroy(), |canvas| canvas.is_surface_lost = true];
    let show_at = |time: f64, event_loop: &mut _, app: &mut App| {
        app.editor.project.seek(time);
        app.editor.context.request_repaint();
        picture_at_rest(event_loop, app)
    };
    let pictures = [2.0, 9.0].map(|time| show_at(time, &mut event_loop, &mut app));
    let differing = |a: &[u8], b: &[u8]| a.iter().zip(b).filter(|(a, b)| a.abs_diff(**b) > 8).count();
    assert!(differing(&pictures[0], &pictures[1]) > 10_000);
    // The playhead moves with each loss, so a frozen window would show the wrong picture.
    for ((lose, time), expected) in losses.into_iter().zip([2.0, 9.0]).zip(&pictures) {
        lose(canvas(&mut app));
        assert_eq!(differing(&show_at(time, &mut event_loop, &mut app), expected), 0, "at {time} s");
        assert!(app.failure.is_none() && app.editor.notices.list.is_empty());
    }
}

struct EditThenPanic(Document);

impl Dialog for EditThenPanic {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn title(&self) -> &str {
        ""
    }

    fn ui(&mut self, context: &mut DialogContext, _: &mut egui::Ui) -> Flow {
        context.project.edit("Rename shot", |document, _| *document = self.0.clone());
        panic!("a fault in the editor");
    }
}

#[test]
fn an_edit_made_in_the_frame_of_a_panic_is_offered_back() {
    let home = tempfile::tempdir().unwrap();
    let Some((event_loop, mut app)) = start_in_child(home.path()) else { return };
    let mut work = app.editor.project.document().clone();
    work.shots[0].name = "The last edit".into();
    app.editor.open_dialog(EditThenPanic(work.clone()));
    assert!(matches!(app.serve(event_loop), Err(LaunchError::Fault)));
    assert_eq!(Orphan::newest(&Folders::under(home.path()).recovery).unwrap().entry.document, work);
}
