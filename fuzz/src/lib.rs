//! flypath's readers, compiled from its sources: most are not public, and this leaves out the GPU stack.

#[path = "../../src/all_clips.rs"]
mod all_clips;
#[path = "../../src/archive.rs"]
mod archive;
#[path = "../../src/columns.rs"]
mod columns;
#[path = "../../src/curve/mod.rs"]
pub mod curve;
#[path = "../../src/exchange/mod.rs"]
pub mod exchange;
#[path = "../../src/files.rs"]
mod files;
#[path = "../../src/foreign.rs"]
mod foreign;
#[path = "../../src/path/mod.rs"]
pub mod path;
#[path = "../../src/progress.rs"]
pub mod progress;
#[path = "../../src/scene/mod.rs"]
pub mod scene;
#[path = "../../src/staging.rs"]
mod staging;
#[path = "../../src/up_axis.rs"]
mod up_axis;
#[path = "../../src/xml.rs"]
mod xml;

/// Unlike flypath's own, this lets the fuzzer see every panic.
mod contain {
    pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
        Ok(work())
    }

    pub fn keep_thread_quiet() {}
}

use std::fs;
use std::path::Path;

use path::{Document, Sampler};

/// Gives `read` a file whose name is the input's first line and whose content is the rest. `beside` are the names and
/// contents of files to put in its folder first.
pub fn with_file(input: &[u8], beside: &[(&str, &str)], read: impl FnOnce(&Path)) {
    let Some(end) = input.iter().position(|&byte| byte == b'\n') else { return };
    let (name, content) = (&input[..end], &input[end + 1..]);
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    if !(3..40).contains(&name.len()) || !name.iter().all(is_plain) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    beside.iter().for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    let file = folder.path().join(str::from_utf8(name).unwrap());
    fs::write(&file, content).unwrap();
    read(&file);
}

/// Whatever a reader accepts must be valid, survive a save, and play.
pub fn check_document(document: &Document) {
    document.validate().unwrap();
    assert_eq!(Document::from_json(&document.to_json()).unwrap().document.to_json(), document.to_json());
    let sampler = Sampler::new(document);
    for pose in (0..=7).filter_map(|step| sampler.pose(sampler.duration() * f64::from(step) / 7.0)) {
        assert!(pose.position.is_finite() && pose.rotation.is_normalized() && pose.fov_degrees > 0.0, "{pose:?}");
    }
}
