//! Spatial queries, in the world's coordinates and in f64.
//!
//! There is one tree for each mesh and one over the instances. [`Spatial::find_best`] searches both, and a query
//! such as [`Spatial::pick`] only says what a box and an element cost.

mod distance;
mod pick;
mod tree;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;

pub use distance::{Nearest, Probe};
pub use pick::Hit;
use tree::Tree;

use super::{Bounds, ClipTime, Instance, Mesh, Scene, Topology};
use crate::progress::{Cancelled, Progress};

/// An index over a scene's triangles and points. Lines are left out: they have no surface.
pub struct Spatial {
    scene: Arc<Scene>,
    mesh_trees: Arc<[Tree]>,
    /// For each skinned instance, its vertices at rest and their tree.
    skinned: HashMap<usize, (Vec<Vec3>, Tree)>,
    instance_tree: Tree,
    has_points: bool,
}

/// A triangle or a point in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    /// The corners run anticlockwise from the front, in a mirrored instance too.
    Triangle { corners: [DVec3; 3], double_sided: bool },
    /// `radius` is half the cloud's spacing.
    Point { centre: DVec3, radius: f64 },
}

impl Spatial {
    pub fn new(scene: Arc<Scene>, progress: &Progress) -> Result<Self, Cancelled> {
        progress.set_stage("Indexing");
        let done = AtomicUsize::new(0);
        let index = |mesh: &Mesh| {
            progress.set(done.fetch_add(1, Ordering::Relaxed) as f32 / scene.meshes.len() as f32);
            progress.check().map(|()| Tree::new(mesh, &mesh.positions, progress))
        };
        let mesh_trees: Vec<Tree> = scene.meshes.par_iter().map(index).collect::<Result<_, _>>()?;
        let spatial = Self::with_trees(scene, mesh_trees.into(), progress);
        progress.check()?;
        progress.set(1.0);
        Ok(spatial)
    }

    /// The index of the same meshes in another staging, which is quick to make.
    pub fn restaged(&self, scene: Arc<Scene>) -> Option<Self> {
        let is_same = scene.meshes.is_same(&self.scene.meshes);
        is_same.then(|| Self::with_trees(scene, self.mesh_trees.clone(), &Progress::default()))
    }

    fn with_trees(scene: Arc<Scene>, mesh_trees: Arc<[Tree]>, progress: &Progress) -> Self {
        let rest = scene.placement(None);
        let tree_from_world = DAffine3::from_translation(-scene.focus.centre());
        let mut skinned = HashMap::new();
        let instance_tree = Tree::of_boxes(scene.instances.iter().enumerate().map(|(index, instance)| {
            let mesh = &scene.meshes[instance.mesh];
            let mut bounds = mesh.bounds;
            if instance.skin.is_some() {
                let positions = scene.posed_positions(index, &rest).into_owned();
                let tree = Tree::new(mesh, &positions, progress);
                bounds = Bounds::of_vertices(&positions);
                skinned.insert(index, (positions, tree));
            }
            let bounds = bounds.grown(f64::from(mesh.point_spacing) / 2.0);
            (index, bounds.transformed(&(tree_from_world * instance.world_from_mesh)))
        }));
        Self { has_points: scene.point_count() > 0, scene, mesh_trees, skinned, instance_tree }
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// The element of least cost under `max_cost`, with the scene posed at `at` or at rest.
    ///
    /// `box_cost` is a lower bound on the cost of anything in a box: infinity skips it. `element_cost` gives the
    /// cost of an instance's element and what to return for it. To visit everything in a region, let it always return `None`.
    pub fn find_best<T>(
        &self,
        at: Option<ClipTime>,
        max_cost: f64,
        box_cost: impl Fn(&Bounds) -> f64,
        element_cost: impl FnMut(&Instance, Element) -> Option<(f64, T)>,
    ) -> Option<(f64, T)> {
        let scene = &*self.scene;
        let (best, found, element_cost) = (Cell::new(max_cost), Cell::new(None), RefCell::new(element_cost));
        let search = |instance: &Instance, positions: &[Vec3], tree: Option<&Tree>, world_from_mesh: &DAffine3| {
            let mesh = &scene.meshes[instance.mesh];
            let element = self.element_reader(mesh, positions, world_from_mesh);
            let visit = |index: usize| {
                if let Some((cost, value)) =
                    element(index).and_then(|element| element_cost.borrow_mut()(instance, element))
                    && cost < best.get()
                {
                    best.set(cost);
                    found.set(Some(value));
                }
            };
            match tree {
                Some(tree) => tree.descend(world_from_mesh, &best, &box_cost, visit),
                None => (0..mesh.triangles().len() + mesh.points().len()).for_each(visit),
            }
        };

        let world_from_tree = DAffine3::from_translation(scene.focus.centre());
        self.instance_tree.descend(&world_from_tree, &best, &box_cost, |index| {
            let instance = &scene.instances[index];
            let mesh = &scene.meshes[instance.mesh];
            if at.is_none() || instance.attachment.is_none() {
                let at_rest = self.skinned.get(&index).map(|(positions, tree)| (positions, tree));
                let (positions, tree) = at_rest.unwrap_or((&mesh.positions, &self.mesh_trees[instance.mesh]));
                search(instance, positions, Some(tree), &instance.world_from_mesh);
            }
        });
        if at.is_some() {
            let placement = scene.placement(at);
            for (index, instance) in scene.instances.iter().enumerate().filter(|(_, it)| it.attachment.is_some()) {
                let tree = (!scene.deforms(index)).then(|| &self.mesh_trees[instance.mesh]);
                let positions = scene.posed_positions(index, &placement);
                search(instance, &positions, tree, &placement.world_from_mesh[index]);
            }
        }
        found.take().map(|value| (best.get(), value))
    }

    /// It gives nothing for a point that is cropped away.
    fn element_reader(
        &self,
        mesh: &Mesh,
        positions: &[Vec3],
        world_from_mesh: &DAffine3,
    ) -> impl Fn(usize) -> Option<Element> {
        let determinant = world_from_mesh.matrix3.determinant();
        let radius = f64::from(mesh.point_spacing) / 2.0 * determinant.abs().cbrt();
        let double_sided = self.scene.materials[mesh.material].double_sided;
        let in_world = move |vertex: usize| world_from_mesh.transform_point3(positions[vertex].as_dvec3());
        move |index| {
            if mesh.topology == Topology::Points {
                let centre = in_world(index);
                return (!self.scene.is_cropped(mesh, centre)).then_some(Element::Point { centre, radius });
            }
            let [a, b, c] = mesh.triangles()[index].map(|vertex| in_world(vertex as usize));
            Some(Element::Triangle { corners: if determinant < 0.0 { [a, c, b] } else { [a, b, c] }, double_sided })
        }
    }
}
