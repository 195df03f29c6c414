//! Triangles, cut up along the faces of the grid's cells.

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use super::tracer::Tracer;

/// The index that stands for the ground among the shapes'.
const GROUND: u32 = u32::MAX;
/// Of a cell's face. Less would only be rounding.
const SMALLEST_AREA: f32 = 1e-7;

/// Convex. A triangle gains at most one corner from each face of a box.
#[derive(Clone, Copy)]
pub(super) struct Polygon {
    corners: [Vec3; 10],
    count: usize,
}

/// One side of what a cell holds of a triangle.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub cell: IVec3,
    pub normal: Vec3,
    pub area: f32,
    shape: u32,
}

/// Which of the six ways along the axes a surface faces most: +X, -X, +Y and so on.
pub(super) fn facing(normal: Vec3) -> usize {
    let axis = normal.abs().max_position();
    2 * axis + usize::from(normal[axis] < 0.0)
}

impl Polygon {
    fn new(corners: &[Vec3]) -> Self {
        let mut polygon = Self { corners: [Vec3::ZERO; 10], count: corners.len() };
        polygon.corners[..corners.len()].copy_from_slice(corners);
        polygon
    }

    pub fn corners(&self) -> &[Vec3] {
        &self.corners[..self.count]
    }

    /// What lies below the plane at `at` on an axis, or above it.
    pub fn side(&self, axis: usize, at: f32, is_above: bool) -> Self {
        let (mut kept, corners) = (Self::new(&[]), self.corners());
        let mut keep = |corner: Vec3| {
            kept.corners[kept.count.min(9)] = corner;
            kept.count = (kept.count + 1).min(10);
        };
        let is_kept = |corner: Vec3| (corner[axis] >= at) == is_above;
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if is_kept(from) {
                keep(from);
            }
            if is_kept(from) != is_kept(to) {
                let mut crossing = from.lerp(to, (at - from[axis]) / (to[axis] - from[axis]));
                crossing[axis] = at;
                keep(crossing);
            }
        }
        kept
    }

    fn within(self, axis: usize, low: f32, high: f32) -> Self {
        let is_inside = self.corners().iter().all(|corner| (low..high).contains(&corner[axis]));
        if is_inside { self } else { self.side(axis, low, true).side(axis, high, false) }
    }

    /// `None` where it has no area to speak of.
    pub fn centroid_and_area(&self) -> Option<(Vec3, f32)> {
        let (&first, rest) = self.corners().split_first()?;
        let (moment, area) = rest.windows(2).fold((Vec3::ZERO, 0.0), |(moment, area), pair| {
            let own = (pair[0] - first).cross(pair[1] - first).length() / 2.0;
            (moment + own * (pair[0] + pair[1] - 2.0 * first) / 3.0, area + own)
        });
        (area > SMALLEST_AREA).then(|| (first + moment / area, area))
    }

    /// Calls `visit` with each cell that it crosses and its area there, cutting along `axis` and those after it.
    fn slice(self, axis: usize, mut cell: IVec3, size: IVec3, visit: &mut impl FnMut(IVec3, f32)) {
        if axis == 3 {
            return self.centroid_and_area().into_iter().for_each(|(_, area)| visit(cell, area));
        }
        let layers = self.corners().iter().map(|corner| corner[axis].floor() as i32);
        let (first, last) = (layers.clone().min().unwrap_or(0), layers.max().unwrap_or(-1));
        for layer in first.max(0)..=last.min(size[axis] - 1) {
            cell[axis] = layer;
            self.within(axis, layer as f32, (layer + 1) as f32).slice(axis + 1, cell, size, visit);
        }
    }
}

impl Tracer {
    /// In the order of their cells, and in a cell by the way that they face, with the largest first.
    pub fn pieces(&self) -> Vec<Piece> {
        let pieces_of = |index: u32| {
            let (mut pieces, shape) = (Vec::new(), self.sight.shapes().get(index as usize));
            let (front, sides) = shape.map_or((Vec3::Y, 1), |shape| (self.normal(shape), self.rooms.sides(shape)));
            self.whole(index).slice(0, IVec3::ZERO, self.grid.size(), &mut |cell, area| {
                let normals = [front, -front].into_iter().take(sides.into()).filter(|it| *it != Vec3::ZERO);
                pieces.extend(normals.map(|normal| Piece { cell, normal, area, shape: index }));
            });
            pieces
        };
        let mut pieces: Vec<_> =
            (0..self.sight.shapes().len() as u32).into_par_iter().chain([GROUND]).flat_map_iter(pieces_of).collect();
        pieces.par_sort_by_key(|it| (it.cell.to_array(), facing(it.normal), !it.area.to_bits()));
        pieces
    }

    pub fn polygon(&self, piece: &Piece) -> Polygon {
        let low = piece.cell.as_vec3();
        (0..3).fold(self.whole(piece.shape), |polygon, axis| polygon.within(axis, low[axis], low[axis] + 1.0))
    }

    pub fn shape_of(&self, piece: &Piece) -> Option<&crate::sight::Shape> {
        self.sight.shapes().get(piece.shape as usize)
    }

    fn whole(&self, shape: u32) -> Polygon {
        let size = self.grid.size().as_vec3();
        match (self.sight.shapes().get(shape as usize), self.ground) {
            (Some(shape), _) => Polygon::new(&self.corners(shape)),
            (None, Some(height)) => Polygon::new(
                &[[0.0, 0.0], [0.0, size.z], [size.x, size.z], [size.x, 0.0]].map(|[x, z]| Vec3::new(x, height, z)),
            ),
            (None, None) => Polygon::new(&[]),
        }
    }
}
