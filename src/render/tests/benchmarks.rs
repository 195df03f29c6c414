//! Frame times of the editor's views. benches/drawing.py compares films with other programs.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::*;
use crate::path::{Document, Sampler};
use crate::progress::Progress;

/// Flies along the path file that `FLYPATH_WALK` names, or through the apartment, as a user who navigates would.
#[test]
#[ignore = "benchmark"]
fn navigating() {
    let apartment = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/apartment.flypath");
    let mut document = Document::load(env::var_os("FLYPATH_WALK").map_or(apartment, PathBuf::from)).unwrap().document;
    if env::var_os("FLYPATH_WALK").is_none() {
        document.scene = Some(crate::corpus::file("scenes/environments/dream-apartment.glb"));
    }
    let scene = document.scene.as_ref().map(|file| Scene::load(file, &Progress::default()).unwrap());
    let scene = scene.unwrap_or_else(Scene::built_in);
    let (sampler, started) = (Sampler::new(&document), Instant::now());
    let mut studio = Studio::new(scene);
    println!("{}: uploaded in {:.2?}", studio.renderer.gpu.description(), started.elapsed());
    (studio.up, studio.look, studio.grid) = (document.up, document.look.clone(), true);

    for size in [[1280, 720], [1920, 1080]] {
        studio.size = size;
        for (moving, frames) in [(true, 300), (false, 12)] {
            let mut step = |frame: u32| {
                studio.pose = sampler.pose(sampler.duration() * f64::from(frame) / f64::from(frames)).unwrap();
                let started = Instant::now();
                while studio.draw(moving).is_draft && !moving {}
                studio.renderer.gpu.wait(None);
                (started.elapsed().as_secs_f64() * 1e3, studio.view.shown.as_ref().unwrap().1.scale)
            };
            // Shaders compile on first use.
            (0..6).for_each(|part| _ = step(part * frames / 6 + 1));
            let (mut millis, scales): (Vec<_>, Vec<_>) = (0..frames).map(step).unzip();
            millis.sort_by(f64::total_cmp);
            let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
            println!(
                "{size:?} {}: {:.1} frames a second, median {:.1} ms, 95th percentile {:.1} ms, at {:.0}% of the width",
                if moving { "moving" } else { "at rest" },
                1e3 / mean(&millis),
                millis[millis.len() / 2],
                millis[millis.len() * 95 / 100],
                100.0 * mean(&scales),
            );
        }
    }
    assert_eq!(studio.renderer.gpu.take_error(), None);
}
