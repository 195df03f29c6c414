//! A depth buffer of the largest triangles, drawn on the processor, that tells what they hide.
//!
//! It holds exactly the adapter's samples, on a grid whose cells are pixels or, with multisampling, quarters of a
//! pixel's width and height. Each row of that finer grid has one sample in every four cells.

use std::ops::Range;

use glam::{DMat3, DVec3, IVec4, UVec2, Vec4, Vec4Swizzles};

/// Eight f32 fill one AVX register.
const TILE: usize = 8;
/// Where the four samples of the standard pattern lie across a pixel, from its bottom row up.
const SAMPLE_OFFSETS: [f32; 4] = [0.625, 0.125, 0.875, 0.375];
/// An occluder must be this much nearer than what it hides: well over rounding, and over a decal's depth bias.
const CLEARLY: f32 = 1.001;
/// How far the adapter's rounding may move a vertex. Vulkan snaps to 1/256 of a pixel or finer.
pub const SNAP_PIXELS: f32 = 0.02;

/// Depths are reversed: larger is nearer.
#[derive(Default)]
pub struct DepthBuffer {
    /// In samples, without the padding that fills the last tiles.
    size: [usize; 2],
    stride: usize,
    /// The grid's cells across a pixel are two to this power.
    fineness: u32,
    depths: Vec<f32>,
    /// The farthest depth of each tile.
    tiles: Vec<f32>,
}

/// The samples of one row that a triangle covers, and its depth there.
struct Span {
    samples: Range<usize>,
    first_depth: f32,
    depth_step: f32,
}

impl DepthBuffer {
    /// Says whether there was memory for it.
    pub fn clear(&mut self, cells: UVec2, is_multisampled: bool) -> bool {
        self.fineness = if is_multisampled { 2 } else { 0 };
        self.size = [(cells.x >> self.fineness) as usize, cells.y as usize];
        self.stride = self.size[0].next_multiple_of(TILE);
        self.depths.clear();
        let count = self.stride * self.size[1].next_multiple_of(TILE);
        self.depths.try_reserve_exact(count).map(|()| self.depths.resize(count, 0.0)).is_ok()
    }

    /// Draws a triangle given in homogeneous cells, unless its winding has the opposite sign to `front`.
    pub fn draw(&mut self, corners: [Vec4; 3], front: f32) {
        let Some(spans) = self.spans(corners, front, 0.0) else { return };
        for Span { samples, first_depth, depth_step } in spans {
            for (stored, offset) in self.depths[samples].iter_mut().zip(0_i32..) {
                let here = first_depth + depth_step * offset as f32;
                *stored = if here > *stored { here } else { *stored };
            }
        }
    }

    /// Call after the last [`DepthBuffer::draw`].
    pub fn finish(&mut self) {
        self.tiles.clear();
        for band in self.depths.chunks(self.stride * TILE) {
            self.tiles.extend((0..self.stride).step_by(TILE).map(|column| {
                let mut farthest = Vec4::INFINITY;
                for row in 0..TILE {
                    let depths = &band[row * self.stride + column..][..TILE];
                    farthest = farthest.min(Vec4::from_slice(depths)).min(Vec4::from_slice(&depths[4..]));
                }
                farthest.min_element()
            }));
        }
    }

    /// Whether the cells from `(x, y)` up to `(z, w)` are all covered by something nearer than `depth`.
    #[inline]
    pub fn hide_box(&self, cells: IVec4, depth: f32) -> bool {
        let tile_width = TILE << self.fineness;
        let (columns, nearer) =
            (cells.x as usize / tile_width..(cells.z as usize).div_ceil(tile_width), depth * CLEARLY);
        (cells.y as usize / TILE..(cells.w as usize).div_ceil(TILE))
            .all(|row| self.tiles[row * (self.stride / TILE)..][columns.clone()].iter().all(|&tile| tile > nearer))
    }

