//! Reference pictures of the renderer and of the editor. The editor's are also the manual's screenshots, which this
//! keeps true. `scripts/update-pictures` takes them all again.
#![cfg(target_os = "linux")]

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use image::{RgbImage, imageops};
use serde_json::json;

use crate::support::Sandbox;
use crate::window::Desktop;

/// Pictures are compared as the means of blocks this wide, so that another driver's antialiasing does not count.
const BLOCK: u32 = 4;
/// Lossy storage alone makes a mean difference of up to 1.0 codes.
const MOST_MEAN_DIFFERENCE: f64 = 1.6;
/// A changed word moves more blocks than this, by more than that.
const MOST_CHANGED_BLOCKS: usize = 8;
const CHANGED: u8 = 24;

fn is_updating() -> bool {
    std::env::var_os("FLYPATH_UPDATE_PICTURES").is_some()
}

fn reference(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name).with_extension("webp")
}

fn difference(found: &RgbImage, expected: &RgbImage) -> Option<String> {
    if found.dimensions() != expected.dimensions() {
        return Some(format!("its size is {:?}", found.dimensions()));
    }
    let [found, expected] =
        [found, expected].map(|it| imageops::thumbnail(it, it.width() / BLOCK, it.height() / BLOCK));
    let codes: Vec<u8> = found.iter().zip(expected.iter()).map(|(a, b)| a.abs_diff(*b)).collect();
    let mean = codes.iter().map(|&code| f64::from(code)).sum::<f64>() / codes.len() as f64;
    let changed = codes.chunks(3).filter(|block| block.iter().any(|&code| code > CHANGED)).count();
    (mean > MOST_MEAN_DIFFERENCE || changed > MOST_CHANGED_BLOCKS)
        .then(|| format!("{changed} blocks changed, by a mean of {mean:.2} overall"))
}

/// What is wrong with a picture, which is then left in the target folder to look at.
fn check(name: &str, found: &RgbImage) -> Option<String> {
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(Path::new(name).file_name().unwrap()).with_extension("png");
    if is_updating() {
        found.save(&kept).unwrap();
        let options = ["-quality", "92", "-define", "webp:use-sharp-yuv=true"];
        assert!(Command::new("convert").arg(&kept).args(options).arg(reference(name)).status().unwrap().success());
    }
    let fault = difference(found, &image::open(reference(name)).unwrap().into_rgb8())?;
    found.save(&kept).unwrap();
    Some(format!("{} is not {name}: {fault}", kept.display()))
}

/// Glass, a lamp, a cut-out and metal on a floor; and a cloud of a dome on the ground.
fn write_scenes(sandbox: &Sandbox) {
    let mut obj = "mtllib still.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl floor\nv -9 0 -9\nv -9 0 9\nv 9 0 9\nv 9 0 -9\nf 1 2 3 4\n".to_owned();
    for (material, x, z) in [("lamp", -2.5, -1.0), ("glass", -2.0, 0.5), ("leaves", 0.0, 0.0), ("gold", 2.0, -0.5)] {
        for (dx, y) in [(-0.8, 0.0), (0.8, 0.0), (0.8, 1.8), (-0.8, 1.8)] {
            writeln!(obj, "v {} {y} {}", x + dx, z + 0.3 * dx).unwrap();
        }
        writeln!(obj, "usemtl {material}\nf -4/1 -3/2 -2/3 -1/4").unwrap();
    }
    sandbox.write("still.obj", obj);
    let materials = [
        "floor\nKd 0.5 0.5 0.45",
        "lamp\nKe 6 4 2",
        "glass\nKd 0.1 0.3 0.8\nd 0.5",
        "leaves\nKd 0.1 0.5 0.1\nmap_d holes.png",
        "gold\nKd 1 0.77 0.34\nPm 1\nPr 0.3",
    ];
    sandbox.write("still.mtl", materials.map(|material| format!("newmtl {material}\n")).concat());
    image::GrayImage::from_fn(64, 64, |x, y| [255 * ((x / 16 + y / 16) % 2) as u8].into())
        .save(sandbox.path("holes.png"))
        .unwrap();
    let mut cloud = String::new();
    for [x, z] in (0..160 * 160).map(|index| [index % 160, index / 160].map(|step| f64::from(step) / 20.0 - 4.0)) {
        let height = (3.0 - x * x - z * z).max(0.0).sqrt();
        writeln!(cloud, "v {x} {height} {z} {} 0.6 0.4", 0.3 + height / 3.0).unwrap();
    }
    sandbox.write("cloud.obj", cloud);
    let keys = json!([{"time": 0, "position": [-1, 2.5, 6]}, {"time": 0.1, "position": [1, 2.5, 6]}]);
    let shot = json!({"aim": {"mode": "target", "point": [0, 0.8, 0]}, "keys": keys});
    sandbox.write("a.flypath", json!({"scene": "still.obj", "shots": [shot]}).to_string());
}

