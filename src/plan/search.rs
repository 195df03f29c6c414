//! A clear polyline between two points, among the things that stand still.
//!
//! It is A* over a lattice that is measured only where the search goes, with longer steps where there is more room.
//! A lattice point that is too close is pushed away from the surface, so a doorway is found even when no point falls
//! in it. Every step is checked as a capsule. One search starts from each end, so a shut-in end soon shows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec3, IVec3};
use rustc_hash::FxHashMap;

use super::error::End;
use super::guide::length;
use super::{PlanError, Planner};
use crate::scene::{Bounds, Segment};

// These are multiples of the clearance.
/// What the polyline keeps, which leaves a smooth curve some play.
pub(super) const MARGIN: f64 = 1.01;
/// How far out a lattice point is pushed, where there is room.
const STAND_OFF: f64 = 1.25;
/// Of the clearance. An opening with less play than this is not worth flying through.
const FINEST_SPACING: f64 = 0.25;

// Effort is counted in points expanded, not in seconds, so that the same input always gives the same answer.
/// Bounds the time that "shut in" takes to say.
const MOST_EFFORT: usize = 600_000;
/// For a lattice that is unlikely to change the answer.
const SPARE_EFFORT: usize = 40_000;
/// Favours points near the goal. The polyline is tightened afterwards, so little length is lost.
const GREED: f64 = 1.15;

/// A climb or a descent counts this many times over, so that a flight takes the door and not the top of the wall.
const CLIMB_COST: f64 = 3.0;

enum Outcome {
    Found(Vec<DVec3>),
    ShutIn(End),
    OutOfEffort,
}

impl Planner<'_> {
    /// Neither end may be too close.
    pub(super) fn search(&self, ends: [DVec3; 2]) -> Result<Vec<DVec3>, PlanError> {
        if self.can_step(ends[0], ends[1]) {
            return Ok(ends.to_vec());
        }
        let (clearance, direct) = (self.clearance, ends[0].distance(ends[1]));
        let region = self.obstacles.scene().bounds.union(Bounds::of(ends));
        let finest = (FINEST_SPACING * clearance).max(1e-8 * region.diagonal());
        let first = (self.scene_size().max(direct) / 100.0).min(direct / 12.0).max(clearance).max(finest);
        let attempt = |spacing: f64, effort: usize| Lattice::new(self, ends, region, spacing).search(effort);

        let (mut spacing, mut effort, mut shut_in) = (first, MOST_EFFORT, None);
        let way = loop {
            let (outcome, spent) = attempt(spacing, effort)?;
            match outcome {
                Outcome::Found(way) => break (self.tighten(&way), spent),
                Outcome::OutOfEffort if shut_in.is_none() && spacing == first => spacing *= 4.0,
                Outcome::OutOfEffort => return Err(self.no_way(shut_in)),
                Outcome::ShutIn(_) if spacing > first => return Err(PlanError::GaveUp),
                Outcome::ShutIn(end) => {
                    shut_in = Some(end);
                    spacing /= 2.0;
                    effort = if spacing >= clearance { MOST_EFFORT / 2 } else { SPARE_EFFORT };
                    // Half the spacing puts four times the points along the walls.
                    if spacing < finest || 4 * spent > effort {
                        return Err(self.no_way(shut_in));
                    }
                }
            }
        };

        // A long way round may have missed a narrow short cut.
        let (mut best, mut spent) = way;
        let cost = |way: &[DVec3]| way.windows(2).map(|pair| self.cost(pair[0], pair[1])).sum::<f64>();
        while cost(&best) > 1.2 * cost(&ends) && spacing > 4.0 * clearance.max(finest) && 4 * spent < SPARE_EFFORT {
            spacing /= 2.0;
            let (Outcome::Found(way), effort) = attempt(spacing, SPARE_EFFORT)? else { break };
            let way = self.tighten(&way);
            best = if cost(&way) < cost(&best) { way } else { best };
            spent = effort;
        }
        Ok(best)
    }

    fn cost(&self, from: DVec3, to: DVec3) -> f64 {
        let rise = self.up.vector().dot(to - from);
        (from.distance_squared(to) + (CLIMB_COST * CLIMB_COST - 1.0) * rise * rise).sqrt()
    }

    fn no_way(&self, shut_in: Option<End>) -> PlanError {
        shut_in.map_or(PlanError::GaveUp, |end| PlanError::ShutIn { end, clearance: self.length(self.clearance) })
    }

    /// Whether the straight step keeps the margin, or as much of it as its ends do.
    pub(super) fn can_step(&self, from: DVec3, to: DVec3) -> bool {
        let radius = self.obstacles.room(to, self.obstacles.room(from, MARGIN * self.clearance));
        self.obstacles.is_clear(Segment::new(from, to), radius * (1.0 - 1e-9))
    }

    /// Leaves out the points that can be skipped, going one way and then the other.
    fn tighten(&self, way: &[DVec3]) -> Vec<DVec3> {
        let mut way = way.to_vec();
        for _ in 0..4 {
            let mut kept = vec![way[0]];
            let mut at = 0;
            while at + 1 < way.len() {
                let mut ahead = (at + 2..way.len().min(at + 64)).rev();
                at = ahead.find(|&next| self.can_step(way[at], way[next])).unwrap_or(at + 1);
                kept.push(way[at]);
            }
            kept.reverse();
            way = super::guide::subdivide(&kept, length(&kept) / 100.0);
        }
        way
    }
}