    /// Whether each sample of a triangle is covered by something nearer. Slower than [`DepthBuffer::hide_box`], and
    /// far tighter for a large or slanting triangle.
    pub fn hide_triangle(&self, corners: [Vec4; 3], front: f32) -> bool {
        let Some(mut spans) = self.spans(corners, front, SNAP_PIXELS.into()) else { return true };
        spans.all(|Span { samples, first_depth, depth_step }| {
            let (first, step) = (first_depth * CLEARLY, depth_step * CLEARLY);
            // With no early exit, the loop is vectorised.
            let row = self.depths[samples].iter().zip(0_i32..);
            row.fold(true, |all, (&stored, offset)| all & (stored > first + step * offset as f32))
        })
    }

    /// The rows of the corners' inverse matrix are the triangle's edge functions, also where it reaches behind the
    /// camera, so it needs no clipping (Olano and Greer's homogeneous scan conversion).
    fn spans(&self, corners: [Vec4; 3], front: f32, slack: f64) -> Option<impl Iterator<Item = Span> + use<>> {
        let Self { size: [width, height], stride, fineness, .. } = *self;
        let cells_per_pixel = f64::from(1 << fineness);
        let [a, b, c] = corners.map(|corner| corner.xyw().as_dvec3() / DVec3::new(cells_per_pixel, 1.0, 1.0));
        let matrix = DMat3::from_cols(a, b, c);
        let determinant = matrix.determinant();
        if !determinant.is_normal() || determinant * f64::from(front) < 0.0 {
            return None;
        }
        let edges = matrix.inverse().transpose();
        let depth = edges * DVec3::from(corners.map(|corner| f64::from(corner.z)));

        // Each edge bounds x on one side by a line in y, and leaves some rows with nothing in the picture.
        let (mut lefts, mut rights) = ([Vec4::ZERO; 2], [Vec4::ZERO, Vec4::splat(width as f32)]);
        let (mut bottom, mut top) = (0.0, height as f64);
        for (index, mut edge) in [edges.x_axis, edges.y_axis, edges.z_axis, DVec3::Z - depth].into_iter().enumerate() {
            edge.z += slack * (edge.x.abs() + cells_per_pixel * edge.y.abs());
            if edge.x.abs() > 1e-9 * (edge.y.abs() + edge.z.abs()) {
                let [slopes, starts] = if edge.x > 0.0 { &mut lefts } else { &mut rights };
                (slopes[index], starts[index]) = ((-edge.y / edge.x) as f32, (-edge.z / edge.x) as f32);
            }
            let best_at_bottom = edge.x.max(0.0) * width as f64 + edge.z;
            match edge.y {
                rise if rise > 0.0 => bottom = (-best_at_bottom / rise).max(bottom),
                rise if rise < 0.0 => top = (-best_at_bottom / rise).min(top),
                _ if best_at_bottom < 0.0 => return None,
                _ => {}
            }
        }
        if a.z.min(b.z).min(c.z) > 0.0 {
            let heights = DVec3::new(a.y / a.z, b.y / b.z, c.y / c.z);
            (bottom, top) = (bottom.max(heights.min_element() - 0.5), top.min(heights.max_element() + 0.5));
        }
        Some(((bottom + 0.5) as usize..(top + 0.5) as usize).filter_map(move |row| {
            let y = row as i32 as f32 + 0.5;
            let left = (lefts[0] * y + lefts[1]).max(Vec4::ZERO).max_element();
            let right = (rights[0] * y + rights[1]).clamp(Vec4::ZERO, Vec4::splat(width as f32)).min_element();
            let offset = if fineness == 0 { 0.5 } else { SAMPLE_OFFSETS[row % 4] };
            let [first, end] = [left, right].map(|x| (x + 1.0 - offset) as i32 as usize);
            (first < end).then(|| Span {
                samples: row * stride + first..row * stride + end,
                first_depth: depth.dot(DVec3::new((first as i32 as f32 + offset).into(), y.into(), 1.0)) as f32,
                depth_step: depth.x as f32,
            })
        }))
    }
}