#[test]
fn films_look_as_they_did() {
    let sandbox = Sandbox::new();
    write_scenes(&sandbox);
    let films = [
        ("demo-hill", 30, ""),
        ("demo-cloister", 500, ""),
        ("demo-plain", 500, "--plain"),
        ("materials", 0, "a.flypath"),
        ("materials-blurred", 1, "a.flypath --motion-blur --supersample 2"),
        ("cloud", 0, "a.flypath --scene cloud.obj"),
    ];
    let faults = films.map(|(name, frame, options)| {
        let words = format!("render -o {name} --size 384x216 --frames {frame}..{} {options}", frame + 1);
        sandbox.run(&Vec::from_iter(words.split_whitespace())).success();
        let found = image::open(sandbox.path(&format!("{name}/frame_{frame:06}.png"))).unwrap().into_rgb8();
        check(&format!("tests/pictures/{name}"), &found)
    });
    assert_eq!(Vec::from_iter(faults.into_iter().flatten()), [""; 0]);
}

#[test]
fn a_changed_word_or_a_changed_tone_is_noticed() {
    let picture = image::open(reference("docs/images/editor")).unwrap().into_rgb8();
    let mut without_word = picture.clone();
    imageops::replace(&mut without_word, &RgbImage::from_pixel(40, 20, picture[(2, 2)]), 10, 8);
    assert!(
        difference(&without_word, &picture).is_some()
            && difference(&imageops::brighten(&picture, 3), &picture).is_some()
    );
    assert_eq!(difference(&imageops::brighten(&picture, 1), &picture), None);
}

/// Waits for the window to show a screenshot of the manual's, or when updating, to come to rest.
#[track_caller]
fn expect_screen(desktop: &Desktop, name: &str) {
    let screen = || RgbImage::from_raw(1280, 720, desktop.screen()).unwrap();
    if name == "render" && is_updating() {
        std::thread::sleep(Duration::from_secs(30));
    }
    let (began, mut last) = (Instant::now(), screen());
    loop {
        std::thread::sleep(Duration::from_millis(if is_updating() { 4000 } else { 500 }));
        let before = std::mem::replace(&mut last, screen());
        if before == last {
            let mut last = last.clone();
            // The time that a render takes is each machine's own.
            if name == "render" && !is_updating() {
                let shown = image::open(reference("docs/images/render")).unwrap().crop_imm(464, 476, 350, 24);
                imageops::replace(&mut last, &shown.into_rgb8(), 464, 476);
            }
            let Some(fault) = check(&format!("docs/images/{name}"), &last) else { return };
            assert!(began.elapsed().as_secs() < 300, "{fault}");
        }
        assert!(began.elapsed().as_secs() < 400, "the window never came to rest on {name}");
    }
}

#[test]
fn the_editor_looks_as_the_manual_shows_it() {
    let desktop = Desktop::new();
    let _editor = desktop.open("");
    // The pointer is parked on the top bar after each step, where it raises no tooltip.
    for (name, actions) in STEPS {
        desktop.act(&format!("{actions} sleep 0.3 mousemove 900 18"));
        expect_screen(&desktop, name);
    }
}

/// The tutorial, as far as it does not depend on the machine: each screenshot, and what leads to it from the last.
const STEPS: [(&str, &str); 8] = [
    ("editor", "sleep 0"),
    ("film", "mousemove 1172 236 sleep 0.5 click 1 sleep 0.5 mousemove 778 522 sleep 0.5 click 1 sleep 0.5 key v"),
    (
        "walk",
        "key v mousemove 984 236 sleep 0.5 click 1 sleep 0.5 key ctrl+n sleep 1 keydown ctrl mousemove 335 388 sleep 0.5 click 1 sleep 1 mousemove 422 291 sleep 0.5 \
         click 1 sleep 1 mousemove 596 359 sleep 0.5 click 1 sleep 1 keyup ctrl",
    ),
    ("problems", "mousemove 1220 236 sleep 0.5 click 1"),
    ("orbit", "key o sleep 1 mousemove 480 281 sleep 0.5 click 1"),
    ("render", "key Escape sleep 1 key ctrl+r"),
    ("shortcuts", "key Escape sleep 1 key F1"),
    ("tour", "key Escape sleep 1 key ctrl+z key ctrl+z key ctrl+z sleep 1 key ctrl+t sleep 2"),
];
