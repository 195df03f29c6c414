//! Light that has been worked out, and what can be seen by it from any place.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::nodes::Nodes;
use super::patches::Patches;
use super::sampling::{Ambient, sphere};
use super::transport::{CLAY, Solution};
use super::{Environment, Grid, Sky};

pub struct Illumination {
    pub environment: Option<Arc<Environment>>,
    /// Without it, nothing blocks the sky's light.
    pub baked: Option<Baked>,
}

pub struct Baked {
    patches: Arc<Patches>,
    solution: Solution,
    pub nodes: Arc<Nodes>,
    /// See [`Nodes::cells`].
    pub cells: Vec<[u8; 4]>,
    pub atlas: Vec<[half::f16; 4]>,
    /// What 1 in the atlas stands for.
    pub atlas_unit: f32,
    /// What a clip may move is left out, and takes the light round it.
    pub has_movers: bool,
    /// The sun that [`Baked::cells`] are for.
    pub to_sun: Vec3,
}

/// A surface at the end of a line of sight.
pub struct Seen {
    /// In the scene's units.
    pub distance: f64,
    pub albedo: Vec3,
    /// All that falls on it.
    pub light: Vec3,
    pub emission: Vec3,
    /// It is seen from outside its building, through the back of a wall.
    pub is_laid_open: bool,
}

impl Seen {
    pub fn radiance(&self) -> Vec3 {
        self.albedo * self.light + self.emission
    }
}

impl Baked {
    pub(super) fn new(
        patches: &Arc<Patches>,
        nodes: &Arc<Nodes>,
        solution: Solution,
        to_sun: Vec3,
        has_movers: bool,
    ) -> Self {
        let blend = nodes.blend_for(patches, &solution.ambient);
        let (atlas, atlas_unit) = nodes.atlas(patches, &blend, &solution.ambient);
        let cells = nodes.cells(&blend, &patches.sunlit(patches.tracer.grid.from_upright.as_mat3() * to_sun));
        Self { patches: patches.clone(), solution, nodes: nodes.clone(), cells, atlas, atlas_unit, has_movers, to_sun }
    }

    /// Whether faces are lit, and so must be drawn, from both sides, whatever their materials say.
    pub fn is_two_sided(&self) -> bool {
        self.patches.tracer.rooms.have_flipped_faces
    }

    pub fn grid(&self) -> &Grid {
        &self.patches.tracer.grid
    }

    /// From a place in the scene, along a way that has Y up. `None` is the sky.
    pub fn see(&self, sky: &Sky, from: DVec3, way: Vec3) -> Option<Seen> {
        let (tracer, grid) = (&self.patches.tracer, self.grid());
        let turn = grid.from_upright.as_mat3();
        let (mut start, way, mut gone) = (grid.from_world.transform_point3(from).as_vec3(), turn * way, 0.0);
        let mut hit = tracer.cast(start, way, f32::INFINITY)?;
        // The back of a wall that is drawn from one side stops light, but not the eye.
        for _ in 0..4 {
            if !tracer.is_back(&hit) {
                break;
            }
            (start, gone) = (hit.point + way * tracer.lift, gone + hit.distance);
            hit = tracer.cast(start, way, f32::INFINITY)?;
        }
        let normal = turn.transpose() * hit.normal;
        let light = match self.patches.at(&hit) {
            Some(patch) => (self.solution.ambient[patch as usize] + self.solution.sunlight[patch as usize]).into(),
            None if tracer.covers(hit.point) => Vec3::ZERO,
            None => sky.open.on(normal) + sky.sun * normal.dot(sky.to_sun).max(0.0),
        };
        let paint = hit.shape.map(|shape| tracer.paint(shape, hit.point));
        Some(Seen {
            distance: f64::from(gone + hit.distance) * grid.cell,
            albedo: paint.map_or(sky.ground_albedo, |it| if sky.is_over_clay { Vec3::splat(CLAY) } else { it.albedo }),
            light,
            emission: paint.map_or(Vec3::ZERO, |paint| paint.emission),
            is_laid_open: gone > 0.0,
        })
    }

    /// The light at a place in the air, from so many rays.
    pub fn around(&self, sky: &Sky, place: DVec3, rays: usize) -> Ambient {
        let radiance = |way: Vec3| self.see(sky, place, way).map_or_else(|| sky.radiance(way), |seen| seen.radiance());
        Ambient::of(sphere(rays).map(|way| (way, radiance(way))))
    }
}
