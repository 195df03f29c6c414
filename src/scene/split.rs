//! Cuts big meshes and clouds into compact pieces, which are culled and indexed one by one.

use std::ops::Range;

use glam::Vec3;
use rayon::prelude::*;

use super::random::Random;
use super::{Bounds, Mesh, MorphTarget, Topology};
use crate::progress::Progress;

/// The most triangles or points in one piece.
pub const PIECE_SIZE: usize = 65_536;

/// A cell's count is then known to about 6%.
const SAMPLES_PER_CELL: usize = 256;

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
    if !is_cloud {
        return triangle_pieces(&mesh, progress);
    }
    let mut items = items(&mesh, &mesh.positions);
    // The items hold a copy, and this is when memory peaks.
    mesh.positions = Vec::new();
    let size = items.len().div_ceil(items.len().div_ceil(PIECE_SIZE));
    cluster(&mut items, size, progress);
    items.par_chunks_mut(size).filter(|_| !progress.is_cancelled()).map(|items| cloud_piece(&mesh, items)).collect()
}

/// Each triangle goes to the cell that holds its first corner. A piece keeps the file's order, which usually suits the
/// vertex cache.
fn triangle_pieces(mesh: &Mesh, progress: &Progress) -> Vec<Mesh> {
    let (triangles, corner) = (mesh.triangles(), |triangle: &[u32; 3]| mesh.positions[triangle[0] as usize]);
    // A fifth is left spare, since a sample only estimates what a cell holds.
    let count = triangles.len().div_ceil(PIECE_SIZE * 4 / 5);
    let mut random = Random(1);
    let sample =
        Vec::from_iter((0..count * SAMPLES_PER_CELL).map(|_| corner(&triangles[random.below(triangles.len())])));
    let cells = Cells::new(sample, count);
    let runs_in = |(block, triangles): (usize, &[[u32; 3]])| {
        let (mut runs, mut reach) = (Vec::<(usize, Range<u32>)>::new(), [Vec3::ZERO; 2]);
        for (at, number) in triangles.iter().map(corner).zip((block * PIECE_SIZE) as u32..) {
            match runs.last_mut() {
                Some((_, run)) if (at.cmpge(reach[0]) & at.cmplt(reach[1])).all() => run.end += 1,
                _ => runs.push((cells.find(at, &mut reach), number..number + 1)),
            }
        }
        runs
    };
    let mut members = vec![Vec::new(); count];
    for runs in triangles.par_chunks(PIECE_SIZE).enumerate().map(runs_in).collect::<Vec<_>>() {
        runs.into_iter().for_each(|(cell, run)| members[cell].push(run));
    }
    let cut = |runs: Vec<Range<u32>>| {
        let held =
            Vec::from_iter(runs.into_iter().map(|run| &triangles[run.start as usize..run.end as usize])).concat();
        let size = held.len().div_ceil(held.len().div_ceil(PIECE_SIZE).max(1)).max(1);
        Vec::from_iter(held.chunks(size).map(|part| mesh.with_indices(part.as_flattened().iter().copied())))
    };
    members.into_par_iter().filter(|_| !progress.is_cancelled()).flat_map_iter(cut).collect()
}

/// A k-d tree whose cells hold equal shares of a sample.
struct Cells {
    /// The axis and the place of the plane between each cell and the next.
    planes: Vec<(usize, f32)>,
}

impl Cells {
    fn new(mut sample: Vec<Vec3>, count: usize) -> Self {
        let (mut planes, mut undivided) = (vec![(0, 0.0); count - 1], Vec::new());
        undivided.push(0..count);
        while let Some(Range { start, end }) = undivided.pop() {
            if end - start > 1 {
                let (points, middle) =
                    (&mut sample[start * SAMPLES_PER_CELL..end * SAMPLES_PER_CELL], start.midpoint(end));
                let axis = Bounds::of_vertices(points).size().max_position();
                let median = points
                    .select_nth_unstable_by((middle - start) * SAMPLES_PER_CELL, |a, b| a[axis].total_cmp(&b[axis]));
                planes[middle - 1] = (axis, median.1[axis]);
                undivided.extend([start..middle, middle..end]);
            }
        }
        Self { planes }
    }

    /// The cell that holds a point. `reach` becomes its lower and upper corner.
    fn find(&self, point: Vec3, reach: &mut [Vec3; 2]) -> usize {
        let (mut start, mut end) = (0, self.planes.len() + 1);
        *reach = [Vec3::NEG_INFINITY, Vec3::INFINITY];
        while end - start > 1 {
            let middle = start.midpoint(end);
            let (axis, place) = self.planes[middle - 1];
            if point[axis] < place {
                (end, reach[1][axis]) = (middle, place)
            } else {
                (start, reach[0][axis]) = (middle, place)
            }
        }
        start
    }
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
        renumbered.reserve(indices.size_hint().0 / 4);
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
            splats: None,
            ..*self
        }
    }
}
