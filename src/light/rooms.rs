//! Where a scene has floors under a roof and among walls, and what can be seen from them.

use glam::DVec3;

use super::sampling::{sphere, square};
use crate::scene::Scene;
use crate::sight::{Shape, Sight};

const SOUNDINGS: f64 = 20_000.0;
const RAYS: usize = 12;
/// With a greater share of backs in sight from its rooms, a model's faces cannot all be meant to have one side.
const MOST_BACKS: f64 = 0.02;

pub(super) struct Rooms {
    /// On their floors and ceilings.
    pub points: Vec<DVec3>,
    /// Such faces would block the light and not be seen, so every face then gets two sides.
    pub have_flipped_faces: bool,
}

impl Rooms {
    pub fn find(scene: &Scene, sight: &Sight, up: DVec3) -> Self {
        let (metre, mut points, mut backs, mut rays) = (scene.visitors_metre(), Vec::new(), 0, 0);
        let floors = sight.shapes().iter().filter_map(|shape| {
            let (normal, area) = shape.across().as_dvec3().normalize_and_length();
            // A backdrop counts for no more than the scene's own size.
            (normal.dot(up).abs() > 0.9).then(|| (shape.corners().map(|corner| corner.as_dvec3()), area.min(1.0)))
        });
        let (spacing, mut passed, mut taken) = (floors.clone().map(|it| it.1).sum::<f64>() / SOUNDINGS, 0.0, 0);
        for ([a, b, c], area) in floors {
            passed += area;
            while (f64::from(taken) + 0.5) * spacing < passed {
                let place = square(taken, 0).as_dvec2();
                let place = if place.element_sum() > 1.0 { 1.0 - place } else { place };
                let floor = scene.focus.centre() + (a + (b - a) * place.x + (c - a) * place.y) * sight.size();
                taken += 1;
                let ceiling = sight.touch(floor + up * 0.05 * metre, up, 15.0 * metre);
                let Some(ceiling) = ceiling.filter(|spot| spot.distance > 1.9 * metre) else { continue };
                let level = sphere(RAYS).map(|way| way.as_dvec3().reject_from(up).normalize());
                let walls =
                    Vec::from_iter(level.filter_map(|way| sight.touch(floor + up * 1.5 * metre, way, 10.0 * metre)));
                // The floor runs on under walls and cupboards.
                let is_roomy = 2 * walls.iter().filter(|wall| wall.distance < metre).count() < RAYS;
                if 4 * walls.len() >= 3 * RAYS && is_roomy {
                    points.extend([floor, ceiling.point]);
                    backs += walls.iter().chain([&ceiling]).filter(|spot| spot.is_back).count();
                    rays += RAYS + 1;
                }
            }
        }
        Self { points, have_flipped_faces: backs as f64 > MOST_BACKS * rays as f64 }
    }

    pub fn sides(&self, shape: &Shape) -> u8 {
        if self.have_flipped_faces { 2 } else { shape.sides() }
    }
}
