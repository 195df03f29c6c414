//! Resuming, joining and collecting.
#![cfg(target_os = "linux")]

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::json;

use crate::finish::{set, write_music};
use crate::render::{names_in, short_film};
use crate::support::Sandbox;

/// 61 frames, with a dissolve, a title and music.
fn finished_film() -> Sandbox {
    let sandbox = short_film();
    write_music(&sandbox, "a.flac");
    let keys = |y: f64| json!([{"time": 0, "position": [-2, y, 8]}, {"time": 1, "position": [2, y, 8]}]);
    let shots = json!([{"keys": keys(0.0)}, {"keys": keys(1.0), "transition": {"kind": "dissolve", "seconds": 0.5}}]);
    let titles = json!([{"text": "Été", "start": 0.2, "end": 1.5}]);
    set(&sandbox, json!({"fps": 30, "shots": shots, "titles": titles, "audio": {"file": "a.flac"}, "fade_out": 0.3}));
    sandbox
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn contents(folder: &Path) -> Vec<(String, Vec<u8>)> {
    names_in(folder).into_iter().map(|name| (name.clone(), fs::read(folder.join(name)).unwrap())).collect()
}

/// The whole pictures in a folder and in those under it.
fn pictures_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    entries
        .flat_map(|it| if it.extension().is_some_and(|it| it == "png") { vec![it] } else { pictures_in(&it) })
        .collect()
}

#[test]
fn a_render_that_is_killed_at_random_moments_ends_as_one_run_does() {
    let (sandbox, mut seed) = (finished_film(), 7_u64);
    let mut random = |below: u64| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) % below
    };
    for (output, store) in [("frames", "killed/frames"), ("film.mp4", ".cache/flypath/renders")] {
        ["whole", "killed"].iter().for_each(|folder| fs::create_dir_all(sandbox.path(folder)).unwrap());
        sandbox.run(&words(&format!("render a.flypath -o whole/{output}"))).success();
        let (line, done) = (format!("render a.flypath -o killed/{output}"), || pictures_in(&sandbox.path(store)));
        for kill in 0..6 {
            let mut child = sandbox.command(&words(&line)).stderr(Stdio::null()).spawn().unwrap();
            // Every third dies as it starts, and the others somewhere within a frame.
            let (wanted, began) =
                (done().len() + if kill % 3 == 1 { 0 } else { 1 + random(4) as usize }, Instant::now());
            while done().len() < wanted && child.try_wait().unwrap().is_none() && began.elapsed().as_secs() < 300 {
                thread::sleep(Duration::from_micros(200));
            }
            thread::sleep(Duration::from_micros(random(if kill % 3 == 1 { 60_000 } else { 5000 })));
            child.kill().and_then(|()| child.wait()).unwrap();
        }
        let kept = done().len();
        let run = sandbox.run(&words(&line));
        assert!(
            run.status == 0 && kept >= 4 && run.stderr.contains(&format!("finished {kept} of")),
            "{kept}: {}",
            run.stderr
        );
    }
    assert_eq!(names_in(&sandbox.path("killed")), ["film.mp4", "frames"]);
    assert!(contents(&sandbox.path("killed/frames")) == contents(&sandbox.path("whole/frames")));
    assert!(fs::read(sandbox.path("killed/film.mp4")).unwrap() == fs::read(sandbox.path("whole/film.mp4")).unwrap());
    assert!(names_in(&sandbox.path(".cache/flypath/renders")).is_empty());
}

