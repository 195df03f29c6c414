//! The editing view's camera: where it is, how it moves, and how it glides to a new place.

use glam::{DQuat, DVec2, DVec3};

use crate::path::{Key, Pose, UpAxis};
use crate::scene::Bounds;

/// Long enough to follow with the eye, and too short to wait for.
const GLIDE_SECS: f64 = 0.28;
/// How much of the picture a framed box may take.
const FILLED_SHARE: f64 = 0.95;

/// A camera that turns about the point `distance` in front of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    pub eye: DVec3,
    pub rotation: DQuat,
    pub distance: f64,
    pub fov_degrees: f64,
}

impl Viewpoint {
    pub fn from_pose(pose: Pose, distance: f64) -> Self {
        Self { eye: pose.position, rotation: pose.rotation, distance, fov_degrees: pose.fov_degrees }
    }

    /// Shows the whole of a ball.
    pub fn framing(centre: DVec3, radius: f64, rotation: DQuat) -> Self {
        let fov_degrees = Key::DEFAULT_FOV_DEGREES;
        let distance = radius / (fov_degrees / 2.0).to_radians().sin();
        Self { eye: centre + rotation * DVec3::Z * distance, rotation, distance, fov_degrees }
    }

    /// Shows the whole of a box in a picture of this width over height. A flat scene fills far less than its ball.
    pub fn framing_box(bounds: Bounds, rotation: DQuat, aspect: f64) -> Self {
        let (centre, fov_degrees) = (bounds.centre(), Key::DEFAULT_FOV_DEGREES);
        let spread = DVec2::new(aspect, 1.0) * (fov_degrees / 2.0).to_radians().tan() * FILLED_SHARE;
        let corners = bounds.corners().map(|corner| rotation.inverse() * (corner - centre));
        let distances = corners.into_iter().map(|corner| corner.z + (corner.truncate().abs() / spread).max_element());
        let distance = distances.fold(0.6 * bounds.diagonal(), f64::max);
        Self { eye: centre + rotation * DVec3::Z * distance, rotation, distance, fov_degrees }
    }

    pub fn pose(&self) -> Pose {
        Pose::new(self.eye, self.rotation, self.fov_degrees)
    }

    /// `pose` as seen from here. It keeps the channels that a view does not have.
    pub fn applied_to(&self, mut pose: Pose) -> Pose {
        (pose.position, pose.rotation, pose.fov_degrees, pose.shift) = (self.eye, self.rotation, self.fov_degrees, 0.0);
        pose
    }

    pub fn pivot(&self) -> DVec3 {
        self.eye - self.rotation * DVec3::Z * self.distance
    }

    /// Turns about the pivot.
    pub fn orbit_to(&mut self, rotation: DQuat) {
        let (pivot, rotation) = (self.pivot(), rotation.normalize());
        (self.eye, self.rotation) = (pivot + rotation * DVec3::Z * self.distance, rotation);
    }

    /// The rotation after rolling a ball from one point to another, given in its radii with y up.
    pub fn trackball(&self, from: DVec2, to: DVec2) -> DQuat {
        // Bell's hyperbolic skirt joins the ball smoothly, so there is no jump at its rim.
        let lift = |point: DVec2| {
            let squared = point.length_squared();
            point.extend(if squared <= 0.5 { (1.0 - squared).sqrt() } else { 0.5 / squared.sqrt() }).normalize()
        };
        self.rotation * DQuat::from_rotation_arc(lift(to), lift(from))
    }

    /// The rotation after turning left by `yaw` about the up axis and tilting up by `pitch`. The roll stays.
    pub fn turned(&self, up: UpAxis, yaw: f64, pitch: f64) -> DQuat {
        let [old_yaw, old_pitch, roll] = up.yaw_pitch_roll(self.rotation);
        let steepest = std::f64::consts::FRAC_PI_2;
        up.rotation(old_yaw + yaw, (old_pitch + pitch).clamp(-steepest, steepest), roll)
    }

