//! The way over the floor between two places, and the calm line that the eyes take along it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec3, IVec2};
use rustc_hash::FxHashMap;

use super::floor::Floor;
use crate::plan::error::End;
use crate::plan::picture::blur;
use crate::plan::{PlanError, guide};
use crate::progress::Progress;

/// Bounds the time and the memory of a search: 6,000 square metres of the finest grid.
const MOST_NODES: usize = 600_000;
/// A place on furniture means the floor within so many metres.
const REACH: f64 = 1.3;
/// Of ending a metre from the place that was asked for.
const MISS_COST: f64 = 60.0;
/// Between the points of a line, in metres.
pub const SPACING: f64 = 0.1;
/// Where a way turns back by more than this cosine, one stops.
const REVERSAL: f64 = -0.45;

/// Nodes, each with what starting or ending there costs.
pub type Ends = Vec<(u32, f64)>;

/// One point of the line that the eyes take.
#[derive(Clone, Copy)]
pub struct Step {
    pub eyes: DVec3,
    pub room: f64,
    pub is_stop: bool,
}

impl Floor<'_> {
    /// The places to stand that a point on the floor or over it may mean.
    pub fn ends_near(&mut self, point: DVec3, end: End) -> Result<Ends, PlanError> {
        let ground = self.touch(point + 0.2 * DVec3::Y, DVec3::NEG_Y, f64::INFINITY).map_or(point, |spot| spot.point);
        let (middle, reach) = (self.column(ground), (REACH / self.cell).ceil() as i32);
        let mut ends = Ends::new();
        for offset in (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |z| IVec2::new(x, z))) {
            for node in self.layers(middle + offset, ground.y + 0.45, ground.y - 2.4) {
                let (feet, room) = (self.nodes[node as usize].feet, self.nodes[node as usize].room);
                let height = (feet.y + 1.2).max(ground.y + 0.1);
                if self.is_in_sight(ground.with_y(height), feet.with_y(height)) {
                    ends.push((node, MISS_COST * (feet.distance(ground) + 1.2 * (0.4 - room).max(0.0))));
                }
            }
        }
        let least = ends.iter().map(|end| end.1).reduce(f64::min).ok_or(PlanError::NoFloor { end })?;
        Ok(ends.into_iter().map(|(node, cost)| (node, cost - least)).collect())
    }

    /// The cheapest run of nodes, by A*.
    pub fn way(&mut self, starts: &Ends, goals: &Ends, progress: &Progress) -> Result<Vec<u32>, PlanError> {
        let aim = goals
            .iter()
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|goal| self.nodes[goal.0 as usize].feet)
            .unwrap_or_default();
        let goals: FxHashMap<u32, f64> = goals.iter().copied().collect();
        let (mut reached, mut waiting) = (FxHashMap::<u32, (f64, u32)>::default(), BinaryHeap::new());
        // The bits of floats that are not negative are in the same order.
        let entry = |floor: &Self, node: u32, cost: f64| {
            Reverse(((cost + floor.nodes[node as usize].feet.distance(aim)).to_bits(), cost.to_bits(), node))
        };
        for &(node, cost) in starts {
            reached.insert(node, (cost, node));
            waiting.push(entry(self, node, cost));
        }
        let mut best = (f64::INFINITY, None);
        while let Some(Reverse((estimate, cost, node))) = waiting.pop() {
            let cost = f64::from_bits(cost);
            if f64::from_bits(estimate) >= best.0 || self.nodes.len() > MOST_NODES {
                break;
            }
            if cost > reached[&node].0 {
                continue;
            }
            progress.check()?;
            if let Some(total) = goals.get(&node).map(|miss| cost + miss).filter(|&total| total < best.0) {
                best = (total, Some(node));
            }
            for next in self.links(node) {
                let cost = cost + self.cost(node, next);
                if reached.get(&next).is_none_or(|known| cost < known.0) {
                    reached.insert(next, (cost, node));
                    waiting.push(entry(self, next, cost));
                }
            }
        }
        let last =
            best.1.ok_or(if self.nodes.len() > MOST_NODES { PlanError::GaveUp } else { PlanError::NoWayOnFoot })?;
        let mut way = Vec::from_iter(std::iter::successors(Some(last), |node| {
            Some(reached[node].1).filter(|before| before != node)
        }));
        way.reverse();
        Ok(way)
    }

    /// The line through ways that follow on from each other, and the step at which each of them ends.
    pub fn line(&self, ways: &[Vec<u32>]) -> (Vec<Step>, Vec<usize>) {
        let first = self.nodes[ways[0][0] as usize];
        let (mut feet, mut rooms, mut stoops, mut ends) =
            (vec![first.feet], vec![first.room], vec![first.stoop], Vec::new());
        for way in ways {
            let nodes = Vec::from_iter(way.iter().map(|&node| self.nodes[node as usize]));
            let track = guide::Guide::by_length(nodes.iter().map(|node| node.feet).collect());
            let length = track.times[nodes.len() - 1];
            let count = (length / SPACING).ceil();
            for gone in (1..=count as usize).map(|step| length * step as f64 / count) {
                let node = nodes[track.times.partition_point(|&time| time < gone).min(nodes.len() - 1)];
                feet.push(track.at(gone));
                rooms.push(node.room);
                stoops.push(node.stoop);
            }
            ends.push(feet.len() - 1);
        }
        let last = feet.len() - 1;
        let turns_back = |&&end: &&usize| {
            let [before, after] = [feet[end] - feet[end.saturating_sub(7)], feet[last.min(end + 7)] - feet[end]];
            before.normalize_or_zero().dot(after.normalize_or_zero()) < REVERSAL
        };
        let mut stops = Vec::from_iter([0].iter().chain(ends.iter().filter(turns_back)).chain([&last]).copied());
        stops.dedup();

        // A stair becomes a ramp, and the head ducks early.
        let near = |step: usize| step.saturating_sub(5)..=last.min(step + 5);
        let stoop = |step: usize| stoops[near(step)].iter().copied().fold(0.0, f64::max);
        let mut heights = Vec::from_iter((0..=last).map(|step| feet[step].y + self.eye_height - stoop(step)));
        blur(&mut heights, 16);
        let mut line = feet.clone();
        for run in stops.windows(2).map(|pair| pair[0]..=pair[1]) {
            for _ in 0..80 {
                blur(&mut line[run.clone()], 1);
                for step in run.clone() {
                    let slack = if ends.contains(&step) { 0.15 } else { 0.5 * (rooms[step] - 0.27) };
                    line[step] = feet[step] + (line[step] - feet[step]).with_y(0.0).clamp_length_max(slack.max(0.02));
                }
            }
            blur(&mut line[run], 3);
        }
        let step = |step: usize| Step {
            eyes: line[step].with_y(heights[step]),
            room: rooms[step],
            is_stop: stops.contains(&step),
        };
        ((0..=last).map(step).collect(), ends)
    }
}
