//! Settles z-fighting: finds the faces that overlap in one plane and look different, and picks a winner.
//!
//! The smaller surface wins, as a poster does on a wall. Its triangles are drawn once more as decals, with a depth
//! bias, so the rest of the scene keeps its exact depth.

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::scene::{Alpha, Bounds, Scene};

/// Decals on decals stack this high.
pub const TOP_LAYER: u8 = 3;
/// The largest triangles are searched, up to so many: about a tenth of a second's work.
const MOST_TRIANGLES: usize = 400_000;
/// Of the scene's size. A few roundings to f32 stay within it.
const PLANE_TOLERANCE: f64 = 1e-6;
/// Normals are binned this finely. Two roundings of one normal differ by about 1e-6, so they seldom part.
const NORMAL_BINS: f64 = 32.0;
/// Groups this small are compared pair by pair.
const LEAF_FACES: usize = 12;
/// A group that no plane divides, such as a fan, is compared only among its largest faces.
const MOST_UNDIVIDED: usize = 256;

/// Which triangles a decal draws again, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decal {
    pub instance: usize,
    /// From 1 to [`TOP_LAYER`].
    pub layer: u8,
    /// The face has a twin back to back with it, and each wins on its own side.
    pub is_front_only: bool,
}

struct Face {
    instance: usize,
    triangle: u32,
    corners: [DVec3; 3],
    normal: DVec3,
    area: f64,
    bounds: Bounds,
    /// Faces that share a plain material look the same wherever they overlap.
    plain_material: Option<usize>,
    is_double_sided: bool,
}

/// Each decal with its triangles, in order.
pub fn decals(scene: &Scene) -> BTreeMap<Decal, Vec<u32>> {
    let tolerance = PLANE_TOLERANCE * scene.focus.diagonal();
    let faces: Vec<Face> = searched(scene).par_iter().flat_map_iter(|&instance| faces(scene, instance)).collect();
    let mut bins: FxHashMap<_, Vec<&Face>> = FxHashMap::default();
    for face in &faces {
        // The odd numbers keep the normals of ordinary walls off the borders between bins.
        let normal = face.normal * face.normal.dot(DVec3::new(0.53, 0.81, 0.24)).signum();
        let carrier = scene.instances[face.instance].attachment.as_ref().map(|attachment| attachment.node);
        bins.entry((carrier, (normal * NORMAL_BINS + 0.37).floor().as_ivec3())).or_default().push(face);
    }
    let bins: Vec<_> = bins.into_values().filter(|bin| bin.len() > 1).collect();
    let mut decals: BTreeMap<Decal, Vec<u32>> = BTreeMap::new();
    for (decal, triangle) in bins.into_par_iter().flat_map_iter(|bin| winners(bin, tolerance)).collect::<Vec<_>>() {
        decals.entry(decal).or_default().push(triangle);
    }
    decals.values_mut().for_each(|triangles| triangles.sort_unstable());
    decals
}

/// The rigid, solid instances that fit the budget, those with the largest triangles first.
fn searched(scene: &Scene) -> Vec<usize> {
    let mesh = |instance: usize| &scene.meshes[scene.instances[instance].mesh];
    let is_solid = |&instance: &usize| {
        let material = &scene.materials[mesh(instance).material];
        !scene.deforms(instance) && (material.alpha != Alpha::Blend || material.base_colour.w >= Alpha::OPAQUE_FROM)
    };
    let coarseness = |instance: usize| {
        let size = mesh(instance).bounds.transformed(&scene.instances[instance].world_from_mesh).diagonal();
        (size * size / mesh(instance).triangles().len().max(1) as f64, instance)
    };
    let mut instances: Vec<_> = (0..scene.instances.len()).filter(is_solid).map(coarseness).collect();
    instances.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut count = 0;
    let fits = |&instance: &usize| {
        count += mesh(instance).triangles().len();
        count <= MOST_TRIANGLES
    };
    instances.into_iter().map(|(_, instance)| instance).take_while(fits).collect()
}

fn faces(scene: &Scene, instance: usize) -> impl Iterator<Item = Face> {
    let (mesh, transform) = (&scene.meshes[scene.instances[instance].mesh], scene.instances[instance].world_from_mesh);
    let (material, handedness) = (&scene.materials[mesh.material], transform.matrix3.determinant().signum());
    let is_plain = mesh.colours.is_empty() && material.textures().iter().all(Option::is_none);
    (0..).zip(mesh.triangles()).filter_map(move |(triangle, vertices)| {
        let corners = vertices.map(|vertex| transform.transform_point3(mesh.positions[vertex as usize].as_dvec3()));
        let across = (corners[1] - corners[0]).cross(corners[2] - corners[0]) * handedness;
        Some(Face {
            instance,
            triangle,
            corners,
            normal: across.try_normalize()?,
            area: across.length() / 2.0,
            bounds: Bounds::of(corners),
            plain_material: is_plain.then_some(mesh.material),
            is_double_sided: material.double_sided,
        })
    })
}

