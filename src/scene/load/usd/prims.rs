//! Walks a stage's prims, and adds what they show to a scene.

use std::collections::{BTreeSet, HashMap};

use glam::{DAffine3, DQuat, DVec3};

use super::geometry::{self, Part};
use super::material::{self, Materials};
use super::values::At;
use super::{MAX_DEPTH, Opened};
use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::load::cameras::frame_times;
use crate::scene::load::vertices::plain_material;
use crate::scene::{Attachment, Channel, Fault, Instance, Interpolation, Node, Parts, Property, Scene, limits};

/// What a prim takes from those above it.
#[derive(Clone, Default)]
pub struct Inherited {
    world_from_parent: DAffine3,
    /// The nearest node that moves.
    carrier: Option<Attachment>,
    material: Option<At>,
    object: usize,
    depth: usize,
    /// Within an instancer's prototype, which is neither an object nor animated.
    is_prototype: bool,
}

pub struct Loader<'a> {
    pub scene: Scene,
    pub materials: Materials,
    pub channels: Vec<Channel>,
    /// The kinds of prim that are not drawn.
    pub left_out: BTreeSet<String>,
    opened: &'a Opened,
    progress: &'a Progress,
    /// The origin and the meshes of each prim, by its path in a prototype and its material's name.
    known: HashMap<(String, String), (DVec3, Vec<usize>)>,
    visited: u64,
    keys: u64,
}

impl<'a> Loader<'a> {
    pub fn new(opened: &'a Opened, progress: &'a Progress) -> Self {
        let (scene, materials, channels, left_out, known) = Default::default();
        Self { scene, materials, channels, left_out, opened, progress, known, visited: 0, keys: 0 }
    }

    pub fn visit(&mut self, prim: &At, above: &Inherited) -> Result<(), Fault> {
        self.progress.check()?;
        self.visited += 1;
        limits::check(self.visited, 4 * limits::MAX_INSTANCES, "prims")?;
        require!(above.depth < MAX_DEPTH, "its prims nest {MAX_DEPTH} deep, or a prototype contains its own instancer");
        let kind = prim.kind();
        let is_unseen = prim.word("visibility").as_deref() == Some("invisible")
            || matches!(prim.word("purpose").as_deref(), Some("guide" | "proxy"));
        if is_unseen || matches!(kind.as_str(), "Material" | "Shader" | "NodeGraph" | "GeomSubset") {
            return Ok(());
        }
        let within = |fault: Fault| fault.within(prim.prim.path().as_str());
        let own = self.inherit(prim, above).map_err(within)?;
        if kind == "PointInstancer" {
            return self.add_copies(prim, &own);
        }
        self.add_geometry(prim, &kind, &own).map_err(within)?;
        prim.children()?.iter().try_for_each(|child| self.visit(child, &own))
    }

    fn inherit(&mut self, prim: &At, above: &Inherited) -> Result<Inherited, Fault> {
        let mut own = Inherited {
            depth: above.depth + 1,
            material: material::bound(prim).or(above.material.clone()),
            ..above.clone()
        };
        if prim.ignores_parent() {
            (own.world_from_parent, own.carrier) = Default::default();
        }
        let (parent_from_prim, span) =
            (prim.parent_from_prim()?, prim.animated_span(&[]).filter(|_| !above.is_prototype));
        if let Some(span) = span {
            // One still node stands for all between this one and the last that moves.
            let fixed = own.carrier.as_ref().map_or(own.world_from_parent, |carrier| carrier.node_from_mesh);
            let parent = self.add_node(own.carrier.map(|carrier| carrier.node), fixed);
            let node = self.add_node(Some(parent), parent_from_prim);
            self.add_channels(prim, node, span)?;
            own.carrier = Some(Attachment { node, node_from_mesh: DAffine3::IDENTITY });
        } else if let Some(carrier) = &mut own.carrier {
            carrier.node_from_mesh *= parent_from_prim;
        }
        own.world_from_parent *= parent_from_prim;
        if !above.is_prototype {
            own.object = self.scene.add_object(prim.name(), above.object);
        }
        Ok(own)
    }

    fn add_node(&mut self, parent: Option<usize>, parent_from_node: DAffine3) -> usize {
        self.scene.nodes.push(Node { parent, parent_from_node, parts: parts(parent_from_node) });
        self.scene.nodes.len() - 1
    }

    fn add_channels(&mut self, prim: &At, node: usize, [first, last]: [f64; 2]) -> Result<(), Fault> {
        let (rate, [start, end]) = (self.opened.codes_per_sec, self.opened.range.unwrap_or([first.min(0.0), last]));
        let times = frame_times(first.max(start) / rate, last.min(end) / rate, self.opened.fps)?;
        self.keys += 3 * times.len() as u64;
        limits::check(self.keys, limits::MAX_ANIMATION_KEYS, "animation keys")?;
        let at = |secs: &f64| At { time: secs * rate, ..prim.clone() }.parent_from_prim().map(parts);
        let poses: Vec<Parts> = times.iter().map(at).collect::<Result<_, _>>()?;
        let times = Vec::from_iter(times.iter().map(|secs| secs - start / rate));
        let mut add = |property, value: fn(&Parts) -> glam::DVec4| {
            let (times, values) = (times.clone(), poses.iter().map(value).collect());
            self.channels.push(Channel { node, property, interpolation: Interpolation::Linear, times, values });
        };
        add(Property::Translation, |parts| parts.translation.extend(0.0));
        add(Property::Rotation, |parts| parts.rotation.into());
        add(Property::Scale, |parts| parts.scale.extend(0.0));
        Ok(())
    }

