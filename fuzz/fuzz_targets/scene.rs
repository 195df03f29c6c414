#![no_main]

use std::sync::Arc;

use flypath_fuzz::progress::Progress;
use flypath_fuzz::scene::{ClipTime, Scene, Spatial};
use flypath_fuzz::with_file;
use glam::DVec3;

/// An input named a.mtl is read through this.
const USES_LIBRARY: &str = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl brick\nf 1/1 2/1 3/1\n";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    with_file(input, &[("a.obj", USES_LIBRARY)], |file| {
        let file = if file.ends_with("a.mtl") { file.with_extension("obj") } else { file.to_owned() };
        let progress = Progress::default();
        let Ok(scene) = Scene::load(&file, &progress) else { return };
        assert!(scene.bounds.diagonal().is_finite() && scene.focus.diagonal() > 0.0);
        let above = scene.bounds.centre() + DVec3::Z;
        let spatial = Spatial::new(Arc::new(scene), &progress).unwrap();
        spatial.pick(above, DVec3::NEG_Z, 0.01, Some(ClipTime { clip: 0, time: 0.5 }));
    });
});