struct Node {
    cell: IVec3,
    position: DVec3,
    room: f64,
    /// For the search from the start, and the one from the goal.
    visits: [Visit; 2],
}

#[derive(Clone, Copy)]
struct Visit {
    cost: f64,
    parent: u32,
    is_done: bool,
}

struct Lattice<'a> {
    planner: &'a Planner<'a>,
    region: Bounds,
    origin: DVec3,
    spacing: f64,
    /// The start and the goal come first.
    nodes: Vec<Node>,
    /// `None` where there is no room.
    cells: FxHashMap<IVec3, Option<u32>>,
    /// Steps not yet checked: an estimate of the whole way, the node, and its parent. Positive floats order like
    /// their bits.
    queues: [BinaryHeap<Reverse<(u64, u32, u32)>>; 2],
}

impl<'a> Lattice<'a> {
    fn new(planner: &'a Planner<'a>, ends: [DVec3; 2], region: Bounds, spacing: f64) -> Self {
        // Off round numbers, where walls tend to be: a point in a surface has no direction to be pushed in.
        let origin = ends[0] + spacing * DVec3::new(0.013, 0.017, 0.011);
        let region = region.grown(2.0 * planner.clearance + 2.0 * spacing);
        let (nodes, cells, queues) = Default::default();
        let mut lattice = Self { planner, region, origin, spacing, nodes, cells, queues };
        for (side, end) in ends.into_iter().enumerate() {
            let room = planner.obstacles.room(end, region.diagonal());
            let node = lattice.add(((end - origin) / spacing).round().as_ivec3(), end, room);
            lattice.nodes[side].visits[side].cost = 0.0;
            lattice.queues[side].push(Reverse((0, node, node)));
        }
        lattice
    }

    fn add(&mut self, cell: IVec3, position: DVec3, room: f64) -> u32 {
        let index = self.nodes.len() as u32;
        let visits = [Visit { cost: f64::INFINITY, parent: index, is_done: false }; 2];
        self.nodes.push(Node { cell, position, room, visits });
        index
    }

    /// The outcome, and the effort spent on it.
    fn search(mut self, effort: usize) -> Result<(Outcome, usize), PlanError> {
        let progress = self.planner.progress;
        for spent in 0..effort {
            if spent % 256 == 0 {
                progress.check()?;
                progress.set((spent as f32 / effort as f32).sqrt());
            }
            let side = spent % 2;
            let Some(node) = self.next(side) else { return Ok((Outcome::ShutIn(End::BOTH[side]), spent)) };
            if node == 1 - side {
                return Ok((Outcome::Found(self.way(side)), spent));
            }
            self.expand(side, node);
        }
        Ok((Outcome::OutOfEffort, effort))
    }

    /// Most steps that are offered are never taken, so a step is checked only when its turn comes.
    fn next(&mut self, side: usize) -> Option<usize> {
        loop {
            let Reverse((_, node, parent)) = self.queues[side].pop()?;
            let (from, to) = (&self.nodes[parent as usize], &self.nodes[node as usize]);
            if !to.visits[side].is_done && (self.is_covered(from, to) || self.is_clear(from, to)) {
                let cost = from.visits[side].cost + self.planner.cost(from.position, to.position);
                self.nodes[node as usize].visits[side] = Visit { cost, parent, is_done: true };
                return Some(node as usize);
            }
        }
    }

