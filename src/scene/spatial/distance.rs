//! How far a point or a segment is from the scene. Both sides of a triangle count, and a cloud's points have no size.

use std::cell::Cell;

use glam::DVec3;

use super::{Element, Spatial};
use crate::scene::{Bounds, Placement, Segment};

/// The point of the scene that is nearest to a segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nearest {
    pub point: DVec3,
    pub distance: f64,
}

/// A search for the nearest point, which can go on over several parts of the scene.
pub struct Probe {
    segment: Segment,
    /// Anything under this distance ends the search.
    enough: f64,
    within: Cell<f64>,
    found: Cell<Option<Nearest>>,
}

impl Probe {
    /// Looks for the nearest point closer than `within`.
    pub fn nearest(segment: Segment, within: f64) -> Self {
        Self { segment, enough: 0.0, within: Cell::new(within), found: Cell::new(None) }
    }

    /// Looks for any point closer than `within`, which is quicker.
    pub fn any(segment: Segment, within: f64) -> Self {
        Self { enough: within, ..Self::nearest(segment, within) }
    }

    pub fn found(&self) -> Option<Nearest> {
        self.found.get()
    }

    /// Whether something in `bounds` could improve on what has been found.
    pub fn reaches(&self, bounds: &Bounds) -> bool {
        self.segment.gap_to(bounds) < self.within.get()
    }

    fn visit(&self, element: Option<Element>) {
        let Some(element) = element else { return };
        let point = match element {
            Element::Point { centre, .. } => Some(centre),
            Element::Triangle { corners, .. } => self.segment.nearest_of_triangle(corners, self.within.get()),
        };
        let Some(point) = point else { return };
        let distance = self.segment.distance(point);
        if distance < self.within.get() {
            self.within.set(if distance < self.enough { 0.0 } else { distance });
            self.found.set(Some(Nearest { point, distance }));
        }
    }
}

impl Spatial {
    /// Searches the instances that `counts` accepts, where they stand at rest.
    pub fn probe_at_rest(&self, probe: &Probe, counts: impl Fn(usize) -> bool) {
        let box_cost = |bounds: &Bounds| probe.segment.gap_to(bounds);
        let world_from_tree = glam::DAffine3::from_translation(self.scene.focus.centre());
        self.instance_tree.descend(&world_from_tree, &probe.within, &box_cost, |index| {
            if counts(index) {
                let instance = &self.scene.instances[index];
                let mesh = &self.scene.meshes[instance.mesh];
                let skinned = instance.skin.map(|_| &self.skinned[&index]);
                let (positions, tree) =
                    skinned.map_or((&mesh.positions, &self.mesh_trees[instance.mesh]), |posed| (&posed.0, &posed.1));
                let element = self.element_reader(mesh, positions, &instance.world_from_mesh);
                tree.descend(&instance.world_from_mesh, &probe.within, &box_cost, |index| probe.visit(element(index)));
            }
        });
    }

    /// Searches one instance, where `placement` puts it.
    pub fn probe_placed(&self, probe: &Probe, index: usize, placement: &Placement) {
        let (instance, world_from_mesh) = (&self.scene.instances[index], &placement.world_from_mesh[index]);
        let (mesh, positions) = (&self.scene.meshes[instance.mesh], self.scene.posed_positions(index, placement));
        let element = self.element_reader(mesh, &positions, world_from_mesh);
        let visit = |index| probe.visit(element(index));
        if self.scene.deforms(index) {
            (0..mesh.triangles().len() + mesh.points().len()).for_each(visit);
        } else {
            let box_cost = |bounds: &Bounds| probe.segment.gap_to(bounds);
            self.mesh_trees[instance.mesh].descend(world_from_mesh, &probe.within, &box_cost, visit);
        }
    }
}
