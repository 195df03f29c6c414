//! Cuts big meshes and clouds into compact pieces, which are culled and indexed one by one.

use glam::Vec3;
use rayon::prelude::*;

use super::random::Random;
use super::{Bounds, Mesh, MorphTarget, Topology};
use crate::progress::Progress;

/// The most triangles or points in one piece.
pub const PIECE_SIZE: usize = 65_536;

/// A triangle or a point: its centre and its number.
pub type Item = (Vec3, u32);

/// The mesh's triangles or points, with these positions.
pub fn items(mesh: &Mesh, positions: &[Vec3]) -> Vec<Item> {
    let centre = |corners: &[u32; 3]| corners.iter().map(|&i| positions[i as usize]).sum::<Vec3>() / 3.0;
    match mesh.topology {
        Topology::Points => positions.iter().enumerate().map(|(i, &point)| (point, i as u32)).collect(),
        _ => mesh.triangles().iter().enumerate().map(|(i, corners)| (centre(corners), i as u32)).collect(),
    }
}

/// Reorders `items` so that each run of `group` of them lies close together. Stops early when cancelled.
pub fn cluster(items: &mut [Item], group: usize, progress: &Progress) {
    if items.len() <= group || progress.is_cancelled() {
        return;
    }
    let sample = items.iter().step_by((items.len() / 64) | 1);
    let (min, max) = sample.fold((Vec3::MAX, Vec3::MIN), |(min, max), item| (min.min(item.0), max.max(item.0)));
    let axis = (max - min).max_position();
    let middle = items.len().div_ceil(group) / 2 * group;
    items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = items.split_at_mut(middle);
    if middle >= PIECE_SIZE {
        rayon::join(|| cluster(low, group, progress), || cluster(high, group, progress));
    } else {
        cluster(low, group, progress);
        cluster(high, group, progress);
    }
}

/// The pieces of a mesh, with their bounds set. A cloud's points are shuffled, so that any prefix thins it evenly.
pub fn pieces(mut mesh: Mesh, progress: &Progress) -> Vec<Mesh> {
    let is_cloud = mesh.topology == Topology::Points;
    if !is_cloud && (mesh.triangles().len() <= PIECE_SIZE || !mesh.joints.is_empty()) {
        mesh.bounds = Bounds::of_vertices(&mesh.positions);
        return vec![mesh];
    }
    let mut items = items(&mesh, &mesh.positions);
    if is_cloud {
        // The items hold a copy, and this is when memory peaks.
        mesh.positions = Vec::new();
    }
    let size = items.len().div_ceil(items.len().div_ceil(PIECE_SIZE));
    cluster(&mut items, size, progress);
    let cut = if is_cloud { cloud_piece } else { triangle_piece };
    items.par_chunks_mut(size).filter(|_| !progress.is_cancelled()).map(|items| cut(&mesh, items)).collect()
}

fn triangle_piece(mesh: &Mesh, items: &mut [Item]) -> Mesh {
    // The file's order usually suits the vertex cache.
    items.sort_unstable_by_key(|item| item.1);
    mesh.with_indices(items.iter().flat_map(|item| mesh.triangles()[item.1 as usize]))
}

fn cloud_piece(mesh: &Mesh, items: &mut [Item]) -> Mesh {
    let mut random = Random(1);
    for last in 1..items.len() {
        items.swap(last, random.below(last + 1));
    }
    let mut piece = mesh.with_vertices(&items.iter().map(|item| item.1).collect::<Vec<_>>());
    piece.positions = items.iter().map(|item| item.0).collect();
    piece.bounds = Bounds::of_vertices(&piece.positions);
    if piece.point_spacing == 0.0 {
        piece.point_spacing = spacing(&piece.positions);
    }
    piece
}

/// The side of the patch of surface that a typical point stands for, in a shuffled cloud.
///
/// It comes from a disc that holds several neighbours, since scan lines and repeated points put the nearest one
/// much closer than the gaps that have to be filled.
fn spacing(points: &[Vec3]) -> f32 {
    // Odd, for a median. Each one looks at every point of its piece.
    const PROBES: usize = 15;
    // Two rings of a square grid, so that one doubled point does not decide.
    const NEIGHBOURS: usize = 12;
    let neighbours = NEIGHBOURS.min(points.len() - 1);
    let reach = |probe: &Vec3| {
        let mut nearest = [f32::INFINITY; NEIGHBOURS + 1];
        for squared in points.iter().map(|point| point.distance_squared(*probe)) {
            if squared < nearest[NEIGHBOURS] {
                nearest[NEIGHBOURS] = squared;
                nearest.sort_unstable_by(f32::total_cmp);
            }
        }
        nearest[neighbours]
    };
    let mut squared_radii: Vec<f32> = points.iter().take(PROBES).map(reach).collect();
    squared_radii.sort_unstable_by(f32::total_cmp);
    (std::f32::consts::PI * squared_radii[squared_radii.len() / 2] / neighbours.max(1) as f32).sqrt()
}

impl Mesh {
    /// A mesh of these of this mesh's indices, without the vertices that they leave unused.
    pub fn with_indices(&self, indices: impl Iterator<Item = u32>) -> Self {
        let mut renumbered = rustc_hash::FxHashMap::default();
        let mut used = Vec::new();
        let renumber = |index: u32| {
            *renumbered.entry(index).or_insert_with(|| {
                used.push(index);
                used.len() as u32 - 1
            })
        };
        let indices = indices.map(renumber).collect();
        Self { indices, ..self.with_vertices(&used) }
    }

    /// A mesh of these vertices, with no indices.
    pub(super) fn with_vertices(&self, vertices: &[u32]) -> Self {
        fn gather<T: Copy>(values: &[T], vertices: &[u32]) -> Vec<T> {
            if values.is_empty() { Vec::new() } else { vertices.iter().map(|&i| values[i as usize]).collect() }
        }
        let positions = gather(&self.positions, vertices);
        Self {
            bounds: Bounds::of_vertices(&positions),
            positions,
            normals: gather(&self.normals, vertices),
            uvs: gather(&self.uvs, vertices),
            second_uvs: gather(&self.second_uvs, vertices),
            morph_targets: Vec::from_iter(self.morph_targets.iter().map(|target| MorphTarget {
                positions: gather(&target.positions, vertices),
                normals: gather(&target.normals, vertices),
                ..*target
            })),
            colours: gather(&self.colours, vertices),
            joints: gather(&self.joints, vertices),
            weights: gather(&self.weights, vertices),
            indices: Vec::new(),
            ..*self
        }
    }
}
