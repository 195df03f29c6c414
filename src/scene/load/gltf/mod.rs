//! glTF and GLB. [`GltfFile`] also serves the importer of glTF cameras.

mod accessor;
mod compression;
mod file;
mod material;
mod nodes;
mod primitive;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use glam::{DAffine3, DQuat, DVec3, Vec3, Vec4};
use gltf::json::Index;
use gltf::json::animation::Property;
use gltf::json::validation::Checked;

pub use file::GltfFile;
use file::item;
use nodes::NodeTree;

use super::input::{Input, excerpt};
use super::resources;
use super::vertices::plain_material;
use crate::progress::Progress;
use crate::scene::animation::{unit_rotation, world_from_nodes};
use crate::scene::error::{invalid, require};
use crate::scene::{Attachment, Fault, Instance, Material, Parts, Scene, limits};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";
const LIGHTS: &str = "KHR_lights_punctual";

/// The extensions that a file may require.
const SUPPORTED: &[&str] = &[
    compression::DRACO,
    compression::MESHOPT[0],
    compression::MESHOPT[1],
    INSTANCING,
    LIGHTS,
    "EXT_texture_webp",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

pub(super) fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let file = GltfFile::from_bytes(input.into_bytes()?, folder, progress)?;
    let root = &file.root;
    if let Some(name) = root.extensions_required.iter().find(|name| !SUPPORTED.contains(&name.as_str())) {
        return Err(invalid!("it requires the extension {}, which is not supported; export it without", excerpt(name)));
    }
    progress.set_stage("Decoding meshes");
    let mut scene = Scene::default();
    let uv_sets = root.materials.iter().map(|source| material::add(root, source, &mut scene)).collect();
    let mut loader =
        Loader { tree: file.node_tree()?, file: &file, scene, uv_sets, progress, meshes: HashMap::new(), vertices: 0 };
    loader.add_clips_and_skins()?;
    loader.add_instances()?;
    let mut scene = Scene { nodes: loader.tree.nodes, ..loader.scene };
    if root.extensions_required.iter().any(|name| name == LIGHTS) {
        scene.warn("the file's own lights are not used: the sun and the sky light the scene");
    }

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
    resources::load_images(&mut scene, &root.images.iter().enumerate().map(name).collect::<Vec<_>>(), bytes, progress)?;
    Ok(scene)
}

struct Loader<'a> {
    file: &'a GltfFile,
    progress: &'a Progress,
    tree: NodeTree,
    scene: Scene,
    /// For each of the file's materials.
    uv_sets: Vec<Option<u32>>,
    /// The scene's meshes for a mesh of the file, at the morph weights whose bits are given.
    meshes: HashMap<(usize, Vec<u32>), Range<usize>>,
    vertices: u64,
}

impl Loader<'_> {
    fn add_clips_and_skins(&mut self) -> Result<(), Fault> {
        let mut names = HashSet::new();
        for (index, animation) in self.file.root.animations.iter().enumerate() {
            self.progress.check()?;
            match self.file.clip(index, &self.tree) {
                Ok(mut clip) => {
                    for channel in &animation.channels {
                        match channel.target.path {
                            Checked::Valid(Property::MorphTargetWeights) => {
                                self.scene.warn("morph targets are not animated: they keep their default weights");
                            }
                            Checked::Invalid => self.scene.warn(format!(
                                "animation {index} has a channel for something other than a node's transform, \
                                 which is left out"
                            )),
                            Checked::Valid(_) => {}
                        }
                    }
                    while !names.insert(clip.name.clone()) {
                        clip.name = format!("{} ({})", clip.name, index + 1);
                    }
                    self.scene.clips.extend((!clip.channels.is_empty()).then_some(clip));
                }
                Err(fault) => self.scene.warn(format!("animation {index} is left out: {fault}")),
            }
        }
        for (index, skin) in self.file.root.skins.iter().enumerate() {
            let skin = self.file.skin(skin, &self.tree).map_err(|fault| fault.within(format_args!("skin {index}")))?;
            self.scene.skins.push(skin);
        }
        Ok(())
    }

    /// For each node of the tree, whether it or a node above it is one of `marked`.
    fn with_descendants(&self, marked: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut flags = vec![false; self.tree.nodes.len()];
        marked.for_each(|node| flags[node] = true);
        for (index, node) in self.tree.nodes.iter().enumerate() {
            flags[index] |= node.parent.is_some_and(|parent| flags[parent]);
        }
        flags
    }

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
        let is_shown = self.with_descendants(shown_roots.into_iter());
        let moves = self.with_descendants(self.scene.clips.iter().flat_map(|clip| &clip.channels).map(|it| it.node));
        let world_from_node = world_from_nodes(&self.tree.nodes, &[], 0.0);
        for (index, source) in root.nodes.iter().enumerate() {
            let node = self.tree.from_file[index];
            let Some(mesh) = source.mesh.filter(|_| is_shown[node]) else { continue };
            let meshes = self.meshes_of(mesh.value(), source.weights.as_deref())?;
            let copies =
                self.copies(source).map_err(|fault| fault.within(format_args!("the instances of node {index}")))?;
            limits::check(
                (self.scene.instances.len() + meshes.len() * copies.len()) as u64,
                limits::MAX_INSTANCES,
                "instances",
            )?;
            for mesh in meshes {
                let last_joint = self.scene.meshes[mesh].joints.as_flattened().iter().max();
                let (mut skin, mut is_moved) = (None, moves[node]);
                if let Some((index, &last_joint)) = source.skin.zip(last_joint) {
                    let joints = &item(&self.scene.skins, index.value(), "skin")?.joints;
                    require!(
                        usize::from(last_joint) < joints.len(),
                        "joint {last_joint} of skin {index} is out of range"
                    );
                    (skin, is_moved) = (Some(index.value()), joints.iter().any(|&joint| moves[joint]));
                }
                self.scene.instances.extend(copies.iter().map(|&node_from_mesh| Instance {
                    mesh,
                    world_from_mesh: world_from_node[node] * node_from_mesh,
                    attachment: is_moved.then_some(Attachment { node, node_from_mesh }),
                    skin,
                }));
            }
        }
        Ok(())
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

    fn meshes_of(&mut self, index: usize, morph_weights: Option<&[f32]>) -> Result<Range<usize>, Fault> {
        let source = item(&self.file.root.meshes, index, "mesh")?;
        let morph_weights = morph_weights.or(source.weights.as_deref()).unwrap_or_default();
        let key = (index, morph_weights.iter().map(|weight| weight.to_bits()).collect());
        if let Some(meshes) = self.meshes.get(&key) {
            return Ok(meshes.clone());
        }
        let first = self.scene.meshes.len();
        for primitive in &source.primitives {
            self.progress.check()?;
            let material = primitive.material.map(|material| material.value());
            if let Some(missing) = material.filter(|&material| material >= self.uv_sets.len()) {
                self.scene.warn(format!("material {missing} does not exist, so its meshes are grey"));
            }
            let material = material.filter(|&material| material < self.uv_sets.len());
            let mesh = primitive::read(self.file, primitive, material.and_then(|it| self.uv_sets[it]), morph_weights);
            let name =
                || source.name.as_ref().map_or(format!("mesh {index}"), |name| format!("mesh \"{}\"", excerpt(name)));
            let mut mesh = mesh.map_err(|fault| fault.within(name()))?;
            self.vertices += mesh.positions.len().max(mesh.indices.len() / 3) as u64;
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