#[test]
fn a_render_notices_what_has_changed_since_the_last() {
    for format in ["png", "exr"] {
        let sandbox = short_film();
        let render = |flags: &str| {
            let run = sandbox.run(&words(&format!("render a.flypath -o out --format {format}{flags}")));
            run.success();
            run.stderr
        };
        let first = sandbox.path(&format!("out/frame_000000.{format}"));
        let written = || fs::metadata(&first).unwrap().modified().unwrap();
        render(" --frames ..2");
        let before = written();
        set(&sandbox, json!({"markers": [1], "audio": {"file": "later.mp3"}}));
        assert!(render("").contains("finished 2 of") && written() == before);
        assert!(!render(" --fresh").contains("finished") && written() != before);
        set(&sandbox, json!({"look": {"background": "#102030"}}));
        assert!(render("").contains("the path changed"));
        let (mut corners, before) = (fs::read(sandbox.path("markers.bin")).unwrap(), fs::read(&first).unwrap());
        corners[2] = 0x40;
        sandbox.write("markers.bin", corners);
        assert!(render("").contains("the scene changed") && fs::read(&first).unwrap() != before);
        assert!(render(" --supersample 2").contains("the settings changed"));
    }
}

#[test]
fn joined_parts_are_the_video_of_one_run_and_missing_frames_are_named() {
    let sandbox = finished_film();
    let run = |line: &str| sandbox.run(&words(line));
    run("render a.flypath -o one --frames ..28").success();
    run("render a.flypath -o two --frames 33..60").success();
    let whole = fs::read(sandbox.path("one/frame_000003.png")).unwrap();
    sandbox.write("one/frame_000003.png", &whole[..whole.len() - 5]);
    assert!(run("join a.flypath one two -o a.mp4").refusal().contains(": 3, 28 to 32, 60. "));
    run("render a.flypath -o other --frames 28..33 --size 32x32").success();
    assert!(run("join a.flypath one other -o a.mp4").refusal().contains("the settings changed"));
    assert!(!sandbox.path("a.mp4").exists());

    run("render a.flypath -o one --frames ..33").success();
    run("render a.flypath -o two --frames 33..").success();
    for ending in ["mp4", "webm", "mov", "gif"] {
        run(&format!("join a.flypath two one -o joined.{ending}")).success();
        run(&format!("render a.flypath -o whole.{ending}")).success();
        let [joined, whole] =
            ["joined", "whole"].map(|name| fs::read(sandbox.path(&format!("{name}.{ending}"))).unwrap());
        assert!(joined == whole, "{ending}");
    }
    run("render a.flypath -o one --fps 2").success();
    assert!(run("join a.flypath one -o a.mp4").stderr.contains("Joined 5 frames"));
    set(&sandbox, json!({"fade_in": 1}));
    assert!(run("join a.flypath one two -o a.mp4").refusal().contains("the path has changed"));
}

#[test]
fn a_collected_folder_renders_the_same_film_with_the_originals_gone() {
    let (sandbox, elsewhere) = (finished_film(), Sandbox::new());
    sandbox
        .write("models/a.obj", "mtllib ../shared/a.mtl\nv 0 0 2\nv 3 0 2\nv 0 3 2\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n");
    sandbox.write("shared/a.mtl", "newmtl a\nmap_Kd a.png\n");
    for (name, colour) in [("shared/a.png", [0, 200, 0]), ("a.png", [200, 0, 0])] {
        image::RgbImage::from_pixel(4, 4, image::Rgb(colour)).save(sandbox.path(name)).unwrap();
    }
    let models = json!([{"file": "models/a.obj"}, {"file": "models/a.obj", "position": [-3, 0, 0]}]);
    set(&sandbox, json!({"models": models, "logo": {"file": sandbox.path("a.png")}}));
    sandbox.run(&words("render a.flypath -o a.mp4")).success();
    let said = sandbox.run(&words("collect a.flypath -o sent")).stderr;
    assert_eq!(said, "Collected 8 files in sent\n");
    fs::rename(sandbox.path("sent"), elsewhere.path("got")).unwrap();
    let film = fs::read(sandbox.path("a.mp4")).unwrap();
    drop(sandbox);
    let run = elsewhere.run(&words("render got/a.flypath -o a.mp4"));
    assert!(!run.stderr.contains("warning") && fs::read(elsewhere.path("a.mp4")).unwrap() == film, "{}", run.stderr);
}
