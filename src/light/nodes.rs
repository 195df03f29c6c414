//! The corners of the cells, between which a shader blends the light. Each of the six facings has its own.

use glam::{IVec3, Vec3, Vec3A};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::grid::BRICK;
use super::patches::{Patches, weight};
use super::walls::{Walls, facings};

/// Nodes along the side of a brick.
const SIDE: i32 = BRICK + 1;
/// Bricks along the two level sides of the atlas. This width is also in traced.wgsl.
const ATLAS_BRICKS: i32 = 32;
const NO_NODE: u32 = u32::MAX;

/// Patches at one node whose light differs by this factor may be on two sides of a wall, if the darker has this much room.
const CONTRAST: f32 = 6.0;
const ROOM_TO_BE_SEEN: f32 = 0.45;
/// Between these amounts of room, a node's light goes from that of a hidden face to one that can be trusted.
const ROOM_TO_BE_TRUSTED: [f32; 2] = [0.08, 0.18];
/// In cells: how near to a patch in the sun its shadow map is believed.
const SUN_SPREAD: usize = 3;

/// Weighted means: each result is of some of the values.
pub(super) struct Means {
    ends: Vec<usize>,
    terms: Vec<(u32, f32)>,
}

impl Means {
    /// From the index of the result, the index of the value, and the weight of each term.
    fn new(count: usize, terms: impl Iterator<Item = (u32, u32, f32)> + Clone) -> Self {
        let (mut ends, mut sums) = (vec![0; count], vec![0.0; count]);
        for (result, _, weight) in terms.clone() {
            ends[result as usize] += 1;
            sums[result as usize] += weight;
        }
        let mut all = 0;
        ends.iter_mut().for_each(|end| (*end, all) = (all, all + *end));
        let mut sorted = vec![(0, 0.0); all];
        for (result, value, weight) in terms {
            sorted[ends[result as usize]] = (value, weight / sums[result as usize]);
            ends[result as usize] += 1;
        }
        Self { ends, terms: sorted }
    }

    fn terms(&self, result: usize) -> &[(u32, f32)] {
        &self.terms[result.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[result]]
    }

    fn of(&self, values: &[Vec3A]) -> Vec<Vec3A> {
        let mean =
            |result: usize| self.terms(result).iter().map(|&(value, weight)| values[value as usize] * weight).sum();
        (0..self.ends.len()).into_par_iter().map(mean).collect()
    }
}

/// Only the bricks that surfaces pass through are kept, side by side in an atlas.
pub struct Nodes {
    of_patches: Means,
    to_patches: Means,
    /// For each brick of the grid and each facing, one more than its place in the atlas, or zero. The six facings
    /// lie one over the other.
    pub pages: Vec<u32>,
    pub pages_size: IVec3,
    pub atlas_size: IVec3,
    /// For each texel of the atlas: the walls of the cell whose lowest corner it is, and its node.
    walls: Vec<Walls>,
    texels: Vec<u32>,
}

impl Nodes {
    pub(super) fn new(all: &Patches) -> Self {
        let (bricks, mut numbers) = (all.tracer.grid.bricks, FxHashMap::<(IVec3, u8), u32>::default());
        let pages_size = bricks * IVec3::new(1, 6, 1);
        let (mut pages, mut kept, mut terms) = (vec![0; pages_size.element_product() as usize], Vec::new(), Vec::new());
        for (index, patch) in (0..).zip(&all.patches) {
            let spot = all.spots(patch)[0];
            let place = spot.position - spot.normal * all.tracer.lift - patch.cell.as_vec3();
            for (facing, share) in facings(spot.normal) {
                let (brick, walls) = (patch.cell / BRICK, all.walls(patch.cell, facing));
                let page = brick + IVec3::Y * bricks.y * facing as i32;
                let page = &mut pages[(page.x + pages_size.x * (page.y + pages_size.y * page.z)) as usize];
                if *page == 0 {
                    kept.push((brick, facing));
                    *page = kept.len() as u32;
                }
                // Every corner on this side of the walls gets some, since any of them may be asked for.
                let upper = |axis: usize| {
                    walls.at(axis).map_or(place[axis].clamp(0.03, 0.97), |at| f32::from(place[axis] >= at))
                };
                let upper = Vec3::from([0, 1, 2].map(upper));
                for corner in (0..8).map(|it| IVec3::new(it & 1, it >> 1 & 1, it >> 2)) {
                    let nearness = Vec3::select(corner.cmpeq(IVec3::ONE), upper, 1.0 - upper).element_product();
                    if nearness > 0.0 {
                        let next = numbers.len() as u32;
                        let node = *numbers.entry((patch.cell + corner, facing as u8)).or_insert(next);
                        terms.push((node, index, nearness * share));
                    }
                }
            }
        }
        let weights = Vec::from_iter(all.patches.iter().map(|patch| weight(patch.area, patch.room)));
        let (of_patches, to_patches) = rayon::join(
            || {
                Means::new(
                    numbers.len(),
                    terms.iter().map(|&(node, patch, it)| (node, patch, it * weights[patch as usize])),
                )
            },
            || Means::new(weights.len(), terms.iter().map(|&(node, patch, it)| (patch, node, it))),
        );

        let layers = (kept.len() as i32 - 1).max(0) / (ATLAS_BRICKS * ATLAS_BRICKS) + 1;
        let atlas_size = IVec3::new(ATLAS_BRICKS, ATLAS_BRICKS, layers) * SIDE;
        let texel = |index: i32| {
            let at = IVec3::new(
                index % atlas_size.x,
                index / atlas_size.x % atlas_size.y,
                index / (atlas_size.x * atlas_size.y),
            );
            let place = (at / SIDE).dot(IVec3::new(1, ATLAS_BRICKS, ATLAS_BRICKS * ATLAS_BRICKS));
            let Some(&(brick, facing)) = kept.get(place as usize) else { return (Walls::default(), NO_NODE) };
            let node = brick * BRICK + at % SIDE;
            (all.walls(node, facing), numbers.get(&(node, facing as u8)).copied().unwrap_or(NO_NODE))
        };
        let (walls, texels) = (0..atlas_size.element_product()).into_par_iter().map(texel).unzip();
        Self { of_patches, to_patches, pages, pages_size, atlas_size, walls, texels }
    }

