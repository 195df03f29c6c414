//! Millions of rays through what stands still. It trades the exactness of `Spatial` for speed: single precision, one
//! flat tree, a dense mesh thinned, and a cloud as small cubes.

use std::sync::Arc;
use std::time::Duration;

use glam::{DVec3, IVec3, Vec2, Vec3, Vec3A};
use obvhs::aabb::Aabb;
use obvhs::cwbvh::CwBvh;
use obvhs::ray::{Ray, RayHit};
use rustc_hash::FxHashSet;

use crate::scene::colour::linear_from_srgb;
use crate::scene::{Alpha, Material, Mesh, Scene, Texture};

/// A scene with more triangles or points is thinned to about so many.
const MOST_SHAPES: f64 = 700_000.0;
/// In spacings of a cloud. Smaller cubes would leave holes.
const CUBE_SIDE: f64 = 1.6;
/// One sees through what is less opaque.
const GLASS_OPACITY: f32 = 0.6;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    OneSided,
    TwoSided,
    Glass,
    /// Its first edge is its diagonal.
    Cube,
}

#[derive(Clone, Copy)]
pub struct Shape {
    corner: Vec3,
    edges: [Vec3; 2],
    kind: Kind,
    is_mirrored: bool,
    instance: u32,
    /// Of its mesh's triangles or points.
    element: u32,
}

/// Coordinates count from the middle of the scene, in its diagonals.
pub struct Sight {
    scene: Arc<Scene>,
    size: f64,
    tree: CwBvh,
    shapes: Vec<Shape>,
}

/// Where a ray met the scene.
#[derive(Clone, Copy)]
pub struct Spot {
    pub point: DVec3,
    /// On the side that the ray came from.
    pub normal: DVec3,
    pub distance: f64,
    /// The back of a surface that is drawn only from its front.
    pub is_back: bool,
    /// For a cloud, the size of its points. Otherwise zero.
    pub grain: f64,
    shape: u32,
}

/// What a place on a surface does with light, in linear colour.
#[derive(Clone, Copy)]
pub struct Paint {
    pub albedo: Vec3,
    pub emission: Vec3,
}

/// What lies along a line of sight.
#[derive(Clone, Copy)]
pub struct Glimpse {
    /// What is drawn there, behind any glass.
    pub spot: Option<Spot>,
    /// The distance to the first surface of any kind.
    pub first: f64,
    /// The ray went through the back of a surface, as from outside a level.
    pub passed_back: bool,
}

impl Sight {
    /// Of the instances that `counts` accepts.
    pub fn new(scene: Arc<Scene>, counts: impl Fn(usize) -> bool) -> Self {
        Self::built(scene, counts, obvhs::BvhBuildParams::very_fast_build())
    }

    /// It takes longer to make, and each ray is quicker.
    pub fn for_many_rays(scene: Arc<Scene>, counts: impl Fn(usize) -> bool) -> Self {
        Self::built(scene, counts, obvhs::BvhBuildParams { pre_split: false, ..obvhs::BvhBuildParams::medium_build() })
    }

    fn built(scene: Arc<Scene>, counts: impl Fn(usize) -> bool, effort: obvhs::BvhBuildParams) -> Self {
        let size = scene.focus.diagonal();
        let shapes = shapes(&scene, counts);
        let boxes = Vec::from_iter(shapes.iter().map(|shape| {
            let [a, b, c] = shape.corners().map(Vec3A::from);
            Aabb { min: a.min(b).min(c) - 1e-7, max: a.max(b).max(c) + 1e-7 }
        }));
        let tree = obvhs::cwbvh::builder::build_cwbvh(&boxes, effort, &mut Duration::default());
        let shapes = tree.primitive_indices.iter().map(|&index| shapes[index as usize]).collect();
        Self { scene, size, tree, shapes }
    }

