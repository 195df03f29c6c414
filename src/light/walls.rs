//! Where walls divide a cell. Light is never blended across one, which is what keeps it from leaking.

use glam::Vec3;

use super::pieces::Piece;
use super::tracer::Tracer;

/// A surface also takes part in the light of other ways than the one that it faces most, from this squared cosine.
const LEAST_SHARE: f32 = 0.06;
/// In cells. What is lower, such as the edge of a rug, is no wall.
const LOWEST_WALL: f32 = 0.4;
/// The share of the rays across a cell that a wall stops.
const QUORUM: f32 = 0.24;
/// A lone face is taken to be this much further in, so that rounding puts nothing that touches it on the wrong side.
const SKIN: f32 = 0.02;

/// For each axis, how far into the cell a wall crosses it, in 255ths. Zero where none does.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Walls(pub [u8; 3]);

/// The ways that a surface faces, each with its share.
pub(super) fn facings(normal: Vec3) -> impl Iterator<Item = (usize, f32)> {
    let share = move |axis: usize| (2 * axis + usize::from(normal[axis] < 0.0), normal[axis] * normal[axis]);
    (0..3).map(share).filter(|(_, share)| *share > LEAST_SHARE)
}

impl Walls {
    pub fn at(self, axis: usize) -> Option<f32> {
        (self.0[axis] > 0).then(|| f32::from(self.0[axis]) / 255.0)
    }

    /// The part of the cell that a place in it belongs to: a bit for each wall that it is beyond.
    pub fn part(self, place: Vec3) -> u8 {
        (0..3).map(|axis| u8::from(self.at(axis).is_some_and(|wall| place[axis] >= wall)) << axis).sum()
    }
}

/// What the rays along one axis have met.
#[derive(Clone, Copy, Default)]
struct Poll {
    rays: f32,
    stopped: f32,
    /// The deepest faces that were met going up the axis, and going down.
    faces: [Option<f32>; 2],
}

impl Tracer {
    /// For surfaces that face each of the six ways, from the pieces of one cell.
    pub fn walls(&self, pieces: &[Piece]) -> [Walls; 6] {
        let mut polls = [[Poll::default(); 3]; 6];
        for piece in pieces {
            let polygon = self.polygon(piece);
            let Some((middle, area)) = polygon.centroid_and_area() else { continue };
            // A wall may cross any corner of a large piece.
            let corners = polygon.corners().iter().map(|corner| corner.lerp(middle, 0.08));
            let starts = if area > 0.15 { Vec::from_iter(corners) } else { vec![middle] };
            for (start, axis) in starts.into_iter().flat_map(|start| [0, 1, 2].map(|axis| (start, axis))) {
                let mut facings = facings(piece.normal).filter(|(facing, _)| facing / 2 != axis).peekable();
                if facings.peek().is_none() {
                    continue;
                }
                let [up, down] = [1.0, -1.0].map(|side| self.face_along(piece, start, axis, side));
                for (facing, _) in facings {
                    let poll = &mut polls[facing][axis];
                    poll.rays += 1.0;
                    poll.stopped += f32::from(up.or(down).is_some());
                    poll.faces[0] = poll.faces[0].into_iter().chain(up).reduce(f32::max);
                    poll.faces[1] = poll.faces[1].into_iter().chain(down).reduce(f32::min);
                }
            }
        }
        let wall = |poll: Poll| {
            let at = match poll.faces {
                _ if poll.stopped < QUORUM * poll.rays => return 0,
                [Some(up), Some(down)] => up.midpoint(down),
                [Some(up), None] => up + SKIN,
                [None, Some(down)] => down - SKIN,
                [None, None] => return 0,
            };
            (at * 255.0).round().max(1.0) as u8
        };
        polls.map(|polls| Walls(polls.map(wall)))
    }

    /// How far into the cell the wall is that one meets, going along a piece from `start` toward one side of an axis.
    fn face_along(&self, piece: &Piece, start: Vec3, axis: usize, side: f32) -> Option<f32> {
        let (way, low) =
            ((Vec3::AXES[axis] * side).reject_from(piece.normal).try_normalize()?, piece.cell[axis] as f32);
        let reach = ((low + side.max(0.0) - start[axis]) / way[axis]).min(1.5);
        let foot = self.cast(start + piece.normal * 2.0 * self.lift, way, reach)?;
        let is_tall = || self.cast(start + piece.normal * LOWEST_WALL, way, foot.distance + 0.5).is_some();
        (foot.normal.dot(way) < -0.5 && is_tall()).then_some(foot.point[axis] - low)
    }
}
