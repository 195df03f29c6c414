//! Traced light and EXR frames through `flypath render`, and Blender projects. scripts/check-readers opens those.

use std::fs;

use serde_json::{Value, json};

use crate::corpus;
use crate::support::Sandbox;

/// A floor, a wall and half a roof, with a camera that goes under that while the sun sinks.
fn write_porch(sandbox: &Sandbox, look: Value) {
    let corners = "v 0 0 0\nv 3 0 0\nv 3 0 3\nv 0 0 3\nv 0 2 0\nv 3 2 0\nv 3 2 2\nv 0 2 2\n";
    sandbox.write("porch.obj", format!("{corners}f 1 4 3 2\nf 1 2 6 5\nf 5 6 7 8\n"));
    let key = |time: f64, z: f64, sun: f64| json!({"time": time, "position": [1.5, 1, z], "sun_elevation": sun});
    let shots = json!([{"keys": [key(0.0, 6.0, 40.0), key(1.0, 1.0, 20.0)]}]);
    let path = json!({"version": 2, "scene": "porch.obj", "fps": 5, "size": [96, 54], "look": look, "shots": shots});
    sandbox.write("porch.flypath", path.to_string());
}

#[test]
fn the_parts_of_a_traced_film_match_the_whole_with_a_cache_and_without() {
    let sandbox = Sandbox::new();
    write_porch(&sandbox, json!({"lighting": "traced", "ground": -0.1}));
    sandbox.run(&["render", "porch.flypath", "-o", "whole"]).success();
    sandbox.run(&["render", "porch.flypath", "-o", "parts", "--frames", "..2"]).success();
    let mut elsewhere = sandbox.command(&["render", "porch.flypath", "-o", "parts", "--frames", "2.."]);
    assert!(
        elsewhere.env("HOME", sandbox.path("other")).env("RAYON_NUM_THREADS", "3").output().unwrap().status.success()
    );
    let frames = |folder: &str| {
        (0..6)
            .map(|frame| fs::read(sandbox.path(&format!("{folder}/frame_00000{frame}.png"))).unwrap())
            .collect::<Vec<_>>()
    };
    assert!(frames("whole") == frames("parts") && frames("whole")[0] != frames("whole")[5]);
}

#[test]
fn exr_frames_hold_the_environments_own_units_whatever_the_exposure() {
    let sandbox = Sandbox::new();
    image::Rgb32FImage::from_pixel(8, 4, [40.0, 2.0, 0.5].into()).save(sandbox.path("sky.hdr")).unwrap();
    write_porch(&sandbox, json!({"environment": "sky.hdr", "sun_strength": 0, "exposure": 3}));
    sandbox.run(&["render", "porch.flypath", "-o", "light", "--format", "exr", "--frames", "..1"]).success();
    let [red, green, blue] =
        image::open(sandbox.path("light/frame_000000.exr")).unwrap().into_rgb32f().get_pixel(0, 0).0;
    assert!(
        (red - 40.0).abs() < 0.1 && (green - 2.0).abs() < 0.01 && (blue - 0.5).abs() < 0.01,
        "{red} {green} {blue}"
    );
    assert!(
        sandbox.run(&["render", "porch.flypath", "-o", "a.mp4", "--format", "exr"]).refusal().contains("into a folder")
    );
}

#[test]
fn a_sky_that_cannot_be_read_is_named_before_anything_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("text.hdr", "hello");
    for (file, cause) in
        [("lost.hdr", "lost.hdr cannot be used"), ("text.hdr", "neither a Radiance"), ("a.jpg", ".hdr or .exr")]
    {
        write_porch(&sandbox, json!({"environment": file}));
        let refusal = sandbox.run(&["render", "porch.flypath", "-o", "frames"]).refusal();
        assert!(refusal.contains(cause) && !sandbox.path("frames").exists(), "{refusal}");
    }
}

#[test]
fn without_a_working_blender_a_project_is_refused_and_the_old_one_kept() {
    let sandbox = Sandbox::new();
    write_porch(&sandbox, json!({}));
    let old = sandbox.write("porch.blend", "old");
    for (named, cause) in [("", "Blender, which was not found"), ("no-such-blender", "no-such-blender could not make")]
    {
        let mut command = sandbox.command(&["convert", "porch.flypath", "porch.blend"]);
        let run: crate::support::Run = command.env("PATH", "").env("FLYPATH_BLENDER", named).output().unwrap().into();
        assert!(run.refusal().contains(cause), "{run:?}");
        assert_eq!(fs::read(&old).unwrap(), b"old");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn two_rooms_are_lit_as_cycles_lights_them() {
    let (sandbox, path) = (Sandbox::new(), corpus::file("light/rooms.flypath"));
    sandbox.run(&["render", path.to_str().unwrap(), "-o", "light", "--format", "exr", "--frames", "..3"]).success();
    for view in 0..3 {
        let [theirs, ours] =
            [corpus::file(&format!("light/rooms-{view}.exr")), sandbox.path(&format!("light/frame_00000{view}.exr"))]
                .map(|file| image::open(file).unwrap().into_rgb32f());
        let mut greys = Vec::from_iter(theirs.pixels().map(|pixel| pixel.0.iter().sum::<f32>() / 3.0));
        greys.sort_by(f32::total_cmp);
        let shown = |light: f32| f64::from(light / (light + 4.0 * greys[greys.len() / 2])).powf(1.0 / 2.2);
        let squares: f64 = theirs.iter().zip(ours.iter()).map(|(&a, &b)| (shown(a.max(0.0)) - shown(b)).powi(2)).sum();
        let decibels = -10.0 * (squares / theirs.len() as f64).log10();
        println!("view {view}: {decibels:.1} dB");
        assert!(decibels >= 28.0, "view {view}: {decibels:.1} dB");
    }
}
