//! The cameras that a capture was made with. From anywhere else, its picture falls apart.

use glam::{DQuat, DVec3};

use super::Scene;

/// A view that turns from a photograph's by this much is as far from it as one that moves by [`STRAY_DISTANCE`].
const STRAY_ANGLE: f64 = 60_f64.to_radians();
/// Of the distance to what is looked at.
const STRAY_DISTANCE: f64 = 0.6;

/// It looks along its -Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    pub position: DVec3,
    pub rotation: DQuat,
    /// The distance to what it saw.
    pub range: f64,
}

impl Viewpoint {
    pub fn forward(&self) -> DVec3 {
        self.rotation * DVec3::NEG_Z
    }

    pub(super) fn turned(self, turn: DQuat) -> Self {
        Self { position: turn * self.position, rotation: turn * self.rotation, ..self }
    }

    /// Over 1, a camera is too far from this one, or looks too far aside, for the photograph to vouch for its picture.
    pub fn remoteness(&self, position: DVec3, forward: DVec3) -> f64 {
        let turned = forward.distance(self.forward()) / (2.0 * (STRAY_ANGLE / 2.0).sin());
        (position.distance(self.position) / (STRAY_DISTANCE * self.range)).hypot(turned)
    }
}

impl Scene {
    /// From the capture's camera that best vouches for a view.
    pub fn remoteness(&self, position: DVec3, forward: DVec3) -> Option<f64> {
        self.viewpoints.iter().map(|viewpoint| viewpoint.remoteness(position, forward)).reduce(f64::min)
    }
}
