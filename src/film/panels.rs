//! A picture that no one frame can hold, a panorama or a huge still, as several panels that are put together.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DMat3, DQuat, DVec2, DVec3, Vec4};

use super::picture::{Picture, over};
use super::settings::{Film, Projection};
use crate::path::Pose;
use crate::render::{Frame, Interleave};

/// A still of more pixels is interleaved, or the adapter's targets would take gigabytes.
const MOST_PANEL_PIXELS: u64 = 1 << 25;
/// Half the angle of a cube's face. Neighbours fade into each other where they overlap, which hides what each makes of
/// occlusion and glow at its edges.
const FACE_DEGREES: f64 = 55.0;
/// The eyes turn with the head, so in stereo each slice of the horizon is seen from its own place.
const SLICES: u32 = 16;
/// Half the height of a slice, and half the angle of the faces over and under them, which both eyes share.
const SLICE_DEGREES: f64 = 62.0;
const STEREO_POLE_DEGREES: f64 = 36.0;
const EYE_DISTANCE_METRES: f64 = 0.064;

/// A flat part of a panorama.
#[derive(Clone, Copy)]
pub struct Face {
    camera_from_face: DQuat,
    size: [u32; 2],
    /// Of half its angles, across and up.
    tangents: DVec2,
    /// The share of those over which it fades out.
    feather: DVec2,
    /// -1 for the left eye, 1 for the right, and 0 for both.
    eye: f64,
}

impl Face {
    /// It has the panorama's resolution in its middle, and more towards its edges.
    fn new(camera_from_face: DQuat, tangents: DVec2, feather: DVec2, eye: f64, panorama_width: u32) -> Self {
        let focal_pixels = (f64::from(panorama_width) / TAU).max(8.0);
        let size = (2.0 * focal_pixels * tangents).ceil() + 2.0;
        Self { camera_from_face, size: size.as_uvec2().into(), tangents: 0.5 * size / focal_pixels, feather, eye }
    }

    /// Where a ray in its own axes meets it, in pixels, and how much it counts there.
    fn meet(&self, ray: DVec3) -> Option<(DVec2, f64)> {
        let (reach, size) = (-ray.z * self.tangents, DVec2::from(self.size.map(f64::from)));
        let place = (ray.x.abs() < reach.x && ray.y.abs() < reach.y).then(|| DVec2::new(ray.x, -ray.y) / reach)?;
        let inside = ((1.0 - place.abs() - 1.0 / size) / self.feather).clamp(DVec2::ZERO, DVec2::ONE);
        Some((0.5 * (place + 1.0) * size, inside.map(|it| it * it * (3.0 - 2.0 * it)).element_product()))
    }
}

pub enum Panels {
    One,
    /// With this step.
    Interleaved(u32),
    Panorama(Vec<Face>),
}

impl Panels {
    pub fn of(film: &Film, longest_side: u32) -> Self {
        let face = |turn, tangents, feather, eye| Face::new(turn, tangents, feather, eye, film.size[0]);
        let square =
            |degrees: f64| move |turn| face(turn, DVec2::splat(degrees.to_radians().tan()), DVec2::splat(0.5), 0.0);
        let round =
            |count: u32| (0..count).map(move |it| DQuat::from_rotation_y(TAU * f64::from(it) / f64::from(count)));
        let poles = [FRAC_PI_2, -FRAC_PI_2].map(DQuat::from_rotation_x);
        match film.projection {
            Projection::Equirect => Self::Panorama(round(4).chain(poles).map(square(FACE_DEGREES)).collect()),
            Projection::EquirectStereo => {
                let (tangents, feather) = (
                    DVec2::new((TAU / f64::from(SLICES)).tan(), SLICE_DEGREES.to_radians().tan()),
                    DVec2::new(1.0, 0.5),
                );
                let slices = round(SLICES).flat_map(|turn| [-1.0, 1.0].map(|eye| face(turn, tangents, feather, eye)));
                Self::Panorama(slices.chain(poles.map(square(STEREO_POLE_DEGREES))).collect())
            }
            Projection::Flat => {
                let fits = |step: &u32| {
                    let [width, height] = film.size.map(|side| side.div_ceil(*step));
                    width.max(height) <= longest_side && u64::from(width) * u64::from(height) <= MOST_PANEL_PIXELS
                };
                let step = (1..).find(fits).filter(|&step| step > 1 && film.still_format().is_some());
                step.map_or(Self::One, Self::Interleaved)
            }
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::One => 1,
            Self::Interleaved(step) => step.pow(2) as usize,
            Self::Panorama(faces) => faces.len(),
        }
    }

    pub fn size(&self, panel: usize, whole: [u32; 2]) -> [u32; 2] {
        match self {
            Self::One => whole,
            Self::Interleaved(step) => whole.map(|side| side.div_ceil(*step)),
            Self::Panorama(faces) => faces[panel].size,
        }
    }

