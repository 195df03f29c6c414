//! The cameras in FBX and USD files, for the importer.

use std::path::Path;

use glam::DAffine3;

use super::guarded;
use crate::progress::Progress;
use crate::scene::Fault;
use crate::up_axis::UpAxis;

/// In the coordinates that the same file has as a scene.
#[derive(Default)]
pub struct CameraFile {
    pub cameras: Vec<Camera>,
    pub up: UpAxis,
    pub fps: Option<f64>,
    pub has_meshes: bool,
}

pub struct Camera {
    pub name: String,
    /// Width over height.
    pub aspect: f64,
    pub is_orthographic: bool,
    /// One for each frame of the file's animation, or only one if nothing can move it.
    pub frames: Vec<CameraFrame>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct CameraFrame {
    pub time: f64,
    /// The camera looks along -Z, with +Y up. This may also scale.
    pub world_from_camera: DAffine3,
    pub fov_degrees: f64,
    /// Upward, in picture heights.
    pub shift: f64,
    /// The distance in focus and the f-stop.
    pub depth_of_field: Option<[f64; 2]>,
    pub exposure: Option<f64>,
}

impl CameraFile {
    /// `fps` is the rate to sample at, if not the file's.
    #[cfg_attr(not(feature = "fbx"), expect(unused_variables))]
    pub fn read_fbx(path: &Path, fps: Option<f64>) -> Result<Self, Fault> {
        let progress = &Progress::default();
        #[cfg(feature = "fbx")]
        return guarded(|| super::fbx::read_cameras(super::Input::open(path, progress)?, fps, progress));
        #[cfg(not(feature = "fbx"))]
        guarded(|| Err(super::not_built("fbx")))
    }

    #[cfg_attr(not(feature = "usd"), expect(unused_variables))]
    pub fn read_usd(path: &Path, fps: Option<f64>) -> Result<Self, Fault> {
        let progress = &Progress::default();
        #[cfg(feature = "usd")]
        return guarded(|| super::usd::read_cameras(path, fps, progress));
        #[cfg(not(feature = "usd"))]
        guarded(|| Err(super::not_built("usd")))
    }
}

/// The instants of the frames from `start` through `end`, in seconds.
#[cfg(any(feature = "fbx", feature = "usd"))]
pub fn frame_times(start: f64, end: f64, fps: f64) -> Result<Vec<f64>, Fault> {
    /// As many as a path has keys.
    const MOST_FRAMES: u64 = 1_000_000;
    let last = ((end - start) * fps + 1e-3).max(0.0) as u64;
    let count = crate::scene::limits::check(last.saturating_add(1), MOST_FRAMES, "frames of animation")?;
    Ok((0..count).map(|frame| start + frame as f64 / fps).collect())
}
