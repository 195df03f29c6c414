//! Merges small fixed meshes that share a material and a neighbourhood, so that they cost one draw.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};

use crate::scene::{Alpha, Bounds, Mesh, Scene};

const SMALL_MESH_VERTICES: usize = 512;
/// A mesh that makes more vertices than this over all its instances is drawn by instancing instead.
const MOST_COPIED_VERTICES: usize = 2048;
const BATCH_VERTICES: usize = 8192;
/// Keeps f32 positions exact to a thousandth of the smallest member's size.
const WIDEST_SPREAD: f64 = 8192.0;

/// Several instances as one mesh around `origin`.
pub(super) struct Batch {
    pub mesh: Mesh,
    pub origin: DVec3,
}

/// The batches, and the instances that are in none.
pub(super) fn batch(scene: &Scene) -> (Vec<Batch>, Vec<usize>) {
    let mut uses = vec![0; scene.meshes.len()];
    for instance in &scene.instances {
        uses[instance.mesh] += 1;
    }
    let (mut batches, mut alone) = (Vec::new(), Vec::new());
    let mut kinds: BTreeMap<_, Vec<(usize, Bounds)>> = BTreeMap::new();
    for (index, instance) in scene.instances.iter().enumerate() {
        let mesh = &scene.meshes[instance.mesh];
        let vertices = mesh.positions.len();
        let is_small = vertices <= SMALL_MESH_VERTICES && vertices * uses[instance.mesh] <= MOST_COPIED_VERTICES;
        let is_fixed = instance.attachment.is_none() && instance.skin.is_none();
        if is_small && is_fixed && !mesh.triangles().is_empty() && scene.materials[mesh.material].alpha != Alpha::Blend
        {
            let kind = (mesh.material, mesh.normals.is_empty(), mesh.uvs.is_empty(), mesh.colours.is_empty());
            kinds.entry(kind).or_default().push((index, mesh.bounds.transformed(&instance.world_from_mesh)));
        } else {
            alone.push(index);
        }
    }
    let mut groups: Vec<&mut [(usize, Bounds)]> = kinds.values_mut().map(Vec::as_mut_slice).collect();
    while let Some(group) = groups.pop() {
        let bounds = group.iter().fold(Bounds::EMPTY, |all, member| all.union(member.1));
        let smallest = group.iter().map(|member| member.1.diagonal()).fold(f64::INFINITY, f64::min);
        let vertices: usize =
            group.iter().map(|member| scene.meshes[scene.instances[member.0].mesh].positions.len()).sum();
        if let [(only, _)] = group {
            alone.push(*only);
        } else if vertices <= BATCH_VERTICES && bounds.diagonal() <= WIDEST_SPREAD * smallest {
            batches.push(merge(scene, group.iter().map(|member| member.0), bounds.centre()));
        } else {
            let (axis, middle) = (bounds.size().max_position(), group.len() / 2);
            group.select_nth_unstable_by(middle, |a, b| a.1.centre()[axis].total_cmp(&b.1.centre()[axis]));
            groups.extend(<[_; 2]>::from(group.split_at_mut(middle)));
        }
    }
    (batches, alone)
}

fn merge(scene: &Scene, instances: impl Iterator<Item = usize>, origin: DVec3) -> Batch {
    let mut merged = Mesh::default();
    for instance in instances.map(|index| &scene.instances[index]) {
        let mesh = &scene.meshes[instance.mesh];
        let transform = DAffine3::from_translation(-origin) * instance.world_from_mesh;
        let normal_matrix = transform.matrix3.inverse().transpose();
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        let first = merged.positions.len() as u32;
        let wind = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
        merged.indices.extend(mesh.triangles().iter().flat_map(wind).map(|index| first + index));
        merged.positions.extend(mesh.positions.iter().map(|at| transform.transform_point3(at.as_dvec3()).as_vec3()));
        merged.normals.extend(
            mesh.normals
                .iter()
                .map(|normal| (normal_matrix * normal.as_dvec3()).normalize_or(normal.as_dvec3()).as_vec3()),
        );
        merged.uvs.extend(&mesh.uvs);
        merged.colours.extend(&mesh.colours);
        merged.material = mesh.material;
    }
    merged.bounds = Bounds::of_vertices(&merged.positions);
    Batch { mesh: merged, origin }
}
