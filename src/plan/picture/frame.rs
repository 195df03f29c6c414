//! One picture, as a grid of rays.

use glam::{DVec2, DVec3};

use super::{Glimpse, Sight, Spot};
use crate::path::Pose;

/// A camera with the shape of its picture.
#[derive(Clone, Copy)]
pub struct Camera {
    pub pose: Pose,
    pub aspect: f64,
}

impl Camera {
    /// Through a place in the picture, which runs from -1 to 1 both ways.
    pub fn ray(&self, at: DVec2) -> DVec3 {
        let across = DVec2::new(at.x * self.aspect, at.y + 2.0 * self.pose.shift) * self.pose.half_height();
        self.pose.rotation * across.extend(-1.0).normalize()
    }

    /// The inverse of [`Camera::ray`]. `None` behind the camera.
    pub fn place(&self, direction: DVec3) -> Option<DVec2> {
        self.pose.project(direction).map(|at| at.with_x(at.x / self.aspect))
    }

    pub fn frames(&self, point: DVec3) -> bool {
        self.place(point - self.pose.position).is_some_and(|at| at.abs().max_element() <= 1.0)
    }
}

pub struct Frame {
    pub camera: Camera,
    pub size: [usize; 2],
    /// Row by row, from the bottom.
    pub glimpses: Vec<Glimpse>,
}

impl Frame {
    pub fn take(sight: &Sight, camera: Camera, size: [usize; 2]) -> Self {
        let mut frame = Self { camera, size, glimpses: Vec::new() };
        let see = |ray: usize| sight.see(camera.pose.position, camera.ray(frame.place(ray)));
        frame.glimpses = (0..size[0] * size[1]).map(see).collect();
        frame
    }

    pub fn place(&self, ray: usize) -> DVec2 {
        let [columns, rows] = self.size;
        let cell = DVec2::new((ray % columns) as f64, (ray / columns) as f64);
        2.0 * (cell + 0.5) / DVec2::new(columns as f64, rows as f64) - 1.0
    }

    pub fn spots(&self) -> impl Iterator<Item = (usize, &Spot)> {
        self.glimpses.iter().enumerate().filter_map(|(ray, glimpse)| Some((ray, glimpse.spot.as_ref()?)))
    }

    pub fn share(&self, counts: impl Fn(&Glimpse) -> bool) -> f64 {
        self.glimpses.iter().filter(|glimpse| counts(glimpse)).count() as f64 / self.glimpses.len() as f64
    }

    /// The distance that half of the picture is nearer than. Infinite where half of it is sky.
    pub fn nearness(&self) -> f64 {
        median(self.glimpses.iter().map(|glimpse| glimpse.spot.map_or(f64::INFINITY, |spot| spot.distance)).collect())
    }

    /// How far the picture moves on the way to another pose, in its own widths: the median over what it shows.
    pub fn shift_to(&self, pose: Pose) -> f64 {
        let next = Camera { pose, ..self.camera };
        let shift = |ray: usize, direction: DVec3| {
            let in_widths = DVec2::new(0.5, 0.5 / next.aspect);
            next.place(direction).map_or(1.0, |at| ((at - self.place(ray)) * in_widths).length().min(1.0))
        };
        let mut shifts = Vec::from_iter(self.spots().map(|(ray, spot)| shift(ray, spot.point - pose.position)));
        if shifts.is_empty() {
            shifts.extend((0..self.glimpses.len()).map(|ray| shift(ray, self.camera.ray(self.place(ray)))));
        }
        median(shifts)
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