    fn radius(&self, from: &Node, to: &Node) -> f64 {
        (MARGIN * self.planner.clearance).min(from.room).min(to.room) * (1.0 - 1e-9)
    }

    /// Whether the empty balls round two nodes cover the capsule between them.
    fn is_covered(&self, from: &Node, to: &Node) -> bool {
        let radius = self.radius(from, to);
        let covered = |room: f64| (room * room - radius * radius).sqrt();
        covered(from.room) + covered(to.room) >= from.position.distance(to.position)
    }

    fn is_clear(&self, from: &Node, to: &Node) -> bool {
        self.planner.obstacles.is_clear(Segment::new(from.position, to.position), self.radius(from, to))
    }

    fn expand(&mut self, side: usize, node: usize) {
        let Node { cell, position, room, .. } = self.nodes[node];
        let stride = 1 << ((0.7 * (room - self.planner.clearance) / self.spacing) as u32).clamp(1, 1 << 26).ilog2();
        let centre = (cell + stride / 2).div_euclid(IVec3::splat(stride)) * stride;
        for index in 0..27 {
            if let Some(next) = self.node_at(centre + (IVec3::new(index % 3, index / 3 % 3, index / 9) - 1) * stride) {
                self.offer(side, node, next as usize);
            }
        }
        let goal = &self.nodes[1 - side];
        if position.distance(goal.position) <= room + goal.room + 3.0 * self.spacing {
            self.offer(side, node, 1 - side);
        }
    }

    fn offer(&mut self, side: usize, from: usize, to: usize) {
        let (here, there) = (&self.nodes[from], &self.nodes[to]);
        let cost = here.visits[side].cost + self.planner.cost(here.position, there.position);
        if there.visits[side].is_done || cost >= there.visits[side].cost * (1.0 - 1e-9) {
            return;
        }
        let estimate = cost + GREED * self.planner.cost(there.position, self.nodes[1 - side].position);
        // Only a step that is known to be clear may keep dearer ones out of the queue.
        if self.is_covered(here, there) {
            self.nodes[to].visits[side].cost = cost;
        }
        self.queues[side].push(Reverse((estimate.to_bits(), to as u32, from as u32)));
    }

    fn node_at(&mut self, cell: IVec3) -> Option<u32> {
        if let Some(&node) = self.cells.get(&cell) {
            return node;
        }
        let node =
            self.stand_near(self.origin + cell.as_dvec3() * self.spacing).map(|(at, room)| self.add(cell, at, room));
        self.cells.insert(cell, node);
        node
    }

    /// A clear place for a lattice point, and its room.
    fn stand_near(&self, point: DVec3) -> Option<(DVec3, f64)> {
        let Planner { obstacles, clearance, .. } = *self.planner;
        if point.cmplt(self.region.min).any() || point.cmpgt(self.region.max).any() {
            return None;
        }
        let (mut at, mut pushed_from) = (point, None::<DVec3>);
        for _ in 0..4 {
            let Some(nearest) = obstacles.nearest(at, self.region.diagonal()) else {
                return Some((at, self.region.diagonal()));
            };
            if nearest.distance >= (MARGIN + 0.005) * clearance {
                return Some((at, nearest.distance));
            }
            let away = (at - nearest.point).try_normalize()?;
            let mut push = STAND_OFF * clearance - nearest.distance;
            // Between two facing surfaces, the middle is best.
            if pushed_from.replace(away).is_some_and(|before| before.dot(away) < -0.5) {
                push /= 2.0;
            }
            at += away * push;
            if at.distance(point) > self.spacing {
                return None;
            }
        }
        None
    }

    /// From the start to the goal, whichever side found it.
    fn way(&self, side: usize) -> Vec<DVec3> {
        let parent = |&node: &usize| (node != side).then(|| self.nodes[node].visits[side].parent as usize);
        let mut way: Vec<_> = std::iter::successors(Some(1 - side), parent).map(|at| self.nodes[at].position).collect();
        if side == 0 {
            way.reverse();
        }
        way
    }
}
