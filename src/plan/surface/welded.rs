//! The scene's triangles as one mesh, with the vertices that files split along seams and creases joined again.

use std::collections::BTreeSet;

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use crate::plan::Planner;
use crate::progress::Cancelled;
use crate::scene::Segment;

/// Vertices this close, as a share of the scene's size, are one. It allows for f32 rounding in different transforms.
const WELD: f64 = 3e-7;

/// An edge may have any number of faces, and faces may meet at a vertex alone.
pub struct Surface {
    pub vertices: Vec<DVec3>,
    pub faces: Vec<[u32; 3]>,
    /// The faces round vertex `v` are `fans[fan_starts[v]..fan_starts[v + 1]]`.
    fans: Vec<u32>,
    fan_starts: Vec<usize>,
    /// Lengths under this are rounding.
    pub tiny: f64,
}

/// A point of the surface, and every face that holds it.
pub struct Spot {
    pub point: DVec3,
    pub faces: Vec<u32>,
}

impl Spot {
    pub fn footstep(&self) -> Footstep {
        Footstep { point: self.point, face: self.faces[0] }
    }
}

impl Surface {
    pub fn new(planner: &Planner) -> Result<Self, Cancelled> {
        let (scene, size) = (planner.obstacles.scene(), planner.scene_size());
        let rest = scene.placement(None);
        let mut welder = Welder { origin: scene.focus.centre(), reach: WELD * size, ..Welder::default() };
        let mut faces = Vec::new();
        for (index, instance) in scene.instances.iter().enumerate() {
            planner.progress.check()?;
            planner.progress.set(index as f32 / scene.instances.len() as f32);
            let (triangles, transform) = (scene.meshes[instance.mesh].triangles(), &instance.world_from_mesh);
            if triangles.is_empty() || !planner.obstacles.stands_still(index) {
                continue;
            }
            let positions = scene.posed_positions(index, &rest);
            let welded: Vec<u32> =
                positions.iter().map(|at| welder.add(transform.transform_point3(at.as_dvec3()))).collect();
            let is_mirrored = transform.matrix3.determinant() < 0.0;
            for [a, b, c] in triangles.iter().map(|corners| corners.map(|corner| welded[corner as usize])) {
                if a != b && b != c && c != a {
                    faces.push(if is_mirrored { [a, c, b] } else { [a, b, c] });
                }
            }
        }
        // A two-sided sheet is often two sets of faces.
        let mut seen = rustc_hash::FxHashSet::with_capacity_and_hasher(faces.len(), rustc_hash::FxBuildHasher);
        faces.retain(|&face| {
            let mut sorted = face;
            sorted.sort_unstable();
            seen.insert(sorted)
        });

        let mut fan_starts = vec![0; welder.vertices.len() + 1];
        faces.as_flattened().iter().for_each(|&vertex| fan_starts[vertex as usize] += 1);
        (1..fan_starts.len()).for_each(|vertex| fan_starts[vertex] += fan_starts[vertex - 1]);
        let mut fans = vec![0; 3 * faces.len()];
        for (corner, &vertex) in faces.as_flattened().iter().enumerate().rev() {
            fan_starts[vertex as usize] -= 1;
            fans[fan_starts[vertex as usize]] = (corner / 3) as u32;
        }
        let tiny = 1e-11 * size + 1e-15 * scene.focus.centre().length();
        Ok(Self { vertices: welder.vertices, faces, fans, fan_starts, tiny })
    }

    pub fn vertex(&self, vertex: u32) -> DVec3 {
        self.vertices[vertex as usize]
    }

    pub fn face(&self, face: u32) -> [u32; 3] {
        self.faces[face as usize]
    }

    pub fn corners(&self, face: u32) -> [DVec3; 3] {
        self.face(face).map(|vertex| self.vertex(vertex))
    }

    /// Out of the face's front; zero if it has no area.
    pub fn normal(&self, face: u32) -> DVec3 {
        let [a, b, c] = self.corners(face);
        (b - a).cross(c - a).normalize_or_zero()
    }

    pub fn fan(&self, vertex: u32) -> &[u32] {
        &self.fans[self.fan_starts[vertex as usize]..self.fan_starts[vertex as usize + 1]]
    }

    pub fn faces_on(&self, [a, b]: [u32; 2]) -> impl Iterator<Item = u32> {
        // The middle of a disc can have thousands of faces.
        let (a, b) = if self.fan(a).len() <= self.fan(b).len() { (a, b) } else { (b, a) };
        self.fan(a).iter().copied().filter(move |&face| self.face(face).contains(&b))
    }

