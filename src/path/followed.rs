//! The track of an object that a shot follows.

use glam::DVec3;

/// Where the subject of [`Aim::Follow`](super::Aim::Follow) is over time. The path keeps this, so that it plays without its scene.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Aim, Document, Followed, Key, Sampler, Shot};
///
/// let mut shot = Shot::new([0.0, 2.0].map(|time| Key::new(time, DVec3::ZERO, DQuat::IDENTITY)).into());
/// shot.aim = Aim::Follow;
/// shot.followed = Some(Followed::new(vec![(0.0, DVec3::new(-1.0, 0.0, -5.0)), (2.0, DVec3::new(1.0, 0.0, -5.0))]).into());
/// let halfway = Sampler::new(&Document::new(vec![shot])).pose(1.0).unwrap();
/// assert!(halfway.forward().abs_diff_eq(DVec3::NEG_Z, 1e-12));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Followed {
    /// Points at increasing seconds of the shot, which a C2 spline joins.
    pub track: Vec<(f64, DVec3)>,
    pub(crate) source: Option<FollowSource>,
}

/// What the editor took a track from, so that it can take it again when the shot changes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FollowSource {
    /// A node of the scene.
    pub object: usize,
    pub clip: String,
    /// Movements quicker than about this are smoothed away.
    pub calm_secs: f64,
    /// When the shot began, in the path's time.
    pub start: f64,
}

impl Followed {
    /// A track through these points.
    pub fn new(track: Vec<(f64, DVec3)>) -> Self {
        Self { track, source: None }
    }
}
