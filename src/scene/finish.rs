//! The steps that every loader ends with: checks, repairs, cutting into pieces, and bounds.

use glam::{DAffine3, DVec3, Vec2, Vec3};

use rayon::prelude::*;

use super::error::require;
use super::limits::{self, MAX_COORDINATE, MAX_INSTANCES, MAX_POINTS, MAX_TRIANGLES};
use super::{Bounds, Fault, Material, Mesh, Scene, Topology, focus, split};
use crate::progress::Progress;

/// More would bury the first ones, which usually name the cause.
const MAX_WARNINGS: usize = 20;

impl Scene {
    /// Makes a scene whose lists have been filled keep the promises in [`Scene`]'s documentation.
    pub fn finish(mut self, progress: &Progress) -> Result<Self, Fault> {
        progress.set_stage("Arranging");
        if self.materials.is_empty() {
            self.materials.push(Material::default());
        }
        limits::check(self.triangle_count(), MAX_TRIANGLES, "triangles")?;
        limits::check(self.point_count(), MAX_POINTS, "points")?;
        limits::check(self.splat_count(), limits::MAX_SPLATS, "splats")?;
        let mend = |mesh: &mut Mesh| {
            progress.check()?;
            mesh.check().map(|()| mesh.repair())
        };
        let damaged: usize =
            self.meshes.par_iter_mut().map(mend).collect::<Vec<_>>().into_iter().sum::<Result<_, _>>()?;
        if damaged > 0 {
            self.warn(format!("vertices whose positions are not usable numbers are left out: {damaged}"));
        }
        self.cut_into_pieces(progress)?;
        if self.instances.is_empty() {
            require!(
                damaged == 0,
                "nothing is left to draw without the vertices that are not finite, or beyond {MAX_COORDINATE:e}: {damaged}"
            );
            return Err(Fault::Empty);
        }
        self.prune_objects();
        self.measure()?;
        self.all_clips = (!self.clips.is_empty()).then(|| super::Clip::together(&self.clips));
        Ok(self)
    }

    /// Adds a warning, once.
    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.warnings.len() > MAX_WARNINGS || self.warnings.contains(&warning) {
            return;
        }
        let is_full = self.warnings.len() == MAX_WARNINGS;
        self.warnings.push(if is_full { "further warnings are not shown".into() } else { warning });
    }

    /// A part of the scene that loaded, or else a warning that it is left out.
    pub(super) fn or_warn<T>(&mut self, part: impl std::fmt::Display, loaded: Result<T, Fault>) -> Option<T> {
        loaded.inspect_err(|fault| self.warn(format!("{part} is left out: {fault}"))).ok()
    }

    /// One warning for all the `names` of what the file holds and flypath does not draw.
    pub(super) fn warn_of_all(&mut self, what: &str, names: impl IntoIterator<Item = impl Into<String>>) {
        let names: std::collections::BTreeSet<String> = names.into_iter().map(Into::into).collect();
        if !names.is_empty() {
            self.warn(format!("{what}: {}", names.into_iter().take(MAX_WARNINGS).collect::<Vec<_>>().join(", ")));
        }
    }

    fn cut_into_pieces(&mut self, progress: &Progress) -> Result<(), Fault> {
        let mut replacements = Vec::new();
        for mut mesh in std::mem::take(&mut *self.meshes) {
            let (first, shift) = (self.meshes.len(), mesh.move_to_origin());
            if !mesh.is_empty() {
                self.meshes.extend(split::pieces(mesh, progress));
            }
            progress.check()?;
            replacements.push((first..self.meshes.len(), DAffine3::from_translation(shift)));
        }
        let count = self.instances.iter().map(|instance| replacements[instance.mesh].0.len() as u64).sum();
        limits::check(count, MAX_INSTANCES, "instances")?;
        for mut instance in std::mem::take(&mut self.instances) {
            let (pieces, shift) = replacements[instance.mesh].clone();
            instance.world_from_mesh *= shift;
            if let Some(attachment) = &mut instance.attachment {
                attachment.node_from_mesh *= shift;
            }
            self.instances.extend(pieces.map(|mesh| super::Instance { mesh, ..instance.clone() }));
        }
        Ok(())
    }

    fn measure(&mut self) -> Result<(), Fault> {
        let rest = self.placement(None);
        let mut boxes = Vec::with_capacity(self.instances.len());
        // Exact bounds of turned instances cost a pass over their vertices, which a forest cannot afford.
        let mut vertex_budget: usize = 50_000_000;
        for (index, world_from_mesh) in rest.world_from_mesh.iter().enumerate() {
            self.instances[index].world_from_mesh = *world_from_mesh;
            let (instance, positions) = (&self.instances[index], self.posed_positions(index, &rest));
            let is_turned = world_from_mesh.matrix3.to_cols_array().iter().filter(|&&entry| entry != 0.0).count() > 3;
            let bounds = if instance.skin.is_some() || (is_turned && positions.len() <= vertex_budget) {
                vertex_budget = vertex_budget.saturating_sub(positions.len());
                Bounds::of(positions.iter().map(|position| world_from_mesh.transform_point3(position.as_dvec3())))
            } else {
                self.meshes[instance.mesh].bounds.transformed(world_from_mesh)
            };
            let is_near = bounds.is_within(MAX_COORDINATE);
            require!(world_from_mesh.is_finite() && is_near, "a mesh is placed beyond the limit of {MAX_COORDINATE:e}");
            boxes.push(bounds);
        }
        let mut subjects = boxes.clone();
        for (subject, instance) in subjects.iter_mut().zip(&self.instances) {
            let mesh = &self.meshes[instance.mesh];
            if mesh.is_proxy || mesh.splats.is_some() {
                *subject =
                    mesh.splats.as_ref().map_or(Bounds::EMPTY, |it| it.core.transformed(&instance.world_from_mesh));
            }
        }
        let with_size = |bounds: Bounds| if bounds.diagonal() > 1e-12 { bounds } else { bounds.grown(0.5) };
        let drawn = boxes.iter().zip(&self.instances).filter(|(_, instance)| !self.meshes[instance.mesh].is_proxy);
        self.bounds = with_size(drawn.fold(Bounds::EMPTY, |all, (&one, _)| all.union(one)));
        self.focus = with_size(focus::without_outliers(self, &subjects));
        for mesh in self.meshes.iter_mut().filter(|mesh| mesh.topology == Topology::Points) {
            if mesh.point_spacing == 0.0 {
                mesh.point_spacing = (self.focus.diagonal() / 500.0) as f32;
            }
        }
        Ok(())
    }
}

