//! Rational B-spline surfaces, as grids of Bezier patches: drawn by subdivision, and searched by their convex hulls.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec2, DVec3, DVec4, FloatExt};

use super::{Bounds, Mesh, Segment};

/// How far the triangles may stray from the surface, as a share of its size.
const FLATNESS: f64 = 2e-4;
/// Of one patch, in each direction.
const MOST_HALVINGS: u32 = 6;
/// A patch is split this often to find a point's parameters, to about a ten-millionth of its span.
const FINEST_SPLIT: u32 = 48;
/// Bounds that search where a whole stretch of the surface is equally near.
const MOST_SPLITS: usize = 20_000;

/// A Bezier patch. Its control points are multiplied by their weights, which are positive.
#[derive(Clone, Debug)]
struct Patch {
    /// Each row runs along u.
    rows: Vec<Vec<DVec4>>,
    /// The parameters of its first corner and its last.
    span: [DVec2; 2],
}

#[derive(Clone, Debug)]
pub struct FreeForm {
    /// Row by row.
    patches: Vec<Patch>,
    /// Where the patches meet, along u and along v.
    breaks: [Vec<f64>; 2],
}

/// De Casteljau's construction: the control points of the curve before `share`, and after it.
fn split(points: &[DVec4], share: f64) -> [Vec<DVec4>; 2] {
    let (mut before, mut after) = (vec![points[0]], points.to_vec());
    for left in (1..points.len()).rev() {
        (0..left).for_each(|index| after[index] = after[index].lerp(after[index + 1], share));
        before.push(after[0]);
    }
    [before, after]
}

/// The Bezier points of a B-spline between two parameters within one span, as values of its blossom.
fn bezier_points(points: &[DVec4], knots: &[f64], [from, to]: [f64; 2]) -> Vec<DVec4> {
    let degree = knots.len() - points.len() - 1;
    let span = (knots.partition_point(|&knot| knot <= from.midpoint(to)) - 1).clamp(degree, points.len() - 1);
    let blossom = |ends: usize| {
        let mut values = points[span - degree..=span].to_vec();
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + index], knots[span + index + 1 - level]);
                values[index] = values[index - 1]
                    .lerp(values[index], f64::inverse_lerp(low, high, if level <= ends { to } else { from }));
            }
        }
        values[degree]
    };
    (0..=degree).map(blossom).collect()
}

fn transposed(rows: &[Vec<DVec4>]) -> Vec<Vec<DVec4>> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

fn in_space(point: DVec4) -> DVec3 {
    point.truncate() / point.w
}

impl Patch {
    fn point(&self, at: DVec2) -> DVec3 {
        let share = (at - self.span[0]) / (self.span[1] - self.span[0]);
        let column = Vec::from_iter(self.rows.iter().map(|row| split(row, share.x)[1][0]));
        in_space(split(&column, share.y)[1][0])
    }

    /// The curves along u, or along v.
    fn curves(&self, axis: usize) -> Vec<Vec<DVec4>> {
        if axis == 0 { self.rows.clone() } else { transposed(&self.rows) }
    }

    fn halves(&self, axis: usize) -> [Self; 2] {
        let halves = Vec::from_iter(self.curves(axis).iter().map(|curve| split(curve, 0.5)));
        [0, 1].map(|half| {
            let (curves, mut span) = (Vec::from_iter(halves.iter().map(|it| it[half].clone())), self.span);
            span[1 - half][axis] = self.span[0][axis].midpoint(self.span[1][axis]);
            Self { rows: if axis == 0 { curves } else { transposed(&curves) }, span }
        })
    }

    /// It holds the convex hull of the control points, which holds the patch.
    fn bounds(&self) -> Bounds {
        Bounds::of(self.rows.iter().flatten().copied().map(in_space))
    }

    /// How often it must be halved along an axis to be flat. Each halving quarters how far it bends or twists.
    fn halvings(&self, axis: usize, tolerance: f64) -> u32 {
        let curves =
            Vec::from_iter(self.curves(axis).into_iter().map(|curve| Vec::from_iter(curve.into_iter().map(in_space))));
        let chord = |curve: &[DVec3]| Segment::new(curve[0], curve[curve.len() - 1]);
        let bends = curves.iter().flat_map(|curve| curve.iter().map(|&point| chord(curve).distance(point)));
        let ways = [&curves[0], &curves[curves.len() - 1]].map(|curve| curve[curve.len() - 1] - curve[0]);
        let normal = (ways[0] + ways[1]).cross(curves[curves.len() - 1][0] - curves[0][0]).normalize_or_zero();
        let most = bends.fold((ways[0] - ways[1]).dot(normal).abs() / 4.0, f64::max);
        ((most / tolerance).log(4.0).ceil().max(0.0) as u32).min(MOST_HALVINGS)
    }
}

