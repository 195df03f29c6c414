//! COLLADA, as SketchUp and others write it. Lengths become metres.

mod geometry;
mod material;

use std::collections::HashMap;
use std::path::Path;

use glam::{DAffine3, DMat4, DVec3};
use roxmltree::{Node, NodeId};

use self::geometry::Geometry;
use super::input::{Input, excerpt, number};
use super::vertices::plain_material;
use super::{images, textures};
use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, Instance, Mesh, Scene, Unit, limits};
use crate::up_axis::UpAxis;
use crate::xml::{self, Element};

/// Components within components. Only a cycle goes deeper.
const MAX_DEPTH: usize = 200;

struct Library<'a, 'text> {
    by_id: HashMap<&'a str, Node<'a, 'text>>,
    /// SketchUp writes colours as its picker shows them; others write linear light.
    is_srgb: bool,
    progress: &'a Progress,
}

impl<'a, 'text> Library<'a, 'text> {
    fn find(&self, url: &str) -> Option<Node<'a, 'text>> {
        self.by_id.get(url.trim_start_matches('#')).copied()
    }
}

fn numbers(list: Node) -> Result<Vec<f64>, Fault> {
    // SketchUp has written decimal commas in some countries.
    let parse = |word: &str| number(word).or_else(|fault| crate::columns::parse_number(word).ok_or(fault));
    list.text().unwrap_or_default().split_ascii_whitespace().map(parse).collect()
}

pub fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let bytes = input.into_text()?.into_bytes()?;
    let text = super::input::decode_line(&bytes);
    let document = xml::parse(&text).map_err(Fault::Invalid)?;
    let root = document.root_element();
    require!(root.tag_name().name() == "COLLADA", "this is XML, but not COLLADA");
    let asset = root.child("asset").unwrap_or(root);
    let tool = asset
        .all("contributor")
        .any(|it| it.child_text("authoring_tool").is_some_and(|tool| tool.contains("SketchUp")));
    let by_id = root.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let library = Library { by_id, is_srgb: tool, progress };
    let up = match asset.child_text("up_axis") {
        Some("Z_UP") => UpAxis::Z,
        Some("X_UP") => UpAxis::X,
        _ => UpAxis::Y,
    };
    let metres = asset.child("unit").and_then(|unit| crate::columns::parse_number(unit.attribute("meter")?));
    let unit = metres.map_or(Unit::default(), Unit::stated);

    let chosen = root.child("scene").and_then(|it| library.find(it.child("instance_visual_scene")?.attribute("url")?));
    let shown = chosen.or_else(|| root.child("library_visual_scenes")?.child("visual_scene")).ok_or(Fault::Empty)?;
    let scene = Scene { up, unit: Unit { metres: 1.0, ..unit }, ..Scene::default() };
    let (geometries, meshes, materials, images) = Default::default();
    let mut loader = Loader { library: &library, scene, geometries, meshes, materials, images };
    progress.set_stage("Decoding meshes");
    xml::with_room_to_recurse(|| loader.add_contents(shown, DAffine3::from_scale(DVec3::splat(unit.metres)), 0, 0))?;
    let Loader { mut scene, images: names, .. } = loader;
    let unused = [("library_animations", "animation"), ("library_lights", "lights")];
    let unused = unused.into_iter().filter(|(list, _)| root.all(list).any(|it| it.first_element_child().is_some()));
    scene.warn_of_all("these parts of the file are left out", unused.map(|(_, what)| what));
    images::load_files(&mut scene, folder, &names, progress)?;
    textures::settle_textures(&mut scene);
    Ok(scene)
}

struct Loader<'a, 'text> {
    library: &'a Library<'a, 'text>,
    scene: Scene,
    geometries: HashMap<NodeId, Geometry<'a>>,
    /// For a part of a geometry in a material.
    meshes: HashMap<(NodeId, usize, Option<NodeId>), usize>,
    /// For a material or none, on meshes with colours or without.
    materials: HashMap<(Option<NodeId>, bool), usize>,
    images: Vec<String>,
}

