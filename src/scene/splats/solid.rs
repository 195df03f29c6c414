//! Where splats are dense and opaque enough to stand on or to hit.
//!
//! Each splat spreads the area that it hides over the cells of a grid that its disc passes through. A cell that is
//! mostly covered is solid. Haze covers little of any one cell, and a lone floater makes too few cells to count.

use std::f32::consts::TAU;

use glam::{IVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::capture::Splat;
use crate::progress::{Cancelled, Progress};
use crate::scene::colour::byte_from_unit;
use crate::scene::split::Item;
use crate::scene::{Bounds, Mesh, Topology};

/// Along the diagonal of the capture's core: 4 cm in a room.
const CELLS_ACROSS: f32 = 256.0;
/// Of a cell's face.
const LEAST_COVER: f32 = 0.5;
const FEWEST_JOINED_CELLS: usize = 12;
/// In standard deviations. Further out, a splat hides next to nothing.
const DISC_RADIUS: f32 = 2.4;
/// With one more for each splat, this bounds the time and the memory: a capture of wide splats gets wider cells.
const MOST_SAMPLES: f32 = 6e6;

/// Sums, weighted by cover.
#[derive(Clone, Copy, Default)]
struct Cell {
    cover: f32,
    place: Vec3,
    colour: Vec3,
}

type Grid = FxHashMap<IVec3, Cell>;

/// A point for each solid cell. `groups` are of neighbours.
pub fn cloud<'a>(
    splats: &[Splat],
    groups: impl IndexedParallelIterator<Item = &'a [Item]>,
    core: Bounds,
    progress: &Progress,
) -> Result<Mesh, Cancelled> {
    let (size, near) = (core.diagonal() as f32, core.grown(core.diagonal()));
    // What is further, or wider, is the sky.
    let counts = |splat: &&Splat| near.contains(splat.centre.as_dvec3()) && splat.scales.max_element() < 0.25 * size;
    let samples_at = |side: f32| {
        let step = splats.len() / 50_000 + 1;
        let samples = splats.iter().step_by(step).filter(counts).map(|splat| Disc::of(splat, side).sample_count());
        samples.sum::<f32>() * step as f32
    };
    let mut sides = std::iter::successors(Some(size / CELLS_ACROSS), |side| Some(1.2 * side)).take(30);
    let side = sides.find(|&side| samples_at(side) <= MOST_SAMPLES + 2.0 * splats.len() as f32).unwrap_or(size);

    let fill = |items: &[Item]| {
        let (mut grid, origin) = (Grid::default(), core.centre().as_vec3());
        for splat in items.iter().map(|item| &splats[item.1 as usize]).filter(counts) {
            progress.check()?;
            Disc::of(splat, side).spread((splat.centre - origin) / side, splat, &mut grid);
        }
        Ok(grid)
    };
    let mut grid = Grid::default();
    for (at, part) in groups.map(fill).collect::<Result<Vec<_>, Cancelled>>()?.into_iter().flatten() {
        let cell = grid.entry(at).or_default();
        *cell =
            Cell { cover: cell.cover + part.cover, place: cell.place + part.place, colour: cell.colour + part.colour };
    }
    let cells = without_specks(grid.iter().filter(|(_, cell)| cell.cover >= LEAST_COVER).map(|(&at, _)| at).collect());
    let point = |at: &IVec3| core.centre().as_vec3() + side * grid[at].place / grid[at].cover;
    let colour = |at: &IVec3| (grid[at].colour / grid[at].cover).extend(1.0).to_array().map(byte_from_unit);
    Ok(Mesh {
        topology: Topology::Points,
        positions: cells.iter().map(point).collect(),
        colours: cells.iter().map(colour).collect(),
        // Spheres of this diameter leave no gaps, although a point is seldom in the middle of its cell.
        point_spacing: 1.8 * side,
        is_proxy: true,
        ..Mesh::default()
    })
}

/// A splat without its thinnest axis, in cells.
struct Disc {
    axes: [Vec3; 2],
    /// Samples on each side of the middle, along each axis.
    steps: [i32; 2],
}

impl Disc {
    fn of(splat: &Splat, side: f32) -> Self {
        /// In cells. Samples a whole cell apart would fall twice into one cell and miss the next.
        const SAMPLE_SPACING: f32 = 0.7;
        let thinnest = splat.scales.min_position();
        let axes = [1, 2].map(|next| (thinnest + next) % 3).map(|axis| (axis, splat.scales[axis] / side));
        Self {
            axes: axes.map(|(axis, length)| splat.rotation * Vec3::AXES[axis] * length),
            steps: axes.map(|(_, length)| (DISC_RADIUS * length / SAMPLE_SPACING) as i32),
        }
    }

    fn sample_count(&self) -> f32 {
        self.steps.iter().map(|&steps| (2 * steps + 1) as f32).product()
    }

    fn spread(&self, centre: Vec3, splat: &Splat, grid: &mut Grid) {
        let [along, across] = self.steps.map(|steps| {
            let offsets = (-steps..=steps).map(move |step| DISC_RADIUS * step as f32 / (steps as f32 + 0.5));
            let weighted = offsets.map(|offset| (offset, (-0.5 * offset * offset).exp()));
            let total: f32 = weighted.clone().map(|(_, weight)| weight).sum();
            weighted.map(move |(offset, weight)| (offset, weight / total))
        });
        let hidden_area = splat.opacity * TAU * self.axes[0].length() * self.axes[1].length();
        for (u, share) in along {
            for (v, cover) in across.clone().map(|(v, part)| (v, hidden_area * share * part)) {
                let place = centre + u * self.axes[0] + v * self.axes[1];
                let cell = grid.entry(place.floor().as_ivec3()).or_default();
                cell.cover += cover;
                cell.place += cover * place;
                cell.colour += cover * splat.colour;
            }
        }
    }
}

fn without_specks(mut unvisited: FxHashSet<IVec3>) -> Vec<IVec3> {
    let mut kept = Vec::new();
    for seed in Vec::from_iter(unvisited.iter().copied()) {
        let first = kept.len();
        kept.extend(unvisited.take(&seed));
        for next in first.. {
            let Some(&at) = kept.get(next) else { break };
            let around = (0..27).map(|index| at + IVec3::new(index % 3, index / 3 % 3, index / 9) - 1);
            kept.extend(around.filter(|neighbour| unvisited.remove(neighbour)));
        }
        if kept.len() - first < FEWEST_JOINED_CELLS {
            kept.truncate(first);
        }
    }
    kept
}
