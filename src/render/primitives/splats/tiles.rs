//! Draws splats on the processor, which is many times quicker than a software adapter drawing quads.
//!
//! Footprints are binned into tiles. Each tile sorts its own, and blends them from near to far into cells of 4 by 4
//! pixels, a vector each. A cell that has become opaque takes no more.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16};
use rayon::prelude::*;

use super::footprints::{BITS_PER_OCTAVE, CELL, FAINTEST, Footprint, project};
use super::projector::{Part, Plan};
use crate::scene::splats::LANES;

/// In cells, so that a tile's cells are the bits of a `u64`.
const TILE_CELLS: usize = 8;
const TILE: usize = TILE_CELLS * CELL;
/// In tiles. A splat over more than [`MOST_TILES`] is binned into these, which bounds the memory for bins.
const REGION_TILES: usize = 8;
const MOST_TILES: usize = 16;
/// The low bits of a footprint's number give its place in its batch.
const BATCH_BITS: u32 = 27;
const MOST_BATCHES: usize = 1 << (32 - BATCH_BITS);
const MOST_OPAQUE: f32 = 0.99;
/// With less light coming through, nothing behind changes a pixel by half a level.
const OPAQUE_TRANSMITTANCE: f32 = 1.0 / 600.0;

/// Premultiplied sRGB and alpha as bytes, and the bits of the depth in octaves.
type Pixel = [u32; 2];

/// It keeps its memory from frame to frame.
#[derive(Default)]
pub struct Rasteriser {
    batches: Vec<Batch>,
    pixels: Vec<Pixel>,
}

/// What one thread projected at a go.
#[derive(Default)]
struct Batch {
    footprints: Vec<Footprint>,
    /// For each tile, then for each region, the places of the footprints that may reach it.
    bins: Vec<Vec<u32>>,
}

#[derive(Clone, Copy)]
struct Grid {
    columns: usize,
    rows: usize,
}

impl Grid {
    fn tile_bin(self, column: usize, row: usize) -> usize {
        row * self.columns + column
    }

    fn region_bin(self, column: usize, row: usize) -> usize {
        self.rows * self.columns + row * self.columns.div_ceil(REGION_TILES) + column
    }
}

impl Rasteriser {
    /// Row by row. `solid_depths` has, for each pixel, the depth behind which nothing shows.
    pub fn draw(&mut self, plan: &Plan<'_>, solid_depths: Option<&[f32]>) -> &[Pixel] {
        let ([width, height], level) = (plan.size.map(|side| side as usize), Level::new());
        let grid = Grid { columns: width.div_ceil(TILE), rows: height.div_ceil(TILE) };
        let share = plan.parts.len().div_ceil((3 * rayon::current_num_threads()).min(MOST_BATCHES));
        self.batches.resize_with(plan.parts.len().div_ceil(share), Batch::default);
        self.batches.par_iter_mut().zip(plan.parts.par_chunks(share)).with_max_len(1).for_each(|(batch, parts)| {
            dispatch!(level, simd => batch.project(simd, parts));
            batch.bin(grid);
        });

        self.pixels.resize(width * height, [0; 2]);
        let batches = &self.batches;
        self.pixels.par_chunks_mut(width * TILE).enumerate().with_max_len(1).for_each(|(row, pixels)| {
            let mut strip =
                Strip { plan, batches, grid, row, solid_depths, pixels, queue: Vec::new(), spare: Vec::new() };
            dispatch!(level, simd => strip.draw(simd));
        });
        &self.pixels
    }
}