    fn place(&mut self, mesh: usize, prim_from_mesh: DAffine3, own: &Inherited) -> Result<(), Fault> {
        let attachment =
            own.carrier.clone().map(|it| Attachment { node_from_mesh: it.node_from_mesh * prim_from_mesh, ..it });
        self.scene.add_instance(Instance {
            attachment,
            object: own.object,
            ..Instance::fixed(mesh, own.world_from_parent * prim_from_mesh)
        })
    }

    fn add_geometry(&mut self, prim: &At, kind: &str, own: &Inherited) -> Result<(), Fault> {
        let original = prim.prim.prim_in_prototype().ok().flatten().unwrap_or_else(|| prim.prim.clone());
        // Each instance has its own copy of a material that is inside it, under another path.
        let material = own
            .material
            .as_ref()
            .map(|it| it.prim.prim_in_prototype().ok().flatten().unwrap_or_else(|| it.prim.clone()));
        let key =
            (original.path().as_str().to_owned(), material.map(|it| it.path().as_str().to_owned()).unwrap_or_default());
        if !self.known.contains_key(&key) {
            let whole = |mesh| vec![Part { material: own.material.clone(), mesh }];
            let (origin, parts) = match kind {
                "Mesh" => geometry::mesh(prim, own.material.clone(), |it| {
                    self.materials.look(it, &mut self.scene)?.uv_name.clone()
                })?,
                "Points" => {
                    geometry::cloud(prim).map(|(origin, mesh)| (origin, vec![Part { material: None, mesh }]))?
                }
                _ if let Some(mesh) = geometry::shape(prim, kind)? => (DVec3::ZERO, whole(mesh)),
                _ => {
                    let is_lost = ["Curves", "Light", "Light_1", "Patch", "Volume", "Skeleton", "TetMesh"]
                        .iter()
                        .any(|it| kind.ends_with(it));
                    self.left_out.extend(is_lost.then(|| kind.to_owned()));
                    return Ok(());
                }
            };
            if prim.prim.attribute("points").num_time_samples().is_ok_and(|samples| samples > 1) {
                self.left_out.insert("the motion of points".into());
            }
            let meshes = parts.into_iter().map(|part| self.add_mesh(part)).collect();
            self.known.insert(key.clone(), (origin, meshes));
        }
        let (origin, meshes) = self.known[&key].clone();
        meshes.into_iter().try_for_each(|mesh| self.place(mesh, DAffine3::from_translation(origin), own))
    }

    fn add_mesh(&mut self, Part { material, mut mesh }: Part) -> usize {
        match material.and_then(|it| self.materials.look(&it, &mut self.scene)) {
            Some(look) => {
                mesh.material = look.material;
                mesh.colours.retain(|_| look.takes_display_colour);
                // Without coordinates, USD reads a texture at one place, which is how palettes are made.
                if self.scene.materials[look.material].textures().iter().any(Option::is_some) {
                    mesh.uvs.resize(mesh.positions.len(), glam::Vec2::Y);
                }
            }
            None => {
                let (plain, materials) = (plain_material(&mesh), &mut self.scene.materials);
                mesh.material = materials.iter().position(|known| *known == plain).unwrap_or(materials.len());
                materials.extend((mesh.material == materials.len()).then_some(plain));
            }
        }
        self.scene.meshes.push(mesh);
        self.scene.meshes.len() - 1
    }

    fn add_copies(&mut self, instancer: &At, own: &Inherited) -> Result<(), Fault> {
        let inside =
            Inherited { depth: own.depth, material: own.material.clone(), is_prototype: true, ..Inherited::default() };
        let mut prototypes = Vec::new();
        for prototype in instancer.targets("prototypes") {
            let first = self.scene.instances.len();
            self.visit(&prototype, &inside)?;
            prototypes.push(self.scene.instances.split_off(first));
        }
        let (positions, scales, ids) =
            (instancer.vectors("positions")?, instancer.vectors("scales")?, instancer.indices("ids")?);
        let rotations = [instancer.rotations("orientationsf")?, instancer.rotations("orientations")?]
            .into_iter()
            .find(|it| !it.is_empty())
            .unwrap_or_default();
        let invisible = BTreeSet::from_iter(instancer.indices("invisibleIds")?);
        for (copy, (prototype, position)) in instancer.indices("protoIndices")?.into_iter().zip(positions).enumerate() {
            let missing =
                || invalid!("{}: prototype {} does not exist", instancer.prim.path().as_str(), prototype as isize);
            let (scale, rotation) =
                (scales.get(copy).copied().unwrap_or(DVec3::ONE), rotations.get(copy).copied().unwrap_or_default());
            let placed = DAffine3::from_scale_rotation_translation(scale, rotation, position);
            let parts = prototypes
                .get(prototype)
                .ok_or_else(missing)?
                .iter()
                .filter(|_| !invisible.contains(ids.get(copy).unwrap_or(&copy)));
            parts.into_iter().try_for_each(|part| self.place(part.mesh, placed * part.world_from_mesh, own))?;
        }
        Ok(())
    }
}

fn parts(transform: DAffine3) -> Parts {
    if !transform.matrix3.determinant().is_normal() || !transform.is_finite() {
        return Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ZERO };
    }
    let (scale, rotation, translation) = transform.to_scale_rotation_translation();
    Parts { translation, rotation: rotation.normalize(), scale }
}