    /// One panel of the `whole` picture.
    pub fn frame(&self, panel: usize, whole: Frame, unit_metres: f64) -> Frame {
        let size = self.size(panel, whole.size);
        let fov_degrees = |tangent: f64| 2.0 * tangent.atan().to_degrees();
        match *self {
            Self::One => whole,
            Self::Interleaved(step) => {
                // The panels together may reach a little past the right and the bottom.
                let [shown, covered] =
                    [whole.size, size.map(|side| side * step)].map(|it| DVec2::from(it.map(f64::from)));
                let pixel = DVec2::new((panel as u32 % step).into(), (panel as u32 / step).into());
                let offset = (pixel + 0.5 + 0.5 * (covered - shown)) / f64::from(step) - 0.5;
                let (fov_degrees, shift) = (
                    fov_degrees(whole.pose.half_height() * covered.y / shown.y),
                    whole.pose.shift * shown.y / covered.y,
                );
                let pose = Pose { fov_degrees, shift, ..whole.pose };
                Frame { size, pose, interleave: Some(Interleave { step, offset }), ..whole }
            }
            Self::Panorama(ref faces) => {
                let Face { camera_from_face, tangents, eye, .. } = faces[panel];
                let rotation = whole.pose.tilted().rotation * camera_from_face;
                let aside = rotation * DVec3::X * (0.5 * eye * EYE_DISTANCE_METRES / unit_metres);
                let pose = Pose::new(whole.pose.position + aside, rotation, fov_degrees(tangents.y));
                let metering = whole.metering.map(crate::light::Metering::for_panorama);
                Frame { size, pose, metering, sorting: None, ..whole }
            }
        }
    }

    pub fn assemble(&self, mut panels: Vec<Picture>, size: [u32; 2]) -> Result<Picture, String> {
        let holds_light = panels[0].holds_light();
        match *self {
            Self::One => Ok(panels.remove(0)),
            Self::Interleaved(step) => {
                let mut whole = Picture::clear(size, holds_light)?;
                whole.paint(|x, y, _| panels[(y % step * step + x % step) as usize].get(x / step, y / step));
                Ok(whole)
            }
            Self::Panorama(ref faces) => {
                let (mut whole, sphere) = (Picture::clear(size, holds_light)?, Sphere::new(size, faces));
                let turns =
                    Vec::from_iter(faces.iter().map(|face| DMat3::from_quat(face.camera_from_face.conjugate())));
                whole.paint(|x, y, _| {
                    let ((ray, eye), mut sum, mut weights) = (sphere.ray(x, y), Vec4::ZERO, 1e-9);
                    for ((face, turn), panel) in faces.iter().zip(&turns).zip(&panels) {
                        if let Some((place, weight)) = (face.eye != -eye).then(|| face.meet(*turn * ray)).flatten() {
                            (sum, weights) = (sum + weight as f32 * panel.sample(place), weights + weight as f32);
                        }
                    }
                    sum / weights
                });
                Ok(whole)
            }
        }
    }

    /// Has `draw` put what is flat on a picture, given the camera that would see it. In a panorama that is a screen ahead.
    pub fn overlay(
        &self,
        picture: &mut Picture,
        pose: Pose,
        draw: impl FnOnce(&mut Picture, Pose),
    ) -> Result<(), String> {
        let Self::Panorama(faces) = self else {
            draw(picture, pose);
            return Ok(());
        };
        let ahead = Face::new(DQuat::IDENTITY, DVec2::new(0.8, 0.45), DVec2::ONE, 0.0, picture.size[0]);
        let (mut screen, sphere) = (Picture::clear(ahead.size, false)?, Sphere::new(picture.size, faces));
        draw(&mut screen, Pose { fov_degrees: 2.0 * ahead.tangents.y.atan().to_degrees(), ..pose.tilted() });
        picture.paint(|x, y, under| {
            ahead.meet(sphere.ray(x, y).0).map_or(under, |(place, _)| over(screen.sample(place), under))
        });
        Ok(())
    }
}

/// The rays of an equirectangular picture, in the camera's axes.
struct Sphere {
    /// The cosine and sine of each column's and each row's angle.
    longitudes: Vec<DVec2>,
    latitudes: Vec<DVec2>,
}

impl Sphere {
    fn new([width, height]: [u32; 2], faces: &[Face]) -> Self {
        let angles = |count: u32, span: f64| {
            (0..count).map(|it| DVec2::from_angle(span * ((f64::from(it) + 0.5) / f64::from(count) - 0.5))).collect()
        };
        let eyes = if faces.iter().any(|face| face.eye != 0.0) { 2 } else { 1 };
        Self { longitudes: angles(width, TAU), latitudes: angles(height.div_ceil(eyes), -PI) }
    }

    /// With the eye that it is for.
    fn ray(&self, x: u32, y: u32) -> (DVec3, f64) {
        let (row, rows) = (y as usize, self.latitudes.len());
        let (round, up) = (self.longitudes[x as usize], self.latitudes[row % rows]);
        (DVec3::new(round.y * up.x, up.y, -round.x * up.x), if row < rows { -1.0 } else { 1.0 })
    }
}
