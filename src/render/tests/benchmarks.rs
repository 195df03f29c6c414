//! Frame times of the editor's views. benches/drawing.py compares films with other programs.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::*;
use crate::path::{Lighting, Sampler};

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

    studio.look.lighting = Lighting::Traced;
    studio.light();

    let sizes = [[1280, 720], [1920, 1080]];
    for (size, lighting) in sizes.into_iter().flat_map(|size| Lighting::ALL.map(|lighting| (size, lighting))) {
        (studio.size, studio.look.lighting) = (size, lighting);
        // The governor trades size for time, so the two kinds of light are also compared at one size.
        let draft =
            Subframe { quality: Quality::draft(0.64, 2e5), index: 0, count: 1, supersampling: 1, is_shown: true };
        let (mut canvas, mut started) = (Canvas::default(), Instant::now());
        for frame in 0..200 {
            started = if frame == 100 { Instant::now() } else { started };
            let pose = sampler.pose(sampler.duration() * f64::from(frame % 100) / 100.0).unwrap();
            studio.renderer.accumulate(&mut canvas, &Frame::new(pose, size, studio.up, &studio.look, None), draft);
            studio.renderer.gpu.wait(None);
        }
        println!("{size:?} {lighting:?}, a draft at 64% of the width: {:.1?}", started.elapsed() / 100);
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
                "{size:?} {lighting:?} {}: {:.1} frames a second, median {:.1} ms, 95th percentile {:.1} ms, at {:.0}% of the width",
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
