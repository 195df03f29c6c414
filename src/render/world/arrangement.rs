//! The scene as the objects that are drawn: its instances, split by opacity, with decals added and small ones merged.

use std::collections::HashMap;
use std::sync::Arc;

use super::materials::{self, AlphaRanges};
use super::object::Object;
use super::{batching, coplanar};
use crate::render::gpu::Features;
use crate::scene::{Bounds, Mesh, Placement, Scene, Topology};

pub struct Arrangement {
    pub scene: Arc<Scene>,
    /// Batches, decals and copies that morph. They are numbered after the scene's meshes.
    own_meshes: Vec<Mesh>,
    /// Each mesh that morphs, and an instance that it follows.
    morphing: Vec<(usize, usize)>,
    pub objects: Vec<Object>,
    /// The objects of splats, which are drawn together.
    pub captures: Vec<Object>,
}

impl Arrangement {
    pub fn new(scene: Arc<Scene>) -> Self {
        let mut this = Self {
            scene: scene.clone(),
            own_meshes: Vec::new(),
            morphing: Vec::new(),
            objects: Vec::new(),
            captures: Vec::new(),
        };
        let mut first_joints = vec![0];
        for skin in &scene.skins {
            first_joints.push(first_joints[first_joints.len() - 1] + skin.joints.len());
        }
        let mut alphas = AlphaRanges::default();
        let parts: Vec<_> = scene.meshes.iter().map(|mesh| alphas.parts(&scene, mesh)).collect();
        let objects_of = |index: usize, mesh: usize| {
            let (instance, source) = (&scene.instances[index], &scene.meshes[scene.instances[index].mesh]);
            let skin = instance.skin.filter(|_| !source.joints.is_empty() && source.topology != Topology::Points);
            let object = Object {
                mesh,
                world_from_mesh: instance.world_from_mesh,
                features: features(&scene, source) | Features::SKIN.when(skin.is_some()),
                first_joint: skin.map_or(0, |skin| first_joints[skin]),
                moves_with: (instance.attachment.is_some() || skin.is_some()).then_some(index),
                middle: instance.world_from_mesh.transform_point3(source.bounds.centre()),
            };
            parts[instance.mesh].iter().map(move |&part| Object { features: object.features | part, ..object })
        };

        let mut copies = HashMap::new();
        for (index, instance) in scene.instances.iter().enumerate() {
            let source = &scene.meshes[instance.mesh];
            let mesh = match instance.attachment.as_ref().filter(|_| !source.morph_targets.is_empty()) {
                Some(attachment) => *copies.entry((instance.mesh, attachment.node)).or_insert_with(|| {
                    let copy = this.add_mesh(Mesh { morph_targets: Vec::new(), ..source.clone() });
                    this.morphing.push((copy, index));
                    copy
                }),
                None => instance.mesh,
            };
            match source.topology {
                Topology::Splats => this.captures.extend(objects_of(index, mesh)),
                _ if source.is_proxy => {}
                _ => this.objects.extend(objects_of(index, mesh)),
            }
        }
        for (decal, triangles) in coplanar::decals(&scene) {
            let source = &scene.meshes[scene.instances[decal.instance].mesh];
            let mesh =
                this.add_mesh(source.with_indices(triangles.iter().flat_map(|&it| source.triangles()[it as usize])));
            let solid = objects_of(decal.instance, mesh).filter(|object| !object.features.intersects(Features::BLEND));
            this.objects.extend(solid.map(|object| {
                let features = object.features.difference(Features::DOUBLE_SIDED.when(decal.is_front_only));
                Object { features: features | Features::of_decal_layer(decal.layer), ..object }
            }));
        }
        let (alone, batches) = batching::batch(std::mem::take(&mut this.objects), |mesh| this.mesh(mesh));
        this.objects = alone;
        for (batch, object) in batches {
            let mesh = this.add_mesh(batch);
            this.objects.push(Object { mesh, ..object });
        }
        this
    }

    pub fn mesh(&self, index: usize) -> &Mesh {
        self.scene.meshes.get(index).unwrap_or_else(|| &self.own_meshes[index - self.scene.meshes.len()])
    }

    fn add_mesh(&mut self, mesh: Mesh) -> usize {
        self.own_meshes.push(mesh);
        self.scene.meshes.len() + self.own_meshes.len() - 1
    }

    /// Moves and morphs the objects, and returns the meshes whose vertices changed.
    pub fn pose(&mut self, placement: &Placement) -> Vec<usize> {
        for object in self.objects.iter_mut().chain(&mut self.captures) {
            if let Some(instance) = object.moves_with {
                object.world_from_mesh = placement.world_from_mesh[instance];
                object.middle = object.world_from_mesh.transform_point3(middle(&self.scene, instance, placement));
            }
        }
        let scene = &self.scene;
        for &(mesh, instance) in &self.morphing {
            let (source, mesh) =
                (&scene.meshes[scene.instances[instance].mesh], &mut self.own_meshes[mesh - scene.meshes.len()]);
            mesh.positions = scene.morphed(instance, placement, &source.positions, |it| &it.positions).into_owned();
            mesh.normals = scene.morphed(instance, placement, &source.normals, |it| &it.normals).into_owned();
            mesh.bounds = Bounds::of_vertices(&mesh.positions);
        }
        self.morphing.iter().map(|&(mesh, _)| mesh).collect()
    }
}

/// About the middle of an instance's mesh, as its skin bends it.
fn middle(scene: &Scene, instance: usize, placement: &Placement) -> glam::DVec3 {
    let (mesh, skin) = (&scene.meshes[scene.instances[instance].mesh], scene.instances[instance].skin);
    let Some(skin) = skin.filter(|_| !mesh.joints.is_empty()) else { return mesh.bounds.centre() };
    let some = mesh.positions.iter().zip(&mesh.joints).step_by(mesh.positions.len() / 32 + 1);
    Bounds::of(
        some.map(|(at, joints)| placement.joint_matrices[skin][usize::from(joints[0])].transform_point3(*at).into()),
    )
    .centre()
}

fn features(scene: &Scene, mesh: &Mesh) -> Features {
    let surface =
        materials::features(&scene.materials[mesh.material], mesh) | Features::COLOURS.when(!mesh.colours.is_empty());
    match mesh.topology {
        Topology::Triangles => {
            surface | Features::NORMALS.when(!mesh.normals.is_empty() && !surface.intersects(Features::UNLIT))
        }
        Topology::Lines => {
            surface | Features::LINES | Features::UNLIT | Features::SKY_LIT.when(!surface.intersects(Features::UNLIT))
        }
        Topology::Points | Topology::Splats => Features::UNLIT,
    }
}
