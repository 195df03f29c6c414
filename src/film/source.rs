//! What each frame of a film shows.

use std::cell::OnceCell;
use std::sync::Arc;

use super::settings::{Film, PictureFormat};
use super::shutter;
use crate::light::{Metering, Request};
use crate::path::{Document, Sampler};
use crate::render::{Frame, Sorting, Turning};
use crate::scene::{ClipTime, Scene};

pub struct Source<'a> {
    document: &'a Document,
    film: &'a Film,
    pub sampler: Sampler,
    clip: Option<usize>,
    /// For each shot, where splats are to be steady.
    turnings: Vec<OnceCell<Option<Turning>>>,
}

impl<'a> Source<'a> {
    pub fn new(document: &'a Document, scene: &Scene, film: &'a Film) -> Self {
        let clip = document.clip.as_ref().and_then(|name| scene.clip_index(name));
        let is_steady = film.has_steady_splats && scene.splat_count() > 0;
        let turnings = document.shots.iter().filter(|_| is_steady).map(|_| OnceCell::new()).collect();
        Self { document, film, sampler: Sampler::new(document), clip, turnings }
    }

    /// The light that a frame needs. It changes too slowly to differ while the shutter is open.
    pub fn light(&self, scene: &Arc<Scene>, number: u64) -> Option<Request> {
        let pose = self.sampler.pose(number as f64 / self.film.fps).filter(|_| !self.film.plain)?;
        self.document
            .look
            .is_physical()
            .then(|| Request::new(scene, self.document, &pose.lighting(&self.document.look)))
    }

    fn sorting(&self, time: f64) -> Option<Sorting> {
        let shot = self.sampler.shot_at(time)?;
        let turning = self.turnings.get(shot)?.get_or_init(|| Turning::of(&self.sampler, shot)).as_ref()?;
        Some(turning.sorting(time - self.sampler.shot_range(shot).start))
    }

    /// The instants that are averaged into a frame: at least `fewest`, and as many as its motion blur needs.
    pub fn instants(&self, number: u64, fewest: u32) -> Vec<Frame> {
        let (Film { size, fps, motion_blur, .. }, Document { up, look, .. }) = (self.film, self.document);
        let (open_secs, count) =
            motion_blur.map_or((0.0, fewest), |blur| (blur.shutter / fps, blur.samples.max(fewest)));
        let metering = look.is_physical().then(|| Metering::along(&self.sampler, number as f64 / fps));
        let is_raw = self.film.format == PictureFormat::Exr;
        let sorting = self.sorting(number as f64 / fps);
        let frame = |(time, pose)| {
            let mut frame = Frame::new(pose, *size, *up, look, self.clip.map(|clip| ClipTime { clip, time }));
            if is_raw {
                frame.look.exposure = 0.0;
            }
            Frame { metering: metering.clone(), is_raw, sorting, ..frame }
        };
        shutter::instants(&self.sampler, number as f64 / fps, open_secs, count).into_iter().map(frame).collect()
    }
}
