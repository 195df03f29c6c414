//! The real window, under headless Weston.
#![cfg(target_os = "linux")]

use std::process::{Command, Stdio};

use crate::support::Sandbox;
use crate::window::{Process, eventually};

/// The sizes in pixels of the buffers that a client has made, from its log of the protocol.
fn buffer_sizes(log: &str) -> Vec<[u32; 2]> {
    let size = |line: &str| {
        let arguments: Vec<_> = line.split_once(".create_buffer(")?.1.split(", ").collect();
        Some([arguments.get(2)?.parse().ok()?, arguments.get(3)?.parse().ok()?])
    };
    log.lines().filter_map(size).collect()
}

#[test]
fn the_window_keeps_its_size_at_scales_1_and_2() {
    for scale in [1, 2] {
        let sandbox = Sandbox::new();
        let preferences = sandbox.write(".config/flypath/preferences.json", r#"{"window_size": [1000, 600]}"#);
        sandbox.write("floor.obj", "v 0 0 0\nv 0 0 9\nv 9 0 0\nf 1 2 3\n");
        let mut weston = Command::new("weston");
        // It draws nothing: Weston 10's software renderer can crash while a client grows its pool of buffers.
        weston.args(["--backend=headless-backend.so", "--no-config", "--socket=display"]);
        weston
            .args(["--width=1280", "--height=720", &format!("--scale={scale}")])
            .env("XDG_RUNTIME_DIR", sandbox.path(""));
        let _weston = Process(weston.stderr(Stdio::null()).spawn().expect("scripts/test installs Weston"));
        eventually("the compositor", || sandbox.path("display").exists().then_some(()));

        let mut editor = sandbox.command(&["floor.obj"]);
        editor
            .env("XDG_RUNTIME_DIR", sandbox.path(""))
            .env("WAYLAND_DISPLAY", "display")
            .env("WAYLAND_DEBUG", "client");
        let _editor = Process(editor.stderr(std::fs::File::create(sandbox.path("log")).unwrap()).spawn().unwrap());
        // The scale arrives once the window is on the screen, and the scene is remembered frames after that.
        let (log, kept) = eventually("a picture at the screen's scale", || {
            let [log, kept] = [&sandbox.path("log"), &preferences].map(|file| std::fs::read_to_string(file).unwrap());
            let is_scaled = buffer_sizes(&log).contains(&[1000 * scale, 600 * scale]);
            (is_scaled && kept.contains("floor.obj")).then_some((log, kept))
        });
        let widest = buffer_sizes(&log).into_iter().map(|size| size[0]).max().unwrap();
        assert!(widest < 1150 * scale, "a buffer is {widest} wide at scale {scale}");
        let kept: serde_json::Value = serde_json::from_str(&kept).unwrap();
        assert_eq!(kept["window_size"], serde_json::json!([1000.0, 600.0]), "at scale {scale}");
    }
}
