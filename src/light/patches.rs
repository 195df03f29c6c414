//! The scene's surfaces as patches, each of which has one light: all that faces one way in one part of a cell.

use std::ops::Range;

use glam::{IVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::pieces::{Piece, Polygon, facing};
use super::sampling::{hemisphere, square};
use super::tracer::{Hit, Tracer};
use super::walls::Walls;
use crate::progress::{Cancelled, Progress};
use crate::sight::Paint;

/// Of those that face one way in a cell, the largest stand for all.
const MOST_PIECES: usize = 5;
/// A spot's room is the mean length of so many rays, as a share of this many cells.
const ROOM_RAYS: usize = 5;
const AMPLE_ROOM: f32 = 12.0;
/// With less, a spot is between two things that touch.
const LEAST_ROOM: f32 = 0.03;

/// The most for one that sees the backs of surfaces, and so is most likely inside a solid.
const ROOM_INSIDE: f32 = 0.1;

/// Where some of a patch's rays start.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// Just off the surface.
    pub position: Vec3,
    pub normal: Vec3,
    /// Those of a patch sum to 1.
    pub share: f32,
}

pub(super) struct Patch {
    pub cell: IVec3,
    /// The one that counts most comes first.
    pub spots: Range<usize>,
    /// `None` for the ground, whose colour goes with the sky.
    pub albedo: Option<Vec3>,
    pub emission: Vec3,
    pub area: f32,
    /// From 0 to 1. Models are full of faces inside walls and cupboards, which have little.
    pub room: f32,
    /// It sees the sky from a cell that other surfaces cross, so a wall that was not found may part it from a room.
    is_at_risk: bool,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    walls: Walls,
    /// A bit for each part of the cell that has a patch. Those follow each other from `first`.
    parts: u8,
    first: u32,
}

pub(super) struct Patches {
    pub tracer: Tracer,
    pub patches: Vec<Patch>,
    spots: Vec<Spot>,
    entries: FxHashMap<(IVec3, u8), Entry>,
}

/// The patches of one cell, each with the way that it faces, its part of the cell, and its spots.
type Filling = (IVec3, [Walls; 6], Vec<(usize, u8, Patch, Vec<Spot>)>);

/// How much a surface counts among those that share a patch or a node. What can be seen outweighs what is shut in.
pub(super) fn weight(area: f32, room: f32) -> f32 {
    area * room * room * room
}

impl Patches {
    pub fn new(tracer: Tracer, progress: &Progress) -> Result<Self, Cancelled> {
        let pieces = tracer.pieces();
        let done = std::sync::atomic::AtomicUsize::new(0);
        let fill = |in_cell: &[Piece]| {
            progress
                .set(done.fetch_add(in_cell.len(), std::sync::atomic::Ordering::Relaxed) as f32 / pieces.len() as f32);
            progress.check().map(|()| fill(&tracer, in_cell))
        };
        let cells: Vec<_> = pieces.par_chunk_by(|a, b| a.cell == b.cell).map(fill).collect::<Result<_, _>>()?;
        let mut all = Self { tracer, patches: Vec::new(), spots: Vec::new(), entries: FxHashMap::default() };
        for (cell, walls, patches) in cells {
            for (facing, walls) in (0..).zip(walls).filter(|(_, walls)| *walls != Walls::default()) {
                all.entries.insert((cell, facing), Entry { walls, ..Entry::default() });
            }
            for (facing, part, patch, spots) in patches {
                let entry = all.entries.entry((cell, facing as u8)).or_default();
                if entry.parts == 0 {
                    entry.first = all.patches.len() as u32;
                }
                entry.parts |= 1 << part;
                all.patches.push(Patch { spots: all.spots.len()..all.spots.len() + spots.len(), ..patch });
                all.spots.extend(spots);
            }
        }
        Ok(all)
    }

    pub fn spots(&self, patch: &Patch) -> &[Spot] {
        &self.spots[patch.spots.clone()]
    }

    pub fn walls(&self, cell: IVec3, facing: usize) -> Walls {
        self.entries.get(&(cell, facing as u8)).map_or_else(Walls::default, |entry| entry.walls)
    }

    /// The index of the patch that a ray has met.
    pub fn at(&self, hit: &Hit<'_>) -> Option<u32> {
        let cell = hit.point.floor();
        let entry = self.entries.get(&(cell.as_ivec3(), facing(hit.normal) as u8))?;
        let bit = 1 << entry.walls.part(hit.point - cell);
        let index = (entry.parts & bit != 0).then(|| entry.first + (entry.parts & (bit - 1)).count_ones())?;
        let own = Spot { position: hit.point, normal: hit.normal, share: 0.0 };
        let is_parted = |patch: &Patch| patch.is_at_risk && are_parted(&self.tracer, &own, &self.spots(patch)[0]);
        (!is_parted(&self.patches[index as usize])).then_some(index)
    }

