//! A depth buffer of the largest triangles, drawn on the processor, that tells what they hide.

use glam::{DMat3, DVec3, IVec4, UVec2, Vec4, Vec4Swizzles};

const TILE: usize = 8;

/// Depths are reversed: larger is nearer.
#[derive(Default)]
pub(super) struct Occluders {
    width: usize,
    height: usize,
    depths: Vec<f32>,
    /// The farthest depth of each tile.
    tiles: Vec<f32>,
}

impl Occluders {
    pub fn clear(&mut self, size: UVec2) {
        [self.width, self.height] = size.to_array().map(|side| (side as usize).next_multiple_of(TILE));
        self.depths.clear();
        self.depths.resize(self.width * self.height, 0.0);
    }

    /// Draws a triangle given in homogeneous pixels, unless its winding has the opposite sign to `front`.
    ///
    /// The rows of the corners' inverse matrix are its edge functions, also where it reaches behind the camera, so it
    /// needs no clipping (Olano and Greer's homogeneous scan conversion).
    pub fn draw(&mut self, corners: [Vec4; 3], front: f32) {
        let [a, b, c] = corners.map(|corner| corner.xyw().as_dvec3());
        let matrix = DMat3::from_cols(a, b, c);
        let determinant = matrix.determinant();
        if !determinant.is_normal() || determinant * f64::from(front) < 0.0 {
            return;
        }
        let edges = matrix.inverse().transpose();
        let depth = edges * DVec3::from(corners.map(|corner| f64::from(corner.z)));
        let before_near_plane = DVec3::Z - depth;
        let mut rows = 0..self.height;
        if a.z.min(b.z).min(c.z) > 0.0 {
            let heights = DVec3::new(a.y / a.z, b.y / b.z, c.y / c.z);
            rows = heights.min_element() as usize..(heights.max_element().ceil() as usize).min(self.height);
        }
        for row in rows {
            let y = row as f64 + 0.5;
            let (mut left, mut right) = (0.0, self.width as f64);
            for edge in [edges.x_axis, edges.y_axis, edges.z_axis, before_near_plane] {
                let at_zero = edge.y * y + edge.z;
                if edge.x > 0.0 {
                    left = (-at_zero / edge.x).max(left);
                } else if edge.x < 0.0 {
                    right = (-at_zero / edge.x).min(right);
                } else if at_zero < 0.0 {
                    right = 0.0;
                }
            }
            let (first, end) = ((left + 0.5) as usize, (right + 0.5) as usize);
            if first < end {
                let (start, step) = (depth.dot(DVec3::new(first as f64 + 0.5, y, 1.0)) as f32, depth.x as f32);
                for (stored, offset) in self.depths[row * self.width..][first..end].iter_mut().zip(0_i32..) {
                    let here = start + step * offset as f32;
                    *stored = if here > *stored { here } else { *stored };
                }
            }
        }
    }

    /// Call after the last [`Occluders::draw`].
    pub fn finish(&mut self) {
        self.tiles.clear();
        for band in self.depths.chunks(self.width * TILE) {
            self.tiles.extend((0..self.width).step_by(TILE).map(|column| {
                let mut farthest = Vec4::INFINITY;
                for row in 0..TILE {
                    let depths = &band[row * self.width + column..][..TILE];
                    farthest = farthest.min(Vec4::from_slice(depths)).min(Vec4::from_slice(&depths[4..]));
                }
                farthest.min_element()
            }));
        }
    }

    /// Whether the pixels from `(x, y)` up to `(z, w)` are all covered by something clearly nearer than `depth`.
    #[inline]
    pub fn hide(&self, pixels: IVec4, depth: f32) -> bool {
        let (columns, nearer) = (pixels.x as usize / TILE..(pixels.z as usize).div_ceil(TILE), depth * 1.001);
        (pixels.y as usize / TILE..(pixels.w as usize).div_ceil(TILE))
            .all(|row| self.tiles[row * (self.width / TILE)..][columns.clone()].iter().all(|&tile| tile > nearer))
    }
}