    /// The edge of `face` that faces `vertex`.
    pub fn opposite(&self, face: u32, vertex: u32) -> [u32; 2] {
        match self.face(face) {
            [a, b, c] if a == vertex => [b, c],
            [a, b, c] if b == vertex => [c, a],
            [a, b, _] => [a, b],
        }
    }

    /// `None` if there are no faces.
    pub fn nearest(&self, point: DVec3) -> Option<Spot> {
        let mut best: Option<(DVec3, u32)> = None;
        for face in 0..self.faces.len() as u32 {
            let within = best.map_or(f64::INFINITY, |(on, _)| on.distance(point));
            best = self.nearest_of(face, point, within).map(|on| (on, face)).or(best);
        }
        let (point, face) = best?;
        let mut faces = vec![face];
        for &other in self.face(face).iter().flat_map(|&vertex| self.fan(vertex)) {
            if self.holds(other, point) && !faces.contains(&other) {
                faces.push(other);
            }
        }
        Some(Spot { point, faces })
    }

    pub fn holds(&self, face: u32, point: DVec3) -> bool {
        self.nearest_of(face, point, 4.0 * self.tiny).is_some()
    }

    fn nearest_of(&self, face: u32, point: DVec3, within: f64) -> Option<DVec3> {
        Segment::from(point).nearest_of_triangle(self.corners(face), within).filter(|on| on.distance(point) < within)
    }

    /// For each of `faces`, 1 or -1: the sign that turns its normal to the side that most of its neighbours face.
    pub fn common_side(&self, mut faces: BTreeSet<u32>) -> FxHashMap<u32, f64> {
        let edges = |face: u32| {
            let [a, b, c] = self.face(face);
            [[a, b], [b, c], [c, a]]
        };
        let mut sides = FxHashMap::default();
        while let Some(first) = faces.pop_first() {
            let (mut patch, mut done) = (vec![(first, 1.0_f64)], 0);
            while let Some(&(face, side)) = patch.get(done) {
                // Where a wall stands on the ground, its edge does not say which two faces belong together.
                for edge in edges(face).into_iter().filter(|&edge| self.faces_on(edge).count() == 2) {
                    for other in self.faces_on(edge).filter(|other| faces.remove(other)) {
                        patch.push((other, if edges(other).contains(&edge) { -side } else { side }));
                    }
                }
                done += 1;
            }
            let usual = patch.iter().map(|(_, side)| side).sum::<f64>().signum();
            sides.extend(patch.into_iter().map(|(face, side)| (face, side * usual)));
        }
        sides
    }

    /// Every face that can be reached from `face`.
    pub fn piece(&self, face: u32) -> Vec<u32> {
        let (mut is_reached, mut is_spread) = (vec![false; self.faces.len()], vec![false; self.vertices.len()]);
        is_reached[face as usize] = true;
        let (mut piece, mut done) = (vec![face], 0);
        while let Some(&face) = piece.get(done) {
            for vertex in self.face(face) {
                if !std::mem::replace(&mut is_spread[vertex as usize], true) {
                    let is_new = |other: &&u32| !std::mem::replace(&mut is_reached[**other as usize], true);
                    piece.extend(self.fan(vertex).iter().filter(is_new));
                }
            }
            done += 1;
        }
        piece
    }
}

/// Finds an earlier vertex within reach, in a grid whose cells are so much wider that one look is usually enough.
#[derive(Default)]
struct Welder {
    origin: DVec3,
    reach: f64,
    vertices: Vec<DVec3>,
    /// The newest vertex in each cell, and for each vertex the one before it.
    cells: FxHashMap<I64Vec3, u32>,
    earlier: Vec<Option<u32>>,
}

impl Welder {
    fn add(&mut self, point: DVec3) -> u32 {
        let cell = |offset: f64| ((point - self.origin + offset) / (64.0 * self.reach) + 0.37).floor().as_i64vec3();
        let (low, own, high) = (cell(-self.reach), cell(0.0), cell(self.reach));
        for x in low.x..=high.x {
            for y in low.y..=high.y {
                for z in low.z..=high.z {
                    let newest = self.cells.get(&I64Vec3::new(x, y, z)).copied();
                    let mut in_cell = std::iter::successors(newest, |&vertex| self.earlier[vertex as usize]);
                    if let Some(vertex) = in_cell.find(|&it| self.vertices[it as usize].distance(point) <= self.reach) {
                        return vertex;
                    }
                }
            }
        }
        let vertex = self.vertices.len() as u32;
        self.vertices.push(point);
        self.earlier.push(self.cells.insert(own, vertex));
        vertex
    }
}

/// A point of a track, on a face that the track has just crossed or is about to.
#[derive(Clone, Copy, Debug)]
pub struct Footstep {
    pub point: DVec3,
    pub face: u32,
}