impl<'a, 'text> Loader<'a, 'text> {
    fn add_contents(
        &mut self,
        node: Node<'a, 'text>,
        world_from_node: DAffine3,
        object: usize,
        depth: usize,
    ) -> Result<(), Fault> {
        require!(depth < MAX_DEPTH, "its nodes nest {MAX_DEPTH} deep, or a component contains itself");
        self.library.progress.check()?;
        for child in node.children().filter(Node::is_element) {
            let kind = child.tag_name().name();
            let target = match kind {
                "node" => Some(child),
                "instance_node" | "instance_geometry" | "instance_controller" => {
                    let url = child.attribute("url").unwrap_or_default();
                    let found = self.library.find(url).ok_or_else(|| invalid!("it is not in this file"));
                    self.scene.or_warn(format_args!("the part {}", excerpt(url)), found)
                }
                _ => None,
            };
            let Some(target) = target else { continue };
            if kind.ends_with("node") {
                limits::check(self.scene.objects.len() as u64, limits::MAX_INSTANCES, "objects")?;
                let name = target.attribute("name").or(target.attribute("id")).unwrap_or_default();
                let (own, placed) = (self.scene.add_object(name, object), world_from_node * transform(target)?);
                self.add_contents(target, placed, own, depth + 1)?;
            } else {
                let added = self.add_geometry(child, target, world_from_node, object);
                added.map_err(|fault| fault.within(format_args!("the geometry on line {}", target.line())))?;
            }
        }
        Ok(())
    }

    fn add_geometry(
        &mut self,
        instance: Node<'a, 'text>,
        mut target: Node<'a, 'text>,
        mut world_from_mesh: DAffine3,
        object: usize,
    ) -> Result<(), Fault> {
        // A skin may bend a morph, which is made from a geometry. Each is shown as it was modelled.
        for _ in 0..2 {
            if let Some(controller) = target.child("skin").or(target.child("morph")) {
                world_from_mesh *= controller.child("bind_shape_matrix").map_or(Ok(DAffine3::IDENTITY), matrix)?;
                target = controller.attribute("source").and_then(|url| self.library.find(url)).unwrap_or(target);
            }
        }
        let Some(mesh) = target.child("mesh") else {
            self.scene.warn("splines and solids that have no mesh are left out");
            return Ok(());
        };
        if !self.geometries.contains_key(&mesh.id()) {
            self.geometries.insert(mesh.id(), geometry::read(self.library, mesh, &mut self.scene)?);
        }
        let Geometry { origin, parts } = &self.geometries[&mesh.id()];
        for (index, (symbol, part)) in parts.iter().enumerate() {
            let binding = instance.descendants().find(|it| it.attribute("symbol") == Some(symbol));
            let source = self.library.find(binding.and_then(|it| it.attribute("target")).unwrap_or(symbol));
            let id = source.map(|it| it.id());
            let material = *self.materials.entry((id, part.colours.is_empty())).or_insert_with(|| {
                let read = source.and_then(|source| material::read(self.library, source, &mut self.images));
                self.scene.materials.push(read.unwrap_or_else(|| plain_material(part)));
                self.scene.materials.len() - 1
            });
            let mesh = *self.meshes.entry((mesh.id(), index, id)).or_insert_with(|| {
                self.scene.meshes.push(Mesh { material, ..part.clone() });
                self.scene.meshes.len() - 1
            });
            self.scene.add_instance(Instance {
                object,
                ..Instance::fixed(mesh, world_from_mesh * DAffine3::from_translation(*origin))
            })?;
        }
        Ok(())
    }
}

fn array<const N: usize>(node: Node) -> Result<[f64; N], Fault> {
    let wrong = |found: Vec<f64>| invalid!("it has {} numbers, not {N}", found.len());
    let read = numbers(node).and_then(|found| found.try_into().map_err(wrong));
    read.map_err(|fault| fault.within(format_args!("the {} on line {}", node.tag_name().name(), node.line())))
}

fn matrix(node: Node) -> Result<DAffine3, Fault> {
    Ok(DAffine3::from_mat4(DMat4::from_cols_array(&array(node)?).transpose()))
}

fn transform(node: Node) -> Result<DAffine3, Fault> {
    node.children().try_fold(DAffine3::IDENTITY, |outer, step| {
        Ok(outer
            * match step.tag_name().name() {
                "matrix" => matrix(step)?,
                "translate" => DAffine3::from_translation(array(step)?.into()),
                "scale" => DAffine3::from_scale(array(step)?.into()),
                "rotate" => {
                    let [x, y, z, degrees] = array(step)?;
                    let axis = DVec3::new(x, y, z).try_normalize();
                    axis.map_or(DAffine3::IDENTITY, |axis| DAffine3::from_axis_angle(axis, degrees.to_radians()))
                }
                _ => DAffine3::IDENTITY,
            })
    })
}
