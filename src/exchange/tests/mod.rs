//! Tests that go through whole files.

mod bad_input;
mod breaks;
mod captures;
mod engines;
mod globe;
mod gltf;
mod holds;
mod known_poses;
mod left_out;
mod lens;
mod round_trip;
mod text;
mod time_units;

use std::fs;
use std::path::PathBuf;

use glam::DVec3;
use tempfile::TempDir;

use super::{Deviation, ExportOptions, Format, ImportOptions, Imported, export, import};
use crate::path::{Document, Key, Pose, Sampler, Shot, UpAxis};

/// Each format that is written and read, with a name that shows it.
const TWO_WAY: &[(Format, &str)] = &[
    #[cfg(feature = "fbx")]
    (Format::Fbx, "camera.fbx"),
    #[cfg(feature = "usd")]
    (Format::Usd, "camera.usda"),
    (Format::Hlae, "campath.xml"),
    (Format::InstantNgp, "base_cam.json"),
    (Format::Gltf, "camera.glb"),
    (Format::Gltf, "camera.gltf"),
    (Format::Nerfstudio, "camera_path.json"),
    (Format::Colmap, "model"),
    (Format::Tum, "camera.txt"),
    (Format::Osg, "camera.path"),
    (Format::Chan, "camera.chan"),
    (Format::Csv, "camera.csv"),
];

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    fn export(&self, document: &Document, format: Format, name: &str) -> PathBuf {
        export(document, &self.path(name), &ExportOptions::new(format, document)).unwrap();
        self.path(name)
    }
}

fn try_read(name: &str, content: impl AsRef<[u8]>, options: &ImportOptions) -> Result<Imported, String> {
    import(&Folder::new().write(name, content), options).map_err(|error| error.to_string())
}

#[track_caller]
fn read(name: &str, content: impl AsRef<[u8]>) -> Imported {
    try_read(name, content, &ImportOptions::default()).unwrap()
}

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, cause: &str) {
    let message = try_read(name, content, &ImportOptions::default()).unwrap_err();
    assert!(message.contains(name) && message.contains(cause), "{message}");
}

#[track_caller]
fn assert_noted(imported: &Imported, text: &str) {
    assert!(imported.notes.iter().any(|note| note.text.contains(text)), "{:?}", imported.notes);
}

#[track_caller]
fn assert_near(found: Pose, expected: Pose, tolerance: f64, context: impl std::fmt::Debug) {
    let apart = Deviation::between(found, expected);
    assert!(apart.distance.max(apart.degrees).max(apart.channel_degrees()) <= tolerance, "{context:?}: {apart:?}");
}

fn pose_at(imported: &Imported, time: f64) -> Pose {
    Sampler::new(&imported.document).pose(time).unwrap()
}

fn key(up: UpAxis, time: f64, position: [f64; 3], degrees: [f64; 3], fov: f64) -> Key {
    let [yaw, pitch, roll] = degrees.map(f64::to_radians);
    Key::from_pose(time, Pose::new(DVec3::from(position), up.rotation(yaw, pitch, roll), fov))
}

/// Bank, zoom, a full turn, a cut on a frame and a cut between frames.
fn flight(up: UpAxis) -> Document {
    let banked = vec![
        key(up, 0.0, [0.0, 2.0, 8.0], [0.0, 0.0, 0.0], 50.0),
        key(up, 1.0, [3.0, 2.5, 4.0], [40.0, -10.0, 25.0], 30.0),
        key(up, 76.0 / 30.0, [5.0, 4.0, -2.0], [120.0, 15.0, -30.0], 70.0),
    ];
    let turning =
        (0..5).map(f64::from).map(|i| key(up, 0.41 * i, [i - 20.0, 1.0, 30.0], [100.0 * i, -20.0, 5.0], 45.0));
    let diving = vec![
        key(up, 0.0, [9.0, 30.0, 9.0], [200.0, -85.0, 0.0], 24.0),
        key(up, 1.36, [8.0, 12.0, 7.0], [170.0, -40.0, -12.0], 90.0),
    ];
    Document { up, ..Document::new(vec![Shot::new(banked), Shot::new(turning.collect()), Shot::new(diving)]) }
}
