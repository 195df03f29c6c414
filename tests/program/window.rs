//! The real window, under Xvfb, driven with xdotool.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use flypath::path::Document;

use crate::support::{Run, Sandbox};

const FLOOR: &str = "v -20 0 -20\nv -20 0 20\nv 20 0 20\nv 20 0 -20\nf 1 2 3 4\n";
/// The colour of a selected key.
const AMBER: [u8; 3] = [0xFF, 0xB4, 0x54];
/// Where the ruler is in a window of 1280 by 720.
const RULER_Y: u32 = 555;

/// Killed when dropped, as by `kill -9`.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    display: String,
    pub sandbox: Sandbox,
    _server: Process,
}

#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(value) = attempt() {
            return value;
        }
        assert!(began.elapsed().as_secs() < 120, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(250));
    }
}

impl Desktop {
    pub fn new() -> Self {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"]);
        let mut server =
            Process(xvfb.stdout(Stdio::piped()).spawn().expect("Xvfb is needed; scripts/test installs it"));
        let number = BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let sandbox = Sandbox::new();
        sandbox.write("floor.obj", FLOOR);
        Self { display: format!(":{number}"), sandbox, _server: server }
    }

    fn tool(&self, program: &str, words: &str) -> Vec<u8> {
        Command::new(program).args(words.split(' ')).env("DISPLAY", &self.display).output().unwrap().stdout
    }

    fn serve(&self, program: &str, arguments: &[&str]) -> Process {
        let mut command = Command::new(program);
        command.args(arguments).env("DISPLAY", &self.display).env("HOME", self.sandbox.path(""));
        command.current_dir(self.sandbox.path(""));
        Process(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("scripts/test installs this"))
    }

    pub fn act(&self, words: &str) -> String {
        String::from_utf8(self.tool("xdotool", words)).unwrap().trim().to_owned()
    }

    /// With no file's name, the demo.
    pub fn open(&self, file: &str) -> Process {
        let editor = Process(
            self.sandbox
                .command((!file.is_empty()).then_some(file).as_slice())
                .env("DISPLAY", &self.display)
                .spawn()
                .unwrap(),
        );
        let search = format!("search --onlyvisible --pid {}", editor.0.id());
        let window = eventually("the window", || Some(self.act(&search)).filter(|window| !window.is_empty()));
        self.act(&format!("windowfocus --sync {window}"));
        eventually("the first picture", || self.screen().iter().any(|value| *value > 200).then_some(()));
        editor
    }

    #[track_caller]
    fn wait_for_title(&self, title: &str) {
        eventually(title, || (self.act("getwindowfocus getwindowname") == title).then_some(()));
    }

    pub fn screen(&self) -> Vec<u8> {
        self.tool("import", "-window root -depth 8 rgb:-")
    }

    /// The middle of an amber patch that is thicker than a line.
    fn find_amber(&self, columns: std::ops::Range<u32>, rows: std::ops::Range<u32>) -> Option<(u32, u32)> {
        let pixels = self.screen();
        let is_amber = |x: u32, y: u32| {
            let pixel = pixels.chunks(3).nth((y * 1280 + x) as usize);
            pixel.is_some_and(|pixel| pixel.iter().zip(AMBER).all(|(seen, amber)| seen.abs_diff(amber) < 12))
        };
        let mut corners = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
        corners.find(|(x, y)| (0..16).all(|step| is_amber(x + step % 4, y + step / 4))).map(|(x, y)| (x + 2, y + 2))
    }

    fn selected_key(&self) -> Option<(u32, u32)> {
        self.find_amber(20..840, 100..460)
    }

    /// Clicks until the scene is ready to take the key.
    fn place_first_key(&self) {
        eventually("the first key", || {
            self.act("mousemove 330 300 keydown ctrl click 1 keyup ctrl");
            // A busy editor answers late, and a second click would make a second key.
            (0..10).find_map(|_| self.act("sleep 1 getwindowfocus getwindowname").contains('*').then_some(()))
        });
    }

    fn saved(&self) -> Document {
        self.wait_for_title("floor.flypath - flypath");
        Document::load(self.sandbox.path("floor.flypath")).unwrap().document
    }

    fn save_for_the_first_time(&self) -> Document {
        self.act("key ctrl+s");
        eventually("the saved file", || {
            self.sandbox.path("floor.flypath").exists().then_some(()).or_else(|| {
                self.act("sleep 1 key Return sleep 1");
                None
            })
        });
        // On a slow machine a spare Return may have looked through the key.
        self.act("key Escape sleep 1");
        self.saved()
    }

    fn save(&self) -> Document {
        self.wait_for_title("floor.flypath* - flypath");
        self.act("key ctrl+s");
        self.saved()
    }
}

