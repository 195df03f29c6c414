//! Neighbouring splats, laid out for SIMD and for the GPU, with coarser stand-ins for a view that moves.

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DVec3};

use super::capture::{Capture, Splat};
use crate::progress::Progress;
use crate::scene::Bounds;
use crate::scene::split::{Item, cluster};

pub const LANES: usize = 16;
/// So many splats of one level are merged into each of the next.
const MERGED: usize = 4;
const LEVELS: u32 = 4;
/// In standard deviations: no splat shows further out.
const REACH: f32 = 3.6;

/// [`LANES`] splats. Those that only fill it up have no opacity. splat_project.wgsl reads the same rows.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Block {
    pub centre: [[f32; LANES]; 3],
    /// The covariance's Cholesky factor, row by row. Unlike the covariance itself, it keeps a needle thin in f32.
    pub shape: [[f32; LANES]; 6],
    pub colour: [[f32; LANES]; 3],
    pub opacity: [f32; LANES],
    /// The value of one step of the harmonics.
    pub gain: [f32; LANES],
}

#[derive(Debug)]
pub struct Level {
    pub blocks: Vec<Block>,
    /// Of each splat's harmonics. Merged splats have none.
    pub terms: usize,
    /// For each block, each term's red, green and blue.
    pub harmonics: Vec<[i8; LANES]>,
}

#[derive(Debug)]
pub struct Piece {
    /// Round the centres.
    pub bounds: Bounds,
    /// How far beyond those its splats may show.
    pub reach: f64,
    /// The splats themselves, then ever fewer.
    pub levels: Vec<Level>,
}

impl Piece {
    pub(super) fn new(capture: &Capture, items: &mut [Item]) -> Self {
        for group in (1..LEVELS).rev().map(|level| MERGED.pow(level)) {
            let parent = if group == MERGED.pow(LEVELS - 1) { items.len() } else { group * MERGED };
            items.chunks_mut(parent).for_each(|items| cluster(items, group, &Progress::default()));
        }
        let splats = || items.iter().map(|item| &capture.splats[item.1 as usize]);
        let mut gaussians = Vec::from_iter(splats().map(Gaussian::of));
        let mut levels = vec![Level::of(&gaussians).with_harmonics(capture, items)];
        for _ in 1..LEVELS {
            gaussians = gaussians.chunks(MERGED).map(Gaussian::merged).collect();
            levels.push(Level::of(&gaussians));
        }
        Self {
            bounds: Bounds::of(splats().map(|splat| splat.centre.as_dvec3())),
            reach: splats().fold(0.0_f32, |most, splat| most.max(REACH * splat.scales.max_element())).into(),
            levels,
        }
    }
}

impl Level {
    fn of(gaussians: &[Gaussian]) -> Self {
        let block = |gaussians: &[Gaussian]| {
            let mut block = Block::zeroed();
            for (lane, gaussian) in gaussians.iter().enumerate() {
                let rows = block.centre.iter_mut().chain(&mut block.colour).chain(&mut block.shape);
                let values = [gaussian.centre, gaussian.colour].into_iter().flat_map(|values| values.to_array());
                rows.zip(values.chain(cholesky(&gaussian.covariance)))
                    .for_each(|(row, value)| row[lane] = value as f32);
                block.opacity[lane] = gaussian.opacity as f32;
            }
            block
        };
        Self { blocks: gaussians.chunks(LANES).map(block).collect(), terms: 0, harmonics: Vec::new() }
    }

    fn with_harmonics(mut self, capture: &Capture, items: &[Item]) -> Self {
        let rows = 3 * capture.terms;
        (self.terms, self.harmonics) = (capture.terms, vec![[0; LANES]; rows * self.blocks.len()]);
        for (place, &(_, index)) in items.iter().enumerate() {
            let (block, lane, index) = (place / LANES, place % LANES, index as usize);
            self.blocks[block].gain[lane] = capture.gains[index];
            let steps = &capture.harmonics[index * rows..][..rows];
            self.harmonics[block * rows..].iter_mut().zip(steps).for_each(|(row, &step)| row[lane] = step);
        }
        self
    }
}

struct Gaussian {
    centre: DVec3,
    covariance: DMat3,
    colour: DVec3,
    opacity: f64,
}

impl Gaussian {
    fn of(splat: &Splat) -> Self {
        let axes = DMat3::from_quat(splat.rotation.as_dquat()) * DMat3::from_diagonal(splat.scales.as_dvec3());
        Self {
            centre: splat.centre.as_dvec3(),
            covariance: axes * axes.transpose(),
            colour: splat.colour.as_dvec3(),
            opacity: splat.opacity.into(),
        }
    }

    /// About the product of its two largest standard deviations.
    fn area(&self) -> f64 {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = self.covariance;
        (x.x * y.y + y.y * z.z + z.z * x.x - x.y * x.y - y.z * y.z - z.x * z.x).max(1e-100).sqrt()
    }

    /// With the mean and the spread of its parts, and as much cover as they give.
    fn merged(parts: &[Self]) -> Self {
        let cover = |part: &Self| part.opacity.max(1e-9) * part.area();
        let total: f64 = parts.iter().map(cover).sum();
        let mean = |of: fn(&Self) -> DVec3| parts.iter().map(|part| of(part) * (cover(part) / total)).sum::<DVec3>();
        let centre = mean(|part| part.centre);
        let spread = parts.iter().map(|part| {
            let off = part.centre - centre;
            (part.covariance + DMat3::from_cols(off * off.x, off * off.y, off * off.z)) * (cover(part) / total)
        });
        let merged = Self { centre, covariance: spread.sum(), colour: mean(|part| part.colour), opacity: 0.0 };
        Self { opacity: (total / merged.area()).min(1.0), ..merged }
    }
}

/// The lower triangle. A flat or empty covariance gives zeros where it has no extent.
fn cholesky(&DMat3 { x_axis: x, y_axis: y, z_axis: z }: &DMat3) -> [f64; 6] {
    let root = |square: f64| square.max(1e-12 * (x.x + y.y + z.z)).max(1e-200).sqrt();
    let xx = root(x.x);
    let (yx, zx) = (x.y / xx, x.z / xx);
    let yy = root(y.y - yx * yx);
    let zy = (y.z - yx * zx) / yy;
    [xx, yx, yy, zx, zy, root(z.z - zx * zx - zy * zy)]
}
