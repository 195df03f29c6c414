//! Projects splats on the processor, a block at a time. splat_project.wgsl does the same on the GPU.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u32x16};
use glam::Vec4;

use super::projector::Projector;
use crate::scene::splats::{Block, LANES, MOST_TERMS};

/// A splat shows only where its alpha is at least this.
pub const FAINTEST: f32 = 1.0 / 255.0;
/// The side of the square of pixels that one vector holds.
pub const CELL: usize = 4;
/// A float's bits grow by this as it doubles.
pub const BITS_PER_OCTAVE: f32 = (1 << 23) as f32;

/// A splat in the picture.
#[derive(Clone, Copy)]
pub struct Footprint {
    pub centre: [f32; 2],
    /// With `u = [0] * dx + [1] * dy` and `v = [2] * dy`, its alpha is `opacity * 2^-(u² + v²)`.
    pub falloff: [f32; 3],
    pub opacity: f32,
    pub colour: [f32; 3],
    /// As the depth buffer has it.
    pub depth: f32,
    /// Its place in each order.
    pub keys: [u32; 2],
    /// The first and the last cell that it reaches, across and then down.
    pub cells: [u16; 4],
}

type Lanes<S> = f32x16<S>;

#[inline(always)]
fn along<S: Simd>(row: Vec4, [x, y, z]: [Lanes<S>; 3]) -> Lanes<S> {
    x.mul_add(row.x, y.mul_add(row.y, z.mul_add(row.z, row.w)))
}

#[inline(always)]
fn dot<S: Simd>(a: [Lanes<S>; 3], b: [Lanes<S>; 3]) -> Lanes<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

#[inline(always)]
fn load<S: Simd>(simd: S, rows: &[[f32; LANES]]) -> [Lanes<S>; 3] {
    [
        Lanes::load_array_ref(simd, &rows[0]),
        Lanes::load_array_ref(simd, &rows[1]),
        Lanes::load_array_ref(simd, &rows[2]),
    ]
}

/// How far each of a splat's three unit variates moves it along one of the view's axes.
#[inline(always)]
fn spread<S: Simd>(row: Vec4, [xx, yx, yy]: [Lanes<S>; 3], [zx, zy, zz]: [Lanes<S>; 3]) -> [Lanes<S>; 3] {
    [xx.mul_add(row.x, yx.mul_add(row.y, zx * row.z)), yy.mul_add(row.y, zy * row.z), zz * row.z]
}

/// The same in pixels, by the projection's Jacobian.
#[inline(always)]
fn on_screen<S: Simd>(side: [Lanes<S>; 3], ahead: [Lanes<S>; 3], slope: Lanes<S>, scale: Lanes<S>) -> [Lanes<S>; 3] {
    [(side[0] - slope * ahead[0]) * scale, (side[1] - slope * ahead[1]) * scale, (side[2] - slope * ahead[2]) * scale]
}

/// Bits that sort as the numbers do.
#[inline(always)]
fn sortable<S: Simd>(numbers: Lanes<S>) -> [u32; LANES] {
    let bits: i32x16<S> = numbers.bitcast();
    (bits ^ (bits >> 31 | i32::MIN)).bitcast::<u32x16<S>>().to_array()
}

#[inline(always)]
fn cell_of<S: Simd>(pixel: Lanes<S>) -> [i32; LANES] {
    (pixel * (1.0 / CELL as f32)).to_int::<i32x16<S>>().to_array()
}

