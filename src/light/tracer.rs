//! Rays of light, in the grid's coordinates. What casts no shadow from the sun stops no other light either.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, DVec3, Vec3};

use super::grid::Grid;
use super::rooms::Rooms;
use crate::path::UpAxis;
use crate::scene::{Alpha, Scene, Topology};
use crate::sight::{Paint, Shape, Sight};

pub(super) struct Tracer {
    pub scene: Arc<Scene>,
    pub grid: Grid,
    pub sight: Arc<Sight>,
    pub rooms: Rooms,
    /// Its height.
    pub ground: Option<f32>,
    /// How far off a surface a ray must start, for rounding.
    pub lift: f32,
    from_sight: Affine3A,
    to_sight: Affine3A,
    /// The length of a cell to [`Sight`].
    scale: f32,
    /// For each instance, the alpha from which it stops light, unless all of it does.
    cutoffs: Vec<Option<f32>>,
}

#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    pub point: Vec3,
    /// On the side that the ray came from.
    pub normal: Vec3,
    pub distance: f32,
    /// `None` is the ground.
    pub shape: Option<&'a Shape>,
}

impl Tracer {
    /// Of all that is lit and stands still. `None` if nothing is.
    pub fn sight(scene: &Arc<Scene>, has_movers: bool) -> Option<Arc<Sight>> {
        let counts = |index: usize| {
            let (instance, mesh) = (&scene.instances[index], &scene.meshes[scene.instances[index].mesh]);
            let is_lit = mesh.topology == Topology::Triangles && !scene.materials[mesh.material].unlit;
            is_lit && !(has_movers && instance.attachment.is_some())
        };
        Some(Sight::for_many_rays(scene.clone(), counts)).filter(|sight| !sight.shapes().is_empty()).map(Arc::new)
    }

    pub fn new(scene: &Arc<Scene>, sight: Arc<Sight>, up: UpAxis, ground: Option<f64>, coarseness: f64) -> Self {
        let rooms = Rooms::find(scene, &sight, up.vector());
        let grid = Grid::fit(scene, &sight, &rooms, up, ground, coarseness);
        let from_sight = grid.from_world
            * DAffine3::from_translation(scene.focus.centre())
            * DAffine3::from_scale(DVec3::splat(sight.size()));
        let cutoff = |index: usize| match scene.materials[scene.meshes[scene.instances[index].mesh].material].alpha {
            Alpha::Opaque => None,
            Alpha::Mask(cutoff) => Some(cutoff),
            Alpha::Blend => Some(Alpha::OPAQUE_FROM),
        };
        let scale = (grid.cell / sight.size()) as f32;
        Self {
            scene: scene.clone(),
            ground: ground.map(|height| grid.from_world.transform_point3(up.vector() * height).y as f32),
            lift: (2e-6 / scale).max(0.01),
            from_sight: from_sight.as_affine3a(),
            to_sight: from_sight.inverse().as_affine3a(),
            scale,
            cutoffs: (0..scene.instances.len()).map(cutoff).collect(),
            grid,
            sight,
            rooms,
        }
    }

    /// The first surface within `reach`. `way` is of unit length.
    pub fn cast(&self, from: Vec3, way: Vec3, reach: f32) -> Option<Hit<'_>> {
        let to_ground = self.ground.map(|height| (height - from.y) / way.y).filter(|it| (0.0..reach).contains(it));
        let (origin, direction) =
            (self.to_sight.transform_point3(from), self.to_sight.transform_vector3(way) / self.scale);
        let stops = |shape: &Shape, distance: f32| {
            self.cutoffs[shape.instance()]
                .is_none_or(|cutoff| self.sight.alpha(shape, origin + direction * distance) >= cutoff)
        };
        let found = self.sight.cast(origin, direction, to_ground.unwrap_or(reach) * self.scale, stops);
        let (shape, distance) =
            found.map(|(shape, it)| (Some(shape), it / self.scale)).or(to_ground.map(|it| (None, it)))?;
        let normal = shape.map_or(Vec3::Y, |shape| self.normal(shape));
        Some(Hit { point: from + way * distance, normal: -normal.dot(way).signum() * normal, distance, shape })
    }

    pub fn corners(&self, shape: &Shape) -> [Vec3; 3] {
        shape.corners().map(|corner| self.from_sight.transform_point3(corner))
    }

    /// Of its front. Zero where it has no area.
    pub fn normal(&self, shape: &Shape) -> Vec3 {
        self.from_sight.transform_vector3(shape.across() / (self.scale * self.scale)).normalize_or_zero()
    }

    /// Whether a ray has met a surface from behind that is drawn only from the front.
    pub fn is_back(&self, hit: &Hit<'_>) -> bool {
        hit.shape.is_some_and(|shape| self.rooms.sides(shape) == 1 && self.normal(shape).dot(hit.normal) < 0.0)
    }

    pub fn paint(&self, shape: &Shape, point: Vec3) -> Paint {
        self.sight.paint(shape, self.to_sight.transform_point3(point))
    }

    pub fn covers(&self, point: Vec3) -> bool {
        point.cmpge(Vec3::ZERO).all() && point.cmplt(self.grid.size().as_vec3()).all()
    }
}
