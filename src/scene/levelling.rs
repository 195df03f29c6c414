//! Which way is up in a tilted capture.

use glam::DVec3;

use super::random::Random;
use super::{Instance, Scene, Topology};

const SAMPLES: usize = 4000;
const TRIED_PLANES: usize = 600;
/// Of the scene's size: points this near to a plane lie on it.
const THICKNESS: f64 = 0.008;
/// A plane with a smaller share of the points is no ground.
const LEAST_SUPPORT: f64 = 0.08;
/// The ground is looked for within this of level. More tilted than that, it could as well be a wall.
const MOST_TILT: f64 = 50_f64.to_radians();
/// With the capture's cameras to go by, which are held roughly upright.
const MOST_TILT_FROM_CAMERAS: f64 = 25_f64.to_radians();

/// Of a ground that counts as level.
const MOST_SLOPE: f64 = 5_f64.to_radians();
/// A capture that is tilted by less is left as it is, unless the user asks.
const UNNOTICED_TILT: f64 = 2_f64.to_radians();

impl Scene {
    /// Some thousands of these instances' vertices in the world, within the focus.
    pub(super) fn sample_of(&self, instances: &[Instance]) -> Vec<DVec3> {
        let shaped = || instances.iter().filter(|it| self.meshes[it.mesh].topology != Topology::Splats);
        let step = shaped().map(|it| self.meshes[it.mesh].positions.len()).sum::<usize>() / (5 * SAMPLES) + 1;
        let points = shaped().flat_map(|instance| {
            let positions = self.meshes[instance.mesh].positions.iter().step_by(step);
            let placed = positions.map(|position| instance.world_from_mesh.transform_point3(position.as_dvec3()));
            placed.filter(|&point| !self.is_cropped(&self.meshes[instance.mesh], point))
        });
        let near = self.focus.grown(0.01 * self.focus.diagonal());
        points.filter(|&point| near.contains(point)).collect()
    }

    /// The way up for a new path, where that is not the file's: only in a capture of splats.
    pub fn usual_normal(&self) -> Option<DVec3> {
        let normal = (self.splat_count() > 0).then(|| self.ground_normal(self.up.vector()))??;
        (normal.angle_between(self.up.vector()) > UNNOTICED_TILT).then_some(normal)
    }

    /// The upward normal of the ground: the plane that holds the most points and has the least beneath it. Where there is
    /// none, the capture's cameras may tell.
    pub fn ground_normal(&self, up: DVec3) -> Option<DVec3> {
        let (points, thickness) = (self.ground_sample(), THICKNESS * self.focus.diagonal());
        let by_cameras = self.cameras_up();
        let (guess, most_tilt) = by_cameras.map_or((up, MOST_TILT), |held| (held, MOST_TILT_FROM_CAMERAS));
        // Never the other way up: a roof on posts would pass for a floor.
        best_plane(&points, guess, most_tilt, thickness).map(|plane| plane.refined(&points, thickness)).or(by_cameras)
    }

    /// In a capture of splats that has a level ground, the height above which things stand on it.
    pub fn top_of_ground(&self, up: DVec3) -> Option<f64> {
        let thickness = THICKNESS * self.focus.diagonal();
        let ground =
            (self.splat_count() > 0).then(|| best_plane(&self.ground_sample(), up, MOST_SLOPE, thickness))??;
        Some(ground.point.dot(up) + 4.0 * thickness)
    }

    fn ground_sample(&self) -> Vec<DVec3> {
        let points = self.sample_of(&self.instances);
        points.iter().copied().step_by(points.len() / SAMPLES + 1).collect()
    }

    /// People look up and down, but keep a camera's sides level: up is the way that is most nearly square to those.
    fn cameras_up(&self) -> Option<DVec3> {
        let tops =
            self.viewpoints.iter().map(|it| it.rotation * DVec3::Y).sum::<DVec3>() / self.viewpoints.len() as f64;
        let sides = Vec::from_iter(self.viewpoints.iter().map(|it| it.rotation * DVec3::X));
        (tops.length() > 0.4).then(|| squarest_to(&sides, tops.normalize()))
    }
}

#[derive(Clone, Copy)]
struct Plane {
    point: DVec3,
    normal: DVec3,
    merit: f64,
}

fn best_plane(points: &[DVec3], up: DVec3, most_tilt: f64, thickness: f64) -> Option<Plane> {
    let mut random = Random(1);
    let planes = (0..20 * TRIED_PLANES).filter(|_| !points.is_empty()).filter_map(|_| {
        let [a, b, c] = [(); 3].map(|()| points[random.below(points.len())]);
        let normal = (b - a).cross(c - a).try_normalize()?;
        (normal.dot(up).abs() > most_tilt.cos()).then(|| (a, normal * normal.dot(up).signum()))
    });
    let scored = planes.take(TRIED_PLANES).map(|(point, normal)| {
        let worth = |other: &DVec3| match (*other - point).dot(normal) / thickness {
            -1.0..=1.0 => 1.0,
            ..-3.0 => -1.0,
            _ => 0.0,
        };
        Plane { point, normal, merit: points.iter().map(worth).sum::<f64>() / points.len() as f64 }
    });
    scored.max_by(|a, b| a.merit.total_cmp(&b.merit)).filter(|plane| plane.merit >= LEAST_SUPPORT)
}

impl Plane {
    /// The normal that fits the points on it by least squares.
    fn refined(mut self, points: &[DVec3], thickness: f64) -> DVec3 {
        for _ in 0..5 {
            let near =
                Vec::from_iter(points.iter().filter(|&&it| (it - self.point).dot(self.normal).abs() <= thickness));
            self.point = near.iter().copied().sum::<DVec3>() / near.len() as f64;
            self.normal = squarest_to(&Vec::from_iter(near.into_iter().map(|&it| it - self.point)), self.normal);
        }
        self.normal
    }
}

/// The unit vector whose squared products with these sum to the least. Where they leave it open, it stays near `start`.
fn squarest_to(vectors: &[DVec3], start: DVec3) -> DVec3 {
    let moments: glam::DMat3 = vectors.iter().map(|&it| glam::DMat3::from_cols(it * it.x, it * it.y, it * it.z)).sum();
    let trace = moments.x_axis.x + moments.y_axis.y + moments.z_axis.z;
    let inverse = (moments * trace.recip() + glam::DMat3::IDENTITY * 0.02).inverse();
    (0..6).fold(start, |normal, _| (inverse * normal).normalize_or(normal))
}