impl Batch {
    #[inline(always)]
    fn project<S: Simd>(&mut self, simd: S, parts: &[Part<'_>]) {
        self.footprints.clear();
        for Part { level, projector, .. } in parts {
            let rows = 3 * level.terms;
            for (index, block) in level.blocks.iter().enumerate() {
                project(simd, projector, block, &level.harmonics[index * rows..][..rows], &mut self.footprints);
            }
        }
    }

    fn bin(&mut self, grid: Grid) {
        self.bins.resize(grid.region_bin(0, grid.rows.div_ceil(REGION_TILES)), Vec::new());
        self.bins.iter_mut().for_each(Vec::clear);
        for (place, footprint) in (0..).zip(&self.footprints) {
            let mut tiles = footprint.cells.map(|cell| usize::from(cell) / TILE_CELLS);
            let is_wide = (tiles[1] - tiles[0] + 1) * (tiles[3] - tiles[2] + 1) > MOST_TILES;
            if is_wide {
                tiles = tiles.map(|tile| tile / REGION_TILES);
            }
            for row in tiles[2]..tiles[3] + 1 {
                let first = if is_wide { grid.region_bin(0, row) } else { grid.tile_bin(0, row) };
                self.bins[first + tiles[0]..first + tiles[1] + 1].iter_mut().for_each(|bin| bin.push(place));
            }
        }
    }
}

/// One row of tiles.
struct Strip<'a> {
    plan: &'a Plan<'a>,
    batches: &'a [Batch],
    grid: Grid,
    row: usize,
    solid_depths: Option<&'a [f32]>,
    pixels: &'a mut [Pixel],
    /// A tile's footprints: the key over the number.
    queue: Vec<u64>,
    spare: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Cell<S: Simd> {
    transmittance: f32x16<S>,
    colour: [f32x16<S>; 3],
    /// The weighted sum of depths in octaves, and the sum of the weights.
    depth: [f32x16<S>; 2],
}

type Cells<T> = [T; TILE_CELLS * TILE_CELLS];

impl Strip<'_> {
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S) {
        self.pixels.fill([0; 2]);
        let zero = f32x16::splat(simd, 0.0);
        for column in 0..self.grid.columns {
            self.gather(column, 0);
            if self.queue.is_empty() {
                continue;
            }
            let solids = self.solids(column);
            let mut cells: Cells<_> = [Cell { transmittance: zero, colour: [zero; 3], depth: [zero; 2] }; _];
            let mut covers: Cells<_> = [zero; _];
            for (order, &share) in self.plan.shares.iter().enumerate() {
                if order > 0 {
                    self.gather(column, order);
                }
                sort_by_high_half(&mut self.queue, &mut self.spare);
                // With only its share of the light to start from, each order adds only its share of the picture.
                for cell in &mut cells {
                    cell.transmittance = zero + share;
                }
                self.blend(simd, column, share, &solids, &mut cells);
                for (cover, cell) in covers.iter_mut().zip(&cells) {
                    *cover += -cell.transmittance + share;
                }
            }
            self.write(column, &cells, &covers);
        }
    }

    fn gather(&mut self, column: usize, order: usize) {
        self.queue.clear();
        let (tile, region) = (
            self.grid.tile_bin(column, self.row),
            self.grid.region_bin(column / REGION_TILES, self.row / REGION_TILES),
        );
        for (number, batch) in (0_u64..).zip(self.batches) {
            let entry = |&place: &u32| {
                u64::from(batch.footprints[place as usize].keys[order]) << 32 | number << BATCH_BITS | u64::from(place)
            };
            let reaches = |place: &&u32| {
                let tiles = batch.footprints[**place as usize].cells.map(|cell| usize::from(cell) / TILE_CELLS);
                (tiles[0]..=tiles[1]).contains(&column) && (tiles[2]..=tiles[3]).contains(&self.row)
            };
            self.queue.extend(batch.bins[tile].iter().map(entry));
            self.queue.extend(batch.bins[region].iter().filter(reaches).map(entry));
        }
    }

    fn solids(&self, column: usize) -> Cells<[f32; LANES]> {
        let (mut cells, [width, height]) = ([[0.0; LANES]; _], self.plan.size.map(|side| side as usize));
        let Some(depths) = self.solid_depths else { return cells };
        for (x, y) in (0..TILE * TILE).map(|index| (index % TILE, index / TILE)) {
            let at = (self.row * TILE + y).min(height - 1) * width + (column * TILE + x).min(width - 1);
            cells[y / CELL * TILE_CELLS + x / CELL][y % CELL * CELL + x % CELL] = depths[at];
        }
        cells
    }

    #[inline(always)]
    fn blend<S: Simd>(
        &self,
        simd: S,
        column: usize,
        share: f32,
        solids: &Cells<[f32; LANES]>,
        cells: &mut Cells<Cell<S>>,
    ) {
        let (first_x, first_y) = (column * TILE_CELLS, self.row * TILE_CELLS);
        let xs = f32x16::load_array(simd, std::array::from_fn(|lane| (first_x * CELL + lane % CELL) as f32 + 0.5));
        let ys = f32x16::load_array(simd, std::array::from_fn(|lane| (first_y * CELL + lane / CELL) as f32 + 0.5));
        let (zero, unit_bits) = (f32x16::splat(simd, 0.0), self.plan.depth_unit.to_bits().cast_signed());
        let mut open = u64::MAX;
        for &entry in &self.queue {
            let number = entry as u32;
            let splat =
                &self.batches[(number >> BATCH_BITS) as usize].footprints[(number & ((1 << BATCH_BITS) - 1)) as usize];
            let mut reached = cells_reached(splat.cells, first_x, first_y) & open;
            if reached == 0 {
                continue;
            }
            let [u_per_x, u_per_y, v_per_y] = splat.falloff;
            let (dx, dy) = (xs - splat.centre[0], ys - splat.centre[1]);
            let (first_u, first_v) = (dx.mul_add(u_per_x, dy * u_per_y), dy * v_per_y);
            let octaves = (splat.depth.to_bits().cast_signed() - unit_bits) as f32 / BITS_PER_OCTAVE;
            while reached != 0 {
                let index = reached.trailing_zeros() as usize % cells.len();
                reached &= reached - 1;
                let (across, down) = (zero + CELL_OFFSETS[index % TILE_CELLS], zero + CELL_OFFSETS[index / TILE_CELLS]);
                let (u, v) = (across.mul_add(u_per_x, down.mul_add(u_per_y, first_u)), down.mul_add(v_per_y, first_v));
                let alpha = (halvings(u.mul_add(u, v * v)) * splat.opacity).min(MOST_OPAQUE);
                let shows = alpha.simd_ge(FAINTEST) & f32x16::load_array_ref(simd, &solids[index]).simd_le(splat.depth);
                let cell = &mut cells[index];
                let weight = shows.select(alpha, zero) * cell.transmittance;
                cell.transmittance -= weight;
                for channel in 0..3 {
                    cell.colour[channel] = weight.mul_add(splat.colour[channel], cell.colour[channel]);
                }
                let firmness = weight * alpha * alpha;
                cell.depth = [firmness.mul_add(octaves, cell.depth[0]), cell.depth[1] + firmness];
                open &= !(u64::from(cell.transmittance.simd_lt(share * OPAQUE_TRANSMITTANCE).all_true()) << index);
            }
            if open == 0 {
                break;
            }
        }
    }

    #[inline(always)]
    fn write<S: Simd>(&mut self, column: usize, cells: &Cells<Cell<S>>, covers: &Cells<f32x16<S>>) {
        let width = self.plan.size[0] as usize;
        for (index, (Cell { colour, depth, .. }, &cover)) in cells.iter().zip(covers).enumerate() {
            let bytes = (byte(colour[0]) | byte(colour[1]) << 8 | byte(colour[2]) << 16 | byte(cover) << 24).to_array();
            let octaves = (depth[0] / depth[1].max(1e-20)).to_array();
            let (left, top) = (column * TILE + index % TILE_CELLS * CELL, index / TILE_CELLS * CELL);
            for (y, row) in self.pixels.chunks_exact_mut(width).skip(top).take(CELL).enumerate() {
                for (x, pixel) in row.iter_mut().skip(left).take(CELL).enumerate() {
                    *pixel = [bytes[y * CELL + x].cast_unsigned(), octaves[y * CELL + x].to_bits()];
                }
            }
        }
    }
}

