//! glTF and GLB. [`GltfFile`] also serves the importer of glTF cameras.

mod accessor;
mod clips;
mod draco;
mod extensions;
mod file;
mod glossy;
mod lamps;
mod material;
mod meshopt;
mod nodes;
mod primitive;
mod splats;
mod transform;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use glam::{DAffine3, DQuat, DVec3, Vec3, Vec4};
use gltf::json::Index;

pub use clips::{POINTER, animated};
use extensions::{INSTANCING, VISIBILITY};
pub use file::GltfFile;
use file::item;
use nodes::NodeTree;
use primitive::Morphing;

use super::images;
use super::input::{Input, excerpt};
use super::vertices::plain_material;
use crate::progress::Progress;
use crate::scene::animation::{unit_rotation, world_from_nodes};
use crate::scene::error::invalid;
use crate::scene::{Attachment, Fault, Instance, Material, Mesh, Parts, Property, Scene, limits};

pub(super) fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let file = GltfFile::from_bytes(input.into_bytes()?, folder, progress)?;
    let (root, tree, mut scene, mut glossies) = (&file.root, file.node_tree()?, Scene::default(), Vec::new());
    extensions::check(root, &mut scene)?;
    file.warnings.iter().for_each(|warning| scene.warn(warning));
    progress.set_stage("Decoding meshes");
    let uv_sets = root.materials.iter().map(|source| material::add(root, source, &mut scene, &mut glossies)).collect();
    file.add_clips(&tree, &mut scene)?;
    let skins = Vec::from_iter(root.skins.iter().enumerate().map(|(index, skin)| {
        let skin = scene.or_warn(format_args!("skin {index}"), file.skin(skin, &tree))?;
        scene.skins.push(skin);
        Some(scene.skins.len() - 1)
    }));
    let mut loader =
        Loader { tree, file: &file, scene, uv_sets, skins, progress, meshes: HashMap::new(), vertices: 0, splats: 0 };
    loader.add_instances()?;
    let mut scene = Scene { nodes: loader.tree.nodes, ..loader.scene };

    let name = |(index, image): (usize, &gltf::json::Image)| {
        image
            .uri
            .as_ref()
            .filter(|uri| !uri.starts_with("data:"))
            .or(image.name.as_ref())
            .map_or(index.to_string(), String::clone)
    };
    let bytes = |index: usize| match (root.images[index].buffer_view, &root.images[index].uri) {
        (Some(view), _) => Ok(file.view(view)?.0.to_vec()),
        (None, Some(uri)) => file.fetch(uri),
        (None, None) => Err(invalid!("it has no data")),
    };
    images::load(&mut scene, &root.images.iter().enumerate().map(name).collect::<Vec<_>>(), bytes, progress)?;
    glossy::convert(&mut scene, &glossies)?;
    super::textures::drop_unplaced_textures(&mut scene);
    scene.companions = file.companions();
    Ok(scene)
}

struct Loader<'a> {
    file: &'a GltfFile,
    progress: &'a Progress,
    tree: NodeTree,
    scene: Scene,
    /// For each of the file's materials.
    uv_sets: Vec<Vec<u32>>,
    /// For each of the file's skins that is sound, its index among the scene's.
    skins: Vec<Option<usize>>,
    /// The scene's meshes for a mesh of the file, at the morph weights whose bits are given, animated or not.
    meshes: HashMap<(usize, Vec<u32>, bool), Range<usize>>,
    vertices: u64,
    splats: u64,
}

