//! What a path file holds.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec2;

use super::look::UnknownFields;
use super::{
    Aim, CHANNELS, ChannelKind, Finish, Followed, Height, Horizon, Key, Look, Orientation, Timing, Transition, UpAxis,
    Zoom,
};
use crate::staging::Staging;

/// A flythrough: shots that play one after another, and how they are to be filmed.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Document, Key, Shot};
///
/// let dolly = Shot::new(vec![Key::new(0.0, DVec3::Z, DQuat::IDENTITY), Key::new(3.0, DVec3::ZERO, DQuat::IDENTITY)]);
/// let mut document = Document::new(vec![dolly.clone(), dolly]);
/// document.scene = Some("gallery.glb".into());
/// document.look.sun_elevation_degrees = 12.0;
/// assert_eq!((document.duration(), document.key_count()), (6.0, 4));
/// assert!(document.validate().is_ok());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The scene file, or `None` for the built-in scene. Loading resolves it against the path file's folder, and
    /// saving makes it relative again.
    pub scene: Option<PathBuf>,
    /// The world's up axis.
    pub up: UpAxis,
    /// Frames a second of the output.
    pub fps: f64,
    /// Width and height of the output in pixels.
    pub size: [u32; 2],
    /// Light and background.
    pub look: Look,
    /// The name of the scene's animation clip that plays on the timeline, or `*` for all of them together.
    pub clip: Option<String>,
    /// How far the camera should stay from the scene; `None` suits it to the scene's size.
    pub clearance: Option<f64>,
    /// The shots. A cut is the boundary between two of them.
    pub shots: Vec<Shot>,
    pub(crate) staging: Staging,
    pub(crate) finish: Finish,
    pub(crate) unknown: UnknownFields,
}

impl Default for Document {
    fn default() -> Self {
        Self {
            scene: None,
            up: UpAxis::Y,
            fps: 30.0,
            size: [1920, 1080],
            look: Look::default(),
            clip: None,
            clearance: None,
            shots: Vec::new(),
            staging: Staging::default(),
            finish: Finish::default(),
            unknown: None,
        }
    }
}

impl Document {
    /// A document with these shots and default settings.
    pub fn new(shots: Vec<Shot>) -> Self {
        Self { shots, ..Self::default() }
    }

    /// The length of all shots together that are not muted, in seconds.
    pub fn duration(&self) -> f64 {
        self.shots.iter().filter(|shot| !shot.muted).fold(0.0, |total, shot| total + shot.duration())
    }

    /// The document without its shots.
    pub(crate) fn settings(&self) -> Self {
        let (scene, look, clip, unknown) =
            (self.scene.clone(), self.look.clone(), self.clip.clone(), self.unknown.clone());
        let (staging, finish) = (self.staging.clone(), self.finish.clone());
        Self { scene, look, clip, unknown, staging, finish, shots: Vec::new(), ..*self }
    }

    /// The scene, its models, the sky, the logo and the music.
    pub(crate) fn named_files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let Finish { logo, audio, .. } = &mut self.finish;
        let models = self.staging.models.iter_mut().map(|model| &mut model.file);
        let finish = logo.iter_mut().map(|logo| &mut logo.file).chain(audio.iter_mut().map(|audio| &mut audio.file));
        self.scene.iter_mut().chain(models).chain(&mut self.look.environment).chain(finish)
    }

    pub(crate) fn named_files(&self) -> Vec<PathBuf> {
        self.settings().named_files_mut().map(std::mem::take).collect()
    }

    #[cfg(feature = "app")]
    pub(crate) fn sources(&self) -> crate::staging::Sources {
        let models = self.staging.models.iter().map(|model| model.file.clone()).collect();
        crate::staging::Sources { scene: self.scene.clone(), models }
    }

    /// The number of keys in all shots.
    pub fn key_count(&self) -> usize {
        self.shots.iter().map(|shot| shot.keys.len()).sum()
    }
}