/// In pixels from the tile's edge.
const CELL_OFFSETS: [f32; TILE_CELLS] = [0.0, 4.0, 8.0, 12.0, 16.0, 20.0, 24.0, 28.0];

/// A bit for each cell, of the tile that starts at the given one, that is within a footprint's bounds.
#[inline(always)]
fn cells_reached([left, right, top, bottom]: [u16; 4], first_x: usize, first_y: usize) -> u64 {
    let skipped_before = |cell: u16, first: usize| usize::from(cell).saturating_sub(first);
    let skipped_after = |cell: u16, first: usize| (first + TILE_CELLS - 1).saturating_sub(cell.into());
    let columns = (0xff << skipped_before(left, first_x)) & (0xff_u64 >> skipped_after(right, first_x));
    let rows = (u64::MAX << (8 * skipped_before(top, first_y))) & (u64::MAX >> (8 * skipped_after(bottom, first_y)));
    (columns * 0x0101_0101_0101_0101) & rows
}

/// 2 to the power of minus `count`, to one part in 7000.
#[inline(always)]
fn halvings<S: Simd>(count: f32x16<S>) -> f32x16<S> {
    /// Adding it rounds a number, and leaves that in the lowest bits.
    const ROUNDER: f32 = 1.5 * BITS_PER_OCTAVE;
    let count = count.min(30.0);
    let rounded = count + ROUNDER;
    let rest = rounded - ROUNDER - count;
    let power = rest.mul_add(rest.mul_add(rest.mul_add(0.055_171_6, 0.242_611_2), 0.693_261), 0.999_928_1);
    (power.bitcast::<i32x16<S>>() - (rounded.bitcast::<i32x16<S>>() << 23)).bitcast()
}

#[inline(always)]
fn byte<S: Simd>(value: f32x16<S>) -> i32x16<S> {
    value.max(0.0).min(1.0).mul_add(255.0, 0.5).to_int()
}

/// Sorts by the whole of each entry, in about linear time where the high halves are spread out.
fn sort_by_high_half(entries: &mut Vec<u64>, spare: &mut Vec<u64>) {
    const DIGIT_BITS: u32 = 8;
    const FEWEST_FOR_RADIX: usize = 200;
    if entries.len() < FEWEST_FOR_RADIX {
        return entries.sort_unstable();
    }
    let mut starts = [[0_u32; 1 << DIGIT_BITS]; 4];
    for entry in entries.iter() {
        starts.iter_mut().zip(&entry.to_le_bytes()[4..]).for_each(|(counts, &digit)| counts[usize::from(digit)] += 1);
    }
    spare.resize(entries.len(), 0);
    for (place, starts) in (0..).zip(&mut starts) {
        if starts.contains(&(entries.len() as u32)) {
            continue;
        }
        starts.iter_mut().fold(0, |total, start| total + std::mem::replace(start, total));
        for &entry in entries.iter() {
            let start = &mut starts[usize::from((entry >> (32 + DIGIT_BITS * place)) as u8)];
            spare[*start as usize] = entry;
            *start += 1;
        }
        std::mem::swap(entries, spare);
    }
    entries.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1).for_each(<[u64]>::sort_unstable);
}
