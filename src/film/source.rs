//! What each frame of a film shows.

use std::cell::OnceCell;
use std::sync::Arc;

use super::mix::{Mix, Take};
use super::settings::Film;
use super::shutter;
use crate::light::Request;
use crate::path::{Document, Pose, Sampler};
use crate::render::{Frame, Sorting, Turning};
use crate::scene::{ClipTime, Scene};

pub struct Source<'a> {
    pub document: &'a Document,
    pub scene: Arc<Scene>,
    pub film: &'a Film,
    pub sampler: Sampler,
    pub is_raw: bool,
    is_still: bool,
    clip: Option<usize>,
    /// For each shot, where splats are to be steady.
    turnings: Vec<OnceCell<Option<Turning>>>,
}

impl<'a> Source<'a> {
    pub fn new(document: &'a Document, scene: Arc<Scene>, film: &'a Film) -> Self {
        let clip = document.clip.as_ref().and_then(|name| scene.clip_index(name));
        let is_steady = film.has_steady_splats && scene.splat_count() > 0;
        let turnings = document.shots.iter().filter(|_| is_steady).map(|_| OnceCell::new()).collect();
        Self {
            document,
            scene,
            film,
            sampler: Sampler::new(document),
            is_raw: film.is_raw(),
            is_still: film.still_format().is_some(),
            clip,
            turnings,
        }
    }

    pub fn time(&self, number: u64) -> f64 {
        number as f64 / self.film.fps
    }

    /// A still is of one shot, in full light.
    pub fn mix(&self, time: f64) -> Mix {
        let mix = Mix::at(self.document, &self.sampler, self.sampler.shot_at(time).unwrap_or(0), time);
        if self.is_still { mix.bare() } else { mix }
    }

    /// The light that a take needs. It changes too slowly to differ while the shutter is open.
    pub fn light(&self, take: Take, time: f64) -> Option<Request> {
        let look = &self.document.look;
        let pose = take.pose(&self.sampler, time).filter(|_| !self.film.plain && look.is_physical())?;
        Some(Request::new(&self.scene, self.document, &pose.lighting(look)))
    }

    fn sorting(&self, shot: usize, time: f64) -> Option<Sorting> {
        let turning = self.turnings.get(shot)?.get_or_init(|| Turning::of(&self.sampler, shot)).as_ref()?;
        let plays = self.sampler.shot_range(shot);
        Some(turning.sorting(time.clamp(plays.start, plays.end) - plays.start))
    }

    /// The instants that are averaged into a take's picture: at least `fewest`, and as many as its motion blur needs.
    pub fn instants(&self, take: Take, time: f64, fewest: u32) -> Vec<Frame> {
        let (Film { size, fps, motion_blur, is_transparent, plain, .. }, Document { up, look, .. }) =
            (self.film, self.document);
        let (open_secs, count) =
            motion_blur.map_or((0.0, fewest), |blur| (blur.shutter / fps, blur.samples.max(fewest)));
        let metering = take.metering(&self.sampler, time).filter(|_| look.is_physical());
        let sorting = self.sorting(take.shot, time);
        let frame = |(time, pose): (f64, Pose)| {
            let pose = Pose { f_stop: pose.f_stop.filter(|_| !plain), ..pose };
            let mut frame = Frame::new(pose, *size, *up, look, self.clip.map(|clip| ClipTime { clip, time }));
            if self.is_raw {
                frame.look.exposure = 0.0;
            }
            if *is_transparent {
                (frame.look.background, frame.look.ground, frame.look.bloom) = (Some([0; 3]), None, 0.0);
            }
            Frame { metering: metering.clone(), is_raw: self.is_raw, sorting, has_alpha: *is_transparent, ..frame }
        };
        shutter::instants(&self.sampler, take, time, open_secs, count).into_iter().map(frame).collect()
    }
}