impl Mesh {
    fn is_empty(&self) -> bool {
        match self.topology {
            Topology::Points | Topology::Splats => self.positions.is_empty(),
            Topology::Triangles | Topology::Lines => self.indices.is_empty(),
        }
    }

    /// Refuses indices out of range, and attributes of another length than the positions.
    pub(super) fn check(&self) -> Result<(), Fault> {
        let count = self.positions.len();
        if let Some(index) = self.indices.iter().copied().reduce(u32::max) {
            require!((index as usize) < count, "vertex index {index} is out of range: there are {count} vertices");
        }
        for (name, length) in [
            ("normals", self.normals.len()),
            ("texture coordinates", self.uvs.len()),
            ("second texture coordinates", self.second_uvs.len()),
            ("colours", self.colours.len()),
            ("sets of joints", self.joints.len()),
            ("sets of weights", self.weights.len()),
        ] {
            require!(length == 0 || length == count, "there are {length} {name} for {count} vertices");
        }
        Ok(())
    }

    /// Removes what cannot be drawn, and returns the number of damaged vertices.
    fn repair(&mut self) -> usize {
        let is_sound = |position: &Vec3| position.abs().cmple(Vec3::splat(MAX_COORDINATE as f32)).all();
        let corners = if self.topology == Topology::Lines { 2 } else { 3 };
        self.indices.truncate(self.indices.len() / corners * corners);
        let damaged = self.positions.iter().filter(|position| !is_sound(position)).count();
        let is_kept = |index: &u32| is_sound(&self.positions[*index as usize]);
        if matches!(self.topology, Topology::Points | Topology::Splats) {
            if damaged > 0 {
                *self = self.with_vertices(&(0..self.positions.len() as u32).filter(is_kept).collect::<Vec<_>>());
            }
        } else if damaged > 0 || self.has_unused_vertices() {
            let kept = self.indices.chunks(corners).filter(|element| element.iter().all(is_kept));
            *self = self.with_indices(kept.flatten().copied());
        }
        for uv in self.uvs.iter_mut().chain(&mut self.second_uvs).filter(|uv| !uv.is_finite()) {
            *uv = Vec2::ZERO;
        }
        self.repair_normals();
        damaged
    }

    /// Unused vertices would widen the bounds.
    fn has_unused_vertices(&self) -> bool {
        let mut is_used = vec![false; self.positions.len()];
        self.indices.iter().for_each(|&index| is_used[index as usize] = true);
        is_used.contains(&false)
    }

    fn repair_normals(&mut self) {
        self.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        if self.normals.iter().all(|&normal| normal == Vec3::ZERO) {
            self.normals = Vec::new();
        } else if self.normals.contains(&Vec3::ZERO) {
            let mut of_faces = vec![Vec3::ZERO; self.normals.len()];
            for corners in self.triangles() {
                let [a, b, c] = corners.map(|index| self.positions[index as usize]);
                corners.iter().for_each(|&index| of_faces[index as usize] += (b - a).cross(c - a));
            }
            for (normal, of_faces) in self.normals.iter_mut().zip(of_faces) {
                *normal = normal.normalize_or(of_faces.normalize_or(Vec3::Y));
            }
        }
    }

    /// Brings vertices that were stored far out back to the origin, where the GPU's f32 sums do not shake.
    fn move_to_origin(&mut self) -> DVec3 {
        if self.is_empty() || !self.joints.is_empty() || self.splats.is_some() {
            return DVec3::ZERO;
        }
        let bounds = Bounds::of_vertices(&self.positions);
        let centre = bounds.centre().as_vec3();
        // Numbers within a factor of two of each other subtract exactly.
        let is_far = centre.abs().cmpgt((2.0 * bounds.size().as_vec3()).max(Vec3::splat(1000.0)));
        let shift = Vec3::select(is_far, centre, Vec3::ZERO);
        if is_far.any() {
            self.positions.iter_mut().for_each(|position| *position -= shift);
        }
        shift.as_dvec3()
    }
}
