//! What a path file holds.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;

use super::UpAxis;
use super::channel::{Key, UnknownFields};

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
            unknown: None,
        }
    }
}

impl Document {
    /// A document with these shots and default settings.
    pub fn new(shots: Vec<Shot>) -> Self {
        Self { shots, ..Self::default() }
    }

    /// The length of all shots together, in seconds.
    pub fn duration(&self) -> f64 {
        self.shots.iter().fold(0.0, |total, shot| total + shot.duration())
    }

    /// The document without its shots.
    #[cfg(feature = "app")]
    pub(crate) fn settings(&self) -> Self {
        let (scene, look, clip, unknown) =
            (self.scene.clone(), self.look.clone(), self.clip.clone(), self.unknown.clone());
        Self { scene, look, clip, unknown, shots: Vec::new(), ..*self }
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
    #[cfg(feature = "app")]
    pub(crate) fn settings(&self) -> Self {
        Self { name: self.name.clone(), unknown: self.unknown.clone(), keys: Vec::new(), ..*self }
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

/// What the keys' times decide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Key times are the spline's knots.
    #[default]
    Natural,
    /// Positions alone fix the route; key times fix only when each key is reached.
    Paced,
    /// The route of [`Timing::Paced`], flown evenly over the shot's duration.
    ConstantSpeed,
}

/// The curve through the keys' rotations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orientation {
    /// The Johnstone-Williams rational spline: C2.
    #[default]
    Rational,
    /// Spherical quadrangle interpolation: C1.
    Squad,
    /// Shoemake's spherical Bezier curve: C1.
    Shoemake,
    /// Great arcs from key to key: C0.
    Slerp,
}

/// Whether the orientation curve may bank by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Horizon {
    /// Bank comes only from the keys' own bank.
    #[default]
    Level,
    /// The quaternion curve as it is.
    Free,
}

/// What the camera looks at.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Aim {
    /// Where the keys' rotations say.
    #[default]
    Keys,
    /// At a fixed point.
    Target(DVec3),
    /// At the point this far further along the route.
    Ahead(f64),
    /// Along the route's Frenet frame.
    Frenet,
}

/// How the scene is lit, and what is behind it.
///
/// ```
/// let mut document = flypath::path::Document::default();
/// document.look.background = Some([255, 255, 255]);
/// assert!(document.to_json().contains("#ffffff"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// The sun's bearing in degrees, measured like a camera's yaw when it faces the sun.
    pub sun_azimuth_degrees: f64,
    /// The sun's height over the horizon in degrees.
    pub sun_elevation_degrees: f64,
    /// The sun's strength; 1 is a clear day and 0 turns it off.
    pub sun_strength: f64,
    /// Whether the sun casts shadows.
    pub shadows: bool,
    /// Exposure in stops.
    pub exposure: f64,
    /// A plain sRGB background, or `None` for the sky.
    pub background: Option<[u8; 3]>,
    /// The size of a cloud's points, as a multiple of the size that suits their spacing.
    pub point_size: f64,
    pub(crate) unknown: UnknownFields,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            sun_azimuth_degrees: 230.0,
            sun_elevation_degrees: 38.0,
            sun_strength: 1.0,
            shadows: true,
            exposure: 0.0,
            background: None,
            point_size: 1.0,
            unknown: None,
        }
    }
}