    /// Whether something stands between two patches.
    pub fn are_parted(&self, patches: [u32; 2]) -> bool {
        let [one, other] = patches.map(|index| &self.spots(&self.patches[index as usize])[0]);
        are_parted(&self.tracer, one, other)
    }
}

fn are_parted(tracer: &Tracer, one: &Spot, other: &Spot) -> bool {
    /// In cells. The way between them arches by this much, to clear a surface that bulges.
    const ARCH: f32 = 0.2;
    let top = one.position.midpoint(other.position) + (one.normal + other.normal).normalize_or_zero() * ARCH;
    [one, other].into_iter().any(|spot| {
        let from = spot.position + spot.normal * tracer.lift;
        let (way, distance) = (top - from).normalize_and_length();
        tracer.cast(from, way, distance).is_some()
    })
}

/// What a patch gets from one piece.
struct Sample {
    facing: usize,
    part: u8,
    spot: Spot,
    area: f32,
    room: f32,
    sees_sky: bool,
    paint: Option<Paint>,
}

fn fill(tracer: &Tracer, pieces: &[Piece]) -> Filling {
    let (cell, mut kept, mut gains) = (pieces[0].cell, Vec::new(), [1.0; 6]);
    for alike in pieces.chunk_by(|a, b| facing(a.normal) == facing(b.normal)) {
        let (largest, area) =
            (&alike[..alike.len().min(MOST_PIECES)], |of: &[Piece]| of.iter().map(|it| it.area).sum::<f32>());
        gains[facing(alike[0].normal)] = area(alike) / area(largest);
        kept.extend_from_slice(largest);
    }
    let is_flat = kept.iter().all(|piece| piece.normal.dot(kept[0].normal).abs() > 0.9);
    let walls = if is_flat { Default::default() } else { tracer.walls(&kept) };

    let mut samples = Vec::new();
    for piece in &kept {
        let (facing, normal) = (facing(piece.normal), piece.normal);
        let divide = |parts: Vec<Polygon>, axis: usize| match walls[facing].at(axis) {
            Some(at) => parts
                .iter()
                .flat_map(|it| [false, true].map(|side| it.side(axis, cell[axis] as f32 + at, side)))
                .collect(),
            None => parts,
        };
        for (middle, area) in
            (0..3).fold(vec![tracer.polygon(piece)], divide).iter().filter_map(Polygon::centroid_and_area)
        {
            let position = middle + normal * tracer.lift;
            let reach = if is_flat { AMPLE_ROOM } else { f32::INFINITY };
            let hits: [_; ROOM_RAYS] =
                std::array::from_fn(|ray| tracer.cast(position, hemisphere(normal, square(ray as u32 + 1, 0)), reach));
            let room = hits.iter().map(|hit| hit.map_or(1.0, |hit| (hit.distance / AMPLE_ROOM).min(1.0))).sum::<f32>();
            let is_inside = hits.iter().flatten().filter(|hit| tracer.is_back(hit)).count() + 1 >= ROOM_RAYS;
            let room = (room / ROOM_RAYS as f32).min(if is_inside { ROOM_INSIDE } else { 1.0 });
            let (area, sees_sky) = (area * gains[facing], !is_flat && hits.iter().any(Option::is_none));
            if room > LEAST_ROOM {
                let (spot, part) =
                    (Spot { position, normal, share: weight(area, room) }, walls[facing].part(middle - cell.as_vec3()));
                let paint = tracer.shape_of(piece).map(|shape| tracer.paint(shape, middle));
                samples.push(Sample { facing, part, spot, area, room, sees_sky, paint });
            }
        }
    }
    samples.sort_by_key(|it| (it.facing, it.part, !it.spot.share.to_bits()));
    let patch = |samples: &[Sample]| {
        let is_at_risk = samples.iter().any(|it| it.sees_sky);
        let is_with_first = |it: &&Sample| !is_at_risk || !are_parted(tracer, &samples[0].spot, &it.spot);
        let samples = Vec::from_iter(samples[..1].iter().chain(samples[1..].iter().filter(is_with_first)));
        let all: f32 = samples.iter().map(|it| it.spot.share).sum();
        let mean = |of: fn(&Paint) -> Vec3| {
            samples.iter().filter_map(|it| Some(of(it.paint.as_ref()?) * (it.spot.share / all))).sum::<Vec3>()
        };
        let room = samples.iter().map(|it| it.room * (it.spot.share / all)).sum();
        let area = samples.iter().filter(|it| it.room > 0.5 * room).map(|it| it.area).sum();
        let albedo = samples[0].paint.is_some().then(|| mean(|paint| paint.albedo));
        let patch = Patch { cell, spots: 0..0, albedo, emission: mean(|paint| paint.emission), area, room, is_at_risk };
        let spots = samples.iter().map(|it| Spot { share: it.spot.share / all, ..it.spot }).collect();
        (samples[0].facing, samples[0].part, patch, spots)
    };
    (cell, walls, samples.chunk_by(|a, b| (a.facing, a.part) == (b.facing, b.part)).map(patch).collect())
}