impl FreeForm {
    /// `rows` of control points run along u. The knots never fall, and `range` lies within their domain.
    pub fn new(rows: &[Vec<DVec4>], knots: [&[f64]; 2], range: [[f64; 2]; 2]) -> Self {
        let breaks = [0, 1].map(|axis| {
            let [from, to] = range[axis];
            let mut breaks = Vec::from_iter(
                [from].into_iter().chain(knots[axis].iter().copied().filter(|&it| from < it && it < to)).chain([to]),
            );
            breaks.dedup();
            breaks
        });
        let strip = |along: &[f64]| {
            transposed(&Vec::from_iter(rows.iter().map(|row| bezier_points(row, knots[0], [along[0], along[1]]))))
        };
        let (strips, mut patches) = (Vec::from_iter(breaks[0].windows(2).map(strip)), Vec::new());
        for across in breaks[1].windows(2) {
            for (columns, along) in strips.iter().zip(breaks[0].windows(2)) {
                let columns = Vec::from_iter(
                    columns.iter().map(|column| bezier_points(column, knots[1], [across[0], across[1]])),
                );
                patches.push(Patch {
                    rows: transposed(&columns),
                    span: [0, 1].map(|end| DVec2::new(along[end], across[end])),
                });
            }
        }
        Self { patches, breaks }
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        let [column, row] =
            [0, 1].map(|axis| self.breaks[axis][1..self.breaks[axis].len() - 1].partition_point(|&it| it <= at[axis]));
        self.patches[row * (self.breaks[0].len() - 1) + column].point(at)
    }

    /// Of unit length, or zero. It is taken a hair inside the surface, since an edge may shrink to a pole.
    pub fn normal(&self, at: DVec2) -> DVec3 {
        let (low, high) = (self.patches[0].span[0], self.patches[self.patches.len() - 1].span[1]);
        let step = 1e-5 * (high - low);
        let at = at.clamp(low + 2.0 * step, high - 2.0 * step);
        let [along, across] = [step.with_y(0.0), step.with_x(0.0)]
            .map(|step| (self.point(at + step) - self.point(at - step)).normalize_or_zero());
        along.cross(across).normalize_or_zero()
    }

    /// The parameters at which each row and each column of patches is divided. Sharing them leaves no cracks.
    pub fn divisions(&self) -> [Vec<f64>; 2] {
        let tolerance = FLATNESS * self.patches.iter().map(Patch::bounds).fold(Bounds::EMPTY, Bounds::union).diagonal();
        [0, 1].map(|axis| {
            let (breaks, columns) = (&self.breaks[axis], self.breaks[0].len() - 1);
            let mut halvings = vec![0; breaks.len() - 1];
            for (index, patch) in self.patches.iter().enumerate() {
                let span = if axis == 0 { index % columns } else { index / columns };
                halvings[span] = patch.halvings(axis, tolerance).max(halvings[span]);
            }
            let steps = breaks.windows(2).zip(halvings).flat_map(|(span, halvings)| {
                (0..1 << halvings).map(move |step| span[0].lerp(span[1], f64::from(step) / f64::from(1 << halvings)))
            });
            steps.chain(breaks.last().copied()).collect()
        })
    }

    /// An origin, and triangles from it.
    pub fn mesh(&self, [along, across]: &[Vec<f64>; 2]) -> (DVec3, Mesh) {
        let grid = Vec::from_iter(across.iter().flat_map(|&v| along.iter().map(move |&u| DVec2::new(u, v))));
        let (origin, size, width) = (self.point(grid[0]), grid[grid.len() - 1] - grid[0], along.len() as u32);
        let cells = (0..across.len() as u32 - 1).flat_map(|row| (0..width - 1).map(move |column| row * width + column));
        let uv = |at: &DVec2| Some((at - grid[0]) / size).map(|it| it.with_y(1.0 - it.y).as_vec2()).unwrap_or_default();
        let mesh = Mesh {
            positions: grid.iter().map(|&at| (self.point(at) - origin).as_vec3()).collect(),
            normals: grid.iter().map(|&at| self.normal(at).normalize_or(DVec3::Y).as_vec3()).collect(),
            uvs: grid.iter().map(uv).collect(),
            indices: cells
                .flat_map(|cell| [0, 1, width + 1, 0, width + 1, width].map(|corner| cell + corner))
                .collect(),
            ..Mesh::default()
        };
        (origin, mesh)
    }

    /// The parameters of the point that is nearest to `point`, and its distance. The piece whose hull is nearest is
    /// halved, until no hull is nearer than a point that has been found.
    pub fn nearest(&self, point: DVec3) -> (DVec2, f64) {
        let gap = |patch: &Patch| {
            // Along the way to its middle, the hull is far tighter than a box.
            let middle = patch.point(patch.span[0].midpoint(patch.span[1]));
            let way = (middle - point).normalize_or_zero();
            let along = patch
                .rows
                .iter()
                .flatten()
                .map(|&control| (in_space(control) - point).dot(way))
                .fold(f64::INFINITY, f64::min);
            along.max(Segment::from(point).gap_to(&patch.bounds())).abs().to_bits()
        };
        let mut pieces = Vec::from_iter(self.patches.iter().map(|patch| (patch.clone(), 0)));
        let mut waiting =
            BinaryHeap::from_iter(pieces.iter().zip(0..).map(|((patch, _), index)| Reverse((gap(patch), index))));
        let mut best = (DVec2::ZERO, f64::INFINITY);
        while let Some(Reverse((least, index))) =
            waiting.pop().filter(|_| pieces.len() < self.patches.len() + MOST_SPLITS)
        {
            if f64::from_bits(least) >= best.1 {
                break;
            }
            let (patch, depth): &(Patch, u32) = &pieces[index];
            for at in [patch.span[0], patch.span[0].midpoint(patch.span[1]), patch.span[1]] {
                best = std::cmp::min_by(best, (at, patch.point(at).distance(point)), |a, b| a.1.total_cmp(&b.1));
            }
            let depth = *depth;
            for half in patch.halves(depth as usize % 2).into_iter().filter(|_| depth < FINEST_SPLIT) {
                waiting.push(Reverse((gap(&half), pieces.len())));
                pieces.push((half, depth + 1));
            }
        }
        best
    }
}