    /// Scales the way to `point` by `factor`, moving at least `least_step`, so that zooming in can pass a wall.
    pub fn zoom_toward(&mut self, point: DVec3, factor: f64, least_step: f64) {
        let forward = self.pose().forward();
        let (way, length) = ((point - self.eye).normalize_or(forward), point.distance(self.eye));
        let step = length.max(least_step) * (1.0 - factor);
        self.eye += way * step;
        self.distance = ((point - self.eye).dot(forward)).max(least_step);
    }
}

#[derive(Clone, Copy)]
pub struct Camera {
    now: Viewpoint,
    /// Where a glide began, where it ends, and when it began.
    glide: Option<(Viewpoint, Viewpoint, f64)>,
}

impl Default for Camera {
    fn default() -> Self {
        Self { now: Viewpoint::framing(DVec3::ZERO, 10.0, UpAxis::Y.rotation(0.6, -0.5, 0.0)), glide: None }
    }
}

impl Camera {
    pub fn now(&self) -> Viewpoint {
        self.now
    }

    pub fn destination(&self) -> Viewpoint {
        self.glide.map_or(self.now, |(_, to, _)| to)
    }

    pub fn set(&mut self, viewpoint: Viewpoint) {
        *self = Self { now: viewpoint, glide: None };
    }

    pub fn glide_to(&mut self, viewpoint: Viewpoint, now: f64) {
        self.glide = Some((self.now, viewpoint, now));
    }

    /// Says whether the camera is still on its way.
    pub fn advance(&mut self, now: f64) -> bool {
        let Some((from, to, began)) = self.glide else { return false };
        let along = (now - began) / GLIDE_SECS;
        if along >= 1.0 {
            self.set(to);
            return false;
        }
        let eased = along * along * (3.0 - 2.0 * along);
        let mix = |a: f64, b: f64| a + (b - a) * eased;
        let (rotation, distance) = (from.rotation.slerp(to.rotation, eased), mix(from.distance, to.distance));
        let eye = from.pivot().lerp(to.pivot(), eased) + rotation * DVec3::Z * distance;
        self.now = Viewpoint { eye, rotation, distance, fov_degrees: mix(from.fov_degrees, to.fov_degrees) };
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trackball_rolls_over_the_pole_and_back_to_the_start() {
        let start = Viewpoint::framing(DVec3::new(1.0, 2.0, 3.0), 4.0, DQuat::IDENTITY);
        let mut view = start;
        // Each stroke is 30 degrees on the ball.
        for stroke in 1..=12 {
            view.orbit_to(view.trackball(DVec2::ZERO, DVec2::new(0.0, 0.5)));
            let expected = DQuat::from_rotation_x(f64::from(stroke * 30).to_radians());
            assert!(view.rotation.dot(expected).abs() > 1.0 - 1e-12, "stroke {stroke}");
            assert!(view.pivot().abs_diff_eq(start.pivot(), 1e-12));
        }
    }

    #[test]
    fn a_flat_box_fills_the_picture_and_stays_inside_it() {
        let floor = Bounds { min: DVec3::new(-20.0, 0.0, -8.0), max: DVec3::new(20.0, 1.0, 8.0) };
        for aspect in [0.6, 2.0] {
            let view = Viewpoint::framing_box(floor, UpAxis::Y.rotation(-0.5, -0.55, 0.0), aspect);
            let reach = floor.corners().map(|corner| {
                let seen = view.rotation.inverse() * (corner - view.eye);
                (seen.x.abs() / aspect).max(seen.y.abs()) / -seen.z / 25_f64.to_radians().tan()
            });
            assert!((reach.into_iter().fold(0.0, f64::max) - 0.95).abs() < 1e-9, "{aspect}: {reach:?}");
        }
    }

    #[test]
    fn zooming_keeps_the_point_in_the_same_direction() {
        let mut view = Viewpoint::framing(DVec3::ZERO, 4.0, DQuat::IDENTITY);
        let point = DVec3::new(2.0, 1.0, 0.0);
        let way = point - view.eye;
        view.zoom_toward(point, 0.5, 0.01);
        assert!((point - view.eye).abs_diff_eq(way / 2.0, 1e-12));
    }
}