/// The faces that win among some of about one direction.
fn winners(mut faces: Vec<&Face>, tolerance: f64) -> Vec<(Decal, u32)> {
    let mut surfaces: FxHashMap<usize, f64> = FxHashMap::default();
    faces.iter().for_each(|face| *surfaces.entry(face.instance).or_default() += face.area);
    // A face beats those before it.
    faces.sort_by_cached_key(|face| (!surfaces[&face.instance].to_bits(), face.instance, !face.area.to_bits()));
    let mut fights = Vec::new();
    find_fights(&faces, (0..faces.len()).collect(), tolerance, &mut fights);
    fights.sort_unstable();
    let mut results = vec![(0, false); faces.len()];
    for (winner, loser) in fights {
        let (a, b) = (faces[winner], faces[loser]);
        if a.normal.dot(b.normal) < 0.0 && (a.area / b.area - 1.0).abs() < 1e-4 {
            [winner, loser].into_iter().for_each(|twin| results[twin] = (results[twin].0.max(1), true));
        } else {
            results[winner].0 = results[winner].0.max(results[loser].0 + 1).min(TOP_LAYER);
        }
    }
    let decal = |(face, (layer, is_front_only)): (&Face, _)| {
        (Decal { instance: face.instance, layer, is_front_only }, face.triangle)
    };
    faces.into_iter().zip(results).filter(|(_, (layer, _))| *layer > 0).map(decal).collect()
}

/// Divides `group` as a k-d tree does, and adds each pair that fights, the later face first. A pair may come twice.
fn find_fights(faces: &[&Face], mut group: Vec<usize>, tolerance: f64, fights: &mut Vec<(usize, usize)>) {
    let first = faces[group[0]].plain_material;
    if first.is_some() && group.iter().all(|&face| faces[face].plain_material == first) {
        return;
    }
    if group.len() > LEAF_FACES {
        let centres = Bounds::of(group.iter().map(|&face| faces[face].bounds.centre()));
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| centres.size()[b].total_cmp(&centres.size()[a]));
        for axis in axes {
            let middle = centres.centre()[axis];
            let side = |reaches: &dyn Fn(&Bounds) -> bool| {
                Vec::from_iter(group.iter().copied().filter(|&face| reaches(&faces[face].bounds)))
            };
            let halves =
                [side(&|it| it.min[axis] <= middle + tolerance), side(&|it| it.max[axis] >= middle - tolerance)];
            // Faces across the middle go to both halves, which must not multiply them without end.
            if halves.iter().all(|half| half.len() < group.len())
                && 2 * (halves[0].len() + halves[1].len()) <= 3 * group.len()
            {
                return halves
                    .into_iter()
                    .filter(|half| half.len() > 1)
                    .for_each(|half| find_fights(faces, half, tolerance, fights));
            }
        }
    }
    if group.len() > MOST_UNDIVIDED {
        group.sort_by(|&a, &b| faces[b].area.total_cmp(&faces[a].area));
        group.truncate(MOST_UNDIVIDED);
        group.sort_unstable();
    }
    for (place, &later) in group.iter().enumerate() {
        let earlier = group[..place].iter().filter(|&&earlier| faces[later].fights(faces[earlier], tolerance));
        fights.extend(earlier.map(|&earlier| (later, earlier)));
    }
}

impl Face {
    fn fights(&self, other: &Self, tolerance: f64) -> bool {
        let gap = (self.bounds.min - other.bounds.max).max(other.bounds.min - self.bounds.max).max_element();
        let look_alike = self.plain_material.is_some() && self.plain_material == other.plain_material;
        let seen_together = self.normal.dot(other.normal) > 0.0 || self.is_double_sided || other.is_double_sided;
        if gap > tolerance || look_alike || !seen_together {
            return false;
        }
        let (large, small) = if self.area > other.area { (self, other) } else { (other, self) };
        let is_in_plane = |corner: &DVec3| large.normal.dot(corner - large.corners[0]).abs() <= tolerance;
        small.corners.iter().all(is_in_plane) && !self.is_beside(other, tolerance) && !other.is_beside(self, tolerance)
    }

    /// Whether `other`, in the same plane, lies wholly outside one of the edges.
    fn is_beside(&self, other: &Self, tolerance: f64) -> bool {
        (0..3).any(|edge| {
            let [from, to, opposite] = [0, 1, 2].map(|step| self.corners[(edge + step) % 3]);
            let across = self.normal.cross(to - from).normalize_or_zero();
            let inward = across * across.dot(opposite - from).signum();
            other.corners.iter().all(|corner| inward.dot(corner - from) <= tolerance)
        })
    }
}