    /// How nodes take their light from patches. A wall that runs aslant, or is thinner than a cell, can leave a node with
    /// patches on both its sides. Then the dark side has it: a stain in the sun shows far less than a glow in the dark.
    pub(super) fn blend_for(&self, all: &Patches, light: &[Vec3A]) -> Means {
        let level = |patch: u32| light[patch as usize].element_sum();
        let sifted = |node: usize| {
            let terms = self.of_patches.terms(node);
            let seen =
                terms.iter().map(|term| term.0).filter(|&patch| all.patches[patch as usize].room > ROOM_TO_BE_SEEN);
            let darkest = seen.min_by(|&a, &b| level(a).total_cmp(&level(b)));
            let leaks = |patch: u32| {
                darkest.is_some_and(|dark| level(patch) > CONTRAST * level(dark) && all.are_parted([dark, patch]))
            };
            let kept =
                Vec::from_iter(terms.iter().map(|&(patch, weight)| (patch, if leaks(patch) { 0.0 } else { weight })));
            let sum: f32 = kept.iter().map(|term| term.1).sum();
            kept.into_iter().map(move |(patch, weight)| (patch, weight / sum.max(f32::MIN_POSITIVE)))
        };
        let ends = self.of_patches.ends.clone();
        Means { terms: (0..ends.len()).into_par_iter().flat_map_iter(sifted).collect(), ends }
    }

    /// Each patch's value, blended with its neighbours' along the surface.
    pub(super) fn blurred(&self, blend: &Means, values: &[Vec3A]) -> Vec<Vec3A> {
        self.to_patches.of(&blend.of(values))
    }

    /// For each texel of the atlas, the walls of the cell whose lowest corner it is, and 255 if no sun comes near that
    /// cell. A shadow map lets a line of sun in wherever two thin sheets meet.
    pub(super) fn cells(&self, blend: &Means, sunlit: &[f32]) -> Vec<[u8; 4]> {
        let sunlit = Vec::from_iter(sunlit.iter().map(|&cosine| Vec3A::splat(cosine)));
        let near = blend.of(&(1..SUN_SPREAD).fold(sunlit, |sunlit, _| self.blurred(blend, &sunlit)));
        let [across, layer] = [self.atlas_size.x, self.atlas_size.x * self.atlas_size.y].map(|it| it as usize);
        let cell = |(texel, &Walls([x, y, z])): (usize, &Walls)| {
            let corners =
                (0..8).filter_map(|it| self.texels.get(texel + (it & 1) + (it >> 1 & 1) * across + (it >> 2) * layer));
            let most = corners.filter_map(|&node| Some(near.get(node as usize)?.x)).reduce(f32::max);
            [x, y, z, if most == Some(0.0) { u8::MAX } else { 0 }]
        };
        self.walls.par_iter().enumerate().map(cell).collect()
    }

    /// The patches' light, as the atlas has it, and what to multiply that by. Alpha is how far a node is trusted.
    pub(super) fn atlas(&self, all: &Patches, blend: &Means, light: &[Vec3A]) -> (Vec<[half::f16; 4]>, f32) {
        let nodes = blend.of(light);
        // The brightest is put near the top of a half float's range.
        let unit = nodes.iter().map(|it| it.max_element()).fold(1e-20, f32::max) / 1e4;
        let rooms = blend.of(&Vec::from_iter(all.patches.iter().map(|patch| Vec3A::splat(patch.room))));
        let texel = |(&light, room): (&Vec3A, Vec3A)| {
            let trust =
                glam::FloatExt::inverse_lerp(ROOM_TO_BE_TRUSTED[0], ROOM_TO_BE_TRUSTED[1], room.x).clamp(0.01, 1.0);
            ((light / unit).extend(1.0) * trust).to_array().map(half::f16::from_f32)
        };
        let nodes: Vec<_> = nodes.par_iter().zip(rooms).map(texel).collect();
        (self.texels.par_iter().map(|&node| nodes.get(node as usize).copied().unwrap_or_default()).collect(), unit)
    }
}
