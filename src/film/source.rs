//! What each frame of a film shows.

use super::settings::Film;
use super::shutter;
use crate::path::{Document, Sampler};
use crate::render::Frame;
use crate::scene::{ClipTime, Scene};

pub struct Source<'a> {
    document: &'a Document,
    film: &'a Film,
    pub sampler: Sampler,
    clip: Option<usize>,
}

impl<'a> Source<'a> {
    pub fn new(document: &'a Document, scene: &Scene, film: &'a Film) -> Self {
        let clip = document.clip.as_ref().and_then(|name| scene.clip_index(name));
        Self { document, film, sampler: Sampler::new(document), clip }
    }

    /// The instants that are averaged into a frame: at least `fewest`, and as many as its motion blur needs.
    pub fn instants(&self, number: u64, fewest: u32) -> Vec<Frame> {
        let (Film { size, fps, motion_blur, .. }, Document { up, look, .. }) = (self.film, self.document);
        let (open_secs, count) =
            motion_blur.map_or((0.0, fewest), |blur| (blur.shutter / fps, blur.samples.max(fewest)));
        let frame = |(time, pose)| Frame::new(pose, *size, *up, look, self.clip.map(|clip| ClipTime { clip, time }));
        shutter::instants(&self.sampler, number as f64 / fps, open_secs, count).into_iter().map(frame).collect()
    }
}