    /// The length of one of its units in the scene.
    pub fn size(&self) -> f64 {
        self.size
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The first shape that `stops` a ray, and its distance, all in its own coordinates.
    pub fn cast(
        &self,
        origin: Vec3,
        way: Vec3,
        reach: f32,
        stops: impl FnMut(&Shape, f32) -> bool,
    ) -> Option<(&Shape, f32)> {
        self.first(origin, way, reach, stops).map(|hit| (&self.shapes[hit.primitive_id as usize], hit.t))
    }

    fn first(&self, origin: Vec3, way: Vec3, reach: f32, mut stops: impl FnMut(&Shape, f32) -> bool) -> Option<RayHit> {
        if self.shapes.is_empty() || !(origin.is_finite() && way.is_finite()) {
            return None;
        }
        // Adding zero takes the sign off -0, which the tree would read as both negative and not, and so miss everything.
        let (ray, mut hit) = (Ray::new(origin.into(), (way + 0.0).into(), 0.0, reach), RayHit::none());
        let is_hit = self.tree.ray_traverse(ray, &mut hit, |ray, index| {
            let shape = &self.shapes[index];
            shape.meet(ray).filter(|&distance| distance < ray.tmax && stops(shape, distance)).unwrap_or(f32::INFINITY)
        });
        is_hit.then_some(hit)
    }

    /// The first surface within `reach`, from either side, glass included. `direction` is of unit length.
    pub fn touch(&self, from: DVec3, direction: DVec3, reach: f64) -> Option<Spot> {
        self.trace(from, direction, reach, |_, _| true)
    }

    pub fn see(&self, from: DVec3, direction: DVec3) -> Glimpse {
        let (mut first, mut first_back, way) = (f32::INFINITY, f32::INFINITY, direction.as_vec3());
        let spot = self.trace(from, direction, f64::INFINITY, |shape, distance| {
            let is_back = shape.is_back(way);
            first = first.min(distance);
            first_back = if is_back { first_back.min(distance) } else { first_back };
            !is_back && shape.kind != Kind::Glass
        });
        let passed_back = f64::from(first_back) * self.size < 0.98 * spot.map_or(f64::INFINITY, |spot| spot.distance);
        Glimpse { spot, first: f64::from(first) * self.size, passed_back }
    }

    /// Whether `point`, which is on a surface, shows from `from`.
    pub fn shows(&self, from: DVec3, point: DVec3) -> bool {
        let (direction, distance) = (point - from).normalize_and_length();
        self.see(from, direction).spot.is_none_or(|spot| spot.distance > 0.99 * distance - 2.0 * spot.grain)
    }

    fn trace(&self, from: DVec3, direction: DVec3, reach: f64, stops: impl FnMut(&Shape, f32) -> bool) -> Option<Spot> {
        let (origin, way) = (((from - self.scene.focus.centre()) / self.size).as_vec3(), direction.as_vec3());
        self.first(origin, way, (reach / self.size) as f32, stops).map(|hit| {
            let (shape, distance) = (&self.shapes[hit.primitive_id as usize], f64::from(hit.t) * self.size);
            let (normal, grain) = match shape.kind {
                Kind::Cube => {
                    let off_centre = origin + way * hit.t - shape.corner - shape.edges[0] / 2.0;
                    (DVec3::AXES[off_centre.abs().max_position()], f64::from(shape.edges[0].x) * self.size)
                }
                _ => (shape.edges[0].as_dvec3().cross(shape.edges[1].as_dvec3()).normalize_or(direction), 0.0),
            };
            let (point, normal) = (from + direction * distance, -normal.dot(direction).signum() * normal);
            Spot { point, normal, distance, is_back: shape.is_back(way), grain, shape: hit.primitive_id }
        })
    }

    /// The base colour, about as the eye weighs it.
    pub fn colour(&self, spot: &Spot) -> Vec3 {
        let shape = &self.shapes[spot.shape as usize];
        let (point, (mesh, material)) =
            (((spot.point - self.scene.focus.centre()) / self.size).as_vec3(), self.made_of(shape));
        let codes = [
            mesh.colours.get(shape.vertices(mesh)[0]).copied(),
            self.texel(shape, material.base_colour_texture, point),
        ];
        let unit = |[r, g, b, _]: [u8; 4]| glam::U8Vec3::new(r, g, b).as_vec3() / 255.0;
        codes.into_iter().flatten().fold(material.base_colour.truncate().map(f32::sqrt), |all, one| all * unit(one))
    }

    /// At a point in its own coordinates.
    pub fn paint(&self, shape: &Shape, point: Vec3) -> Paint {
        let (mesh, material) = self.made_of(shape);
        let linear =
            |code: Option<[u8; 4]>| code.map_or(Vec3::ONE, |[r, g, b, _]| [r, g, b].map(linear_from_srgb).into());
        let tint = shape.vertices(mesh).map(|it| linear(mesh.colours.get(it).copied())).into_iter().sum::<Vec3>() / 3.0;
        Paint {
            albedo: material.base_colour.truncate()
                * tint
                * linear(self.texel(shape, material.base_colour_texture, point)),
            emission: material.emissive * linear(self.texel(shape, material.emissive_texture, point)),
        }
    }

    pub fn alpha(&self, shape: &Shape, point: Vec3) -> f32 {
        let (mesh, material) = self.made_of(shape);
        let texels = [material.base_colour_texture, material.opacity_texture].map(|it| self.texel(shape, it, point));
        let codes = texels.into_iter().flatten().chain(mesh.colours.get(shape.vertices(mesh)[0]).copied());
        codes.fold(material.base_colour.w, |all, one| all * f32::from(one[3]) / 255.0)
    }

    fn made_of(&self, shape: &Shape) -> (&Mesh, &Material) {
        let mesh = &self.scene.meshes[self.scene.instances[shape.instance()].mesh];
        (mesh, &self.scene.materials[mesh.material])
    }

    fn texel(&self, shape: &Shape, texture: Option<Texture>, point: Vec3) -> Option<[u8; 4]> {
        let (texture, mesh) = (texture?, self.made_of(shape).0);
        let uvs =
            Some(if texture.uses_second_uvs { &mesh.second_uvs } else { &mesh.uvs }).filter(|it| !it.is_empty())?;
        let (offset, [ab, ac], across) = (point - shape.corner, shape.edges, shape.across());
        let weights = Vec2::new(offset.cross(ac).dot(across), ab.cross(offset).dot(across)) / across.length_squared();
        let [a, b, c] = shape.vertices(mesh).map(|corner| uvs[corner]);
        let uv = texture.transform.transform_point2(a + (b - a) * weights.x + (c - a) * weights.y).fract_gl();
        let image = &self.scene.images[texture.image];
        image
            .get_pixel_checked((uv.x * image.width() as f32) as u32, (uv.y * image.height() as f32) as u32)
            .map(|it| it.0)
    }
}

impl Shape {
    pub fn instance(&self) -> usize {
        self.instance as usize
    }

