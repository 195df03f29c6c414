//! Merges small fixed meshes that share a material and a neighbourhood, so that they cost one draw.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};

use super::object::Object;
use crate::render::gpu::Features;
use crate::scene::{Bounds, Mesh};

/// Under this, a draw call costs a software adapter more than the mesh's vertices do.
const SMALL_MESH_VERTICES: usize = 512;
/// A mesh that makes more vertices than this over all its instances is drawn by instancing instead.
const MOST_COPIED_VERTICES: usize = 2048;
/// Sixteen small meshes: few enough that a batch can still be culled.
const BATCH_VERTICES: usize = 8192;
/// Keeps f32 positions exact to a thousandth of the smallest member's size.
const WIDEST_SPREAD: f64 = 8192.0;

/// The objects that stay alone, and each batch's mesh with the object that places it.
pub fn batch<'a>(all: Vec<Object>, mesh_of: impl Fn(usize) -> &'a Mesh) -> (Vec<Object>, Vec<(Mesh, Object)>) {
    let mut uses = vec![0; all.iter().map(|object| object.mesh + 1).max().unwrap_or(0)];
    all.iter().for_each(|object| uses[object.mesh] += 1);
    let mut kinds: BTreeMap<_, Vec<(Object, Bounds)>> = BTreeMap::new();
    let (mut objects, mut batches) = (Vec::new(), Vec::new());
    for object in all {
        let mesh = mesh_of(object.mesh);
        let vertices = mesh.positions.len();
        let is_small = vertices <= SMALL_MESH_VERTICES && vertices * uses[object.mesh] <= MOST_COPIED_VERTICES;
        if is_small
            && object.moves_with.is_none()
            && !mesh.triangles().is_empty()
            && !object.features.intersects(Features::BLEND)
        {
            let lacks = [mesh.normals.is_empty(), mesh.uvs.is_empty(), mesh.second_uvs.is_empty()];
            let bounds = mesh.bounds.transformed(&object.world_from_mesh);
            kinds.entry((mesh.material, object.features, lacks)).or_default().push((object, bounds));
        } else {
            objects.push(object);
        }
    }
    let mut groups: Vec<&mut [(Object, Bounds)]> = kinds.values_mut().map(Vec::as_mut_slice).collect();
    while let Some(group) = groups.pop() {
        let bounds = group.iter().fold(Bounds::EMPTY, |all, member| all.union(member.1));
        let smallest = group.iter().map(|member| member.1.diagonal()).fold(f64::INFINITY, f64::min);
        let vertices: usize = group.iter().map(|member| mesh_of(member.0.mesh).positions.len()).sum();
        if let [(only, _)] = group {
            objects.push(only.clone());
        } else if vertices <= BATCH_VERTICES && bounds.diagonal() <= WIDEST_SPREAD * smallest {
            let merged = merge(group.iter().map(|(object, _)| (object, mesh_of(object.mesh))), bounds.centre());
            batches
                .push((merged, Object { world_from_mesh: DAffine3::from_translation(bounds.centre()), ..group[0].0 }));
        } else {
            let (axis, middle) = (bounds.size().max_position(), group.len() / 2);
            group.select_nth_unstable_by(middle, |a, b| a.1.centre()[axis].total_cmp(&b.1.centre()[axis]));
            groups.extend(<[_; 2]>::from(group.split_at_mut(middle)));
        }
    }
    (objects, batches)
}

/// The objects as one mesh around `origin`.
fn merge<'a>(objects: impl Iterator<Item = (&'a Object, &'a Mesh)>, origin: DVec3) -> Mesh {
    let mut merged = Mesh::default();
    for (object, mesh) in objects {
        let transform = DAffine3::from_translation(-origin) * object.world_from_mesh;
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
        merged.second_uvs.extend(&mesh.second_uvs);
        merged.colours.extend(&mesh.colours);
        merged.material = mesh.material;
    }
    merged.bounds = Bounds::of_vertices(&merged.positions);
    merged
}