impl Loader<'_> {
    fn add_instances(&mut self) -> Result<(), Fault> {
        let root = &self.file.root;
        let shown_roots: Vec<usize> = if root.scenes.is_empty() {
            (0..root.nodes.len()).collect()
        } else {
            let scene = item(&root.scenes, root.scene.map_or(0, |index| index.value()), "scene")?;
            scene
                .nodes
                .iter()
                .map(|node| item(&self.tree.from_file, node.value(), "node").copied())
                .collect::<Result<_, _>>()?
        };
        let is_shown = self.tree.with_descendants(shown_roots.into_iter());
        let invisible = (0..root.nodes.len())
            .filter(|&index| self.file.json["nodes"][index]["extensions"][VISIBILITY]["visible"] == false);
        let is_hidden = self.tree.with_descendants(invisible.map(|index| self.tree.from_file[index]));
        let channels = || self.scene.clips.iter().flat_map(|clip| &clip.channels);
        let (weights, transforms): (Vec<_>, Vec<_>) =
            channels().partition(|it| matches!(it.property, Property::Weight(_)));
        let moves = self.tree.with_descendants(transforms.iter().map(|channel| channel.node));
        let morphing: HashSet<usize> = weights.iter().map(|channel| channel.node).collect();
        let world_from_node = world_from_nodes(&self.tree.nodes, &[], 0.0);
        let objects = self.add_objects();
        for (index, source) in root.nodes.iter().enumerate() {
            let node = self.tree.from_file[index];
            if !is_shown[node] || is_hidden[node] {
                continue;
            }
            let lamp = self.scene.or_warn("a lamp", self.file.lamp(index, &world_from_node[node], objects[node]));
            self.scene.lamps.extend(lamp.flatten());
            let Some(mesh) = source.mesh else { continue };
            let meshes = self.meshes_of(mesh.value(), source.weights.as_deref(), morphing.contains(&node))?;
            let copies =
                self.copies(source).map_err(|fault| fault.within(format_args!("the instances of node {index}")))?;
            limits::check(
                (self.scene.instances.len() + meshes.len() * copies.len()) as u64,
                limits::MAX_INSTANCES,
                "instances",
            )?;
            for mesh in meshes {
                let skin = source.skin.and_then(|skin| self.skin_of(mesh, skin.value()));
                let is_moved = skin
                    .map_or(moves[node], |skin| self.scene.skins[skin].joints.iter().any(|&it| moves[it]))
                    || !self.scene.meshes[mesh].morph_targets.is_empty();
                self.scene.instances.extend(copies.iter().map(|&node_from_mesh| Instance {
                    mesh,
                    world_from_mesh: world_from_node[node] * node_from_mesh,
                    attachment: is_moved.then_some(Attachment { node, node_from_mesh }),
                    skin,
                    object: objects[node],
                }));
            }
        }
        Ok(())
    }

    /// An object for each of the tree's nodes.
    fn add_objects(&mut self) -> Vec<usize> {
        let root = &self.file.root;
        let mut in_file = vec![0; root.nodes.len()];
        self.tree.from_file.iter().enumerate().for_each(|(index, &node)| in_file[node] = index);
        let mut objects: Vec<usize> = Vec::with_capacity(in_file.len());
        for (node, index) in self.tree.nodes.iter().zip(in_file) {
            let source = &root.nodes[index];
            let of_mesh = || root.meshes.get(source.mesh?.value())?.name.clone();
            let name = source.name.clone().or_else(of_mesh).unwrap_or_else(|| format!("Node {index}"));
            objects.push(self.scene.add_object(&name, node.parent.map_or(0, |parent| objects[parent])));
        }
        objects
    }

    /// The scene's skin for one of the file's, if it can bend this mesh.
    fn skin_of(&mut self, mesh: usize, index: usize) -> Option<usize> {
        let last_joint = usize::from(*self.scene.meshes[mesh].joints.as_flattened().iter().max()?);
        let skin = self.scene.or_warn("a skin", item(&self.skins, index, "skin").copied())??;
        let found = item(&self.scene.skins[skin].joints, last_joint, "joint").map(|_| skin);
        self.scene.or_warn(format_args!("skin {index}"), found)
    }

    /// The transforms of the copies of a node's mesh: one, unless the node is instanced.
    fn copies(&self, node: &gltf::json::Node) -> Result<Vec<DAffine3>, Fault> {
        let attributes = node.extensions.as_ref().and_then(|it| it.others.get(INSTANCING)?.get("attributes"));
        let Some(attributes) = attributes else { return Ok(vec![DAffine3::IDENTITY]) };
        let read = |name: &str| {
            let Some(accessor) = attributes.get(name).and_then(|index| index.as_u64()) else { return Ok(Vec::new()) };
            let elements = self.file.elements(Index::new(accessor.try_into().unwrap_or(u32::MAX)))?;
            limits::check(elements.count as u64, limits::MAX_INSTANCES, "instances")?;
            elements.floats::<4>()
        };
        let (translations, rotations, scales) = (read("TRANSLATION")?, read("ROTATION")?, read("SCALE")?);
        let vector = |xyz: &[f32; 4]| Vec3::from_slice(xyz).as_dvec3();
        let parts = (0..translations.len().max(rotations.len()).max(scales.len())).map(|copy| Parts {
            translation: translations.get(copy).map_or(DVec3::ZERO, vector),
            rotation: rotations.get(copy).map_or(DQuat::IDENTITY, |&xyzw| unit_rotation(Vec4::from(xyzw).as_dvec4())),
            scale: scales.get(copy).map_or(DVec3::ONE, vector),
        });
        Ok(parts.map(|parts| parts.transform()).collect())
    }

    fn meshes_of(
        &mut self,
        index: usize,
        morph_weights: Option<&[f32]>,
        is_animated: bool,
    ) -> Result<Range<usize>, Fault> {
        let source = item(&self.file.root.meshes, index, "mesh")?;
        let morph_weights = morph_weights.or(source.weights.as_deref()).unwrap_or_default();
        let key = (index, morph_weights.iter().map(|weight| weight.to_bits()).collect(), is_animated);
        if let Some(meshes) = self.meshes.get(&key) {
            return Ok(meshes.clone());
        }
        let first = self.scene.meshes.len();
        let name =
            || source.name.as_ref().map_or(format!("mesh {index}"), |name| format!("mesh \"{}\"", excerpt(name)));
        for (number, primitive) in source.primitives.iter().enumerate() {
            self.progress.check()?;
            let as_written = &self.file.json["meshes"][index]["primitives"][number];
            if as_written["extensions"].get(splats::SPLATS).is_some() {
                let capture = splats::read(self.file, as_written).map_err(|fault| fault.within(name()))?;
                for mesh in self.scene.meshes_of(capture, self.progress)? {
                    self.splats += mesh.splats.as_ref().map_or(0, |splats| splats.count);
                    limits::check(self.splats, limits::MAX_SPLATS, "splats")?;
                    let material = self.default_material(plain_material(&mesh));
                    self.scene.meshes.push(Mesh { material, ..mesh });
                }
                continue;
            }
            let material = primitive.material.map(|material| material.value());
            if let Some(missing) = material.filter(|&material| material >= self.uv_sets.len()) {
                self.scene.warn(format!("material {missing} does not exist, so its meshes are grey"));
            }
            let material = material.filter(|&material| material < self.uv_sets.len());
            let uv_sets = material.map_or(&[][..], |material| &self.uv_sets[material]);
            let morphing = Morphing { rest_weights: morph_weights, is_animated };
            let mesh = primitive::read(self.file, primitive, uv_sets, morphing, &mut self.scene);
            let mut mesh: Mesh = mesh.map_err(|fault| fault.within(name()))?;
            self.vertices += (mesh.positions.len() * (1 + mesh.morph_targets.len())).max(mesh.indices.len() / 3) as u64;
            limits::check(self.vertices, limits::MAX_POINTS, "vertices")?;
            mesh.material = material
                .unwrap_or_else(|| self.default_material(Material { double_sided: false, ..plain_material(&mesh) }));
            self.scene.meshes.push(mesh);
        }
        self.meshes.insert(key, first..self.scene.meshes.len());
        Ok(first..self.scene.meshes.len())
    }

    /// glTF's own default is a white metal, which shows shape badly.
    fn default_material(&mut self, material: Material) -> usize {
        let materials = &mut self.scene.materials;
        (self.uv_sets.len()..materials.len()).find(|&index| materials[index] == material).unwrap_or_else(|| {
            materials.push(material);
            materials.len() - 1
        })
    }
}