/// Adds those of a block's splats that show.
#[inline(always)]
pub fn project<S: Simd>(simd: S, to: &Projector, block: &Block, harmonics: &[[i8; LANES]], out: &mut Vec<Footprint>) {
    let (centre, one) = (load(simd, &block.centre), Lanes::splat(simd, 1.0));
    let ([across, down, ahead], [crop_x, crop_y, crop_z]) = (to.view_from_mesh, to.crop_from_mesh);
    let (distance, is_flat) = (along(ahead, centre), to.flat_at > 0.0);
    let nearness = one / if is_flat { one * to.flat_at } else { distance };
    let depth = if is_flat { (one * 2.0 - distance * nearness) * nearness } else { nearness } * to.near;
    let (slope_x, slope_y) = (along(across, centre) * nearness, along(down, centre) * nearness);
    let (x, y) = (slope_x.mul_add(to.focal.x, to.middle.x), slope_y.mul_add(to.focal.y, to.middle.y));

    let (upper, lower) = (load(simd, &block.shape), load(simd, &block.shape[3..]));
    let (sideways, deep) = (spread(across, upper, lower), spread(ahead, upper, lower));
    let downward = spread(down, upper, lower);
    let p = on_screen(sideways, deep, slope_x.max(to.least_slope.x).min(to.most_slope.x), nearness * to.focal.x);
    let q = on_screen(downward, deep, slope_y.max(to.least_slope.y).min(to.most_slope.y), nearness * to.focal.y);
    let cross = [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]];
    let (sharp_determinant, sharp_x, sharp_y) = (dot(cross, cross), dot(p, p), dot(q, q));
    let determinant = (sharp_x + sharp_y + to.dilation).mul_add(to.dilation, sharp_determinant);
    let (variance_x, variance_y) = (sharp_x + to.dilation, sharp_y + to.dilation);

    let mut opacity = Lanes::load_array_ref(simd, &block.opacity);
    if to.is_compensated != 0 {
        opacity *= (sharp_determinant / determinant).sqrt();
    }
    if !is_flat {
        let radius = ((dot(sideways, sideways) + dot(downward, downward) + dot(deep, deep)) * 0.5).sqrt();
        let clear = (distance / radius.max(to.fade_distance)).mul_add(1.5, -0.5).max(0.0).min(1.0);
        opacity *= clear * clear * clear.mul_add(-2.0, 3.0);
    }
    // A float's bits are its logarithm, less 0.087 at most.
    let octaves = (opacity * (1.0 / FAINTEST))
        .bitcast::<i32x16<S>>()
        .to_float::<Lanes<S>>()
        .mul_add(1.0 / BITS_PER_OCTAVE, -126.91);
    let reach_squared = octaves * (2.0 / LOG2_E);
    let (reach_x, reach_y) = ((reach_squared * variance_x).sqrt(), (reach_squared * variance_y).sqrt());
    let (left, right) = ((x - reach_x - 0.5).ceil().max(0.0), (x + reach_x - 0.5).floor().min(to.size.x - 1.0));
    let (top, bottom) = ((y - reach_y - 0.5).ceil().max(0.0), (y + reach_y - 0.5).floor().min(to.size.y - 1.0));
    let outermost = along(crop_x, centre).abs().max(along(crop_y, centre).abs()).max(along(crop_z, centre).abs());
    let is_kept = outermost.simd_le(1.0) & along(to.above_cut, centre).simd_le(0.0);
    let is_sound = opacity.simd_ge(FAINTEST)
        & depth.simd_gt(0.0)
        & depth.simd_le(1.0)
        & (determinant + x.abs() + y.abs()).simd_lt(1e30);
    let mut shown = (is_kept & is_sound & left.simd_le(right) & top.simd_le(bottom)).to_bitmask();
    if shown == 0 {
        return;
    }

    let tilt = dot(p, q) / variance_y;
    let u_per_x = (variance_y / determinant * (0.5 * LOG2_E)).sqrt();
    let falloff =
        [u_per_x.to_array(), (-u_per_x * tilt).to_array(), (one * (0.5 * LOG2_E) / variance_y).sqrt().to_array()];
    let colour = colours(simd, [centre[0] - to.eye.x, centre[1] - to.eye.y, centre[2] - to.eye.z], block, harmonics);
    let keys = [sortable(along(to.orders[0], centre)), sortable(along(to.orders[1], centre))];
    let cells = [cell_of(left), cell_of(right), cell_of(top), cell_of(bottom)];
    let (x, y, opacity, depth) = (x.to_array(), y.to_array(), opacity.to_array(), depth.to_array());
    while shown != 0 {
        let at = shown.trailing_zeros() as usize % LANES;
        shown &= shown - 1;
        out.push(Footprint {
            centre: [x[at], y[at]],
            falloff: [falloff[0][at], falloff[1][at], falloff[2][at]],
            opacity: opacity[at],
            colour: [colour[0][at], colour[1][at], colour[2][at]],
            depth: depth[at],
            keys: [keys[0][at], keys[1][at]],
            cells: [cells[0][at] as u16, cells[1][at] as u16, cells[2][at] as u16, cells[3][at] as u16],
        });
    }
}

/// As seen along `offset` from the eye.
#[inline(always)]
fn colours<S: Simd>(simd: S, offset: [Lanes<S>; 3], block: &Block, harmonics: &[[i8; LANES]]) -> [[f32; LANES]; 3] {
    let mut colour = load(simd, &block.colour);
    if !harmonics.is_empty() {
        let scale = dot(offset, offset).max(1e-30).sqrt().recip();
        let (basis, gain) =
            (basis(offset[0] * scale, offset[1] * scale, offset[2] * scale), Lanes::load_array_ref(simd, &block.gain));
        for (term, channels) in basis.iter().zip(harmonics.as_chunks::<3>().0) {
            for channel in 0..3 {
                let steps = fearless_simd::i8x16::load_array_ref(simd, &channels[channel]).widen();
                let steps = steps.0.combine(steps.1).widen();
                colour[channel] =
                    (*term * gain).mul_add(steps.0.combine(steps.1).to_float::<Lanes<S>>(), colour[channel]);
            }
        }
    }
    [colour[0].max(0.0).to_array(), colour[1].max(0.0).to_array(), colour[2].max(0.0).to_array()]
}

/// The real spherical harmonics of degrees 1 to 3, with the signs that trainers give them.
#[inline(always)]
fn basis<S: Simd>(x: Lanes<S>, y: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; MOST_TERMS] {
    let (xx, yy, zz) = (x * x, y * y, z * z);
    [
        y * -0.488_602_5,
        z * 0.488_602_5,
        x * -0.488_602_5,
        x * y * 1.092_548_4,
        y * z * -1.092_548_4,
        (zz * 3.0 - 1.0) * 0.315_391_57,
        x * z * -1.092_548_4,
        (xx - yy) * 0.546_274_2,
        y * (xx * 3.0 - yy) * -0.590_043_6,
        x * y * z * 2.890_611_4,
        y * (zz * 5.0 - 1.0) * -0.457_045_8,
        z * (zz * 5.0 - 3.0) * 0.373_176_33,
        x * (zz * 5.0 - 1.0) * -0.457_045_8,
        z * (xx - yy) * 1.445_305_7,
        x * (xx - yy * 3.0) * -0.590_043_6,
    ]
}
