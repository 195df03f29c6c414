//! A bounding-volume tree over one mesh's triangles or points.

use std::cell::Cell;

use glam::{DAffine3, Vec3};
use parry3d::bounding_volume::Aabb;
use parry3d::partitioning::{Bvh, BvhBuildStrategy, BvhNode};

use crate::progress::Progress;
use crate::scene::{Bounds, Mesh, Topology, split};

/// Each leaf holds several neighbouring elements, since a leaf for each would take more memory than the mesh.
pub(super) struct Tree {
    bvh: Bvh,
    order: Vec<u32>,
    leaf_size: usize,
}

impl Tree {
    pub fn new(mesh: &Mesh, positions: &[Vec3], progress: &Progress) -> Self {
        let is_cloud = mesh.topology == Topology::Points;
        let leaf_size = if is_cloud { 32 } else { 4 };
        let mut items = split::items(mesh, positions);
        split::cluster(&mut items, leaf_size, progress);
        let around = |leaf: &[split::Item]| {
            if is_cloud {
                let Aabb { mins, maxs } = Aabb::from_points(leaf.iter().map(|item| item.0));
                return Aabb::new(mins - mesh.point_spacing / 2.0, maxs + mesh.point_spacing / 2.0);
            }
            let corners = leaf.iter().flat_map(|item| mesh.triangles()[item.1 as usize]);
            Aabb::from_points(corners.map(|index| positions[index as usize]))
        };
        let bvh = Bvh::from_iter(BvhBuildStrategy::Binned, items.chunks(leaf_size).map(around).enumerate());
        Self { bvh, order: items.iter().map(|item| item.1).collect(), leaf_size }
    }

    /// A tree with a leaf for each box. The boxes are relative to the tree's own origin.
    pub fn of_boxes(boxes: impl Iterator<Item = (usize, Bounds)>) -> Self {
        let outward = |(index, bounds): (usize, Bounds)| {
            let (min, max) = (bounds.min.as_vec3().map(f32::next_down), bounds.max.as_vec3().map(f32::next_up));
            (index as u32, Aabb::new(min, max))
        };
        let (order, leaves): (Vec<u32>, Vec<Aabb>) = boxes.map(outward).unzip();
        Self { bvh: Bvh::from_leaves(BvhBuildStrategy::Binned, &leaves), order, leaf_size: 1 }
    }

    /// Visits the elements of every leaf whose `box_cost` is under `best`, the cheap ones first. `visit` may lower `best`.
    pub fn descend(
        &self,
        world_from_tree: &DAffine3,
        best: &Cell<f64>,
        box_cost: &impl Fn(&Bounds) -> f64,
        visit: impl Fn(usize),
    ) {
        // Costs stay in f64 here; parry's f32 copy only orders the children.
        let node_cost = |node: &BvhNode, _| {
            let local = Bounds { min: node.mins().as_dvec3(), max: node.maxs().as_dvec3() };
            let cost = box_cost(&local.transformed(world_from_tree));
            if cost < best.get() { cost as f32 } else { f32::MAX }
        };
        self.bvh.find_best::<f32>(f32::MAX, node_cost, |leaf, _| {
            let elements = self.order[leaf as usize * self.leaf_size..].iter().take(self.leaf_size);
            elements.for_each(|&element| visit(element as usize));
            None
        });
    }
}
