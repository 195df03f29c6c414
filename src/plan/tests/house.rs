//! A furnished house of two storeys, and the film's measures by the exact index.

use super::*;
use crate::path::Pose;
use crate::plan::Viewer;

pub const UPSTAIRS: f64 = 2.88;
/// In the wall at x = 5, from z = 1 to 1.8.
pub const DOOR: DVec3 = dvec3(5.0, 0.0, 1.4);

/// Ten metres by six. Downstairs, a wall with a door divides it, and stairs rise along the far wall of the second room.
pub fn house() -> Vec<Triangles> {
    let mut parts = vec![
        block([0.0, -0.2, 0.0], [10.0, 0.0, 6.0]),
        block([0.0, 5.6, 0.0], [10.0, 5.8, 6.0]),
        block([-0.2, 0.0, 0.0], [0.0, 5.6, 6.0]),
        block([10.0, 0.0, 0.0], [10.2, 5.6, 6.0]),
        block([0.0, 0.0, -0.2], [10.0, 5.6, 0.0]),
        block([0.0, 0.0, 6.0], [10.0, 5.6, 6.2]),
        block([4.95, 0.0, 0.0], [5.05, 2.7, 1.0]),
        block([4.95, 2.05, 1.0], [5.05, 2.7, 1.8]),
        block([4.95, 0.0, 1.8], [5.05, 2.7, 6.0]),
        block([0.0, 2.7, 0.0], [10.0, 2.88, 5.0]),
        block([0.0, 2.7, 5.0], [5.2, 2.88, 6.0]),
    ];
    for step in 0..16_u8 {
        let (x, height) = (9.0 - 0.25 * f32::from(step), 0.18 * f32::from(step + 1));
        parts.push(block([x - 0.25, height - 0.04, 5.0], [x, height, 6.0]));
    }
    // A table in the middle of each room, a bed, and shelves.
    for (x, y) in [(2.0, 0.0), (7.0, 0.0), (6.0, 2.88)] {
        parts.push(block([x, y + 0.7, 2.2], [x + 1.4, y + 0.75, 3.4]));
        parts.extend(
            [(0.0, 2.2), (1.3, 2.2), (0.0, 3.3), (1.3, 3.3)]
                .map(|(dx, z)| block([x + dx, y, z], [x + dx + 0.1, y + 0.7, z + 0.1])),
        );
        parts.extend([0.5, 1.0, 1.5].map(|shelf| block([x - 0.5, y + shelf, 0.0], [x + 2.0, y + shelf + 0.2, 0.35])));
    }
    parts.push(block([0.0, 2.88, 2.0], [2.0, 3.33, 3.6]));
    parts
}

impl World {
    pub fn viewer(&self) -> Viewer<'_> {
        Viewer::new(&self.planner(self.obstacles.scene().usual_clearance()), &Document::default())
    }

    pub fn film(&self, shots: &[Shot]) -> Document {
        Document { up: self.obstacles.scene().up, ..Document::new(shots.to_vec()) }
    }

    /// All that `check --picture` finds.
    pub fn problems(&self, shots: &[Shot]) -> Vec<crate::path::Problem> {
        let (document, viewer) = (self.film(shots), self.viewer());
        let sampler = Sampler::new(&document);
        let seen = viewer.problems(&viewer.read(&document, &sampler).unwrap());
        [crate::plan::all_problems(&viewer.planner, &document, &sampler).unwrap(), seen].concat()
    }

    /// The share that is blocked, and the flow.
    pub fn measures(&self, shots: &[Shot]) -> [f64; 2] {
        let (document, viewer) = (self.film(shots), self.viewer());
        viewer.measures(&viewer.read(&document, &Sampler::new(&document)).unwrap())
    }

    /// Of the surface that shows from three places to stand, the share that is in the picture for a second.
    pub fn shown(&self, shots: &[Shot]) -> f64 {
        let (scene, mut random) = (self.obstacles.scene(), Random(7));
        let triangles = elements(scene, None);
        let areas = triangles.iter().scan(0.0, |sum, [a, b, c]| {
            *sum += (b - a).cross(c - a).length();
            Some(*sum)
        });
        let areas = Vec::from_iter(areas);
        let points = (0..5000).map(|_| {
            let [which, u, v] = [(); 3].map(|()| f64::from(random.between(0.0, 1.0)));
            let [a, b, c] = triangles[areas.partition_point(|&sum| sum < which * areas[areas.len() - 1])];
            a.lerp(b.lerp(c, v), u.sqrt())
        });
        let grid = (0..40 * 40)
            .map(|it| (scene.bounds.min + dvec3(f64::from(it % 40), 0.0, f64::from(it / 40)) * 0.4).with_y(1.7));
        let planner = self.planner(0.3);
        let stands = Vec::from_iter(grid.filter(|&at| !planner.is_too_close(at, 0.0) && planner.is_indoors(at)));
        let sees = |from: DVec3, point: DVec3| {
            self.obstacles.free_run(from, (point - from).normalize()) > from.distance(point) - 0.01
        };
        let visible =
            Vec::from_iter(points.filter(|&point| stands.iter().filter(|&&from| sees(from, point)).nth(2).is_some()));
        let film = poses(&self.film(shots));
        let frames = |pose: &Pose, point: DVec3| {
            let seen = pose.rotation.inverse() * (point - pose.position) / pose.half_height();
            let depth = -seen.z * pose.half_height();
            seen.x.abs() < depth * 16.0 / 9.0 && (seen.y - 2.0 * pose.shift * depth).abs() < depth
        };
        let is_shown = |&&point: &&DVec3| {
            film.iter().filter(|pose| frames(pose, point) && sees(pose.position, point)).nth(9).is_some()
        };
        visible.iter().filter(is_shown).count() as f64 / visible.len() as f64
    }
}

/// Ten a second.
pub fn poses(document: &Document) -> Vec<Pose> {
    let sampler = Sampler::new(document);
    sampler.frame_times(10.0).filter_map(|time| sampler.pose(time)).collect()
}