/// One unbroken camera move.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Aim, Document, Key, Sampler, Shot, Timing};
///
/// let places = [(0.0, DVec3::X), (1.0, DVec3::Z), (2.0, DVec3::NEG_X)];
/// let mut shot = Shot::new(places.map(|(time, place)| Key::new(time, place, DQuat::IDENTITY)).into());
/// (shot.timing, shot.aim, shot.loop_secs) = (Timing::Paced, Aim::Target(DVec3::ZERO), Some(2.0));
/// assert_eq!(shot.duration(), 4.0);
///
/// let at_second_key = Sampler::new(&Document::new(vec![shot])).pose(1.0).unwrap();
/// assert!(at_second_key.forward().abs_diff_eq(DVec3::NEG_Z, 1e-3));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// A label for the editor; may be empty.
    pub name: String,
    /// The keys, in order of increasing time. Before the first key's time the camera waits at that key.
    pub keys: Vec<Key>,
    /// Closes the shot: the seconds from its last key back to its first.
    pub loop_secs: Option<f64>,
    /// What the keys' times decide.
    pub timing: Timing,
    /// The curve through the keys' rotations.
    pub orientation: Orientation,
    /// Whether the curve may bank by itself.
    pub horizon: Horizon,
    /// What the camera looks at.
    pub aim: Aim,
    /// The track for [`Aim::Follow`]. Without one, that aim is [`Aim::Targets`].
    pub followed: Option<Arc<Followed>>,
    /// Where in the picture an aim puts its target: right and up from the centre, in halves of the picture's height.
    pub framing: DVec2,
    /// What the route may do along the up axis.
    pub height: Height,
    /// How much the camera leans into turns: 0 for not at all, and 1 as an aircraft would at 10 metres a second.
    pub bank: f64,
    /// What changes evenly between two fields of view.
    pub zoom: Zoom,
    /// Pitch becomes [lens shift](super::Pose::shift), so that upright lines stay upright.
    pub verticals: bool,
    /// The target is in focus, whatever the keys' own focus.
    pub focuses_on_target: bool,
    /// The shot is kept, but does not play.
    pub muted: bool,
    pub(crate) transition: Option<Transition>,
    pub(crate) id: ShotId,
    pub(crate) unknown: UnknownFields,
}

/// Names one shot for as long as the program runs, through every edit and undo. A clone of a shot is the same shot.
///
/// It is not saved, and takes no part in comparing shots: all of these are equal, and [`ShotId::number`] tells them apart.
#[derive(Clone, Copy)]
pub(crate) struct ShotId {
    #[cfg_attr(not(feature = "app"), expect(dead_code, reason = "only the editor follows shots"))]
    pub number: u64,
}

impl Default for ShotId {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { number: NEXT.fetch_add(1, Ordering::Relaxed) }
    }
}

impl std::fmt::Debug for ShotId {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("_")
    }
}

impl PartialEq for ShotId {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Shot {
    /// The shot without its keys.
    #[cfg(any(feature = "app", test))]
    pub(crate) fn settings(&self) -> Self {
        Self {
            name: self.name.clone(),
            followed: self.followed.clone(),
            unknown: self.unknown.clone(),
            keys: Vec::new(),
            ..*self
        }
    }

    /// With the look's value on each key that leaves out a part of it which another key has.
    pub(crate) fn lit_by(&self, look: &Look) -> Cow<'_, Self> {
        let (mut shot, mut given) = (Cow::Borrowed(self), [0; CHANNELS.len()]);
        for key in &self.keys {
            given.iter_mut().zip(key.channels()).for_each(|(count, value)| *count += usize::from(value.is_some()));
        }
        for (index, channel) in CHANNELS.iter().enumerate() {
            if matches!(channel.kind, ChannelKind::Light(_)) && (1..self.keys.len()).contains(&given[index]) {
                let unset = shot.to_mut().keys.iter_mut().filter(|key| key.channels()[index].is_none());
                unset.for_each(|key| key.set_channel(index, Some(channel.otherwise(look))));
            }
        }
        shot
    }

    /// Whether a leg leaves this key, as one does from all but the last of an open shot.
    pub(crate) fn has_leg(&self, key: usize) -> bool {
        key + 1 < self.keys.len() || self.loop_secs.is_some()
    }

    /// An open shot through these keys, with default settings.
    pub fn new(keys: Vec<Key>) -> Self {
        Self { keys, ..Self::default() }
    }

    /// The last key's time, plus the closing leg of a loop.
    pub fn duration(&self) -> f64 {
        self.keys.last().map_or(0.0, |last| last.time + self.loop_secs.unwrap_or(0.0))
    }
}
