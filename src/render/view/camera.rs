//! The step from the scene's f64 coordinates to the f32 that shaders use.

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4};

use crate::path::{Pose, UpAxis};

/// A camera with reversed depth. In perspective, it has no far plane.
#[derive(Clone, Copy)]
pub struct Camera {
    pub pose: Pose,
    /// Eye space has the camera at its origin and +Y up.
    pub eye_from_world: DMat3,
    pub size: DVec2,
    pub near: f64,
    /// Tangents of half the field of view, across and up.
    pub tangents: DVec2,
    /// See [`Frame::flat_at`](super::Frame::flat_at).
    pub flat_at: Option<f64>,
    /// How far the picture is moved in clip space, by the lens and for supersampling.
    pub shift: DVec2,
}

impl Camera {
    pub fn new(pose: Pose, up: UpAxis, size: [u32; 2], near: f64) -> Self {
        let size = DVec2::new(size[0].into(), size[1].into());
        let tangent = (pose.fov_degrees.to_radians() / 2.0).tan();
        Self {
            pose: Pose { rotation: pose.rotation.normalize(), ..pose },
            eye_from_world: up.upright_from_world(),
            size,
            near,
            tangents: DVec2::new(tangent * size.x / size.y, tangent),
            flat_at: None,
            shift: DVec2::new(0.0, -2.0 * pose.shift),
        }
    }

    /// The same view on another number of pixels, moved by a part of one.
    pub fn resampled(self, size: [u32; 2], shift_pixels: DVec2) -> Self {
        let size = DVec2::new(size[0].into(), size[1].into());
        Self { size, shift: self.shift + 2.0 * shift_pixels / size, ..self }
    }

    /// From another point of the lens. What lies at the distance `focus` keeps its place in the picture.
    pub fn moved_on_lens(self, point: DVec2, focus: f64) -> Self {
        let pose = Pose { position: self.pose.position + self.pose.rotation * point.extend(0.0), ..self.pose };
        Self { pose, shift: self.shift + point / (focus * self.tangents), ..self }
    }

    /// The pixels that one unit spans at a distance of one unit.
    pub fn focal_pixels(&self) -> f64 {
        0.5 * self.size.y / self.tangents.y
    }

    /// Right, up and forward in eye space, such that `forward + x * right + y * up` passes through clip point (x, y).
    pub fn rays(&self) -> [DVec3; 3] {
        let axes = self.eye_from_camera();
        let (right, up) = (axes.x_axis * self.tangents.x, axes.y_axis * self.tangents.y);
        [right, up, -axes.z_axis - right * self.shift.x - up * self.shift.y]
    }

    /// From the camera's own axes. An orthographic depth has the value and the slope that perspective has at `flat_at`, so
    /// that the passes which read depth need not know the difference.
    pub fn clip_from_camera(&self) -> DMat4 {
        let (per_depth, constant) = match self.flat_at {
            None => (DVec4::new(-self.shift.x, -self.shift.y, 0.0, -1.0), DVec4::Z * self.near),
            Some(distance) => {
                (DVec4::Z * self.near / distance, (self.shift * distance).extend(2.0 * self.near).extend(distance))
            }
        };
        DMat4::from_cols(DVec4::X / self.tangents.x, DVec4::Y / self.tangents.y, per_depth, constant)
    }

    pub fn projection(&self) -> Projection {
        Projection {
            origin: self.pose.position,
            eye_from_world: self.eye_from_world,
            clip_from_eye: self.clip_from_camera() * DMat4::from_mat3(self.eye_from_camera().transpose()),
        }
    }

    fn eye_from_camera(&self) -> DMat3 {
        self.eye_from_world * DMat3::from_quat(self.pose.rotation)
    }
}

/// Where the camera or the sun sees things.
#[derive(Clone, Copy)]
pub struct Projection {
    pub origin: DVec3,
    pub eye_from_world: DMat3,
    pub clip_from_eye: DMat4,
}

impl Projection {
    /// A height along the scene's up axis, as a `y` of eye space.
    pub fn height_over_origin(&self, height: f64) -> f64 {
        height - (self.eye_from_world * self.origin).y
    }

    /// Large coordinates cancel here, in f64.
    pub fn eye_from_local(&self, world_from_local: &DAffine3) -> DAffine3 {
        DAffine3::from_mat3_translation(
            self.eye_from_world * world_from_local.matrix3,
            self.eye_from_world * (world_from_local.translation - self.origin),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rays_pass_through_the_points_that_the_projection_gives() {
        for up in UpAxis::ALL {
            let pose = Pose::new(DVec3::splat(4e6), up.rotation(0.7, -0.3, 0.4), 63.0);
            let camera = Camera::new(pose, up, [300, 500], 0.01).resampled([150, 250], DVec2::new(0.3, -0.2));
            let [right, upward, forward] = camera.rays();
            let clip = camera.projection().clip_from_eye.project_point3((forward + 0.5 * right - 0.8 * upward) * 5.0);
            assert!(clip.abs_diff_eq(DVec3::new(0.5, -0.8, 0.002), 1e-12), "{up:?}: {clip}");
        }
    }
}
