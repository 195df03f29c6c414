//! Compiles a document into curves, and plays it.

mod aim;
mod batch;
mod channels;
mod columns;
mod cruise;
#[cfg(feature = "app")]
mod hull;
#[cfg(any(feature = "app", test))]
mod inspect;
mod level;
mod measure;
mod outline;
mod pace;
mod rig;
mod rotation;
mod rotation_curve;
mod route;
mod route_leg;
mod shot;
mod subject;

use std::sync::Arc;

#[cfg(feature = "app")]
pub(crate) use inspect::{Motion, SphereView};
pub(crate) use shot::ShotSampler;

use super::{Document, Pose, Shot};
use crate::curve::knots::locate;

/// Times that differ by less than this share are one instant. Summed durations and `k / fps` round differently.
const ROUNDING: f64 = 2e-13;

/// A compiled [`Document`]: the camera at any time. Cloning is cheap, and sampling does not allocate.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Document, Key, Sampler, Shot};
///
/// let keys = vec![Key::new(0.0, DVec3::ZERO, DQuat::IDENTITY), Key::new(2.0, DVec3::X, DQuat::IDENTITY)];
/// let sampler = Sampler::new(&Document::new(vec![Shot::new(keys)]));
/// assert_eq!(sampler.pose(1.0).unwrap().position.x, 0.5);
/// assert_eq!(sampler.frame_times(30.0).len(), 61);
/// ```
#[derive(Clone, Debug)]
pub struct Sampler {
    /// The shots that have keys.
    playing: Vec<Playing>,
    duration: f64,
}

#[derive(Clone, Debug)]
struct Playing {
    /// Index into the document's shots.
    index: usize,
    start: f64,
    /// A hair before `start`, so that a frame on the cut shows this shot.
    shown_from: f64,
    sampler: Arc<ShotSampler>,
}

impl Sampler {
    /// Compiles `document`, in time and memory linear in its keys. Shots that are muted or have no keys are skipped.
    pub fn new(document: &Document) -> Self {
        Self::compile(document, |_, shot| ShotSampler::new(shot, document.up).map(Arc::new))
    }

    fn compile(document: &Document, compile: impl Fn(usize, &Shot) -> Option<Arc<ShotSampler>>) -> Self {
        let (mut playing, mut start) = (Vec::new(), 0.0);
        for (index, shot) in document.shots.iter().enumerate().filter(|(_, shot)| !shot.muted) {
            if let Some(sampler) = compile(index, &shot.lit_by(&document.look)) {
                let duration = sampler.duration();
                playing.push(Playing { index, start, shown_from: start * (1.0 - ROUNDING), sampler });
                start += duration;
            }
        }
        Self { playing, duration: start }
    }

    /// The length of the whole path in seconds.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// The camera at `time`, which is clamped to the path. The instant of a cut shows the new shot. `None` when the
    /// document has no key.
    #[inline]
    pub fn pose(&self, time: f64) -> Option<Pose> {
        let shot = self.playing.get(self.place_at(time))?;
        let (leg, u) = locate(&shot.sampler.route.times, time - shot.start);
        // Each way makes its own `Some`. A pose that both had to share would be copied, which costs a fifth of the time.
        match shot.sampler.plain_leg(leg) {
            Some(plain) if u < 1.0 => Some(plain.pose(u)),
            _ => shot.sampler.some_pose(leg, u),
        }
    }

    /// The shot that plays at `time`, as an index into [`Document::shots`].
    pub fn shot_at(&self, time: f64) -> Option<usize> {
        self.playing.get(self.place_at(time)).map(|shot| shot.index)
    }

    /// Replaces the contents of `out` with the pose at each of `times`, or with nothing when the document has no key.
    ///
    /// The results equal those of [`Sampler::pose`]. Times may come in any order; neighbours that fall between the
    /// same two keys are evaluated together with SIMD.
    ///
    /// ```
    /// use flypath::glam::DVec3;
    /// use flypath::path::{Document, Sampler, UpAxis, orbit};
    ///
    /// let sampler = Sampler::new(&Document::new(vec![orbit(DVec3::ZERO, DVec3::X, UpAxis::Y, 4.0)]));
    /// let (times, mut poses) = (sampler.frame_times(24.0).collect::<Vec<_>>(), Vec::new());
    /// sampler.poses(&times, &mut poses);
    /// assert_eq!((poses.len(), Some(poses[24])), (97, sampler.pose(1.0)));
    /// ```
    pub fn poses(&self, times: &[f64], out: &mut Vec<Pose>) {
        out.clear();
        out.reserve(times.len());
        while let Some(&time) = times.get(out.len()) {
            let place = self.place_at(time);
            let Some(shot) = self.playing.get(place) else { return };
            let until = self.playing.get(place + 1).map_or(f64::INFINITY, |next| next.shown_from);
            shot.sampler.extend_poses(&times[out.len()..], shot.start, shot.shown_from..until, out);
        }
    }