#[test]
fn place_drag_cut_scrub_save_and_reopen() {
    let desktop = Desktop::new();
    let mut editor = desktop.open("floor.obj");
    desktop.place_first_key();
    let first = desktop.save_for_the_first_time();
    desktop.act("keydown ctrl mousemove 480 350 click 1 sleep 1 mousemove 640 290 click 1 keyup ctrl");
    let placed =
        eventually("both new keys", || Some(desktop.save()).filter(|saved| saved.key_count() == first.key_count() + 2));
    assert!(placed.shots[0].keys.iter().all(|key| (key.position.y - 1.7).abs() < 1e-6));

    let (x, y) = eventually("the selected key", || desktop.selected_key().filter(|(x, _)| *x > 600));
    desktop.act(&format!("mousemove {x} {y} mousedown 1 mousemove {x} {} mousemove {x} {} mouseup 1", y - 30, y - 80));
    let dragged = desktop.save();
    let (last, others) = dragged.shots[0].keys.split_last().unwrap();
    assert!(last.position.y > 5.0, "{}", last.position);
    assert_eq!(others, placed.shots[0].keys.split_last().unwrap().1);

    desktop.act(&format!(
        "mousemove 100 {RULER_Y} mousedown 1 mousemove 200 {RULER_Y} mousemove 300 {RULER_Y} mouseup 1 key c"
    ));
    let cut = desktop.save();
    let share = cut.shots[0].duration() / cut.duration();
    assert!(cut.shots.len() == 2 && (0.28..0.36).contains(&share), "the cut is at {share} of the film");
    assert!((cut.duration() - dragged.duration()).abs() < 1e-9);
    desktop.act("key ctrl+q");
    assert!(eventually("the editor to quit", || editor.0.try_wait().unwrap()).success());

    let _editor = desktop.open("floor.flypath");
    desktop.wait_for_title("floor.flypath - flypath");
    desktop.act("key shift+c");
    let joined = desktop.save();
    assert_eq!((joined.shots.len(), joined.key_count()), (1, cut.key_count() - 1));
    assert_eq!(joined.shots[0].keys.last().unwrap().position, last.position);
}

#[test]
fn work_outlives_a_tiny_window_a_hidden_one_and_kill_9() {
    let desktop = Desktop::new();
    let editor = desktop.open("floor.obj");
    desktop.place_first_key();
    let window = desktop.act("getwindowfocus");
    for change in ["windowsize W 1 1", "windowunmap --sync W", "windowmap --sync W", "windowsize W 1280 720"] {
        desktop.act(&format!("{} sleep 0.5", change.replace('W', &window)));
    }
    eventually("the picture to come back", || desktop.selected_key());
    eventually("the timeline's key, where it was", || desktop.find_amber(0..40, 595..620));
    drop(editor);

    let _editor = desktop.open("floor.obj");
    eventually("the Recover button", || desktop.find_amber(400..900, 300..460));
    desktop.act("key Return");
    desktop.wait_for_title("Untitled* - flypath");
    assert!((desktop.save_for_the_first_time().shots[0].keys[0].position.y - 1.7).abs() < 1e-6);
}

#[test]
fn on_a_desktop_it_follows_the_scale_factor_and_comes_back_from_minimised() {
    let desktop = Desktop::new();
    let set_dpi = |dpi: u32| desktop.sandbox.write("xsettings", format!("Xft/DPI {}\n", dpi * 1024));
    let settings = desktop.serve("xsettingsd", &["-c", set_dpi(96).to_str().unwrap()]);
    let _manager = desktop.serve("openbox", &["--sm-disable", "--startup", "touch ready"]);
    eventually("the window manager", || desktop.sandbox.path("ready").exists().then_some(()));
    let _editor = desktop.open("floor.obj");
    desktop.place_first_key();
    desktop.act("mousemove 520 330 keydown ctrl click 1 keyup ctrl");
    let window = desktop.act("getwindowfocus");
    // The play button has others to its left, so its place tells the scale.
    let play_button = || desktop.find_amber(0..200, 300..560).map(|(x, _)| x);
    let at_first = eventually("the play button", play_button);
    for (dpi, scale) in [(120, 1.25), (96, 1.0)] {
        set_dpi(dpi);
        Command::new("sh").args(["-c", &format!("kill -HUP {}", settings.0.id())]).status().unwrap();
        eventually("the new scale", || {
            play_button().filter(|x| (f64::from(*x) - f64::from(at_first) * scale).abs() < 8.0)
        });
        let width = if scale > 1.0 { " 1280x" } else { " 1024x" };
        eventually("a window that fits", || {
            desktop.act(&format!("getwindowgeometry {window}")).contains(width).then_some(())
        });
    }
    desktop.act(&format!("windowminimize --sync {window}"));
    eventually("the window to go", || play_button().is_none().then_some(()));
    desktop.act(&format!("windowactivate --sync {window}"));
    eventually("the window to come back", play_button);
    assert_eq!(desktop.save_for_the_first_time().shots.len(), 1);
}

#[test]
fn without_a_display_or_an_adapter_it_says_what_to_do() {
    let desktop = Desktop::new();
    let refusal = desktop.sandbox.run(&[]).refusal();
    assert!(refusal.contains("cannot open a window") && refusal.contains("flypath render"), "{refusal}");
    let preferences = desktop.sandbox.write(".config/flypath/preferences.json", r#"{"interface_zoom": 1.5}"#);
    let mut command = desktop.sandbox.command(&[]);
    let refusal =
        Run::from(command.env("DISPLAY", &desktop.display).env("WGPU_BACKEND", "metal").output().unwrap()).refusal();
    assert!(refusal.contains("mesa-vulkan-drivers"), "{refusal}");
    assert!(std::fs::read_to_string(preferences).unwrap().contains("1.5"));
}