    pub fn corners(&self) -> [Vec3; 3] {
        [self.corner, self.corner + self.edges[0], self.corner + self.edges[1]]
    }

    /// Out of its front, and twice as long as its area.
    pub fn across(&self) -> Vec3 {
        self.edges[0].cross(self.edges[1])
    }

    /// How many of them may be drawn.
    pub fn sides(&self) -> u8 {
        if self.kind == Kind::OneSided { 1 } else { 2 }
    }

    /// In the order of its corners.
    fn vertices(&self, mesh: &Mesh) -> [usize; 3] {
        let [a, b, c] = mesh.triangles().get(self.element as usize).copied().unwrap_or([self.element; 3]);
        if self.is_mirrored { [a, c, b] } else { [a, b, c] }.map(|vertex| vertex as usize)
    }

    fn is_back(&self, direction: Vec3) -> bool {
        self.kind == Kind::OneSided && self.across().dot(direction) > 0.0
    }

    #[inline]
    fn meet(&self, ray: &Ray) -> Option<f32> {
        /// Of a triangle's size, so that no ray slips between two.
        const OVERLAP: f32 = 1e-4;
        let (offset, [ab, ac]) = (ray.origin - Vec3A::from(self.corner), self.edges.map(Vec3A::from));
        if self.kind == Kind::Cube {
            let (low, high) = (-offset * ray.inv_direction, (ab - offset) * ray.inv_direction);
            let entry = low.min(high).max_element();
            return (entry > 0.0 && entry <= low.max(high).min_element()).then_some(entry);
        }
        let (across, turned) = (ray.direction.cross(ac), offset.cross(ab));
        let scale = across.dot(ab).recip();
        let [u, v, distance] = [across.dot(offset), turned.dot(ray.direction), turned.dot(ac)].map(|it| it * scale);
        (u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP && distance > 0.0).then_some(distance)
    }
}

fn shapes(scene: &Scene, counts: impl Fn(usize) -> bool) -> Vec<Shape> {
    let (rest, size, mut shapes) = (scene.placement(None), scene.focus.diagonal(), Vec::new());
    let (cell, thinning) = (thinning_cell(scene), (scene.point_count() as f64 / MOST_SHAPES).sqrt());
    let mut kept = FxHashSet::<[IVec3; 3]>::default();
    for (index, instance) in scene.instances.iter().enumerate().filter(|(index, _)| counts(*index)) {
        let (mesh, transform) = (&scene.meshes[instance.mesh], rest.world_from_mesh[index]);
        let place = |position: &Vec3| {
            ((transform.transform_point3(position.as_dvec3()) - scene.focus.centre()) / size).as_vec3()
        };
        let (positions, instance) =
            (Vec::from_iter(scene.posed_positions(index, &rest).iter().map(place)), index as u32);
        let (material, determinant) = (&scene.materials[mesh.material], transform.matrix3.determinant());
        let kind = match material.alpha {
            Alpha::Blend if material.base_colour.w < GLASS_OPACITY => Kind::Glass,
            _ if material.double_sided => Kind::TwoSided,
            _ => Kind::OneSided,
        };
        for (corners, element) in mesh.triangles().iter().zip(0..) {
            let mut corners = corners.map(|corner| positions[corner as usize]);
            if let Some(cell) = cell {
                let nodes = corners.map(|corner| (corner / cell).round());
                if nodes[0] == nodes[1]
                    || nodes[1] == nodes[2]
                    || nodes[2] == nodes[0]
                    || !kept.insert(nodes.map(|node| node.as_ivec3()))
                {
                    continue;
                }
                corners = nodes.map(|node| node * cell);
            }
            let [a, b, c] = corners;
            let edges = if determinant < 0.0 { [c - a, b - a] } else { [b - a, c - a] };
            shapes.push(Shape { corner: a, edges, kind, is_mirrored: determinant < 0.0, instance, element });
        }
        let spacing = f64::from(mesh.point_spacing) * determinant.abs().cbrt() / size;
        // What stands for splats is evenly spread, and its spacing has room to spare already.
        let least = if mesh.is_proxy { 1.0 } else { CUBE_SIDE };
        let (side, mut filled) = ((spacing * thinning.max(least)).max(1e-5) as f32, FxHashSet::default());
        for (position, element) in positions.iter().take(mesh.points().len()).zip(0..) {
            let cube = (position / side).floor();
            if !scene.is_cropped(mesh, position.as_dvec3() * size + scene.focus.centre())
                && filled.insert(cube.as_ivec3())
            {
                let edges = [Vec3::splat(side), Vec3::ZERO];
                shapes.push(Shape {
                    corner: cube * side,
                    edges,
                    kind: Kind::Cube,
                    is_mirrored: false,
                    instance,
                    element,
                });
            }
        }
    }
    // Further out, the squares of coordinates would overflow.
    shapes.retain(|shape| (shape.corner.abs() + shape.edges[0].abs() + shape.edges[1].abs()).max_element() < 1e9);
    shapes
}

/// The grid that vertices snap to, in a scene of too many triangles.
fn thinning_cell(scene: &Scene) -> Option<f32> {
    const SAMPLES: usize = 50;
    let (count, size) = (scene.triangle_count() as f64, scene.focus.diagonal());
    if count <= MOST_SHAPES {
        return None;
    }
    let area = |instance: &crate::scene::Instance| {
        let mesh = &scene.meshes[instance.mesh];
        let step = (mesh.triangles().len() / SAMPLES) | 1;
        let areas = mesh.triangles().iter().step_by(step).map(|corners| {
            let [a, b, c] =
                corners.map(|it| instance.world_from_mesh.transform_vector3(mesh.positions[it as usize].as_dvec3()));
            // A huge triangle stays one, however fine the grid.
            ((b - a).cross(c - a).length() / 2.0 / (size * size)).min(1e-5)
        });
        areas.sum::<f64>() * step as f64
    };
    Some((2.0 * scene.instances.iter().map(area).sum::<f64>() / MOST_SHAPES).sqrt().max(1e-6) as f32)
}