    /// The times `k / fps` from 0 through the duration; the end is included when it falls on a frame. Empty when the
    /// document has no key, or `fps` is not a positive number.
    pub fn frame_times(&self, fps: f64) -> impl ExactSizeIterator<Item = f64> + use<> {
        let has_frames = !self.playing.is_empty() && fps > 0.0 && fps.is_finite();
        let last = (self.duration * fps * (1.0 + ROUNDING) + 1e-9) as usize;
        (0..if has_frames { last.saturating_add(1) } else { 0 }).map(move |frame| frame as f64 / fps)
    }

    /// How many of the [`Sampler::frame_times`] a film shows. One that is a single loop does not end on its first
    /// frame again, so that it repeats without a stutter.
    #[cfg(feature = "app")]
    pub(crate) fn film_frames(&self, fps: f64) -> u64 {
        let count = self.frame_times(fps).len() as u64;
        let is_loop = matches!(&self.playing[..], [only] if only.sampler.is_loop);
        count - u64::from(is_loop && count > 1 && (count - 1) as f64 >= self.duration * fps * (1.0 - ROUNDING) - 1e-9)
    }

    #[inline]
    fn place_at(&self, time: f64) -> usize {
        // Before the start is the start, where shots that take no time have already passed.
        let time = time.max(0.0);
        self.playing.get(1..).map_or(0, |later| later.partition_point(|shot| shot.shown_from <= time))
    }

    /// Follows an edit, compiling only the shots that differ, and only what moved keys change.
    #[cfg(any(feature = "app", test))]
    pub(crate) fn update(&mut self, document: &Document) {
        self.follow(document, false);
    }

    /// As [`Sampler::update`], for one step of a drag: a long shot whose keys have only moved gets a draft, which is
    /// right near the key. The next update makes it exact.
    #[cfg(any(feature = "app", test))]
    pub(crate) fn draft(&mut self, document: &Document) {
        self.follow(document, true);
    }

    #[cfg(any(feature = "app", test))]
    pub(crate) fn is_draft(&self) -> bool {
        self.playing.iter().any(|shot| shot.sampler.is_draft)
    }

    #[cfg(any(feature = "app", test))]
    fn follow(&mut self, document: &Document, may_draft: bool) {
        // A shot that was moved, or had others added or removed before it, is usually close to where it was.
        const REACH: usize = 32;
        let up = document.up;
        *self = Self::compile(document, |index, shot| {
            let place = self.playing.partition_point(|shot| shot.index < index);
            let (earlier, later) = self.playing.split_at(place);
            let mut nearby = later.iter().take(REACH).chain(earlier.iter().rev().take(REACH));
            nearby
                .find(|old| (may_draft || !old.sampler.is_draft) && old.sampler.plays(shot, up))
                .map(|old| Arc::clone(&old.sampler))
                .or_else(|| {
                    let unmoved = self.shot(index).filter(|old| old.plays_but_for_positions(shot, up));
                    let draft = unmoved.filter(|_| may_draft).and_then(|old| old.legs_to_draft(shot));
                    ShotSampler::compile(shot, up, unmoved.map(|sampler| shot::Earlier { sampler, draft }))
                        .map(Arc::new)
                })
        });
    }

    /// When a shot plays, in path time. Empty for a shot that does not play.
    pub(crate) fn shot_range(&self, shot: usize) -> std::ops::Range<f64> {
        let start_of = |shot: usize| {
            let place = self.playing.partition_point(|playing| playing.index < shot);
            self.playing.get(place).map_or(self.duration, |playing| playing.start)
        };
        start_of(shot)..start_of(shot.saturating_add(1))
    }

    /// `None` for a shot that does not play.
    pub(crate) fn shot(&self, shot: usize) -> Option<&ShotSampler> {
        let place = self.playing.binary_search_by_key(&shot, |playing| playing.index).ok()?;
        Some(&self.playing[place].sampler)
    }
}
